"""Finding, among many points, those at or below each of many states.

Both sets are split on one component's state at a time, which rules out all pairs with the point
above the split and the state below. What is left is compared in bulk: a set of points is a row of
bits, so one machine word compares a state with 64 of them, in several components at once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.support.arrays import Int64s
from mdd.support.limits import checkpoint

type States = NDArray[np.integer]
"""A row for each state of the system, with a column for each component."""
type Words = NDArray[np.uint64]

_PAIRS_NOT_WORTH_A_SPLIT = 1 << 24
_LEAST_GAIN = 0.03
_SAMPLED = 256
_POINTS_AT_ONCE = 1 << 13
_WORDS_AT_ONCE = 1 << 15
_TABLE_ROWS = 256


class Pairs(NamedTuple):
    """Each point is at or below its state. Both are given by their rows."""

    points: Int64s
    states: Int64s


def points_below(points: States, states: States, most: Int64s) -> Pairs:
    """For each state, all the points at or below it, but no more than its entry in `most`."""
    search = _DominanceSearch(points, states, most)
    waiting = [(np.arange(len(points)), np.arange(len(states)))]
    found = [np.empty((2, 0), dtype=np.int64)]
    while waiting:
        checkpoint()
        some_points, some_states = waiting.pop()
        some_states = some_states[search.wanted[some_states] > 0]
        if halves := search.split(some_points, some_states):
            waiting += halves
        elif len(some_states):
            for start in range(0, len(some_points), _POINTS_AT_ONCE):
                found += search.compare(some_points[start : start + _POINTS_AT_ONCE], some_states)
    return Pairs(*np.concatenate(found, axis=1))


def with_column(states: States, column: Int64s) -> States:
    """So that levels are compared along with the states."""
    return np.column_stack([states, column.astype(np.min_scalar_type(column.max(initial=0)))])


class _DominanceSearch:
    def __init__(self, points: States, states: States, most: Int64s) -> None:
        self.wanted = most.copy()
        self._points, self._states = points, states
        self._sizes = (states.max(axis=0, initial=0).astype(np.int64) + 1).tolist()
        self._groups: list[list[int]] = []
        """Neighbouring columns that have few states in all, and so share a table."""
        self._codes: list[NDArray[np.uint16]] = []
        rows = _TABLE_ROWS + 1
        for column, size in enumerate(self._sizes):
            if (rows := rows * size) > _TABLE_ROWS:
                self._groups.append([])
                self._codes.append(states[:, column].astype(np.uint16))
                rows = size
            else:
                self._codes[-1] = (self._codes[-1] * size + states[:, column]).astype(np.uint16)
            self._groups[-1].append(column)

    def split(self, points: Int64s, states: Int64s) -> list[tuple[Int64s, Int64s]]:
        """Two smaller searches that have the same pairs; none if that would gain little."""
        if len(points) * len(states) <= _PAIRS_NOT_WORTH_A_SPLIT:
            return []
        few_points = self._points[points[:: len(points) // _SAMPLED + 1]]
        few_states = self._states[states[:: len(states) // _SAMPLED + 1]]
        middle = np.sort(few_states, axis=0)[len(few_states) // 2].astype(np.int64)
        cuts = np.stack([middle - 1, middle])[:, np.newaxis]
        gains = (few_points > cuts).mean(axis=1) * (few_states <= cuts).mean(axis=1)
        if gains.max() < _LEAST_GAIN:
            return []
        which, column = np.unravel_index(gains.argmax(), gains.shape)
        cut = cuts[which, 0, column]
        high_points = self._points[points, column] > cut
        high_states = self._states[states, column] > cut
        if len(states) > len(points):
            return [(points, states[high_states]), (points[~high_points], states[~high_states])]
        return [(points[~high_points], states), (points[high_points], states[high_states])]

    def compare(self, points: Int64s, states: Int64s) -> Iterator[Int64s]:
        checkpoint()
        tables = self._tables(points)
        states = states[self.wanted[states] > 0]
        step = _WORDS_AT_ONCE // tables[0].shape[1]
        for start in range(0, len(states), step):
            some = states[start : start + step]
            below = tables[0].take(self._codes[0][some], axis=0)
            for table, codes in zip(tables[1:], self._codes[1:], strict=True):
                below &= table.take(codes[some], axis=0)
            if below.any():
                rows, places = _first_bits(below, self.wanted[some])
                self.wanted[some] -= np.bincount(rows, minlength=len(some))
                yield np.stack([points[places], some[rows]])

    def _tables(self, points: Int64s) -> list[Words]:
        """For each group, and each state of its columns, the points that are no higher there."""
        words = -(-len(points) // 64)
        columns = np.ascontiguousarray(self._points[points].T)
        tables = []
        for group in self._groups:
            table = np.full((1, words), np.iinfo(np.uint64).max, dtype=np.uint64)
            for column in group:
                states = np.arange(self._sizes[column], dtype=np.uint16)[:, np.newaxis]
                bits = np.zeros((len(states), 64 * words), dtype=np.bool_)
                np.less_equal(columns[column], states, out=bits[:, : len(points)])
                own = np.packbits(bits, axis=1).view(np.uint64)
                table = (table[:, np.newaxis] & own).reshape(-1, words)
            tables.append(table)
        return tables


def _first_bits(words: Words, most: Int64s) -> tuple[Int64s, Int64s]:
    """The row and the place of the bits that are set, up to so many in each row."""
    rows, columns = np.nonzero(words)
    is_early = _places_in_runs(rows) < most[rows]
    rows, columns = rows[is_early], columns[is_early]
    word, bit = np.divmod(np.flatnonzero(np.unpackbits(words[rows, columns].view(np.uint8))), 64)
    rows, places = rows[word], 64 * columns[word] + bit
    is_early = _places_in_runs(rows) < most[rows]
    return rows[is_early], places[is_early]


def _places_in_runs(rising: Int64s) -> Int64s:
    return np.arange(len(rising)) - np.searchsorted(rising, rising)
