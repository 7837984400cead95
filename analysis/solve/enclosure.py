"""What is known of a threshold's function whose own diagram does not fit."""

import math
from typing import NamedTuple

from mdd import Manager
from mdd.flat.cascade import Cascade

from .query import Query

LEAST_ROUNDING = 1e-12
_ROUNDING_FOR_A_STATE = 4 * 2.0**-53  # a product and a sum, for it and for a module's value


def rounding(query: Query) -> float:
    """Above the relative error of a pass, which sums products of non-negative figures."""
    return max(_ROUNDING_FOR_A_STATE * sum(query.structure.state_counts), LEAST_ROUNDING)


class Side(NamedTuple):
    """Some functions of the components, each 0 or 1, and the sum of the probabilities of 0."""

    cascades: tuple[Cascade, ...]
    unavailability: float
    rounding: float

    @classmethod
    def of(cls, query: Query, *cascades: Cascade) -> Side:
        limits, row = query.limits._replace(started=None), query.scenarios.base
        failing = (cascade for cascade in cascades if cascade.values[0] == 0)
        total = math.fsum(x.distribution_of_one(row, limits)[0] for x in failing)
        return cls(cascades, total, rounding(query))


class Enclosure(NamedTuple):
    """In every state, whatever the probabilities that it was made for."""

    sure: Side
    """Where one of these is 0 the system is below the threshold, and no other of them is 0."""
    possible: Side
    """Wherever the system is below the threshold, at least one of these is 0."""

    @classmethod
    def trivial(cls, query: Query) -> Enclosure:
        never = Cascade.of_one(Manager().constant(0).freeze(), query.structure.state_counts)
        return cls(Side.of(query), Side.of(query, never))

    @property
    def gap(self) -> float:
        return self.possible.unavailability - self.sure.unavailability

    @property
    def unavailability(self) -> tuple[float, float]:
        """Rounded outward."""
        low, high = self.sure.unavailability, self.possible.unavailability
        return min(low * (1 - self.sure.rounding), 1), min(high * (1 + self.possible.rounding), 1)

    def tightened(self, other: Enclosure) -> Enclosure:
        """The better of each side."""
        return Enclosure(
            max(self.sure, other.sure, key=lambda side: side.unavailability),
            min(self.possible, other.possible, key=lambda side: side.unavailability),
        )
