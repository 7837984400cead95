"""What can be exported in place of a whole system: a family of vectors, or a derivative."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from mdd import Diagram
from mdd.errors import InputError

from ...model.model import Model
from ...solve.changes import Change, drops_below
from ...system import System
from ..logic.derivatives import derivative, extended_derivative, merged_derivative
from ..logic.vectors import VectorFamily, boundary_states, minimal_cut_vectors, minimal_path_vectors
from .request import level_number, never_met

type ExtractKind = Literal[
    "system", "cuts", "paths", "derivative", "extended", "boundary", "merged"
]


class Selection(NamedTuple):
    kind: ExtractKind
    level: str | None = None
    demand: float | None = None
    change: Change | None = None
    """By default, dropping below the level."""
    steps: Mapping[str, tuple[int, int]] | None = None
    cause: str = ""
    """The steps as the user wrote them, or the component of a merged derivative."""
    direction: Literal["up", "down"] = "down"
    max_order: int | None = None


class Extract(NamedTuple):
    subject: System | Diagram | VectorFamily
    title: str


def extract(system: System, selection: Selection) -> Extract:
    kind, cause = selection.kind, selection.cause
    if kind == "system" and selection.level is None and selection.demand is None:
        return Extract(system, system.name)
    level = _level(system, selection)
    if kind == "system":
        return Extract(_reaching(system, level), system.name)
    if kind == "merged":
        merged = merged_derivative(system, cause, level, selection.direction)
        about = f"of level {level} by {cause}, {selection.direction}"
        return Extract(merged, f"{system.name}: merged derivative {about}")
    if kind in ("cuts", "paths"):
        find = minimal_cut_vectors if kind == "cuts" else minimal_path_vectors
        family, about = find(system, level), f"of level {level}"
    else:
        steps, change = selection.steps or {}, selection.change or drops_below(level)
        about = f"of {change} by {cause}"
        if kind != "boundary":
            derive = extended_derivative if kind == "extended" else derivative
            return Extract(derive(system, steps, change), f"{system.name}: derivative {about}")
        family = boundary_states(system, steps, change)
    if selection.max_order is not None:
        family = family.filter(max_order=selection.max_order)
        about += f", up to order {selection.max_order}"
    return Extract(family, f"{system.name}: {family.kind} {about}")


def _reaching(system: System, level: int) -> System:
    """The system with two levels, which works where this one is at the level or above."""
    structure, model = system.structure, system.model.as_written()
    limits = structure.compiler.limits
    least = Fraction(
        structure.threshold_of_level(system.checked_level(level)), structure.scale or 1
    )
    note = f"the system works at level {level} and above"
    return System(
        Model(
            model.name,
            model.expression >= least,
            model.components,
            2,
            None,
            (*model.assumptions, note),
        ),
        memory_limit=limits.memory,
        time_limit=limits.seconds,
        threads=limits.threads,
    )


def _level(system: System, selection: Selection) -> int:
    if (demand := selection.demand) is None:
        return 1 if selection.level is None else level_number(system, selection.level)
    level = system.level_meeting(demand)
    if level == system.levels:
        raise InputError(never_met(system, demand))
    if level == 0:
        raise InputError(f"{system.name} meets a demand of {demand:.12g} in every state")
    return level
