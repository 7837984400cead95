"""The graph that is analysed: integer operations, each held once, apart from the user's model."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Sequence
from typing import Any

from mdd.errors import InputError


class Op(enum.IntEnum):
    INPUT = enum.auto()
    CONSTANT = enum.auto()  # the parameter is the value
    MINIMUM = enum.auto()
    MAXIMUM = enum.auto()
    KTH_LARGEST = enum.auto()  # k
    NOT = enum.auto()  # of 0 or 1
    AT_LEAST = enum.auto()  # the threshold
    MAP = enum.auto()  # the images of 0, 1, ...
    SUM = enum.auto()
    DIFFERENCE = enum.auto()
    PRODUCT = enum.auto()
    EQUAL = enum.auto()
    LESS = enum.auto()
    WHERE = enum.auto()  # the condition is 0 or 1
    BLOCK = enum.auto()  # the Block


# Reading a member of an enum is slow, and the compiler does it for every gate.
INPUT, CONSTANT, MINIMUM, MAXIMUM, KTH_LARGEST, NOT, AT_LEAST, MAP = list(Op)[:8]
SUM, DIFFERENCE, PRODUCT, EQUAL, LESS, WHERE, BLOCK = list(Op)[8:]
DUAL = {MINIMUM: MAXIMUM, MAXIMUM: MINIMUM}

_LARGEST_VALUE = 2**63 - 1


class Graph:
    """Nodes are numbers, and a node's operands have lower ones. Node i is the state of component i.

    The methods that make nodes fold constants and drop operands that cannot matter.
    """

    def __init__(self, state_counts: Sequence[int]) -> None:
        count = len(state_counts)
        self.ops = [INPUT] * count
        self.operands: list[tuple[int, ...]] = [()] * count
        self.parameters: list[Any] = [None] * count
        self.low = [0] * count
        self.high = [states - 1 for states in state_counts]
        self.rising = [True] * count
        """Whether the node is sure never to fall as an operand rises."""
        self.monotone = [True] * count
        """Whether that holds for the node and for every node under it."""
        self._known: dict[tuple[Op, tuple[int, ...], Any], int] = {}
        self._last_census: tuple[int, dict[int, int]] | None = None

    def _add(
        self, op: Op, operands: tuple[int, ...], parameter: Any, low: int, high: int, rising: bool
    ) -> int:
        if high > _LARGEST_VALUE or low < -_LARGEST_VALUE:
            raise InputError(
                "a value in the model may need more than 18 digits, which is more than 64 bits "
                "hold; if it comes from performance figures, round them"
            )
        if low == high and op is not CONSTANT:
            return self.constant(low)
        node = self._known.setdefault((op, operands, parameter), len(self.ops))
        if node == len(self.ops):
            self.ops.append(op)
            self.operands.append(operands)
            self.parameters.append(parameter)
            self.low.append(low)
            self.high.append(high)
            self.rising.append(rising)
            self.monotone.append(rising and all(map(self.monotone.__getitem__, operands)))
        return node

    def drop_unfinished(self) -> None:
        """Forget a node whose making was interrupted."""
        count = len(self.monotone)
        for column in (self.ops, self.operands, self.parameters, self.low, self.high, self.rising):
            del column[count:]
        self._known = {key: node for key, node in self._known.items() if node < count}

    def is_boolean(self, node: int) -> bool:
        return self.low[node] >= 0 and self.high[node] <= 1

    def constant(self, value: int) -> int:
        return self._add(CONSTANT, (), value, value, value, True)

    def extremum(self, op: Op, operands: Iterable[int]) -> int:
        """The minimum or the maximum."""
        lows, highs = self.low, self.high
        distinct = tuple(dict.fromkeys(operands))
        lowest_low = highest_low = lows[distinct[0]]
        lowest_high = highest_high = highs[distinct[0]]
        for x in distinct:  # four calls of min and max would take twice as long
            lowest_low = lows[x] if lows[x] < lowest_low else lowest_low
            highest_low = lows[x] if lows[x] > highest_low else highest_low
            lowest_high = highs[x] if highs[x] < lowest_high else lowest_high
            highest_high = highs[x] if highs[x] > highest_high else highest_high
        low, high = (lowest_low, lowest_high) if op is MINIMUM else (highest_low, highest_high)
        if len(distinct) > 1 and highest_low < lowest_high:  # all overlap, so all may matter
            return self._add(op, distinct, None, low, high, True)
        if op is MINIMUM:
            kept = [x for x in distinct if lows[x] < high]
            bounded = high in map(highs.__getitem__, kept)
        else:
            kept = [x for x in distinct if highs[x] > low]
            bounded = low in map(lows.__getitem__, kept)
        if not bounded:
            kept.append(self.constant(high if op is MINIMUM else low))
        return kept[0] if len(kept) == 1 else self._add(op, tuple(kept), None, low, high, True)

    def kth_largest(self, k: int, operands: Sequence[int]) -> int:
        low, high = (sorted(map(ends.__getitem__, operands))[-k] for ends in (self.low, self.high))
        if low == high:
            return self.constant(low)
        if all(map(self.is_boolean, operands)):
            k -= sum(self.low[x] for x in operands)
            operands = [x for x in operands if self.ops[x] is not CONSTANT]
        if k in (1, len(operands)):
            return self.extremum(MAXIMUM if k == 1 else MINIMUM, operands)
        return self._add(KTH_LARGEST, tuple(operands), k, low, high, True)

    def negation(self, node: int) -> int:
        if self.ops[node] is NOT:
            return self.operands[node][0]
        return self._add(NOT, (node,), None, 1 - self.high[node], 1 - self.low[node], False)

    def at_least(self, node: int, threshold: int) -> int:
        low, high = int(self.low[node] >= threshold), int(self.high[node] >= threshold)
        if low < high and self.is_boolean(node):
            return node
        return self._add(AT_LEAST, (node,), threshold, low, high, True)

    def mapping(self, node: int, images: tuple[int, ...]) -> int:
        if self.ops[node] is CONSTANT:
            return self.constant(images[self.low[node]])
        if images == tuple(range(len(images))):
            return node
        rising = images == tuple(sorted(images))
        return self._add(MAP, (node,), images, min(images), max(images), rising)

    def sum(self, operands: Iterable[int]) -> int:
        kept = tuple(x for x in operands if self.low[x] or self.high[x])
        low, high = (sum(map(ends.__getitem__, kept)) for ends in (self.low, self.high))
        return kept[0] if len(kept) == 1 else self._add(SUM, kept, None, low, high, True)

    def difference(self, left: int, right: int) -> int:
        if self.ops[right] is CONSTANT:
            return self.sum((left, self.constant(-self.low[right])))
        low, high = self.low[left] - self.high[right], self.high[left] - self.low[right]
        return self._add(DIFFERENCE, (left, right), None, low, high, False)

    def product(self, left: int, right: int) -> int:
        low, high = self.low, self.high
        for one, other in ((left, right), (right, left)):
            if low[one] == high[one] == 1:
                return other
        if self.is_boolean(left) and self.is_boolean(right):
            return self.extremum(MINIMUM, (left, right))
        corners = [a * b for a in (low[left], high[left]) for b in (low[right], high[right])]
        least, most = min(corners), max(corners)
        return self._add(PRODUCT, (left, right), None, least, most, min(low[left], low[right]) >= 0)

    def equal(self, left: int, right: int) -> int:
        low, high = self.low, self.high
        may = low[left] <= high[right] and low[right] <= high[left]
        return self._add(EQUAL, (left, right), None, int(left == right), int(may), False)

    def less(self, left: int, right: int) -> int:
        must, may = self.high[left] < self.low[right], self.low[left] < self.high[right]
        return self._add(LESS, (left, right), None, int(must), int(may), False)

    def where(self, condition: int, then: int, otherwise: int) -> int:
        if self.ops[condition] is NOT:
            condition, then, otherwise = self.operands[condition][0], otherwise, then
        if self.ops[condition] is CONSTANT or then == otherwise:
            return then if self.low[condition] else otherwise
        low, high = self.low, self.high
        span = min(low[then], low[otherwise]), max(high[then], high[otherwise])
        rising = low[then] >= high[otherwise]
        return self._add(WHERE, (condition, then, otherwise), None, *span, rising)

    def block(self, block: Any, operands: Sequence[int], low: int, high: int) -> int:
        return self._add(BLOCK, tuple(operands), block, low, high, block.monotone)

    def with_operands(self, node: int, operands: Sequence[int]) -> int:
        """The node's operation on other operands, whose values lie within the old ones' bounds."""
        if tuple(operands) == self.operands[node]:
            return node
        op, parameter = self.ops[node], self.parameters[node]
        match op:
            case Op.MINIMUM | Op.MAXIMUM:
                return self.extremum(op, operands)
            case Op.KTH_LARGEST:
                return self.kth_largest(parameter, operands)
            case Op.NOT:
                return self.negation(operands[0])
            case Op.AT_LEAST:
                return self.at_least(operands[0], parameter)
            case Op.MAP:
                return self.mapping(operands[0], parameter)
            case Op.SUM:
                return self.sum(operands)
            case Op.BLOCK:
                return self.block(parameter, operands, self.low[node], self.high[node])
        if op is WHERE:
            return self.where(*operands)
        pair = {DIFFERENCE: self.difference, PRODUCT: self.product, EQUAL: self.equal}
        return pair.get(op, self.less)(*operands)

    def census(self, root: int) -> dict[int, int]:
        """The root and the nodes under it, rising, each with how often it is an operand."""
        if (last := self._last_census) and last[0] == root:
            return last[1]
        uses, stack, operands = {root: 0}, [root], self.operands
        while stack:
            for operand in operands[stack.pop()]:
                if operand in uses:
                    uses[operand] += 1
                else:
                    uses[operand] = 1
                    stack.append(operand)
        uses = {node: uses[node] for node in sorted(uses)}
        self._last_census = root, uses
        return uses

    def is_tree(self, uses: dict[int, int]) -> bool:
        """Whether, by a census, nothing but constants is used twice."""
        if max(uses.values()) <= 1:
            return True
        return all(self.ops[node] is CONSTANT for node, count in uses.items() if count > 1)

    def substitute(self, root: int, images: dict[int, int]) -> int:
        """The root with some nodes replaced."""
        images = dict(images)
        for node in self.census(root):
            if node not in images:
                images[node] = self.with_operands(node, [images[x] for x in self.operands[node]])
        return images[root]
