"""The steps of one state in which a system crosses a level: the rows of its complete log."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Literal, NamedTuple

from mdd import Diagram

from ..measures.logic.derivatives import merge
from .numbering import Numbering, draw

type UnitStep = Literal[-1, 1]
_ROWS_AT_ONCE = 1 << 14


class Crossing(NamedTuple):
    """The states in which a step of one component takes the system across a level."""

    name: str
    level: int
    states: Diagram


def crossings(
    phi: Diagram, names: Sequence[str], levels: int, step: UnitStep
) -> Iterator[Crossing]:
    """The 1s of all merged derivatives of a monotone function."""
    works = {level: phi >= level for level in range(1, levels)}
    for name, level in product(names, works):
        yield Crossing(name, level, merge(works[level], name, "down" if step < 0 else "up") == 1)


class Rows:
    """The rows of a log that some crossings make up, in the columns of its file."""

    def __init__(self, found: Iterable[Crossing], names: Sequence[str], step: UnitStep) -> None:
        self._names, self._step = list(names), step
        self._groups = [
            (name, level, Numbering(states, names))
            for name, level, states in found
            if not states.equals(0)
        ]
        self.count = sum(numbering.count for *_, numbering in self._groups)

    def __iter__(self) -> Iterator[list[str | int]]:
        for name, level, numbering in self._groups:
            for start in range(0, numbering.count, _ROWS_AT_ONCE):
                numbers = range(start, min(start + _ROWS_AT_ONCE, numbering.count))
                yield from self._rows(name, level, numbering, numbers)

    def sample(self, count: int, chance: random.Random) -> Iterator[list[str | int]]:
        """So many distinct rows, every choice of them being equally likely."""
        left = draw(self.count, count, chance)[::-1]
        first = 0
        for name, level, numbering in self._groups:
            numbers = []
            while left and left[-1] < first + numbering.count:
                numbers.append(left.pop() - first)
            yield from self._rows(name, level, numbering, numbers)
            first += numbering.count

    def _rows(
        self, name: str, level: int, numbering: Numbering, numbers: Sequence[int]
    ) -> Iterator[list[str | int]]:
        column = self._names.index(name)
        for state in numbering.states(numbers).tolist():
            yield [name, state[column], state[column] + self._step, level, *state]
