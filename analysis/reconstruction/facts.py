"""What a log says about single states, and what follows from that without any diagram."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..formats.observations import Log
from ..formats.state_rows import row_keys

States = NDArray[np.integer[Any]]
"""A row for each state of the system, with a column for each component."""
Numbers = NDArray[np.int64]

_CELLS_AT_ONCE = 1 << 22
_FACTS_AT_ONCE = 1 << 13


class Facts(NamedTuple):
    """Distinct states, each with the strongest bound on its level and the row that gave it."""

    states: States
    levels: Numbers
    rows: Numbers

    def pick(self, which: Any) -> Facts:
        return Facts(self.states[which], self.levels[which], self.rows[which])


class Evidence(NamedTuple):
    """φ is at least its level from each of the `floors` up, and at most from each ceiling down."""

    floors: Facts
    ceilings: Facts
    levels: int

    @classmethod
    def of(cls, log: Log) -> Evidence:
        states, low, high, rows = claims(log)
        sizes = [component.state_count for component in log.components]
        return cls(
            _strongest(Facts(states, low, rows).pick(low > 0), sizes, -1),
            _strongest(Facts(states, high, rows).pick(high < log.levels - 1), sizes, 1),
            log.levels,
        )

    def lowest(self, states: States) -> Numbers:
        """The level that each state is sure to reach."""
        return _highest_below(self.floors.states, self.floors.levels, states)

    def level_range(self, state: Sequence[int]) -> tuple[int, int]:
        below = self.floors.levels[(self.floors.states <= state).all(axis=1)]
        above = self.ceilings.levels[(self.ceilings.states >= state).all(axis=1)]
        return int(below.max(initial=0)), int(above.min(initial=self.levels - 1))


def claims(log: Log) -> tuple[States, Numbers, Numbers, Numbers]:
    """The states at both ends of each step, their least and greatest level, and their row."""
    steps = np.flatnonzero(log.stepping >= 0)
    reached = log.states[steps]
    reached[np.arange(len(steps)), log.stepping[steps]] = log.targets[steps]
    falls = (reached < log.states[steps]).any(axis=1)
    rows = np.concatenate([np.arange(len(log.states)), steps])
    is_upper_end = np.concatenate([np.zeros(len(log.states), np.bool_), ~falls])
    is_upper_end[steps] = falls
    exact, crossed = np.concatenate([log.before, log.after[steps]]), log.crossed[rows]
    low = np.where(exact >= 0, exact, np.where(is_upper_end, crossed, 0))
    high = np.where(exact >= 0, exact, np.where(is_upper_end, log.levels - 1, crossed - 1))
    return np.concatenate([log.states, reached]), low, high, rows


def _strongest(facts: Facts, sizes: Sequence[int], sign: int) -> Facts:
    keys, _ = row_keys(zip(facts.states.T, sizes, strict=True), len(facts.states))
    order = np.lexsort((facts.rows, sign * facts.levels, keys))
    return facts.pick(order[np.diff(keys[order], prepend=-1) != 0])


def _highest_below(points: States, levels: Numbers, states: States) -> Numbers:
    """For each state, the highest level of a point at or below it; 0 if there is none.

    Sets of points are rows of bits, so one machine word compares a state with 64 of them.
    """
    found = np.zeros(len(states), dtype=np.int64)
    order = np.argsort(-levels, kind="stable")
    shown = [np.unique(column, return_inverse=True) for column in states.T]
    for start in range(0, len(order), _FACTS_AT_ONCE):
        block = order[start : start + _FACTS_AT_ONCE]
        below = [
            np.packbits(column <= values[:, np.newaxis], axis=1)
            for column, (values, _) in zip(points[block].T, shown, strict=True)
        ]
        unanswered = np.flatnonzero(found == 0)
        for rows in np.array_split(unanswered, 1 + len(unanswered) * len(block) // _CELLS_AT_ONCE):
            bits = below[0][shown[0][1][rows]]
            for table, (_, codes) in zip(below[1:], shown[1:], strict=True):
                bits &= table[codes[rows]]
            met = bits.any(axis=1)
            found[rows[met]] = levels[block[np.unpackbits(bits[met], axis=1).argmax(axis=1)]]
    return found
