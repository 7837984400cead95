"""Measures that compare a probability with what it is when a component's state is known."""

from collections.abc import Iterable

lazy import numpy as np

from mdd.errors import InputError
from mdd.flat.cascade import Numbers

from ...solve.changes import Levels
from ...solve.query import BELOW, Query
from ...solve.scenarios import Probabilities
from ...system import System, ask
from .arithmetic import ratio
from .forcing import ask_of_parts
from .gradients import slopes
from .result import Importance
lazy from .. import patterns


def risk_achievement_worth(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The factor by which the unavailability grows when the component is at its worst.

    It is taken at the level (by default 1), or at the demand.

    Returns
    -------
    Importance
        A figure for each component.

    Raises
    ------
    InputError
        If the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.risk_achievement_worth(ra.example("service"), 1, exact=True)["x3"]
    Fraction(125, 31)
    """
    query = ask_of_parts(system, probabilities, exact).meeting(level, demand)
    figures = ratio(query, _unavailability_at_worst, Query.unavailability)
    return Importance(f"Risk achievement worth at {query.subject}", query.scenarios, figures)


def risk_reduction_worth(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The factor by which the unavailability shrinks when the component is at its best.

    It is taken at the level (by default 1), or at the demand.

    Returns
    -------
    Importance
        A figure for each component.

    Raises
    ------
    InputError
        If the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.risk_reduction_worth(ra.example("service"), 1, exact=True)["x3"]
    Fraction(62, 15)
    """
    query = ask_of_parts(system, probabilities, exact).meeting(level, demand)
    figures = ratio(query, Query.unavailability, _unavailability_at_best)
    return Importance(f"Risk reduction worth at {query.subject}", query.scenarios, figures)


def removable_share(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The share of the unavailability that a perfect component would remove: 1 − 1/RRW."""
    query = ask_of_parts(system, probabilities, exact).meeting(level, demand)
    figures = ratio(query, _gain_at_best, Query.unavailability)
    return Importance(f"Removable share at {query.subject}", query.scenarios, figures)


def posterior(
    system: System,
    level: int | Iterable[int] | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> dict[str, Numbers]:
    """The probabilities of each component's states, given that the system is at the level.

    With several levels, such as ``range(2)``, given that it is at one of them. With a demand, given
    that it falls short of that.

    Returns
    -------
    dict
        By each component's name, an array with the probability of each state.

    Raises
    ------
    InputError
        If the system is never at those levels, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.posterior(ra.example("service"), 0)["x1"].round(4)
    array([0.4355, 0.5645])
    """
    whole = patterns.Patterned(system, probabilities, exact)
    query = ask(whole.system, whole.probabilities, exact)
    seen: Levels
    if demand is not None:
        query, seen = query.meeting(level, demand), BELOW
        evidence = f"short of {query.subject}"
    else:
        given = level if isinstance(level, Iterable) else [level]
        levels = sorted({query.structure.checked_level(each, lowest=0) for each in given})
        seen = range(len(levels)) if levels == list(range(len(levels))) else levels
        evidence = f"at level {' or '.join(map(str, levels))}"
    figures = ratio(
        query,
        lambda query: query.conditional(seen) * query.scenarios.rows(),
        lambda query: query.probability(seen),
    )
    if query.scenarios.size is None and np.isnan(figures.astype(float)).any():
        raise InputError(f"the system is never {evidence}")
    columns, result = query.columns, query.scenarios.result
    return whole.by_part({x: result(figures[:, columns.of(i)]) for x, i in columns.numbers.items()})


def _unavailability_at_worst(query: Query) -> Numbers:
    return query.conditional(BELOW)[:, query.columns.starts]


def _unavailability_at_best(query: Query) -> Numbers:
    return query.conditional(BELOW)[:, query.columns.starts + query.columns.counts - 1]


def _gain_at_best(query: Query) -> Numbers:
    """In a monotone system: each step's gradient, times the probability of being below the step.
    That loses no digits, as the plain difference does where the gain is tiny.
    """
    columns = query.columns
    if not (query.is_monotone_by_form and query.is_of_independent_parts and columns.width):
        return query.difference(query.unavailability(), _unavailability_at_best(query))
    return np.add.reduceat(slopes(query) * columns.below(query.scenarios.rows()), columns.starts, 1)
