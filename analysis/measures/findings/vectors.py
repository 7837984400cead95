"""How many vectors a family has, and the first of them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from ...system import System, ask_structure
from ..logic.vector_family import FamilyKind, VectorFamily
from .request import Request

_MOST_BITS = 10**11  # counting by order adds up to a count for each order at each node
_MOST_UNASKED_WORK = 4_000_000  # nodes; about a second
_MOST_UNASKED_STEPS = 400_000_000  # about half a minute
_MOST_WORK_FOR_A_PROGRAM = 60_000_000
_MOST_STEPS_FOR_A_PROGRAM = 1_200_000_000


class Listed(NamedTuple):
    states: Mapping[str, int]
    """Of the components that the vector names."""
    probability: float | None = None


class Vectors(NamedTuple):
    kind: FamilyKind
    level: int | None
    size: int | None
    """None if only the most probable are known."""
    counts_by_order: Mapping[int, int] | None = None
    most_probable: Sequence[Listed] | None = None
    shortest: Sequence[Listed] | None = None


class Omission(NamedTuple):
    """Vectors that nobody asked for, and that would have held up the other results."""

    keys: Sequence[str] = ("cut_vectors", "path_vectors")


def would_take_long(system: System, request: Request) -> bool:
    """Whether it is a large sum of unlike terms, whose vectors cost far more than its diagram."""
    if request.is_for_a_program and (request.levels or request.demands):
        return False  # the estimate is for a middle level, and one near an end is cheap
    most = _MOST_WORK_FOR_A_PROGRAM if request.is_for_a_program else _MOST_UNASKED_WORK
    parts = system.components
    are_unlike = system.levels > 2 * sum(part.state_count for part in parts)
    # The vectors of two-state terms take no more nodes than the sum itself.
    growth = len(parts) if any(part.state_count > 2 for part in parts) else 1
    return are_unlike and system.statistics()["nodes"] * growth > most


def minimal_vectors(system: System, cuts: bool, level: int, request: Request) -> Iterator[Vectors]:
    query = ask_structure(system.by_causes).at(level)
    if request.is_usual:
        steps = _MOST_STEPS_FOR_A_PROGRAM if request.is_for_a_program else _MOST_UNASKED_STEPS
        query = query._replace(limits=query.limits._replace(steps=steps))
    kind: FamilyKind = "minimal cut vectors" if cuts else "minimal path vectors"
    return listed(VectorFamily(system, query.minimal_vectors(cuts), kind), request.vectors, level)


def listed(family: VectorFamily, count: int, level: int | None = None) -> Iterator[Vectors]:
    """The size; then the counts by order, and the most probable vectors or else the shortest."""
    system = family.system
    yield (found := Vectors(family.kind, level, family.count()))
    if not count:
        return
    bits = family.count().bit_length() * len(system.components) * family.family.diagram.node_count
    if bits <= _MOST_BITS:
        yield (found := found._replace(counts_by_order=family.counts_by_order()))
    if family.can_be_ranked:
        likeliest = (Listed(family.named(x), p) for x, p in family.most_probable(count))
        yield found._replace(most_probable=tuple(likeliest))
    elif orders := found.counts_by_order:
        by_order = (vector for order in orders for vector in family.filter(order=order))
        shortest = (Listed(family.named(x)) for x in islice(by_order, count))
        yield found._replace(shortest=tuple(shortest))
