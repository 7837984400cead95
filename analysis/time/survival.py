"""Reliability: staying up all the time, which is availability only if nothing ever recovers."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from mdd.errors import InputError

from ..structure import is_monotone
from ..system import System
from .course import availability_at, unavailability_at
from .quadrature import area_under


def reliability(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Any:
    """The probability of never having been below the level (by default 1) up to each time.

    The system must be monotone, and none of its components may be repaired.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-3) for name in "ab")
    >>> ra.reliability(ra.System(ra.parallel(a, b)), [0, 1000]).round(4)
    array([1.    , 0.6004])
    """
    _check_never_recovers(system, "reliability")
    return availability_at(system, times, level, demand=demand)


def unreliability(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Any:
    """The probability of having been below the level by each time; never 1 − `reliability`."""
    _check_never_recovers(system, "unreliability")
    return unavailability_at(system, times, level, demand=demand)


def mean_time_to_failure(
    system: System, level: int | None = None, *, demand: float | None = None
) -> float:
    """The mean time until the first drop below the level: the area under `reliability`.

    It is infinite if the system may last for ever.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-3) for name in "ab")
    >>> round(ra.mean_time_to_failure(ra.System(ra.parallel(a, b))), 6)
    1500.0
    """
    _check_never_recovers(system, "mean time to failure")
    return area_under(lambda times: availability_at(system, times, level, demand=demand))


def _check_never_recovers(system: System, measure: str) -> None:
    instead = "ask for availability_at, failure_frequency or mean_up_time instead"
    for component in system.components:
        if component._law is not None and component._law.may_recover:
            raise InputError(
                f"the {measure} needs a system without repair, but {component.name!r} is repaired, "
                f"or follows a formula that does not rule that out; {instead}"
            )
    if not is_monotone(system):
        raise InputError(
            f"the {measure} needs a monotone system, but in this one a failure can bring the "
            f"system back up; {instead}"
        )
