"""Answers about the level of a monotone system, put together from those about its thresholds."""

lazy import numpy as np

from mdd.flat.cascade import Numbers

from .changes import CLIMB, FALL, Change
from .query import Query
from .scenarios import Figure

_MOST_CANCELLATION = 50  # how much larger than their difference two probabilities may be


def distribution(query: Query) -> list[Figure] | None:
    """Differences of unavailabilities or of availabilities; None if they lose digits."""
    splits = [query.at(level).distribution() for level in range(1, query.structure.levels)]
    below, above = np.array(splits, dtype=query.scenarios.dtype).swapaxes(0, 1)
    inner = np.where(below[1:] < above[:-1], below[1:] - below[:-1], above[:-1] - above[1:])
    larger = np.minimum(below[1:], above[:-1])
    if not query.scenarios.is_exact and np.any(_MOST_CANCELLATION * inner < larger):
        return None
    return [splits[0][0], *(inner.tolist() if inner.ndim == 1 else inner), splits[-1][1]]


def transitions(query: Query, change: Change, distance: int) -> Numbers | None:
    """For a step of one state; None if staying at a level counts, or a step crosses two thresholds.

    In minimums, maximums and k-out-of-n such a step moves the level by one at most. Crossing the
    threshold j is then the same as moving between j and j − 1, so a pass over each threshold's
    small diagram replaces the pair walk over the whole system's.
    """
    levels = range(query.structure.levels)
    if any((level, level) in change for level in levels):
        return None
    total: Numbers = np.zeros(1, dtype=query.scenarios.dtype)
    lower = total
    for level in levels[1:]:
        crosses = query.at(level).causing(FALL if distance < 0 else CLIMB, distance)
        if np.any((lower != 0) & (crosses != 0)):
            return None
        pair = (level, level - 1) if distance < 0 else (level - 1, level)
        total, lower = total + crosses * int(pair in change), crosses
    return total
