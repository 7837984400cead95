"""A module as a list of instructions, which says nothing of where in the graph it came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from mdd.flat.circuit import Modules
from mdd.support.records import NamedTuple

from .graph import Graph, Op, Parameter

type Instruction = tuple[Op, tuple[int, ...], Parameter]
"""An operation, its operands and its parameter. Inputs are numbered first, then instructions."""
type Program = tuple[Instruction, ...]
"""The last instruction gives the result; where there is none, the only input does."""


class Module(NamedTuple):
    root: int
    inputs: Sequence[int]
    """Components and other modules, as nodes of the graph."""
    program: Program
    gates: Sequence[int]
    """The node that each instruction computes."""


def operand_count(program: Program) -> int:
    return sum(len(places) for _, places, _ in program)


def module_at(graph: Graph, modules: Modules, number: int) -> Module:
    root, inputs, gates, places = graph.circuit.module(modules, range(len(modules))[number])
    ops, parameters = map(graph.ops.__getitem__, gates), map(graph.parameter, gates)
    return Module(root, inputs, tuple(zip(ops, places, parameters, strict=True)), gates)


def extract(graph: Graph, root: int, modules: set[int] | None = None) -> Module:
    """The program that computes the root from the graph's inputs and from the given modules."""
    return module_at(graph, graph.circuit.extract(root, modules or set()), 0)


class Registers[T]:
    """The inputs and results of a running program, each kept only until its last reader is done."""

    def __init__(self, inputs: Iterable[T], program: Program) -> None:
        self._kept = dict(enumerate(inputs))
        self._count = len(self._kept)
        self._readers = Counter(place for _, places, _ in program for place in places)

    @property
    def last(self) -> T:
        return self._kept[self._count - 1]

    def at(self, places: Iterable[int]) -> list[T]:
        return [self._kept[place] for place in places]

    def add(self, result: T, read: Iterable[int]) -> None:
        self._kept[self._count] = result
        self._count += 1
        for place in read:
            self._readers[place] -= 1
            if not self._readers[place]:
                del self._kept[place]
