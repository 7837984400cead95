"""The lowest and the highest monotone function that fit some facts, as diagrams."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import cast

import numpy as np

import mdd
from mdd import Diagram, Manager
from mdd.support.arrays import Floats, Int64s

from ..model.component import Component
from .closures import Propagation, leading, spread
from .facts import Evidence, States

_NODES_TO_A_PIECE = 1 << 18


@dataclass(frozen=True, eq=False)
class Bounds:
    """Two monotone diagrams of one manager, with φ between them."""

    components: tuple[Component, ...]
    levels: int
    lower: Diagram
    upper: Diagram

    @property
    def manager(self) -> Manager:
        return self.lower.manager

    @cached_property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    @cached_property
    def weights(self) -> list[Floats]:
        return weights_of(self.components)

    def lowest(self, states: States) -> Int64s:
        return self._evaluate(self.lower, states)

    def highest(self, states: States) -> Int64s:
        return self._evaluate(self.upper, states)

    def level_range(self, state: Sequence[int]) -> tuple[int, int]:
        named = dict(zip(self.names, state, strict=True))
        return cast(int, self.lower.evaluate(named)), cast(int, self.upper.evaluate(named))

    def with_answer(self, state: Sequence[int], level: int) -> Bounds:
        """The bounds once φ is known in one more state."""
        pairs = list(zip(map(self.manager.variable, self.names), state, strict=True))
        above = mdd.minimum(*(variable >= own for variable, own in pairs))
        below = mdd.minimum(*(variable <= own for variable, own in pairs))
        lower = mdd.maximum(self.lower, mdd.where(above, level, 0))
        upper = mdd.minimum(self.upper, mdd.where(below, level, self.levels - 1))
        return replace(self, lower=lower, upper=upper)

    def level_probabilities(self, diagram: Diagram, rows: Sequence[Floats]) -> Floats:
        """The probability of each level, along the last axis; the rows may be batches."""
        found = np.zeros((*rows[0].shape[:-1], self.levels))
        for level, share in diagram.probabilities(dict(zip(self.names, rows, strict=True))).items():
            found[..., cast(int, level)] = share
        return found

    def count_gaps(self) -> int:
        """The number of undetermined states."""
        if self.levels == 2:
            return self.lower.count(0) - self.upper.count(0)
        return sum(gap.count(1) for gap in self.gaps())

    @contextmanager
    def spending(self, steps: int) -> Iterator[None]:
        """Raise `WorkLimitError` in the block, rather than take more steps than these."""
        manager, limits = self.manager, self.manager.limits
        manager.limits = limits._replace(steps=manager.totals().steps + steps)
        try:
            yield
        finally:
            manager.limits = limits

    def gaps(self) -> Iterator[Diagram]:
        """Disjoint 0/1 diagrams that together hold the undetermined states.

        Comparing two large diagrams at once takes several times the memory of both.
        """
        if self.lower.equals(self.upper):
            return
        manager, nodes = self.manager, self.lower.node_count + self.upper.node_count
        fixed = leading(manager, manager.order, nodes // _NODES_TO_A_PIECE)
        for states in product(*map(range, fixed.values())):
            corner = dict(zip(fixed, states, strict=True))
            gap = self.lower.restrict(corner) != self.upper.restrict(corner)
            yield mdd.minimum(gap, *(manager.variable(x) == s for x, s in corner.items()))

    def _evaluate(self, diagram: Diagram, states: States) -> Int64s:
        columns = {name: column for column, name in enumerate(self.names)}
        declared = [columns.get(name, 0) for name in self.manager.variables]
        return diagram.freeze().evaluate(states[:, declared])


def weights_of(components: Sequence[Component]) -> list[Floats]:
    """The components' probabilities; if any has none, equal ones for all states."""
    rows = [row for component in components if (row := component.probabilities) is not None]
    if len(rows) == len(components):
        return rows
    return [np.full(each.state_count, 1 / each.state_count) for each in components]


def declare(manager: Manager, components: Sequence[Component]) -> list[str]:
    """Give the manager a variable for each component, and return their names."""
    for component in components:
        manager.variable(component.name, component.state_count)
    return [component.name for component in components]


def tightest(manager: Manager, components: tuple[Component, ...], evidence: Evidence) -> Bounds:
    """The bounds from all the facts."""
    names = declare(manager, components)
    lower = spread(manager, names, evidence.floors, Propagation.lower())
    manager.collect()
    upper = spread(manager, names, evidence.ceilings, Propagation.upper(evidence.levels))
    manager.collect()
    return Bounds(components, evidence.levels, lower, upper)
