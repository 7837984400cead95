"""The front of a cascade of two-valued modules, where the front of each makes offers to the next.

The system's availability is linear in a module's. So whatever the rest is, the best use of some
money in a module makes it as available as can be, or, if the system is not monotone, perhaps as
unavailable. No other design of the module needs to be offered.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from mdd.flat.cascade import Cascade
from mdd.support.limits import Limits

from .designs import Designs, Integers, Offers
from .module import Allowance, Bar, ModuleFront

_USUAL_WORK = 1e9  # pairs of designs; about half a minute
_SHARE_FOR_SEARCH = 0.6  # of a time limit; the rest is for the bounds


class Combined:
    """The best designs that were found, and a ceiling that beats all designs.

    `focus` gives the bar of the one design that is wanted. That is searched for first, since it may
    be proved best long before the whole front is.
    """

    def __init__(
        self,
        cascade: Cascade,
        chosen: Sequence[bool],
        offers: Sequence[Offers],
        focus: Callable[[Designs], Bar],
        limits: Limits,
    ) -> None:
        self._cascade, self._chosen, self._limits = cascade, chosen, limits
        work = _USUAL_WORK if limits.seconds == math.inf else math.inf
        self._allowance = Allowance(
            work, limits._replace(seconds=limits.seconds * _SHARE_FOR_SEARCH)
        )
        self._picks: list[Integers] = []
        self._has_exact_parts = True
        root = self._root(offers, self._real_offers)
        is_proved = root.search(focus, self._allowance)
        root.complete(self._allowance)
        self._picks.append(root.picks)
        self.front, self.ceiling = root.front, root.ceiling
        self.is_proved = is_proved and self._has_exact_parts
        """Whether no design clears the bar of the focus."""
        self.is_exact = root.is_exact and self._has_exact_parts
        if not self._has_exact_parts:
            self.ceiling = self._root(offers, _imagined_offers).ceiling

    def picks(self, rows: Integers) -> dict[int, Integers]:
        """The offers that these designs take, by input. One that is left out takes its first."""
        inputs, stages = len(self._cascade.state_counts), self._cascade.stages
        found, pending = {}, [(inputs + len(stages) - 1, rows)]
        while pending:
            signal, rows = pending.pop()
            if signal < inputs:
                found[signal] = rows
            else:
                diagram, feeds = stages[signal - inputs]
                signals = (feeds[variable] for variable in diagram.variables)
                pending += zip(signals, self._picks[signal - inputs][rows].T, strict=True)
        return found

    def _root(
        self, inputs: Sequence[Offers], offers_of: Callable[[list[ModuleFront]], Offers]
    ) -> ModuleFront:
        offers, (*parts, last) = list(inputs), self._cascade.stages
        for diagram, feeds in parts:
            own = [offers[feeds[variable]] for variable in diagram.variables]
            is_one_way = self._cascade.monotone or all(len(x.costs) == 1 for x in own)
            ways = [[False, True], [True, False]][: 1 if is_one_way else 2]
            costs, chances = offers_of(
                [ModuleFront(diagram, own, way, self._limits) for way in ways]
            )
            offers.append(Offers(costs, chances[:, : len(diagram.codes)]))
        own = [offers[last.feeds[variable]] for variable in last.diagram.variables]
        return ModuleFront(last.diagram, own, self._chosen, self._limits)

    def _real_offers(self, ways: list[ModuleFront]) -> Offers:
        for module in ways:
            module.complete(self._allowance, share=0.5)
            self._has_exact_parts &= module.is_exact
        offers, order = _as_offers([module.front for module in ways])
        self._picks.append(np.vstack([module.picks for module in ways])[order])
        return offers


def _imagined_offers(ways: list[ModuleFront]) -> Offers:
    return _as_offers([module.ceiling for module in ways])[0]


def _as_offers(fronts: Sequence[Designs]) -> tuple[Offers, Integers]:
    """From the front for the higher value, and perhaps that for the lower; with their order."""
    costs = np.concatenate([front.costs for front in fronts])
    chances = [front.chances[:, 0, ::way] for front, way in zip(fronts, (1, -1), strict=False)]
    order = np.argsort(costs, kind="stable")
    return Offers(costs[order], np.concatenate(chances)[order]), order
