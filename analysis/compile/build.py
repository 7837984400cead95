"""Carrying out a module's program on diagrams."""

from collections.abc import Callable, Sequence
from itertools import product
lazy import fractions

import mdd
from mdd import Diagram, Manager
from mdd.core.operators import advance_fold, total
from mdd.errors import WorkLimitError
from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import paced

from ..model.block import Block
from .adder import FEWEST_TERMS
from .graph import DUAL, MINIMUM, Op, Parameter, rounded_product
from .program import Program, Registers

_FEW_OPERANDS = 32

type Blocks = Callable[[Block], FrozenDiagram]
"""Gives a block's diagram, in which variable i is input i."""


def declare(
    manager: Manager, inputs: Sequence[Sequence[int]], order: Sequence[int]
) -> list[Diagram]:
    """A variable for each input, with a state for each of its values; as diagrams of the values."""
    variables = manager.declare_all({str(i): len(values) for i, values in enumerate(inputs)}, order)
    return [
        variable if values[0] == 0 and values[-1] == len(values) - 1 else variable.map(values)
        for variable, values in zip(variables, inputs, strict=True)
    ]


class Builder:
    """Builds one operation at a time. After a limit it can go on from where it stopped."""

    def __init__(
        self, manager: Manager, inputs: Sequence[Diagram], program: Program, blocks: Blocks
    ) -> None:
        self.manager = manager
        self._program = program
        self.done = 0
        """The number of operations so far, which is comparable between variable orders."""
        self._blocks = blocks
        self._next = 0
        self._registers = Registers(inputs, program)
        self._folding: list[Diagram] = []

    def finish(self) -> Diagram:
        while not self.is_finished:
            self.advance()
        return self._registers.last

    @property
    def is_finished(self) -> bool:
        return self._next == len(self._program)

    @property
    def is_nearly_finished(self) -> bool:
        """Whether all that is left is the last gate, with few operands."""
        operands = self._folding or self._program[-1][1]
        return self._next == len(self._program) - 1 and len(operands) <= _FEW_OPERANDS

    def advance(self) -> None:
        op, places, parameter = self._program[self._next]
        operands = self._folding or self._registers.at(places)
        if op in DUAL:
            self._folding = advance_fold(operands, op is MINIMUM)
            self.done += len(operands) - len(self._folding)
            if len(self._folding) > 1:
                raise WorkLimitError
            result = self._folding.pop()
        else:
            result = compute(self.manager, op, operands, parameter, self._blocks)
            self.done += 1
        self._registers.add(result, places)
        self._next += 1


def compute(
    manager: Manager, op: Op, operands: list[Diagram], parameter: Parameter, blocks: Blocks
) -> Diagram:
    """One operation other than the minimum and the maximum."""
    match parameter:
        case None:
            return _plain(manager, op, operands)
        case int() if op is Op.CONSTANT:
            return manager.constant(parameter)
        case int() if op is Op.KTH_LARGEST:
            return _kth_largest(manager, parameter, operands)
        case int(threshold):
            return operands[0] >= threshold
        case tuple(images):
            return operands[0].map(images)
        case Block():
            return manager.thaw(blocks(parameter), operands)
    return _rounded_product(operands[0], operands[1], parameter)


def _plain(manager: Manager, op: Op, operands: list[Diagram]) -> Diagram:
    match op:
        case Op.NOT:
            return ~operands[0]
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
    return mdd.where(*operands)


def _rounded_product(left: Diagram, right: Diagram, factor: fractions.Fraction) -> Diagram:
    pairs = paced(product(left.freeze().codes, right.freeze().codes))
    return mdd.Operator({(a, b): rounded_product(a, b, factor) for a, b in pairs})(left, right)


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
    if len(operands) < FEWEST_TERMS or len(set(supports)) < len(supports):
        return total(*operands)
    operands.sort(key=lambda diagram: diagram.top_level)
    terms = [operand.freeze().codes for operand in operands]
    ranks = [x.map(codes.index) for x, codes in zip(operands, terms, strict=True)]
    return manager.thaw(FrozenDiagram.adder(terms, manager.limits), ranks)
