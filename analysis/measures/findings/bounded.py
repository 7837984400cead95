"""What can be said of importance and of cut vectors where only bounds are known."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...solve.bounding import BoundingSolver
from ...solve.query import NeedsDiagramError, Query
from ...solve.refinement import Bounded
from ...system import System
from ..importance.steps import Step
from ..logic.likeliest import likeliest_cuts
from .importance import MEASURES, Subject
from .request import Request
from .vectors import Listed, Vectors

_LEAST_STEPS_FOR_CUTS = 8_000_000

type Range = tuple[float, float]


class RankingBounds(NamedTuple):
    """A `Ranking` whose every figure is guaranteed to lie in a range."""

    level: int | None
    change: str | None
    step: Step | None
    measures: Mapping[str, Mapping[str, Range]]
    steps: Mapping[str, Mapping[str, Mapping[int, Range]]] | None = None


def ranking_bounds(
    system: System, request: Request, subject: Subject, query: Query, bounded: Bounded
) -> Iterator[RankingBounds]:
    """The table, with one measure more in each draft; of the usual ones, those with bounds."""
    system = system.answered_by(BoundingSolver(query, bounded))
    change, step = subject.change, subject.step
    found = RankingBounds(subject.level, None if change is None else str(change), step, {})
    several = [x.name for x in system.components if x.state_count > 2 or step in ("both", "all")]
    for name in (name for name in subject.measures if MEASURES[name].has_bounds):
        table = MEASURES[name].function(system, **subject.arguments(name, request))
        most = MEASURES[name].most
        column = {x: _range(ends, most) for x, ends in zip(table, table.to_numpy().T, strict=True)}
        found = found._replace(measures={**found.measures, name: column})
        by_step = {
            each: {state: _range(ends, most) for state, ends in figures.items()}
            for each in several
            if (figures := table.steps(each))
        }
        if by_step:
            found = found._replace(steps={**(found.steps or {}), name: by_step})
        yield found
    asked = [*request.measures, *["joint"] * (request.joint is not None)]
    if any(name in asked and not MEASURES[name].has_bounds for name in subject.measures):
        raise NeedsDiagramError


def _range(ends: Range, most: float) -> Range:
    """A bound of 0/0 says nothing, unless the figure itself is undefined."""
    low, high = map(float, ends)
    if math.isnan(low):
        return (low if math.isnan(high) else 0.0), high
    return min(low, most), most if math.isnan(high) else min(high, most)


def proved_cuts(
    system: System, level: int, count: int, query: Query, bounded: Bounded | None = None
) -> Iterator[Vectors]:
    yield (found := Vectors("minimal cut vectors", level, None, most_probable=()))
    if system.by_causes is not system:  # the proof is for independent events
        return
    names = [component.name for component in system.components]
    best = [component.state_count - 1 for component in system.components]
    steps = max(bounded.steps if bounded else 0, _LEAST_STEPS_FOR_CUTS)
    for pairs in likeliest_cuts(system, query, count, steps):
        listed = (
            Listed({x: s for x, s, top in zip(names, vector, best, strict=True) if s < top}, p)
            for vector, p in pairs
        )
        yield found._replace(most_probable=tuple(listed))
