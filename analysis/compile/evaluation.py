"""The value of a graph in one state."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..model.block import SearchedBlock
from .build import Blocks
from .graph import BLOCK, INPUT, Graph, Op, Parameter, rounded_product

_MEANINGS: dict[Op, Callable[[list[int], Parameter], int]] = {
    Op.CONSTANT: lambda _, value: value,
    Op.MINIMUM: lambda x, _: min(x),
    Op.MAXIMUM: lambda x, _: max(x),
    Op.KTH_LARGEST: lambda x, k: sorted(x)[-k],
    Op.NOT: lambda x, _: 1 - x[0],
    Op.AT_LEAST: lambda x, threshold: int(x[0] >= threshold),
    Op.MAP: lambda x, images: images[x[0]],
    Op.SUM: lambda x, _: sum(x),
    Op.DIFFERENCE: lambda x, _: x[0] - x[1],
    Op.PRODUCT: lambda x, _: x[0] * x[1],
    Op.ROUNDED_PRODUCT: lambda x, factor: rounded_product(x[0], x[1], factor),
    Op.EQUAL: lambda x, _: int(x[0] == x[1]),
    Op.LESS: lambda x, _: int(x[0] < x[1]),
    Op.WHERE: lambda x, _: x[1] if x[0] else x[2],
}


def evaluate(graph: Graph, root: int, states: Mapping[int, int], blocks: Blocks) -> int:
    values: dict[int, int] = {}
    for node in graph.cone(root):
        op, parameter = graph.ops[node], graph.parameter(node)
        if op is INPUT:
            values[node] = states[node]
            continue
        operands = [values[operand] for operand in graph.operands[node]]
        if isinstance(parameter, SearchedBlock):
            values[node] = parameter.value_in(operands)
        elif op is BLOCK:
            values[node] = int(blocks(parameter).evaluate([operands])[0])
        else:
            values[node] = _MEANINGS[op](operands, parameter)
    return values[root]
