"""Modules: gates whose components appear nowhere else, and that can so be compiled alone."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from .graph import AT_LEAST, CONSTANT, DUAL, EQUAL, INPUT, KTH_LARGEST, WHERE, Graph, Op

# A gate over many independent operands becomes a tree of gates over this many. They have few
# shapes between them, and each shape is compiled once.
_MOST_INDEPENDENT = 8

Step = tuple[Op, tuple[int, ...], Any]
"""An operation, its operands and its parameter. The inputs are numbered first, then the steps."""


class Module(NamedTuple):
    root: int
    inputs: list[int]
    """Components and other modules, as nodes of the graph."""
    steps: tuple[Step, ...]
    """The last gives the result; without steps, the only input does."""
    gates: Sequence[int]
    """The node that each step computes."""


def split(graph: Graph, root: int, most_values: int) -> Iterator[Module]:
    """The modules with at most so many values, each after those that it uses; the root last."""
    uses = graph.census(root)
    if most_values and not graph.is_tree(uses):
        root = _join_twins(graph, root, uses)
        root = _join_independent(graph, root, graph.census(root))
        uses = graph.census(root)
    elif most_values and _has_wide_gate(graph, uses):
        root = _join_independent(graph, root, uses)
        uses = graph.census(root)
    gates = [node for node in uses if graph.operands[node]]
    if not graph.is_tree(uses):
        gates = list(filter(_Visits(graph, root, uses).is_module, gates))
    if any(graph.high[gate] - graph.low[gate] >= most_values for gate in gates):
        counts = _value_counts(graph, uses)
        gates = [gate for gate in gates if counts[gate] <= most_values]
    # The diagram of a comparison is smaller than that of what it compares.
    compared = {graph.operands[node][0] for node in uses if graph.ops[node] is AT_LEAST}
    gates = [gate for gate in gates if gate not in compared]
    sizes = {node: 1 for node in uses if graph.ops[node] is INPUT}
    for gate in dict.fromkeys([*gates, root]):
        module = extract(graph, gate, sizes)
        if len(module.steps) == 1 and _is_symmetric(graph, gate):
            # With the largest at the bottom, joining the parts never copies it.
            module.inputs.sort(key=sizes.__getitem__)
        sizes[gate] = sum(map(sizes.__getitem__, module.inputs))
        yield module


def _is_symmetric(graph: Graph, gate: int) -> bool:
    """Whether the order of its operands affects neither its value nor the size of its diagram."""
    op = graph.ops[gate]
    return op in DUAL or (op is EQUAL and all(map(graph.is_boolean, graph.operands[gate])))


def _has_wide_gate(graph: Graph, nodes: Iterable[int]) -> bool:
    ops, operands = graph.ops, graph.operands
    return any(len(operands[node]) > _MOST_INDEPENDENT and ops[node] in DUAL for node in nodes)


def extract(graph: Graph, root: int, modules: Collection[int] = ()) -> Module:
    """The steps that compute the root from components and from the given modules."""
    ops, operands = graph.ops, graph.operands
    if ops[root] is INPUT:
        return Module(root, [root], (), ())
    inputs = [node for node in operands[root] if node in modules or ops[node] is INPUT]
    if len(set(inputs)) == len(operands[root]):  # the commonest module is a single gate
        step = ops[root], tuple(range(len(inputs))), graph.parameters[root]
        return Module(root, inputs, (step,), (root,))
    inputs, inner, seen = [], [], set()
    stack = [(root, iter(operands[root]))]
    while stack:
        for node in stack[-1][1]:
            if node not in seen:
                seen.add(node)
                if node not in modules and ops[node] is not INPUT:
                    stack.append((node, iter(operands[node])))
                    break
                inputs.append(node)
        else:
            inner.append(stack.pop()[0])
    place = {node: number for number, node in enumerate(inputs + inner)}.__getitem__
    steps = [(ops[x], tuple(map(place, operands[x])), graph.parameters[x]) for x in inner]
    return Module(root, inputs, tuple(steps), inner)


class _Visits:
    """The times at which one depth-first walk meets each node (Dutuit and Rauzy).

    A gate is a module if all that lies under it is met only between entering and leaving it.
    """

    def __init__(self, graph: Graph, root: int, uses: dict[int, int]) -> None:
        self.operands = operands = {
            node: [x for x in graph.operands[node] if graph.ops[x] is not CONSTANT] for node in uses
        }
        self.entered, self.left, last, clock = {root: 0}, {}, {}, 0
        stack = [(root, iter(operands[root]))]
        while stack:
            clock += 1
            node = next(stack[-1][1], None)
            if node is None:
                node = stack.pop()[0]
                self.left[node] = clock
            elif node not in self.entered:
                self.entered[node] = clock
                stack.append((node, iter(operands[node])))
            last[node] = clock
        self.earliest: dict[int, int] = {}
        self.latest: dict[int, int] = {}
        for node in filter(last.__contains__, uses):
            self.earliest[node] = min(
                [self.entered[node], *map(self.earliest.__getitem__, operands[node])]
            )
            self.latest[node] = max([last[node], *map(self.latest.__getitem__, operands[node])])

    def encloses(self, gate: int, nodes: list[int]) -> bool:
        entered, left = self.entered[gate], self.left[gate]
        return all(entered < self.earliest[x] and self.latest[x] < left for x in nodes)

    def is_module(self, gate: int) -> bool:
        return self.encloses(gate, self.operands[gate])

    def clusters(self, gate: int) -> list[list[int]]:
        """The gate's operands, in groups that share nothing with each other."""
        groups: list[list[int]] = []
        end = -1
        for node in sorted(self.operands[gate], key=self.earliest.__getitem__):
            if self.earliest[node] > end:
                groups.append([])
            groups[-1].append(node)
            end = max(end, self.latest[node])
        return groups


def _join_twins(graph: Graph, root: int, uses: dict[int, int]) -> int:
    """Give a gate of their own to shared operands that always appear together."""
    parents = defaultdict(list)
    for node in uses:
        for operand in graph.operands[node]:
            if uses[operand] > 1 and graph.ops[operand] is not CONSTANT:
                parents[operand].append(node)
    groups = defaultdict(list)
    for node, gates in parents.items():
        op = graph.ops[gates[0]]
        if op in DUAL and all(graph.ops[gate] is op for gate in gates):
            groups[op, tuple(gates)].append(node)
    twins = {node: (op, group) for (op, _), group in groups.items() for node in group}
    images: dict[int, int] = {}
    joined: dict[int, int] = {}
    for node in uses:
        for operand in graph.operands[node]:
            if operand in twins and operand not in joined:
                op, group = twins[operand]
                joined.update(dict.fromkeys(group, graph.extremum(op, [images[x] for x in group])))
        images[node] = graph.with_operands(
            node, [joined.get(x, images[x]) for x in graph.operands[node]]
        )
    return images[root]


def _join_independent(graph: Graph, root: int, uses: dict[int, int]) -> int:
    """Give a gate of their own to those operands of a gate that form a module together."""
    visits = _Visits(graph, root, uses)
    images: dict[int, int] = {}
    for node in uses:
        op, parts = graph.ops[node], [images[x] for x in graph.operands[node]]
        if op not in DUAL or len(parts) < 3:
            images[node] = graph.with_operands(node, parts)
            continue
        closed = [group for group in visits.clusters(node) if visits.encloses(node, group)]
        inside = {x for group in closed for x in group}
        alone = [graph.extremum(op, [images[x] for x in group]) for group in closed]
        while len(alone) > 1:
            starts = range(0, len(alone), _MOST_INDEPENDENT)
            alone = [graph.extremum(op, alone[i : i + _MOST_INDEPENDENT]) for i in starts]
        joined = [alone[0] if x in inside else images[x] for x in graph.operands[node]]
        images[node] = graph.extremum(op, joined)
    return images[root]


def _value_counts(graph: Graph, uses: dict[int, int]) -> dict[int, int]:
    """For each node, a bound on the number of its values."""
    counts: dict[int, int] = {}
    for node in uses:
        op, below = graph.ops[node], [counts[x] for x in graph.operands[node]]
        count = graph.high[node] - graph.low[node] + 1
        if op in DUAL or op in (KTH_LARGEST, WHERE):
            count = min(count, sum(below))
        elif 0 < len(below) < 64:
            count = min(count, math.prod(below))
        counts[node] = count
    return counts
