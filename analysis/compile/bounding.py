"""Bounding a module that is too large: each gate gets two diagrams of limited size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import mdd
from mdd import Diagram
from mdd.operators import truncate

from .build import Blocks, compute
from .graph import DUAL, MINIMUM, Graph, Op
from .modules import Module

_FALLING = {Op.NOT: (True,), Op.DIFFERENCE: (False, True), Op.LESS: (True, False)}
"""For operations that fall with some operands and rise with the others: which those are."""


class Interval(NamedTuple):
    lower: Diagram
    upper: Diagram


def build_bounds(
    graph: Graph,
    module: Module,
    inputs: Sequence[Diagram],
    probabilities: Sequence[float],
    blocks: Blocks,
    most_nodes: int,
) -> Interval:
    """Two diagrams between which the module's value lies in every state."""
    manager = inputs[0].manager

    def limited(lower: Diagram, upper: Diagram) -> Interval:
        return Interval(
            truncate(lower, probabilities, most_nodes, upward=False),
            truncate(upper, probabilities, most_nodes, upward=True),
        )

    results = {place: Interval(diagram, diagram) for place, diagram in enumerate(inputs)}
    readers = Counter(place for _, places, _ in module.steps for place in places)
    for number, (op, places, parameter) in enumerate(module.steps, len(inputs)):
        node = module.gates[number - len(inputs)]
        operands = [results[place] for place in places]
        if op in DUAL:
            extremum = mdd.minimum if op is MINIMUM else mdd.maximum
            result, *others = sorted(operands, key=lambda x: -min(end.top_level for end in x))
            for other in others:
                result = limited(*map(extremum, other, result))
        elif op in _FALLING or graph.rising[node]:
            falling = _FALLING.get(op, [False] * len(operands))
            sides = (
                [x[side ^ falls] for x, falls in zip(operands, falling, strict=True)]
                for side in (0, 1)
            )
            result = limited(*(compute(manager, op, side, parameter, blocks) for side in sides))
        else:
            known = mdd.minimum(*(x.lower == x.upper for x in operands))
            value = compute(manager, op, [x.lower for x in operands], parameter, blocks)
            result = limited(
                *(mdd.where(known, value, end[node]) for end in (graph.low, graph.high))
            )
        results[number] = result
        for place in places:
            readers[place] -= 1
            if not readers[place]:
                del results[place]
    return result
