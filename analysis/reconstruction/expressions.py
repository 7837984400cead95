"""The two bounds as expressions, which are analysed like any model whose diagram may not fit.

Unlike a block, they can be saved without that diagram, and are bounded from both sides.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from mdd.support.limits import paced

from ..model.component import Component
from ..model.expression import Expression
from ..model.structures import parallel, series
from .dominance import points_below, with_column
from .facts import Evidence, Facts


def lowest(components: Sequence[Component], evidence: Evidence) -> Expression:
    """The highest level of any path vector that the state reaches."""
    paths, at_least = _unimplied(evidence.floors), cache(lambda i, s: components[i] >= s)
    terms = (
        level * series(*(at_least(i, s) for i, s in enumerate(state) if s), 1)
        for state, level in _listed(paths)
    )
    return parallel(*terms, 0)


def highest(components: Sequence[Component], evidence: Evidence) -> Expression:
    """The lowest level of any cut vector that the state does not exceed."""
    top, (states, levels) = evidence.levels - 1, evidence.ceilings
    best = np.array([part.state_count - 1 for part in components], dtype=states.dtype)
    drops = _unimplied(Facts(best - states, top - levels))
    above = cache(lambda i, drop: components[i] > int(best[i]) - drop)
    terms = (
        top - fall + fall * parallel(*(above(i, drop) for i, drop in enumerate(state) if drop), 0)
        for state, fall in _listed(drops)
    )
    return series(*terms, top)


def _unimplied(floors: Facts) -> Facts:
    """Those with no other at or below them that has as high a level."""
    points = with_column(floors.states, floors.levels.max(initial=0) - floors.levels)
    below = points_below(points, points, np.full(len(points), 2))
    return floors.pick(np.bincount(below.states, minlength=len(points)) == 1)


def _listed(facts: Facts) -> Iterator[tuple[list[int], int]]:
    return ((state.tolist(), int(level)) for state, level in paced(zip(*facts, strict=True)))
