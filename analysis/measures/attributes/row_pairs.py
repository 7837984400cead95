"""Comparing the rows of a decision table that differ in one attribute.

The work follows the rows, not the states, so a table may cover any small part of its state space.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...formats.tabular.state_rows import StateRows, row_keys

type Integers = NDArray[np.integer]
type _Digits = tuple[Integers, int]
_SAME, _BETTER, _WORSE = range(3)


class PairCounts(NamedTuple):
    """Counts of pairs of rows, for each pair of an attribute's values that has any, rising."""

    known: Integers
    higher_is_better: Integers
    higher_is_worse: Integers
    is_redundant: bool


def tally_pairs(rows: StateRows, unordered: bool) -> Iterator[PairCounts]:
    """For each attribute: over neighbouring values, or with `unordered` over every two."""
    columns = [(each.codes[rows.distinct], len(each.labels)) for each in rows.inputs]
    results = rows.output.codes[rows.distinct]
    contexts = _contexts(columns, (np.zeros(len(results), np.int64), 1))
    for (values, count), context in zip(columns, contexts, strict=True):
        # The rows come sorted, so within one context the values still rise.
        order = np.argsort(context, kind="stable")
        yield _tally(
            context[order], values[order].astype(np.int64), results[order], count, unordered
        )


def _contexts(columns: Sequence[_Digits], outside: _Digits) -> Iterator[Integers]:
    """For each column, a key of all the other columns; by halves, so as not to cost n²."""
    if len(columns) == 1:
        yield outside[0]
        return
    left, right = columns[: len(columns) // 2], columns[len(columns) // 2 :]
    yield from _contexts(left, row_keys([outside, *right], len(outside[0])))
    yield from _contexts(right, row_keys([outside, *left], len(outside[0])))


def _tally(
    context: Integers, values: Integers, results: Integers, count: int, unordered: bool
) -> PairCounts:
    low = np.flatnonzero(context[1:] == context[:-1])
    is_redundant = count == 1 or bool(len(low) and (results[low] == results[low + 1]).all())
    if not unordered:
        low = low[values[low] + 1 == values[low + 1]]
    events, numbers = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    distance = 1
    while len(low):
        before, after = results[low], results[low + distance]
        outcome = _BETTER * (after > before) + _WORSE * (after < before)
        pair = values[low] * count + values[low + distance]
        event, number = np.unique(3 * pair + outcome, return_counts=True)
        events.append(event.astype(np.int64, copy=False))
        numbers.append(number)
        if not unordered:
            break
        distance += 1
        low = low[low + distance < len(context)]
        low = low[context[low] == context[low + distance]]
    pair, outcome = np.divmod(np.concatenate(events), 3)
    pairs, place = np.unique(pair, return_inverse=True)
    table = np.zeros((len(pairs), 3), np.int64)
    np.add.at(table, (place, outcome), np.concatenate(numbers))
    return PairCounts(table.sum(axis=1), table[:, _BETTER], table[:, _WORSE], is_redundant)
