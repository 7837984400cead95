"""Asking the solver for the lowest and the highest system, with fair memory and work."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from mdd import Manager
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.support.limits import Limits

from ..model.component import Component
from ..model.model import Model
from ..system import TOLERANCE, System
from .bounds import Bounds, declare, weights_of
from .extremes import ExtremeBlock
from .facts import Evidence

USUAL_MEMORY = 2_000_000_000

_MEMORY_BESIDE_DIAGRAMS = 1_200_000_000
_BYTES_TO_A_STEP = 8
_MORE_FOR_THE_LAST = 2.5  # where the side with more facts is all that is left to be exact
_LEAST_WEIGHT = 1e-12


def fitted(
    components: tuple[Component, ...], evidence: Evidence, limits: Limits, memory: int
) -> tuple[Bounds, bool]:
    """The bounds, made within so much memory, and whether they are the tightest.

    The solver gets steps in proportion, so it ends, and with the same outcome on every machine.
    """
    room = max(memory, USUAL_MEMORY) - _MEMORY_BESIDE_DIAGRAMS
    memory, steps = min(memory, room), room // _BYTES_TO_A_STEP
    parts, manager = _stand_ins(components, evidence), Manager()
    variables = list(map(manager.variable, declare(manager, components)))
    ends, is_tightest = {}, True
    has_fewer_floors = len(evidence.floors.levels) <= len(evidence.ceilings.levels)
    for is_lowest in (has_fewer_floors, not has_fewer_floors):
        block = ExtremeBlock([part.state_count for part in parts], evidence, is_lowest)
        limits.check_memory(held := manager.totals().bytes)
        _solve(block, parts, limits._replace(memory=max(memory - held, 0), steps=steps))
        ends[is_lowest] = manager.thaw(block.outer_end, variables)
        is_tightest &= block.is_exact
        steps = int(steps * _MORE_FOR_THE_LAST) if is_tightest else steps
        manager.collect()
    manager.limits = limits  # only now, so that a bound that was found is never lost
    return Bounds(components, evidence.levels, ends[True], ends[False]), is_tightest


def _solve(block: ExtremeBlock, parts: tuple[Component, ...], limits: Limits) -> None:
    """Asks for the figure that is the last to be settled, and leaves the diagram in the block."""
    model = Model("log", block(*parts), parts, block.ceiling + 1)
    (system,) = System.sharing([model], limits, TOLERANCE)
    with suppress(MemoryLimitError, WorkLimitError):
        if block.is_lowest:
            system.unavailability(block.ceiling)
        else:
            system.availability(1)


def _stand_ins(components: Sequence[Component], evidence: Evidence) -> tuple[Component, ...]:
    """With the components' probabilities, or else about their shares of the facts.

    No state is impossible, or the solver would leave it out.
    """
    if all(component.row is not None for component in components):
        weights = [row + _LEAST_WEIGHT for row in weights_of(components)]
    else:
        columns = np.concatenate([evidence.floors.states, evidence.ceilings.states]).T
        pairs = zip(columns, components, strict=True)
        counts = (np.bincount(column, minlength=part.state_count) for column, part in pairs)
        weights = [1 + row.astype(np.float64) for row in counts]
    return tuple(Component(str(i), row / row.sum()) for i, row in enumerate(weights))
