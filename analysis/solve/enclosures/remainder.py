"""What is left to bound of a threshold's function, once its small modules are solved."""

from array import array
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.flat.cascade import Cascade, Numbers
from mdd.support.limits import paced

from ...compile.compiler import MOST_MODULE_VALUES, Question
from ...compile.program import Module, extract, module_at
from ...model.block import SearchedBlock
from ..enclosure import Enclosure
from ..query import Query
from ..signals import signal_probabilities

_STEPS_FOR_A_MODULE = 2_000_000
_STEPS_FOR_A_LEAF = 100_000


class Progress(NamedTuple):
    """One piece of a method's work."""

    enclosure: Enclosure | None
    """None if it has nothing to show yet. If it is exact, its two sides are one object."""
    steps: int


class Remainder:
    def __init__(self, query: Query, question: Question) -> None:
        structure, limits = query.structure, query.limits
        compiler, node = structure.compiler, structure.node(question, limits)
        self.query = query
        self.assembly = structure.assembly()
        """The modules that are solved."""
        self.is_solved = self.assembly.stages.has_signal
        self._solved: set[int] = set()
        with compiler.working(limits):
            modules = compiler.modules_of(node, MOST_MODULE_VALUES)
            few_steps = limits._replace(steps=_STEPS_FOR_A_MODULE)
            for number in paced(range(len(modules))):
                module = module_at(compiler.graph, modules, number)
                if all(map(self.is_solved, module.inputs)):
                    with suppress(WorkLimitError, MemoryLimitError):
                        compiler.build_one(module, self.assembly, few_steps)
                        self._solved.add(module.root)
        self.root = module.root

    def module(self, node: int) -> Module:
        """The program from what is solved to the node."""
        if self.is_solved(node):
            return Module(node, [node], (), ())
        compiler = self.query.structure.compiler
        with compiler.working(self.query.limits):
            return extract(compiler.graph, node, self._solved)

    def probabilities(self, module: Module) -> list[float]:
        """Those of each state of each of its inputs."""
        return [p for feed in self.assembly.feeds(module) for p in self._signals[feed][0].tolist()]

    def distribution(self, leaf: Module) -> dict[int, float] | None:
        """The probability of each of its values; None unless its diagram is small."""
        assembly, limits = self.assembly, self.query.limits
        compiler = self.query.structure.compiler
        shape, chances = assembly.shape(leaf, assembly.feeds(leaf)), self.probabilities(leaf)
        if not leaf.program and leaf.inputs:
            return dict(zip(shape[0][0], chances, strict=True))
        try:
            with compiler.working(limits):
                built = compiler.library.module(shape, limits._replace(steps=_STEPS_FOR_A_LEAF))
        except WorkLimitError, MemoryLimitError:
            return None
        alone = Cascade.of_one(built.diagram, [len(values) for values in shape[0]])
        each = alone.distribution_of_one(array("d", chances), limits)
        return dict(zip(alone.values, map(float, each), strict=True))

    def is_too_wide(self, block: SearchedBlock) -> bool:
        """Whether the search for its diagram takes more than a small module may."""
        compiler, limits = self.query.structure.compiler, self.query.limits
        try:
            with compiler.working(limits):
                compiler.library.search(block, limits._replace(steps=_STEPS_FOR_A_MODULE))
        except WorkLimitError, MemoryLimitError:
            return True
        return False

    @cached_property
    def _signals(self) -> list[Numbers]:
        stages, query = list(self.assembly.stages), self.query
        return signal_probabilities(stages, query.scenarios, query.limits)
