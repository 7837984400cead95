"""Reliability: staying up all the time, which is availability only if nothing ever recovers."""

from numpy.typing import ArrayLike

from ...model.laws.quantity import Valuation
from ...solve.scenarios import Figure
from ...system import System, ask_structure
from .first_failure import FirstFailure
from .rows import checked_times


def reliability(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Figure:
    """The probability of never having been below the level (by default 1) up to each time.

    Where the system can come back up, it is found from the Markov chain of the working states.

    Returns
    -------
    float or ndarray
        One figure for each time.

    Raises
    ------
    InputError
        If a part that can come back up lacks constant rates, or as for `availability_at`.
    LimitError
        If the diagram or the chain is too large. `reliability_bounds` needs no chain.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-3) for name in "ab")
    >>> ra.reliability(ra.System(ra.parallel(a, b)), [0, 1000]).round(4)
    array([1.    , 0.6004])
    """
    return _probabilities(system, times, level, demand)[1]


def unreliability(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Figure:
    """The probability of having been below the level by each time; never 1 − `reliability`.

    Returns
    -------
    float or ndarray
        One figure for each time.

    Raises
    ------
    InputError
        If a part that can come back up lacks constant rates, or as for `availability_at`.
    LimitError
        If the diagram or the chain is too large. `reliability_bounds` needs no chain.

    Examples
    --------
    >>> ra.unreliability(ra.System(ra.Component("seal", failure_rate=1e-20)), 2)
    2e-20
    """
    return _probabilities(system, times, level, demand)[0]


def mean_time_to_failure(
    system: System, level: int | None = None, *, demand: float | None = None
) -> float:
    """The mean time until the first drop below the level: the area under `reliability`.

    It is infinite if the system may last for ever.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If a part that can come back up lacks constant rates, or as for `availability_at`.
    LimitError
        If the diagram or the chain is too large. `reliability_bounds` needs no chain.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-3) for name in "ab")
    >>> round(ra.mean_time_to_failure(ra.System(ra.parallel(a, b))), 6)
    1500.0
    """
    query = ask_structure(system).meeting(level, demand, lowest=0)
    with query.limits.enforced():
        return FirstFailure(query).mean(Valuation())


def _probabilities(
    system: System, times: ArrayLike, level: int | None, demand: float | None
) -> list[Figure]:
    query, instants = ask_structure(system).meeting(level, demand, lowest=0), checked_times(times)
    with query.limits.enforced():
        found = FirstFailure(query).probabilities(instants.reshape(-1), Valuation())
    return list(found) if instants.ndim else found[:, 0].tolist()
