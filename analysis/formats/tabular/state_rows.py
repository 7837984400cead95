"""The rows of a truth table or a decision table, which may not cover every state."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.support.limits import checkpoint

from ...model.component import MAX_STATES
from .columns import split_columns, target_hint, warn_of_misplaced_result, warn_of_remarks
from .labels import Labels
from .states import StateColumn, read_states
from .table import Table


class StateRows(NamedTuple):
    """A function that is known in some states. No two rows disagree."""

    table: Table
    inputs: list[StateColumn]
    output: StateColumn
    distinct: NDArray[np.intp]
    """The first row for each state that has one, with the states in rising order."""

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of states of each input."""
        return tuple(len(column.labels) for column in self.inputs)

    @property
    def state_count(self) -> int:
        """How many rows a complete table has."""
        return math.prod(self.sizes)


def read_state_rows(table: Table, target: str | None, labels: Labels | None) -> StateRows:
    """The function from all other columns to `target`, which by default is the last."""
    others, result = split_columns(table, target)
    if not len(table):
        raise table.error(None, "there are no rows below the header")
    warn_of_remarks(table, [*others, result])
    *inputs, output = read_states(table, [*others, result], labels)
    for each in inputs:
        if len(each.labels) > MAX_STATES:
            raise table.error(
                None,
                f"column {each.name!r} has {len(each.labels):,} different values, "
                f"but a component may have at most {MAX_STATES:,} states",
            )

    keys, bound = row_keys(((each.codes, len(each.labels)) for each in inputs), len(table))
    first = np.full(bound, len(table))
    np.minimum.at(first, keys, np.arange(len(table)))
    clashes = output.codes != output.codes[first[keys]]
    if clashes.any():
        row = int(np.argmax(clashes))
        earlier = int(first[keys[row]])
        state = describe(inputs, [int(each.codes[row]) for each in inputs])
        raise table.error(
            row,
            f"{state} gives {result[row]} here, but {result[earlier]} "
            f"on line {table.lines[earlier]}{'' if target else target_hint(result)}",
        )
    if target is None:
        warn_of_misplaced_result(table, others, result)
    return StateRows(table, inputs, output, first[first < len(table)])


def row_keys(
    digits: Iterable[tuple[NDArray[np.integer], int]], rows: int
) -> tuple[NDArray[np.int64], int]:
    """A small number for each row that sorts as its digits do, and a bound on those numbers.

    Each column of digits comes with its base. The product of the bases may be of any size.
    """
    keys, bound = np.zeros(rows, np.int64), 1
    for column, base in digits:
        checkpoint()
        if bound * base >= 1 << 63:
            keys, bound = _ranked(keys)
        keys *= base
        keys += column
        bound *= base
    return _ranked(keys) if bound > 4 * rows else (keys, bound)


def describe(inputs: Sequence[StateColumn], state: Sequence[int]) -> str:
    """A state, for a message."""
    pairs = [f"{each.name}={each.labels[s]}" for each, s in zip(inputs[:30], state, strict=False)]
    return ", ".join(pairs) + (", ..." if len(inputs) > 30 else "")


def _ranked(keys: NDArray[np.int64]) -> tuple[NDArray[np.int64], int]:
    distinct, ranks = np.unique(keys, return_inverse=True)
    return ranks.astype(np.int64, copy=False), len(distinct)
