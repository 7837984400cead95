"""Blocks: functions that bring their own diagram, such as tables and networks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from mdd.errors import InputError
lazy from mdd import Diagram, Manager
lazy from mdd.core.bracket import Round
lazy from mdd.flat.frozen import FrozenDiagram
lazy from mdd.support.limits import Limits

from .expression import Expression, Gate, Kind, Operand, gate


class Block(ABC):
    """A function of numbered inputs, where input i takes the values 0 to ``sizes[i] - 1``.

    Called on operands, it gives an expression. A component as an operand stands for the number of
    its state, whatever its performance.
    """

    sizes: tuple[int, ...]
    monotone: bool = False
    """Set only if raising an input is sure never to lower the value."""
    performance_scale: int | None = None
    """If the value is a performance: the number by which the diagram's terminals are divided."""

    @abstractmethod
    def build(self, manager: Manager) -> Diagram:
        """The function, in an empty manager, with input i as the variable named ``str(i)``.

        The block declares the variables, and so chooses their order.
        """

    def freeze(self, manager: Manager) -> FrozenDiagram:
        """The function, built in an empty manager and frozen so that variable i is input i."""
        diagram = self.build(manager)
        return diagram.freeze().renumbered([int(name) for name in manager.variables])

    def __call__(self, *operands: Operand) -> Expression:
        if len(operands) != len(self.sizes):
            raise InputError(f"the block takes {len(self.sizes)} operands, not {len(operands)}")
        return gate(Kind.BLOCK, *operands, parameter=self)


class SearchedBlock(Block):
    """A monotone block whose diagram comes from a search that may never end, as a network's does.

    Only a question builds that diagram, in turns with its brackets. All else is told without it.
    """

    monotone = True
    ceiling: int
    """Its values lie from 0 to this."""

    @abstractmethod
    def value_in(self, states: Sequence[int]) -> int: ...

    @abstractmethod
    def brackets(
        self, chances: Sequence[Sequence[float]], limits: Limits, peers: Sequence[SearchedBlock]
    ) -> Sequence[Iterator[Round]]:
        """One or more ways to ever tighter brackets. Each ends when the memory allows no better,
        and the first is exact if it allows that.

        The `chances` of each input's states only steer. The `peers` are earlier blocks on the same
        operands, whose brackets can be joined with these only if they have one order.
        """

    @abstractmethod
    def search(self, manager: Manager) -> Diagram:
        """Like `build`, but with input i as the i-th variable that is declared."""

    def build(self, manager: Manager) -> Diagram:
        return self.search(manager)


def block_of(gate: Gate) -> Block:
    """Of a gate of that kind. `Gate` cannot name the type, since blocks make gates."""
    assert isinstance(gate.parameter, Block)
    return gate.parameter
