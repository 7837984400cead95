"""The probability that a step causes a change, from the thresholds where those tell it.

In minimums, maximums and k-out-of-n a step of one state moves the level by one at most. Crossing
the threshold j is then the same as moving between j and j − 1, so a pass over each threshold's
small diagram replaces the pair walk over the whole system's.
"""

from __future__ import annotations

import numpy as np

from mdd.cascade import Numbers
from mdd.limits import Limits

from ..changes import Change, drops_below, reaches
from ..scenarios import Scenarios
from ..solver import Solver


def probability_of_change(
    solver: Solver, change: Change, distance: int, scenarios: Scenarios, limits: Limits
) -> Numbers:
    """For the step from each state s to s + distance."""
    if change.threshold is None and abs(distance) == 1 and solver.favours_thresholds:
        found = _from_thresholds(solver, change, distance, scenarios, limits)
        if found is not None:
            return found
    return solver.transitions(change, distance, scenarios, limits)


def _from_thresholds(
    solver: Solver, change: Change, distance: int, scenarios: Scenarios, limits: Limits
) -> Numbers | None:
    """None if staying at a level counts, or if a step may cross two thresholds at once."""
    levels = range(len(solver.values))
    if any((level, level) in change for level in levels):
        return None
    total: Numbers = np.zeros(1, dtype=scenarios.dtype)
    lower = total
    for level in levels[1:]:
        crossing = drops_below(level) if distance < 0 else reaches(level)
        crosses = solver.transitions(crossing, distance, scenarios, limits)
        if np.any((lower != 0) & (crosses != 0)):
            return None
        pair = (level, level - 1) if distance < 0 else (level - 1, level)
        total, lower = total + crosses * int(pair in change), crosses
    return total
