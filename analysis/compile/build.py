"""Carrying out a module's steps on diagrams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import mdd
from mdd import Diagram, Manager
from mdd.errors import WorkLimitError
from mdd.frozen import FrozenDiagram
from mdd.operators import advance_fold, total

from .adder import adder
from .graph import DUAL, MINIMUM, Op
from .modules import Step

if TYPE_CHECKING:
    from ..model.block import Block

Blocks = Callable[["Block"], FrozenDiagram]
"""Gives a block's diagram, in which variable i is input i."""


class Builder:
    """Builds one operation at a time. After a limit it can go on from where it stopped."""

    def __init__(
        self, manager: Manager, inputs: Sequence[Diagram], steps: Sequence[Step], blocks: Blocks
    ) -> None:
        self.manager = manager
        self.steps = steps
        self.done = 0
        """The number of operations so far, which is comparable between variable orders."""
        self._blocks = blocks
        self._next = 0
        self._first_step = len(inputs)
        self._results = dict(enumerate(inputs))
        self._readers = Counter(operand for _, operands, _ in steps for operand in operands)
        self._folding: list[Diagram] = []

    def finish(self) -> Diagram:
        while not self.is_finished:
            self.advance()
        return self._results[self._first_step + len(self.steps) - 1]

    @property
    def is_finished(self) -> bool:
        return self._next == len(self.steps)

    def advance(self) -> None:
        op, places, parameter = self.steps[self._next]
        operands = self._folding or [self._results[place] for place in places]
        if op in DUAL:
            self._folding = advance_fold(operands, op is MINIMUM)
            self.done += len(operands) - len(self._folding)
            if len(self._folding) > 1:
                raise WorkLimitError
            self._complete(places, self._folding.pop())
        else:
            self._complete(places, compute(self.manager, op, operands, parameter, self._blocks))
            self.done += 1

    def _complete(self, places: tuple[int, ...], result: Diagram) -> None:
        self._results[self._first_step + self._next] = result
        self._next += 1
        for place in places:
            self._readers[place] -= 1
            if not self._readers[place]:
                del self._results[place]


def compute(
    manager: Manager, op: Op, operands: list[Diagram], parameter: Any, blocks: Blocks
) -> Diagram:
    """One operation other than the minimum and the maximum."""
    match op:
        case Op.CONSTANT:
            return manager.constant(parameter)
        case Op.KTH_LARGEST:
            return _kth_largest(manager, parameter, operands)
        case Op.NOT:
            return ~operands[0]
        case Op.AT_LEAST:
            return operands[0] >= int(parameter)
        case Op.MAP:
            return operands[0].map(parameter)
        case Op.SUM:
            return _sum(manager, operands)
        case Op.DIFFERENCE:
            return operands[0] - operands[1]
        case Op.PRODUCT:
            return operands[0] * operands[1]
        case Op.EQUAL:
            return operands[0] == operands[1]
        case Op.LESS:
            return operands[0] < operands[1]
        case Op.WHERE:
            return mdd.where(*operands)
    return manager.thaw(blocks(parameter), operands)


def _kth_largest(manager: Manager, k: int, operands: list[Diagram]) -> Diagram:
    operands.sort(key=lambda diagram: diagram.top_level)
    counter = FrozenDiagram.counter(k, len(operands), manager.limits)
    if all(operand.lies_within(0, 1) for operand in operands):
        return manager.thaw(counter, operands)
    lowest, *higher = sorted({code for x in operands for code in x.freeze().codes})
    result = manager.constant(lowest)
    for value in higher:
        enough = manager.thaw(counter, [operand >= value for operand in operands])
        result = mdd.where(enough, value, result)
    return result


def _sum(manager: Manager, operands: list[Diagram]) -> Diagram:
    supports = [name for operand in operands for name in operand.support]
    if len(operands) < 8 or len(set(supports)) < len(supports):
        return total(*operands)
    operands.sort(key=lambda diagram: diagram.top_level)
    terms = [operand.freeze().codes for operand in operands]
    ranks = [x.map(codes.index) for x, codes in zip(operands, terms, strict=True)]
    return manager.thaw(adder(terms, manager.limits), ranks)
