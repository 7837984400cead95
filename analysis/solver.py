"""Answering questions about levels from whichever diagrams answer them most cheaply."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from mdd import Diagram
from mdd.arrays import np
from mdd.cascade import Cascade, Numbers
from mdd.errors import InputError, LimitError
from mdd.limits import Limits

from .compile.compiler import Compiler
from .compile.graph import Op
from .model.expression import exact_number
from .scenarios import Scenarios

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .changes import Change

MAX_LEVELS = 10_000_000
_MOST_THRESHOLDS = 16
_SMALL_MODULE = 200
_MOST_CANCELLATION = 50  # how much larger than their difference two probabilities may be
_SHARE_ROUNDED_OFF = Fraction(1, 10**11)  # performance figures are held to 12 digits
_PASS_THRESHOLDS = {Op.INPUT, Op.CONSTANT, Op.MINIMUM, Op.MAXIMUM, Op.KTH_LARGEST, Op.PRODUCT}


class View(NamedTuple):
    """A cascade, and for each of its values a level that behaves alike in the question at hand."""

    cascade: Cascade
    levels: NDArray[np.int64]


class Solver:
    """A probability is a number, or for a batch an array, unless it is typed as `Numbers`."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler

    def start(self) -> Limits:
        """The limits of one question. None is answered if the value can be other than a level."""
        limits = self.compiler.limits.running()
        graph, root, scale = self.compiler.lowered
        if scale is None:
            self._check_levels(graph.low[root], graph.high[root])
        return limits

    def _check_levels(self, low: int, high: int) -> None:
        if low < 0 or high >= (self.compiler.model.levels or math.inf):
            _ = self.values  # raises, unless the bounds were loose

    def evaluate(self, states: Sequence[int]) -> int:
        value = self.compiler.evaluate(states)
        if not self.has_performance:
            self._check_levels(value, value)
        return self.level_of(value)

    @cached_property
    def values(self) -> Sequence[int]:
        """The root's value at each level."""
        compiler, (graph, root, scale) = self.compiler, self.compiler.lowered
        given = compiler.model.levels
        if scale is not None:
            values = compiler.cascade(root, compiler.limits.running()).values
            if given not in (None, len(values)):
                raise InputError(
                    f"the system has {len(values)} performance values, but is said to have "
                    f"{given} levels"
                )
            return values
        if given is not None and graph.low[root] >= 0 and graph.high[root] < given:
            return range(given)
        if graph.monotone[root] and not compiler.is_compiled(root):
            counts = compiler.state_counts
            low = 0 if graph.low[root] >= 0 else compiler.evaluate([0] * len(counts))
            high = compiler.evaluate([count - 1 for count in counts])
        else:
            values = compiler.cascade(root, compiler.limits.running()).values
            low, high = values[0], values[-1]
        if low < 0:
            raise InputError(f"the system's level can be {low}, but levels are never negative")
        if given is not None and high >= given:
            raise InputError(f"the system reaches level {high}, but is said to have {given} levels")
        if high >= MAX_LEVELS:
            raise LimitError(
                f"the system reaches level {high:,}, and at most {MAX_LEVELS:,} levels are "
                "allowed; give the components performance= values, whose ranks are the levels"
            )
        return range(given or high + 1)

    @property
    def has_performance(self) -> bool:
        return self.compiler.lowered.scale is not None

    def checked_level(self, level: object, lowest: int = 1) -> int:
        """Level 1 can always be asked about, even in a system that never gets there."""
        if not isinstance(level, Integral) or isinstance(level, bool):
            raise InputError(f"a level is a whole number, not {level!r}")
        number = int(level)
        if number < lowest or (number > 1 and number >= len(self.values)):
            highest = max(len(self.values) - 1, 1)
            raise InputError(f"the level must be from {lowest} to {highest}, not {number}")
        return number

    def level_of(self, value: int) -> int:
        return bisect_left(self.values, value) if self.has_performance else value

    def value_at(self, level: int) -> int:
        """The least value of the root that counts as this level."""
        if not self.has_performance:
            return level
        return self.values[level] if level < len(self.values) else self.values[-1] + 1

    def value_meeting(self, demand: float) -> int:
        exact = exact_number(demand)
        if isinstance(demand, float) and float(exact) != demand:
            # A computed demand, such as a sum of performances, must not be rounded above that sum.
            exact = Fraction(demand) - Fraction(abs(demand)) * _SHARE_ROUNDED_OFF
        return math.ceil(exact * (self.compiler.lowered.scale or 1))

    def view(self, level: int | None, limits: Limits) -> View:
        """Of the whole system; or enough to tell whether it is at the level or above."""
        compiler, root = self.compiler, self.compiler.lowered.root
        if level is None or self._is_compiled_in_small_modules:
            cascade = compiler.cascade(root, limits)
            return View(cascade, np.array([self.level_of(value) for value in cascade.values]))
        cascade = compiler.cascade(compiler.at_least(self.value_at(level)), limits)
        return View(cascade, np.array(cascade.values) + level - 1)

    @property
    def _is_compiled_in_small_modules(self) -> bool:
        """Then it answers for any level, at less cost than compiling that level's own question."""
        compiler, root = self.compiler, self.compiler.lowered.root
        return (
            compiler.is_compiled(root)
            and compiler.cascade(root, compiler.limits).largest_stage <= _SMALL_MODULE
        )

    @cached_property
    def _ranks(self) -> dict[int, int]:
        return {value: level for level, value in enumerate(self.values)}

    def diagram(self) -> Diagram:
        whole = self.compiler.diagram(self.compiler.lowered.root, self.start())
        return whole.map(self._ranks) if self.has_performance else whole

    def order(self) -> Sequence[str]:
        """That of the diagrams, if any were built; else of the best that is compiled already."""
        compiler, root = self.compiler, self.compiler.lowered.root
        if compiler._manager is not None:
            return compiler._manager.order
        question = root if compiler.is_compiled(root) else next(iter(compiler.cascades), (root,))[0]
        numbers = compiler.variable_order(question, self.start())
        return [compiler.model.components[number].name for number in numbers]

    def diagram_at_least(self, level: int) -> Diagram:
        return self.compiler.diagram(self.compiler.at_least(self.value_at(level)), self.start())

    def _distribution(
        self, question: int, scenarios: Scenarios, limits: Limits
    ) -> tuple[Sequence[int], Sequence[Any]]:
        compiler = self.compiler
        # Events of probability 0 or 1 are common in plant models, and may decide most of a tree.
        if not compiler.is_compiled(question) and (certain := scenarios.certain_states()):
            question = compiler.given(question, certain)
        cascade = compiler.cascade(question, limits)
        return cascade.values, scenarios.distribution(cascade, limits)

    def split_at(self, value: int, scenarios: Scenarios, limits: Limits) -> tuple[Any, Any]:
        """The probabilities that the root is below the value, and that it is not."""
        question = self.compiler.lowered.root
        if not self.compiler.is_compiled(question):
            question, value = self.compiler.at_least(value), 1
        values, found = self._distribution(question, scenarios, limits)
        rank, zero = bisect_left(values, value), 0 * found[0]
        return sum(found[:rank], zero), sum(found[rank:], zero)

    def level_probabilities(self, scenarios: Scenarios, limits: Limits) -> list[Any]:
        root = self.compiler.lowered.root
        is_open = not self.compiler.is_compiled(root)
        by_thresholds = is_open and self.favours_thresholds and self._is_tangled_lattice
        if by_thresholds and (table := self._from_thresholds(scenarios, limits)):
            return table
        values, found = self._distribution(root, scenarios, limits)
        table = [0 * found[0]] * len(self.values)
        for value, probability in zip(values, found, strict=True):
            table[self.level_of(value)] = probability
        return table

    @property
    def favours_thresholds(self) -> bool:
        """Whether the system is monotone, and its few thresholds promise less work than it does."""
        compiler, (graph, root, scale) = self.compiler, self.compiler.lowered
        if scale or not graph.monotone[root] or not 1 < graph.high[root] <= _MOST_THRESHOLDS:
            return False
        if graph.ops[root] is Op.BLOCK:
            is_large = compiler.block(graph.parameters[root]).node_count > _SMALL_MODULE
        else:
            is_large = self._is_tangled_lattice and not self._is_compiled_in_small_modules
        return is_large and 2 < len(self.values) <= _MOST_THRESHOLDS + 1

    @cached_property
    def _is_tangled_lattice(self) -> bool:
        graph, root, _ = self.compiler.lowered
        uses = graph.census(root)
        ops = {graph.ops[node] for node in uses}
        return ops <= _PASS_THRESHOLDS and (Op.KTH_LARGEST in ops or not graph.is_tree(uses))

    def _from_thresholds(self, scenarios: Scenarios, limits: Limits) -> list[Any] | None:
        """Differences of unavailabilities or of availabilities; None if they lose digits."""
        splits = [self.split_at(level, scenarios, limits) for level in range(1, len(self.values))]
        below, above = np.array(splits, dtype=scenarios.dtype).swapaxes(0, 1)
        inner = np.where(below[1:] < above[:-1], below[1:] - below[:-1], above[:-1] - above[1:])
        larger = np.minimum(below[1:], above[:-1])
        if not scenarios.is_exact and np.any(_MOST_CANCELLATION * inner < larger):
            return None
        return [splits[0][0], *(inner.tolist() if inner.ndim == 1 else inner), splits[-1][1]]

    def probability_of(
        self, levels: range | Sequence[int], scenarios: Scenarios, limits: Limits
    ) -> Numbers:
        """The probability of being at one of the levels, as one column."""
        if (threshold := _threshold_of(levels)) is None:
            found = self.level_probabilities(scenarios, limits)
            total = sum((found[level] for level in levels if level < len(found)), 0 * found[0])
        else:
            total = self.split_at(self.value_at(threshold), scenarios, limits)[levels[0] > 0]
        return np.array(total, dtype=scenarios.dtype).reshape(-1, 1)

    def conditional(
        self, levels: range | Sequence[int], scenarios: Scenarios, limits: Limits
    ) -> Numbers:
        """The probability of the levels, given each state of each component."""
        view = self.view(_threshold_of(levels), limits)
        wanted = levels if isinstance(levels, range) else set(levels)
        chosen = [level in wanted for level in view.levels.tolist()]
        return scenarios.map(partial(view.cascade.conditional, chosen, limits=limits))

    def transitions(
        self, change: Change, distance: int, scenarios: Scenarios, limits: Limits
    ) -> Numbers:
        """The probability that the step from each state s to s + distance causes the change."""
        cascade, levels = self.view(change.threshold, limits)
        return scenarios.map(
            partial(cascade.transitions, change.runs(levels), distance, limits=limits)
        )


def _threshold_of(levels: range | Sequence[int]) -> int | None:
    """j, if the levels are all those below j, or all from j up."""
    if not isinstance(levels, range) or not levels:
        return None
    if levels.stop >= MAX_LEVELS:
        return levels.start or None
    return levels.stop if levels.start == 0 else None
