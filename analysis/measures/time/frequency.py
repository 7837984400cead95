"""How often a system fails, and how long it stays up and down."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError
from mdd.support.arrays import Floats

from ...model.laws.quantity import Valuation
from ...solve.changes import FALL
from ...solve.query import Query
from ...solve.scenarios import Figure
from ...system import System, ask_structure
from .course import availability_at, unavailability_at
from .recovery import may_come_back
from .rows import about, over_times


def failure_frequency(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Figure:
    """The expected number of drops below the level (by default 1) in a unit of time, at each time.

    It is the sum, over every step of every component, of the step's own frequency times the
    probability that its derivative is 1. In a system that is not monotone, repairs count too.

    Returns
    -------
    float or ndarray
        One figure for each time.

    Raises
    ------
    InputError
        If a time is negative, the level does not exist, or a law does not tell its rates.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1, repair_rate=3)
    >>> ra.failure_frequency(ra.System(pump), [0, np.inf])
    array([1.  , 0.75])
    """
    return over_times(ask_structure(system).meeting(level, demand), times, frequency)


def mean_up_time(system: System, level: int | None = None, *, demand: float | None = None) -> float:
    """In the steady state, the mean length of a spell at the level or above.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If the system does not keep failing and recovering, or as for `failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> system = ra.System(ra.Component("pump", failure_rate=1, repair_rate=4))
    >>> ra.mean_up_time(system)
    1.0
    """
    share = availability_at(system, math.inf, level, demand=demand)
    return _per_failure(share, system, level, demand)


def mean_down_time(
    system: System, level: int | None = None, *, demand: float | None = None
) -> float:
    """In the steady state, the mean length of a spell below the level.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If the system does not keep failing and recovering, or as for `failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.mean_down_time(ra.System(ra.Component("pump", failure_rate=1, repair_rate=4)))
    0.25
    """
    share = unavailability_at(system, math.inf, level, demand=demand)
    return _per_failure(share, system, level, demand)


def mean_time_between_failures(
    system: System, level: int | None = None, *, demand: float | None = None
) -> float:
    """In the steady state, the mean time from one drop below the level to the next.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If the system does not keep failing and recovering, or as for `failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> system = ra.System(ra.Component("pump", failure_rate=1, repair_rate=4))
    >>> ra.mean_time_between_failures(system)
    1.25
    """
    return _per_failure(1.0, system, level, demand)


def _per_failure(share: float, system: System, level: int | None, demand: float | None) -> float:
    query = ask_structure(system).meeting(level, demand)
    rate: float = over_times(query, math.inf, frequency)
    if rate == 0:
        instead = "availability_at" if may_come_back(query) else "mean_time_to_failure"
        raise InputError(
            "in the steady state the system never drops below the level, so it has no spells up "
            f"and down; ask for {instead}, or for failure_frequency at finite times"
        )
    return share / rate


def frequency(query: Query, valuation: Valuation) -> Figure:
    """The frequency of drops below the threshold, in each of the valuation's rows."""
    total = np.zeros(query.scenarios.size or ())
    # In a monotone system only steps down can count, and the others need no pass.
    highest = -1 if query.is_monotone_by_form else math.inf
    steps: dict[int, Floats] = {}
    for number, component in enumerate(query.columns.components):
        if component.law is None or not component.law.timed:
            continue
        with about(component):
            flows = component.law.flows(valuation)
        taken = np.argwhere(flows.reshape(-1, *flows.shape[-2:]).any(axis=0))
        for state, reached in taken.tolist():
            if (distance := reached - state) > highest:
                continue
            if distance not in steps:
                steps[distance] = query.causing(FALL, distance)
            decisive = steps[distance][:, query.columns.starts[number] + state]
            # A density may be infinite at time 0, and the product then has no value.
            with np.errstate(invalid="ignore"):
                total += flows[..., state, reached] * decisive
    return total
