"""A bound that grows by batches of facts, the most telling first."""

from collections.abc import Sequence

import numpy as np

from mdd import Manager
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.support.arrays import Floats, Int64s
from mdd.support.limits import Limits

from .closures import Propagation, spread
from .facts import Facts

_FIRST_BATCH = 64
_LEAST_STEPS_FOR_A_BATCH = 12_000_000
_BYTES_TO_A_NODE = 100
_SCATTERED_BELOW = 0.01
_CHECKED_AT_ONCE = 4096


class GrowingBound:
    """Leaving facts out can only loosen it. It is not truncated: that loses as much of the earlier
    facts as it makes room for.
    """

    def __init__(self, facts: Facts, side: Propagation, weights: Sequence[Floats]) -> None:
        self.diagram = Manager().constant(side.default).freeze()
        self._facts, self._side, self._weights = facts, side, weights
        self._waiting = _most_useful_first(facts, side, weights)
        self._size, self._steps = _FIRST_BATCH, 0

    @property
    def is_exact(self) -> bool:
        return not len(self._waiting)

    def can_grow(self, memory: int) -> bool:
        has_room = self.diagram.node_count * _BYTES_TO_A_NODE < memory
        return has_room and self._size > 0 and not self.is_exact

    def grow(self, limits: Limits) -> int:
        """Returns the steps that it took. A batch that does not fit waits, for a smaller one."""
        allowed = max(self._steps // 4, _LEAST_STEPS_FOR_A_BATCH)
        manager = Manager.within(limits._replace(steps=allowed))
        self._bring_news_forward(self._size)
        batch = self._waiting[: self._size]
        try:
            self._join(manager, self._facts.pick(batch))
        except MemoryLimitError, WorkLimitError:
            self._size = len(batch) // 4
        else:
            self._waiting = self._waiting[len(batch) :]
            self._size *= 2 if manager.totals().steps < allowed // 2 else 1
            self._bring_news_forward(1)
        self._steps += (steps := manager.totals().steps)
        return steps

    def _join(self, manager: Manager, batch: Facts) -> None:
        side, weights = self._side, self._weights
        variables = [manager.variable(str(i), len(row)) for i, row in enumerate(weights)]
        added = spread(manager, list(manager.variables), batch, side)
        self.diagram = side.join(manager.thaw(self.diagram, variables), added).freeze()

    def _bring_news_forward(self, count: int) -> None:
        """Drops waiting facts that the bound implies, until it implies none of the first few."""
        facts, waiting, news = self._facts, self._waiting, self._waiting[:0]
        while len(news) < count and len(waiting):
            some, waiting = np.split(waiting, [max(count, _CHECKED_AT_ONCE)])
            gain = facts.levels[some] - self.diagram.evaluate(facts.states[some])
            news = np.concatenate([news, some[gain > 0 if self._side.is_lower else gain < 0]])
        self._waiting = np.concatenate([news, waiting])


def _most_useful_first(facts: Facts, side: Propagation, weights: Sequence[Floats]) -> Int64s:
    """The numbers of the facts, with the levels taking turns.

    Where the log shows a good share of all that is likely to happen, the likeliest states make the
    fewest nodes for what they settle. In a scattered log, a fact is worth all that it bounds.
    """

    def logarithms(rows: Sequence[Floats]) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(
                sum(np.log(row)[x] for row, x in zip(rows, facts.states.T, strict=True))
            )

    worth = logarithms(weights)
    if np.exp(worth).sum() < _SCATTERED_BELOW:
        way = -1 if side.is_lower else 1
        worth = logarithms([np.cumsum(row[::way])[::way] for row in weights])
    order = np.lexsort((-worth, facts.levels))
    turns = np.arange(len(order)) - np.searchsorted(facts.levels[order], facts.levels[order])
    return order[np.argsort(turns, kind="stable")]
