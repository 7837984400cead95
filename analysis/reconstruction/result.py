"""All that is known of a system from its observations."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError, unknown_name
from mdd.support.arrays import Floats

from ..measures.logic.vector_family import VectorFamily
from ..model.checks import checked_count
from ..solve.columns import Columns
from ..system import System
from . import questions, ranges
from .bounds import Bounds
from .contradictions import Noise
from .facts import Evidence
from .knowledge import Knowledge, Origin
from .questions import Suggestion
from .wording import approximately

type GivenState = Mapping[str, int | str] | Sequence[int | str]

_MOST_WEIGHED = 100_000


class Interval(NamedTuple):
    """The least and the greatest that a probability can be."""

    low: float
    high: float


class Reconstruction:
    """The monotone systems that fit some observations; see `reconstruct` and `learn`.

    Attributes
    ----------
    name, components, levels, level_names
        As for a `System`. States are tuples in the order of `components`.
    rows, skipped
        How many rows of the log were used, and the lines of the impossible ones.
    fewest_errors
        With ``noisy=True``, the fewest rows without which the log fits a monotone system.
    wrong_lines, doubtful_lines
        The lines that are among those rows in every such choice, and in only some. The bounds
        rest on neither.
    answers
        The states that `learn` asked about, each with its level.
    assumptions
        What a reader of the results should know, such as an order of labels that was guessed.
    exact
        False if the bounds' diagrams did not fit in memory. Then all intervals are still
        guaranteed but not the tightest, and `lower` and `upper` are solved like any large model.
        Whatever needs the undetermined states raises `mdd.MemoryLimitError`.

    Examples
    --------
    >>> import pandas as pd
    >>> seen = pd.DataFrame({"a": [1, 0], "b": [0, 0], "level": [1, 0]})
    >>> found = ra.reconstruct(seen, components=[ra.Component("a", 0.5), ra.Component("b", 0.5)])
    >>> found.availability(), list(found.undetermined_states())
    (Interval(low=0.5, high=0.75), [(0, 1)])
    """

    def __init__(self, bounds: Bounds, origin: Origin, all_facts: Evidence | None = None) -> None:
        self.knowledge = Knowledge(bounds, origin, all_facts)
        self.components, self.levels = bounds.components, bounds.levels
        self.name, self.level_names, self.answers = origin.name, origin.level_names, origin.answers
        self.rows, self.skipped = origin.rows, origin.skipped
        self.assumptions = self.knowledge.assumptions
        noise = origin.noise or Noise()
        self.fewest_errors = noise.fewest_errors
        self.wrong_lines, self.doubtful_lines = noise.lines(wrong=True), noise.lines(wrong=False)
        self.exact = all_facts is None

    @cached_property
    def lower(self) -> System:
        """The lowest monotone system that fits."""
        return self.knowledge.system("lowest")

    @cached_property
    def upper(self) -> System:
        """The highest monotone system that fits."""
        return self.knowledge.system("highest")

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
        return self.knowledge.as_system(self._bounds.lower)

    @cached_property
    def undetermined(self) -> int:
        """The number of states in which the bounds differ."""
        return self._bounds.count_gaps()

    def undetermined_states(self) -> Iterator[tuple[int, ...]]:
        """The states in which the bounds differ, lazily and in rising order.

        Returns
        -------
        iterator of tuple of int
            Each has a state for each of the `components`.

        Raises
        ------
        mdd.MemoryLimitError
            If the reconstruction is not `exact`.

        Examples
        --------
        >>> found = ra.learn(lambda state: None, [ra.Component("a", 0.9)])
        >>> list(found.undetermined_states())
        [(0,), (1,)]
        """
        return (state for gap in self._bounds.gaps() for state in gap.states(1))

    def level_range(self, state: GivenState) -> tuple[int, int]:
        """The lowest and the highest level that the system can have in one state.

        Returns
        -------
        tuple of int
            The two levels, which are equal if the state is determined.

        Raises
        ------
        mdd.InputError
            If a component is left out, or has no such state.

        Examples
        --------
        >>> found = ra.learn(lambda state: state["a"], [ra.Component("a", 0.9)])
        >>> found.level_range({"a": 1})
        (1, 1)
        """
        known = self.knowledge.all_facts or self._bounds
        return known.level_range(Columns(self.components).vector(state))

    def availability(self, level: int | str = 1) -> Interval:
        """The `low` and the `high` end for the probability of this level or a higher one.

        Returns
        -------
        Interval
            The availabilities of `lower` and of `upper`.

        Raises
        ------
        mdd.InputError
            If there is no such level, or a component has no probabilities.

        Examples
        --------
        >>> ra.learn(lambda state: state["a"], [ra.Component("a", 0.75)]).availability()
        Interval(low=0.75, high=0.75)
        """
        first = self.knowledge.level_number(level)
        return self._interval(np.s_[first:])

    def unavailability(self, level: int | str = 1) -> Interval:
        """The same for the probability of a lower level; it keeps its digits where it is tiny.

        Returns
        -------
        Interval
            The unavailabilities of `upper` and of `lower`.

        Raises
        ------
        mdd.InputError
            If there is no such level, or a component has no probabilities.

        Examples
        --------
        >>> ra.learn(lambda state: state["a"], [ra.Component("a", 0.75)]).unavailability()
        Interval(low=0.25, high=0.25)
        """
        end = self.knowledge.level_number(level)
        return self._interval(np.s_[:end])

    def observed_availability(self, level: int | str = 1) -> float:
        """The share of the log's rows, or of its time, with the system at this level or above.

        Returns
        -------
        float
            Over all the rows that have a level, even the wrong ones.

        Raises
        ------
        mdd.InputError
            If there is no such level, or the log was read without ``estimate=True``.

        Examples
        --------
        >>> import pandas as pd
        >>> seen = pd.DataFrame({"a": [1, 1, 1, 0], "level": [1, 1, 1, 0]})
        >>> ra.reconstruct(seen, estimate=True).observed_availability()
        0.75
        """
        first, estimates = self.knowledge.level_number(level), self.knowledge.origin.estimates
        if estimates is None or estimates.level_shares is None:
            raise InputError("the observed availability needs estimate=True, and rows with a level")
        return min(math.fsum(estimates.level_shares[first:]), 1.0)

    def importance(
        self, level: int | str = 1, measure: str = "removable-share"
    ) -> dict[str, Interval]:
        """For each component, an interval that holds its importance in every system that fits.

        The `measure` is ``"removable-share"``, ``"criticality"``, ``"birnbaum"``, ``"raw"`` or
        ``"rrw"``, for falling below the level.

        Returns
        -------
        dict of Interval
            By name, with the highest `low` first. An undefined figure is NaN.

        Raises
        ------
        mdd.InputError
            If there is no such level or measure, or a component has no probabilities.

        Examples
        --------
        >>> parts = [ra.Component("a", 0.75), ra.Component("b", 0.5)]
        >>> found = ra.learn(lambda state: state["a"], parts)
        >>> [round(end, 6) for end in found.importance(measure="birnbaum")["a"]]
        [1.0, 1.0]
        """
        if measure not in ranges.MEASURES:
            raise unknown_name("measure", measure, ranges.MEASURES)
        self.availability(level)
        table = ranges.importance(self.knowledge, self._threshold(level), (measure,))
        pairs = [(name, Interval(*ends)) for name, ends in table.measures[measure].items()]
        return dict(sorted(pairs, key=lambda x: [0 if math.isnan(end) else -end for end in x[1]]))

    def confirmed_cut_vectors(self, level: int | str = 1) -> VectorFamily:
        """The highest states that are sure to be below the level.

        One that is a minimal cut vector of `lower` too is sure to be minimal. Any other may lie
        below a vector that is so far only possible.

        Returns
        -------
        VectorFamily
            The minimal cut vectors of `upper`.

        Raises
        ------
        mdd.InputError
            If there is no such level above 0.

        Examples
        --------
        >>> import pandas as pd
        >>> found = ra.reconstruct(pd.DataFrame({"a": [1, 0], "b": [0, 0], "level": [1, 0]}))
        >>> list(found.confirmed_cut_vectors()), list(found.possible_cut_vectors())
        ([(0, 0)], [(0, 1)])
        """
        return ranges.confirmed_cuts(self.knowledge, self._threshold(level))

    def possible_cut_vectors(self, level: int | str = 1) -> VectorFamily:
        """The highest states that may be below the level, but are not known to be.

        Returns
        -------
        VectorFamily
            The minimal cut vectors of `lower` that are not confirmed.

        Raises
        ------
        mdd.InputError
            If there is no such level above 0.
        mdd.MemoryLimitError
            If the reconstruction is not `exact`.

        Examples
        --------
        >>> list(ra.learn(lambda state: None, [ra.Component("a", 0.9)]).possible_cut_vectors())
        [(1,)]
        """
        return ranges.possible_cuts(self.knowledge, self._threshold(level))

    def suggest(self, count: int = 5, *, candidates: int | None = None) -> list[Suggestion]:
        """The undetermined states that are the most worth observing, best first.

        They are ranked by the probability that their answer is sure to settle; where components
        have no probabilities, by the share of states. Only so many `candidates` are weighed:
        by default 256, or fewer for very large bounds. If no more states than that are
        undetermined, the ranking is over them all.

        Returns
        -------
        list of Suggestion
            At most `count`; none if the system is determined.

        Raises
        ------
        mdd.InputError
            If `count` or `candidates` is above 100,000.
        mdd.MemoryLimitError
            If the reconstruction is not `exact`.

        Examples
        --------
        >>> found = ra.learn(lambda state: None, [ra.Component("a", 0.75)])
        >>> found.suggest(1)[0].state
        (1,)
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
        return self.knowledge.tightest_bounds()

    @cached_property
    def _probabilities(self) -> list[Floats]:
        for component in self.components:
            if component.probabilities is None:
                raise InputError(
                    f"{component.name!r} has no probabilities; "
                    "give them with components= (--components), or use estimate=True (--estimate)"
                )
        bounds = self.knowledge.bounds
        return [bounds.level_probabilities(x, bounds.weights) for x in (bounds.lower, bounds.upper)]

    def _threshold(self, level: int | str) -> int:
        return checked_count("the level", self.knowledge.level_number(level), 1, self.levels - 1)

    def _interval(self, levels: slice) -> Interval:
        return Interval(*sorted(min(float(row[levels].sum()), 1.0) for row in self._probabilities))
