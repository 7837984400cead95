"""Checks of a structure function that need no probabilities."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mdd.family import Vector

from .changes import drops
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
    return graph.monotone[root] or not _harmful_repairs(system).any()


def monotonicity_violation(system: System) -> tuple[Vector, Vector] | None:
    """A state, and one with a component raised in which the system is lower; None if monotone."""
    if is_monotone(system):
        return None
    columns, column = system._columns, int(_harmful_repairs(system).argmax())
    number, state = (
        int(np.searchsorted(columns.starts, column, "right")) - 1,
        int(columns.states[column]),
    )
    step = {system.components[number].name: (state, state + 1)}
    lower = next(iter(boundary_states(system, step, drops())))
    return lower, (*lower[:number], state + 1, *lower[number + 1 :])


def irrelevant_components(system: System) -> tuple[str, ...]:
    """The names of the components whose state never affects the level."""
    tested = set(system._solver.view(None, system._solver.start()).cascade.relevant_inputs())
    return tuple(c.name for number, c in enumerate(system.components) if number not in tested)


def _harmful_repairs(system: System) -> NDArray[np.bool_]:
    limits = system._solver.start()
    cascade, levels = system._solver.view(None, limits)
    return cascade.possible_transitions(drops().runs(levels), +1, limits)
