"""The course in time of a large Markov chain, from which probability may leak away.

Uniformisation sums only non-negative terms. Once the distribution over a class of states has kept
its shape, state by state, all that follows is one exponential decay. Where that would take too many
steps, a few long implicit ones find the same decay, and an expansion serves until it sets in.
"""

import math
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
lazy from scipy.sparse import csr_array
lazy from scipy.sparse.csgraph import connected_components

from mdd.errors import LimitError, WorkLimitError
from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint

from . import markov
from .chebyshev import MOST_STEPS, Expansion, spread
from .integration import Indexes
from .sojourns import sojourns, within

MOST_WORK = 4e10  # entries of the matrix, over all steps
_WORK_OF_A_STEP = 5000
_MOST_DENSE = 2048
_ALWAYS_DENSE = 16
_SETTLED = 1e-12
_STEPS_BETWEEN_CHECKS = 16
_TINY = 1e-280
_EARLY, _LATE = 100, 100_000  # steps of the uniformised chain
_MOST_LEAPS = 32
_LONGEST_LEAP = 1e8  # likewise
_SETTLED_BY_LEAPS = 1e-10
_HOPELESS = 1e-8  # the gap that the last leap would leave, at the present pace


class Transient:
    """The chain has the `rates` between its states, and each loses probability at its `leaks`."""

    def __init__(
        self, rates: csr_array, leaks: Floats, initial: Floats, is_reversible: bool = False
    ) -> None:
        self.rates, self.leaks, self.initial = rates, leaks, initial
        self._walk: _Walk | None = None
        self._may_expand = self._may_leap = is_reversible and len(leaks) > _MOST_DENSE
        self._tail: _Tail | None = None
        self._expansion: Expansion | None = None

    def distribution(self, times: Floats) -> Floats:
        """For each time, the probability of each state."""
        return self._at(times, _Walk(self, by_state=True))[:, 1:]

    def survival(self, times: Floats) -> Floats:
        """For each time, the probability that has leaked away, and that which is left."""
        self._walk = self._walk or _Walk(self, by_state=False)
        pace, found = self._walk.pace, np.full((len(times), 2), np.nan)

        def left_after(steps: float) -> Indexes:
            is_open = np.isnan(found[:, 0]) & np.isfinite(times)
            return np.flatnonzero(is_open & (times > steps / pace))

        for row in left_after(_EARLY):
            if times[row] <= _LATE / pace:
                found[row] = self._expanded(times[row], pace)
        if self._may_leap and self._walk.is_one_class and len(late := left_after(10 * _EARLY)):
            self._may_leap = False
            self._tail = _tail(self, min(times[late].min() / _MOST_LEAPS, _LONGEST_LEAP / pace))
        for row in left_after(_EARLY):
            tail, time = self._tail, times[row]
            found[row] = (
                tail.at(time) if tail and time >= tail.start else self._expanded(time, pace)
            )
        records = self._at(times[rest := np.isnan(found[:, 0])], self._walk)
        found[rest] = np.column_stack([records[:, 0], records[:, 1:].sum(axis=1)])
        return found

    def _expanded(self, time: float, pace: float) -> Floats | float:
        """Not a number where the expansion does not serve."""
        most = MOST_WORK / (self.rates.nnz + _WORK_OF_A_STEP)
        if not self._may_expand or time > MOST_STEPS / pace or spread(pace * time) > most:
            return math.nan
        self._expansion = self._expansion or Expansion(self.rates, self.leaks, self.initial)
        found = self._expansion.at(time)
        return math.nan if found is None else found

    def mean_time(self) -> float:
        """Until the probability leaks away."""
        if len(self.leaks) > markov.MOST_REDUCED:
            times, kept = sojourns(self.rates, self.leaks, self.initial)
            return math.inf if kept.any() else float(times.sum())
        # If it starts anew after each loss, the steady state has the ratio of the two times.
        pace, rates = float(self.leaks.max()), self._dense()
        rates[0, 1:] = pace * self.initial / self.initial.sum()
        steady = markov.distribution(rates, np.append(0, self.initial), np.array(np.inf))
        lost, working = steady[0], steady[1:].sum()
        with np.errstate(over="ignore"):
            return float(self.initial.sum() * working / lost / pace) if lost else math.inf

    def _dense(self) -> Floats:
        """With what is lost as the state 0."""
        rates = np.zeros((len(self.leaks) + 1,) * 2)
        rates[1:, 0], rates[1:, 1:] = self.leaks, self.rates.toarray()
        return rates

    def _at(self, times: Floats, walk: _Walk) -> Floats:
        size, is_finite = len(self.leaks), np.isfinite(times)
        is_small = size <= _MOST_DENSE
        work = min(10 * len(times) * size**3, MOST_WORK) if is_small else MOST_WORK
        latest = float(times[is_finite].max(initial=0))
        if size <= _ALWAYS_DENSE or not walk.reaches(latest, work):
            if not is_small or len(times) * size**3 > MOST_WORK:
                raise LimitError(f"a chain of {size:,} states takes too long to follow so far")
            return markov.distribution(self._dense(), np.append(0, self.initial), times)
        found = np.empty((len(times), walk.width))
        for row in np.flatnonzero(is_finite):
            found[row] = walk.at(times[row])
        if not is_finite.all():
            spent, kept = sojourns(self.rates, self.leaks, self.initial)
            found[~is_finite] = walk.record(float(spent @ self.leaks), kept)
        return found


class _Tail(NamedTuple):
    """The one exponential decay that is left after some leaps."""

    record: Floats
    decay: float
    leaps: int
    length: float

    @property
    def start(self) -> float:
        return self.leaps * self.length

    def at(self, time: float) -> Floats:
        leapt = self.leaps * np.log1p(self.decay * self.length)
        return _decayed(self.record, np.array([self.decay * time - leapt]))


def _tail(chain: Transient, length: float) -> _Tail | None:
    """A leap takes an exponential time with this mean, and so divides a mode of rate r by
    1 + r · length. The rates of a reversible chain are real: time damps its modes no less.
    """
    lost, now, gap = 0.0, chain.initial, math.inf
    with suppress(WorkLimitError):
        sojourns_of = within(chain.rates, chain.leaks + 1 / length, np.zeros(len(now), int))
        for leaps in range(1, _MOST_LEAPS + 1):
            before, spent = now, sojourns_of(now)[0]
            lost, now = lost + float(spent @ chain.leaks), spent / length
            expected = before * (now.sum() / before.sum())
            last, gap = gap, (abs(now - expected) / (expected + _TINY / _SETTLED_BY_LEAPS)).max()
            if gap <= _SETTLED_BY_LEAPS:
                decay = now @ chain.leaks / now.sum()
                return _Tail(np.array([lost, now.sum()]), decay, leaps, length)
            if gap < last < 1 and gap * (gap / last) ** (_MOST_LEAPS - leaps) > _HOPELESS:
                break
    return None


class _Walk:
    """The steps of the uniformised chain. A record has what is lost, and then what is left: in
    each state, or in each class of states that is apart from the others.
    """

    def __init__(self, chain: Transient, by_state: bool) -> None:
        outflows = chain.rates.sum(axis=1) + chain.leaks
        self.pace = 1.02 * float(outflows.max()) or 1.0
        self._rates, self._staying = chain.rates, 1 - outflows / self.pace
        self._leaks, self._by_state = chain.leaks, by_state
        self._count, self._classes = connected_components(chain.rates, connection="strong")
        self.is_one_class = self._count == 1
        self._can_settle = (
            self.is_one_class
            or self._count == connected_components(chain.rates, connection="weak")[0]
        )
        if not self._can_settle:
            self._count, self._classes = 1, np.zeros_like(self._classes)
        self._now = chain.initial
        self._records = [self.record(0.0, self._now)]
        self.width = len(self._records[0])
        self._depth = math.inf  # the steps after which no further state is reached
        self._decay: Floats | None = None
        self._horizon = math.inf

    @cached_property
    def _inflows(self) -> csr_array:
        """By rows, which multiply three times as fast as columns."""
        return self._rates.T.tocsr()

    def record(self, lost: float, left: Floats) -> Floats:
        return np.append(lost, left if self._by_state else self._by_class(left))

    def _by_class(self, numbers: Floats) -> Floats:
        if self._count == 1:
            return np.asarray(numbers.sum(keepdims=True))
        return np.asarray(np.bincount(self._classes, numbers, self._count), float)

    def reaches(self, time: float, work: float) -> bool:
        """Take the steps that the time needs, unless they are more than that work."""
        most, mean = work / (self._rates.nnz + _WORK_OF_A_STEP), self.pace * time
        if not self._can_settle and mean > most:
            return False
        while self._decay is None and len(self._records) < self._depth + mean + spread(mean):
            if len(self._records) > most:
                return False
            checkpoint()
            before = self._now
            for _ in range(_STEPS_BETWEEN_CHECKS):
                lost = self._records[-1][0] + self._now @ self._leaks / self.pace
                self._now = self._now * self._staying + self._inflows @ self._now / self.pace
                self._records.append(self.record(lost, self._now))
            if not ((self._now > _TINY) & (before <= _TINY)).any():
                self._depth = min(self._depth, len(self._records))
                self._try_to_settle(before)
        return True

    def _try_to_settle(self, before: Floats) -> None:
        left, earlier = (np.maximum(self._by_class(x), _TINY) for x in (self._now, before))
        expected = before * (left / earlier)[self._classes]
        if not self._can_settle or (abs(self._now - expected) > _SETTLED * expected + _TINY).any():
            return
        decay = self._by_class(self._now * self._leaks) / left
        self._decay = decay[self._classes] if self._by_state else decay
        # Up to the horizon the earlier steps still count, and so later ones are needed too.
        mean = len(self._records) + 2 * spread(len(self._records))
        self._horizon, last = mean / self.pace, self._records[-1]
        steps = np.arange(1, mean + spread(mean) - len(self._records))
        self._records += [_decayed(last, -k * np.log1p(-self._decay / self.pace)) for k in steps]

    def at(self, time: float) -> Floats:
        mean = self.pace * min(time, self._horizon)
        first = max(int(mean - spread(mean)), 0)
        last = int(min(self._depth + mean + spread(mean), len(self._records)))
        found = _poisson(mean, first, last) @ np.array(self._records[first:last])
        if self._decay is None or time <= self._horizon:
            return np.asarray(found)
        return _decayed(found, self._decay * (time - self._horizon))


def _decayed(record: Floats, exponents: Floats) -> Floats:
    left = record[1:]
    return np.append(record[0] - left @ np.expm1(-exponents), left * np.exp(-exponents))


def _poisson(mean: float, first: int, last: int) -> Floats:
    """By ratios outward from the mode, which neither overflow nor cancel."""
    mode = int(mean)
    below = np.cumprod(np.arange(mode, first, -1) / mean)[::-1]
    weights = np.concatenate([below, [1], np.cumprod(mean / np.arange(mode + 1, last))])
    return np.asarray(weights / weights.sum())
