"""Rewriting a graph so that less of it is shared. The laws hold for any number of states."""

from __future__ import annotations

from collections import defaultdict

from .graph import DUAL, NOT, SUM, Graph, Op

_MOST_ROUNDS = 12


def simplify(graph: Graph, root: int) -> int:
    """An equal node, with gates coalesced and operands that their gates share factored out."""
    for _ in range(_MOST_ROUNDS):
        uses = graph.census(root)
        is_tree = graph.is_tree(uses)
        if is_tree and SUM not in map(graph.ops.__getitem__, uses):
            break  # every gate is a module as it stands
        before, root = root, _rewrite(graph, root, uses, factor=not is_tree)
        if is_tree or root == before:
            break
    return root


def _rewrite(graph: Graph, root: int, uses: dict[int, int], factor: bool) -> int:
    ops, operands = graph.ops, graph.operands
    merged = {
        operand
        for node in uses
        if (op := ops[node]) in DUAL or op is SUM
        for operand in operands[node]
        if ops[operand] is op and uses[operand] == 1
    }
    images: dict[int, int] = {}
    for node in uses:
        if not operands[node]:
            images[node] = node
        elif node not in merged:
            parts = _gathered(graph, node, merged)
            op, rewritten = ops[node], [images[part] for part in parts]
            if factor and op in DUAL:
                private = {images[part] for part in parts if uses[part] == 1}
                rewritten = _factored(graph, op, rewritten, private)
            if factor and op is NOT and uses[parts[0]] == 1 and ops[rewritten[0]] in DUAL:
                images[node] = _de_morgan(graph, rewritten[0])
            else:
                images[node] = graph.with_operands(node, rewritten)
    return images[root]


def _gathered(graph: Graph, node: int, merged: set[int]) -> list[int]:
    """The node's operands, with those of the gates that merge into it."""
    parts, stack = [], list(reversed(graph.operands[node]))
    while stack:
        if (part := stack.pop()) in merged:
            stack += reversed(graph.operands[part])
        else:
            parts.append(part)
    return parts


def _de_morgan(graph: Graph, gate: int) -> int:
    """The gate's negation, passed down to the operands if that removes more NOTs than it adds."""
    parts = graph.operands[gate]
    negated = sum(graph.ops[part] is NOT for part in parts)
    if 2 * negated < len(parts) or not all(map(graph.is_boolean, parts)):
        return graph.negation(gate)
    return graph.extremum(DUAL[graph.ops[gate]], map(graph.negation, parts))


def _factored(graph: Graph, op: Op, parts: list[int], private: set[int]) -> list[int]:
    """With "and" and "or" for the two extrema: a or (a and b) is a; (a and b) or (a and c) is
    a and (b or c). Only `private` gates are taken apart, since others are needed whole anyway.
    """
    dual, operands = DUAL[op], graph.operands
    present = set(parts)
    inherited = {x for part in parts if graph.ops[part] is op for x in operands[part]}
    known = present | inherited
    parts = [
        part
        for part in dict.fromkeys(parts)
        if part not in inherited
        and (graph.ops[part] is not dual or known.isdisjoint(operands[part]))
    ]
    holders = defaultdict(list)
    for part in parts:
        if graph.ops[part] is dual and part in private:
            for operand in operands[part]:
                holders[operand].append(part)
    replaced: dict[int, int] = {}
    for group in sorted((g for g in holders.values() if len(g) > 1), key=len, reverse=True):
        group = [gate for gate in group if gate not in replaced]
        if len(group) < 2:
            continue
        shared = set(operands[group[0]]).intersection(*(operands[gate] for gate in group[1:]))
        kept = [x for x in operands[group[0]] if x in shared]
        rests = [[x for x in operands[gate] if x not in shared] for gate in group]
        if all(rests):
            kept.append(graph.extremum(op, [graph.extremum(dual, rest) for rest in rests]))
        replaced.update(dict.fromkeys(group, graph.extremum(dual, kept)))
    return [replaced.get(part, part) for part in parts]
