"""Candidate orders for the inputs of a module. None is best on every model, so they race."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import add

from mdd.support.limits import checkpoint

from .graph import BLOCK
from .program import Instruction, Program
lazy from . import decomposition

# Supports are bit sets, which take inputs × gates bits.
_MOST_SUPPORT_BITS = 10**9
_MOST_RERANKED = 64
_SETTLING_ROUNDS = 30


def candidates(
    input_count: int, program: Program, block_order: Callable[[Instruction], Sequence[int]]
) -> Iterator[list[int]]:
    """Distinct orders, the likeliest to win first, each made when it is asked for. A block keeps
    the order that it chose.
    """
    if len(program) <= 1 and not any(op is BLOCK for op, _, _ in program):
        yield list(range(input_count))
        return
    seen = []
    for order in _Circuit(input_count, program, block_order).orders():
        checkpoint()
        if order not in seen:
            seen.append(order)
            yield order


class _Circuit:
    def __init__(
        self,
        input_count: int,
        program: Program,
        block_order: Callable[[Instruction], Sequence[int]],
    ) -> None:
        self.input_count, self.program = input_count, program
        self.operands: list[Sequence[int]] = [()] * input_count
        self.operands += [
            block_order(instruction) if instruction[0] is BLOCK else instruction[1]
            for instruction in program
        ]
        self.blocks = {
            input_count + i for i, instruction in enumerate(program) if instruction[0] is BLOCK
        }

    def orders(self) -> Iterator[list[int]]:
        if self.input_count * len(self.operands) <= _MOST_SUPPORT_BITS:
            supports = self._bottom_up([1 << i for i in range(self.input_count)], int.__or__)
            sizes = [support.bit_count() for support in supports]
            yield self._most_placed_first(supports, sizes)
        else:
            sizes = self._bottom_up([1] * self.input_count, lambda a, b: min(a + b, 2**60))
            yield self._depth_first(sizes.__getitem__)
        decomposed = decomposition.decomposed_orders(self.input_count, self.program)
        yield from islice(decomposed, 1)
        fanout = Counter(node for operands in self.operands for node in operands)
        yield self._depth_first(lambda node: (-fanout[node], -sizes[node]))
        yield from decomposed
        yield (largest_first := self._depth_first(lambda node: -sizes[node]))
        yield self._depth_first(lambda _: 0)
        if not self.blocks:
            yield self._settled(largest_first)

    def _bottom_up(self, values: list[int], join: Callable[[int, int], int]) -> list[int]:
        for operands in self.operands[self.input_count :]:
            values.append(reduce(join, map(values.__getitem__, operands), 0))
        return values

    def _depth_first(self, key: Callable[[int], int | tuple[int, int]]) -> list[int]:
        """Visits the operands of each gate by rising key."""
        order, seen, stack = [], set(), [len(self.operands) - 1]
        while stack:
            if (node := stack.pop()) not in seen:
                seen.add(node)
                if node < self.input_count:
                    order.append(node)
                operands = self.operands[node]
                stack += reversed(operands if node in self.blocks else sorted(operands, key=key))
        return order

    def _most_placed_first(self, supports: list[int], sizes: list[int]) -> list[int]:
        """Depth first, always into the operand with the largest share of its inputs placed."""
        order, unplaced = [], supports[-1]

        def key(node: int) -> tuple[float, int]:
            return (supports[node] & unplaced).bit_count() / (sizes[node] or 1), sizes[node]

        stack = [([len(self.operands) - 1], False)]
        while stack:
            waiting, reranks = stack[-1]
            if not waiting:
                stack.pop()
                continue
            if reranks:
                waiting.sort(key=key, reverse=True)
            if not supports[node := waiting.pop()] & unplaced:
                continue
            if node < self.input_count:
                order.append(node)
                unplaced ^= supports[node]
            elif node in self.blocks:
                stack.append((list(reversed(self.operands[node])), False))
            else:
                operands = sorted(self.operands[node], key=key)[::-1]
                stack.append((operands, len(operands) <= _MOST_RERANKED))
        return order

    def _settled(self, start: list[int]) -> list[int]:
        """Each node moves, again and again, to the centre of the gates that it is in (FORCE)."""
        count, nodes = self.input_count, range(len(self.operands))
        centres: list[float] = [*_ranks(start)]
        for operands in self.operands[count:]:
            centres += _means(centres, [operands])
        members = [(gate, *self.operands[gate]) for gate in nodes[count:]]
        memberships: list[list[int]] = [[] for _ in nodes]
        for number, group in enumerate(members):
            for node in group:
                memberships[node].append(number)
        for _ in range(_SETTLING_ROUNDS):
            checkpoint()
            ranks = _ranks(sorted(nodes, key=centres.__getitem__))
            centres = _means(_means(ranks, members), memberships)
        return sorted(nodes[:count], key=centres.__getitem__)


def _ranks(order: Sequence[int]) -> list[int]:
    """The place of each number in the order."""
    return sorted(range(len(order)), key=order.__getitem__)


def _means(values: Sequence[float], groups: Sequence[Sequence[int]]) -> list[float]:
    # `sum` compensates for rounding, which breaks ties otherwise and so gives other orders.
    value_of = values.__getitem__
    return [reduce(add, map(value_of, group), 0.0) / (len(group) or 1) for group in groups]
