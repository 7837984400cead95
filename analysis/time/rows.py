"""The components' probabilities at many times or in many samples, in chunks that bound memory."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError

from ..model.checks import located
from ..model.component import Component
from ..model.quantity import Numbers, Scenario
from ..system import System

_ENTRIES_AT_ONCE = 1 << 23

Question = Callable[[dict[str, Numbers], Scenario], Any]
"""Gives an answer for each row of the components' probabilities, which a scenario has led to."""


def over_times(system: System, times: ArrayLike, question: Question) -> Any:
    """The answer for one time, or an array of them; asked in chunks that bound the memory."""
    instants = checked_times(times)
    flat = instants.reshape(-1)
    answers = np.empty(flat.shape)
    for chunk in chunks(system, len(flat)):
        scenario = Scenario(flat[chunk])
        answers[chunk] = question(rows_in(system, scenario), scenario)
    return answers if instants.ndim else float(answers[0])


def chunks(system: System, count: int) -> Iterator[slice]:
    sizes = [component.state_count for component in system.components] or [1]
    length = max(16, _ENTRIES_AT_ONCE // max(sum(sizes), max(sizes) ** 2))
    return (slice(start, min(start + length, count)) for start in range(0, count, length))


def checked_times(times: ArrayLike) -> Numbers:
    try:
        # numpy would also convert text, and dates and durations in whatever unit it holds them in.
        if times is None or np.asarray(times).dtype.kind not in "iufO":
            raise TypeError
        instants = np.asarray(times, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"times must be numbers, not {times!r:.60}") from None
    if instants.ndim > 1:
        raise InputError(f"give one time or a list of them, not the shape {instants.shape}")
    if not (instants >= 0).all():
        raise InputError(f"a time must be 0 or more, not {instants[~(instants >= 0)][0]}")
    return instants


def rows_in(system: System, scenario: Scenario) -> dict[str, Numbers]:
    """The rows of every component that has a law, for each of the scenario's times."""
    return rows_of(system.components, lambda _: scenario, scenario.now.shape)


def rows_of(
    components: Iterable[Component],
    scenario_for: Callable[[Component], Scenario],
    shape: tuple[int, ...],
) -> dict[str, Numbers]:
    """The rows of those components that have a law, each with the `shape` before its states."""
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


def about(component: Component) -> AbstractContextManager[None]:
    """Put the component's name to what its law finds wrong."""
    return located(f"component {component.name!r}")
