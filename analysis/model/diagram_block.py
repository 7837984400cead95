"""A function that is given by a diagram of the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .block import Block

if TYPE_CHECKING:
    from mdd import Diagram, Manager
    from mdd.frozen import FrozenDiagram


class DiagramBlock(Block):
    """A block whose input v is variable v of a frozen diagram, which need not be reduced."""

    def __init__(self, frozen: FrozenDiagram, sizes: Sequence[int], monotone: bool = False) -> None:
        self.frozen = frozen
        self.sizes = tuple(sizes)
        self.monotone = monotone

    @classmethod
    def of(cls, diagram: Diagram, *, monotone: bool = False) -> DiagramBlock:
        """The block with an input for each of the manager's variables, as they were declared."""
        return cls(diagram.freeze(), list(diagram.manager.variables.values()), monotone)

    def build(self, manager: Manager) -> Diagram:
        inputs = range(len(self.sizes))
        for number in dict.fromkeys([*self.frozen.variables, *inputs]):
            manager.variable(str(number), self.sizes[number])
        return manager.thaw(self.frozen, [manager.variable(str(number)) for number in inputs])
