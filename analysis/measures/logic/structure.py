"""Checks of a structure function that need no probabilities."""

from mdd.flat.family import Vector

from ...solve.changes import drops, rises
from ...system import System, ask_as_written
from .vectors import boundary_states


def is_monotone(system: System) -> bool:
    """Whether raising a component never lowers the system.

    Returns
    -------
    bool

    Raises
    ------
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.is_monotone(ra.example("service")), ra.is_monotone(ra.example("breast-cancer"))
    (True, False)
    """
    query = ask_as_written(system)
    return query.is_monotone_by_form or not query.can_cause(drops(), +1).any()


def monotonicity_violation(system: System) -> tuple[Vector, Vector] | None:
    """Two states that show a system not to be monotone.

    Returns
    -------
    tuple or None
        A state, and one with a component raised in which the system is lower; None if monotone.

    Raises
    ------
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.5), ra.Component("b", 0.5)
    >>> ra.monotonicity_violation(ra.System(a & ~b))
    ((1, 0), (1, 1))
    """
    if is_monotone(system):
        return None
    columns, column = (
        system.as_written.columns,
        int(ask_as_written(system).can_cause(drops(), +1).argmax()),
    )
    number, state = columns.owner(column), int(columns.states[column])
    step = {columns.components[number].name: (state, state + 1)}
    lower = next(iter(boundary_states(system, step, drops())))
    return lower, (*lower[:number], state + 1, *lower[number + 1 :])


def irrelevant_components(system: System) -> tuple[str, ...]:
    """The components whose state never affects the level.

    Returns
    -------
    tuple of str
        Their names.

    Raises
    ------
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.5), ra.Component("b", 0.5)
    >>> ra.irrelevant_components(ra.System(a | (a & b)))
    ('b',)
    """
    matters, columns = (
        ask_as_written(system).can_cause(drops() | rises(), +1),
        system.as_written.columns,
    )
    return tuple(name for name, i in columns.numbers.items() if not matters[columns.of(i)].any())
