"""Queries about the parts that a user named, where some of them are members of groups.

A member's figure comes from *forcing* its state: from the system in which the structure reads a
free component in the member's place, while the group goes on as before.
"""

from collections.abc import Callable, Sequence
from typing import NoReturn

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.errors import InputError
from mdd.flat.cascade import Numbers

from ...solve.changes import Change, Levels
from ...solve.columns import named
from ...solve.query import Query
from ...solve.scenarios import Figure, Fixed, Given, Probabilities, Scenarios
from ...system import System, ask, ask_structure, checked_system
lazy from ...model.groups.resolution import Grouping


def ask_of_parts(system: System, probabilities: Probabilities, exact: bool) -> Query:
    """Like `ask`, with a column for each state of each of the system's parts, as it was written."""
    grouping = checked_system(system).model.grouping
    if grouping is None or not grouping.hidden or system.answerer is not system.solver:
        return ask(system, probabilities, exact)
    solver = ForcingSolver(system, grouping, probabilities, exact)
    return solver.query(solver.marginals())


class ForcedQuery(Query):
    __slots__ = ()
    solver: ForcingSolver

    @property
    def is_of_independent_parts(self) -> bool:
        return False

    def causing_in(self, change: Change, distance: int, offset: int) -> Numbers:
        table = super().causing_in(change, distance, offset)
        self.solver.join(table, *self.about(change), distance, offset)
        return table


class ForcingSolver:
    def __init__(
        self, system: System, grouping: Grouping, probabilities: Probabilities, exact: bool
    ) -> None:
        self._system, self._parts, self._exact = system, system.as_written, exact
        self._whole = ask(system, probabilities, exact)
        self._given = named(probabilities)
        self._forced = grouping.hidden & self._given.keys()
        pools: dict[int, list[str]] = {}
        for name in grouping.members:
            if name in grouping.hidden - self._forced:
                pools.setdefault(id(grouping.pools[name]), []).append(name)
        self._pools = list(pools.values())  # the first of each stands for the others

    def marginals(self) -> Scenarios:
        given = self._known_to(self._parts)
        for pool in self._pools:
            alone = self._system.member(pool[0])
            row = alone.state_probabilities(self._known_to(alone), exact=self._exact)
            given |= dict.fromkeys(pool, row if row.ndim > 1 else row.tolist())
        return Scenarios.of(self._parts.columns, given, self._exact)

    def query(self, scenarios: Scenarios) -> Query:
        return ForcedQuery(self, self._parts.structure, scenarios, self._whole.limits)

    def distribution(self, query: Query) -> Sequence[Figure]:
        return self._like(query, self._whole).distribution()

    def conditional(self, query: Query, levels: Levels) -> Numbers:
        return self._table(query, lambda each: each.conditional(levels))

    def transitions(self, query: Query, change: Change, distance: int) -> Numbers:
        return self._table(query, lambda each: each.causing(change, distance))

    def possible(self, query: Query, change: Change, distance: int) -> NDArray[np.bool_]:
        return self._like(query, ask_structure(self._parts)).can_cause(change, distance)

    def cut_probabilities(self, query: Query) -> Numbers:
        """A member has none. Nor has any part, unless the cut vectors are those of causes."""
        table, whole = self._undefined(query), self._like(query, self._whole)
        if self._system.by_causes is self._system:
            self._copy(table, whole, whole.cut_probabilities())
        return table

    def minimal_vectors(self, query: Query, cuts: bool) -> NoReturn:
        raise InputError("minimal vectors are asked of the system itself")

    def supply(self, query: Query) -> NoReturn:
        raise InputError("the supply is asked of the system itself")

    def modules(self, query: Query, two_valued: bool) -> NoReturn:
        raise InputError("modules are asked of the system itself")

    def join(
        self, table: Numbers, query: Query, change: Change, distance: int, offset: int
    ) -> None:
        """Put in, for the members, what is a product only for independent parts."""
        stays = any((level, level) in change for level in range(query.structure.levels))
        for pool in self._pools:
            count = self._parts.components[query.columns.number(pool[0])].state_count
            for state in range(max(-distance, 0), min(count - distance, count)):
                gated = self._freed(query, pool[0], state + offset)
                found = gated.causing(change, distance)[:, _columns(gated, pool[0]).start + state]
                for name in pool:
                    table[:, _columns(query, name).start + state] = np.nan if stays else found

    def _table(self, query: Query, figures_of: Callable[[Query], Numbers]) -> Numbers:
        table, whole = self._undefined(query), self._like(query, self._whole)
        self._copy(table, whole, figures_of(whole))
        for pool in self._pools:
            freed = self._freed(query, pool[0])
            figures = figures_of(freed)[:, _columns(freed, pool[0])]
            for name in pool:
                table[:, _columns(query, name)] = figures
        return table

    def _undefined(self, query: Query) -> Numbers:
        shape = query.scenarios.size or 1, query.columns.width
        return np.full(shape, np.nan, query.scenarios.dtype)

    def _copy(self, table: Numbers, source: Query, figures: Numbers) -> None:
        columns = self._parts.columns
        for name in columns.numbers.keys() & source.columns.numbers.keys():
            table[:, columns.of(columns.numbers[name])] = figures[:, _columns(source, name)]

    def _freed(self, query: Query, name: str, only_in: int | None = None) -> Query:
        system = self._system.freeing(
            self._forced | {name}, None if only_in is None else (name, only_in)
        )
        given = self._known_to(system) | {name: Fixed(0)}  # its figures do not depend on that
        return self._like(query, ask(system, given, self._exact))

    def _like(self, query: Query, other: Query) -> Query:
        """The other, about the query's threshold, on its clock and in its kind of numbers."""
        if query.scenarios.is_exact and not other.scenarios.is_exact:
            other = other.under(other.scenarios.in_decimals())
        return other._replace(threshold=query.threshold, limits=query.limits)

    def _known_to(self, system: System) -> dict[str, Given]:
        return {name: x for name, x in self._given.items() if name in system.columns.numbers}


def _columns(query: Query, name: str) -> slice:
    return query.columns.of(query.columns.numbers[name])
