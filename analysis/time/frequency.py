"""How often a system fails, and how long it stays up and down."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError

from ..changes import checked, drops_below
from ..model.quantity import Numbers, Scenario
from ..system import System
from .course import availability_at, unavailability_at
from .rows import about, over_times


def failure_frequency(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> Any:
    """The expected number of drops below the level (by default 1) in a unit of time, at each time.

    It is the sum, over every step of every component, of the step's own frequency times the
    probability that its derivative is 1. In a system that is not monotone, repairs count too.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1, repair_rate=3)
    >>> ra.failure_frequency(ra.System(pump), [0, np.inf])
    array([1.  , 0.75])
    """
    return over_times(system, times, partial(frequency, system, level, demand))


def mean_up_time(system: System, level: int | None = None, *, demand: float | None = None) -> float:
    """In the steady state, the mean length of a spell at the level or above.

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

    Examples
    --------
    >>> system = ra.System(ra.Component("pump", failure_rate=1, repair_rate=4))
    >>> ra.mean_time_between_failures(system)
    1.25
    """
    return _per_failure(1.0, system, level, demand)


def _per_failure(share: float, system: System, level: int | None, demand: float | None) -> float:
    rate: float = failure_frequency(system, math.inf, level, demand=demand)
    if rate == 0:
        raise InputError(
            "in the steady state the system never drops below the level, so it has no spells up "
            "and down; for a system that is not repaired, ask for mean_time_to_failure"
        )
    return share / rate


def frequency(
    system: System,
    level: int | None,
    demand: float | None,
    rows: dict[str, Numbers],
    scenario: Scenario,
) -> Any:
    """The frequency of drops in each of the scenario's rows."""
    solver, limits, scenarios = system._solver, system._solver.start(), system._scenarios(rows)
    total = np.zeros(scenarios.size or ())
    if demand is None:
        level = solver.checked_level(1 if level is None else level)
    elif level is not None:
        raise InputError("give a level or a demand, not both")
    elif not 0 < (level := system.level_meeting(demand)) < system.levels:
        return total
    change = checked(system, drops_below(level))
    # In a monotone system only steps down can count, and the others need no pass.
    highest = -1 if solver.view(level, limits).cascade.monotone else math.inf
    steps: dict[int, Numbers] = {}
    for number, component in enumerate(system.components):
        if component._law is None or not component._law.timed:
            continue
        with about(component):
            flows = component._law.flows(scenario)
        taken = np.argwhere(flows.reshape(-1, *flows.shape[-2:]).any(axis=0))
        for state, reached in taken.tolist():
            if (distance := reached - state) > highest:
                continue
            if distance not in steps:
                steps[distance] = solver.transitions(change, distance, scenarios, limits)
            decisive = steps[distance][:, system._columns.starts[number] + state]
            # A density may be infinite at time 0, and the product then has no value.
            with np.errstate(invalid="ignore"):
                total += flows[..., state, reached] * decisive
    return total
