"""Pairs of components that a log shows not to be independent."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
lazy from scipy.special import gammainc, gammaincc

from mdd.support.arrays import Booleans, Floats
from mdd.support.limits import checkpoint

from ..formats.logs.log import Log

_FALSE_ALARMS = 1e-3
_LEAST_RATIO = 1.2
_UNUSUAL = 0.01
_OVERDISPERSION = 2
"""A sum of exponential lengths varies twice as much as their number does."""


class Dependence(NamedTuple):
    """Two components, and the share of the log in which both are in their worse states."""

    first: str
    second: str
    together: float
    if_independent: float

    def __str__(self) -> str:
        return (
            f"{self.first!r} and {self.second!r} are not independent, as the model takes them to "
            f"be: both are degraded in a share of {self.together:.3g} of the log, "
            f"where chance would give {self.if_independent:.3g}."
        )


def dependences(
    log: Log, weights: Floats, shares: Sequence[Sequence[float]]
) -> tuple[Dependence, ...]:
    """The clearest first.

    Neighbouring rows tend to be alike, so the evidence is counted in *episodes*: runs of rows in
    which both components are on the rarer side of their most even split.
    """
    at_most = [np.cumsum(row) for row in shares]
    splits = np.array([np.argmin(abs(row - 0.5)) for row in at_most])
    is_worse_rare = np.array([row[s] <= 0.5 for row, s in zip(at_most, splits, strict=True)])
    size, rows = len(splits), np.flatnonzero(weights)
    weights, gaps = weights[rows], log.gaps[rows]
    rare = ((log.states[rows] <= splits) == is_worse_rare) & ~gaps
    stays, enters = rare[1:] & rare[:-1], rare.copy()
    enters[1:] &= ~stays
    both, neither = _overlaps(rare, rare, weights), _overlaps(gaps, gaps, weights)
    one = both.diagonal()[:, np.newaxis] - _overlaps(gaps, rare, weights).T
    known = weights.sum() - np.add.outer(neither.diagonal(), neither.diagonal()) + neither
    episodes = _overlaps(rare, rare) - _overlaps(stays, stays)
    entries = enters.sum(axis=0)[:, np.newaxis] - _overlaps(gaps, enters).T
    with np.errstate(all="ignore"):
        share, joint = one / known, both / known
        ratio = joint / (share * share.T)
        expected = entries * share.T + entries.T * share
        if not log.history:  # between two rows, both may change
            expected -= entries * entries.T / known
        mean = expected / _OVERDISPERSION
        is_more = (ratio > _LEAST_RATIO) & (gammainc(episodes, expected) < _UNUSUAL)
        by_chance = np.select(
            [is_more & (episodes > 2), ratio < 1 / _LEAST_RATIO],
            [gammainc(ratio * mean, mean), gammaincc(ratio * mean + 1, mean)],
            1.0,
        )
    firsts, seconds = np.nonzero(np.triu(by_chance * size * size < _FALSE_ALARMS, 1))
    order = np.argsort(by_chance[firsts, seconds], kind="stable")
    worse, signs = np.where(is_worse_rare, share.T, 1 - share.T).T, np.where(is_worse_rare, 1, -1)
    found = []
    for i, k in zip(firsts[order], seconds[order], strict=True):
        alone = float(worse[i, k] * worse[k, i])
        covariance = float(signs[i] * signs[k] * (joint[i, k] - share[i, k] * share[k, i]))
        names = log.components[i].name, log.components[k].name
        found.append(Dependence(*names, max(alone + covariance, 0.0), alone))
    return tuple(found)


def _overlaps(left: Booleans, right: Booleans, weights: Floats | None = None) -> Floats:
    """For each column of the one and each of the other, the weight of the rows that both mark."""
    found = np.zeros((left.shape[1], right.shape[1]))
    for column in np.flatnonzero(left.any(axis=0)):
        checkpoint()
        rows = np.flatnonzero(left[:, column])
        marks = right.take(rows, axis=0)
        found[column] = (
            marks.sum(axis=0) if weights is None else np.einsum("r,rc->c", weights[rows], marks)
        )
    return found
