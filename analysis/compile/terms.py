"""A function as a sum of terms that share no component.

The diagram of a sum has a node for each subtotal after each term. Its distribution needs only one
such row at a time, and so reaches far larger sums.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mdd.flat.cascade import Cascade
from mdd.support.limits import Limits, checkpoint, paced

from .assembly import Assembly
from .compiler import MOST_MODULE_VALUES, Compiler
from .graph import CONSTANT, PRODUCT, SUM, Graph, Op

_MOST_POINTS = 20_000_000

_Multiple = tuple[int, int]
"""A node and its factor."""


class Term(NamedTuple):
    components: Sequence[int]
    """By number. They are the inputs of the cascade."""
    cascade: Cascade
    places: Sequence[int]
    """For each of the cascade's values, how many points of the lattice it adds."""


class Sum(NamedTuple):
    """Its values lie on a lattice: so many `points`, `step` apart, from the `least` up."""

    terms: Sequence[Term]
    least: int
    step: int
    points: int

    def values(self) -> list[int]:
        """Those that it takes in some state."""
        reached = 1
        for term in self.terms:
            before, reached = reached, 0
            for place in term.places:
                reached |= before << place
        bits = enumerate(reversed(bin(reached)))
        return [self.least + self.step * place for place, bit in bits if bit == "1"]


def as_sum(compiler: Compiler, root: int, inputs: Sequence[int], limits: Limits) -> Sum | None:
    """None if it is no such sum, or if its values are too sparse for a lattice."""
    graph, numbers = compiler.graph, {node: number for number, node in enumerate(inputs)}
    with compiler.working(limits):
        least, multiples = _flattened(graph, root)
        if len(groups := _independent(graph, multiples)) < 2:
            return None
        cascades = []
        for own, parts in groups:
            checkpoint()
            node = graph.sum([graph.product(x, graph.constant(factor)) for x, factor in parts])
            assembly = Assembly(own, [compiler.state_counts[x] for x in own])
            compiler.build(compiler.modules_of(node, MOST_MODULE_VALUES), assembly, limits)
            cascades.append(assembly.cascade(graph.monotone[node]))
    rises = [[value - each.values[0] for value in each.values] for each in cascades]
    step = math.gcd(*(rise for each in rises for rise in each)) or 1
    points = 1 + sum(each[-1] for each in rises) // step
    if points > _MOST_POINTS or math.log(points / len(rises)) > sum(map(math.log, map(len, rises))):
        return None
    terms = [
        Term([numbers[x] for x in own], cascade, [rise // step for rise in each])
        for (own, _), cascade, each in zip(groups, cascades, rises, strict=True)
    ]
    return Sum(terms, least + sum(each.values[0] for each in cascades), step, points)


def _flattened(graph: Graph, root: int) -> tuple[int, list[_Multiple]]:
    """A constant, and the multiples that are added to it."""
    constant, multiples, factors = 0, [], {root: 1}
    for node in paced(reversed(graph.cone(root))):
        if not (factor := factors.get(node)):
            continue
        op, operands = graph.ops[node], graph.operands[node]
        varying = [x for x in operands if graph.ops[x] is not CONSTANT]
        if op is CONSTANT:
            constant += factor * graph.low[node]
        elif op is SUM:
            for operand in operands:
                factors[operand] = factors.get(operand, 0) + factor
        elif op is PRODUCT and len(varying) == 1:
            by = math.prod(graph.low[x] for x in operands if x not in varying)
            factors[varying[0]] = factors.get(varying[0], 0) + factor * by
        else:
            multiples.append((node, factor))
    return constant, multiples[::-1]


def _independent(
    graph: Graph, multiples: Sequence[_Multiple]
) -> list[tuple[list[int], list[_Multiple]]]:
    """The smallest groups that share no input, each after its inputs."""
    groups: dict[int, tuple[list[int], list[_Multiple]]] = {}
    group_of: dict[int, int] = {}
    for place, multiple in enumerate(paced(multiples)):
        cone = [x for x in graph.cone(multiple[0]) if graph.ops[x] is Op.INPUT]
        inputs, parts = [x for x in cone if x not in group_of], [multiple]
        for other in sorted({group_of[x] for x in cone if x in group_of}):
            theirs = groups.pop(other)
            inputs, parts = theirs[0] + inputs, theirs[1] + parts
        groups[place] = inputs, parts
        group_of |= dict.fromkeys(inputs, place)
    return list(groups.values())
