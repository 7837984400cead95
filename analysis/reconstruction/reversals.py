"""Telling a system that is not monotone from noise, by the steps that the contradictions span."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
lazy from scipy.special import betainc

from mdd.support.arrays import Floats, Int64s

from ..model.component import Component
from .conflicts import Conflicts
from .facts import Tally

_FALSE_ALARMS = 1e-3
_LEAST_CHANCE = 1 / 3


class Reversal(NamedTuple):
    """So many rows that were set aside say that the system is worse after this step up."""

    component: str
    worse_state: str
    better_state: str
    rows: int

    def __str__(self) -> str:
        return (
            f"The system may not be monotone: {self.rows:,} of the rows set aside say that it gets "
            f"worse when {self.component!r} goes from {self.worse_state} up to "
            f"{self.better_state}. Check the order of its states, and its signal."
        )


def reversals(
    components: Sequence[Component], tally: Tally, found: Conflicts, rivals: Int64s
) -> tuple[Reversal, ...]:
    """The steps that lie between a claim and its rival more often than chance would have it.

    A claim that is outvoted in its own state is plain noise, and no evidence either way.
    """
    claims, own = tally.claims, np.flatnonzero(rivals >= 0)
    is_higher = claims.low[own] > claims.high[rivals[own]]
    below = claims.best[np.where(is_higher, own, rivals[own])]
    above = claims.worst[np.where(is_higher, rivals[own], own)]
    # Of two doubtful claims that contradict each other, only one need go.
    shares = np.where(found.is_wrong[own], 1, 0.5) * (below != above).any(axis=1)
    weights = tally.counts[own] * shares
    steps = [(i, s) for i, part in enumerate(components) for s in range(1, part.state_count)]
    sizes = [part.state_count for part in components]
    chances = np.concatenate(
        [
            _chances(np.bincount(x, tally.counts, m))
            for x, m in zip(claims.worst.T, sizes, strict=True)
        ]
    )
    suspects = []
    while weights.any():
        spans = np.concatenate(
            [
                np.cumsum(np.bincount(start, weights, size) - np.bincount(end, weights, size))[:-1]
                for start, end, size in zip(below.T, above.T, sizes, strict=True)
            ]
        )
        by_chance = betainc(np.maximum(spans, 1e-9), weights.sum() - spans + 1, chances)
        step = int(np.lexsort((-spans, by_chance))[0])
        if by_chance[step] * len(steps) > _FALSE_ALARMS:
            break
        number, state = steps[step]
        spanning = (below[:, number] < state) & (state <= above[:, number]) & (weights > 0)
        part, rows = components[number], int(tally.counts[own[spanning]].sum())
        suspects.append(Reversal(part.name, part.states[state - 1], part.states[state], rows))
        weights[spanning] = 0
    return tuple(suspects)


def _chances(counts: Floats) -> Floats:
    """For each step, how often it lies between two random rows, of which the first is no better.

    Rare states are set aside more easily than common ones, so no step counts as less likely than
    that of a component with two equally likely states.
    """
    shares = counts / counts.sum()
    at_most = np.cumsum(shares)
    return np.asarray(np.maximum(at_most * (1 - at_most) / (shares @ at_most), _LEAST_CHANCE)[:-1])
