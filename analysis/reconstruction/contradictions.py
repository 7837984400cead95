"""Two rows of a log that no monotone system can both have produced."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mdd.errors import InputError

from ..formats.observations import Log
from .facts import Evidence, Numbers, States
from .wording import describe


def refuse_contradictions(
    log: Log, evidence: Evidence, lowest: Callable[[States], Numbers]
) -> None:
    """Raise if the level that some state is sure to reach is above what a row allows it."""
    floors, ceilings = evidence.floors, evidence.ceilings
    broken = ceilings.pick(lowest(ceilings.states) > ceilings.levels)
    if not len(broken.rows):
        return
    high_state, at_most, ceiling_row = broken.pick(np.argmin(broken.rows))
    rivals = floors.pick((floors.states <= high_state).all(axis=1) & (floors.levels > at_most))
    low_state, at_least, floor_row = rivals.pick(np.argmin(rivals.rows))
    floor_line, ceiling_line = int(log.lines[floor_row]), int(log.lines[ceiling_row])
    names = log.level_names or range(log.levels)
    if np.array_equal(low_state, high_state):
        where = "in the same state"
    else:
        where = f"in the state {describe(log.components, high_state.tolist())}, "
        where += "although no component is worse there"
    first, second = sorted((floor_line, ceiling_line))
    raise InputError(
        f"{log.source}:{second}: lines {first} and {second} contradict each other: "
        f"by line {floor_line} the level is at least {names[int(at_least)]} "
        f"in the state {describe(log.components, low_state.tolist())}, "
        f"but by line {ceiling_line} it is at most {names[int(at_most)]} {where}"
    )
