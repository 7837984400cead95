"""Choosing the order of the links, with an effort in proportion to the diagram that is expected."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, overload

lazy import numpy as np
lazy from numpy.typing import NDArray

from ..support.arrays import Floats
from ..support.limits import Limits
from .graph import Link
from .vertex_orders import beam_search, breadth_first, greedy

type Integers = NDArray[np.intp]

_WIDEST = 64
# With so few links, and no more than such growth, any search takes longer than it can save.
_FEW_LINKS, _MILD_GROWTH = 20, 3
# Effort is counted in the nodes that the kernel makes in the same time.
_EFFORT_OF_A_HEURISTIC = 30  # for each link
_EFFORT_OF_A_BEAM = 100  # for each link and prefix
_SHARE_OF_EFFORT = 0.3
_MOST_EFFORT = 5e7
# Past either of these, the beam widens only while it halves the nodes.
_MOST_EFFORT_IN_VAIN, _OUT_OF_REACH = 2e6, 1e9
_HOPELESS = 1e18
_MOST_VERTICES_IN_A_BEAM = 5000  # its sets take time in proportion to the graph


class Growth(NamedTuple):
    """Roughly, the factors by which the work on a level grows."""

    vertex: float
    """With each vertex on the frontier."""
    detour: float = 1.0
    """With each path that can go back into the part that is done, and come out again."""


def link_order(
    links: Sequence[Link],
    terminals: Sequence[int],
    growth: Growth,
    limits: Limits,
    most_nodes: float = math.inf,
) -> list[int]:
    """The indexes of a connected graph's links, in an order that keeps the frontier narrow."""
    if len(links) <= _FEW_LINKS and growth.vertex <= _MILD_GROWTH:
        return _outward(links, terminals[0])
    search = _OrderSearch(links, terminals, growth, most_nodes)
    spent = 0
    for vertices in search.heuristic_orders():
        search.consider(vertices)
        limits.check_time()
        spent += _EFFORT_OF_A_HEURISTIC * len(links)
        if not search.deserves(spent):
            break
    if len(search.neighbours) <= _MOST_VERTICES_IN_A_BEAM and search.expected_nodes < _HOPELESS:
        beam, breadth = 4, functools.cache(search.breadth)
        while search.deserves(spent := spent + _EFFORT_OF_A_BEAM * len(links) * beam):
            before = search.expected_nodes
            search.consider(beam_search(search.neighbours, search.terminals, breadth, beam, limits))
            is_dear = spent > _MOST_EFFORT_IN_VAIN or search.expected_nodes > _OUT_OF_REACH
            if is_dear and search.expected_nodes > before / 2:
                break
            beam *= 3
    order: list[int] = search.best.tolist()
    return order


def _outward(links: Sequence[Link], source: int) -> list[int]:
    """Breadth first from the source."""
    order: dict[int, None] = {}
    vertices = [source]
    for vertex in vertices:
        for index, (tail, head, _) in enumerate(links):
            if index not in order and vertex in (tail, head):
                order[index] = None
                vertices += (end for end in (tail, head) if end not in vertices)
    return list(order)


class _OrderSearch:
    """Keeps the best order so far. The vertices are numbered anew, without gaps."""

    def __init__(
        self, links: Sequence[Link], terminals: Sequence[int], growth: Growth, most_nodes: float
    ) -> None:
        table = np.array(links)
        vertices, ends = np.unique(table[:, :2], return_inverse=True)
        self.ends = ends.reshape(-1, 2)
        self.two_way = table[:, 2] == 0
        self.terminals: list[int] = np.searchsorted(vertices, terminals).tolist()
        self.growth = growth
        self.most_nodes = most_nodes
        adjacent: list[dict[int, None]] = [{} for _ in vertices]
        for tail, head in self.ends.tolist():
            adjacent[tail][head] = adjacent[head][tail] = None
        self.neighbours = [list(others) for others in adjacent]
        self.best = np.arange(len(links))
        self.expected_nodes = self._expected_nodes(self.best)

    def deserves(self, effort: float) -> bool:
        return effort <= min(
            _SHARE_OF_EFFORT * min(self.expected_nodes, self.most_nodes), _MOST_EFFORT
        )

    @overload
    def breadth(self, frontier: int, terminals_met: int) -> float: ...
    @overload
    def breadth(self, frontier: Integers, terminals_met: Integers | int) -> Floats: ...
    def breadth(self, frontier: Integers | int, terminals_met: Integers | int) -> Floats | float:
        """The nodes that are expected on a level, or on each of an array of levels."""
        nodes = self.growth.vertex ** (np.minimum(frontier, _WIDEST) - 1.5)
        # Parts with a terminal differ from those without, unless all have one.
        if len(self.terminals) < len(self.neighbours):
            nodes *= (1 + frontier / 3) ** np.minimum(terminals_met, 3)
        return nodes if np.ndim(nodes) else float(nodes)

    def heuristic_orders(self) -> Iterator[list[int]]:
        source = self.terminals[0]
        arcs = {(tail, head) for tail, head in self.ends[~self.two_way].tolist()}
        if arcs := arcs - {(head, tail) for tail, head in arcs}:
            yield from (greedy(self.neighbours, source, newest, arcs) for newest in (False, True))
        far = breadth_first(self.neighbours, source)[-1]
        across = breadth_first(self.neighbours, far)
        for start in dict.fromkeys((far, across[-1], across[len(across) // 2], source)):
            yield from (greedy(self.neighbours, start, newest) for newest in (False, True))
            yield breadth_first(self.neighbours, start)

    def consider(self, vertices: list[int]) -> None:
        for order in (self._links_of(vertices), self._links_of(vertices[::-1])):
            for each in (order, order[::-1]):
                if (nodes := self._expected_nodes(each)) < self.expected_nodes:
                    self.best, self.expected_nodes = each, nodes

    def _links_of(self, vertices: list[int]) -> Integers:
        """Each vertex brings its links to earlier ones; first to those that it lets leave."""
        early, late = np.sort(np.argsort(vertices)[self.ends]).T
        last = np.zeros(len(vertices), dtype=np.intp)
        np.maximum.at(last, early, late)
        return np.lexsort((early, last[early], late))

    def _expected_nodes(self, order: Integers) -> float:
        ends, steps = self.ends[order], len(order)
        first_out, last_out = self._use(ends, self.two_way[order])
        first_in, last_in = self._use(ends[:, ::-1], self.two_way[order])
        first, last = np.minimum(first_out, first_in), np.maximum(last_out, last_in)
        met = np.bincount(first[self.terminals], minlength=steps).cumsum()
        detours = np.minimum(_open(first_out, last_in, steps), _open(first_in, last_out, steps))
        nodes = self.breadth(_open(first, last, steps), met)
        return float((nodes * self.growth.detour ** np.minimum(detours, _WIDEST)).sum())

    def _use(self, ends: Integers, two_way: NDArray[np.bool_]) -> tuple[Integers, Integers]:
        """The first and the last step at which each vertex is a tail."""
        tails = np.concatenate([ends[:, 0], ends[two_way, 1]])
        steps = np.concatenate([np.arange(len(ends)), np.flatnonzero(two_way)])
        first, last = (np.full(len(self.neighbours), never) for never in (len(ends), -1))
        np.minimum.at(first, tails, steps)
        np.maximum.at(last, tails, steps)
        return first, last


def _open(starts: Integers, stops: Integers, steps: int) -> Integers:
    """After each step, how many of the spans have started and not stopped."""
    real = starts < stops
    started, stopped = (np.bincount(side[real], minlength=steps) for side in (starts, stops))
    return np.cumsum(started - stopped)
