"""The course of the components' probabilities, and of the system's availability, over time."""

from numpy.typing import ArrayLike

from mdd.support.arrays import Floats

from ...model.laws.quantity import Valuation
from ...solve.scenarios import Figure
from ...system import System, ask_structure, checked_system
from .rows import availability, checked_times, over_times, rows_in, unavailability


def probabilities_at(system: System, times: ArrayLike) -> dict[str, Floats]:
    """The components' probabilities at a time or an array of times, to give to any measure.

    The time ``inf`` is the steady state. Components that do not depend on time keep their own.

    Returns
    -------
    dict
        By name, a distribution; for an array of times, a batch with a row for each.

    Raises
    ------
    InputError
        If a time is negative, or a law has no value at it.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1, repair_rate=3) for name in "ab")
    >>> system = ra.System(ra.parallel(a, b))
    >>> later = ra.probabilities_at(system, [0, np.inf])
    >>> ra.birnbaum(system, ra.drops_below(1), probabilities=later)["a"]
    array([0.  , 0.25])
    """
    return rows_in(checked_system(system).components, Valuation(checked_times(times)))


def availability_at(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Figure:
    """The probability of being at the level (by default 1) or above at each time.

    It says nothing of failures before that time; `reliability` does.

    Returns
    -------
    float or ndarray
        One figure for each time.

    Raises
    ------
    InputError
        If a time is negative, the level does not exist, or a component lacks probabilities.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1, repair_rate=3)
    >>> ra.availability_at(ra.System(pump), [0, 0.25, np.inf]).round(4)
    array([1.  , 0.842, 0.75 ])
    """
    query = ask_structure(system).meeting(level, demand, lowest=0)
    return over_times(query, times, availability)


def unavailability_at(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Figure:
    """The probability of being below the level (by default 1) at each time, with all its digits.

    Returns
    -------
    float or ndarray
        One figure for each time.

    Raises
    ------
    InputError
        If a time is negative, the level does not exist, or a component lacks probabilities.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1e-20, repair_rate=1)
    >>> ra.unavailability_at(ra.System(pump), np.inf)
    1e-20
    """
    query = ask_structure(system).meeting(level, demand, lowest=0)
    return over_times(query, times, unavailability)
