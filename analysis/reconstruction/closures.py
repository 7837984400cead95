"""From scattered facts to the monotone function that they imply."""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Literal, NamedTuple

import mdd
from mdd import Diagram, Manager

from .facts import Facts

_FACTS_TO_A_CELL = 400
_MOST_CELLS = 27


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

    @property
    def is_lower(self) -> bool:
        return self.over == "below"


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
    toward = -1 if side.is_lower else 1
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


def leading(manager: Manager, names: Sequence[str], most: int) -> dict[str, int]:
    """The first of these variables with their sizes, while they have at most so many states."""
    sizes = manager.variables
    chosen: dict[str, int] = {}
    for name in names:
        if math.prod(chosen.values()) * sizes[name] > most:
            break
        chosen[name] = sizes[name]
    return chosen
