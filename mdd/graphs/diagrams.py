"""From a graph to a diagram. Variable i of the graph is declared under the name ``str(i)``."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .. import _kernel
from ..core.manager import Diagram, Manager
from ..core.operators import minimum, where
from ..flat.frozen import FrozenDiagram
from ..support.limits import Limits, Watch
from .graph import Link, Property, Topology, useful_links
from .link_order import Growth, link_order

type Probabilities = Sequence[Sequence[float]]
"""For each variable and state."""

_GROWTH_OF_PARTITIONS = Growth(3.0)
_GROWTH_OF_REACH = Growth(2.0, detour=3.0)
_GROWTH_OF_CUTS = Growth(12.0)


class BeamDiagrams(NamedTuple):
    """Two diagrams between which a property lies in every state."""

    lower: Diagram
    upper: Diagram
    steps: int
    """Those of the search, besides the manager's."""


class Plan:
    """The order in which to decide the links and the vertices that matter to a property."""

    def __init__(
        self,
        wanted: Property,
        limits: Limits,
        most_nodes: float = math.inf,
        like: Plan | None = None,
    ) -> None:
        """A good order is worth less time if the diagram is to have at most so many nodes.

        `like` gives the order instead: it is a plan for another property of the same links.
        """
        graph = wanted.graph
        self._wanted = wanted
        self._graphs = wanted.directions
        useful = [useful_links(each) for each in self._graphs]
        links = sorted(set().union(*useful)) if all(useful) else []
        optional = {vertex: len(graph.links) + i for i, vertex in enumerate(graph.optional)}
        self._essential = [optional.pop(end) for end in graph.terminals if end in optional]
        self._swept: list[int] = []
        if links:
            chosen = [graph.links[link] for link in links]
            if like is None:
                order = link_order(chosen, graph.terminals, _growth(wanted), limits, most_nodes)
            else:
                indexes = {link: index for index, link in enumerate(links)}
                order = [indexes[variable] for variable in like.order if variable in indexes]
            for index in order:
                self._swept += [optional.pop(end) for end in chosen[index][:2] if end in optional]
                self._swept.append(links[index])
        self.order: list[int] = list(
            dict.fromkeys([*self._essential, *self._swept, *range(len(wanted.sizes))])
        )
        """All variables, from the top of the diagram."""

    def diagram(self, manager: Manager) -> Diagram:
        """The property, in an empty manager."""
        found, before = [], 0

        def go_on(steps: int, held: int) -> None:
            if manager.watch:
                manager.watch(before + steps, held)

        for graph in self._graphs:
            diagram, steps = self._sweep(graph, None, manager.limits, go_on)
            found.append(diagram)
            before += steps
        return self._thaw(manager, self._declare(manager), found, unknown=0)

    def ends(self, manager: Manager, probabilities: Probabilities, width: int) -> BeamDiagrams:
        """From a search that keeps, on each level, only so many of the likeliest nodes."""
        beam = width, [probabilities[variable] for variable in self._swept]
        found, steps = zip(
            *(self._sweep(each, beam, manager.limits, None) for each in self._graphs), strict=True
        )
        variables = self._declare(manager)
        lower = upper = self._thaw(manager, variables, found, unknown=0)
        if any(_kernel.UNKNOWN in each.codes for each in found):
            upper = self._thaw(manager, variables, found, unknown=self._wanted.ceiling)
        return BeamDiagrams(lower, upper, sum(steps))

    def _sweep(
        self,
        graph: Topology,
        beam: tuple[int, Probabilities] | None,
        limits: Limits,
        watch: Watch | None,
    ) -> tuple[FrozenDiagram, int]:
        if not self._swept:
            return Manager().constant(0).freeze(), 0
        every = [*graph.links, *(Link(vertex, vertex) for vertex in graph.optional)]
        steps, capacities = [every[variable] for variable in self._swept], self._wanted.capacities
        if capacities is not None:
            capacities = [capacities[v] if v < len(capacities) else () for v in self._swept]
        raw, work = _kernel.sweep(
            steps, graph.terminals, capacities, beam, limits.for_kernel(), watch
        )
        return FrozenDiagram(raw), work

    def _declare(self, manager: Manager) -> list[Diagram]:
        sizes = {str(variable): size for variable, size in enumerate(self._wanted.sizes)}
        return manager.declare_all(sizes, self.order)

    def _thaw(
        self,
        manager: Manager,
        variables: list[Diagram],
        found: Sequence[FrozenDiagram],
        unknown: int,
    ) -> Diagram:
        swept = [variables[variable] for variable in self._swept]
        parts = [
            manager.thaw(
                x, swept, [unknown if code == _kernel.UNKNOWN else code for code in x.codes]
            )
            for x in found
        ]
        if not self._essential:
            return minimum(*parts)
        return where(minimum(*map(variables.__getitem__, self._essential)), minimum(*parts), 0)


def _growth(wanted: Property) -> Growth:
    if wanted.capacities is not None:
        return _GROWTH_OF_CUTS
    return _GROWTH_OF_REACH if wanted.graph.is_directed else _GROWTH_OF_PARTITIONS
