"""Minimal cut and path vectors and boundary states, as families that need not be listed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence, Sized
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Literal

import mdd
from mdd.errors import InputError
from mdd.family import Family, Vector

from .model.checks import checked_count
from .scenarios import Probabilities
from .system import System

if TYPE_CHECKING:
    from .changes import Change
    from .derivatives import Steps

Kind = Literal["minimal cut vectors", "minimal path vectors", "boundary states"]
Method = Literal["direct", "table-ii"]


class VectorFamily:
    """A set of state vectors, each a tuple in the order of the system's components.

    It can be counted, searched and filtered at any size; iterating lists it lazily. A vector
    *names* the components that are below their best state, or in a path vector those above 0.
    Its *order* is how many it names.

    Examples
    --------
    >>> cuts = ra.minimal_cut_vectors(ra.example("service"), 1)
    >>> cuts.count(), sorted(cuts), (1, 1, 0) in cuts
    (2, [(0, 0, 3), (1, 1, 0)], True)
    >>> cuts.most_probable(1)
    [((1, 1, 0), 0.2)]
    """

    def __init__(self, system: System, family: Family, kind: Kind) -> None:
        self.system = system
        self.family = family
        self.kind = kind

    def count(self) -> int:
        """The number of vectors; unlike ``len``, of any size."""
        return self.family.count

    def counts_by_order(self) -> dict[int, int]:
        """The number of vectors of each order."""
        return self.family.counts_by_order()

    def filter(
        self,
        *,
        order: int | None = None,
        max_order: int | None = None,
        containing: str | Iterable[str] = (),
        excluding: str | Iterable[str] = (),
    ) -> VectorFamily:
        """Those of an order, or up to one, that name all of `containing`, none of `excluding`."""
        family, everything = self.family, [True] * len(self.system.components)
        if order is not None:
            family = family.filter(everything, checked_count("order", order), order)
        if max_order is not None:
            family = family.filter(everything, 0, checked_count("max_order", max_order))
        if any(wanted := self._marked(containing)):
            family = family.filter(wanted, sum(wanted), None)
        if any(unwanted := self._marked(excluding)):
            family = family.filter(unwanted, 0, 0)
        return VectorFamily(self.system, family, self.kind)

    def most_probable(
        self, count: int = 10, probabilities: Probabilities = None
    ) -> list[tuple[Vector, float]]:
        """Pairs (vector, probability), the likeliest first, and ties in the order of the tuples.

        The probability is that of the states at or below a cut vector, at or above a path vector,
        or of a boundary state itself.
        """
        scenarios, columns = self.system._scenarios(probabilities), self.system._columns
        if scenarios.size is not None:
            raise InputError("the most probable vectors are for one scenario, not for a batch")
        rows = (list(scenarios.base[columns.of(i)]) for i in range(len(columns.components)))
        weights = list(map(self._weights, rows))
        return [
            (vector, math.prod(sorted(map(list.__getitem__, weights, vector))))
            for vector in self.family.heaviest(weights, min(checked_count("count", count), 2**63))
        ]

    def _weights(self, row: list[float]) -> list[float]:
        if self.kind == "minimal cut vectors":
            return [*accumulate(row[:-1]), 1.0]
        if self.kind == "minimal path vectors":
            return [*accumulate(row[:0:-1]), 1.0][::-1]
        return row

    def named(self, vector: Sequence[int]) -> dict[str, int]:
        """The components that a vector names, with their states."""
        self._check_length(vector)
        entries = zip(self.system.components, vector, self.family.base, strict=True)
        return {component.name: state for component, state, base in entries if state != base}

    def sets(self) -> Iterator[frozenset[str]]:
        """Each vector as the set of components that it names: a fault tree's cut or path sets."""
        return (frozenset(self.named(vector)) for vector in self)

    def __iter__(self) -> Iterator[Vector]:
        return iter(self.family)

    def __contains__(self, vector: Sequence[int] | set[str] | frozenset[str]) -> bool:
        counts = self.family.state_counts
        if isinstance(vector, set | frozenset):
            ends = zip(self._marked(vector), self.family.base, counts, strict=True)
            vector = [count - 1 - base if marked else base for marked, base, count in ends]
        self._check_length(vector)
        fits = all(state in range(count) for state, count in zip(vector, counts, strict=True))
        return fits and tuple(map(int, vector)) in self.family

    def __len__(self) -> int:
        return self.count()

    def __bool__(self) -> bool:
        return 1 in self.family.diagram.codes

    def __repr__(self) -> str:
        count = self.count()
        shown = f"{count:,}" if count < 10**30 else f"about 1e{math.log10(count):.0f}"
        return f"<VectorFamily: {shown} {self.kind}>"

    def _repr_html_(self) -> str:
        from .report.notebook import family_html

        return family_html(self)

    def _check_length(self, vector: object) -> None:
        count = len(self.system.components)
        if not isinstance(vector, Sized) or len(vector) != count:
            raise InputError(f"a vector has {count} entries; {vector!r:.60} does not")

    def _marked(self, names: str | Iterable[str]) -> list[bool]:
        is_one = isinstance(names, str) or not isinstance(names, Iterable)
        listed: Iterable[Any] = [names] if is_one else names
        numbers = set(map(self.system._columns.number, listed))
        return [number in numbers for number in range(len(self.system.components))]


def minimal_cut_vectors(
    system: System, level: int = 1, *, method: Method = "direct"
) -> VectorFamily:
    """The states below the level from which every higher state is at the level or above.

    For a fault tree these are the minimal cut sets. ``method="table-ii"`` takes the papers' route,
    through merged derivatives: the result is the same, and the work is greater.
    """
    return VectorFamily(system, _extremes(system, level, True, method), "minimal cut vectors")


def minimal_path_vectors(
    system: System, level: int = 1, *, method: Method = "direct"
) -> VectorFamily:
    """The states at the level or above from which every lower state is below it."""
    return VectorFamily(system, _extremes(system, level, False, method), "minimal path vectors")


def boundary_states(system: System, steps: Steps, change: Change) -> VectorFamily:
    """The states from which the steps can be made, and cause the change."""
    from .derivatives import extended_derivative

    family = extended_derivative(system, steps, change).family(1)
    return VectorFamily(system, family, "boundary states")


def _extremes(system: System, level: int, cuts: bool, method: Method) -> Family:
    solver, limits = system._solver, system._solver.start()
    level = solver.checked_level(level)
    if method == "direct":
        question = solver.compiler.at_least(solver.value_at(level))
        return solver.compiler.cascade(question, limits, most_values=2).extreme_vectors(
            cuts, limits
        )
    if method != "table-ii":
        raise InputError(f"the method is 'direct' or 'table-ii', not {method!r}")
    from .derivatives import intersect_merged

    # Table II finds local extremes. The closure has the same minimal vectors, and no others.
    works = solver.diagram_at_least(level)
    works = mdd.closure(works, "minimum", "above") if cuts else mdd.closure(works)
    table = intersect_merged(works, "up" if cuts else "down")
    return mdd.where(table == mdd.STAR, ~works if cuts else works, table).family(1, from_top=cuts)
