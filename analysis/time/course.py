"""The course of the components' probabilities, and of the system's availability, over time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError

from ..model.component import Component
from ..model.quantity import Numbers, Scenario
from ..system import System

_ENTRIES_AT_ONCE = 1 << 23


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
    instants = checked_times(times)
    return rows_in(system, Scenario(instants), instants.shape)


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


Question = Callable[[dict[str, Numbers], Scenario], Any]
"""Gives an answer for each row of the components' probabilities, which a scenario has led to."""


def over_times(system: System, times: ArrayLike, question: Question) -> Any:
    """The answer for one time, or an array of them; asked in chunks that bound the memory."""
    instants = checked_times(times)
    flat = instants.reshape(-1)
    answers = np.empty(flat.shape)
    for chunk in chunks(system, len(flat)):
        scenario = Scenario(flat[chunk])
        answers[chunk] = question(rows_in(system, scenario, flat[chunk].shape), scenario)
    return answers if instants.ndim else float(answers[0])


def chunks(system: System, count: int) -> Iterator[slice]:
    sizes = [component.state_count for component in system.components] or [1]
    length = max(16, _ENTRIES_AT_ONCE // max(sum(sizes), max(sizes) ** 2))
    return (slice(start, min(start + length, count)) for start in range(0, count, length))


def checked_times(times: ArrayLike) -> Numbers:
    try:
        # Dates and durations would be counted in whatever unit numpy holds them in.
        if times is None or np.asarray(times).dtype.kind in "mM":
            raise TypeError
        instants = np.asarray(times, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"times must be numbers, not {times!r:.60}") from None
    if instants.ndim > 1:
        raise InputError(f"give one time or a list of them, not the shape {instants.shape}")
    if not (instants >= 0).all():
        raise InputError(f"a time must be 0 or more, not {instants[~(instants >= 0)][0]}")
    return instants


def rows_in(system: System, scenario: Scenario, shape: tuple[int, ...]) -> dict[str, Numbers]:
    """The rows of every component that has a law, each with the `shape` before its states."""
    return rows_of(system.components, lambda _: scenario, shape)


def rows_of(
    components: Iterable[Component],
    scenario_for: Callable[[Component], Scenario],
    shape: tuple[int, ...],
) -> dict[str, Numbers]:
    found: dict[str, Numbers] = {}
    for component in components:
        if component._law is not None:
            with about(component):
                rows = component._law.rows(scenario_for(component))
        elif found or (own := component.probabilities) is None:
            continue
        else:
            rows = own  # so that there is an answer for each row even if nothing varies
        found[component.name] = np.broadcast_to(rows, (*shape, component.state_count))
    return found


@contextmanager
def about(component: Component) -> Iterator[None]:
    """Put the component's name to what its law finds wrong."""
    try:
        yield
    except InputError as error:
        raise InputError(f"component {component.name!r}: {error}") from None
