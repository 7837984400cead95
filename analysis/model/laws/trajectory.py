"""The law of a component's states at the ends of the phases of a mission."""

import math
from collections.abc import Sequence
from itertools import accumulate, combinations_with_replacement, pairwise

import numpy as np

from mdd.errors import InputError, LimitError
from mdd.support.arrays import Floats

from . import markov
from .law import Law, Markov, stacked
from .quantity import Valuation, Value

MOST_PATHS = 1 << 16


class Trajectory(Law):
    """It follows one of the `laws` in each phase, without repair. Its states are the `paths`.

    With two states, a path's number is that of the phases that the component outlives.
    """

    __match_args__ = ("laws", "durations")

    def __init__(self, laws: Sequence[Law], durations: Sequence[float]) -> None:
        self.laws, self.durations = tuple(laws), tuple(durations)
        size, phases = laws[0].state_count, len(durations)
        if any(law.may_recover or not law.timed for law in laws):
            raise InputError("in a mission it needs rates or a lifetime, and no repair")
        if any(law.state_count != size for law in laws):
            raise InputError("its number of states differs between the phases")
        if size > 2 and not all(isinstance(law, Markov) for law in laws):
            raise InputError("in a mission, more than two states need a rate_matrix")
        if (count := math.comb(size + phases - 1, phases)) > MOST_PATHS:
            raise LimitError(f"a component has {count:,} paths, and the limit is {MOST_PATHS:,}")
        self.paths = sorted(x[::-1] for x in combinations_with_replacement(range(size), phases))

    @property
    def state_count(self) -> int:
        return len(self.paths)

    @property
    def parameters(self) -> tuple[Value, ...]:
        return tuple(parameter for law in self.laws for parameter in law.parameters)

    @property
    def timed(self) -> bool:
        return False

    def rows(self, valuation: Valuation) -> Floats:
        states, ends, time = (
            np.array(self.paths).T,
            list(accumulate(self.durations)),
            valuation.time,
        )
        try:
            rows = _rows_at(self.laws[0], valuation, ends[0])[..., states[0]]
            for phase, (start, end) in enumerate(pairwise(ends), 1):
                if isinstance(law := self.laws[phase], Markov):
                    steps = _by_rates(law.matrix(valuation), self.durations[phase])
                else:
                    steps = _by_age(*(_rows_at(law, valuation, x) for x in (start, end)))
                rows = rows * steps[..., states[phase - 1], states[phase]]
        finally:
            valuation.move_to(time)
        return rows

    def flows(self, valuation: Valuation) -> Floats:
        return np.zeros((self.state_count, self.state_count))


def _rows_at(law: Law, valuation: Valuation, time: float) -> Floats:
    valuation.move_to(time)
    return law.rows(valuation)


def _by_rates(rates: Floats, duration: float) -> Floats:
    starts = np.eye(rates.shape[-1])
    return np.stack([markov.distribution(rates, x, np.array(duration)) for x in starts], axis=-2)


def _by_age(before: Floats, after: Floats) -> Floats:
    """The probabilities of the steps between two states, given those of the states at two times."""
    gained = after - before
    lost = np.maximum(np.where(after[..., 0] < 0.5, gained[..., 0], -gained[..., 1]), 0)
    working, totals = stacked(lost, after[..., 1]), (lost + after[..., 1])[..., np.newaxis]
    failed = np.broadcast_to([1.0, 0.0], working.shape)
    return np.stack([failed, np.divide(working, totals, failed.copy(), where=totals > 0)], axis=-2)
