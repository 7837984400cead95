"""Carrying out a module's steps on diagrams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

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

T = TypeVar("T")
Blocks = Callable[["Block"], FrozenDiagram]
"""Gives a block's diagram, in which variable i is input i."""


class Results(Generic[T]):
    """The inputs and the results of steps, each kept only until its last reader is done."""

    def __init__(self, inputs: Iterable[T], steps: Sequence[Step]) -> None:
        self._kept = dict(enumerate(inputs))
        self._count = len(self._kept)
        self._readers = Counter(place for _, places, _ in steps for place in places)

    @property
    def last(self) -> T:
        return self._kept[self._count - 1]

    def at(self, places: Iterable[int]) -> list[T]:
        return [self._kept[place] for place in places]

    def add(self, result: T, read: Iterable[int]) -> None:
        self._kept[self._count] = result
        self._count += 1
        for place in read:
            self._readers[place] -= 1
            if not self._readers[place]:
                del self._kept[place]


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
        self._results = Results(inputs, steps)
        self._folding: list[Diagram] = []

    def finish(self) -> Diagram:
        while not self.is_finished:
            self.advance()
        return self._results.last

    @property
    def is_finished(self) -> bool:
        return self._next == len(self.steps)

    def advance(self) -> None:
        op, places, parameter = self.steps[self._next]
        operands = self._folding or self._results.at(places)
        if op in DUAL:
            self._folding = advance_fold(operands, op is MINIMUM)
            self.done += len(operands) - len(self._folding)
            if len(self._folding) > 1:
                raise WorkLimitError
            result = self._folding.pop()
        else:
            result = compute(self.manager, op, operands, parameter, self._blocks)
            self.done += 1
        self._results.add(result, places)
        self._next += 1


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
