"""The most probable minimal cut vectors of a system whose diagram does not fit, with a proof.

A vector's weight w is the probability of the states at or below it, and never falls as a component
is raised. Take *tilted* probabilities under which each state has the probability Z·wᵅ. Bounds for
those, with a gap g, miss no failing state whose weight is above (g / Z)^(1/α). Above that weight
the function that surely fails is the system's, and so are its minimal cut vectors. The power α puts
nearly all probability on the heaviest vectors, so the bounds close much sooner than the real ones.
Rounding then hides the vectors that are far lighter than the first, and those get a lower power.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import le

from mdd.flat.family import Vector

from ...solve.enclosure import Enclosure
from ...solve.query import Query
from ...system import System
from .vector_family import VectorFamily
lazy from ...solve import enclosures

_POWERS = (2, 3, 4, 6, 8, 12, 16, 24)
# Under the tilted probabilities: for the first power, and for the last.
_FEW_EXPECTED_FAILURES = 0.1
_MOST_EXPECTED_FAILURES = 10
_SMALLEST = 1e-290  # a smaller gap may have underflowed


def likeliest_cuts(
    system: System, query: Query, count: int, steps: int
) -> Iterator[list[tuple[Vector, float]]]:
    """Ever longer beginnings of what `most_probable` would give, within about so many steps."""
    rows = (query.scenarios.floats[query.columns.of(i)] for i in range(len(system.components)))
    weights = [[*accumulate(row[:-1]), 1.0] for row in rows]
    longest = -1
    for power in _powers(weights):
        for proved, taken in _proofs(system, query, count, weights, power):
            if proved is not None and len(proved) > longest:
                longest = len(proved)
                yield proved
            steps -= taken
            if longest == count or steps < 0:
                return


def _powers(weights: Sequence[Sequence[float]]) -> Iterator[float]:
    first = next((x for x in _POWERS if _failures(weights, x) <= _FEW_EXPECTED_FAILURES), 32)
    yield first
    yield from (
        x for x in (first / 2, first / 4) if _failures(weights, x) <= _MOST_EXPECTED_FAILURES
    )


def _proofs(
    system: System, query: Query, count: int, weights: Sequence[Sequence[float]], power: float
) -> Iterator[tuple[list[tuple[Vector, float]] | None, int]]:
    """What each attempt proves, if its bounds are close enough to try; and the steps it took."""
    odds = [[weight**power for weight in row] for row in weights]
    totals = list(map(math.fsum, odds))
    tilted = query.given(
        {
            component.name: [each / total for each in row]
            for component, row, total in zip(system.components, odds, totals, strict=True)
        }
    )
    all_best = math.exp(-math.fsum(map(math.log, totals)))
    never_failing = query.structure.constants(i for i, row in enumerate(weights) if any(row[:-1]))
    question = query.question._replace(constants=never_failing)
    for enclosure, taken in enclosures.attempts(tilted, question):
        low, high = enclosure.unavailability
        is_exact = enclosure.sure.cascades == enclosure.possible.cascades
        proved = None
        if is_exact or 2 * low > high:
            missed = (high - low + _SMALLEST) / (all_best or _SMALLEST)
            floor = 0 if is_exact else missed ** (1 / power) * (1 + 1e-9)
            proved = [x for x in _heaviest(system, query, enclosure, count) if x[1] > floor]
        yield proved, taken
        if high - low <= 4 * enclosure.sure.rounding * high:
            return


def _failures(weights: Sequence[Sequence[float]], power: float) -> float:
    return math.fsum(weight**power for row in weights for weight in row if weight < 1)


def _heaviest(
    system: System, query: Query, enclosure: Enclosure, count: int
) -> list[tuple[Vector, float]]:
    """The likeliest minimal cut vectors of the function that surely fails, as far as is certain."""
    cascades = enclosure.sure.cascades
    if any(cascade.widest_link > 2 for cascade in cascades):
        return []
    families = (cascade.extreme_vectors(True, query.limits) for cascade in cascades)
    lists = [VectorFamily(system, x, "minimal cut vectors").most_probable(count) for x in families]
    if len(lists) == 1:
        return lists[0]
    # A vector that is minimal in one part may lie under a heavier one of another.
    unlisted = max((each[-1][1] for each in lists if len(each) == count), default=0)
    pairs = sorted((x for each in lists for x in each if x[1] > unlisted), key=lambda x: -x[1])
    vectors = [vector for vector, _ in pairs]
    minimal = (
        x
        for x in pairs
        if not any(y != x[0] and all(map(le, x[0], y, strict=True)) for y in vectors)
    )
    return list(minimal)[:count]
