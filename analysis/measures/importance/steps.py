"""Measures that give a figure to each step of each component, for a change of the system."""

from functools import partial

lazy import numpy as np

from mdd.flat.cascade import Numbers

from ...solve.changes import Change
from ...solve.query import Query
from ...solve.scenarios import Figure, Probabilities
from ...system import System, ask_uniformly
from .arithmetic import is_defined, ratio
from .forcing import ask_of_parts
from .result import Importance
from .tabulation import Step as Step
from .tabulation import by_step


def birnbaum(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The probability that the other components are in states where the step causes the change.

    Parameters
    ----------
    system, change
        The system, and the change of its level, such as ``drops_below(1)``.
    step
        How many states the component moves: -1 is a degradation, +1 an improvement. "both" gives
        the totals of the two, for systems that are not monotone. "best" is a full repair, "worst"
        a full failure, and "all" the sum of the steps to every other state.
    probabilities, exact
        As for `System`.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the change or the step does not suit the system, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)["x3", 1]
    Fraction(47, 50)
    """
    query = ask_of_parts(system, probabilities, exact)
    causing = partial(query.causing, query.checked(change))
    return by_step(f"Birnbaum importance for {change}", query, step, causing)


def structural(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    conditional: bool = False,
    exact: bool = False,
) -> Importance:
    """The share of the other components' states in which the step causes the change.

    With `conditional`, the share among the states whose level the change can start from.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the change or the step does not suit the system.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.structural(ra.example("service"), ra.drops_below(1), exact=True)["x3", 1]
    Fraction(3, 4)
    """
    query = ask_uniformly(system, exact)
    change = query.checked(change)
    if conditional:
        title = f"Conditional structural importance for {change}"
        return by_step(title, query, step, partial(_conditional_share, query, change))
    title = f"Structural importance for {change}"
    return by_step(title, query, step, partial(query.causing, change))


def criticality(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The share of the changed system's probability that each component's step accounts for.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the change or the step does not suit the system, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.criticality(ra.example("service"), ra.drops_below(1), exact=True)["x3", 1]
    Fraction(47, 62)
    """
    query = ask_of_parts(system, probabilities, exact)
    change = query.checked(change)

    def share(distance: int) -> Numbers:
        return ratio(
            query,
            lambda query: query.causing_in(change, distance, distance),
            lambda query: query.probability(change.levels_after(system)),
        )

    return by_step(f"Criticality importance for {change}", query, step, share)


def cdri(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """Component dynamic reliability index: the conditional structural importance of the step,
    times the probability of the state that it reaches.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the change or the step does not suit the system, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.cdri(ra.example("service"), ra.drops_below(1), exact=True)["x3", 1]
    Fraction(1, 5)
    """
    query, uniform = ask_of_parts(system, probabilities, exact), ask_uniformly(system, exact)
    change = query.checked(change)

    def index(distance: int) -> Numbers:
        return _conditional_share(uniform, change, distance) * query.state_reached(distance)

    return by_step(f"CDRI for {change}", query, step, index)


def diri(
    system: System,
    change: Change,
    state: int = 1,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Figure:
    """Dynamic integrated reliability index: the probability that exactly one component's step out
    of the state causes the change, with each CDRI taken as an independent probability.

    Returns
    -------
    float
        A fraction with `exact`, and an array for a batch.

    Raises
    ------
    InputError
        If no component has that step, or as for `cdri`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.75), ra.Component("b", 0.5)
    >>> ra.diri(ra.System(ra.series(a, b)), ra.drops_below(1))
    0.5
    """
    table = cdri(system, change, step, probabilities=probabilities, exact=exact)
    indexes = table.of_state(state)
    none: Numbers = np.ones(len(indexes), dtype=indexes.dtype)
    one = 0 * none
    for index in np.where(is_defined(indexes), indexes, 0).T:
        none, one = none * (1 - index), one * (1 - index) + none * index
    return table.scenarios.result(one)


def boundary_probabilities(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The probability of the boundary states of every step. A component's figure is their sum.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the change or the step does not suit the system, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> table = ra.boundary_probabilities(ra.example("service"), ra.transition(1, 0), exact=True)
    >>> float(table["x1", 1]), float(table.sum(state=1))
    (0.098, 0.494)
    """
    query = ask_of_parts(system, probabilities, exact)
    change = query.checked(change)

    def probability(distance: int) -> Numbers:
        return query.causing_in(change, distance, 0)

    return by_step(f"Probability of boundary states for {change}", query, step, probability, "sum")


def _conditional_share(uniform: Query, change: Change, distance: int) -> Numbers:
    return ratio(
        uniform,
        lambda query: query.causing(change, distance),
        lambda query: query.conditional(change.levels_before(query.structure)),
    )
