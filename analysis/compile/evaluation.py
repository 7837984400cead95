"""The value of a graph in one state."""

from collections.abc import Callable, Mapping

from ..model.block import Block, SearchedBlock
from .build import Blocks
from .graph import CONSTANT, INPUT, KTH_LARGEST, Graph, Op, Parameter, rounded_product

_MEANINGS: dict[Op, Callable[[list[int]], int]] = {
    Op.MINIMUM: min,
    Op.MAXIMUM: max,
    Op.NOT: lambda x: 1 - x[0],
    Op.SUM: sum,
    Op.DIFFERENCE: lambda x: x[0] - x[1],
    Op.PRODUCT: lambda x: x[0] * x[1],
    Op.EQUAL: lambda x: int(x[0] == x[1]),
    Op.LESS: lambda x: int(x[0] < x[1]),
    Op.WHERE: lambda x: x[1] if x[0] else x[2],
}


def evaluate(graph: Graph, root: int, states: Mapping[int, int], blocks: Blocks) -> int:
    values: dict[int, int] = {}
    for node in graph.cone(root):
        op, parameter = graph.ops[node], graph.parameter(node)
        if op is INPUT:
            values[node] = states[node]
            continue
        operands = [values[operand] for operand in graph.operands[node]]
        values[node] = _value(op, operands, parameter, blocks)
    return values[root]


def _value(op: Op, operands: list[int], parameter: Parameter, blocks: Blocks) -> int:
    match parameter:
        case None:
            return _MEANINGS[op](operands)
        case int() if op is CONSTANT:
            return parameter
        case int(k) if op is KTH_LARGEST:
            return sorted(operands)[-k]
        case int(threshold):
            return int(operands[0] >= threshold)
        case tuple(images):
            return images[operands[0]]
        case SearchedBlock():
            return parameter.value_in(operands)
        case Block():
            return int(blocks(parameter).evaluate([operands])[0])
    return rounded_product(operands[0], operands[1], parameter)
