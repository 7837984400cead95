"""From the user's expression to the graph, with performance figures as scaled integers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import Protocol
lazy import fractions

from mdd.errors import InputError
from mdd.support.limits import paced
from mdd.support.records import NamedTuple

from ..model.block import Block, block_of
from ..model.component import Component
from ..model.expression import Constant, Expression, Gate, Kind, missing_parts
from .graph import CONSTANT, LARGEST_VALUE, MAXIMUM, MINIMUM, Graph
lazy from ..model.checks import drained
lazy from .thresholds import at_least

_EXTREMA = {Kind.MINIMUM: MINIMUM, Kind.MAXIMUM: MAXIMUM}


# A product that does not fit is held to so many digits of its largest value, which leaves room to
# add it to others.
_DIGITS_OF_A_PRODUCT = 15

type Scale = int | fractions.Fraction
"""The number by which a node's value is divided to give a performance."""


class Lowered(NamedTuple):
    root: int
    scale: Scale | None
    """None unless the value is a performance."""


class Values(Protocol):
    """Tells the values that really occur, rising, where the graph's bounds are not enough."""

    def values_of_block(self, block: Block) -> Sequence[int]: ...

    def values_of_node(self, node: int) -> Sequence[int]: ...


def components_of(expression: Expression) -> tuple[Component, ...]:
    """The components in the order of their first use."""
    components: dict[Component, None] = {}
    seen, stack = set(), [expression]
    for part in drained(stack):
        if isinstance(part, Component):
            components[part] = None
        elif isinstance(part, Gate) and part not in seen:
            seen.add(part)
            stack += part.operands[::-1]
    return tuple(components)


def lower(
    expressions: Sequence[Expression], components: Sequence[Component], graph: Graph, values: Values
) -> list[Lowered]:
    """Add the expressions to a graph whose inputs are the components; what they share, once."""
    lowering = _Lowering(components, graph, values)
    for expression in expressions:
        lowering.add_all(expression)
    return [Lowered(lowering.nodes[x], lowering.scales.get(x)) for x in expressions]


class _Lowering:
    def __init__(self, components: Sequence[Component], graph: Graph, values: Values) -> None:
        self.graph = graph
        self.nodes: dict[Expression, int] = dict(zip(components, count()))
        self.states: dict[Expression, int] = {
            x: self.nodes.pop(x) for x in components if x.exact_performance is not None
        }
        """Of the components that stand for their performance, and not for their state."""
        self.scales: dict[Expression, Scale] = {}
        self.values = values

    def add_all(self, expression: Expression) -> None:
        nodes, scales, extremum = self.nodes, self.scales, self.graph.extremum
        for part in paced(missing_parts(expression, nodes)):
            if isinstance(part, Gate) and not scales and (op := _EXTREMA.get(part.kind)):
                nodes[part] = extremum(op, [nodes[x] for x in part.operands])  # most gates
            else:
                self._add(part)

    def _add(self, part: Expression) -> None:
        scale: Scale | None
        if isinstance(part, Gate):
            node, scale = self._gate(part)
        elif isinstance(part, Component):
            node, scale = self._component(part)
        else:
            assert isinstance(part, Constant)
            node = self.graph.constant(part.value.numerator)
            scale = None if isinstance(part.value, int) else part.value.denominator
        self.nodes[part] = node
        if scale is not None:
            self.scales[part] = scale

    def _state(self, operand: Expression) -> int:
        return self.states.get(operand, self.nodes[operand])

    def _component(self, component: Component) -> tuple[int, int]:
        state = self.states.get(component)
        if state is None:
            raise InputError(f"{component.name!r} is used, but is not among the components")
        figures = component.exact_performance
        assert figures is not None  # the others have their nodes from the start
        scale = math.lcm(*(figure.denominator for figure in figures))
        return self.graph.mapping(state, tuple(int(figure * scale) for figure in figures)), scale

    def _gate(self, gate: Gate) -> tuple[int, Scale | None]:
        graph, kind = self.graph, gate.kind
        if op := _EXTREMA.get(kind):
            nodes, scale = self._on_one_scale(gate.operands)
            return graph.extremum(op, nodes), scale
        match kind:
            case Kind.STATE:
                return self._state(gate.operands[0]), None
            case Kind.BLOCK:
                block = block_of(gate)
                return self._block(block, gate.operands), block.performance_scale
            case Kind.AND | Kind.OR | Kind.XOR | Kind.NOT:
                return self._logic(kind, [self._truth(x) for x in gate.operands]), None
            case Kind.PRODUCT:
                factors = [(self.nodes[x], self.scales.get(x)) for x in gate.operands]
                return reduce(self._product, factors)
            case Kind.WHERE:
                nodes, scale = self._on_one_scale(gate.operands[1:])
                return graph.where(self._truth(gate.operands[0]), *nodes), scale
        nodes, scale = self._on_one_scale(gate.operands)
        match kind:
            case Kind.KTH_LARGEST:
                return graph.kth_largest(gate.k, nodes), scale
            case Kind.SUM:
                return graph.sum(nodes), scale
            case Kind.DIFFERENCE:
                return graph.difference(*nodes), scale
        return self._comparison(kind, *nodes), None

    def _product(
        self, left: tuple[int, Scale | None], right: tuple[int, Scale | None]
    ) -> tuple[int, Scale | None]:
        graph, (one, one_scale), (other, other_scale) = self.graph, left, right
        if one_scale is None and other_scale is None:
            return graph.product(one, other), None
        scale = (one_scale or 1) * (other_scale or 1)
        largest = math.prod(max(-graph.low[x], graph.high[x]) for x in (one, other))
        if largest <= LARGEST_VALUE:
            return graph.product(one, other), scale
        # The new scale is a power of ten, so that figures of 12 digits lie on it.
        digits = math.floor(math.log10(largest / scale)) + 1
        coarser = fractions.Fraction(10) ** (_DIGITS_OF_A_PRODUCT - digits)
        return graph.rounded_product(one, other, coarser / scale), coarser

    def _on_one_scale(self, operands: Sequence[Expression]) -> tuple[list[int], Scale | None]:
        nodes = [self.nodes[x] for x in operands]
        if self.scales.keys().isdisjoint(operands):
            return nodes, None
        scales = [self.scales.get(x, 1) for x in operands]
        common: Scale = math.lcm(*(scale.numerator for scale in scales))
        if (divisor := math.gcd(*(scale.denominator for scale in scales))) > 1:
            common = fractions.Fraction(common, divisor)
        factors = [self.graph.constant(common // scale) for scale in scales]
        return list(map(self.graph.product, nodes, factors, strict=True)), common

    def _truth(self, operand: Expression) -> int:
        graph, node = self.graph, self.nodes[operand]
        if graph.low[node] >= 0:
            return node if graph.high[node] <= 1 else at_least(graph, node, 1)
        return graph.negation(graph.equal(node, graph.constant(0)))

    def _logic(self, kind: Kind, truths: list[int]) -> int:
        graph = self.graph
        if kind is Kind.NOT:
            return graph.negation(truths[0])
        if kind is Kind.XOR:
            return reduce(lambda a, b: graph.negation(graph.equal(a, b)), truths)
        return graph.extremum(MINIMUM if kind is Kind.AND else MAXIMUM, truths)

    def _comparison(self, kind: Kind, left: int, right: int) -> int:
        graph = self.graph
        if kind in (Kind.GREATER, Kind.AT_MOST):
            left, right = right, left
        if kind in (Kind.EQUAL, Kind.UNEQUAL):
            if graph.ops[left] is CONSTANT:
                left, right = right, left
            if graph.ops[right] is CONSTANT and graph.low[right] == graph.high[left]:
                holds = at_least(graph, left, graph.low[right])
            elif graph.ops[right] is CONSTANT and graph.low[right] == graph.low[left]:
                holds = graph.negation(at_least(graph, left, graph.low[right] + 1))
            else:
                holds = graph.equal(left, right)
        elif graph.ops[right] is CONSTANT:
            holds = graph.negation(at_least(graph, left, graph.low[right]))
        elif graph.ops[left] is CONSTANT:
            holds = at_least(graph, right, graph.low[left] + 1)
        else:
            holds = graph.less(left, right)
        is_opposite = kind in (Kind.UNEQUAL, Kind.AT_LEAST, Kind.AT_MOST)
        return graph.negation(holds) if is_opposite else holds

    def _block(self, block: Block, operands: Sequence[Expression]) -> int:
        nodes = []
        for place, (operand, size) in enumerate(zip(operands, block.sizes, strict=True)):
            if operand in self.scales and not isinstance(operand, Component):
                raise InputError(f"operand {place + 1} of a block is a performance, not a state")
            nodes.append(self._within(self._state(operand), size, place))
        values = self.values.values_of_block(block)
        return self.graph.block(block, nodes, values[0], values[-1])

    def _within(self, node: int, size: int, place: int) -> int:
        """The operand of a block, with bounds that show it to be one of the block's states."""
        graph = self.graph
        if graph.low[node] >= 0 and graph.high[node] < size:
            return node
        values = self.values.values_of_node(node)
        if values[0] < 0 or values[-1] >= size:
            raise InputError(
                f"operand {place + 1} of a block may take values from {values[0]} to {values[-1]}, "
                f"but the block knows only 0 to {size - 1}"
            )
        capped = graph.extremum(MINIMUM, (node, graph.constant(size - 1)))
        return graph.extremum(MAXIMUM, (capped, graph.constant(0)))
