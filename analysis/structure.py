"""Checks of a structure function that need no probabilities."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mdd.family import Vector

from .changes import Change, drops, rises
from .system import System
from .vectors import boundary_states


def is_monotone(system: System) -> bool:
    """Whether raising a component never lowers the system.

    Examples
    --------
    >>> ra.is_monotone(ra.example("service")), ra.is_monotone(ra.example("breast-cancer"))
    (True, False)
    """
    graph, root, _ = system._solver.compiler.lowered
    return graph.monotone[root] or not _possible_on_repair(system, drops()).any()


def monotonicity_violation(system: System) -> tuple[Vector, Vector] | None:
    """A state, and one with a component raised in which the system is lower; None if monotone."""
    if is_monotone(system):
        return None
    columns, column = system._columns, int(_possible_on_repair(system, drops()).argmax())
    number, state = (
        columns.owner(column),
        int(columns.states[column]),
    )
    step = {system.components[number].name: (state, state + 1)}
    lower = next(iter(boundary_states(system, step, drops())))
    return lower, (*lower[:number], state + 1, *lower[number + 1 :])


def irrelevant_components(system: System) -> tuple[str, ...]:
    """The names of the components whose state never affects the level."""
    matters = _possible_on_repair(system, drops() | rises())
    return tuple(
        name
        for name, i in system._columns.numbers.items()
        if not matters[system._columns.of(i)].any()
    )


def _possible_on_repair(system: System, change: Change) -> NDArray[np.bool_]:
    """For each state of each component, whether the step up out of it can cause the change."""
    limits = system._solver.start()
    cascade, levels = system._solver.view(None, limits)
    return cascade.possible_transitions(change.runs(levels), +1, limits)
