"""Guaranteed bounds on the answers about a threshold, from an `Enclosure` of its function.

Each answer is a batch of two: the lower bound, and the upper. Sums and products of non-negative
figures keep that order by themselves, and `Query.opposite` serves differences and ratios. So a
measure gives bounds without knowing it.
"""

from collections.abc import Sequence
from typing import NoReturn

lazy import numpy as np

from mdd.flat.cascade import Numbers

from .changes import Change, Levels
from .enclosure import LEAST_ROUNDING, Side, rounding
from .exact import View
from .query import BELOW, NeedsDiagramError, Query
from .refinement import Bounded
from .scenarios import Figure, Scenarios

_MOST_NODES_WALKED = 500_000


class BoundingSolver:
    """Answers for the one threshold and the one scenario that the bounds were made for."""

    def __init__(self, query: Query, bounded: Bounded) -> None:
        self._query, self._bounded = query, bounded
        self._below: Numbers | None = None

    def query(self, scenarios: Scenarios) -> Query:
        structure, pair = self._query.structure, scenarios._replace(size=2)
        return Query(self, structure, pair, structure.start(), is_bounded=True)

    def distribution(self, query: Query) -> Sequence[Figure]:
        self._check(query)
        below = np.array(self._bounded.unavailability)
        return below, _complement(below)

    def conditional(self, query: Query, levels: Levels) -> Numbers:
        self._check(query)
        if self._below is None:
            sides = self._bounded.enclosure[:2]
            tables = np.array([_conditional(side, _single(query)) for side in sides])
            below = _widened(tables, rounding(query))
            below[:, self._unknown_states()] = [[0], [1]]
            self._below = below
        return self._below if 0 in levels else _complement(self._below)

    def transitions(self, query: Query, change: Change, distance: int) -> Numbers:
        """Pr{fall} − Pr{climb} is the difference of two conditional probabilities, and in a
        monotone system one of the two is 0.
        """
        before = self.conditional(query, BELOW)
        after = np.roll(before, -distance, axis=1)
        fall, climb = after - before[::-1], before - after[::-1]
        if not query.is_monotone_by_form:
            fall[1], climb[1] = after[1], before[1]
        elif distance < 0:
            climb[:] = 0
        else:
            fall[:] = 0
        found = np.maximum(fall, 0) * ((1, 0) in change) + np.maximum(climb, 0) * ((0, 1) in change)
        if not query.is_monotone_by_form:
            doubt = before[1] - before[0] + after[1] - after[0]
            for alike in self._in_sure_function(query, change, distance):
                found = np.array(
                    [np.maximum(found[0], alike[0] - doubt), np.minimum(found[1], alike[1] + doubt)]
                )
        return _widened(found)

    def possible(self, query: Query, change: Change, distance: int) -> NoReturn:
        raise NeedsDiagramError

    def cut_probabilities(self, query: Query) -> NoReturn:
        raise NeedsDiagramError

    def minimal_vectors(self, query: Query, cuts: bool) -> NoReturn:
        raise NeedsDiagramError

    def supply(self, query: Query) -> NoReturn:
        raise NeedsDiagramError

    def modules(self, query: Query, two_valued: bool) -> NoReturn:
        raise NeedsDiagramError

    def _in_sure_function(self, query: Query, change: Change, distance: int) -> list[Numbers]:
        """The transitions of the function that surely fails, if they are cheap. The system's differ
        only where it does, before the step or after it.
        """
        cascades = self._bounded.enclosure.sure.cascades
        if len(cascades) != 1 or cascades[0].largest_stage > _MOST_NODES_WALKED:
            return []
        view = View(cascades[0], cascades[0].values)
        return [np.outer([1 - 1e-9, 1 + 1e-9], view.transitions(_single(query), change, distance))]

    def _unknown_states(self) -> list[int]:
        """The columns of the states that the enclosure took to be impossible."""
        structure, columns = self._query.structure, self._query.columns
        return [
            column
            for number, node in enumerate(structure.inputs)
            if node in self._bounded.constants
            for state, column in enumerate(range(columns.width)[columns.of(number)])
            if state != structure.compiler.certain[node]
        ]

    def _check(self, query: Query) -> None:
        own = self._query
        if query.threshold != own.threshold or query.scenarios.base != own.scenarios.base:
            raise NeedsDiagramError


def _single(query: Query) -> Query:
    return query.under(query.scenarios._replace(size=None))


def _conditional(side: Side, query: Query) -> Numbers:
    tables = (View(x, x.values).conditional(query, BELOW)[0] for x in side.cascades)
    return sum(tables, np.zeros(query.columns.width))


def _complement(bounds: Numbers) -> Numbers:
    return _widened(1 - bounds[::-1])


def _widened(bounds: Numbers, share: float = LEAST_ROUNDING) -> Numbers:
    """Moved outward by more than rounding can have moved them inward."""
    return np.array([bounds[0] * (1 - share), bounds[1] * (1 + share)]).clip(max=1)
