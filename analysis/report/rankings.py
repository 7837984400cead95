"""The findings about the importance of components."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import Any

from mdd.errors import InputError

from ..changes import Change, drops_below, reaches
from ..importance.steps import diri
from ..system import System
from .findings import Findings, Task
from .measures import MEASURES
from .request import Request

_USUAL = ("criticality", "birnbaum", "structural")
_USUAL_OF_A_LEVEL = ("raw", "rrw")


def tasks(system: System, request: Request, levels: list[int], found: Findings) -> Iterator[Task]:
    for entry, change, names in _tables(system, request, levels):
        name = f"importance for {change}" if change else f"importance at level {entry['level']}"
        yield name, partial(_importance, system, request, entry, change, names, found)


def _tables(
    system: System, request: Request, levels: list[int]
) -> Iterator[tuple[Findings, Change | None, list[str]]]:
    """For each table: what it is about, the change if it has one, and its measures."""
    names, step = _measure_names(system, request), request.step
    of_changes = [name for name in names if MEASURES[name].takes == "change"]
    for change in request.changes if of_changes else ():
        yield (
            {"change": str(change), "step": step or _usual_step(system, change)},
            change,
            of_changes,
        )
    if request.changes:
        names, of_changes = [name for name in names if name not in of_changes], []
    improves = step == "best" or (isinstance(step, int) and step > 0)
    for level in levels if names else ():
        if of_changes:
            change = (reaches if improves else drops_below)(level)
            yield {"level": level, "change": str(change), "step": step or -1}, change, names
        else:
            yield {"level": level}, None, names


def _measure_names(system: System, request: Request) -> list[str]:
    def is_possible(name: str) -> bool:
        return system.has_probabilities or not MEASURES[name].needs_probabilities

    is_plain = not request.changes and request.step is None
    names = list(request.measures or filter(is_possible, _USUAL + _USUAL_OF_A_LEVEL * is_plain))
    if request.joint is not None and "joint" not in names:
        names.append("joint")
    for name in names:
        if not is_possible(name):
            raise InputError(f"{name} needs every component's probabilities; structural does not")
    return names


def _usual_step(system: System, change: Change) -> int:
    """An improvement if the change only leads upward, and else a degradation."""
    before, after = change.levels_before(system), change.levels_after(system)
    return +1 if before and after and before[0] < after[0] else -1


def _importance(
    system: System,
    request: Request,
    entry: Findings,
    change: Change | None,
    names: list[str],
    found: Findings,
) -> None:
    for name in names:
        measure = MEASURES[name]
        options: dict[str, Any] = {"exact": request.exact, **measure.options}
        if measure.takes == "change":
            options |= {"change": change, "step": entry["step"]}
        else:
            options["level"] = entry["level"]
        if name == "joint":
            options["other"] = entry["joint_with"] = request.joint
        table = getattr(import_module("..", __package__), measure.function)(system, **options)
        if "measures" not in entry:  # listed at once, so that a later limit does not lose it
            found.setdefault("importance", []).append(entry)
        entry.setdefault("measures", {})[name] = dict(
            zip(table, table.to_numpy().tolist(), strict=True)
        )
        has_several = entry.get("step") in ("both", "all")
        several = [c.name for c in system.components if c.state_count > 2 or has_several]
        if steps := {each: figures for each in several if (figures := table.steps(each))}:
            entry.setdefault("steps", {})[name] = steps
        if name == "cdri":
            states = sorted({state for each in table for state in table.steps(each)})
            entry["diri"] = {s: diri(system, state=s, **options) for s in states}
