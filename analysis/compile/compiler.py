"""The one graph of a model, which all its tops share, and the passes that lead to its modules."""

from __future__ import annotations

from _thread import RLock  # the same as threading's, which takes a millisecond to import
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain

from mdd.flat.circuit import Modules, SharedModules
from mdd.support.collector import collector_paused
from mdd.support.limits import Limits, checkpoint
from mdd.support.records import NamedTuple

from ..model.block import Block, SearchedBlock
from ..model.component import Component
from ..model.model import Model
from .assembly import Assembly
from .graph import Graph
from .library import Library
from .lowering import Lowered, lower
from .program import Module, module_at
lazy from .thresholds import at_least

# Importance comes down through a module by a square of its values, which has to stay small.
MOST_MODULE_VALUES = 32


class Question(NamedTuple):
    """A function that a top gives rise to, and that can be compiled."""

    threshold: int | None = None
    """If set, the function is 1 where the top's value is at least this, and 0 elsewhere."""
    constants: frozenset[int] = frozenset()
    """Inputs that are taken to be in their one possible state; see `Compiler.certain`."""


class Compiler:
    """Tops are known by their place among the models. Each pass runs when it is first needed, and
    its outcome depends on the models and the question alone.
    """

    def __init__(self, models: Sequence[Model], limits: Limits) -> None:
        self.limits = limits
        self.components = models[0].components
        """Node i of the graph is the state of component i."""
        if len(models) > 1:
            self.components = tuple(dict.fromkeys(chain(*(each.components for each in models))))
        self.state_counts = [component.state_count for component in self.components]
        self.graph = Graph(self.state_counts)
        self.library = Library(limits)
        self._expressions = [model.expression for model in models]
        self._lock = RLock()
        self._lowered: list[Lowered] | None = None
        self._posed: dict[Question, int] = {}
        self._simplified: dict[int, int] = {}
        self._shared: dict[int, SharedModules] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_lock": None, "_shared": {}}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state, _lock=RLock())

    @contextmanager
    def working(self, limits: Limits) -> Iterator[None]:
        """For all that adds to the graph: threads take turns."""
        with self._lock, limits.enforced(), collector_paused():
            yield

    @cached_property
    def nodes(self) -> dict[Component, int]:
        return {component: node for node, component in enumerate(self.components)}

    @cached_property
    def certain(self) -> dict[int, int]:
        """The inputs whose own probabilities leave one of several states; with that state."""
        states = (component.sure_state for component in self.components)
        return {node: state for node, state in enumerate(states) if state is not None}

    @property
    def lowered(self) -> list[Lowered]:
        if self._lowered is None:
            with self.working(self.limits):
                if self._lowered is None:
                    self._lowered = lower(self._expressions, self.components, self.graph, self)
        return self._lowered

    def values_of_block(self, block: Block) -> Sequence[int]:
        if isinstance(block, SearchedBlock):
            return range(block.ceiling + 1)
        return self.library.block(block).codes

    def values_of_node(self, node: int) -> Sequence[int]:
        assembly = Assembly(range(len(self.components)), self.state_counts)
        self.build(self.modules_of(node, MOST_MODULE_VALUES), assembly, self.limits.running())
        return assembly.stages[-1].diagram.codes

    def pose(self, question: Question, limits: Limits) -> int:
        """The node whose operands are the question's function for each top."""
        if question not in self._posed:
            with self.working(limits):
                graph, (threshold, constants) = self.graph, question
                tops = graph.tops(top.root for top in self.lowered)
                if threshold is not None:
                    tops = at_least(graph, tops, threshold)
                if constants:
                    states = {node: graph.constant(self.certain[node]) for node in constants}
                    tops = graph.substitute(tops, states)
                self._posed[question] = tops
        return self._posed[question]

    def simplified(self, node: int) -> int:
        if node not in self._simplified:
            self._simplified[node] = self.graph.circuit.simplify(node, checkpoint)
        return self._simplified[node]

    def modules_of(self, node: int, most_values: int) -> Modules:
        """The node's modules with at most so many values, each after those that it uses."""
        return self.graph.circuit.split(self.simplified(node), most_values, checkpoint)

    def modules(self, tops: int, top: int, most_values: int) -> Modules:
        """Like `modules_of` for one operand of `tops`, but with those that all the tops share.

        The sequences of an event tree share nearly all their gates. What remains of each is small.
        """
        if len(self._expressions) == 1 or not most_values:
            return self.modules_of(self.graph.operands[tops][top], most_values)
        if tops not in self._shared:
            self._shared[tops] = SharedModules(
                self.graph.circuit, self.simplified(tops), checkpoint
            )
        shared = self._shared[tops]
        return shared.completed(self.modules_of(shared.roots[top], most_values))

    def build(self, modules: Modules, assembly: Assembly, limits: Limits) -> int:
        """Add each module's diagram. Returns the most steps that any of them took."""
        new = (module_at(self.graph, modules, x) for x in assembly.stages.new_shapes(modules))
        return max(self.build_one(module, assembly, limits) for module in new)

    def build_one(self, module: Module, assembly: Assembly, limits: Limits) -> int:
        diagram, steps = self.library.module(assembly.shape(module, assembly.feeds(module)), limits)
        assembly.stages.add(module.root, module.inputs, diagram)
        return steps
