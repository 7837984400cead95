"""The diagrams of blocks and modules. Modules of one shape share theirs, wherever they occur."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial

from mdd import Manager
from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import Limits
from mdd.support.records import NamedTuple

from ..model.block import Block, SearchedBlock
from . import turns
from .adder import LongSum
from .build import declare
from .graph import AT_LEAST, BLOCK
from .orders import candidates
from .program import Instruction, Program
from .race import race

_SUMMED = ("steps", "cache_lookups", "cache_hits", "collections")
_BYTES_FOR_EACH_NODE_KEPT = 64

type Shape = tuple[tuple[Sequence[int], ...], Program, tuple[int, ...] | None]
"""Each input's values, the program, and the order of the inputs if the user has given one."""


class Built(NamedTuple):
    diagram: FrozenDiagram
    steps: int
    """What it took to build."""


class Library:
    def __init__(self, limits: Limits) -> None:
        self.work: Counter[str] = Counter()
        """What the engine has done for these diagrams."""
        self._limits = limits
        self._blocks: dict[Block, FrozenDiagram] = {}
        self._least_steps: Counter[Block | Shape] = Counter()
        """What a diagram has been seen to take. With fewer, it is not tried again."""
        self._modules: dict[Shape, Built] = {}
        self._nodes_kept = 0

    def block(self, block: Block) -> FrozenDiagram:
        """The block's diagram, in which variable i is input i."""
        if isinstance(block, SearchedBlock):
            self.search(block, self._limits.running())
        elif block not in self._blocks:
            manager = Manager.within(self._limits.running())
            self._blocks[block] = block.freeze(manager)
            self._record(manager)
        return self._blocks[block]

    def search(self, block: SearchedBlock, limits: Limits) -> int:
        """Builds the block's diagram, with pauses for a rival. Returns the steps that it takes."""
        limits.check_steps(self._least_steps[block])
        if block in self._blocks:
            return self._least_steps[block]
        pause_at = turns.next_pause(0)

        def watch(steps: int, held: int) -> None:
            nonlocal pause_at
            self._note(block, steps)
            limits.check_steps(steps)
            if steps >= pause_at:
                pause_at = turns.next_pause(steps)
                turns.pause(steps, held)

        manager = Manager.within(limits._replace(steps=self._limits.steps))
        with manager.watched(watch):
            self._blocks[block] = block.search(manager).freeze()
        self._record(manager)
        return self._least_steps[block]

    def block_order(self, instruction: Instruction) -> list[int]:
        """The operands of a block, in the order that it has chosen for them."""
        _, operands, block = instruction
        assert isinstance(block, Block)
        return [operands[i] for i in (*self.block(block).variables, *range(len(operands)))]

    def module(self, shape: Shape, limits: Limits) -> Built:
        """The module's diagram, in which variable i is input i.

        One that is known still counts the steps that it took. Whether a module fits a budget so
        never depends on what was asked before.
        """
        if (built := self._modules.get(shape)) is None:
            if steps := self._least_steps[shape]:
                limits.check_steps(steps)
                turns.catch_up(steps)
            blocks = (x for _, _, x in shape[1] if isinstance(x, SearchedBlock))
            searches = [self.search(block, limits) for block in blocks]
            built = self._build(shape, limits)
            built = built._replace(steps=max([built.steps, *searches]))
            self._keep(shape, built)
        limits.check_steps(built.steps)
        return built

    def _note(self, subject: Block | Shape, steps: int) -> None:
        self._least_steps[subject] = max(self._least_steps[subject], steps)

    def _keep(self, shape: Shape, built: Built) -> None:
        """The oldest make way, or the modules of a file's many tops could fill the memory."""
        self._modules[shape] = built
        del self._least_steps[shape]
        self._nodes_kept += built.diagram.node_count
        while self._nodes_kept * _BYTES_FOR_EACH_NODE_KEPT > self._limits.memory:
            self._nodes_kept -= self._modules.pop(next(iter(self._modules))).diagram.node_count

    def _build(self, shape: Shape, limits: Limits) -> Built:
        limits.check_time()
        inputs, program, order = shape
        if order is None and (long_sum := LongSum.of(inputs, program)):
            frozen = long_sum.build(manager := Manager.within(limits))
            self._record(manager)
            return Built(frozen, max(manager.totals().steps, frozen.node_count))
        if order is None and is_block_alone(inputs, program):
            block = program[0][2]
            assert isinstance(block, Block)
            whole = self.block(block)
            if len(program) == 1:
                return Built(whole, 0)
            manager, threshold = Manager.within(limits), program[1][2]
            assert isinstance(threshold, int)
            variables = declare(manager, inputs, [*dict.fromkeys(self.block_order(program[0]))])
            diagram = manager.thaw(whole, variables, [int(x >= threshold) for x in whole.codes])
            steps = manager.totals().steps
        else:
            orders = [order] if order else candidates(len(inputs), program, self.block_order)
            watch = partial(self._note, shape)
            diagram, steps = race(inputs, program, orders, self.block, limits, order is None, watch)
        self._record(diagram.manager)
        return Built(diagram.freeze(), steps)

    def _record(self, manager: Manager) -> None:
        totals = manager.totals()
        self.work.update({name: getattr(totals, name) for name in _SUMMED})
        self.work["peak_memory"] = max(self.work["peak_memory"], totals.peak_bytes)


def is_block_alone(inputs: Sequence[Sequence[int]], program: Program) -> bool:
    """Whether the module is a block on plain states, or a threshold of one: it needs no apply."""
    if [op for op, _, _ in program] not in ([BLOCK], [BLOCK, AT_LEAST]):
        return False
    _, operands, block = program[0]
    assert isinstance(block, Block)
    plain = [tuple(range(size)) for size in block.sizes]
    return operands == tuple(range(len(inputs))) and list(map(tuple, inputs)) == plain
