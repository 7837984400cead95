"""The tightest bounds that a fair amount of memory and work allows.

As for any system, the exact diagrams have the first turn, and truncated ones take over. Work is
counted in steps, so the outcome is the same on every machine, and grows with the memory limit.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from mdd import Manager
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.support.arrays import Floats
from mdd.support.limits import Limits

from ..model.component import Component
from .bounds import Bounds, declare, tightest, weights_of
from .closures import Propagation, spread_within
from .facts import Evidence

USUAL_MEMORY = 2_000_000_000

_MEMORY_BESIDE_DIAGRAMS = 1_200_000_000
_EXACT_STEPS_TO_A_BYTE = 0.125
_BYTES_TO_AN_EXACT_FACT = 40_000
_TRUNCATED_STEPS_TO_A_BYTE = 0.025
_FEWEST_STEPS = 4_000_000
_BYTES_TO_A_NODE = 160
_STEPS_TO_A_NODE = 32


def fitted(
    components: tuple[Component, ...], evidence: Evidence, limits: Limits, memory: int
) -> tuple[Bounds, bool]:
    """The bounds, made within so much memory, and whether they are the tightest."""
    effort = max(memory, USUAL_MEMORY)
    own = limits._replace(memory=min(memory, effort - _MEMORY_BESIDE_DIAGRAMS))
    bounds, is_tightest = None, True
    if (
        len(evidence.floors.levels) + len(evidence.ceilings.levels)
        <= effort / _BYTES_TO_AN_EXACT_FACT
    ):
        bounds = _exact(
            components, evidence, own._replace(steps=int(effort * _EXACT_STEPS_TO_A_BYTE))
        )
    if bounds is None:
        steps = max(int(memory * _TRUNCATED_STEPS_TO_A_BYTE), _FEWEST_STEPS)
        nodes = min(own.memory // _BYTES_TO_A_NODE, steps // _STEPS_TO_A_NODE)
        bounds, is_tightest = _truncated(components, evidence, own, steps, nodes)
    bounds.manager.limits = limits
    return bounds, is_tightest


def _exact(components: tuple[Component, ...], evidence: Evidence, limits: Limits) -> Bounds | None:
    with suppress(MemoryLimitError, WorkLimitError):
        bounds = tightest(Manager.within(limits), components, evidence)
        for diagram in (bounds.lower, bounds.upper):  # a pass over them needs room too
            bounds.level_probabilities(diagram, bounds.weights)
        return bounds
    return None


def _truncated(
    components: tuple[Component, ...], evidence: Evidence, limits: Limits, steps: int, nodes: int
) -> tuple[Bounds, bool]:
    manager = Manager.within(limits)
    names, weights = declare(manager, components), _weights(components, evidence)
    ends = []
    for facts, side in (
        (evidence.floors, Propagation.lower()),
        (evidence.ceilings, Propagation.upper(evidence.levels)),
    ):
        ends.append(spread_within(manager, names, facts, side, weights, steps, nodes))
    diagrams, are_tightest = zip(*ends, strict=True)
    return Bounds(components, evidence.levels, *diagrams), all(are_tightest)


def _weights(components: Sequence[Component], evidence: Evidence) -> list[Floats]:
    """The components' probabilities, or else about their shares of the facts."""
    if all(component.row is not None for component in components):
        return weights_of(components)
    columns = np.concatenate([evidence.floors.states, evidence.ceilings.states]).T
    pairs = zip(columns, components, strict=True)
    counts = [1 + np.bincount(column, minlength=part.state_count) for column, part in pairs]
    return [row / row.sum() for row in counts]
