"""What a user wants to know of each system."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from mdd.errors import InputError, unknown_name

if TYPE_CHECKING:
    from ..changes import Change
    from ..importance.steps import Step
    from ..system import System

_MOST_LEVELS = 6


class Request(NamedTuple):
    parts: frozenset[str]
    settings: dict[str, Any]
    """Keyword arguments of `System`."""
    levels: tuple[str, ...] = ()
    """Each a level's number or its name."""
    demand: float | None = None
    measures: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    step: Step | None = None
    joint: str | None = None
    exact: bool = False
    vectors: int = 10
    """How many to list."""
    mtbf: float | None = None
    times: tuple[float, ...] = ()
    samples: int = 0
    seed: int = 0

    @property
    def is_plain(self) -> bool:
        """Whether nothing is wanted but the probabilities of the levels."""
        has_extras = self.demand is not None or self.mtbf or self.times or self.samples
        return self.parts - {"page"} == {"probabilities"} and not has_extras

    def chosen_levels(self, system: System) -> list[int]:
        """Those asked for; else all above 0, or the middle one where they are many."""
        levels = [level_number(system, level) for level in self.levels]
        if self.demand is not None and 0 < system.level_meeting(self.demand) < system.levels:
            levels.append(system.level_meeting(self.demand))
        if self.levels or self.demand is not None:
            return list(dict.fromkeys(levels))
        if system.levels > _MOST_LEVELS:
            return [system.levels // 2]
        return list(range(1, max(system.levels, 2)))


def level_number(system: System, level: str) -> int:
    """The level above 0 that has this number, or else this name."""
    names = system.model.level_names or ()
    try:
        if level.removeprefix("-").isdecimal():
            return system._solver.checked_level(int(level))
        if level not in names:
            raise unknown_name("level", level, names)
    except InputError as error:
        if level not in system.level_names[1:]:
            raise
        number = system.level_names.index(level)
        raise InputError(f"{error}; {level} stands for level {number}") from None
    return system._solver.checked_level(names.index(level))
