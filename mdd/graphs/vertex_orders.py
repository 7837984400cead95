"""Orders of a connected graph's vertices in which few at a time wait for a neighbour."""

import heapq
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ..support.limits import Limits

type Neighbours = Sequence[Sequence[int]]
type Breadth = Callable[[int, int], float]
"""The expected nodes on a level, from the size of the frontier and the terminals met so far."""
type _Trail = tuple[int, _Trail] | None


def breadth_first(neighbours: Neighbours, start: int) -> list[int]:
    order, seen = [start], {start}
    for vertex in order:
        fresh = [other for other in neighbours[vertex] if other not in seen]
        seen.update(fresh)
        order += sorted(fresh, key=lambda other: len(neighbours[other]))
    return order


def greedy(
    neighbours: Neighbours, start: int, newest_first: bool, arcs: Collection[tuple[int, int]] = ()
) -> list[int]:
    """Always the vertex that leaves the smallest frontier; if it can be, after its arcs' tails."""
    tails_to_come = Counter(head for _, head in arcs)
    unplaced = [len(others) for others in neighbours]  # of each vertex's neighbours
    releases = [0] * len(neighbours)  # how many placed vertices wait for this one alone
    placed: dict[int, None] = {}
    clock = count(step=-1 if newest_first else 1)
    heap = [(False, 0, 0, start)]

    def offer(vertex: int) -> None:
        growth = (unplaced[vertex] > 0) - releases[vertex]
        heapq.heappush(heap, (tails_to_come[vertex] > 0, growth, next(clock), vertex))

    while heap:
        vertex = heapq.heappop(heap)[-1]  # a vertex's rank only improves, so stale ones come last
        if vertex in placed:
            continue
        placed[vertex] = None
        for other in neighbours[vertex]:
            unplaced[other] -= 1
            if (vertex, other) in arcs:
                tails_to_come[other] -= 1
            if other not in placed:
                offer(other)
        for waiting in (vertex, *neighbours[vertex]):
            if waiting in placed and unplaced[waiting] == 1:
                last = next(other for other in neighbours[waiting] if other not in placed)
                releases[last] += 1
                offer(last)
    return list(placed)


class _Prefix(NamedTuple):
    """The start of an order. The sets have a bit for each vertex."""

    cost: float
    placed: int
    frontier: int
    candidates: int
    trail: _Trail
    """The last vertex, and the trail before it."""


def beam_search(
    neighbours: Neighbours, terminals: Collection[int], breadth: Breadth, beam: int, limits: Limits
) -> list[int]:
    """Extends the `beam` most promising prefixes, vertex by vertex, from every start."""
    around = [sum(1 << other for other in others) for others in neighbours]
    marked = sum(1 << terminal for terminal in terminals)
    prefixes = [_Prefix(0.0, 0, 0, (1 << len(neighbours)) - 1, None)]
    for _ in neighbours:
        limits.check_time()
        best: dict[int, tuple[tuple[float, int], float, int, int, int, _Prefix]] = {}
        for prefix in prefixes:
            for vertex in _members(prefix.candidates):
                placed = prefix.placed | 1 << vertex
                unplaced = ~placed
                frontier = prefix.frontier | 1 << vertex
                for other in (vertex, *neighbours[vertex]):
                    if not around[other] & unplaced:
                        frontier &= ~(1 << other)
                nodes = breadth(frontier.bit_count(), (placed & marked).bit_count())
                cost = prefix.cost + nodes * (around[vertex] & placed).bit_count()
                if placed not in best or cost < best[placed][1]:
                    candidates = (prefix.candidates if prefix.placed else 0) | around[vertex]
                    candidates &= unplaced
                    rank = cost + nodes * (4 + candidates.bit_count()), candidates.bit_count()
                    best[placed] = rank, cost, frontier, candidates, vertex, prefix
        prefixes = [
            _Prefix(cost, placed, frontier, candidates, (vertex, prefix.trail))
            for placed, (_, cost, frontier, candidates, vertex, prefix) in heapq.nsmallest(
                beam, best.items(), key=lambda item: item[1][0]
            )
        ]
    order, trail = [], prefixes[0].trail
    while trail:
        order.append(trail[0])
        trail = trail[1]
    return order[::-1]


def _members(bits: int) -> Iterator[int]:
    while bits:
        highest = bits.bit_length() - 1
        yield highest
        bits ^= 1 << highest
