"""A graph with terminals, and which of its links can matter to them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

lazy import networkx as nx

type _Adjacency = defaultdict[int, list[int]]
_HUB = -1


class Link(NamedTuple):
    tail: int
    head: int
    directed: bool = False


class Topology(NamedTuple):
    """Vertices are numbers from 0. The variables are the links, and then the optional vertices."""

    links: tuple[Link, ...]
    terminals: tuple[int, ...]
    """Two or more; the first is the source."""
    optional: tuple[int, ...] = ()
    """The vertices that may be absent."""

    @property
    def is_directed(self) -> bool:
        return any(link.directed for link in self.links)

    def reversed(self) -> Topology:
        links = (Link(head, tail, directed) for tail, head, directed in self.links)
        return self._replace(links=tuple(links))


class Property(NamedTuple):
    """1 where the first terminal reaches all others, or else the most that can flow to the second.

    A vertex, or a link without capacities, is there in state 1.
    """

    graph: Topology
    capacities: Sequence[Sequence[int]] | None = None
    """For a flow: link i carries up to ``capacities[i][s]`` in state s."""
    mutually: bool = False
    """Whether the others must reach the first terminal too."""

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of states of each variable."""
        return *map(len, self._carried), *[2] * len(self.graph.optional)

    @property
    def ceiling(self) -> int:
        """No value is higher."""
        if self.capacities is None:
            return 1
        links = list(zip(self.graph.links, self.capacities, strict=True))
        return min(
            sum(max(states) for link, states in links if end in link[:2])
            for end in self.graph.terminals
        )

    @property
    def directions(self) -> list[Topology]:
        """The graphs in each of which the first terminal has to reach the others."""
        graph = self.graph
        return [graph, graph.reversed()] if self.mutually and graph.is_directed else [graph]

    def value_in(self, states: Sequence[int]) -> int:
        """The value in one state, which takes no diagram."""
        graph, (source, *sinks) = self.graph, self.graph.terminals
        of_vertices = zip(graph.optional, states[len(graph.links) :], strict=True)
        absent = {vertex for vertex, state in of_vertices if state == 0}
        of_links = zip(graph.links, self._carried, states, strict=False)
        arcs = nx.DiGraph()
        arcs.add_nodes_from(graph.terminals)
        for (tail, head, directed), carried, state in of_links:
            if carried[state] and tail not in absent and head not in absent:
                for arc in [(tail, head), (head, tail)][: 2 - directed]:
                    parallel = arcs.edges[arc]["capacity"] if arcs.has_edge(*arc) else 0
                    arcs.add_edge(*arc, capacity=parallel + carried[state])
        if self.capacities is not None:
            return int(nx.maximum_flow_value(arcs, source, *sinks))
        searches = (nx.descendants, nx.ancestors)[: 1 + self.mutually]
        return int(all(search(arcs, source).issuperset(sinks) for search in searches))

    @property
    def _carried(self) -> Sequence[Sequence[int]]:
        return [(0, 1)] * len(self.graph.links) if self.capacities is None else self.capacities


def useful_links(graph: Topology) -> list[int]:
    """The links that may lie on a path between terminals; none if some terminal is out of reach."""
    source, *sinks = graph.terminals
    after: _Adjacency = defaultdict(list)
    before: _Adjacency = defaultdict(list)
    for tail, head, directed in graph.links:
        for start, end in [(tail, head), (head, tail)][: 2 - directed]:
            after[start].append(end)
            before[end].append(start)
    between = _reached(after, [source]) & _reached(before, sinks)
    if not between.issuperset(graph.terminals):
        return []
    kept = {
        number: (tail, head)
        for number, (tail, head, directed) in enumerate(graph.links)
        if tail != head and tail in between and head in between
        if not (directed and head == source)
    }
    # A link is on a path between two terminals if it is on a cycle with a hub that joins them all.
    core = _on_cycles_with_hub([*kept.values(), *((_HUB, end) for end in graph.terminals)])
    return [number for number, ends in kept.items() if core.issuperset(ends)]


def _reached(after: _Adjacency, starts: list[int]) -> set[int]:
    seen, queue = set(starts), list(starts)
    for vertex in queue:
        for other in after[vertex]:
            if other not in seen:
                seen.add(other)
                queue.append(other)
    return seen


def _on_cycles_with_hub(edges: list[tuple[int, int]]) -> set[int]:
    """By Hopcroft and Tarjan's low points, for a graph that is connected without its hub.

    Importing networkx for this would take longer than solving most networks.
    """
    neighbours: _Adjacency = defaultdict(list)
    for one, other in edges:
        neighbours[one].append(other)
        neighbours[other].append(one)
    met, place = [_HUB], {_HUB: 0}
    low, path = dict(place), [(_HUB, iter(neighbours[_HUB]))]
    while len(path) > 1 or len(met) == 1:
        vertex, others = path[-1]
        for other in others:
            if other not in place:
                place[other] = low[other] = len(met)
                met.append(other)
                path.append((other, iter(neighbours[other])))
                break
            low[vertex] = min(low[vertex], place[other])
        else:
            path.pop()
            parent = path[-1][0]
            low[parent] = min(low[parent], low[vertex])
            if parent != _HUB and low[vertex] >= place[parent]:  # it hangs from the parent alone
                del met[place[vertex] :]
    return set(met)
