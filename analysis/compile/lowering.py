"""From the user's expression to the graph, with performance figures as scaled integers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from mdd.errors import InputError

from ..model.component import Component
from ..model.expression import Constant, Expression, Gate, Kind, walk
from .graph import CONSTANT, MAXIMUM, MINIMUM, Graph
from .thresholds import at_least

if TYPE_CHECKING:
    from ..model.block import Block

_EXTREMA = {Kind.MINIMUM: MINIMUM, Kind.MAXIMUM: MAXIMUM}


class Lowered(NamedTuple):
    graph: Graph
    root: int
    scale: int | None
    """If the value is a performance, the number by which the root's is divided."""


def components_of(expression: Expression) -> tuple[Component, ...]:
    """The components in the order of their first use."""
    seen: dict[int, Expression] = {}
    stack = [expression]
    while stack:
        if id(part := stack.pop()) not in seen:
            seen[id(part)] = part
            if isinstance(part, Gate):
                stack += part.operands[::-1]
    return tuple([part for part in seen.values() if isinstance(part, Component)])


def lower(
    expression: Expression,
    components: Sequence[Component],
    values_of: Callable[[Block], Sequence[int]],
) -> Lowered:
    """`values_of` gives the values that a block takes, rising."""
    lowering = _Lowering(components, values_of)
    for part in walk(expression):
        if id(part) not in lowering.nodes:
            lowering.add(part)
    key = id(expression)
    return Lowered(lowering.graph, lowering.nodes[key], lowering.scales.get(key))


class _Lowering:
    """Parts of the expression are known by their ids, since == on them makes a gate."""

    def __init__(
        self, components: Sequence[Component], values_of: Callable[[Block], Sequence[int]]
    ) -> None:
        self.graph = Graph([component.state_count for component in components])
        self.states = {id(component): number for number, component in enumerate(components)}
        self.nodes = {id(c): self.states[id(c)] for c in components if c._performance is None}
        self.scales: dict[int, int] = {}
        self.values_of = values_of

    def add(self, part: Expression) -> None:
        if isinstance(part, Gate):
            node, scale = self._gate(part)
        elif isinstance(part, Component):
            node, scale = self._component(part)
        else:
            assert isinstance(part, Constant)
            node = self.graph.constant(part.value.numerator)
            scale = part.value.denominator if isinstance(part.value, Fraction) else None
        self.nodes[id(part)] = node
        if scale is not None:
            self.scales[id(part)] = scale

    def _component(self, component: Component) -> tuple[int, int]:
        state = self.states.get(id(component))
        if state is None:
            raise InputError(f"{component.name!r} is used, but is not among the components")
        figures = component._performance
        assert figures is not None  # the others have their nodes from the start
        scale = math.lcm(*(figure.denominator for figure in figures))
        return self.graph.mapping(state, tuple(int(figure * scale) for figure in figures)), scale

    def _gate(self, gate: Gate) -> tuple[int, int | None]:
        graph, kind = self.graph, gate.kind
        if op := _EXTREMA.get(kind):
            nodes, scale = self._on_one_scale(gate.operands)
            return graph.extremum(op, nodes), scale
        match kind:
            case Kind.STATE:
                return self.states[id(gate.operands[0])], None
            case Kind.BLOCK:
                return self._block(gate.parameter, gate.operands), gate.parameter.performance_scale
            case Kind.AND | Kind.OR | Kind.XOR | Kind.NOT:
                return self._logic(kind, [self._truth(x) for x in gate.operands]), None
            case Kind.PRODUCT:
                scales = [self.scales[id(x)] for x in gate.operands if id(x) in self.scales]
                node = reduce(graph.product, (self.nodes[id(x)] for x in gate.operands))
                return node, math.prod(scales) if scales else None
            case Kind.WHERE:
                nodes, scale = self._on_one_scale(gate.operands[1:])
                return graph.where(self._truth(gate.operands[0]), *nodes), scale
        nodes, scale = self._on_one_scale(gate.operands)
        match kind:
            case Kind.KTH_LARGEST:
                return graph.kth_largest(gate.parameter, nodes), scale
            case Kind.SUM:
                return graph.sum(nodes), scale
            case Kind.DIFFERENCE:
                return graph.difference(*nodes), scale
        return self._comparison(kind, *nodes), None

    def _on_one_scale(self, operands: Sequence[Expression]) -> tuple[list[int], int | None]:
        nodes = list(map(self.nodes.__getitem__, map(id, operands)))
        if not self.scales or not any(id(x) in self.scales for x in operands):
            return nodes, None
        scales = [self.scales.get(id(x), 1) for x in operands]
        common = math.lcm(*scales)
        factors = [self.graph.constant(common // scale) for scale in scales]
        return list(map(self.graph.product, nodes, factors)), common

    def _truth(self, operand: Expression) -> int:
        graph, node = self.graph, self.nodes[id(operand)]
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
            is_component = isinstance(operand, Component)
            node = (self.states if is_component else self.nodes)[id(operand)]
            low, high = self.graph.low[node], self.graph.high[node]
            if not is_component and id(operand) in self.scales:
                raise InputError(f"operand {place + 1} of a block is a performance, not a state")
            if low < 0 or high >= size:
                raise InputError(
                    f"operand {place + 1} of a block may take values from {low} to {high}, "
                    f"but the block knows only 0 to {size - 1}"
                )
            nodes.append(node)
        values = self.values_of(block)
        return self.graph.block(block, nodes, values[0], values[-1])
