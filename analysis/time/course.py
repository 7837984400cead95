"""The course of the components' probabilities, and of the system's availability, over time."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from ..model.quantity import Numbers, Scenario
from ..system import System
from .rows import checked_times, over_times, rows_in


def probabilities_at(system: System, times: ArrayLike) -> dict[str, Numbers]:
    """The components' probabilities at a time or an array of times, to give to any measure.

    The time ``inf`` is the steady state. Components that do not depend on time keep their own.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1, repair_rate=3) for name in "ab")
    >>> system = ra.System(ra.parallel(a, b))
    >>> later = ra.probabilities_at(system, [0, np.inf])
    >>> ra.birnbaum(system, ra.drops_below(1), probabilities=later)["a"]
    array([0.  , 0.25])
    """
    return rows_in(system, Scenario(checked_times(times)))


def availability_at(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Any:
    """The probability of being at the level (by default 1) or above at each time.

    It says nothing of failures before that time; `reliability` does.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1, repair_rate=3)
    >>> ra.availability_at(ra.System(pump), [0, 0.25, np.inf]).round(4)
    array([1.  , 0.842, 0.75 ])
    """
    return over_times(
        system, times, lambda rows, _: system.availability(level, rows, demand=demand)
    )


def unavailability_at(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Any:
    """The probability of being below the level (by default 1) at each time, with all its digits.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1e-20, repair_rate=1)
    >>> ra.unavailability_at(ra.System(pump), np.inf)
    1e-20
    """
    return over_times(
        system, times, lambda rows, _: system.unavailability(level, rows, demand=demand)
    )
