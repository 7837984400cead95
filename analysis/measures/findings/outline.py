"""A system's components and levels: what every other result refers to."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from mdd.errors import InputWarning
from mdd.support.records import NamedTuple

from ...model.component import Component
from ...model.criterion import EVENT_LEVELS, criterion, phases_of
from ...model.expression import Gate
from ...system import System
from .request import Request, never_met


class ComponentOutline(NamedTuple):
    """A component, as plain numbers."""

    name: str
    states: Sequence[str]
    probabilities: Sequence[float] | None = None
    performance: Sequence[float] | None = None

    @classmethod
    def of(cls, component: Component) -> Self:
        rows = component.row, component.exact_performance
        floats = (None if row is None else tuple(map(float, row)) for row in rows)
        return cls(component.name, component.states, *floats)


class Context(NamedTuple):
    """What only the wording of results needs."""

    descriptions: Mapping[str, str] | None = None
    level_descriptions: Sequence[str] | None = None
    levels: Sequence[int] = ()
    """Those that are looked into."""
    is_sequence: bool = False
    has_mission_time: bool = False
    """Whether its probabilities may be those of an instant, as a fault tree's always may."""


class Outline(NamedTuple):
    """A field is None if it does not apply, was not asked for, or was not reached."""

    component_count: int | None = None
    assumptions: Sequence[str] | None = None
    components: Sequence[ComponentOutline] | None = None
    level_count: int | None = None
    level_names: Sequence[str] | None = None
    performance: Sequence[float] | None = None
    without_probabilities: Sequence[str] | None = None
    criterion: str | None = None
    """What counts as working."""
    proof_tested: bool | None = None
    listed_cut_sets: int | None = None
    context: Context = Context()

    @property
    def states(self) -> dict[str, Sequence[str]]:
        """The names of each component's states."""
        return {part.name: part.states for part in self.components or ()}


def outline(system: System, request: Request) -> Iterator[Outline]:
    """First what the model says, and then its levels, which may take a diagram to count."""
    model, unknown = system.model, system.columns.without_probabilities
    is_detailed = request.parts - {"probabilities", "statistics"}
    parts = tuple(map(ComponentOutline.of, model.parts_and_variables)) if is_detailed else None
    working = None if request.demand_curve and not request.parts - {"page"} else criterion(model)
    draft = Outline(len(model.as_written().components), model.assumptions, parts, criterion=working)
    if any(x.law.timetables for x in model.components if x.law):
        draft = draft._replace(proof_tested=True)
    if model.lists_cut_sets and isinstance(model.expression, Gate):
        draft = draft._replace(listed_cut_sets=len(model.expression.operands))
    context = Context(
        model.descriptions,
        model.level_descriptions,
        is_sequence=bool(model.initiator or model.end_state),
        has_mission_time=model.level_names == EVENT_LEVELS
        or bool(phases_of(model.level_names))
        or any(x.mission_time is not None for x in model.components),
    )
    yield draft._replace(context=context)
    yield draft._replace(
        context=context._replace(levels=request.chosen_levels(system)),
        level_count=system.levels,
        level_names=model.level_names or None,
        performance=tuple(system.performance.tolist()) if system.has_performance else None,
        without_probabilities=tuple(model.components[x].name for x in unknown) or None,
    )
    for demand in request.demands:
        if system.level_meeting(demand) == system.levels:
            warnings.warn(never_met(system, demand), InputWarning, stacklevel=1)
