"""The probabilities of the levels and of meeting demands; or bounds, where those do not fit."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
lazy import fractions

from mdd.support.records import NamedTuple

from ...system import System
from .inquiry import Findings

type Scalar = float | fractions.Fraction
TASK = "probabilities"


class LevelProbabilities(NamedTuple):
    """Each list is by level, from 0."""

    state_probabilities: Sequence[Scalar]
    availability: Sequence[Scalar]
    unavailability: Sequence[Scalar]
    expected_performance: float | None


class Demand(NamedTuple):
    demand: float
    availability: Scalar
    unavailability: Scalar
    expected_shortfall: float | None = None
    """Unknown where the levels are the demands themselves."""


class LevelBounds(NamedTuple):
    """Guaranteed, where the exact value was not reached."""

    level: int
    unavailability: tuple[float, float]
    within_tolerance: bool = False
    """Whether they agree well enough to give the probabilities of the levels."""


def levels_of(system: System, exact: bool = False) -> LevelProbabilities:
    each = tuple(system.level_probabilities(exact=exact))
    certain = sum(each) if exact else 1.0
    # Each is summed from its own end, so that neither loses its digits to a subtraction.
    above = [*accumulate(each[:0:-1]), certain][::-1]
    below = [0 * certain, *accumulate(each[:-1])]
    return LevelProbabilities(
        each,
        tuple(min(total, certain) for total in above),
        tuple(min(total, certain) for total in below),
        system.expected_performance() if system.has_performance else None,
    )


def at_demand(system: System, demand: float, exact: bool = False) -> Demand:
    return Demand(
        demand,
        system.availability(demand=demand, exact=exact),
        system.unavailability(demand=demand, exact=exact),
        system.expected_shortfall(demand),
    )


def demands_of(found: Findings) -> list[Demand]:
    """In the order in which they were asked for."""
    asked = found.request.level_demands
    levels = {demand: level for level, demand in enumerate(sorted(set(asked)), 1)}
    return found.of(Demand) or [
        Demand(demand, each.availability[levels[demand]], each.unavailability[levels[demand]])
        for each in found.of(LevelProbabilities)
        for demand in asked
    ]


def reached_a_limit(found: Findings) -> bool:
    """Whether the exact probabilities were tried, and did not fit."""
    return any(limit.part == TASK for limit in found.limits)


def is_beyond_limits(found: Findings) -> bool:
    """Whether a diagram that every further exact result needs has already failed to fit."""
    count = found.outline.level_count
    return count is None or (count <= 2 and reached_a_limit(found))
