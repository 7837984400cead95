"""All that is known of a system from its observations."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from mdd import Diagram
from mdd.errors import InputError, MemoryLimitError, unknown_name

from ..model.checks import checked_count
from ..model.diagram_block import DiagramBlock
from ..model.model import Model
from ..scenarios import Columns
from ..system import System
from . import questions
from .bounds import Bounds, Floats
from .facts import Evidence
from .questions import Suggestion
from .wording import approximately

State: TypeAlias = Mapping[str, int | str] | Sequence[int | str]

_MOST_WEIGHED = 100_000


class Interval(NamedTuple):
    """The least and the greatest that a probability can be."""

    low: float
    high: float


class Origin(NamedTuple):
    """Where the observations came from."""

    name: str
    level_names: tuple[str, ...] | None = None
    rows: int = 0
    skipped: tuple[int, ...] = ()
    answers: tuple[tuple[tuple[int, ...], int], ...] = ()


class Reconstruction:
    """The monotone systems that fit some observations; see `reconstruct` and `learn`.

    Attributes
    ----------
    name, components, levels, level_names
        As for a `System`. States are tuples in the order of `components`.
    rows, skipped
        How many rows of the log were used, and the lines of the impossible ones.
    answers
        The states that `learn` asked about, each with its level.
    exact
        False if the bounds did not fit in memory. Then the intervals of probabilities are still
        guaranteed but not the tightest, `level_range` is as exact as ever, and whatever needs the
        bounds themselves raises `mdd.MemoryLimitError`.

    Examples
    --------
    >>> import pandas as pd
    >>> seen = pd.DataFrame({"a": [1, 0], "b": [0, 0], "level": [1, 0]})
    >>> found = ra.reconstruct(seen, components=[ra.Component("a", 0.5), ra.Component("b", 0.5)])
    >>> found.availability(), list(found.undetermined_states())
    (Interval(low=0.5, high=0.75), [(0, 1)])
    """

    def __init__(self, bounds: Bounds, origin: Origin, all_facts: Evidence | None = None) -> None:
        self._some_bounds, self._origin, self._all_facts = bounds, origin, all_facts
        self.components, self.levels = bounds.components, bounds.levels
        self.name, self.level_names, self.rows, self.skipped, self.answers = origin
        self.exact = all_facts is None

    @cached_property
    def lower(self) -> System:
        """The lowest monotone system that fits."""
        return self._as_system(self._bounds.lower, "lowest")

    @cached_property
    def upper(self) -> System:
        """The highest monotone system that fits."""
        return self._as_system(self._bounds.upper, "highest")

    @property
    def determined(self) -> bool:
        """Whether just one system is known to fit."""
        return self.exact and self._bounds.lower.equals(self._bounds.upper)

    @cached_property
    def system(self) -> System:
        """The one system that fits. To ask for it while a state is undetermined is an error."""
        if self.undetermined:
            raise InputError(
                f"{self.name}: the level is undetermined in {approximately(self.undetermined)} "
                "of the states, so there is no one system, only a lower and an upper bound"
            )
        return self._as_system(self._bounds.lower, None)

    @cached_property
    def undetermined(self) -> int:
        """The number of states in which the bounds differ."""
        return sum(gap.count(1) for gap in self._bounds.gaps())

    def undetermined_states(self) -> Iterator[tuple[int, ...]]:
        """The states in which the bounds differ, lazily and in rising order."""
        return (state for gap in self._bounds.gaps() for state in gap.states(1))

    def level_range(self, state: State) -> tuple[int, int]:
        """The lowest and the highest level that the system can have in one state."""
        return (self._all_facts or self._bounds).level_range(Columns(self.components).vector(state))

    def availability(self, level: int | str = 1) -> Interval:
        """The `low` and the `high` end for the probability of this level or a higher one."""
        first = self._level_number(level)
        return self._interval(np.s_[first:])

    def unavailability(self, level: int | str = 1) -> Interval:
        """The same for the probability of a lower level; it keeps its digits where it is tiny."""
        end = self._level_number(level)
        return self._interval(np.s_[:end])

    def suggest(self, count: int = 5, *, candidates: int | None = None) -> list[Suggestion]:
        """The undetermined states that are the most worth observing, best first.

        They are ranked by the probability that their answer is sure to settle; where components
        have no probabilities, by the share of states. Only so many `candidates` are weighed:
        by default 256, or fewer for very large bounds. If no more states than that are
        undetermined, the ranking is over them all.
        """
        bounds, count = self._bounds, checked_count("count", count, 0, _MOST_WEIGHED)
        most = questions.affordable_candidates(bounds) if candidates is None else candidates
        most = checked_count("candidates", most, 1, _MOST_WEIGHED)
        return questions.suggest(bounds, count, most, random.Random(0))

    def __repr__(self) -> str:
        status = "determined" if self.determined else "bounds" if self.exact else "wider bounds"
        size = f"{len(self.components)} components, {self.levels} levels"
        return f"<Reconstruction {self.name!r}: {size}, {status}>"

    @property
    def _bounds(self) -> Bounds:
        if not self.exact:
            raise MemoryLimitError(
                f"{self.name}: the bounds do not fit the memory limit; without a higher one, "
                "there are only the intervals of availability and the levels of single states"
            )
        return self._some_bounds

    @cached_property
    def _probabilities(self) -> list[Floats]:
        for component in self.components:
            if component.probabilities is None:
                raise InputError(
                    f"{component.name!r} has no probabilities; "
                    "give them with components= (--components)"
                )
        bounds = self._some_bounds
        return [bounds.level_probabilities(x, bounds.weights) for x in (bounds.lower, bounds.upper)]

    def _interval(self, levels: slice) -> Interval:
        return Interval(*sorted(min(float(row[levels].sum()), 1.0) for row in self._probabilities))

    def _level_number(self, level: int | str) -> int:
        if isinstance(level, str):
            if level not in (names := self.level_names or ()):
                raise unknown_name("level", level, names)
            return names.index(level)
        return checked_count("the level", level, 0, self.levels - 1)

    def _as_system(self, diagram: Diagram, extreme: str | None) -> System:
        by_name = {component.name: component for component in self.components}
        operands = (by_name[name] for name in diagram.manager.variables)
        note = f"This is only the {extreme} monotone system that fits the observations."
        model = Model(
            f"{self.name} ({extreme})" if extreme else self.name,
            DiagramBlock.of(diagram, monotone=True)(*operands),
            self.components,
            self.levels,
            self.level_names,
            (note,) if extreme and not self.determined else (),
        )
        manager = diagram.manager
        return System(
            model,
            order=manager.order,
            memory_limit=manager.memory_limit,
            time_limit=manager.time_limit,
            threads=manager.limits.threads,
        )
