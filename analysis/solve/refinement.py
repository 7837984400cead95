"""Tightening the bounds of a query's thresholds, turn by turn, until they agree."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mdd.errors import LimitError, MemoryLimitError, TimeLimitError

from ..compile import turns
from ..compile.compiler import Question
from .enclosure import Enclosure
from .query import Query
lazy from . import enclosures
lazy from .enclosures import Attempt

_MOST_KNOWN = 128


class Bounded(NamedTuple):
    enclosure: Enclosure
    constants: frozenset[int]
    """It holds only where these inputs are in their certain states."""
    steps: int = 0

    @property
    def unavailability(self) -> tuple[float, float]:
        return self.enclosure.unavailability


type Known = dict[Hashable, Bounded]
"""The best bounds so far, by `key`. Another thread may read them at any moment."""


def key(query: Query, constants: frozenset[int]) -> Hashable:
    scenarios = query.scenarios
    return query.threshold, constants, scenarios.name or tuple(scenarios.base)


def is_settled(query: Query, constants: frozenset[int], known: Known) -> bool:
    """Whether the bounds that are known already agree well enough for the query."""
    are_known = all(key(each, constants) in known for each in _thresholds(query))
    return are_known and Search(query, constants, known).is_settled


def _thresholds(query: Query) -> list[Query]:
    if query.threshold is not None:
        return [query]
    return [query.at(level) for level in range(1, query.structure.levels)]


class _Threshold:
    """The attempts on one threshold."""

    def __init__(self, query: Query, constants: frozenset[int], known: Known) -> None:
        self.question, self.key = Question(query.threshold, constants), key(query, constants)
        self.steps = 0
        self.memory_exhausted = 0
        """The limit within which no attempt is left."""
        self._query, self._known = query, known
        self._attempts: Iterator[Attempt] | None = None
        self._memory = 0
        self.best = known.get(self.key) or Bounded(Enclosure.trivial(query), constants)
        known[self.key] = self.best

    def attempt(self, memory: int) -> None:
        if self._attempts is None:
            limits, self._memory = self._query.limits._replace(memory=memory), memory
            self._attempts = enclosures.attempts(self._query._replace(limits=limits), self.question)
        try:
            enclosure, steps = next(self._attempts)
        except StopIteration, MemoryLimitError:
            self._attempts, self.memory_exhausted = None, self._memory
            return
        self.steps += max(steps, 1)
        tightest = self.best.enclosure.tightened(enclosure)
        self._known[self.key] = self.best = Bounded(tightest, self.question.constants, self.steps)


class Search:
    """The tolerance is for the probability of each level but the highest, which is what the others
    leave; or for the availability, if the query is about that.
    """

    def __init__(self, query: Query, constants: frozenset[int], known: Known) -> None:
        for oldest in list(known)[:-_MOST_KNOWN]:
            del known[oldest]
        self._query, self._known = query, known
        self._thresholds = [_Threshold(each, constants, known) for each in _thresholds(query)]

    @property
    def is_settled(self) -> bool:
        return not self._open()

    def take_turn(self, exact_steps: int, held: int) -> bool:
        """Works in the half of the memory that the exact diagram leaves, if it does.

        The first turn is the shorter, since that diagram may be nearly done. Then the bounds get up
        to four times its steps: they too end at the exact value.
        """
        steps = max(4 * (exact_steps - turns.FIRST_TURN), turns.FIRST_TURN * 2 // 3)
        limits = self._query.limits
        half = limits.memory // 2
        return held <= half and self._refine(min(steps, limits.steps), half)

    def finish(self, obstacle: LimitError | None = None) -> None:
        """Goes on alone. Unless it settles, it raises the limit that stops it, or the obstacle."""
        try:
            if self._refine(math.inf, self._query.limits.memory):
                return
        except TimeLimitError as error:
            obstacle = error
        if obstacle is None or isinstance(obstacle, TimeLimitError):
            self._query.limits.check_time()
            obstacle = MemoryLimitError("the memory limit leaves no room for tighter bounds")
        raise obstacle

    def forget(self) -> None:
        for threshold in self._thresholds:
            self._known.pop(threshold.key, None)

    def distribution(self) -> Sequence[float]:
        """The middle of the bounds."""
        middles = [sum(each.best.unavailability) / 2 for each in self._thresholds]
        return [max(upper - lower, 0.0) for lower, upper in pairwise([0.0, *middles, 1.0])]

    def _refine(self, steps: float, memory: int) -> bool:
        with self._query.limits.enforced():
            while sum(each.steps for each in self._thresholds) < steps:
                waiting = [each for each in self._open() if each.memory_exhausted < memory]
                if not waiting:
                    break
                self._query.limits.check_time()
                self._query.limits.check_steps(sum(each.steps for each in self._thresholds))
                min(waiting, key=lambda each: each.steps).attempt(memory)
        return self.is_settled

    def _open(self) -> list[_Threshold]:
        """Those whose bounds keep some probability from its tolerance."""
        query, found = self._query, []
        for lower, upper in pairwise([None, *self._thresholds]):
            assert upper is not None
            low, high = upper.best.unavailability
            if query.is_about_availability:
                low, high = 1 - high, 1 - low
            elif lower is not None:
                nodes = {query.structure.node(x.question, query.limits) for x in (lower, upper)}
                if len(nodes) == 1:
                    continue  # the level between them never occurs
                least, most = lower.best.unavailability
                low, high = low - most, high - least
            if high - low > query.tolerance * max(low, 0):
                found += [x for x in (lower, upper) if x and x.best.enclosure.gap > 0]
        return found
