"""A function of two-state components in the gates of a fault tree, for tools that know no others.

Gates that are such already stay. Any other, such as a block or a comparison of sums, is compiled
over the truth values that it uses, and each node of its diagram becomes a few gates.
"""

from collections.abc import Sequence

from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import Limits, paced

from ..model.checks import drained
from ..model.expression import Constant, Expression, Gate, Kind, walk
from .compiler import Question
from .graph import CONSTANT, EQUAL, INPUT, KTH_LARGEST, MAXIMUM, MINIMUM, NOT, Graph
from .lowering import lower
from .program import extract
from .structure import Structure

_KINDS = {
    MINIMUM: Kind.MINIMUM,
    MAXIMUM: Kind.MAXIMUM,
    KTH_LARGEST: Kind.KTH_LARGEST,
    NOT: Kind.NOT,
    EQUAL: Kind.EQUAL,
}
_ZERO, _ONE = Constant(0), Constant(1)


def as_logic(structure: Structure, threshold: int, limits: Limits) -> Expression:
    """Whether the top's value is at least the threshold, by minimum, maximum, k-th largest, not
    and equality, each on distinct operands that are 0 or 1.
    """
    compiler, graph = structure.compiler, structure.compiler.graph
    root = structure.node(Question(threshold), limits)
    with compiler.working(limits):
        nodes = graph.cone(root)
        truths = {x for x in nodes if graph.is_boolean(x) and graph.ops[x] is not CONSTANT}
        if root not in truths:
            return Constant(graph.low[root])
        names = _names(structure)
        logic: dict[int, Expression] = {}
        for node in paced(x for x in nodes if x in truths):
            op, operands = graph.ops[node], graph.operands[node]
            parts = {id(logic[x]): logic[x] for x in operands if x in truths}
            if op is INPUT:
                logic[node] = compiler.components[node]
            elif op in _KINDS and len(parts) == len(operands):
                logic[node] = Gate(_KINDS[op], tuple(parts.values()), graph.parameter(node))
            else:
                module = extract(graph, node, _nearest(graph, node, truths))
                shape = ((0, 1),) * len(module.inputs), module.program, None
                diagram = compiler.library.module(shape, limits).diagram
                is_rising = all(graph.rising[x] for x in module.gates)
                logic[node] = _expanded(diagram, [logic[x] for x in module.inputs], is_rising)
            if isinstance(gate := logic[node], Gate) and not gate.name:
                gate.name = names.get(node, "")
    return logic[root]


def _nearest(graph: Graph, root: int, truths: set[int]) -> set[int]:
    """The first truth values on each way down from the root."""
    seen, stack = set(), list(graph.operands[root])
    for node in drained(stack):
        if node not in seen and node not in truths:
            stack += graph.operands[node]
        seen.add(node)
    return seen & truths


def _names(structure: Structure) -> dict[int, str]:
    compiler = structure.compiler
    named = [x for x in walk(structure.model.expression) if isinstance(x, Gate) and x.name]
    found = lower(named, compiler.components, compiler.graph, compiler) if named else []
    return {each.root: gate.name for each, gate in zip(found[::-1], named[::-1], strict=True)}


def _expanded(diagram: FrozenDiagram, inputs: Sequence[Expression], is_rising: bool) -> Expression:
    """Shannon's expansion. That of a rising function needs no negation."""
    nodes: dict[int, Expression] = {
        number: _ONE if code else _ZERO
        for number, code in enumerate(diagram.codes, diagram.node_count)
    }
    for layer in reversed(list(diagram.layers())):
        tested = inputs[layer.variable]
        negated = _ZERO if is_rising else Gate(Kind.NOT, (tested,))
        for number, (low, high) in paced(enumerate(layer.children.tolist(), layer.first)):
            if_zero = _join(Kind.MAXIMUM, tested, nodes[low])
            nodes[number] = _join(Kind.MINIMUM, if_zero, _join(Kind.MAXIMUM, negated, nodes[high]))
    return nodes[0]


def _join(kind: Kind, one: Expression, other: Expression) -> Expression:
    neutral, absorbing = (_ONE, _ZERO) if kind is Kind.MINIMUM else (_ZERO, _ONE)
    if one is absorbing or other is neutral or one is other:
        return one
    return other if other is absorbing or one is neutral else Gate(kind, (one, other))
