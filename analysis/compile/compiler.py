"""The diagrams of one model, each made when it is first needed."""

from __future__ import annotations

import gc
import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from mdd import Diagram, Manager
from mdd.cascade import Cascade, Stage
from mdd.frozen import FrozenDiagram
from mdd.limits import Limits

from ..model.model import Model
from .build import Builder
from .evaluation import evaluate
from .graph import AT_LEAST, BLOCK
from .lowering import Lowered, lower
from .modules import Module, Step, extract, split
from .orders import candidates
from .race import declare, race
from .simplify import simplify
from .thresholds import at_least

if TYPE_CHECKING:
    from ..model.block import Block

P = ParamSpec("P")
T = TypeVar("T")

# Importance comes down through a module by a square of its values, which has to stay small.
MOST_MODULE_VALUES = 32
_SUMMED = ("steps", "cache_lookups", "cache_hits", "collections")


def _exclusive(
    method: Callable[Concatenate[Compiler, P], T],
) -> Callable[Concatenate[Compiler, P], T]:
    """For methods that add to the graph: threads take turns, and Ctrl-C leaves it whole."""

    @wraps(method)
    def guarded(self: Compiler, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        with self._lock:
            # Compiling makes many small containers and no cycles; scanning them only costs time.
            collecting = gc.isenabled()
            gc.disable()
            try:
                return method(self, *arguments, **keywords)
            except KeyboardInterrupt:
                if self._lowered:
                    self._lowered.graph.drop_unfinished()
                raise
            finally:
                if collecting:
                    gc.enable()

    return guarded


class Compiler:
    """Questions are nodes of the model's graph: its root, or what `at_least` and `given` return."""

    def __init__(self, model: Model, order: Sequence[int] | None, limits: Limits) -> None:
        self.model = model
        self.order = order
        self.limits = limits
        self.state_counts = tuple(component.state_count for component in model.components)
        self.work: Counter[str] = Counter()
        self.cascades: dict[tuple[int, int], Cascade] = {}
        self._lock = threading.RLock()
        self._lowered: Lowered | None = None
        self._restricted: dict[object, int] = {}
        self._thresholds: dict[int, int] = {}
        self._simplified: dict[int, int] = {}
        self._blocks: dict[Block, FrozenDiagram] = {}
        self._shapes: dict[Any, FrozenDiagram] = {}
        self._manager: Manager | None = None
        self._diagrams: dict[int, Diagram] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_manager": None, "_diagrams": {}, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock())

    @property
    def lowered(self) -> Lowered:
        return self._lowered or self._lower()

    @_exclusive
    def _lower(self) -> Lowered:
        if self._lowered is None:
            _, expression, components, *_ = self.model
            self._lowered = lower(expression, components, lambda block: self.block(block).codes)
        return self._lowered

    @_exclusive
    def at_least(self, value: int) -> int:
        if value not in self._thresholds:
            graph, root, _ = self.lowered
            self._thresholds[value] = at_least(graph, root, value)
        return self._thresholds[value]

    @_exclusive
    def given(self, question: int, states: Mapping[int, int]) -> int:
        """The question with some components, by number, in known states."""
        if (key := (question, *states.items())) not in self._restricted:
            graph = self.lowered.graph
            constants = {number: graph.constant(state) for number, state in states.items()}
            self._restricted[key] = graph.substitute(question, constants)
        return self._restricted[key]

    def is_compiled(self, question: int) -> bool:
        return (question, MOST_MODULE_VALUES) in self.cascades

    @_exclusive
    def cascade(
        self, question: int, limits: Limits, most_values: int = MOST_MODULE_VALUES
    ) -> Cascade:
        """The question as modules that have at most so many values; with 0, as one diagram."""
        usual = self.cascades.get((question, MOST_MODULE_VALUES))
        if usual and (most_values == MOST_MODULE_VALUES or usual.widest_link <= most_values):
            return usual
        if (question, most_values) not in self.cascades:
            cascade = self._compile(question, limits, most_values)
            self.cascades[question, most_values] = cascade
            self.cascades.setdefault((question, MOST_MODULE_VALUES), cascade)
        return self.cascades[question, most_values]

    @_exclusive
    def modules(self, question: int, most_values: int) -> list[Module]:
        return list(split(self.lowered.graph, self._simplify(question), most_values))

    def _simplify(self, question: int) -> int:
        if question not in self._simplified:
            self._simplified[question] = simplify(self.lowered.graph, question)
        return self._simplified[question]

    def _compile(self, question: int, limits: Limits, most_values: int) -> Cascade:
        graph, count = self.lowered.graph, len(self.state_counts)
        ranges = {states: tuple(range(states)) for states in set(self.state_counts)}
        values = list(map(ranges.__getitem__, self.state_counts))
        places = None if self.order is None else sorted(range(count), key=self.order.__getitem__)
        signals = {node: node for node in range(count)}
        stages = []
        for module in self.modules(question, most_values):
            feeds = list(map(signals.__getitem__, module.inputs))
            order = None
            if places is not None:
                order = tuple(sorted(range(len(feeds)), key=lambda i: places[feeds[i]]))
                places.append(min((places[feed] for feed in feeds), default=0))
            diagram = self.build(tuple(map(values.__getitem__, feeds)), module.steps, order, limits)
            stages.append(Stage(diagram, feeds))
            signals[module.root] = len(values)
            values.append(diagram.codes)
        return Cascade(self.state_counts, stages, graph.monotone[self._simplify(question)])

    def build(
        self,
        inputs: tuple[Sequence[int], ...],
        steps: tuple[Step, ...],
        order: tuple[int, ...] | None,
        limits: Limits,
    ) -> FrozenDiagram:
        """A module's diagram, given each input's values. Modules of one shape share it."""
        if (diagram := self._shapes.get(shape := (inputs, steps, order))) is None:
            diagram = self._shapes[shape] = self._build(*shape, limits)
        return diagram

    def _build(
        self,
        inputs: Sequence[Sequence[int]],
        steps: Sequence[Step],
        order: Sequence[int] | None,
        limits: Limits,
    ) -> FrozenDiagram:
        limits.check_time()
        if order is None and _is_block_alone(inputs, steps):
            whole = self.block(steps[0][2])
            if len(steps) == 1:
                return whole
            manager, threshold = Manager.within(limits), steps[1][2]
            variables = declare(manager, inputs, [*dict.fromkeys(self.block_order(steps[0]))])
            diagram = manager.thaw(whole, variables, [int(x >= threshold) for x in whole.codes])
        else:
            orders = [order] if order else candidates(len(inputs), steps, self.block_order)
            diagram = race(inputs, steps, orders, self.block, limits, may_sift=order is None)
        self._record(diagram.manager)
        return diagram.freeze()

    def block(self, block: Block) -> FrozenDiagram:
        """The block's diagram, in which variable i is input i."""
        if block not in self._blocks:
            diagram = block.build(Manager.within(self.limits.running()))
            inputs = [int(name) for name in diagram.manager.variables]
            self._blocks[block] = diagram.freeze().renumbered(inputs)
            self._record(diagram.manager)
        return self._blocks[block]

    def block_order(self, step: Step) -> list[int]:
        _, operands, block = step
        return [operands[i] for i in (*self.block(block).variables, *range(len(operands)))]

    def _record(self, manager: Manager) -> None:
        totals = manager.totals()
        self.work.update({name: getattr(totals, name) for name in _SUMMED})
        self.work["peak_memory"] = max(self.work["peak_memory"], totals.peak_bytes)

    def variable_order(self, question: int, limits: Limits) -> list[int]:
        """All components by number, from the top: in each module's order, in the module's place."""
        if self.order is not None:
            return list(self.order)
        tested = self.cascade(question, limits).tested_inputs()
        return list(dict.fromkeys([*tested, *range(len(self.state_counts))]))

    @_exclusive
    def diagram(self, question: int, limits: Limits) -> Diagram:
        """The question as one diagram. All share a manager, whose variables are the components."""
        if self._manager is None:
            variables = {
                component.name: component.state_count for component in self.model.components
            }
            manager = Manager.within(self.limits)
            manager.declare_all(variables, self.variable_order(question, limits))
            self._manager = manager
        if question not in self._diagrams:
            graph, manager = self.lowered.graph, self._manager
            _, leaves, steps, _ = extract(graph, self._simplify(question))
            inputs = [manager.variable(self.model.components[x].name) for x in leaves]
            manager.limits = limits
            try:
                self._diagrams[question] = Builder(manager, inputs, steps, self.block).finish()
            finally:
                manager.limits = self.limits
        return self._diagrams[question]

    def evaluate(self, states: Sequence[int]) -> int:
        """The root's value in one state, without building anything but blocks."""
        return evaluate(self.lowered.graph, self.lowered.root, states, self.block)


def _is_block_alone(inputs: Sequence[Sequence[int]], steps: Sequence[Step]) -> bool:
    """Whether the module is a block on plain states, or a threshold of one: it needs no apply."""
    if [op for op, _, _ in steps] not in ([BLOCK], [BLOCK, AT_LEAST]):
        return False
    _, operands, block = steps[0]
    plain = [tuple(range(size)) for size in block.sizes]
    return operands == tuple(range(len(inputs))) and list(map(tuple, inputs)) == plain
