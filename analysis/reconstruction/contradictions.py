"""Rows of a log that no monotone system can all have produced: refused, or set aside."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError
from mdd.support.arrays import Int64s
from mdd.support.limits import paced

from ..formats.logs.log import Log
from .conflicts import Conflicts, find_conflicts
from .facts import Claims, Tally
from .reversals import Reversal, reversals
from .wording import describe

_MOST_NAMED = 4
_FAR_FEWER = 3
_MOMENT = 0.01
"""As a share of the mean length of a history's spells."""

UPSIDE_DOWN = (
    "The log fits far better upside down: the system seems to get worse as its components get "
    "better. If a signal is an alarm or a fault, with 1 for bad, give its states worst first, as "
    "in labels= (--labels NAME=1,0)."
)
LAGGING = (
    "Many of the rows set aside last only a moment. If the system's signal lags, give the longest "
    "lag in seconds with settle= (--settle)."
)


class Contradiction(NamedTuple):
    """A line that was set aside, and one that it contradicts."""

    line: int
    contradicts: int
    is_wrong: bool
    says: str
    other_says: str


class Noise(NamedTuple):
    """What had to be set aside for a log to fit a monotone system."""

    fewest_errors: int = 0
    contradictions: tuple[Contradiction, ...] = ()
    reversals: tuple[Reversal, ...] = ()
    is_upside_down: bool = False
    seems_to_lag: bool = False

    def lines(self, *, wrong: bool) -> tuple[int, ...]:
        return tuple(each.line for each in self.contradictions if each.is_wrong == wrong)


def set_aside(log: Log, tally: Tally) -> tuple[Int64s, Noise]:
    """The rows that are wrong or doubtful, and what to tell of them."""
    found = find_conflicts(tally)
    made = np.flatnonzero((found.is_wrong | found.is_doubtful)[tally.made])
    if not len(made):
        return made, Noise()
    rivals = _nearest_rivals(tally, found)
    # A step makes two claims. If either is wrong, that one speaks for the row.
    made = made[np.argsort(~found.is_wrong[tally.made[made]], kind="stable")]
    lines, first = np.unique(log.lines[tally.made_by[made]], return_index=True)
    claims = tally.made[made[first]]
    rival_lines = log.lines[tally.claims.rows[rivals[claims]]]
    says = cache(partial(_in_words, log, tally.claims))
    listed = map(
        Contradiction,
        lines.tolist(),
        rival_lines.tolist(),
        found.is_wrong[claims].tolist(),
        map(says, paced(claims.tolist())),
        map(says, rivals[claims].tolist()),
        strict=True,
    )
    suspects = reversals(log.components, tally, found, rivals)
    rows, is_upside_down = tally.made_by[made], _is_upside_down(log, tally, found)
    lags = _seems_to_lag(log, rows)
    return rows, Noise(found.fewest, tuple(listed), suspects, is_upside_down, lags)


def _seems_to_lag(log: Log, rows: Int64s) -> bool:
    """Whether several of the rows, and a third at least, are moments of a history."""
    if log.history is None:
        return False
    durations = log.history.durations
    brief = int(np.sum(durations[rows] < _MOMENT * durations.mean()))
    return brief > 2 and 3 * brief >= len(rows)


def refuse_contradictions(log: Log, tally: Tally) -> None:
    """Raise if the level that some state is sure to reach is above what a row allows it."""
    found, claims = find_conflicts(tally), tally.claims
    if not found.fewest:
        return
    ceiling = found.lower[np.argmin(claims.rows[found.lower])]
    high_state, at_most = claims.worst[ceiling], int(claims.high[ceiling])
    rivals = np.flatnonzero((claims.best <= high_state).all(axis=1) & (claims.low > at_most))
    floor = rivals[np.argmin(claims.rows[rivals])]
    low_state, at_least = claims.best[floor], int(claims.low[floor])
    floor_line, ceiling_line = log.lines[claims.rows[[floor, ceiling]]].tolist()
    names: Sequence[object] = log.level_names or range(log.levels)
    if np.array_equal(low_state, high_state):
        where = "in the same state"
    else:
        where = f"in the state {describe(log.components, high_state.tolist())}, "
        where += "although no component is worse there"
    first, second = sorted((floor_line, ceiling_line))
    lag = "; if the system's signal lags, give settle= (--settle)" if log.history else ""
    advice = (
        f"The log fits a monotone system without {found.fewest:,} "
        f"row{'s' * (found.fewest > 1)}, which noisy=True (--noisy) sets aside{lag}"
    )
    raise InputError(
        f"{log.source}:{second}: lines {first} and {second} contradict each other: "
        f"by line {floor_line} the level is at least {names[at_least]} "
        f"in the state {describe(log.components, low_state.tolist())}, "
        f"but by line {ceiling_line} it is at most {names[at_most]} {where}\n"
        f"{UPSIDE_DOWN if _is_upside_down(log, tally, found) else advice}"
    )


def _is_upside_down(log: Log, tally: Tally, found: Conflicts) -> bool:
    """Whether, with the levels reversed, far fewer claims conflict, and those only as noise."""
    claims, top = tally.claims, tally.levels - 1
    if found.fewest < _FAR_FEWER:
        return False
    # The reverse of a sound log has very many conflicts, so the trend is looked at first.
    heights, levels = claims.worst.sum(axis=1, dtype=np.int64), claims.low + claims.high
    if np.cov(heights, levels, fweights=tally.counts)[0, 1] >= 0:
        return False
    reverse = tally._replace(claims=claims._replace(low=top - claims.high, high=top - claims.low))
    left = find_conflicts(reverse)
    return not left.fewest or (
        _FAR_FEWER * left.fewest < found.fewest
        and not reversals(log.components, reverse, left, _nearest_rivals(reverse, left))
    )


def _in_words(log: Log, claims: Claims, number: int) -> str:
    """The level, and the components that are not known to be at their best."""
    names = log.level_names or [f"level {level}" for level in range(log.levels)]
    low, high = names[claims.low[number]], names[claims.high[number]]
    ends = claims.worst[number].tolist(), claims.best[number].tolist()
    degraded = [
        f"{part.name}={part.states[worst] if worst == best else '?'}"
        for part, worst, best in zip(log.components, *ends, strict=True)
        if worst < part.state_count - 1
    ]
    more = f" and {len(degraded) - _MOST_NAMED} more" * (len(degraded) > _MOST_NAMED)
    state = ", ".join(degraded[:_MOST_NAMED]) + more or "all at their best"
    return f"{low if low == high else f'{low} to {high}'} with {state}"


def _nearest_rivals(tally: Tally, found: Conflicts) -> Int64s:
    """For each claim that is set aside, one that it contradicts: trusted, near and common."""
    claims, distrust = tally.claims, 2 * found.is_wrong + found.is_doubtful
    heights = (states.sum(axis=1, dtype=np.int64) for states in (claims.worst, claims.best))
    distances = np.tile(next(heights)[found.lower] - next(heights)[found.higher], 2)
    own, other = np.concatenate([[found.higher, found.lower], [found.lower, found.higher]], axis=1)
    own, other, distances = (each[distrust[own] > 0] for each in (own, other, distances))
    is_outvoted = (distances == 0) & (tally.counts[other] < tally.counts[own])
    order = np.lexsort((-tally.counts[other], distances, is_outvoted, distrust[other], own))
    best = order[np.diff(own[order], prepend=-1) != 0]
    rivals = np.full(len(distrust), -1)
    rivals[own[best]] = other[best]
    return rivals
