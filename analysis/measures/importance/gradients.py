"""The signed measures: how the availability moves with one component's state, and with two."""

lazy import numpy as np

from mdd.errors import InputError
from mdd.flat.cascade import Numbers

from ...solve.changes import CLIMB, FALL
from ...solve.columns import named
from ...solve.query import Query
from ...solve.scenarios import Fixed, Probabilities
from ...system import System, checked_system
from .arithmetic import divide
from .forcing import ask_of_parts
from .result import Importance
from .tabulation import by_step


def gradient(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The availability with the component in a state, minus that in the state below; with a sign.

    It is taken at the level (by default 1), or at the demand. In a monotone system it is the
    Birnbaum importance for ``drops_below(level)``.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.75), ra.Component("b", 0.5)
    >>> dict(ra.gradient(ra.System(a & ~b)))
    {'a': 0.5, 'b': -0.75}
    """
    query = ask_of_parts(system, probabilities, exact).meeting(level, demand)
    return by_step(f"Gradient of {query.subject}", query, -1, lambda _: slopes(query))


def joint(
    system: System,
    other: str,
    level: int | None = None,
    *,
    state: int | str | None = None,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """Each component's gradient with `other` in the state, minus that with it one state lower.

    Positive figures mark complements and negative ones substitutes. Without a state, it is the
    mean over the steps of `other`. The figure of `other` itself is undefined.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If `other` has no such step, or as for `gradient`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.75), ra.Component("b", 0.5)
    >>> ra.joint(ra.System(ra.parallel(a, b)), "b")["a"]
    -1.0
    """
    columns = checked_system(system).as_written.columns
    number = columns.number(other)
    component = columns.components[number]
    upper = component.state_count - 1 if state is None else component.state_number(state)
    lower = 0 if state is None else upper - 1
    if upper == 0:
        raise InputError(f"{component.name!r} has no step down out of state 0")
    given = named(probabilities)
    high, low = (
        ask_of_parts(system, given | {component.name: Fixed(end)}, exact).meeting(level, demand)
        for end in (upper, lower)
    )
    figures = divide(high.difference(slopes(high), slopes(low)), np.array(upper - lower))
    figures[:, columns.of(number)] = np.nan
    title = f"Joint importance with {component.name} at {high.subject}"
    return by_step(title, high, -1, lambda _: figures)


def slopes(query: Query) -> Numbers:
    """The gradient of the threshold's availability, for the step down out of each state."""
    falls = query.causing(FALL, -1)
    return falls if query.is_monotone_by_form else query.difference(falls, query.causing(CLIMB, -1))
