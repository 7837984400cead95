"""Splitting a known mean time between failures into time up and time down."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from mdd.errors import InputError

from .scenarios import Probabilities
from .system import System


def mttf(
    system: System, mtbf: float, level: int = 1, *, probabilities: Probabilities = None
) -> Any:
    """The mean time from a repair to the next drop below the level: availability times MTBF.

    For components that have rates or lifetimes, see `mean_up_time` and `mean_time_to_failure`.

    Examples
    --------
    >>> round(ra.mttf(ra.example("service"), 1000), 6)
    752.0
    """
    return system.availability(level, probabilities) * _duration(mtbf)


def mttr(
    system: System, mtbf: float, level: int = 1, *, probabilities: Probabilities = None
) -> Any:
    """The mean time that the system stays below the level: unavailability times MTBF.

    Examples
    --------
    >>> round(ra.mttr(ra.example("service"), 1000), 6)
    248.0
    """
    return system.unavailability(level, probabilities) * _duration(mtbf)


def _duration(mtbf: float) -> float:
    if not isinstance(mtbf, Real) or not 0 < mtbf < math.inf:
        raise InputError(f"the mean time between failures must be a positive number, not {mtbf!r}")
    return mtbf
