"""The Boolean part of a graph as voting gates alone, with every NOT passed down to the leaves.

A node *fails* where it is 0. Any operand of such a circuit can be taken to fail, or to work, and
the top then moves in that direction in every state.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from mdd.support.limits import paced

from ..graph import EQUAL, KTH_LARGEST, MAXIMUM, MINIMUM, NOT, WHERE, Graph

# Sets of nodes are bit sets, of which each gate has four.
_MOST_TRACKED = 4096


class Literal(NamedTuple):
    node: int
    is_negated: bool


class Vote(NamedTuple):
    """Fails where at least `quorum` of its operands do."""

    quorum: int
    operands: tuple[int, ...]


type Circuit = dict[int, Vote]
"""Each gate after its operands, and the top last. A number that is not a gate's is a leaf's."""


def circuit_of(
    graph: Graph, root: int, is_given: Callable[[int], bool]
) -> tuple[Circuit, list[Literal]]:
    """The root's circuit, and what each of its numbers stands for.

    A leaf is a node that is given, or whatever is not a Boolean function of Boolean operands.
    """

    def literal_of(node: int, is_negated: bool) -> Literal:
        if graph.ops[node] is NOT and not is_given(node):
            return Literal(graph.operands[node][0], not is_negated)
        return Literal(node, is_negated)

    circuit: Circuit = {}
    numbers: dict[Literal, int] = {}
    stack = [(top := literal_of(root, False), False)]
    for _ in paced(iter(stack.__len__, 0)):
        literal, has_operands = stack.pop()
        if literal in numbers:
            continue
        quorum, nodes = (0, ()) if is_given(literal.node) else _vote(graph, literal)
        operands = [literal_of(node, literal.is_negated) for node in nodes]
        if operands and not has_operands:
            stack += [(literal, True), *((each, False) for each in reversed(operands))]
            continue
        if operands:
            circuit[len(numbers)] = Vote(quorum, tuple(map(numbers.__getitem__, operands)))
        numbers[literal] = len(numbers)
    circuit[len(numbers)] = Vote(1, (numbers[top],))
    return circuit, [*numbers, Literal(root, False)]


def _vote(graph: Graph, literal: Literal) -> tuple[int, tuple[int, ...]]:
    op, operands = graph.ops[literal.node], graph.operands[literal.node]
    if not all(map(graph.is_boolean, operands)):
        return 0, ()
    if op is EQUAL or op is WHERE:
        condition, then = operands[:2]
        otherwise = operands[2] if op is WHERE else graph.negation(then)
        cases = (condition, then), (graph.negation(condition), otherwise)
        op, operands = MAXIMUM, tuple(graph.extremum(MINIMUM, case) for case in cases)
    if op is KTH_LARGEST:
        ones = graph.parameter(literal.node)
        assert isinstance(ones, int)
    elif op is MINIMUM or op is MAXIMUM:
        ones = len(operands) if op is MINIMUM else 1
    else:
        return 0, ()
    quorum = ones if literal.is_negated else len(operands) + 1 - ones
    return quorum, operands


def node_of(graph: Graph, circuit: Circuit, literals: list[Literal]) -> int:
    """The circuit's top, back in the graph. A gate and its negation share what they still can."""
    images: dict[int, int] = {}
    for gate, (quorum, operands) in paced(circuit.items()):
        is_negated, parts = literals[gate].is_negated, []
        for each in operands:
            image = images.get(each, literals[each].node)
            is_alike = literals[each].is_negated == is_negated
            parts.append(image if is_alike else graph.negation(image))
        ones = quorum if is_negated else len(operands) + 1 - quorum
        images[gate] = graph.kth_largest(ones, parts) if parts else graph.constant(1 - ones)
    return images[gate]


def fanouts(circuit: Circuit) -> Counter[int]:
    return Counter(each for vote in circuit.values() for each in vote.operands)


def simplified(circuit: Circuit) -> Circuit:
    """The same function, without the operands whose state is known wherever they matter.

    An operand of "all fail" matters only where those before it fail, and with them all that their
    failure implies; likewise for "all work". A gate's *context* is what holds for each of its uses.
    """
    shared = [node for node, count in fanouts(circuit).most_common(_MOST_TRACKED) if count > 1]
    bits = {node: 1 << place for place, node in enumerate(shared)}
    failing_with, working_with = dict(bits), dict(bits)
    for gate, (quorum, operands) in paced(circuit.items()):
        for implied, needs_all in (
            (failing_with, quorum == len(operands)),
            (working_with, quorum == 1),
        ):
            sets = [implied.get(each, 0) for each in operands] or [0]
            implied[gate] = bits.get(gate, 0) | reduce(or_ if needs_all else and_, sets)

    contexts, gates = {next(reversed(circuit)): (0, 0)}, []
    for gate, (quorum, operands) in paced(reversed(circuit.items())):
        if gate not in contexts:
            continue
        (failing, working), kept, failed = contexts[gate], [], 0
        for each in sorted(operands, key=lambda node: (node in circuit, node not in bits)):
            if (failing | working) & (bit := bits.get(each, 0)):
                failed += bool(failing & bit)
                continue
            kept.append(each)
            elsewhere = contexts.get(each, (failing, working))
            contexts[each] = elsewhere[0] & failing, elsewhere[1] & working
            if quorum == len(operands):
                failing |= failing_with.get(each, 0)
            elif quorum == 1:
                working |= working_with.get(each, 0)
        gates.append((gate, Vote(quorum - failed, tuple(kept))))
    return _used(_folded(reversed(gates)))


def _folded(gates: Iterable[tuple[int, Vote]]) -> Circuit:
    """No operand is a gate that is constant, or that has a single operand."""
    circuit: Circuit = {}
    for gate, (quorum, operands) in paced(gates):
        kept: list[int] = []
        for each in operands:
            if (vote := circuit.get(each)) is None or len(vote.operands) > 1:
                kept.append(each)
            else:
                kept += vote.operands
                quorum -= not vote.quorum
        is_open = 0 < quorum <= len(kept)
        circuit[gate] = Vote(quorum, tuple(kept)) if is_open else Vote(int(quorum > 0), ())
    return circuit


def _used(circuit: Circuit) -> Circuit:
    used = {next(reversed(circuit))}
    for gate, vote in reversed(circuit.items()):
        if gate in used:
            used.update(vote.operands)
    return {gate: vote for gate, vote in circuit.items() if gate in used}
