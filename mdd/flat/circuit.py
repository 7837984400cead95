"""Circuits of integer operations, and the cascades that their modules make.

The kernel holds these, since a model may have a million gates; see ``kernel/circuit/``.
"""

from collections.abc import Iterator, Sequence

from .. import _kernel
from .._kernel import Circuit, Modules, Op, SharedModules
from ..support.limits import checkpoint
from .cascade import Cascade, Stage
from .frozen import FrozenDiagram

__all__ = ["Circuit", "Modules", "Op", "SharedModules", "Wiring"]


class Wiring:
    """The stages of a cascade in the making. A *signal* is an input, or the result of a stage."""

    def __init__(
        self, inputs: Sequence[int], state_counts: Sequence[int], order: Sequence[int] | None
    ) -> None:
        """`inputs` are nodes of a circuit; `order` lists their numbers from the top, if given."""
        self._raw = _kernel.Wiring(inputs, state_counts, order or ())
        self._state_counts = state_counts
        self._diagrams: list[FrozenDiagram] = []
        self._states = {count: tuple(range(count)) for count in set(state_counts)}

    def __len__(self) -> int:
        return len(self._raw)

    def __getitem__(self, stage: int) -> Stage:
        number, feeds = self._raw.stage(range(len(self))[stage])
        return Stage(self._diagrams[number], feeds)

    def __iter__(self) -> Iterator[Stage]:
        return map(self.__getitem__, range(len(self)))

    def has_signal(self, node: int) -> bool:
        return self._raw.has_signal(node)

    def signals(self, nodes: Sequence[int]) -> list[int]:
        return self._raw.signals(nodes)

    def values(self, signal: int) -> tuple[int, ...]:
        if (stage := signal - len(self._state_counts)) < 0:
            return self._states[self._state_counts[signal]]
        return self._diagrams[self._raw.stage(stage)[0]].codes

    def order(self, signals: Sequence[int]) -> tuple[int, ...] | None:
        """The places of these signals from the top, if an order is given."""
        return tuple(self._raw.order(signals)) or None

    def add(self, root: int, inputs: Sequence[int], diagram: FrozenDiagram) -> None:
        self._raw.add(root, inputs, diagram.raw)
        self._diagrams.append(diagram)

    def new_shapes(self, modules: Modules) -> Iterator[int]:
        """The number of each module that the caller must `add`. Those like it follow unasked."""
        number = -1
        while (number := self._raw.add_repeats(modules, number + 1, checkpoint)) < len(modules):
            yield number

    def cascade(self, monotone: bool) -> Cascade:
        return Cascade(self._state_counts, self, monotone, self._raw.cascade())
