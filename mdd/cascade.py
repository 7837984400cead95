"""Probabilities and sensitivities of a function that is held as several small diagrams."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _kernel
from .arrays import np
from .family import Family
from .frozen import FrozenDiagram
from .limits import Limits

if TYPE_CHECKING:
    from array import array

    from numpy.typing import NDArray

Numbers: TypeAlias = "NDArray[Any]"
"""A row for each scenario: floats, or objects such as fractions for exact results."""
Row: TypeAlias = "array[float] | list[Any]"
"""One scenario, without numpy: an array of floats, or a list of such objects."""


class Stage(NamedTuple):
    diagram: FrozenDiagram
    feeds: Sequence[int]
    """For each variable, its signal: an input, or the inputs' count plus an earlier stage."""


class Cascade:
    """Diagrams whose values are the variables of later ones; the last gives the function's value.

    No signal feeds two stages, so the variables of each are independent. A stage's result has a
    state for each of its values. Probabilities have a column for each state of each input, and so
    have the answers, but for `distribution`.
    """

    def __init__(
        self, state_counts: Sequence[int], stages: Sequence[Stage], monotone: bool
    ) -> None:
        self.state_counts = state_counts
        self.stages = stages
        self.monotone = monotone
        """Whether every stage is known to be monotone."""
        self.values = stages[-1].diagram.codes
        self._raw = _kernel.Cascade(
            state_counts,
            [stage.diagram._raw for stage in stages],
            [stage.feeds for stage in stages],
        )

    @classmethod
    def of_one(cls, diagram: FrozenDiagram, state_counts: Sequence[int]) -> Cascade:
        """The cascade whose inputs are one diagram's variables."""
        return cls(state_counts, [Stage(diagram, range(len(state_counts)))], monotone=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Cascade, (self.state_counts, self.stages, self.monotone)

    @cached_property
    def widest_link(self) -> int:
        """The most values that any stage but the last has."""
        return max((len(stage.diagram.codes) for stage in self.stages[:-1]), default=0)

    @cached_property
    def largest_stage(self) -> int:
        """The most nodes that any stage has."""
        return max(diagram.node_count for diagram in {stage.diagram for stage in self.stages})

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
        questions = self._raw.distribution, self._raw.distribution_exactly
        return _ask(*questions, probabilities, len(self.values), limits)

    def distribution_of_one(self, probabilities: Row, limits: Limits) -> list[Any]:
        if isinstance(probabilities, list):
            return self._raw.distribution_exactly(probabilities, limits.for_kernel())
        return self._raw.distribution_of_one(probabilities, limits.for_kernel())

    def conditional(
        self, chosen: Sequence[bool], probabilities: Numbers, limits: Limits
    ) -> Numbers:
        """The probability of the chosen values, given each state of each input."""
        floating = partial(self._raw.conditional, chosen)
        exact = partial(self._raw.conditional_exactly, chosen)
        return _ask(floating, exact, probabilities, probabilities.shape[1], limits)

    def transitions(
        self, runs: NDArray[np.uint32], distance: int, probabilities: Numbers, limits: Limits
    ) -> Numbers:
        """The probability that the step from each state s to s + distance changes the value so.

        Each run is the rank of a value before, and the first and last of some ranks after.
        """
        floating: Callable[..., None]
        if rank := self._threshold(runs, distance):
            floating = partial(self._raw.falls_below, rank)
        else:
            floating = partial(self._raw.transitions, runs, distance, self.monotone)
        exact = partial(self._raw.transitions_exactly, runs, distance, self.monotone)
        answers = _ask(floating, exact, probabilities, probabilities.shape[1], limits)
        if rank and distance == 1 and answers.dtype != object:
            return np.roll(answers, -1, axis=1)  # a rise out of s is the fall out of s + 1
        return answers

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
        found = self._raw.possible_transitions(runs, distance, self.monotone, limits.for_kernel())
        return np.array(found, dtype=bool)

    def extreme_vectors(self, highest: bool, limits: Limits) -> Family:
        """The maximal vectors with the value 0, or the minimal ones with 1, of a 0/1 function."""
        value = 0 if highest else 1
        raw = _kernel.minimal_vectors(self._raw, value, highest, self.monotone, limits.for_kernel())
        return Family(FrozenDiagram(raw), self.state_counts, highest, limits)


def _ask(
    floating: Callable[..., None],
    exact: Callable[..., list[Any]],
    probabilities: Numbers,
    width: int,
    limits: Limits,
) -> Numbers:
    answers = np.empty((len(probabilities), width), dtype=probabilities.dtype)
    if probabilities.dtype == object:
        for row, answer in zip(probabilities, answers, strict=True):
            answer[:] = exact(row.tolist(), limits.for_kernel())
    else:
        floating(np.ascontiguousarray(probabilities), answers, limits.for_kernel())
    return answers
