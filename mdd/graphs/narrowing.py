"""Smaller graphs whose property bounds that of a wide one, from the smallest up.

Taking links away can only lower a property, and merging vertices only raise it. What is kept is
what most likely matters: the neighbourhood of the best paths, and that of the terminals.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

lazy import networkx as nx

from .diagrams import Probabilities
from .graph import Link, Property, Topology

_GROWTH = 1.2
_HUB = -1


class Subproblem(NamedTuple):
    wanted: Property
    variables: Sequence[int]
    """Which variable of the whole graph each of its own is."""


def corridors(wanted: Property, probabilities: Probabilities) -> Iterator[Subproblem]:
    """The likeliest paths to the terminals, with ever more of the links around them."""
    graph = wanted.graph
    spine = set().union(*(_likeliest_paths(each, probabilities) for each in wanted.directions))
    on_spine = [end for number in sorted(spine) for end in graph.links[number][:2]]
    rank = _nearest_first(_neighbours(graph), [*graph.terminals, *on_spine])
    others = sorted(
        (max(rank[tail], rank[head]), number)
        for number, (tail, head, _) in enumerate(graph.links)
        if number not in spine and tail in rank
    )
    for count in _growing(len(others), first=8):
        kept = sorted([*spine, *(number for _, number in others[:count])])
        yield _part(wanted, {number: graph.links[number] for number in kept}, graph.terminals)


def surroundings(wanted: Property) -> Iterator[Subproblem]:
    """Ever more of the vertices around the terminals, and all others as one that never fails."""
    graph, (source, *sinks) = wanted.graph, wanted.graph.terminals
    neighbours = _neighbours(graph)
    weakest_first = sorted(sinks, key=lambda sink: len(neighbours[sink]))
    rank = _nearest_first(neighbours, [source, *weakest_first])
    for count in _growing(len(rank), first=2):
        merged = {vertex: vertex if place < count else _HUB for vertex, place in rank.items()}
        links = {
            number: Link(merged[tail], merged[head], directed)
            for number, (tail, head, directed) in enumerate(graph.links)
            if tail in merged and merged[tail] != merged[head]
        }
        yield _part(wanted, links, dict.fromkeys(merged[end] for end in graph.terminals))


def _growing(limit: int, first: int) -> Iterator[int]:
    count = first
    while count < limit:
        yield count
        count = int(_GROWTH * count) + first


def _part(wanted: Property, links: dict[int, Link], terminals: Iterable[int]) -> Subproblem:
    """`links` are by their numbers in the whole graph. The vertices are numbered anew."""
    graph, capacities, ends = wanted.graph, wanted.capacities, list(terminals)
    used = dict.fromkeys([*ends, *(end for link in links.values() for end in link[:2])])
    new = {vertex: number for number, vertex in enumerate(used)}
    optional = {len(graph.links) + i: new[x] for i, x in enumerate(graph.optional) if x in new}
    smaller = Topology(
        tuple(Link(new[tail], new[head], directed) for tail, head, directed in links.values()),
        tuple(new[end] for end in ends),
        tuple(optional.values()),
    )
    of_links = None if capacities is None else [capacities[number] for number in links]
    return Subproblem(Property(smaller, of_links, wanted.mutually), [*links, *optional])


def _neighbours(graph: Topology) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {terminal: [] for terminal in graph.terminals}
    for tail, head, _ in graph.links:
        found.setdefault(tail, []).append(head)
        found.setdefault(head, []).append(tail)
    return found


def _nearest_first(neighbours: dict[int, list[int]], starts: Iterable[int]) -> dict[int, int]:
    """The rank of each vertex that the starts are joined to, whatever the links' directions."""
    order = list(dict.fromkeys(starts))
    rank = {vertex: place for place, vertex in enumerate(order)}
    for vertex in order:
        for other in neighbours[vertex]:
            if other not in rank:
                rank[other] = len(order)
                order.append(other)
    return rank


def _likeliest_paths(graph: Topology, probabilities: Probabilities) -> set[int]:
    """The links of a tree of such paths, from the source to the terminals that it can reach.

    Among equal paths it takes the middle one, which has the most others around it.
    """

    def risk(variable: int) -> float:
        """Never 0, so that of two certain paths the shorter wins."""
        return 1e-9 - math.log(min(max(sum(probabilities[variable][1:]), 1e-300), 1))

    source, *sinks = graph.terminals
    at_vertex = {vertex: risk(len(graph.links) + i) for i, vertex in enumerate(graph.optional)}
    arcs = nx.DiGraph()
    arcs.add_node(source)
    for number in sorted(range(len(graph.links)), key=risk, reverse=True):  # the safest stays
        tail, head, directed = graph.links[number]
        for start, end in [(tail, head), (head, tail)][: 2 - directed]:
            arcs.add_edge(start, end, number=number, weight=risk(number) + at_vertex.get(end, 0))
    before, distances = nx.dijkstra_predecessor_and_distance(arcs, source)
    ways: dict[int, int] = {}
    for vertex in distances:  # the nearest first
        ways[vertex] = sum(ways.get(other, 0) for other in before[vertex]) or 1
    links = set()
    for vertex in sinks:
        while earlier := before.pop(vertex, None):
            tail = max(earlier, key=ways.__getitem__)
            links.add(arcs.edges[tail, vertex]["number"])
            vertex = tail
    return links
