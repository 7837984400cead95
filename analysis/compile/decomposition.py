"""Orders from a tree decomposition, which suit circuits that share much but are narrow.

The nodes of the circuit are eliminated one by one, always the one whose neighbours need the fewest
new edges to become a clique (min-fill). A node's parent is the first of those neighbours to go.
The path from the root of that tree separates what hangs from it, so an order that walks the tree
conditions on each separator, and then takes the parts that it leaves one after the other.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator

from mdd.support.limits import paced

from .graph import BLOCK
from .program import Program

_MOST_WIDTH = 26
# A wider gate can be taken two operands at a time, so its operands need not all meet.
_MOST_IN_A_CLIQUE = 3


def decomposed_orders(input_count: int, program: Program) -> Iterator[list[int]]:
    """Separators before their parts, and after them; or no order, if the circuit is too wide."""
    if len(program) < 2 or any(op is BLOCK for op, _, _ in program):
        return
    if bags := _eliminate(_neighbours(input_count, program)):
        order = [node for node in _walk(bags) if node < input_count]
        yield order
        yield order[::-1]


def _neighbours(input_count: int, program: Program) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(input_count + len(program))]
    for gate, (_, operands, _) in enumerate(paced(program), input_count):
        neighbours[gate].update(operands)
        others = {gate, *operands} if len(operands) <= _MOST_IN_A_CLIQUE else {gate}
        for node in operands:
            neighbours[node] |= others - {node}
    return neighbours


def _eliminate(neighbours: list[set[int]]) -> dict[int, set[int]] | None:
    """Each node in its turn, with the neighbours that it then has."""

    def cost(node: int) -> tuple[int, int, int]:
        around, degree = neighbours[node], len(neighbours[node])
        if degree > _MOST_WIDTH:
            return _MOST_WIDTH**2, degree, node
        present = sum(len(neighbours[other] & around) for other in around)
        return degree * (degree - 1) - present, degree, node

    costs = list(map(cost, paced(range(len(neighbours)))))
    heap, bags = sorted(costs), dict[int, set[int]]()
    for _ in paced(iter(heap.__len__, 0)):
        _, degree, node = entry = heapq.heappop(heap)
        if node in bags or entry != costs[node]:
            continue
        if degree > _MOST_WIDTH:
            return None
        bags[node] = around = neighbours[node]
        for other in around:
            neighbours[other] |= around
            neighbours[other] -= {node, other}
        for other in around:
            costs[other] = cost(other)
            heapq.heappush(heap, costs[other])
    return bags


def _walk(bags: dict[int, set[int]]) -> Iterator[int]:
    """Each node, and then its subtrees from the smallest, during which the rest must wait."""
    turns = {node: turn for turn, node in enumerate(bags)}
    children, sizes = defaultdict[int | None, list[int]](list), dict.fromkeys(bags, 1)
    for node, bag in bags.items():
        children[parent := min(bag, key=turns.__getitem__, default=None)].append(node)
        if parent is not None:
            sizes[parent] += sizes[node]
    stack = children[None]
    while stack:
        yield (node := stack.pop())
        stack += sorted(children[node], key=sizes.__getitem__)[::-1]
