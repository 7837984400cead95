"""Direct partial logic derivatives, as diagrams over the system's components."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, TypeAlias

import mdd
from mdd import STAR, Diagram
from mdd.errors import InputError

from .changes import Change, checked, drops, drops_below, reaches, rises
from .system import System

Steps: TypeAlias = Mapping[str, tuple[int | str, int | str]]
Direction: TypeAlias = Literal["down", "up"]


def derivative(system: System, steps: Steps, change: Change) -> Diagram:
    """1 where the steps, each (state before, state after), cause the change; else 0.

    It does not depend on the components that step. With several it is the vector derivative.

    Examples
    --------
    >>> service = ra.example("service")
    >>> ra.derivative(service, {"x1": (1, 0)}, ra.transition(1, 0)).to_numpy()[1]
    array([[0, 1, 1, 0],
           [0, 0, 0, 0]])
    """
    before, after = endpoints(system, steps)
    level = checked(system, change).threshold
    if level is None:
        return change.between(system.diagram.restrict(before), system.diagram.restrict(after))
    works = system._solver.diagram_at_least(level)
    falls, climbs = (level, level - 1) in change, (level - 1, level) in change
    crossing = drops() | rises() if falls and climbs else drops() if falls else rises()
    return crossing.between(works.restrict(before), works.restrict(after))


def extended_derivative(system: System, steps: Steps, change: Change) -> Diagram:
    """The derivative where the components are in their states before the steps; else ``*``."""
    plain = derivative(system, steps, change)
    states = endpoints(system, steps)[0].items()
    applies = mdd.minimum(*(plain.manager.variable(name) == state for name, state in states))
    return mdd.where(applies, plain, STAR)


def merged_derivative(
    system: System, component: str, level: int, direction: Direction = "down"
) -> Diagram:
    """Whether the component's step down from its present state takes the system below the level.

    Or, upward, whether its step up takes the system to the level. It is ``*`` where the component
    has no such step.
    """
    checked(system, drops_below(level) if direction == "down" else reaches(level))
    name = system.components[system._columns.number(component)].name
    return merge(system._solver.diagram_at_least(level), name, direction)


def merge(works: Diagram, name: str, direction: Direction) -> Diagram:
    """The merged derivative of a function with the values 0 and 1."""
    if direction not in ("down", "up"):
        raise InputError(f"the direction is 'down' or 'up', not {direction!r}")
    variable = works.manager.variable(name)
    cofactors = [works.restrict({name: state}) for state in range(len(variable.values))]
    merged = works.manager.constant(STAR)
    for upper in range(1, len(cofactors)):
        crosses = cofactors[upper] > cofactors[upper - 1]
        merged = mdd.where(variable == upper - (direction == "up"), crosses, merged)
    return merged


def table_ii(system: System, level: int, direction: Direction = "down") -> Diagram:
    """The intersection of all components' merged derivatives.

    In a monotone system its 1s are the minimal path vectors of the level, or upward the minimal
    cut vectors. The vector with no step left is ``*``.
    """
    return intersect_merged(
        system._solver.diagram_at_least(system._solver.checked_level(level)), direction
    )


def intersect_merged(works: Diagram, direction: Direction) -> Diagram:
    result = works.manager.constant(STAR)
    limits = works.manager.limits.running()  # the manager's own clock restarts for each operation
    for name in reversed(works.manager.order):
        limits.check_time()
        result = mdd.intersect(merge(works, name, direction), result)
    return result


def endpoints(system: System, steps: Steps) -> tuple[dict[str, int], dict[str, int]]:
    """The states before the steps and after them, by name."""
    if not isinstance(steps, Mapping) or not steps:
        raise InputError("steps are a dict from a name to two states, such as {'pump': (2, 1)}")
    before, after = {}, {}
    for name, step in steps.items():
        component = system.components[system._columns.number(name)]
        if not isinstance(step, tuple | list) or len(step) != 2:
            raise InputError(f"the step of {name!r} is (state before, state after), not {step!r}")
        before[component.name], after[component.name] = map(component.state_number, step)
    if before == after:
        raise InputError("a step must lead to another state")
    return before, after
