"""What a user wants to know of each system."""

from __future__ import annotations

from mdd.errors import InputError, unknown_name
from mdd.support.records import NamedTuple

from ...model.criterion import phases_of
from ...system import System
lazy from ...formats.decisions.demands import DemandCurve
lazy from ...solve.changes import Change
lazy from ..importance.steps import Step

_MOST_LEVELS = 6


class Request(NamedTuple):
    parts: frozenset[str]
    levels: tuple[str, ...] = ()
    """Each a level's number or its name."""
    demands: tuple[float, ...] = ()
    measures: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    step: Step | None = None
    joint: str | None = None
    exact: bool = False
    vectors: int = 10
    """How many to list."""
    mtbf: float | None = None
    times: tuple[float, ...] = ()
    period: tuple[float, float] | None = None
    """To average over."""
    samples: int = 0
    seed: int = 0
    demand_curve: DemandCurve | None = None
    credit: tuple[str, ...] = ()
    is_usual: bool = False
    """Whether the parts are the default ones, of which nobody asked for any in particular."""
    is_for_a_program: bool = False
    """If so, a key that is left out costs more than a minute's wait for it."""
    level_demands: tuple[float, ...] = ()
    """The demands as they were asked for, once each is a level of its own."""
    asks_for_rows: bool = False
    is_one_of_many: bool = False
    """If so, a page does without the pictures that take a diagram of their own."""

    @property
    def is_plain(self) -> bool:
        """Whether nothing is wanted but the probabilities of the levels."""
        over_time = self.mtbf or self.times or self.period
        has_extras = self.demands or self.demand_curve or over_time or self.samples
        return self.parts - {"page"} == {"probabilities"} and not has_extras

    @property
    def asks_for_measures(self) -> bool:
        return any((self.measures, self.changes, self.step, self.joint))

    @property
    def is_by_default(self) -> bool:
        """Whether no flag asks for anything in particular about each system."""
        asked = self.asks_for_measures, self.levels, self.demands, self.demand_curve
        extras = self.mtbf, self.times, self.period, self.samples, "statistics" in self.parts
        return self.is_usual and not any((*asked, *extras))

    def chosen_levels(self, system: System) -> tuple[int, ...]:
        """Those asked for; else all above 0, the middle one of many, or a mission's last."""
        levels = [level_number(system, level) for level in self.levels]
        levels += (j for j in map(system.level_meeting, self.demands) if 0 < j < system.levels)
        if self.levels or self.demands:
            return tuple(dict.fromkeys(levels))
        if phases := phases_of(system.model.level_names):
            return (len(phases),)
        if system.levels > _MOST_LEVELS:
            return (system.levels // 2,)
        return tuple(range(1, max(system.levels, 2)))


def level_number(system: System, level: str, lowest: int = 1) -> int:
    """The level that has this number, or else this name."""
    names = system.model.level_names or ()
    try:
        if level.removeprefix("-").isdecimal():
            return system.structure.checked_level(int(level), lowest)
        if level not in names:
            raise unknown_name("level", level, names)
    except InputError as error:
        if level not in system.level_names[lowest:]:
            raise
        number = system.level_names.index(level)
        raise InputError(f"{error}; {level} stands for level {number}") from None
    return system.structure.checked_level(names.index(level), lowest)


def never_met(system: System, demand: float) -> str:
    return (
        f"{system.name} never meets a demand of {demand:.12g}: "
        f"it delivers {system.performance[-1]:.12g} at most"
    )
