"""A graph with terminals, and which of its links can matter to them."""

from __future__ import annotations

from typing import NamedTuple


class Link(NamedTuple):
    tail: int
    head: int
    directed: bool = False


class Graph(NamedTuple):
    """Vertices are numbers from 0. The variables are the links, and then the optional vertices."""

    links: tuple[Link, ...]
    terminals: tuple[int, ...]
    """Two or more; the first is the source."""
    optional: tuple[int, ...] = ()
    """The vertices that may be absent."""

    @property
    def is_directed(self) -> bool:
        return any(link.directed for link in self.links)

    def reversed(self) -> Graph:
        links = (Link(head, tail, directed) for tail, head, directed in self.links)
        return self._replace(links=tuple(links))


def useful_links(graph: Graph) -> list[int]:
    """The links that may lie on a path between terminals; none if some terminal is out of reach."""
    import networkx as nx

    source, *sinks = graph.terminals
    hub = -1
    arcs = nx.DiGraph((sink, hub) for sink in sinks)
    arcs.add_node(source)
    arcs.add_edges_from(link[:2] for link in graph.links)
    arcs.add_edges_from((head, tail) for tail, head, directed in graph.links if not directed)
    between = (nx.descendants(arcs, source) | {source}) & nx.ancestors(arcs, hub)
    if not between.issuperset(graph.terminals):
        return []
    kept = {
        number: (tail, head)
        for number, (tail, head, directed) in enumerate(graph.links)
        if tail != head and tail in between and head in between
        if not (directed and head == source)
    }
    # A link is on a path between two terminals if it is on a cycle with a hub that joins them all.
    skeleton = nx.Graph([*kept.values(), *((hub, terminal) for terminal in graph.terminals)])
    core = next(block for block in nx.biconnected_components(skeleton) if hub in block)
    return [number for number, ends in kept.items() if core.issuperset(ends)]
