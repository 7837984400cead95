"""The topics of an analysis, in the order in which they are found and shown.

Each is a module with a `TOPIC`, and is imported only if it is wanted. Those that are not in
`WANTED_IF` are the single topics of their own commands.
"""

from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import LevelBounds, is_beyond_limits
from ...measures.findings.request import Request
from ..topic import Topic

_NEED_NO_DIAGRAM = {"approximations", "outline", "bounds", "statistics"}
_CAN_USE_BOUNDS = {"importance", "vectors", "monotonicity"}
_VECTORS = {"cuts", "paths"}

WANTED_IF: dict[str, Callable[[Request, Findings], object]] = {
    "outline": lambda request, found: True,
    "levels": lambda request, found: "probabilities" in request.parts,
    "bounds": lambda request, found: found.of(LevelBounds),
    "adequacy": lambda request, found: request.demand_curve,
    "approximations": lambda request, found: (
        found.outline.listed_cut_sets and "probabilities" in request.parts
    ),
    "averages": lambda request, found: (
        request.period or (found.outline.proof_tested and "probabilities" in request.parts)
    ),
    "intervals": lambda request, found: found.outline.without_probabilities,
    "over_time": lambda request, found: request.times or request.mtbf,
    "uncertainty": lambda request, found: request.samples,
    "importance": lambda request, found: "importance" in request.parts,
    "importance_bounds": lambda request, found: "importance" in request.parts,
    "vectors": lambda request, found: request.parts & _VECTORS,
    "monotonicity": lambda request, found: (
        "importance" in request.parts or (request.parts & _VECTORS and request.vectors)
    ),
    "structure": lambda request, found: (
        "structure" in request.parts
        or ("importance" in request.parts and found.outline.without_probabilities)
    ),
    "pictures": lambda request, found: request.parts > {"page"},
    "statistics": lambda request, found: "statistics" in request.parts,
}


def of(found: Findings) -> list[Topic]:
    """The topics that these findings are about."""
    return [_load(name) for name, is_wanted in WANTED_IF.items() if is_wanted(found.request, found)]


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    """Those of all wanted topics. Each is to be attempted before the next is asked for."""
    for name, is_wanted in WANTED_IF.items():
        found = inquiry.found
        is_possible = name in _NEED_NO_DIAGRAM or not is_beyond_limits(found)
        is_possible |= name in _CAN_USE_BOUNDS and bool(found.of(LevelBounds))
        if is_possible and is_wanted(found.request, found):
            yield from _load(name).tasks(inquiry)


@cache
def _load(name: str) -> Topic:
    topic: Topic = import_module(f".{name}", __name__).TOPIC
    return topic
