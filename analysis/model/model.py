"""What a file reader returns."""

from __future__ import annotations

from typing import NamedTuple

from .component import Component
from .expression import Expression


class Model(NamedTuple):
    """One named structure function, with all that a file says about it."""

    name: str
    expression: Expression
    components: tuple[Component, ...]
    """In order of definition: all that the expression uses, and perhaps more."""
    levels: int | None = None
    """The number of levels, where that is known even if the highest never occurs."""
    level_names: tuple[str, ...] | None = None
    assumptions: tuple[str, ...] = ()
    """What a reader of the results should know, such as the mission time."""
