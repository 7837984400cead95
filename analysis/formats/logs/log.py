"""A log once it is read, whatever its form."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.support.arrays import Int64s

from ...model.component import Component
from ..tabular.labels import Order
from ..tabular.table import Codes


class History(NamedTuple):
    """What a log has besides, if its rows are the spells from one change to the next."""

    durations: NDArray[np.float64]
    unit: str
    levels: Int64s
    """The system's signal, even in the spells that are too short to be trusted."""


@dataclass(frozen=True, eq=False)
class Log:
    """The possible rows of a log. What a row does not say is BLANK."""

    source: str
    components: tuple[Component, ...]
    levels: int
    level_names: Order | None
    lines: Int64s
    states: Codes
    """The state before each step, with a column for each component; 0 in a gap."""
    gaps: NDArray[np.bool_]
    """Which of those states are unknown."""
    stepping: Int64s
    """The number of the component that stepped."""
    targets: Int64s
    """The state that it stepped to."""
    crossed: Int64s
    before: Int64s
    """The level before the step, or that of a plain observation."""
    after: Int64s
    rows: int
    """How many rows of the file were used."""
    skipped: tuple[int, ...]
    """The lines of the impossible rows."""
    assumptions: tuple[str, ...]
    history: History | None = None
    cautions: tuple[str, ...] = ()
    """Signs that it does not mean what it is taken to."""
