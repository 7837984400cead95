"""Choosing the order of the links, with an effort in proportion to the diagram that is expected."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

from ..limits import Limits
from .graph import Link
from .vertex_orders import Breadth, beam_search, breadth_first, greedy

_WIDEST = 64
# Effort is counted in the nodes that the kernel makes in the same time.
_EFFORT_OF_A_HEURISTIC = 40  # for each link
_EFFORT_OF_A_BEAM = 100  # for each link and prefix
_SHARE_OF_EFFORT = 0.3
_MOST_EFFORT = 5e7
_MOST_VERTICES_IN_A_BEAM = 5000  # its sets take time in proportion to the graph


def link_order(
    links: Sequence[Link], terminals: Sequence[int], growth: float, limits: Limits
) -> list[int]:
    """The indexes of a connected graph's links, in an order that keeps the frontier narrow.

    The work on a level is expected to grow by the factor `growth` with each vertex on the frontier.
    """
    numbers: dict[int, int] = {}
    ends = [
        (numbers.setdefault(tail, len(numbers)), numbers.setdefault(head, len(numbers)))
        for tail, head, _ in links
    ]
    search = _Search(ends, len(numbers), [numbers[terminal] for terminal in terminals], growth)
    spent = 0
    for vertices in search.heuristic_orders():
        search.consider(vertices)
        limits.check_time()
        spent += _EFFORT_OF_A_HEURISTIC * len(links)
        if not search.deserves(spent):
            break
    beam = 4
    while len(numbers) <= _MOST_VERTICES_IN_A_BEAM and search.deserves(
        spent := spent + _EFFORT_OF_A_BEAM * len(links) * beam
    ):
        search.consider(beam_search(search.neighbours, search.marked, search.breadth, beam, limits))
        beam *= 3
    return search.best


def _breadth(vertices: int, terminals: int, growth: float) -> Breadth:
    @functools.cache
    def breadth(frontier: int, met: int) -> float:
        # Parts with a terminal differ from those without, unless all have one.
        marks = 1 if terminals == vertices else (1 + frontier / 3) ** min(met, 3)
        return float(growth ** (min(frontier, _WIDEST) - 1.5) * marks)

    return breadth


class _Search:
    def __init__(
        self, ends: list[tuple[int, int]], vertices: int, terminals: list[int], growth: float
    ) -> None:
        adjacent: list[dict[int, None]] = [{} for _ in range(vertices)]
        for tail, head in ends:
            adjacent[tail][head] = adjacent[head][tail] = None
        self.neighbours = [list(others) for others in adjacent]
        self.ends = ends
        self.source = terminals[0]
        self.marked = frozenset(terminals)
        self.breadth = _breadth(vertices, len(terminals), growth)
        self.best: list[int] = []
        self.expected_nodes = float("inf")

    def deserves(self, effort: float) -> bool:
        return effort <= min(_SHARE_OF_EFFORT * self.expected_nodes, _MOST_EFFORT)

    def heuristic_orders(self) -> Iterator[list[int]]:
        far = breadth_first(self.neighbours, self.source)[-1]
        across = breadth_first(self.neighbours, far)
        for start in dict.fromkeys((far, across[-1], across[len(across) // 2], self.source)):
            yield greedy(self.neighbours, start, newest_first=False)
            yield greedy(self.neighbours, start, newest_first=True)
            yield breadth_first(self.neighbours, start)

    def consider(self, vertices: list[int]) -> None:
        for order in (self._links_of(vertices), self._links_of(vertices[::-1])):
            for each in (order, order[::-1]):
                if (nodes := self._expected_nodes(each)) < self.expected_nodes:
                    self.best, self.expected_nodes = each, nodes

    def _links_of(self, vertices: list[int]) -> list[int]:
        """Each vertex brings its links to earlier ones; first to those that it lets leave."""
        places = {vertex: place for place, vertex in enumerate(vertices)}
        last = [max(map(places.__getitem__, others)) for others in self.neighbours]

        def key(link: int) -> tuple[int, int, int]:
            tail, head = self.ends[link]
            early, late = (tail, head) if places[tail] < places[head] else (head, tail)
            return places[late], last[early], places[early]

        return sorted(range(len(self.ends)), key=key)

    def _expected_nodes(self, order: list[int]) -> float:
        last = {end: link for link in order for end in self.ends[link]}
        frontier: set[int] = set()
        met, nodes = 0, 0.0
        for link in order:
            for end in self.ends[link]:
                met += end not in frontier and end in self.marked
                frontier.add(end)
                if last[end] == link:
                    frontier.remove(end)
            nodes += self.breadth(len(frontier), met)
        return nodes
