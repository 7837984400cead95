"""Passing "at least j" down through the operations that let it through.

The diagram of φ ≥ j can be far smaller than that of φ, and its modules have two values only.
"""

from mdd.support.limits import paced

from .graph import CONSTANT, KTH_LARGEST, MAP, MAXIMUM, MINIMUM, PRODUCT, SUM, TOPS, WHERE, Graph

_Comparison = tuple[int, int]
"""Whether a node is at least a value."""


def at_least(graph: Graph, root: int, threshold: int) -> int:
    """A node that is 1 where the root is at least the threshold, and 0 elsewhere."""
    answers: dict[_Comparison, int] = {}
    stack: list[tuple[_Comparison, list[_Comparison] | None]] = [((root, threshold), None)]
    for _ in paced(iter(stack.__len__, 0)):
        comparison, parts = stack.pop()
        if parts is not None:
            answers[comparison] = _combine(graph, comparison[0], [answers[part] for part in parts])
        elif comparison in answers:
            continue
        elif parts := _parts(graph, *comparison):
            stack.append((comparison, parts))
            stack += [(part, None) for part in reversed(parts)]
        else:
            answers[comparison] = _ask_directly(graph, *comparison)
    return answers[root, threshold]


def _parts(graph: Graph, node: int, threshold: int) -> list[_Comparison]:
    op, operands = graph.ops[node], graph.operands[node]
    is_open = graph.low[node] < threshold <= graph.high[node] or op is TOPS
    if graph.is_boolean(node) or not is_open:
        return []
    if op is MINIMUM or op is MAXIMUM or op is KTH_LARGEST or op is TOPS:
        return [(operand, threshold) for operand in operands]
    if op is WHERE:
        return [(operands[0], 1), (operands[1], threshold), (operands[2], threshold)]
    if op is PRODUCT:
        for factor, other in (operands, operands[::-1]):
            if graph.ops[factor] is CONSTANT and graph.low[factor] > 0:
                return [(other, -(-threshold // graph.low[factor]))]
            if graph.is_boolean(factor) and threshold > 0:
                return [(factor, 1), (other, threshold)]
    return []


def _combine(graph: Graph, node: int, answers: list[int]) -> int:
    if graph.ops[node] is PRODUCT:
        return graph.extremum(MINIMUM, answers)
    return graph.with_operands(node, answers)


def _ask_directly(graph: Graph, node: int, threshold: int) -> int:
    if graph.ops[node] is MAP and isinstance(values := graph.parameter(node), tuple):
        images = tuple(int(image >= threshold) for image in values)
        return graph.mapping(graph.operands[node][0], images)
    is_open = graph.low[node] < threshold <= graph.high[node]
    if graph.ops[node] is SUM and is_open and all(map(graph.is_boolean, graph.operands[node])):
        return graph.kth_largest(threshold, graph.operands[node])
    return graph.at_least(node, threshold)
