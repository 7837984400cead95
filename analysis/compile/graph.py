"""The graph that is analysed: integer operations, each held once, apart from the user's model."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast
lazy import fractions

from mdd.errors import InputError
from mdd.flat.circuit import Circuit
from mdd.flat.circuit import Op as Op
from mdd.support.limits import paced

from ..model.block import Block

type Parameter = int | tuple[int, ...] | Block | fractions.Fraction | None
"""What an operation needs besides its operands:

CONSTANT         the value
KTH_LARGEST      k
AT_LEAST         the threshold
MAP              the images of 0, 1, ...
BLOCK            the Block
ROUNDED_PRODUCT  the Fraction by which it is multiplied; see `rounded_product`

The others have None. The operand of NOT and the condition of WHERE are 0 or 1. TOPS has no value:
it holds a file's tops, so that one pass serves them all.
"""

type _Row = tuple[Op, tuple[int, ...], int, int, int, bool]
type _State = tuple[Sequence[int], list[Parameter], dict[tuple[Op, Parameter], int], list[_Row]]

# Reading a member of an enum is slow, and the compiler does it for every gate.
INPUT, CONSTANT, MINIMUM, MAXIMUM, KTH_LARGEST, NOT, AT_LEAST, MAP = list(Op)[:8]
SUM, DIFFERENCE, PRODUCT, EQUAL, LESS, WHERE, BLOCK, ROUNDED_PRODUCT, TOPS = list(Op)[8:]
DUAL = {MINIMUM: MAXIMUM, MAXIMUM: MINIMUM}

LARGEST_VALUE = 2**63 - 1
_DIGITS_KEPT = 12


def rounded_product(left: int, right: int, factor: fractions.Fraction) -> int:
    """The product to 12 digits, like any performance figure, and then on a coarser scale."""
    product = left * right
    return round(round(product, _DIGITS_KEPT - len(str(abs(product)))) * factor)


class Graph:
    """Nodes are numbers, and a node's operands have lower ones. Node i is the state of component i.

    The methods that make nodes fold constants and drop operands that cannot matter.
    """

    def __init__(self, state_counts: Sequence[int]) -> None:
        self.circuit = circuit = Circuit(state_counts)
        self.ops, self.operands = circuit.ops(), circuit.operands()
        self.low, self.high = circuit.lows(), circuit.highs()
        self.rising = circuit.rising()
        """Whether the node is sure never to fall as an operand rises."""
        self.monotone = circuit.monotone()
        """Whether that holds for the node and for every node under it."""
        self.is_boolean, self.negation = circuit.is_boolean, circuit.negation
        self.extremum = circuit.extremum
        self._state_counts = state_counts
        # The circuit knows a parameter by a number, its label. A constant is its own.
        self._labels = circuit.labels()
        self._parameters: list[Parameter] = [None]
        self._known: dict[tuple[Op, Parameter], int] = {}

    def __getstate__(self) -> _State:
        rows = [
            (
                self.ops[x],
                self.operands[x],
                self._labels[x],
                self.low[x],
                self.high[x],
                self.rising[x],
            )
            for x in range(len(self._state_counts), len(self.circuit))
        ]
        return self._state_counts, self._parameters, self._known, rows

    def __setstate__(self, state: _State) -> None:
        Graph.__init__(self, state[0])
        _, self._parameters, self._known, rows = state
        for row in rows:
            self.circuit.add(*row)

    def parameter(self, node: int) -> Parameter:
        op, label = self.ops[node], self._labels[node]
        return label if op is CONSTANT else None if op is INPUT else self._parameters[label]

    def _label(self, op: Op, parameter: Parameter) -> int:
        if parameter is None:
            return 0
        if op is CONSTANT:
            return cast(int, parameter)
        if (op, parameter) not in self._known:
            self._parameters.append(parameter)
            self._known[op, parameter] = len(self._parameters) - 1
        return self._known[op, parameter]

    def _add(
        self,
        op: Op,
        operands: tuple[int, ...],
        parameter: Parameter,
        low: int,
        high: int,
        rising: bool,
    ) -> int:
        if high > LARGEST_VALUE or low < -LARGEST_VALUE:
            raise InputError(
                "a value in the model may need more than 18 digits, which is more than 64 bits "
                "hold; if it comes from performance figures, round them"
            )
        return self.circuit.add(op, operands, self._label(op, parameter), low, high, rising)

    def tops(self, roots: Iterable[int]) -> int:
        return self._add(TOPS, tuple(roots), None, -LARGEST_VALUE, LARGEST_VALUE, True)

    def constant(self, value: int) -> int:
        return self._add(CONSTANT, (), value, value, value, True)

    def kth_largest(self, k: int, operands: Sequence[int]) -> int:
        low, high = (sorted(map(ends.__getitem__, operands))[-k] for ends in (self.low, self.high))
        if low == high:
            return self.constant(low)
        if all(map(self.is_boolean, operands)):
            k -= sum(self.low[x] for x in operands)
            operands = [x for x in operands if self.ops[x] is not CONSTANT]
        if k in (1, len(operands)):
            return self.extremum(MAXIMUM if k == 1 else MINIMUM, operands)
        return self._add(KTH_LARGEST, tuple(operands), int(k), low, high, True)

    def at_least(self, node: int, threshold: int) -> int:
        low, high = int(self.low[node] >= threshold), int(self.high[node] >= threshold)
        if low < high and self.is_boolean(node):
            return node
        return self._add(AT_LEAST, (node,), int(threshold), low, high, True)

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

    def rounded_product(self, left: int, right: int, factor: fractions.Fraction) -> int:
        (a, b), (c, d) = ((self.low[x], self.high[x]) for x in (left, right))
        corners = [rounded_product(x, y, factor) for x in (a, b) for y in (c, d)]
        rising = min(a, c) >= 0
        return self._add(ROUNDED_PRODUCT, (left, right), factor, min(corners), max(corners), rising)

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

    def block(self, block: Block, operands: Sequence[int], low: int, high: int) -> int:
        return self._add(BLOCK, tuple(operands), block, low, high, block.monotone)

    def with_operands(self, node: int, operands: Sequence[int]) -> int:
        """The node's operation on other operands, whose values lie within the old ones' bounds."""
        if tuple(operands) == self.operands[node]:
            return node
        op, parameter = self.ops[node], self.parameter(node)
        match parameter:
            case None:
                pass
            case int() if op is KTH_LARGEST:
                return self.kth_largest(parameter, operands)
            case int():
                return self.at_least(operands[0], parameter)
            case tuple():
                return self.mapping(operands[0], parameter)
            case Block():
                return self.block(parameter, operands, self.low[node], self.high[node])
            case factor:
                return self.rounded_product(operands[0], operands[1], factor)
        match op:
            case Op.MINIMUM | Op.MAXIMUM:
                return self.extremum(op, operands)
            case Op.NOT:
                return self.negation(operands[0])
            case Op.SUM:
                return self.sum(operands)
            case Op.WHERE:
                return self.where(*operands)
            case Op.TOPS:
                return self.tops(operands)
        pair = {DIFFERENCE: self.difference, PRODUCT: self.product, EQUAL: self.equal}
        return pair.get(op, self.less)(*operands)

    def cone(self, root: int) -> list[int]:
        """The root and all the nodes under it, each after its operands."""
        return self.circuit.cone(root)

    def substitute(self, root: int, replacements: Mapping[int, int]) -> int:
        """The root with some nodes replaced."""
        images = dict(replacements)
        for node in paced(self.cone(root)):
            if node not in images:
                images[node] = self.with_operands(node, [images[x] for x in self.operands[node]])
        return images[root]
