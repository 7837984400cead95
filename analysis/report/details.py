"""The findings that go beyond the probabilities of the levels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from mdd import analysis
from mdd.errors import InputError

from ..system import System
from ..vectors import VectorFamily, minimal_cut_vectors, minimal_path_vectors
from .findings import Findings, Task
from .measures import MEASURES
from .request import Request

if TYPE_CHECKING:
    from ..changes import Change

_USUAL = ("criticality", "birnbaum", "structural")
_USUAL_OF_A_LEVEL = ("raw", "rrw")
_FAMILIES = {"cut": minimal_cut_vectors, "path": minimal_path_vectors}


def tasks(system: System, request: Request, levels: list[int], found: Findings) -> Iterator[Task]:
    found["components"] = [_component(component) for component in system.components]
    if "importance" in request.parts:
        for entry, change, names in _importance_tables(system, request, levels):
            name = f"importance for {change}" if change else f"importance at level {entry['level']}"
            yield name, partial(_importance, system, request, entry, change, names, found)
    for kind in _FAMILIES:
        for level in levels if f"{kind}s" in request.parts else ():
            work = partial(_vectors, system, kind, level, request.vectors, found)
            yield f"{kind} vectors of level {level}", work
    if "structure" in request.parts or (
        "importance" in request.parts and not system.has_probabilities
    ):
        yield "structure", partial(_structure, system, found)
    if "pictures" in request.parts:
        from .pictures import add_pictures

        yield "pictures", partial(add_pictures, system, found)


def _component(component: analysis.Component) -> Findings:
    arrays = {"probabilities": component.probabilities, "performance": component.performance}
    known = {key: array.tolist() for key, array in arrays.items() if array is not None}
    return {"name": component.name, "states": component.states, **known}


def _importance_tables(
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
            change = (analysis.reaches if improves else analysis.drops_below)(level)
            yield {"level": level, "change": str(change), "step": step or -1}, change, names
        else:
            yield {"level": level}, None, names


def _measure_names(system: System, request: Request) -> list[str]:
    def is_possible(name: str) -> bool:
        return system.has_probabilities or not MEASURES[name].needs_probabilities

    if not request.measures:
        is_plain = not request.changes and request.step is None
        return list(filter(is_possible, _USUAL + _USUAL_OF_A_LEVEL * is_plain))
    for name in request.measures:
        if not is_possible(name):
            raise InputError(f"{name} needs every component's probabilities; structural does not")
    return list(request.measures)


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
        table = getattr(analysis, measure.function)(system, **options)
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
            entry["diri"] = {s: analysis.diri(system, state=s, **options) for s in states}


def _vectors(system: System, kind: str, level: int, count: int, found: Findings) -> None:
    family = _FAMILIES[kind](system, level)
    entry: Findings = {"level": level, "count": family.count()}
    found.setdefault(f"{kind}_vectors", []).append(entry)
    if count:
        entry |= listed_vectors(family, count)


def listed_vectors(family: VectorFamily, count: int) -> Findings:
    """The counts by order, and the most probable vectors or else the shortest."""
    orders = family.counts_by_order()
    if family.system.has_probabilities:
        pairs = family.most_probable(count)
        likeliest = [{"states": family.named(vector), "probability": p} for vector, p in pairs]
        return {"counts_by_order": orders, "most_probable": likeliest}
    shortest = islice((vector for order in orders for vector in family.filter(order=order)), count)
    return {"counts_by_order": orders, "shortest": [{"states": family.named(x)} for x in shortest]}


def _structure(system: System, found: Findings) -> None:
    violation = analysis.monotonicity_violation(system)
    irrelevant = analysis.irrelevant_components(system)
    found["structure"] = {"monotone": violation is None, "irrelevant": irrelevant}
    if violation is not None:
        found["structure"]["violation"] = [
            {"state": state, "level": system.evaluate(state)} for state in violation
        ]
