"""Exact answers, from whichever diagrams give them most cheaply.

There are up to three ways to an answer: the cascade of the whole system, that of one threshold,
or those of all thresholds together. The choice rests on the form of the structure alone.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial
from typing import cast
lazy from bisect import bisect_left

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.flat.cascade import Cascade, Numbers
from mdd.support.limits import Limits
from mdd.support.records import NamedTuple
lazy from mdd.flat.family import Family

from ..compile.graph import AT_LEAST
from ..compile.structure import WHOLE, Structure
from .query import Query
from .scenarios import Figure, Scenarios
lazy from . import cut_events, thresholds
lazy from . import supply as supplies
lazy from .changes import Change, Levels

_MOST_THRESHOLDS = 16
_STEPS_FOR_ALL_DEMANDS = 2_000_000
_TABLES_KEPT = 8


class View(NamedTuple):
    """A cascade, and the level of the query's function at each of its values."""

    cascade: Cascade
    levels: Sequence[int]

    def conditional(self, query: Query, levels: Levels) -> Numbers:
        wanted = levels if isinstance(levels, range) else set(levels)
        chosen = [level in wanted for level in self.levels]
        return query.scenarios.map(partial(self.cascade.conditional, chosen, limits=query.limits))

    def transitions(self, query: Query, change: Change, distance: int) -> Numbers:
        runs = change.runs(np.array(self.levels))
        return query.scenarios.map(
            partial(self.cascade.transitions, runs, distance, limits=query.limits)
        )


class ExactSolver:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._tables: dict[Hashable, object] = {}
        self._whole_fits: bool | None = None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_tables": {}}

    def query(self, scenarios: Scenarios) -> Query:
        return Query(self, self.structure, scenarios, self.structure.start())

    def distribution(self, query: Query) -> Sequence[Figure]:
        structure, threshold = self.structure, query.threshold
        is_plain = query.scenarios.size is None and not query.scenarios.is_exact
        if is_plain and structure.vast_sum(query.limits):
            return self._convolved(query)
        by_thresholds = threshold is None and self._has_few_thresholds
        if (
            by_thresholds
            and structure.traits.is_tangled_lattice
            and (table := thresholds.distribution(query))
        ):
            return table
        is_whole = threshold is None or self._whole_serves_probability(query)
        question = WHOLE if is_whole else query.question
        if not is_whole or structure.scale is None:  # else the levels need the whole as it is
            # Events of probability 0 or 1 are common in plants, and may decide most of a tree.
            question = question._replace(constants=structure.constants(query.scenarios.replaced))
        cascade = structure.cascade(question, query.limits)
        evaluate = partial(query.scenarios.distribution, cascade, query.limits)
        found = self._kept(query._replace(threshold=None), cascade, evaluate)
        zero = 0 * found[0]
        if threshold is not None:
            rank = bisect_left(cascade.values, threshold if is_whole else 1)
            return sum(found[:rank], zero), sum(found[rank:], zero)
        if structure.scale is not None:
            return tuple(found)
        table = [zero] * structure.levels
        for level, probability in zip(cascade.values, found, strict=True):
            table[level] = probability
        return table

    def conditional(self, query: Query, levels: Levels) -> Numbers:
        key = levels if isinstance(levels, range) else tuple(levels)
        return self._kept(query, key, lambda: self._view(query).conditional(query, levels))

    def transitions(self, query: Query, change: Change, distance: int) -> Numbers:
        if query.threshold is None and abs(distance) == 1 and self._has_few_thresholds:
            is_large = (
                self.structure.traits.is_tangled_lattice or self.structure.traits.is_large_block
            )
            found = thresholds.transitions(query, change, distance) if is_large else None
            if found is not None:
                return found
        key = change.boxes, distance
        return self._kept(
            query, key, lambda: self._view(query).transitions(query, change, distance)
        )

    def cut_probabilities(self, query: Query) -> Numbers:
        most_values = 2 if query.is_monotone_by_form else 0
        cascade = self.structure.cascade(query.question, query.limits, most_values)
        return cut_events.cut_probabilities(cascade, query.scenarios, query.limits)

    def minimal_vectors(self, query: Query, cuts: bool) -> Family:
        cascade = self.structure.cascade(query.question, query.limits, most_values=2)
        return cascade.extreme_vectors(cuts, query.limits)

    def possible(self, query: Query, change: Change, distance: int) -> NDArray[np.bool_]:
        cascade, levels = self._view(query)
        return cascade.possible_transitions(change.runs(np.array(levels)), distance, query.limits)

    def supply(self, query: Query) -> supplies.Supply:
        return supplies.Supply(self.structure, query.scenarios, query.limits)

    def modules(self, query: Query, two_valued: bool) -> View:
        if not two_valued:
            return self._view(query)
        cascade = self.structure.cascade(query.question, query.limits, most_values=2)
        return View(cascade, cascade.values)

    def _convolved(self, query: Query) -> Sequence[Figure]:
        def by_level() -> list[float]:
            found = self.supply(query)
            return list(found.distribution[np.isin(found.values, self.structure.values)].tolist())

        each = self._kept(query._replace(threshold=None), "convolved", by_level)
        if query.threshold is None:
            return tuple(each)
        rank = self.structure.level_of(query.threshold)
        return math.fsum(each[:rank]), math.fsum(each[rank:])

    def _view(self, query: Query) -> View:
        structure, threshold = self.structure, query.threshold
        if threshold is not None and not self._whole_serves_all:
            cascade = structure.cascade(query.question, query.limits)
            return View(cascade, cascade.values)
        cascade = structure.cascade(WHOLE, query.limits)
        if threshold is None:
            return View(cascade, range(structure.levels) if structure.scale else cascade.values)
        return View(cascade, [int(value >= threshold) for value in cascade.values])

    def _kept[T](self, query: Query, what: Hashable, compute: Callable[[], T]) -> T:
        """Several measures rest on one table, and no walk is to be done twice for them.

        So nobody may change a table in place.
        """
        if query.scenarios.name is None:
            return compute()
        key = query.scenarios.name, query.scenarios.is_exact, query.threshold, what
        if (table := self._tables.get(key)) is None:
            table = compute()
            self._tables = dict([*self._tables.items(), (key, table)][-_TABLES_KEPT:])
        return cast(T, table)

    @cached_property
    def _whole_serves_all(self) -> bool:
        structure = self.structure
        return structure.compiler.graph.is_boolean(structure.root) or structure.traits.is_modular

    def _whole_serves_probability(self, query: Query) -> bool:
        """A probability takes one pass, which seldom repays a diagram of the threshold's own."""
        structure, graph = self.structure, self.structure.compiler.graph
        if self._whole_serves_all or (structure.scale is not None and self._fits(query.limits)):
            return True
        node = structure.node(query.question, query.limits)
        return graph.ops[node] is AT_LEAST and graph.operands[node] == (structure.root,)

    def _fits(self, limits: Limits) -> bool:
        """Whether the whole is quickly built, and so saves a diagram for each demand."""
        if self._whole_fits is None:
            try:
                self.structure.cascade(WHOLE, limits._replace(steps=_STEPS_FOR_ALL_DEMANDS))
                self._whole_fits = True
            except WorkLimitError, MemoryLimitError:
                self._whole_fits = False
        return self._whole_fits

    @cached_property
    def _has_few_thresholds(self) -> bool:
        """Whether it is a monotone system whose few levels may be told from its thresholds."""
        structure = self.structure
        is_plain = structure.scale is None and structure.is_monotone_by_form
        is_low = 1 < structure.compiler.graph.high[structure.root] <= _MOST_THRESHOLDS
        return is_plain and is_low and 2 < len(structure.values) <= _MOST_THRESHOLDS + 1
