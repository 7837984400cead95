"""The findings that go beyond the probabilities of the levels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from ..system import System
from ..vectors import VectorFamily, minimal_cut_vectors, minimal_path_vectors
from .findings import Findings, Task
from .request import Request

_MOST_BITS = 10**11  # counting by order adds up to a count for each order at each node
_FAMILIES = {"cut": minimal_cut_vectors, "path": minimal_path_vectors}


def tasks(system: System, request: Request, levels: list[int], found: Findings) -> Iterator[Task]:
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


def _vectors(system: System, kind: str, level: int, count: int, found: Findings) -> None:
    family = _FAMILIES[kind](system, level)
    entry: Findings = {"level": level, "count": family.count()}
    found.setdefault(f"{kind}_vectors", []).append(entry)
    if count:
        entry |= listed_vectors(family, count)


def listed_vectors(family: VectorFamily, count: int) -> Findings:
    """The counts by order, and the most probable vectors or else the shortest."""
    system = family.system
    listed: Findings = {}
    bits = family.count().bit_length() * len(system.components) * family.family.diagram.node_count
    if bits <= _MOST_BITS:
        listed["counts_by_order"] = family.counts_by_order()
    if system.has_probabilities:
        pairs = family.most_probable(count)
        listed["most_probable"] = [{"states": family.named(x), "probability": p} for x, p in pairs]
    elif orders := listed.get("counts_by_order"):
        by_order = (vector for order in orders for vector in family.filter(order=order))
        listed["shortest"] = [{"states": family.named(x)} for x in islice(by_order, count)]
    return listed


def _structure(system: System, found: Findings) -> None:
    from ..structure import irrelevant_components, monotonicity_violation

    violation = monotonicity_violation(system)
    irrelevant = irrelevant_components(system)
    found["structure"] = {"monotone": violation is None, "irrelevant": irrelevant}
    if violation is not None:
        found["structure"]["violation"] = [
            {"state": state, "level": system.evaluate(state)} for state in violation
        ]
