"""The distribution of what a system delivers, and how each component bears on it.

A sum of independent terms is convolved on its lattice. Any other system is a sum of one term.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mdd.support.arrays import Floats
from mdd.support.limits import Limits

from ..compile.structure import WHOLE, Structure
from ..compile.terms import Term
from .scenarios import Scenarios

_Addend = tuple[Sequence[int], Floats]
"""A term's places on the lattice, from 0 up, and the chance of each."""
_WORST, _BEST = 0, -1
_ROWS_AT_ONCE = 16


class Supply:
    """For one scenario, in floats. Each array has an entry for each of `values`."""

    def __init__(self, structure: Structure, scenarios: Scenarios, limits: Limits) -> None:
        self._columns, self._row, self._limits = scenarios.columns, scenarios.rows()[0], limits
        self.values: NDArray[np.int64]
        """Rising. Some may never occur."""
        if found := structure.as_sum(limits):
            limits.check_memory(8 * 8 * found.points)
            self._terms = found.terms
            self.values = found.least + found.step * np.arange(found.points)
        else:
            cascade = structure.cascade(WHOLE, limits)
            everything = range(len(self._columns.components))
            self._terms = [Term(everything, cascade, range(len(cascade.values)))]
            self.values = np.array(cascade.values)
        self._term_of = {x: i for i, term in enumerate(self._terms) for x in term.components}
        self._chances = [
            term.cascade.distribution(self._inputs(term)[np.newaxis], limits)[0]
            for term in self._terms
        ]

    @cached_property
    def distribution(self) -> Floats:
        return _convolved(np.ones(1), self._addends(range(len(self._terms))), self._limits)

    def savings(self, costs: Floats) -> Floats:
        """For each component, how far the mean cost falls if it is always at its best."""
        found = np.zeros(len(self._columns.components))
        for place, given in self._costs_given(costs, range(len(self._terms))):
            term = self._terms[place]
            forced = self._forced(term, term.components, _BEST)
            for number, chances in zip(term.components, forced, strict=True):
                found[number] = (self._chances[place] - chances) @ given[list(term.places)]
        return found

    def without(self, numbers: Sequence[int]) -> Iterator[Floats]:
        """The distribution with each of these components in turn at its worst."""
        touched = {self._term_of[x] for x in numbers if x in self._term_of}
        untouched = self._addends(set(range(len(self._terms))) - touched)
        rest = _convolved(np.ones(1), untouched, self._limits)
        for number in numbers:
            if (place := self._term_of.get(number)) is None:
                yield self.distribution
                continue
            term, others = self._terms[place], self._addends(touched - {place})
            worst = term.places, next(self._forced(term, [number], _WORST))
            yield _convolved(rest, [*others, worst], self._limits)

    def kind(self, number: int) -> Hashable:
        """The same for components that can change places."""
        place = self._term_of.get(number)
        if place is None or len((term := self._terms[place]).components) > 1:
            return number
        ends = (next(self._forced(term, [number], state)) for state in (_WORST, _BEST))
        return tuple(term.places), *(row.tobytes() for row in (self._chances[place], *ends))

    def _inputs(self, term: Term) -> Floats:
        return np.concatenate([[], *(self._row[self._columns.of(x)] for x in term.components)])

    def _forced(self, term: Term, numbers: Sequence[int], state: int) -> Iterator[Floats]:
        """The term's distribution, with each of those components in turn in that state."""
        inputs, counts = self._inputs(term), self._columns.counts[list(term.components)]
        ends = dict(zip(term.components, np.cumsum(counts).tolist(), strict=True))
        for first in range(0, len(numbers), _ROWS_AT_ONCE):
            some = numbers[first : first + _ROWS_AT_ONCE]
            rows = np.tile(inputs, (len(some), 1))
            for row, number in zip(rows, some, strict=True):
                own = row[ends[number] - self._columns.counts[number] : ends[number]]
                own[:] = 0
                own[state] = 1
            yield from term.cascade.distribution(rows, self._limits)

    def _addends(self, places: Iterable[int]) -> list[_Addend]:
        """The narrowest first, which keeps a sum short for longest."""
        order = sorted(places, key=lambda x: (self._terms[x].places[-1], x))
        return [(self._terms[x].places, self._chances[x]) for x in order]

    def _costs_given(self, costs: Floats, places: range) -> Iterator[tuple[int, Floats]]:
        """For each of the terms, the mean cost at each of its own points; from the cost at each
        point of their sum. Each half gets the mean over the other, which halves the lattice too.
        """
        if len(places) == 1:
            yield places[0], costs
            return
        halves = places[: len(places) // 2], places[len(places) // 2 :]
        for half, other in (halves, halves[::-1]):
            mean = _averaged(costs, self._addends(other)[::-1], self._limits)
            yield from self._costs_given(mean, half)


def _convolved(distribution: Floats, addends: Sequence[_Addend], limits: Limits) -> Floats:
    """That of a sum, with so many more terms. The rows are reused: fresh ones cost page faults."""
    length = len(distribution)
    before, after, part = np.zeros((3, length + sum(places[-1] for places, _ in addends)))
    before[:length] = distribution
    for places, chances in addends:
        limits.check_time()
        if length == 1:
            after[list(places)] = chances * before[0]
        else:
            np.multiply(before[:length], chances[0], out=after[:length])
            for place, chance in zip(places[1:], chances[1:], strict=True):
                shifted = after[place : place + length]
                shifted += np.multiply(before[:length], chance, out=part[:length])
        before, after, length = after, before, length + places[-1]
    return np.array(before)


def _averaged(costs: Floats, addends: Sequence[_Addend], limits: Limits) -> Floats:
    """From the cost at each point of a sum, the mean cost at each point before those terms."""
    length = len(costs)
    before, after, part = costs.copy(), np.empty(length), np.empty(length)
    for places, chances in addends:
        limits.check_time()
        length -= places[-1]
        mean = np.multiply(before[:length], chances[0], out=after[:length])
        for place, chance in zip(places[1:], chances[1:], strict=True):
            mean += np.multiply(before[place : place + length], chance, out=part[:length])
        before, after = after, before
    return before[:length]
