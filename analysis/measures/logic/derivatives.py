"""Direct partial logic derivatives, as diagrams over the system's components."""

from collections.abc import Mapping
from typing import Literal

import mdd
from mdd import STAR, Diagram
from mdd.errors import InputError

from ...solve.changes import Change
from ...solve.columns import Columns
from ...system import System, ask_as_written

type Steps = Mapping[str, tuple[int | str, int | str]]
"""For some components: the state before, and the state after."""
type Direction = Literal["down", "up"]


def derivative(system: System, steps: Steps, change: Change) -> Diagram:
    """1 where the steps, each (state before, state after), cause the change; else 0.

    It does not depend on the components that step. With several it is the vector derivative.

    Returns
    -------
    Diagram
        Over the system's components, in the manager of `System.diagram`.

    Raises
    ------
    InputError
        If a step or the change does not suit the system.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> service = ra.example("service")
    >>> ra.derivative(service, {"x1": (1, 0)}, ra.transition(1, 0)).to_numpy()[1]
    array([[0, 1, 1, 0],
           [0, 0, 0, 0]])
    """
    query = ask_as_written(system)
    before, after = endpoints(query.columns, steps)
    query, change = query.about(query.checked(change))
    function = query.diagram()
    return change.between(function.restrict(before), function.restrict(after))


def extended_derivative(system: System, steps: Steps, change: Change) -> Diagram:
    """The derivative where the components are in their states before the steps; else ``*``.

    Returns
    -------
    Diagram
        Over the system's components, in the manager of `System.diagram`.

    Raises
    ------
    InputError
        If a step or the change does not suit the system.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.extended_derivative(ra.example("service"), {"x1": (1, 0)}, ra.drops()).values
    (*, 0, 1)
    """
    plain = derivative(system, steps, change)
    states = endpoints(system.as_written.columns, steps)[0].items()
    applies = mdd.minimum(*(plain.manager.variable(name) == state for name, state in states))
    return mdd.where(applies, plain, STAR)


def merged_derivative(
    system: System,
    component: str,
    level: int | None = None,
    direction: Direction = "down",
    *,
    demand: float | None = None,
) -> Diagram:
    """Whether the component's step down from its present state takes the system below the level.

    Or, upward, whether its step up takes the system to the level (by default 1), or to the demand.
    It is ``*`` where the component has no such step.

    Returns
    -------
    Diagram
        Over the system's components, in the manager of `System.diagram`.

    Raises
    ------
    InputError
        If the component, the level or the direction does not exist.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.5), ra.Component("b", 0.5)
    >>> ra.merged_derivative(ra.System(ra.series(a, b)), "a", 1).to_numpy()
    array([[*, *],
           [0, 1]], dtype=object)
    """
    query = ask_as_written(system).meeting(level, demand)
    name = query.columns.components[query.columns.number(component)].name
    return merge(query.diagram(), name, direction)


def table_ii(
    system: System,
    level: int | None = None,
    direction: Direction = "down",
    *,
    demand: float | None = None,
) -> Diagram:
    """The intersection of all components' merged derivatives.

    In a monotone system its 1s are the minimal path vectors of the level (by default 1) or of the
    demand; or upward, the minimal cut vectors. The vector with no step left is ``*``.

    Returns
    -------
    Diagram
        Over the system's components, in the manager of `System.diagram`.

    Raises
    ------
    InputError
        If the level or the direction does not exist.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.5), ra.Component("b", 0.5)
    >>> ra.table_ii(ra.System(ra.parallel(a, b)), 1).to_numpy()
    array([[*, 1],
           [1, 0]], dtype=object)
    """
    return intersect_merged(ask_as_written(system).meeting(level, demand).diagram(), direction)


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


def intersect_merged(works: Diagram, direction: Direction) -> Diagram:
    result = works.manager.constant(STAR)
    limits = works.manager.limits.running()  # the manager's own clock restarts for each operation
    for name in reversed(works.manager.order):
        limits.check_time()
        result = mdd.intersect(merge(works, name, direction), result)
    return result


def endpoints(columns: Columns, steps: Steps) -> tuple[dict[str, int], dict[str, int]]:
    """The states before the steps and after them, by name."""
    if not isinstance(steps, Mapping) or not steps:
        raise InputError("steps are a dict from a name to two states, such as {'pump': (2, 1)}")
    before, after = {}, {}
    for name, step in steps.items():
        component = columns.components[columns.number(name)]
        if not isinstance(step, tuple | list) or len(step) != 2:
            raise InputError(f"the step of {name!r} is (state before, state after), not {step!r}")
        before[component.name], after[component.name] = map(component.state_number, step)
    if before == after:
        raise InputError("a step must lead to another state")
    return before, after
