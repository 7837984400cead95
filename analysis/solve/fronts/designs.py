"""Sets of designs, and how to leave out those that others beat."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.support.arrays import Floats

type Integers = NDArray[np.signedinteger]

FAILING, WORKING = 0, 1
UNBEATABLE = np.iinfo(np.int64).max
_NOISY_BITS = 10  # odds that agree to about 13 digits are equal
_BLOCK = 256
_FEW, _ROWS_OF_A_BAND = 1000, 16


class Offers(NamedTuple):
    """What a signal can be made to be, the cheapest first."""

    costs: Integers
    chances: Floats
    """A row for each offer, with a column for each state."""


class Designs(NamedTuple):
    costs: Integers
    chances: Floats
    """For each design and each node that it may start from: those of failing and of working.
    Both are kept, since either may be too small to be told from the other.
    """

    def take(self, rows: Integers) -> Designs:
        return Designs(self.costs.take(rows), self.chances.take(rows, axis=0))


def joined(sets: Sequence[Designs]) -> Designs:
    return Designs(*map(np.concatenate, zip(*sets, strict=True)))


def merit(chances: Floats) -> Integers:
    """Integers in the order of the odds of working, in which rounding errors seldom show."""
    with np.errstate(divide="ignore", over="ignore"):
        odds = chances[..., WORKING] / chances[..., FAILING]
    bits = odds.view(np.int64)
    bits += 1 << _NOISY_BITS - 1
    bits >>= _NOISY_BITS
    return bits


def front_of(costs: Integers, merits: Integers) -> Integers:
    """The rows that are better than all that cost no more, the cheapest first."""
    rows = _contenders(costs, merits) if len(costs) > _FEW else np.arange(len(costs))
    order = rows[np.argsort(costs[rows], kind="stable")]
    best = np.maximum.accumulate(merits[order])
    rising = order[np.append(True, best[1:] > best[:-1])]
    last_at_each_cost: Integers = rising[np.append(np.diff(costs[rising]) > 0, True)]
    return last_at_each_cost


def _contenders(costs: Integers, merits: Integers) -> Integers:
    """The rows that none in a cheaper band beats. Finding them takes no sort."""
    above = costs - costs.min()
    band = above >> (int(above.max()) // (len(costs) // _ROWS_OF_A_BAND)).bit_length()
    best = np.full(len(costs) // _ROWS_OF_A_BAND + 2, -1)
    np.maximum.at(best[1:], band, merits)
    return np.flatnonzero(merits > np.maximum.accumulate(best).take(band))


def unbeaten(designs: Designs, most: int) -> Integers | None:
    """The rows of which no other is as cheap and as good from every node, the cheapest first.

    None if they are too many to compare in pairs. With one node that matters, a sort is enough.
    """
    by_node = [merit(chances) for chances in designs.chances.transpose(1, 0, 2)]
    varying = [x for x in by_node if x.min() < x.max()] or by_node[:1]
    if len(varying) == 1:
        return front_of(designs.costs, varying[0])
    merits = np.array(varying)
    order = np.lexsort((-merits.sum(axis=0, dtype=float), designs.costs))
    merits, kept = merits.take(order, axis=1), np.empty(0, np.intp)
    for first in range(0, len(order), _BLOCK):
        block = np.arange(first, min(first + _BLOCK, len(order)))
        block = block[~_beats(merits, kept, block).any(axis=0)]
        block = block[~np.triu(_beats(merits, block, block), 1).any(axis=0)]
        if len(kept := np.append(kept, block)) > most:
            return None
    return order[kept]


def _beats(merits: Integers, some: Integers, others: Integers) -> NDArray[np.bool_]:
    found = np.ones((len(some), len(others)), bool)
    for by_design in merits:
        found &= by_design[some, np.newaxis] >= by_design[others]
    return found


def bands(costs: Integers, count: int) -> Integers:
    """The first rows of at most so many equal ranges of the costs, which rise."""
    width = (int(costs[-1]) - int(costs[0])) // count + 1
    return np.flatnonzero(np.diff((costs - costs[0]) // width, prepend=-1))


def ceiling(designs: Designs, count: int) -> Designs:
    """At most so many imagined designs, of which one beats each of these.

    That of a band has its least cost, and from each node its best chances.
    """
    costs, chances = designs.take(np.argsort(designs.costs, kind="stable"))
    starts = bands(costs, count)
    best = {FAILING: np.minimum, WORKING: np.maximum}
    sides = [x.reduceat(chances[..., side], starts) for side, x in best.items()]
    return Designs(costs[starts], np.stack(sides, axis=-1))
