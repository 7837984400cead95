"""Reliability: staying up all the time, which is availability only if nothing ever recovers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError

from ..model.component import Component
from ..model.laws import Law, Lifetime
from ..model.quantity import Numbers, Scenario
from ..structure import is_monotone
from ..system import System
from .course import availability_at, unavailability_at
from .quadrature import EARLIEST, LATEST, area_under
from .rows import chunks, rows_of

_NOISE = 1e-9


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
    """The probability of having been below the level by each time; never 1 − `reliability`.

    Examples
    --------
    >>> ra.unreliability(ra.System(ra.Component("seal", failure_rate=1e-20)), 2)
    2e-20
    """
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
    lifetimes = {c._law for c in system.components if isinstance(c._law, Lifetime)}
    horizons: dict[Law | None, float] = {law: _horizon(law) for law in lifetimes}

    def curve(times: Numbers) -> Numbers:
        def scenario_for(component: Component) -> Scenario:
            horizon = horizons.get(component._law, np.inf)
            return Scenario(np.where(times > horizon, np.inf, times))

        rows = rows_of(system.components, scenario_for, times.shape)
        return np.broadcast_to(system.availability(level, rows, demand=demand), times.shape)

    return area_under(
        lambda times: np.concatenate([curve(times[x]) for x in chunks(system, len(times))])
    )


def _horizon(law: Lifetime) -> float:
    """Where a lifetime's tail ends. Past it scipy may give noise or NaN, or take very long."""
    time, left = max(float(law.distribution.median()), EARLIEST), 1.0
    while left > 0 and time < LATEST:
        try:
            later = law.rows(Scenario(2 * time))[1]
        except InputError:
            later = np.nan
        if left < _NOISE and not later < left:
            break
        time, left = 2 * time, np.fmin(left, later)
    return time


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
