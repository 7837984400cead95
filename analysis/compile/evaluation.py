"""The value of a graph in one state."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .build import Blocks
from .graph import BLOCK, INPUT, Graph, Op

_MEANINGS: dict[Op, Callable[[list[int], Any], int]] = {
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
    Op.EQUAL: lambda x, _: int(x[0] == x[1]),
    Op.LESS: lambda x, _: int(x[0] < x[1]),
    Op.WHERE: lambda x, _: x[1] if x[0] else x[2],
}


def evaluate(graph: Graph, root: int, states: Sequence[int], blocks: Blocks) -> int:
    values: dict[int, int] = {}
    for node in graph.census(root):
        op, parameter = graph.ops[node], graph.parameters[node]
        if op is INPUT:
            values[node] = states[node]
            continue
        operands = [values[operand] for operand in graph.operands[node]]
        if op is BLOCK:
            values[node] = int(blocks(parameter).evaluate([operands])[0])
        else:
            values[node] = _MEANINGS[op](operands, parameter)
    return values[root]
