"""From scattered facts to the monotone function that they imply."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

import mdd
from mdd import Diagram, Manager
from mdd.core.operators import truncate
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.support.arrays import Floats, Int64s

from .facts import Facts

_FACTS_TO_A_CELL = 400
_MOST_CELLS = 27
_FIRST_BATCH = 64
_SCATTERED_BELOW = 0.01
_CHECKED_AT_ONCE = 4096


class Propagation(NamedTuple):
    """How facts spread: floors upwards from a default of 0, ceilings downwards from the top."""

    default: int
    join: Callable[..., Diagram]
    extremum: Literal["maximum", "minimum"]
    over: Literal["below", "above"]

    @classmethod
    def lower(cls) -> Propagation:
        return cls(0, mdd.maximum, "maximum", "below")

    @classmethod
    def upper(cls, levels: int) -> Propagation:
        return cls(levels - 1, mdd.minimum, "minimum", "above")


def spread(manager: Manager, names: Sequence[str], facts: Facts, side: Propagation) -> Diagram:
    """The bound that the facts give.

    Garbage is not collected within an operation, and a closure leaves more of it than result. So
    many facts are split into cells by the first variables, which halves the peak at the same speed.
    """
    grid = leading(manager, names[:-1], min(len(facts.levels) // _FACTS_TO_A_CELL, _MOST_CELLS))
    depth, cells = len(grid), {}
    for corner in product(*map(range, grid.values())):
        own = facts.pick((facts.states[:, :depth] == corner).all(axis=1))
        points = manager.from_rows(names[depth:], own.states[:, depth:], own.levels, side.default)
        cells[corner] = mdd.closure(points, side.extremum, side.over)
    toward = -1 if side.over == "below" else 1
    for axis, corner in product(range(depth), sorted(cells, reverse=toward > 0)):
        source = (*corner[:axis], corner[axis] + toward, *corner[axis + 1 :])
        if source in cells:
            cells[corner] = side.join(cells[corner], cells[source])
    for name in reversed(grid):
        variable, pieces, cells = manager.variable(name), cells, {}
        for corner, piece in pieces.items():
            rest = corner[:-1]
            cells[rest] = mdd.where(variable == corner[-1], piece, cells.get(rest, piece))
    return cells[()]


def spread_within(
    manager: Manager,
    names: Sequence[str],
    facts: Facts,
    side: Propagation,
    weights: Sequence[Floats],
    steps: int,
    most_nodes: int,
) -> tuple[Diagram, bool]:
    """A bound of limited size, from about so many steps, and whether it is the tightest.

    Like any gate that is too large, the bound is truncated as it grows. That, and leaving facts
    out, can only loosen it.
    """
    waiting = _most_useful_first(facts, side, weights)
    probabilities, limits = np.concatenate(weights).tolist(), manager.limits
    bound, is_tightest, size = manager.constant(side.default), True, _FIRST_BATCH
    last_step, allowed = manager.totals().steps + steps, steps // 4
    while len(waiting) and size and (spent := manager.totals().steps) < last_step:
        batch, waiting = _next_news(bound, facts, waiting, size, side)
        manager.limits = limits._replace(steps=spent + allowed)
        try:
            joined = side.join(bound, spread(manager, names, facts.pick(batch), side))
            bound = truncate(joined, probabilities, most_nodes, upward=side.over == "above")
            is_tightest &= bound.equals(joined)
            del joined
        except (MemoryLimitError, WorkLimitError):
            waiting, size = np.concatenate([batch, waiting]), len(batch) // 4
        else:
            size *= 2 if manager.totals().steps - spent < allowed // 4 else 1
        finally:
            manager.limits = limits
    is_tightest &= not len(_next_news(bound, facts, waiting, 1, side)[0])
    manager.collect()
    return bound, is_tightest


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
        way = -1 if side.over == "below" else 1
        worth = logarithms([np.cumsum(row[::way])[::way] for row in weights])
    order = np.lexsort((-worth, facts.levels))
    turns = np.arange(len(order)) - np.searchsorted(facts.levels[order], facts.levels[order])
    return order[np.argsort(turns, kind="stable")]


def _next_news(
    bound: Diagram, facts: Facts, waiting: Int64s, count: int, side: Propagation
) -> tuple[Int64s, Int64s]:
    """The first of the waiting facts that the bound does not yet imply, and those after them."""
    frozen, news = bound.freeze(), waiting[:0]
    while len(news) < count and len(waiting):
        some, waiting = np.split(waiting, [max(count, _CHECKED_AT_ONCE)])
        gain = facts.levels[some] - frozen.evaluate(facts.states[some])
        news = np.concatenate([news, some[gain > 0 if side.over == "below" else gain < 0]])
    return news[:count], np.concatenate([news[count:], waiting])


def leading(manager: Manager, names: Sequence[str], most: int) -> dict[str, int]:
    """The first of these variables with their sizes, while they have at most so many states."""
    sizes = manager.variables
    chosen: dict[str, int] = {}
    for name in names:
        if math.prod(chosen.values()) * sizes[name] > most:
            break
        chosen[name] = sizes[name]
    return chosen
