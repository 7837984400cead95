"""What a log says about single states, and what follows from that without any diagram."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mdd.support.arrays import Booleans, Int64s

from ..formats.logs.log import Log
from ..formats.tabular.state_rows import row_keys
from .dominance import States as States


class Claims(NamedTuple):
    """Each says that φ(best) ≥ low and φ(worst) ≤ high. The two states differ only in gaps."""

    worst: States
    best: States
    low: Int64s
    high: Int64s
    rows: Int64s

    @classmethod
    def of(cls, log: Log) -> Claims:
        """One for each row that has a level, and one more for the state that a step reaches."""
        said = np.flatnonzero((log.before >= 0) | (log.crossed >= 0))
        steps = said[log.stepping[said] >= 0]
        rows = np.concatenate([said, steps])
        worst, reached = log.states[rows], np.arange(len(said), len(rows))
        worst[reached, log.stepping[steps]] = log.targets[steps]
        falls = np.zeros(len(log.lines), np.bool_)
        falls[steps] = log.targets[steps] < log.states[steps, log.stepping[steps]]
        is_upper_end = np.concatenate([falls[said], ~falls[steps]])
        exact, crossed = np.concatenate([log.before[said], log.after[steps]]), log.crossed[rows]
        low = np.where(exact >= 0, exact, np.where(is_upper_end, crossed, 0))
        high = np.where(exact >= 0, exact, np.where(is_upper_end, log.levels - 1, crossed - 1))
        tops = np.array([part.state_count - 1 for part in log.components], dtype=worst.dtype)
        best = np.where(log.gaps[rows], tops, worst) if log.gaps.any() else worst
        return cls(worst, best, low, high, rows)

    def pick(self, which: Booleans | Int64s) -> Claims:
        worst = self.worst[which]
        best = worst if self.best is self.worst else self.best[which]
        return Claims(worst, best, self.low[which], self.high[which], self.rows[which])


class Tally(NamedTuple):
    """A log's distinct claims, each with its first row. Those about one state are neighbours."""

    claims: Claims
    levels: int
    counts: Int64s
    state_numbers: Int64s
    """Equal for claims about the same state, and rising."""
    made: Int64s
    """Every claim that a row makes, by its number."""
    made_by: Int64s
    """The row of each of those."""

    @classmethod
    def of(cls, log: Log) -> Tally:
        every = Claims.of(log)
        states = _keys(every.worst)
        if every.best is not every.worst:
            states = _keys(np.column_stack([states, _keys(every.best)]))
        keys = _keys(np.column_stack([states, every.low, every.high]))
        _, first, made, counts = np.unique(keys, True, True, True)
        return cls(every.pick(first), log.levels, counts, states[first], made, every.rows)

    def without(self, rows: Int64s) -> Claims:
        """The claims that any other row makes."""
        return self.claims.pick(np.unique(self.made[~np.isin(self.made_by, rows)]))


class Facts(NamedTuple):
    """Distinct states, each with the strongest bound on its level."""

    states: States
    levels: Int64s

    def pick(self, which: Booleans | Int64s | slice) -> Facts:
        return Facts(self.states[which], self.levels[which])


class Evidence(NamedTuple):
    """φ is at least its level from each of the `floors` up, and at most from each ceiling down."""

    floors: Facts
    ceilings: Facts
    levels: int

    @classmethod
    def of(cls, claims: Claims, levels: int) -> Evidence:
        floors = Facts(claims.best, claims.low).pick(claims.low > 0)
        ceilings = Facts(claims.worst, claims.high).pick(claims.high < levels - 1)
        return cls(_strongest(floors, -1), _strongest(ceilings, 1), levels)

    def level_range(self, state: Sequence[int]) -> tuple[int, int]:
        below = self.floors.levels[(self.floors.states <= state).all(axis=1)]
        above = self.ceilings.levels[(self.ceilings.states >= state).all(axis=1)]
        return int(below.max(initial=0)), int(above.min(initial=self.levels - 1))


def _keys(states: States) -> Int64s:
    columns = np.ascontiguousarray(states.T)
    return row_keys(((x, int(x.max(initial=0)) + 1) for x in columns), len(states))[0]


def _strongest(facts: Facts, sign: int) -> Facts:
    keys = _keys(facts.states)
    order = np.lexsort((sign * facts.levels, keys))
    return facts.pick(order[np.diff(keys[order], prepend=-1) != 0])
