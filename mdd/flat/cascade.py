"""Probabilities and sensitivities of a function that is held as several small diagrams."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from itertools import accumulate
from typing import Any, Protocol
lazy from array import array
lazy from decimal import Decimal
lazy from fractions import Fraction

lazy import numpy as np
lazy from numpy.typing import NDArray

from .. import _kernel
from .._kernel import PairFinder, Question
from ..support.limits import Limits
from ..support.records import NamedTuple
from .frozen import FrozenDiagram
lazy from .family import Family

type Numbers = NDArray[Any]
"""A row for each scenario: floats, or objects such as fractions for exact results.

numpy's stubs allow no arithmetic on a union of the two.
"""
type Exact = Fraction | Decimal
type Row = array[float] | list[Exact]
"""One scenario, without numpy: an array of floats, or a list of such objects."""


class Stage(NamedTuple):
    diagram: FrozenDiagram
    feeds: Sequence[int]
    """For each variable, its signal: an input, or the inputs' count plus an earlier stage."""


class Stages(Protocol):
    """A list, or something more compact that reads like one."""

    def __len__(self) -> int: ...

    def __getitem__(self, stage: int, /) -> Stage: ...

    def __iter__(self) -> Iterator[Stage]: ...


class Cascade:
    """Diagrams whose values are the variables of later ones; the last gives the function's value.

    No signal feeds two stages, so the variables of each are independent. A stage's result has a
    state for each of its values. Probabilities have a column for each state of each input, and so
    have the answers, but for `distribution` and `signals`.
    """

    def __init__(
        self,
        state_counts: Sequence[int],
        stages: Stages,
        monotone: bool,
        raw: _kernel.Cascade | None = None,
    ) -> None:
        self.state_counts = state_counts
        self.stages = stages
        self.monotone = monotone
        """Whether every stage is known to be monotone."""
        self.values = stages[-1].diagram.codes
        self.raw = raw or _kernel.Cascade(
            state_counts,
            [stage.diagram.raw for stage in stages],
            [stage.feeds for stage in stages],
        )

    @classmethod
    def of_one(cls, diagram: FrozenDiagram, state_counts: Sequence[int]) -> Cascade:
        """The cascade whose inputs are one diagram's variables."""
        return cls(state_counts, [Stage(diagram, range(len(state_counts)))], monotone=False)

    def __reduce__(self) -> tuple[object, ...]:
        return Cascade, (self.state_counts, list(self.stages), self.monotone)

    @cached_property
    def widest_link(self) -> int:
        """The most values that any stage but the last has."""
        return max([len(stage.diagram.codes) for stage in self.stages][:-1], default=0)

    @cached_property
    def largest_stage(self) -> int:
        """The most nodes that any stage has."""
        return max(diagram.node_count for diagram in {stage.diagram for stage in self.stages})

    @cached_property
    def signal_starts(self) -> list[int]:
        """The first column of each signal in `signals`, and then the number of columns."""
        results = [len(stage.diagram.codes) for stage in self.stages]
        return [0, *accumulate([*self.state_counts, *results])]

    def tested_inputs(self) -> list[int]:
        """The inputs that the stages test, from the top, as if the stages were one diagram."""
        count = len(self.state_counts)
        inputs, stack = [], [count + len(self.stages) - 1]
        while stack:
            if (signal := stack.pop()) < count:
                inputs.append(signal)
            else:
                diagram, feeds = self.stages[signal - count]
                stack += [feeds[variable] for variable in reversed(diagram.variables)]
        return inputs

    def distribution(self, probabilities: Numbers, limits: Limits) -> Numbers:
        """The probability of each of `values`."""
        return self._ask(Question.distribution(), probabilities, len(self.values), limits)

    def distribution_of_one(self, probabilities: Row, limits: Limits) -> list[float] | list[Exact]:
        if isinstance(probabilities, list):
            question = Question.distribution()
            return self.raw.answer_exactly(question, probabilities, limits.for_kernel(), None)
        return self.raw.distribution_of_one(probabilities, limits.for_kernel())

    def signals(self, probabilities: Numbers, limits: Limits) -> Numbers:
        """The probability of each state of each input, and then of each stage's result."""
        return self._ask(Question.signals(), probabilities, self.signal_starts[-1], limits)

    def conditional(
        self, chosen: Sequence[bool], probabilities: Numbers, limits: Limits
    ) -> Numbers:
        """The probability of the chosen values, given each state of each input."""
        return self._ask(
            Question.conditional(chosen), probabilities, probabilities.shape[1], limits
        )

    def transitions(
        self, runs: NDArray[np.uint32], distance: int, probabilities: Numbers, limits: Limits
    ) -> Numbers:
        """The probability that the step from each state s to s + distance changes the value so.

        Each run is the rank of a value before, and the first and last of some ranks after.
        """
        width = probabilities.shape[1]
        if probabilities.dtype != object and (rank := self._threshold(runs, distance)):
            falls = self._ask(Question.falls_below(rank), probabilities, width, limits)
            # A rise out of s is the fall out of s + 1.
            return np.roll(falls, -1, axis=1) if distance == 1 else falls
        question = Question.transitions(len(self.values), runs, distance, self.monotone)
        return self._ask(question, probabilities, width, limits, self._finder())

    def _threshold(self, runs: NDArray[np.uint32], distance: int) -> int:
        """The rank, if the question is whether one step crosses it, which has a faster answer."""
        count = len(self.values)
        if not self.monotone or abs(distance) != 1 or not 0 < len(runs) < count:
            return 0
        if distance < 0:
            rank = count - len(runs)
            crossing = [[before, 0, rank - 1] for before in range(rank, count)]
        else:
            rank = len(runs)
            crossing = [[before, rank, count - 1] for before in range(rank)]
        return rank if runs.tolist() == crossing else 0

    def possible_transitions(
        self, runs: NDArray[np.uint32], distance: int, limits: Limits
    ) -> NDArray[np.bool_]:
        """Whether each of the `transitions` happens in any state at all."""
        question = Question.transitions(len(self.values), runs, distance, self.monotone)
        found = self.raw.possible_transitions(question, limits.for_kernel(), self._finder())
        return np.array(found, dtype=bool)

    def extreme_vectors(self, highest: bool, limits: Limits) -> Family:
        """The maximal vectors with the value 0, or the minimal ones with 1, of a 0/1 function.

        The search counts against the limits' steps, the same on every run.
        """
        value = 0 if highest else 1
        raw = _kernel.minimal_vectors(self.raw, value, highest, self.monotone, limits.for_kernel())
        return Family(FrozenDiagram(raw), self.state_counts, highest, limits)

    def _finder(self) -> PairFinder | None:
        finders = _finders.get()
        return None if finders is None else finders[self]

    def _ask(
        self,
        question: Question,
        probabilities: Numbers,
        width: int,
        limits: Limits,
        finder: PairFinder | None = None,
    ) -> Numbers:
        answers = np.empty((len(probabilities), width), dtype=probabilities.dtype)
        if probabilities.dtype == object:
            for row, answer in zip(probabilities, answers, strict=True):
                answer[:] = self.raw.answer_exactly(
                    question, row.tolist(), limits.for_kernel(), finder
                )
        else:
            rows = np.ascontiguousarray(probabilities)
            self.raw.answer(question, rows, answers, limits.for_kernel(), finder)
        return answers


_finders: ContextVar[defaultdict[Cascade, PairFinder] | None] = ContextVar("finders", default=None)


@contextmanager
def keeping_pairs() -> Iterator[None]:
    """In the block, `transitions` that differ only in probabilities share their walk downward.

    That is most of their cost. Its pairs of nodes can far outnumber the diagram's nodes, so they
    are let go at the end. A finder serves one thread, so the block must not hand its context on.
    """
    token = _finders.set(defaultdict(PairFinder))
    try:
        yield
    finally:
        _finders.reset(token)
