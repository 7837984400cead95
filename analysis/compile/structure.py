"""The structure function of one top: its levels, and the diagrams of each question about it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from numbers import Integral
lazy import fractions
lazy from bisect import bisect_left

from mdd import Diagram, Manager
from mdd.errors import InputError, LimitError
from mdd.flat.cascade import Cascade
from mdd.support.limits import Limits

from ..model.block import SearchedBlock
from ..model.expression import exact_number
from ..model.model import Model
from . import turns
from .assembly import Assembly
from .build import Builder
from .compiler import MOST_MODULE_VALUES, Compiler, Question
from .graph import BLOCK
from .lowering import Scale
from .program import extract, module_at
lazy from . import terms
lazy from .evaluation import evaluate
lazy from .terms import Sum
lazy from .traits import Traits, traits_of

MAX_LEVELS = 10_000_000
WHOLE = Question()
_FEWEST_TERMS_OF_A_VAST_SUM = 200
_NODES_OF_A_VAST_SUM = 5_000_000
_ROUNDED_OFF_ONE_IN = 10**11  # performance figures are held to 12 digits


class Structure:
    """The top's *value* is an integer. Its level is that value, or the value's rank if it stands
    for a performance. A *threshold* is a value too.
    """

    def __init__(
        self, compiler: Compiler, top: int, model: Model, order: Sequence[int] | None
    ) -> None:
        self.compiler = compiler
        self.model = model
        self.given_order = order
        self.cascades: dict[tuple[int, int], Cascade] = {}
        """Those that are compiled so far."""
        self._top = top
        self._steps: dict[tuple[int, int], int] = {}
        self._manager: Manager | None = None
        self._diagrams: dict[int, Diagram] = {}
        self._sums: dict[int, Sum | None] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_manager": None, "_diagrams": {}}

    @property
    def root(self) -> int:
        return self.compiler.lowered[self._top].root

    @property
    def scale(self) -> Scale | None:
        return self.compiler.lowered[self._top].scale

    @property
    def is_monotone_by_form(self) -> bool:
        """Whether it is made of monotone operations alone. Another may still be monotone."""
        return self.compiler.graph.monotone[self.root]

    @cached_property
    def traits(self) -> Traits:
        return traits_of(self.compiler.graph, self.root, self.compiler.library.block)

    @cached_property
    def inputs(self) -> Sequence[int]:
        """The node of each of its components."""
        components = self.model.components
        if components is self.compiler.components:
            return range(len(components))
        return list(map(self.compiler.nodes.__getitem__, components))

    @cached_property
    def state_counts(self) -> list[int]:
        if self.model.components is self.compiler.components:
            return self.compiler.state_counts
        return list(map(self.compiler.state_counts.__getitem__, self.inputs))

    def start(self) -> Limits:
        """The limits of one question. None is answered if the value can be other than a level."""
        limits, graph = self.compiler.limits.running(), self.compiler.graph
        if self.scale is None:
            self._check_levels(graph.low[self.root], graph.high[self.root])
        elif self.model.levels is not None:
            _ = self.values  # raises, unless the performance values are as many
        return limits

    def _check_levels(self, low: int, high: int) -> None:
        if low < 0 or high >= (self.model.levels or math.inf):
            _ = self.values  # raises, unless the bounds were loose

    @cached_property
    def values(self) -> Sequence[int]:
        """The value at each level."""
        graph, root, given = self.compiler.graph, self.root, self.model.levels
        if self.scale is not None:
            limits = self.compiler.limits.running()
            vast = self.vast_sum(limits)
            values = vast.values() if vast else self.cascade(WHOLE, limits).values
            if given not in (None, len(values)):
                raise InputError(
                    f"the system has {len(values)} performance values, but is said to have "
                    f"{given} levels"
                )
            return values
        if given is not None and graph.low[root] >= 0 and graph.high[root] < given:
            return range(given)
        low, high = self._extreme_values()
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

    def as_sum(self, limits: Limits) -> Sum | None:
        """The value as a sum of independent terms, if it is one."""
        if self.root not in self._sums:
            self._sums[self.root] = terms.as_sum(self.compiler, self.root, self.inputs, limits)
        return self._sums[self.root]

    def vast_sum(self, limits: Limits) -> Sum | None:
        """The same, if it is a performance whose diagram is better left unbuilt."""
        if self.scale is None or len(self.inputs) < _FEWEST_TERMS_OF_A_VAST_SUM:
            return None
        if len(self.inputs) * self.compiler.graph.high[self.root] < _NODES_OF_A_VAST_SUM:
            return None
        found = self.as_sum(limits)
        return found if found and len(found.terms) * found.points > _NODES_OF_A_VAST_SUM else None

    @property
    def has_searched_values(self) -> bool:
        """Whether its values are performances that only the search of a network tells."""
        graph = self.compiler.graph
        return (
            self.scale is not None
            and self.is_monotone_by_form
            and BLOCK in graph.circuit.census(self.root)[0]
            and any(isinstance(graph.parameter(x), SearchedBlock) for x in graph.cone(self.root))
        )

    def find_values(self, share_of_time: float, turn_count: int | None) -> None:
        """Builds the diagram that tells them, within less than the limits of a question."""
        limits = self.start()
        steps = limits.steps if turn_count is None else turn_count * turns.FIRST_TURN
        self.cascade(WHOLE, limits._replace(seconds=share_of_time * limits.seconds, steps=steps))

    def outer_demands(self) -> list[fractions.Fraction]:
        """For a monotone top: one that any value but its lowest meets, and its highest value."""
        counts = self.state_counts
        low, high = self._value_in([0] * len(counts)), self._value_in([n - 1 for n in counts])
        return [
            fractions.Fraction(value, self.scale or 1)
            for value in sorted({min(low + 1, high), high})
        ]

    def _extreme_values(self) -> tuple[int, int]:
        """The least only has to be right if it is negative."""
        graph, best = self.compiler.graph, [count - 1 for count in self.state_counts]
        low, high = graph.low[self.root], graph.high[self.root]
        if not self.traits.is_modular:  # so its diagram may not fit
            if self.is_monotone_by_form:
                return 0 if low >= 0 else self._value_in([0] * len(best)), self._value_in(best)
            if low >= 0 and high in map(self._value_in, _scattered_states(best)):
                return low, high
        values = self.cascade(WHOLE, self.compiler.limits.running()).values
        return values[0], values[-1]

    def _value_in(self, states: Sequence[int]) -> int:
        by_node = dict(zip(self.inputs, states, strict=True))
        return evaluate(self.compiler.graph, self.root, by_node, self.compiler.library.block)

    def level_in(self, states: Sequence[int]) -> int:
        """The level in one state. It builds no diagram but those of blocks, if it can help it."""
        value = self._value_in(states)
        if self.scale is None:
            self._check_levels(value, value)
        return self.level_of(value)

    @property
    def levels(self) -> int:
        return len(self.values)

    def level_meeting(self, demand: float) -> int:
        return min(max(self.level_of(self.threshold_of_demand(demand)), 0), self.levels)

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
        return value if self.scale is None else bisect_left(self.values, value)

    def threshold_of_level(self, level: int) -> int:
        """The least value that counts as this level."""
        if self.scale is None:
            return level
        return self.values[level] if level < len(self.values) else self.values[-1] + 1

    def threshold_of_demand(self, demand: float | fractions.Fraction) -> int:
        exact = exact_number(demand)
        if isinstance(demand, float) and float(exact) != demand:
            # A computed demand, such as a sum of performances, must not be rounded above that sum.
            exact = (
                fractions.Fraction(demand) - fractions.Fraction(abs(demand)) / _ROUNDED_OFF_ONE_IN
            )
        return math.ceil(exact * (self.scale or 1))

    def constants(self, replaced: Iterable[int]) -> frozenset[int]:
        """The inputs that are certain, unless their components' probabilities are replaced."""
        certain = frozenset(self.compiler.certain)
        return certain and certain.difference(map(self.inputs.__getitem__, replaced))

    def node(self, question: Question, limits: Limits) -> int:
        return self.compiler.graph.operands[self.compiler.pose(question, limits)][self._top]

    def assembly(self) -> Assembly:
        return Assembly(self.inputs, self.state_counts, self.given_order)

    def cascade(
        self, question: Question, limits: Limits, most_values: int = MOST_MODULE_VALUES
    ) -> Cascade:
        """The question as modules that have at most so many values; with 0, as one diagram."""
        if most_values < MOST_MODULE_VALUES:
            usual = self.cascade(question, limits)
            if usual.widest_link <= most_values:
                return usual
        compiler = self.compiler
        key = compiler.pose(question, limits), most_values
        if key not in self.cascades:
            with compiler.working(limits):
                modules = compiler.modules(key[0], self._top, most_values)
                self._steps[key] = compiler.build(modules, assembly := self.assembly(), limits)
                root = module_at(compiler.graph, modules, -1).root
                self.cascades[key] = assembly.cascade(compiler.graph.monotone[root])
        limits.check_steps(self._steps[key])
        return self.cascades[key]

    def order(self) -> Sequence[str]:
        """The components from the top of the diagram: each module's in its order, in its place."""
        if self._manager is not None:
            return self._manager.order
        return [self.model.components[number].name for number in self._variable_order()]

    def _variable_order(self) -> Sequence[int]:
        if self.given_order is not None:
            return self.given_order
        question, limits = WHOLE, self.start()
        if self.scale is None and self.traits.is_tangled_lattice:  # the whole may not fit
            question = Question(max(len(self.values) // 2, 1))
        tested = self.cascade(question, limits).tested_inputs()
        return list(dict.fromkeys([*tested, *range(len(self.inputs))]))

    def diagram(self, question: Question, limits: Limits) -> Diagram:
        """The question as one diagram. All share a manager, whose variables are the components."""
        compiler, node = self.compiler, self.node(question, limits)
        with compiler.working(limits):
            if self._manager is None:
                counts = {each.name: each.state_count for each in self.model.components}
                manager = Manager.within(compiler.limits)
                manager.declare_all(counts, self._variable_order())
                self._manager = manager
            if node not in self._diagrams:
                self._diagrams[node] = self._build(self._manager, node, limits)
        return self._diagrams[node]

    def _build(self, manager: Manager, node: int, limits: Limits) -> Diagram:
        compiler = self.compiler
        module = extract(compiler.graph, compiler.simplified(node))
        inputs = [manager.variable(compiler.components[leaf].name) for leaf in module.inputs]
        manager.limits = limits
        try:
            return Builder(manager, inputs, module.program, compiler.library.block).finish()
        finally:
            manager.limits = compiler.limits


def _scattered_states(best: Sequence[int]) -> Iterator[list[int]]:
    """A few states, from the best to the worst, that are the same in every run."""
    for tenths in range(11):
        yield [state * (hash((i, tenths)) % 10 >= tenths) for i, state in enumerate(best)]
