"""The lowest and the highest monotone function that fit some facts, as diagrams."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import cast

import numpy as np
from numpy.typing import NDArray

import mdd
from mdd import Diagram, Manager

from ..model.component import Component
from .closures import Side, leading, spread, spread_while_it_fits
from .facts import Evidence, Facts, Numbers, States

Floats = NDArray[np.float64]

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

    def lowest(self, states: States) -> Numbers:
        return self._evaluate(self.lower, states)

    def highest(self, states: States) -> Numbers:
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

    def _evaluate(self, diagram: Diagram, states: States) -> Numbers:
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
    lower = spread(manager, names, evidence.floors, Side.lower())
    manager.collect()
    upper = spread(manager, names, evidence.ceilings, Side.upper(evidence.levels))
    manager.collect()
    return Bounds(components, evidence.levels, lower, upper)


def widened(manager: Manager, components: tuple[Component, ...], evidence: Evidence) -> Bounds:
    """The bounds from as many facts as the memory holds, those that settle the most first.

    Leaving a fact out can only widen the bounds, so φ is still sure to lie between them.
    """
    names, weights = declare(manager, components), weights_of(components)
    floors = _by_reach(evidence.floors, [np.cumsum(row[::-1])[::-1] for row in weights])
    ceilings = _by_reach(evidence.ceilings, [np.cumsum(row) for row in weights])
    limit = manager.memory_limit
    # The lower bound must leave room for the upper, and both for the passes over them.
    manager.memory_limit = 0.6 * limit
    lower = spread_while_it_fits(manager, names, floors, Side.lower())
    manager.memory_limit = 0.8 * limit
    upper = spread_while_it_fits(manager, names, ceilings, Side.upper(evidence.levels))
    manager.memory_limit = limit
    return Bounds(components, evidence.levels, lower, upper)


def _by_reach(facts: Facts, tails: Sequence[Floats]) -> Facts:
    """The facts by the probability of the states that they bound, with the levels taking turns."""
    with np.errstate(divide="ignore"):
        logs = [np.log(tail)[x] for tail, x in zip(tails, facts.states.T, strict=True)]
    facts = facts.pick(np.lexsort((-np.sum(logs, axis=0), facts.levels)))
    turns = np.arange(len(facts.levels)) - np.searchsorted(facts.levels, facts.levels)
    return facts.pick(np.argsort(turns, kind="stable"))
