"""Determining a system by finding each of its minimal path and cut vectors."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from .bounds import Bounds
from .numbering import Numbering

type Vector = tuple[int, ...]


class Informant(Protocol):
    bounds: Bounds

    def reaches(self, level: int, state: Vector) -> bool:
        """Whether the system is at the level or above; it is asked only if that is not known."""


def trace_border(informant: Informant, level: int) -> None:
    """Ask until it is known for every state whether it reaches the level.

    A highest state that is not known to reach the level is either a minimal cut vector, which one
    question shows, or the start of a walk down to a new minimal path vector; and the other way up.
    Walks are dear, so they are risked on the kind of vector of which fewer have been found.
    """
    worst = (0,) * len(informant.bounds.components)
    best = tuple(component.state_count - 1 for component in informant.bounds.components)
    works = partial(informant.reaches, level)
    paths = cuts = 0
    while (start := _open_state(bounds := informant.bounds, level)) is not None:
        if paths <= cuts:
            start = _farthest(start, best, partial(_may_miss, bounds, level))
        else:
            start = _farthest(start, worst, partial(_may_reach, bounds, level))
        if works(start):
            _farthest(start, worst, works)
            paths += 1
        else:
            _farthest(start, best, lambda state: not works(state))
            cuts += 1


def _may_miss(bounds: Bounds, level: int, state: Vector) -> bool:
    return bounds.level_range(state)[0] < level


def _may_reach(bounds: Bounds, level: int, state: Vector) -> bool:
    return bounds.level_range(state)[1] >= level


def _open_state(bounds: Bounds, level: int) -> Vector | None:
    numbering = Numbering((bounds.lower < level) & (bounds.upper >= level), bounds.names)
    return tuple(numbering.states([0])[0].tolist()) if numbering.count else None


def _farthest(state: Vector, goal: Vector, holds: Callable[[Vector], bool]) -> Vector:
    """Move towards the goal until no single step keeps a condition that, once lost, stays lost.

    Components are moved in blocks that grow with success, so a short vector takes few tests.
    """
    left = [i for i, (own, end) in enumerate(zip(state, goal, strict=True)) if own != end]
    block = 1
    while left:
        if holds(trial := _moved(state, left[:block], goal)):
            state, left, block = trial, left[block:], min(2 * block, len(left) - block)
        elif block > 1:
            block //= 2
        else:
            i = left.pop(0)
            toward = 1 if goal[i] > state[i] else -1
            way = [(*state[:i], s, *state[i + 1 :]) for s in range(state[i], goal[i], toward)]
            state = way[bisect_left(way, True, 1, key=lambda trial: not holds(trial)) - 1]
    return state


def _moved(state: Vector, components: Sequence[int], goal: Vector) -> Vector:
    moved = list(state)
    for component in components:
        moved[component] = goal[component]
    return tuple(moved)
