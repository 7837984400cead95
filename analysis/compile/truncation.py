"""Bounding a module that is too large: each gate gets two diagrams of limited size."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import mdd
from mdd import Diagram
from mdd.core.operators import truncate
lazy from mdd.core.bracket import Bracket

from .build import Blocks, compute
from .graph import DUAL, MINIMUM, Graph, Op
from .program import Instruction, Module, Registers

_FALLING = {Op.NOT: (True,), Op.DIFFERENCE: (False, True), Op.LESS: (True, False)}
"""For operations that fall with some operands and rise with the others: which those are."""

_MOST_IN_A_GROUP = 16  # nodes; the first diagram of `zeros` may grow by this factor with each


class Ends(NamedTuple):
    """Two diagrams between which a value lies in every state."""

    lower: Diagram
    upper: Diagram


class Truncation(NamedTuple):
    """Runs a module's program on diagrams that have at most so many nodes."""

    graph: Graph
    blocks: Blocks
    probabilities: Sequence[float]
    most_nodes: int
    brackets: Mapping[Instruction, Bracket] = MappingProxyType({})
    """What stands in for the monotone blocks that have no diagram."""

    def ends(self, module: Module, inputs: Sequence[Diagram]) -> Ends:
        return self._run(module, inputs, len(module.program)).last

    def zeros(self, module: Module, inputs: Sequence[Diagram]) -> Iterator[Diagram]:
        """For a module that is 0 or 1: a diagram that is 0 only where the module is; and then
        others, one of which is 0 wherever else the module is.

        A node that is cut from a lower end counts as 0 with all its probability, however rare a 0
        is below it. So the causes under a minimum at the top are not joined: each only adds the
        states that the first diagram lacks.
        """
        op, places, _ = module.program[-1]
        if op is MINIMUM:
            causes = self._run(module, inputs, len(module.program) - 1).at(places)
        else:
            causes = [self.ends(module, inputs)]
        sure = self._fold([x.upper for x in causes], MINIMUM, upward=True)
        yield sure
        for group in self._groups([x.lower >= 1 for x in causes]):
            if not (rest := group | ~sure).equals(1):
                yield rest

    def _run(self, module: Module, inputs: Sequence[Diagram], count: int) -> Registers[Ends]:
        registers = Registers(map(Ends, inputs, inputs, strict=True), module.program)
        for node, instruction in zip(module.gates[:count], module.program, strict=False):
            places = instruction[1]
            registers.add(
                self._gate(inputs[0].manager, node, instruction, registers.at(places)), places
            )
        return registers

    def _gate(
        self, manager: mdd.Manager, node: int, instruction: Instruction, operands: list[Ends]
    ) -> Ends:
        graph, (op, _, parameter) = self.graph, instruction
        if op in DUAL:
            lowers, uppers = zip(*operands, strict=True)
            return Ends(self._fold(lowers, op, upward=False), self._fold(uppers, op, upward=True))
        if bracket := self.brackets.get(instruction):
            lower = manager.thaw(bracket.lower, [x.lower for x in operands])
            upper = manager.thaw(bracket.upper, [x.upper for x in operands])
        elif op in _FALLING or graph.rising[node]:
            falling = _FALLING.get(op, [False] * len(operands))
            sides = (
                [x[side ^ falls] for x, falls in zip(operands, falling, strict=True)]
                for side in (0, 1)
            )
            lower, upper = (compute(manager, op, side, parameter, self.blocks) for side in sides)
        else:
            known = mdd.minimum(*(x.lower == x.upper for x in operands))
            value = compute(manager, op, [x.lower for x in operands], parameter, self.blocks)
            lower, upper = (mdd.where(known, value, end[node]) for end in (graph.low, graph.high))
        return Ends(self._limited(lower, upward=False), self._limited(upper, upward=True))

    def _fold(self, operands: Sequence[Diagram], op: Op, upward: bool) -> Diagram:
        """Two at a time, since a whole fold could outgrow the limit on the way."""
        extremum = mdd.minimum if op is MINIMUM else mdd.maximum
        result, *others = _deepest_first(operands)
        for other in others:
            result = self._limited(extremum(other, result), upward)
        return result

    @staticmethod
    def _groups(causes: Sequence[Diagram]) -> Iterator[Diagram]:
        """The minima of neighbours, as far as those stay small."""
        group, *others = _deepest_first(causes)
        for other in others:
            if group.node_count + other.node_count <= _MOST_IN_A_GROUP:
                group &= other
            else:
                yield group
                group = other
        yield group

    def _limited(self, diagram: Diagram, upward: bool) -> Diagram:
        return truncate(diagram, self.probabilities, self.most_nodes, upward)


def _deepest_first(diagrams: Sequence[Diagram]) -> list[Diagram]:
    return sorted(diagrams, key=lambda diagram: -diagram.top_level)
