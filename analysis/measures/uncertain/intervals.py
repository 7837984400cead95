"""Exact bounds from probabilities and rates that are known only within intervals."""

from mdd.errors import InputError
from mdd.support.arrays import Floats

from ...model.laws.law import Between
from ...model.laws.quantity import Valuation
from ...system import System
from ..logic.structure import is_monotone
from ..time.rows import about
from .instants import checked_time, time_of


def availability_bounds(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    time: float | None = None,
) -> tuple[float, float]:
    """The lowest and the highest availability that the components' intervals allow.

    The system must be monotone. Both bounds are then attained: with every component at the worst
    distribution within its intervals, and with every one at the best. Without a `time`, each
    component is taken at its mission time, or in its steady state.

    Returns
    -------
    tuple of float
        The lowest, and the highest.

    Raises
    ------
    InputError
        If the system is not monotone, the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = (ra.Component(name, ra.interval(0.5, 0.75)) for name in "ab")
    >>> ra.availability_bounds(ra.System(ra.parallel(a, b)))
    (0.75, 0.9375)
    """
    worst, best = _extremes(system, time)
    low, high = (system.availability(level, rows, demand=demand) for rows in (worst, best))
    return low, high


def unavailability_bounds(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    time: float | None = None,
) -> tuple[float, float]:
    """The lowest and the highest unavailability; see `availability_bounds`.

    Returns
    -------
    tuple of float
        The lowest, and the highest.

    Raises
    ------
    InputError
        If the system is not monotone, the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.unavailability_bounds(ra.System(ra.Component("valve", ra.interval(0.9, 0.95))))
    (0.05, 0.1)
    """
    worst, best = _extremes(system, time)
    low, high = (system.unavailability(level, rows, demand=demand) for rows in (best, worst))
    return low, high


def _extremes(system: System, time: float | None) -> tuple[dict[str, Floats], dict[str, Floats]]:
    time = checked_time(time)
    if not is_monotone(system):
        raise InputError("intervals give exact bounds only on a monotone system, and this is none")
    worst, best = {}, {}
    for component in system.components:
        if (law := component.law) is not None:
            valuation = Valuation(time_of(component, time))
            ends = (law.worst, law.best) if isinstance(law, Between) else (law, law)
            with about(component):
                worst[component.name], best[component.name] = (end.rows(valuation) for end in ends)
    return worst, best
