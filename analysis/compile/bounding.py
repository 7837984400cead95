"""Bounding a module that is too large: each gate gets two diagrams of limited size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import mdd
from mdd import Diagram
from mdd.operators import truncate

from .build import Blocks, Results, compute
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

    results = Results(map(Interval, inputs, inputs), module.steps)
    for node, (op, places, parameter) in zip(module.gates, module.steps, strict=True):
        operands = results.at(places)
        if op in DUAL:
            # Two at a time, since a whole fold could outgrow the limit on the way.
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
        results.add(result, places)
    return results.last
