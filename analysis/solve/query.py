"""The one way to ask about a system, and what any way of answering must provide.

A query is about one function of the components: the system's level, or, if it has a *threshold*,
the function that is 1 where the system is at the threshold or above and 0 where it is below. A
*table* has a row for each scenario and a column for each state of each component.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd import Diagram
from mdd.errors import InputError, LimitError
from mdd.flat.cascade import Cascade, Numbers
from mdd.support.limits import Limits
from mdd.support.records import NamedTuple
lazy from mdd.flat.family import Family

from ..compile.compiler import Question
from ..compile.structure import MAX_LEVELS, Structure
from ..model.expression import Expression
from .columns import Columns
from .scenarios import Figure, Probabilities, Scenarios
lazy from ..compile import logic
lazy from .changes import Change, Levels
lazy from .supply import Supply

BELOW, AT_OR_ABOVE = range(1), range(1, MAX_LEVELS)
"""The two sides of a threshold."""


class NeedsDiagramError(LimitError):
    """Only bounds are known, and they do not answer the question."""

    def __str__(self) -> str:
        return "it needs the exact diagram, on which --tolerance 0 insists"


class Solver(Protocol):
    """A way to answer queries about one structure.

    It keeps to the query's limits, and raises `LimitError` where it cannot. Its answers depend on
    the query alone, never on what was asked before, but within the query's tolerance. Each is a
    sum of non-negative terms, or has been checked to be as accurate as one.
    """

    def query(self, scenarios: Scenarios) -> Query:
        """A query about the whole system that is to be answered here. Its clock starts now."""

    def distribution(self, query: Query) -> Sequence[Figure]:
        """The probability of each level of the query's function."""

    def conditional(self, query: Query, levels: Levels) -> Numbers:
        """The table of the probability of those levels, given each state."""

    def transitions(self, query: Query, change: Change, distance: int) -> Numbers:
        """The table of the probability that the step from s to s + distance causes the change."""

    def possible(self, query: Query, change: Change, distance: int) -> NDArray[np.bool_]:
        """For each state, whether that step causes the change in any state of the rest at all."""

    def cut_probabilities(self, query: Query) -> Numbers:
        """The table of the probability that the system is below the threshold, and at or below a
        minimal cut vector in which the component has stepped down out of the state.
        """

    def minimal_vectors(self, query: Query, cuts: bool) -> Family:
        """The threshold's minimal cut vectors, or its minimal path vectors."""

    def supply(self, query: Query) -> Supply:
        """The distribution of the system's value, for one scenario in floats."""

    def modules(self, query: Query, two_valued: bool) -> tuple[Cascade, Sequence[int]]:
        """The query's function for a search, and its level at each of the cascade's values. Only
        a threshold can be had as modules that are `two_valued`.
        """


class Query(NamedTuple):
    """A question that has been checked; `system.ask` makes one. Measures are written against it."""

    solver: Solver
    structure: Structure
    scenarios: Scenarios
    limits: Limits
    threshold: int | None = None
    subject: str = ""
    """The threshold as the user named it, for titles."""
    tolerance: float = 0
    """The relative distance within which bounds may stand for a `distribution`."""
    is_about_availability: bool = False
    """Whether that is relative to the probability of the upper side of the threshold."""
    is_bounded: bool = False
    """Whether the two scenarios stand for a lower and an upper bound."""

    @property
    def columns(self) -> Columns:
        return self.scenarios.columns

    @property
    def question(self) -> Question:
        return Question(self.threshold)

    @property
    def is_monotone_by_form(self) -> bool:
        node = self.structure.node(self.question, self.limits)
        return self.structure.compiler.graph.monotone[node]

    @property
    def is_of_independent_parts(self) -> bool:
        return True

    def meeting(self, level: object, demand: float | None, lowest: int = 1) -> Query:
        """The same, about a user's level or demand; without either, about level 1."""
        if demand is None:
            number = self.structure.checked_level(1 if level is None else level, lowest)
            return self.at(number)._replace(subject=f"level {number}")
        if level is not None:
            raise InputError("give a level or a demand, not both")
        threshold = self.structure.threshold_of_demand(demand)
        return self._replace(threshold=threshold, subject=f"a demand of {float(demand):.12g}")

    def checked(self, change: Change) -> Change:
        """A user's change, in the levels of this system."""
        if not isinstance(change, Change):
            raise InputError(f"expected a change, such as ra.drops_below(1), not {change!r:.60}")
        if change.highest_named > 1 and change.highest_named >= (levels := self.structure.levels):
            raise InputError(f"{change} does not apply to a system with {levels} levels")
        return change.in_levels_of(self.structure)

    def at(self, level: int) -> Query:
        """The same, about whether the system is at the level or above."""
        return self._replace(threshold=self.structure.threshold_of_level(level))

    def under(self, scenarios: Scenarios) -> Query:
        return self._replace(scenarios=scenarios)

    def given(self, probabilities: Probabilities) -> Query:
        """The same, with other probabilities for some components, and on the same clock."""
        return self.under(Scenarios.of(self.columns, probabilities))

    def distribution(self) -> Sequence[Figure]:
        return self.solver.distribution(self)

    def probability(self, levels: Levels) -> Numbers:
        """That of being at one of the levels, as one column."""
        query, levels = self._narrowed(levels)
        each = query.distribution()
        wanted = range(len(each))[levels.start : levels.stop] if type(levels) is range else levels
        total = sum((each[level] for level in wanted if level < len(each)), 0 * each[0])
        return np.array(total, dtype=self.scenarios.dtype).reshape(-1, 1)

    def unavailability(self) -> Numbers:
        return self.probability(BELOW)

    def conditional(self, levels: Levels) -> Numbers:
        """The probability of the levels, given each state of each component."""
        return self.solver.conditional(*self._narrowed(levels))

    def causing(self, change: Change, distance: int) -> Numbers:
        """The probability that the step from each state s to s + distance causes the change."""
        return self.solver.transitions(*self.about(change), distance)

    def can_cause(self, change: Change, distance: int) -> NDArray[np.bool_]:
        """Whether it does so in any state at all."""
        return self.solver.possible(*self.about(change), distance)

    def cut_probabilities(self) -> Numbers:
        return self.solver.cut_probabilities(self)

    def minimal_vectors(self, cuts: bool) -> Family:
        return self.solver.minimal_vectors(self, cuts)

    def supply(self) -> Supply:
        return self.solver.supply(self)

    def modules(self, levels: Levels, two_valued: bool = False) -> tuple[Cascade, list[bool]]:
        """A cascade, and for each of its values whether the system is then at one of the levels."""
        query, levels = self._narrowed(levels)
        cascade, own = self.solver.modules(query, two_valued)
        return cascade, [level in levels for level in own]

    def causing_in(self, change: Change, distance: int, offset: int) -> Numbers:
        """The probability that the step causes the change, and the component is in s + offset."""
        return self.causing(change, distance) * self.state_reached(offset)

    def state_reached(self, distance: int) -> Numbers:
        """The probability of the state in which that step ends."""
        return np.roll(self.scenarios.rows(), -distance, axis=1)

    def opposite(self, table: Numbers) -> Numbers:
        """The table as it is to be subtracted or divided by. Bounds then change places."""
        return table[::-1] if self.is_bounded else table

    def difference(self, minuend: Numbers, subtrahend: Numbers) -> Numbers:
        return np.asarray(minuend - self.opposite(subtrahend))

    def diagram(self) -> Diagram:
        """The query's function as one diagram over the components."""
        structure = self.structure
        diagram = structure.diagram(self.question, self.limits)
        if self.threshold is None and structure.scale is not None:
            return diagram.map({value: level for level, value in enumerate(structure.values)})
        return diagram

    def as_logic(self) -> Expression:
        """The threshold's function of two-state components, in the gates of a fault tree."""
        assert self.threshold is not None
        return logic.as_logic(self.structure, self.threshold, self.limits)

    def about(self, change: Change) -> tuple[Query, Change]:
        """The simplest function that tells of the change, and the change in its terms."""
        if self.threshold is None and change.threshold is not None:
            return self.at(change.threshold), change.across_threshold()
        return self, change

    def _narrowed(self, levels: Levels) -> tuple[Query, Levels]:
        """A threshold and a side of it, if the levels are all those on that side."""
        if self.threshold is None and isinstance(levels, range) and levels:
            if levels.start == 0 and levels.stop < MAX_LEVELS:
                return self.at(levels.stop), BELOW
            if levels.start > 0 and levels.stop >= MAX_LEVELS:
                return self.at(levels.start), AT_OR_ABOVE
        return self, levels
