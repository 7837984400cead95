"""Which attributes of a decision table matter, and how much."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from mdd.errors import InputError, InputWarning, unknown_name
from mdd.flat.cascade import Numbers

from ...formats.registry import DialectOptions, TableOptions
from ...formats.tabular import Dialect, TableSource, read_table
from ...formats.tabular.state_rows import StateRows, read_state_rows
from ...formats.tabular.states import assumed_orders
from ...model.component import Component
from ...solve.changes import drops
from ...solve.columns import Columns
from ...solve.scenarios import Scenarios
from ...system import System
from ..importance.arithmetic import divide
from ..importance.result import Importance
from ..importance.steps import structural
from ..logic.structure import irrelevant_components
from .row_pairs import Integers, PairCounts, tally_pairs


@dataclass(frozen=True)
class AttributeRanking:
    """What `rank_attributes` finds."""

    target: str
    """The name of the result's column, or of the system."""
    importance: Importance
    """NaN for an attribute with no pair of rows to compare."""
    redundant: tuple[str, ...]
    """The attributes that have one value, or that vary alone and never change the result."""
    labels: dict[str, tuple[str, ...]]
    """The values of each attribute, in the order that was used."""
    known_pairs: dict[str, int]
    """For each attribute, how many pairs of rows were compared."""
    coverage: dict[str, float]
    """For each attribute, the share of a complete table's pairs that those are."""
    rows: int
    """The number of distinct rows."""
    states: int
    """The number of rows of a complete table."""
    assumptions: tuple[str, ...] = ()
    """What a reader of the figures should know, such as an order of labels that was guessed."""


def attribute_importance(
    source: System | TableSource,
    *,
    unordered: bool = False,
    exact: bool = False,
    **options: Unpack[TableOptions],
) -> Importance:
    """For each attribute, the share of the steps between its values that change the result.

    This is its total structural importance for ``drops()``. The arguments are those of
    `rank_attributes`, which tells more.

    Returns
    -------
    Importance
        A figure from 0 to 1 for each attribute; NaN for one with no pair of rows to compare.

    Raises
    ------
    mdd.InputError
        If the table cannot be read, or two of its rows disagree.

    Examples
    --------
    >>> ra.attribute_importance(ra.example("breast-cancer"), exact=True)["A4"]
    Fraction(2, 9)
    """
    if isinstance(source, System):
        return _of_system(source, unordered, exact, options)
    found = rank_attributes(source, unordered=unordered, exact=exact, **options)
    if found.rows < found.states:
        least = min(found.coverage.values())
        warnings.warn(
            f"the table has rows missing, so as few as {100 * least:.3g}% of an attribute's pairs "
            "of rows were compared; ra.rank_attributes gives the coverage of each",
            InputWarning,
            stacklevel=2,
        )
    return found.importance


def rank_attributes(
    source: System | TableSource,
    *,
    unordered: bool = False,
    exact: bool = False,
    **options: Unpack[TableOptions],
) -> AttributeRanking:
    """The importance of each attribute, the redundant ones, and what those findings rest on.

    Parameters
    ----------
    source
        A system, or a decision table as a path or a DataFrame. If rows are missing, each step is
        judged by the pairs of rows that are both known, and a step with none is left out.
    unordered
        Compare every two values of an attribute, not only neighbours, so that their order does
        not matter.
    exact
        Give the figures as fractions.
    target, labels, encoding, delimiter, decimal, sheet, header
        For a table, as in `load`.

    Returns
    -------
    AttributeRanking
        With `target`, `importance`, `redundant`, `rows` and `states`; and for each attribute its
        `labels`, `known_pairs` and `coverage`. `assumptions` shows a guessed order of labels.

    Raises
    ------
    mdd.InputError
        If the table cannot be read, or two of its rows disagree.

    Examples
    --------
    >>> found = ra.rank_attributes(ra.example("breast-cancer"))
    >>> found.importance.ranked(1)[0][0], found.redundant
    ('A2', ('A3',))
    """
    assumptions: tuple[str, ...] = ()
    if isinstance(source, System):
        target, components = source.name, source.components
        importance = _of_system(source, unordered, exact, options)
        redundant = irrelevant_components(source)
        rows = states = math.prod(each.state_count for each in components)
        known = [_pair_count(states, each.state_count, unordered) for each in components]
    else:
        table = _read(source, options)
        assumptions = () if unordered else assumed_orders(table.inputs)
        for assumption in assumptions:
            table.table.warn(assumption)
        target, rows, states = table.output.name, len(table.distinct), table.state_count
        components = tuple(Component(each.name, states=each.labels) for each in table.inputs)
        tallies = list(tally_pairs(table, unordered))
        importance = _of_tallies(tallies, components, unordered, exact, rows == states)
        redundant = tuple(
            c.name for c, t in zip(components, tallies, strict=True) if t.is_redundant
        )
        known = [int(tally.known.sum()) for tally in tallies]
    known_pairs = {each.name: count for each, count in zip(components, known, strict=True)}
    coverage = {
        each.name: known_pairs[each.name] / possible if possible else 1.0
        for each in components
        for possible in [_pair_count(states, each.state_count, unordered)]
    }
    labels = {each.name: each.states for each in components}
    return AttributeRanking(
        target, importance, redundant, labels, known_pairs, coverage, rows, states, assumptions
    )


def _pair_count(states: int, values: int, unordered: bool) -> int:
    return states // values * (math.comb(values, 2) if unordered else values - 1)


def _title(unordered: bool) -> str:
    return "Attribute importance, unordered" if unordered else "Attribute importance"


def _of_system(system: System, unordered: bool, exact: bool, options: TableOptions) -> Importance:
    for name in (name for name, value in options.items() if value is not None):
        raise InputError(f"{name}= (--{name}) is for reading a table, not for a system")
    totals = structural(system, drops(), "all" if unordered else "both", exact=exact)
    if not unordered:
        return totals.titled(_title(unordered))
    # A total is divided by m - 1, and there are m / 2 times as many pairs of values.
    figures = divide(2 * totals.to_numpy(), system.columns.counts)
    return Importance(_title(unordered), totals.scenarios, figures[np.newaxis], None)


def _read(source: TableSource, options: TableOptions) -> StateRows:
    for name in options.keys() - TableOptions.__annotations__:
        raise unknown_name("option", name, TableOptions.__annotations__)
    given = options.copy()
    target, labels = given.pop("target", None), given.pop("labels", None)
    dialect: DialectOptions = given
    return read_state_rows(read_table(source, Dialect(**dialect)), target, labels)


def _of_tallies(
    tallies: list[PairCounts],
    components: Sequence[Component],
    unordered: bool,
    exact: bool,
    is_complete: bool,
) -> Importance:
    scenarios = Scenarios.uniform(Columns(components), exact)
    kind = object if exact else float

    def shares(counts: Integers, tally: PairCounts) -> Numbers:
        return divide(counts.astype(kind), tally.known.astype(kind))

    if is_complete and not unordered:
        by_state = [
            np.append(0, shares(each.higher_is_better, each))
            + np.append(shares(each.higher_is_worse, each), 0)
            for each in tallies
        ]
        figures = np.concatenate(by_state).astype(kind)[np.newaxis]
        return Importance(
            _title(unordered), scenarios, figures, scenarios.columns.best > 0, "total"
        )
    sums = [shares(each.higher_is_better + each.higher_is_worse, each).sum() for each in tallies]
    steps = [len(each.known) for each in tallies]
    means = divide(np.array([sums], kind), np.array([steps], kind))
    return Importance(_title(unordered), scenarios, means, None)
