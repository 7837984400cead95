"""Joining the diagrams of modules into a cascade."""

from collections.abc import Sequence

from mdd.flat.cascade import Cascade, Stage
from mdd.flat.circuit import Wiring

from .library import Shape
from .program import Module


class Assembly:
    """A cascade in the making. A *signal* is a component, or a module that has been added."""

    def __init__(
        self, inputs: Sequence[int], state_counts: Sequence[int], order: Sequence[int] | None = None
    ) -> None:
        """`inputs` are the components' nodes; `order` is that of the components, if it is given."""
        self.stages = Wiring(inputs, state_counts, order)
        self._state_counts = state_counts

    def feeds(self, module: Module) -> list[int]:
        return self.stages.signals(module.inputs)

    def shape(self, module: Module, feeds: list[int]) -> Shape:
        return tuple(map(self.stages.values, feeds)), module.program, self.stages.order(feeds)

    def cascade(self, monotone: bool, *more: Stage) -> Cascade:
        if more:
            return Cascade(self._state_counts, [*self.stages, *more], monotone)
        return self.stages.cascade(monotone)
