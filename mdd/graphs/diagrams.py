"""From a graph to a diagram. Variable i of the graph is declared under the name ``str(i)``."""

from __future__ import annotations

from collections.abc import Sequence

from .. import _kernel
from ..diagram import Diagram
from ..frozen import FrozenDiagram
from ..manager import Manager
from ..operators import minimum, where
from .graph import Graph, Link, useful_links
from .link_order import Growth, link_order

_GROWTH_OF_PARTITIONS = Growth(3.0)
_GROWTH_OF_REACH = Growth(2.0, detour=3.0)
_GROWTH_OF_CUTS = Growth(12.0)


def connected(manager: Manager, graph: Graph, *, mutually: bool = False) -> Diagram:
    """1 where the first terminal reaches all others; if `mutually`, they must reach it too.

    A link or a vertex is there in state 1.
    """
    graphs = [graph, graph.reversed()] if mutually and graph.is_directed else [graph]
    useful = [useful_links(each) for each in graphs]
    links = sorted(set().union(*useful)) if all(useful) else []
    growth = _GROWTH_OF_REACH if graph.is_directed else _GROWTH_OF_PARTITIONS
    plan = _Plan(manager, graph, links, [2] * len(graph.links), growth)
    if not links:
        return manager.constant(0)
    parts = [
        plan.thaw(_kernel.connected(plan.steps(each), graph.terminals, plan.limits.for_kernel()))
        for each in graphs
    ]
    return minimum(*parts)


def maximum_flow(manager: Manager, graph: Graph, capacities: Sequence[Sequence[int]]) -> Diagram:
    """The most that can flow from the first terminal to the second.

    Link i carries up to ``capacities[i][s]`` in state s. A vertex is there in state 1.
    """
    links = useful_links(graph)
    plan = _Plan(manager, graph, links, [len(states) for states in capacities], _GROWTH_OF_CUTS)
    if not links:
        return manager.constant(0)
    of_steps = [capacities[v] if v < len(capacities) else () for v in plan.variables]
    limits = plan.limits.for_kernel()
    return plan.thaw(_kernel.maximum_flow(plan.steps(graph), graph.terminals, of_steps, limits))


class _Plan:
    """Orders some links and their vertices, and declares all the graph's variables to match."""

    def __init__(
        self, manager: Manager, graph: Graph, links: list[int], sizes: list[int], growth: Growth
    ) -> None:
        self.manager = manager
        self.limits = manager.limits.running()
        optional = {vertex: len(graph.links) + i for i, vertex in enumerate(graph.optional)}
        self.essential = [optional.pop(end) for end in graph.terminals if end in optional]
        self.variables: list[int] = []
        chosen = [graph.links[link] for link in links]
        for index in link_order(chosen, graph.terminals, growth, self.limits) if links else ():
            self.variables += [optional.pop(end) for end in chosen[index][:2] if end in optional]
            self.variables.append(links[index])
        sizes = [*sizes, *[2] * len(graph.optional)]
        for variable in dict.fromkeys([*self.essential, *self.variables, *range(len(sizes))]):
            manager.variable(str(variable), sizes[variable])

    def steps(self, graph: Graph) -> list[Link]:
        every = [*graph.links, *(Link(vertex, vertex) for vertex in graph.optional)]
        return [every[variable] for variable in self.variables]

    def thaw(self, raw: _kernel.Frozen) -> Diagram:
        diagram = self.manager.thaw(FrozenDiagram(raw), self._diagrams(self.variables))
        if not self.essential:
            return diagram
        return where(minimum(*self._diagrams(self.essential)), diagram, 0)

    def _diagrams(self, variables: list[int]) -> list[Diagram]:
        return [self.manager.variable(str(variable)) for variable in variables]
