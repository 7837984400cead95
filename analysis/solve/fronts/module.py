"""The front of cost against availability of one diagram, whose variables each have offers.

1. *Up*, a layer at a time. A design for the layers below a cut has a chance from each node on the
   cut. Those that another beats from every node are dropped, which is right whether or not the
   function is monotone. In series and in parallel one node matters, and this is all there is to do.
2. Where the designs become too many, a *ceiling* goes on up in their place.
3. *Beams* go up too, and keep the designs that suit one guess at the layers above. They give a
   front that is nearly the best.
4. *Down*, depth first. A design for the layers above a cut is dropped unless, with the ceiling
   under it, it would improve the front. The rest meet the designs of the first phase.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import LimitError
from mdd.flat.frozen import FrozenDiagram
from mdd.support.arrays import Floats
from mdd.support.limits import Limits

from .designs import (
    UNBEATABLE,
    Designs,
    Integers,
    Offers,
    bands,
    ceiling,
    front_of,
    joined,
    merit,
    unbeaten,
)

_CELLS = 1 << 20  # designs times nodes, in one array
_MOST_COMPARED = 3000
_MOST_SORTED = 400_000
_FINE_BANDS, _COARSE_BANDS = 4096, 128
_GUESSES = (0, 0.25, 0.5, 0.75, 1)
_PAIRS_AT_ONCE = 1 << 17


class Bar(NamedTuple):
    """The merit that a design must exceed to be of interest, as steps over its cost."""

    edges: Integers
    merits: Integers
    """One more than the edges: below the first, and then from each on."""

    @classmethod
    def of_front(cls, front: Designs) -> Bar:
        return cls(front.costs, np.append(-1, merit(front.chances[:, 0])))

    @classmethod
    def under(cls, cost: int, least: int) -> Bar:
        return cls(np.array([cost]), np.array([least, UNBEATABLE]))

    def at(self, costs: Integers) -> Integers:
        return self.merits[np.searchsorted(self.edges, costs, side="right")]


class Allowance:
    """The work that searches may still do, in pairs of designs, and their share of the time."""

    def __init__(self, pairs: float, limits: Limits) -> None:
        self.pairs, self._limits = pairs, limits

    def spend(self, pairs: int, reserve: float) -> None:
        self._limits.check_time()
        self.pairs -= pairs
        if self.pairs < reserve:
            raise LimitError("the search has done its work")


class _Layer(NamedTuple):
    offers: Offers
    children: Integers
    """For each state and each node on the cut above, its place on the cut below."""
    below: int
    """The number of nodes on that."""


class _Tops(NamedTuple):
    """Designs for the first layers."""

    costs: Integers
    masses: Floats
    """For each, the probability of coming to each node on the cut."""
    picks: Integers

    def take(self, rows: Integers) -> _Tops:
        return _Tops(self.costs[rows], self.masses[rows], self.picks[rows])


type _Trail = list[tuple[Integers, Integers]]
"""For each layer from the bottom, and each design up to it: its offer, and its design below."""
type _Thinning = Callable[[Designs], Integers | None]


class ModuleFront:
    """`front` holds real designs, and `ceiling` beats every design. They are one if `is_exact`."""

    def __init__(
        self,
        diagram: FrozenDiagram,
        offers: Sequence[Offers],
        chosen: Sequence[bool],
        limits: Limits,
    ) -> None:
        """`offers` are those of the diagram's variables, from the top."""
        self._limits = limits
        self._layers, working = _layers(diagram, offers, chosen, limits)
        self._ends = Designs(np.zeros(1, np.int64), np.eye(2)[np.newaxis, working])
        self._room = max(_CELLS // max((x.below for x in self._layers), default=1), 1)
        self._bottoms, self._trail = self._ascend(self._layers, lambda _: self._unbeaten)
        self._meeting = len(self._layers) - len(self._trail)
        self.is_exact = not self._meeting
        self.front = self.ceiling = self._bottoms
        self.picks: Integers
        """For each design on the front, the offer that it takes of each variable."""
        if self.is_exact:
            self.picks = _traced(self._trail, np.arange(len(self.front.costs)))
            return
        self._ceilings = list(self._relax())[::-1]
        self.front, self.picks = self._beam(_GUESSES[0])
        for guess in _GUESSES[1:]:
            self._add(*self._beam(guess))

    def search(
        self, bar_of: Callable[[Designs], Bar], allowance: Allowance, share: float = 1
    ) -> bool:
        """Improve the front until no design clears its bar. False if the allowance ends first."""
        reserve = allowance.pairs * (1 - share) if allowance.pairs < math.inf else 0
        start = _Tops(np.zeros(1, np.int64), np.ones((1, 1)), np.empty((1, 0), np.int32))
        branches = [] if self.is_exact else [self._branch(start)]
        try:
            while branches:
                if (tops := next(branches[-1], None)) is None:
                    branches.pop()
                    continue
                depth = tops.picks.shape[1]
                roof = self._ceilings[depth]
                allowance.spend(len(tops.costs) * (len(roof.costs) + tops.masses.shape[1]), reserve)
                promising = _clearing(tops, roof, bar_of(self.front))
                if depth < self._meeting:
                    branches.append(self._branch(tops.take(np.flatnonzero(promising.any(axis=1)))))
                else:
                    allowance.spend(self._meet(tops, promising, bar_of(self.front)), reserve)
        except LimitError:
            return False
        return True

    def complete(self, allowance: Allowance, share: float = 1) -> None:
        if self.search(Bar.of_front, allowance, share):
            self.is_exact, self.ceiling = True, self.front

    def _unbeaten(self, designs: Designs) -> Integers | None:
        rows = unbeaten(designs, min(_MOST_COMPARED, self._room))
        return None if rows is None or len(rows) > min(_MOST_SORTED, self._room) else rows

    def _ascend(
        self, layers: Sequence[_Layer], thinning: Callable[[int], _Thinning]
    ) -> tuple[Designs, _Trail]:
        """As far up as each layer's thinning goes along."""
        designs = self._ends
        trail: _Trail = []
        for depth, layer in reversed(list(enumerate(layers))):
            lots, thin = [], thinning(depth)
            for first, lot in self._extended(designs, layer):
                is_choice = len(layer.offers.costs) > 1 or not depth
                if (rows := thin(lot) if is_choice else np.arange(len(lot.costs))) is None:
                    return designs, trail
                lots.append((lot.take(rows), first + rows))
                if len(lots) > 1:
                    kept, origins = joined([x for x, _ in lots]), np.hstack([x for _, x in lots])
                    if (rows := thin(kept)) is None:
                        return designs, trail
                    lots = [(kept.take(rows), origins[rows])]
            ((kept, origins),) = lots
            picks, below = np.divmod(origins, len(designs.costs))
            trail.append((picks.astype(np.int32), below.astype(np.int32)))
            designs = kept
        return designs, trail

    def _extended(self, designs: Designs, layer: _Layer) -> Iterator[tuple[int, Designs]]:
        """Each offer over each design, in lots, with the number of the first of each lot."""
        costs, chances = layer.offers
        count, nodes = len(designs.costs), layer.children.shape[1]
        by_state = np.stack([designs.chances.take(x, axis=1).ravel() for x in layer.children])
        lot = max(_CELLS // (count * nodes), 1)
        for first in range(0, len(costs), lot):
            self._limits.check_time()
            sums = np.add.outer(costs[first : first + lot], designs.costs).ravel()
            means = chances[first : first + lot] @ by_state
            yield first * count, Designs(sums, means.reshape(-1, nodes, 2))

    def _relax(self) -> Iterator[Designs]:
        """A coarse ceiling for each cut, from the meeting up; and a fine one for the whole."""
        count = min(_FINE_BANDS, self._room)
        yield ceiling(roof := self._bottoms, _COARSE_BANDS)
        for layer in reversed(self._layers[: self._meeting]):
            lots = [ceiling(lot, count) for _, lot in self._extended(roof, layer)]
            roof = ceiling(joined(lots), count) if len(lots) > 1 else lots[0]
            yield ceiling(roof, _COARSE_BANDS)
        self.ceiling = roof.take(front_of(roof.costs, merit(roof.chances[:, 0])))

    def _beam(self, guess: float) -> tuple[Designs, Integers]:
        """The guess tells how dear the offers above are, from 0 for the cheapest to 1."""
        masses = [np.ones((1, 1))]
        for layer in self._layers:
            offer = round(guess * (len(layer.offers.costs) - 1))
            masses.append(_passed_down(masses[-1], layer.offers.chances[[offer]], layer))

        def best_for(depth: int) -> _Thinning:
            def thinned(designs: Designs) -> Integers:
                rows = front_of(designs.costs, merit(masses[depth][0] @ designs.chances))
                starts = bands(designs.costs[rows], min(_FINE_BANDS, self._room))
                return rows[np.union1d(starts, len(rows) - 1)]

            return thinned

        designs, trail = self._ascend(self._layers, best_for)
        return designs, _traced(trail, np.arange(len(designs.costs)))

    def _branch(self, tops: _Tops) -> Iterator[_Tops]:
        """Each of them with each offer of the next layer, in lots."""
        layer = self._layers[tops.picks.shape[1]]
        lot = max(min(_PAIRS_AT_ONCE // _COARSE_BANDS, self._room), 1)
        count = len(layer.offers.costs)
        for first in range(0, len(tops.costs) * count, lot):
            numbers = np.arange(first, min(first + lot, len(tops.costs) * count), dtype=np.int32)
            rows, picks = np.divmod(numbers, count)
            yield _Tops(
                tops.costs[rows] + layer.offers.costs[picks],
                _passed_down(tops.masses[rows], layer.offers.chances[picks], layer),
                np.column_stack([tops.picks[rows], picks]),
            )

    def _meet(self, tops: _Tops, promising: NDArray[np.bool_], bar: Bar) -> int:
        """Join each with the designs of the bands that promise something. Gives the work done."""
        edges = [*bands(self._bottoms.costs, _COARSE_BANDS).tolist(), len(self._bottoms.costs)]
        work = 0
        for band in np.flatnonzero(promising.any(axis=0)):
            some = tops.take(np.flatnonzero(promising[:, band]))
            bottoms = self._bottoms.take(np.arange(edges[band], edges[band + 1]))
            work += len(some.costs) * len(bottoms.costs)
            above, below = np.nonzero(_clearing(some, bottoms, bar))
            if len(above):
                chances = np.einsum("dn,dns->ds", some.masses[above], bottoms.chances[below])
                found = Designs(some.costs[above] + bottoms.costs[below], chances[:, np.newaxis])
                rows = front_of(found.costs, merit(chances))
                rest = _traced(self._trail, edges[band] + below[rows])
                self._add(found.take(rows), np.hstack([some.picks[above[rows]], rest]))
        return work

    def _add(self, designs: Designs, picks: Integers) -> None:
        both = joined([self.front, designs])
        rows = front_of(both.costs, merit(both.chances[:, 0]))
        self.front, self.picks = both.take(rows), np.vstack([self.picks, picks])[rows]


def _layers(
    diagram: FrozenDiagram, offers: Sequence[Offers], chosen: Sequence[bool], limits: Limits
) -> tuple[list[_Layer], Integers]:
    """With them, whether each node on the last cut works."""
    layers, cut, held = [], np.zeros(1, np.intp), 0
    for (_, first, children), own in zip(diagram.layers(), offers, strict=True):
        onward = np.tile(cut, (children.shape[1], 1))
        is_here = cut < first + len(children)
        onward[:, is_here] = children[cut[is_here] - first].T
        cut, places = np.unique(onward, return_inverse=True)
        layers.append(_Layer(own, places.reshape(onward.shape), len(cut)))
        limits.check_memory(held := held + places.nbytes)
    return layers, np.array(chosen, np.intp)[cut - diagram.node_count]


def _passed_down(masses: Floats, chances: Floats, layer: _Layer) -> Floats:
    """The masses on the cut below the layer, for a row of each."""
    places = layer.below * np.arange(len(masses))[:, np.newaxis, np.newaxis] + layer.children
    flows = chances[:, :, np.newaxis] * masses[:, np.newaxis]
    sums = np.bincount(places.ravel(), flows.ravel(), len(masses) * layer.below)
    return np.asarray(sums, float).reshape(-1, layer.below)


def _clearing(tops: _Tops, bottoms: Designs, bar: Bar) -> NDArray[np.bool_]:
    """For each pair, whether the two together clear the bar."""
    by_node = bottoms.chances.transpose(1, 0, 2).reshape(tops.masses.shape[1], -1)
    chances = (tops.masses @ by_node).reshape(len(tops.costs), -1, 2)
    return merit(chances) > bar.at(np.add.outer(tops.costs, bottoms.costs))


def _traced(trail: _Trail, rows: Integers) -> Integers:
    """The offers that those designs take, from the top."""
    picks = np.empty((len(rows), len(trail)), np.int32)
    for column, (offers, below) in enumerate(reversed(trail)):
        picks[:, column], rows = offers[rows], below[rows]
    return picks
