"""Splitting a known mean time between failures into time up and time down."""

import math
from numbers import Real

from mdd.errors import InputError

from ...solve.scenarios import Figure, Probabilities
from ...system import System, checked_system


def mttf(
    system: System,
    mtbf: float,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
) -> Figure:
    """The mean time from a repair to the next drop below the level: availability times MTBF.

    For components that have rates or lifetimes, see `mean_up_time` and `mean_time_to_failure`.

    Returns
    -------
    float
        At the level (by default 1) or the demand. For a batch, an array.

    Raises
    ------
    InputError
        If the MTBF is not positive, the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> round(ra.mttf(ra.example("service"), 1000), 6)
    752.0
    """
    return checked_system(system).availability(level, probabilities, demand=demand) * _duration(
        mtbf
    )


def mttr(
    system: System,
    mtbf: float,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
) -> Figure:
    """The mean time that the system stays below the level: unavailability times MTBF.

    Returns
    -------
    float
        At the level (by default 1) or the demand. For a batch, an array.

    Raises
    ------
    InputError
        If the MTBF is not positive, the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> round(ra.mttr(ra.example("service"), 1000), 6)
    248.0
    """
    return checked_system(system).unavailability(level, probabilities, demand=demand) * _duration(
        mtbf
    )


def _duration(mtbf: float) -> float:
    if not isinstance(mtbf, Real) or not 0 < mtbf < math.inf:
        raise InputError(f"the mean time between failures must be a positive number, not {mtbf!r}")
    return mtbf
