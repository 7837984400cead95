"""The findings that go beyond the probabilities of the levels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from ..model.component import Component
from ..system import System
from ..vectors import VectorFamily, minimal_cut_vectors, minimal_path_vectors
from .findings import Findings, Task
from .request import Request

_FAMILIES = {"cut": minimal_cut_vectors, "path": minimal_path_vectors}


def tasks(system: System, request: Request, levels: list[int], found: Findings) -> Iterator[Task]:
    found["components"] = list(map(described, system.components))
    if "importance" in request.parts:
        from . import rankings

        yield from rankings.tasks(system, request, levels, found)
    for kind in _FAMILIES:
        for level in levels if f"{kind}s" in request.parts else ():
            work = partial(_vectors, system, kind, level, request.vectors, found)
            yield f"{kind} vectors of level {level}", work
    if "structure" in request.parts or (
        "importance" in request.parts and not system.has_probabilities
    ):
        yield "structure", partial(_structure, system, found)


def described(component: Component) -> Findings:
    arrays = {"probabilities": component.probabilities, "performance": component.performance}
    known = {key: array.tolist() for key, array in arrays.items() if array is not None}
    return {"name": component.name, "states": component.states, **known}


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
    from ..structure import irrelevant_components, monotonicity_violation

    violation = monotonicity_violation(system)
    irrelevant = irrelevant_components(system)
    found["structure"] = {"monotone": violation is None, "irrelevant": irrelevant}
    if violation is not None:
        found["structure"]["violation"] = [
            {"state": state, "level": system.evaluate(state)} for state in violation
        ]
