"""The lowest or the highest system that fits some facts, as a block for the solver."""

from collections.abc import Iterator, Sequence

import numpy as np

from mdd import Diagram, Manager
from mdd.core.bracket import Bracket, Round
from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import Limits

from ..model.block import SearchedBlock
from .batches import GrowingBound
from .closures import Propagation, spread
from .facts import Evidence


class ExtremeBlock(SearchedBlock):
    """Its search spreads all facts at once. Its brackets take them in batches, and have only the
    outer end, which holds for every system that fits.
    """

    def __init__(self, sizes: Sequence[int], evidence: Evidence, is_lowest: bool) -> None:
        self.sizes, self.ceiling, self.is_lowest = tuple(sizes), evidence.levels - 1, is_lowest
        self._evidence = evidence
        self._facts = evidence.floors if is_lowest else evidence.ceilings
        self._side = Propagation.lower() if is_lowest else Propagation.upper(evidence.levels)
        self._growing: GrowingBound | None = None
        self.bracket = Bracket.trivial(self.ceiling)
        """The latest, and so the tightest at every level. The solver's bounds are for one level."""

    @property
    def is_exact(self) -> bool:
        return self.bracket.lower is self.bracket.upper

    @property
    def outer_end(self) -> FrozenDiagram:
        return self.bracket.lower if self.is_lowest else self.bracket.upper

    def value_in(self, states: Sequence[int]) -> int:
        lowest, highest = self._evidence.level_range(states)
        return lowest if self.is_lowest else highest

    def search(self, manager: Manager) -> Diagram:
        for number, size in enumerate(self.sizes):
            manager.variable(str(number), size)
        diagram = spread(manager, list(manager.variables), self._facts, self._side)
        manager.collect()
        self._note(diagram.freeze(), is_exact=True)
        return diagram

    def brackets(
        self, chances: Sequence[Sequence[float]], limits: Limits, peers: Sequence[SearchedBlock]
    ) -> Sequence[Iterator[Round]]:
        """When they are given more memory, they go on from where they were."""
        if self._growing is None:
            self._growing = GrowingBound(self._facts, self._side, list(map(np.array, chances)))
            self._note(self._growing.diagram, self._growing.is_exact)
        return [self._rounds(self._growing, limits)]

    def _rounds(self, growing: GrowingBound, limits: Limits) -> Iterator[Round]:
        while not self.is_exact and growing.can_grow(limits.memory):
            steps = growing.grow(limits)
            self._note(growing.diagram, growing.is_exact)
            yield Round((self.bracket,), steps)

    def _note(self, end: FrozenDiagram, is_exact: bool) -> None:
        if not self.is_exact and (is_exact or end is not self.outer_end):
            lower = end if is_exact or self.is_lowest else self.bracket.lower
            upper = end if is_exact or not self.is_lowest else self.bracket.upper
            self.bracket = Bracket(lower, upper, range(len(self.sizes)))
