"""Sets of a system's state vectors, which need not be listed."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from itertools import accumulate
from operator import eq, ge, le
from typing import Literal

from mdd.errors import InputError, LimitError
from mdd.flat.family import Family, Vector
from mdd.support.limits import paced

from ... import views
from ...model.checks import checked_count
from ...solve.columns import named
from ...solve.scenarios import Fixed, Given, Probabilities, Scenarios
from ...system import System
from .joint import Joint
lazy from ...model.groups.resolution import Grouping

type FamilyKind = Literal["minimal cut vectors", "minimal path vectors", "boundary states"]

_RELATIONS = {"minimal cut vectors": le, "minimal path vectors": ge, "boundary states": eq}
_MOST_RANKED_JOINTLY = 20_000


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

    def __init__(self, system: System, family: Family, kind: FamilyKind) -> None:
        self._whole = system
        self.system = system.as_written if kind == "boundary states" else system.by_causes
        self.family = family
        self.kind = kind

    def count(self) -> int:
        """The number of vectors.

        Returns
        -------
        int
            Unlike ``len``, of any size.

        Examples
        --------
        >>> cuts = ra.minimal_cut_vectors(ra.example("service"))
        >>> cuts.count()
        2
        """
        return self.family.count

    def counts_by_order(self) -> dict[int, int]:
        """The number of vectors of each order.

        Returns
        -------
        dict
            By the order, rising.

        Examples
        --------
        >>> cuts = ra.minimal_cut_vectors(ra.example("service"))
        >>> cuts.counts_by_order()
        {1: 1, 2: 1}
        """
        return self.family.counts_by_order()

    def filter(
        self,
        *,
        order: int | None = None,
        max_order: int | None = None,
        containing: str | Iterable[str] = (),
        excluding: str | Iterable[str] = (),
    ) -> VectorFamily:
        """Those of an order, or up to one, that name all of `containing`, none of `excluding`.

        Returns
        -------
        VectorFamily

        Raises
        ------
        InputError
            If a component is unknown, or an order is not a whole number from 0 up.

        Examples
        --------
        >>> cuts = ra.minimal_cut_vectors(ra.example("service"))
        >>> list(cuts.filter(containing="x1"))
        [(0, 0, 3)]
        """
        family, everything = self.family, [True] * len(self.system.components)
        if order is not None:
            family = family.filter(everything, checked_count("order", order), order)
        if max_order is not None:
            family = family.filter(everything, 0, checked_count("max_order", max_order))
        if any(wanted := self._marked(containing)):
            family = family.filter(wanted, sum(wanted), None)
        if any(unwanted := self._marked(excluding)):
            family = family.filter(unwanted, 0, 0)
        return VectorFamily(self._whole, family, self.kind)

    def most_probable(
        self, count: int = 10, probabilities: Probabilities = None
    ) -> list[tuple[Vector, float]]:
        """The likeliest vectors, and ties in the order of the tuples.

        The probability is that of the states at or below a cut vector, at or above a path vector,
        or of a boundary state itself.

        Returns
        -------
        list
            Up to `count` pairs (vector, probability), the likeliest first.

        Raises
        ------
        InputError
            If probabilities are missing, or are a batch.
        LimitError
            If there are over 20,000 vectors, and they are over the members of a group.

        Examples
        --------
        >>> cuts = ra.minimal_cut_vectors(ra.example("service"))
        >>> cuts.most_probable(1)
        [((1, 1, 0), 0.2)]
        """
        count = min(checked_count("count", count), 2**63)
        grouping = self._whole.model.grouping
        if grouping is not None and self.system is not self._whole:
            return self._jointly_ranked(grouping, named(probabilities))[:count]
        weights = self._all_weights(probabilities)
        return [(x, _product(weights, x)) for x in self.family.heaviest(weights, count)]

    @property
    def can_be_ranked(self) -> bool:
        is_few = self.system is self._whole or self.count() <= _MOST_RANKED_JOINTLY
        return self._whole.has_probabilities and is_few

    def _jointly_ranked(
        self, grouping: Grouping, given: Mapping[str, Given]
    ) -> list[tuple[Vector, float]]:
        if self.count() > _MOST_RANKED_JOINTLY:
            raise LimitError(
                "vectors over the members of a group are ranked one by one, and only up to "
                f"{_MOST_RANKED_JOINTLY:,} of them; filter them first"
            )
        numbers = self.system.columns.numbers
        members = {x: numbers[x] for x in numbers if x in grouping.hidden and x not in given}
        of_groups = self._whole.columns.numbers.keys() - numbers.keys()
        own = {name: row for name, row in given.items() if name not in of_groups}
        weights = self._all_weights(own | dict.fromkeys(members, Fixed(0)))
        for number in members.values():
            weights[number] = [1.0] * len(weights[number])
        joint = Joint(grouping, _RELATIONS[self.kind], {x: given[x] for x in given if x not in own})
        ranked = []
        for vector in paced(self):
            counted = members if self.kind == "boundary states" else self.named(vector)
            states = {name: vector[members[name]] for name in counted if name in members}
            ranked.append((vector, _product(weights, vector) * joint.of(states)))
        return sorted(ranked, key=lambda pair: (-pair[1], pair[0]))

    def _all_weights(self, probabilities: Probabilities) -> list[list[float]]:
        columns = self.system.columns
        scenarios = Scenarios.of(columns, probabilities)
        if scenarios.size is not None:
            raise InputError("the most probable vectors are for one scenario, not for a batch")
        rows = (list(scenarios.floats[columns.of(i)]) for i in range(len(columns.components)))
        return list(map(self._weights, rows))

    def _weights(self, row: list[float]) -> list[float]:
        if self.kind == "minimal cut vectors":
            return [*accumulate(row[:-1]), 1.0]
        if self.kind == "minimal path vectors":
            return [*accumulate(row[:0:-1]), 1.0][::-1]
        return row

    def named(self, vector: Sequence[int]) -> dict[str, int]:
        """The components that a vector names.

        Returns
        -------
        dict
            Each one's state, by its name.

        Raises
        ------
        InputError
            If the vector has not one entry for each component.

        Examples
        --------
        >>> cuts = ra.minimal_cut_vectors(ra.example("service"))
        >>> cuts.named((1, 1, 0))
        {'x3': 0}
        """
        self._check_length(vector)
        entries = zip(self.system.components, vector, self.family.base, strict=True)
        return {component.name: state for component, state, base in entries if state != base}

    def sets(self) -> Iterator[frozenset[str]]:
        """A fault tree's cut or path sets.

        Returns
        -------
        iterator of frozenset
            For each vector in turn, the components that it names.

        Examples
        --------
        >>> cuts = ra.minimal_cut_vectors(ra.example("service"))
        >>> sorted(map(sorted, cuts.sets()))
        [['x1', 'x2'], ['x3']]
        """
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
        return views.show("vectors as HTML", self)

    def _check_length(self, vector: object) -> None:
        count = len(self.system.components)
        if not isinstance(vector, Sized) or len(vector) != count:
            raise InputError(f"a vector has {count} entries; {vector!r:.60} does not")

    def _marked(self, names: str | Iterable[str]) -> list[bool]:
        listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
        numbers = set(map(self.system.columns.number, listed))
        return [number in numbers for number in range(len(self.system.components))]


def _product(weights: Sequence[list[float]], vector: Vector) -> float:
    return math.prod(sorted(map(list.__getitem__, weights, vector, strict=True)))
