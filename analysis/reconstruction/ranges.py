"""Importance and cut vectors that hold for every system between the bounds."""

from collections.abc import Mapping

import mdd
from mdd import Diagram, Manager
from mdd.flat.cascade import Cascade, Stage

from ..measures.findings.bounded import Range, RankingBounds, ranking_bounds
from ..measures.findings.importance import Subject
from ..measures.findings.request import Request
from ..measures.logic.vector_family import VectorFamily
from ..solve.changes import drops_below
from ..solve.enclosure import Enclosure, Side
from ..solve.refinement import Bounded
from ..system import ask
from .bounds import Bounds
from .knowledge import Knowledge

MEASURES = ("removable-share", "criticality", "birnbaum", "raw", "rrw")


def importance(known: Knowledge, level: int, measures: tuple[str, ...] = MEASURES) -> RankingBounds:
    """The two bounds enclose the system, as they would a model too large to be solved."""
    bounds = known.bounds
    system = known.as_system(bounds.upper)  # only its components and levels are looked at
    query = ask(system).at(level)
    sure, possible = (
        Side.of(query, _reaching(bounds, x, level)) for x in (bounds.upper, bounds.lower)
    )
    bounded = Bounded(Enclosure(sure, possible), frozenset())
    subject = Subject(measures, level, drops_below(level), -1)
    *_, table = ranking_bounds(system, Request(frozenset()), subject, query, bounded)
    return table._replace(measures={x: _of_monotone(x, y) for x, y in table.measures.items()})


def _of_monotone(measure: str, ranges: Mapping[str, Range]) -> Mapping[str, Range]:
    """An enclosure may hold any function, but here no worth of a component is below 1."""
    if measure not in ("raw", "rrw"):
        return ranges
    return {name: (max(low, 1.0), max(high, 1.0)) for name, (low, high) in ranges.items()}


def confirmed_cuts(known: Knowledge, level: int, steps: int | None = None) -> VectorFamily:
    return _highest_zeros(known, _reaching(known.bounds, known.bounds.upper, level), steps)


def possible_cuts(known: Knowledge, level: int, steps: int | None = None) -> VectorFamily:
    """Above a highest undetermined state the lower bound reaches the level, so it is its cut."""
    bounds = known.tightest_bounds()
    is_determined = mdd.maximum(bounds.lower >= level, bounds.upper < level)
    return _highest_zeros(known, _cascade(bounds, is_determined), steps)


def _highest_zeros(known: Knowledge, cascade: Cascade, steps: int | None) -> VectorFamily:
    bounds = known.bounds
    limits = bounds.manager.limits
    family = cascade.extreme_vectors(True, limits._replace(steps=steps or limits.steps))
    return VectorFamily(known.as_system(bounds.upper, "highest"), family, "minimal cut vectors")


def _reaching(bounds: Bounds, bound: Diagram, level: int) -> Cascade:
    """Made apart from the two bounds, which may take most of their manager's memory."""
    manager, frozen = Manager.within(bounds.manager.limits), bound.freeze()
    order = list(map(bounds.manager.number_of, bounds.manager.order))
    variables = manager.declare_all(bounds.manager.variables, order)
    reached = manager.thaw(frozen, variables, [int(code >= level) for code in frozen.codes])
    return _cascade(bounds, reached, is_monotone=True)


def _cascade(bounds: Bounds, diagram: Diagram, is_monotone: bool = False) -> Cascade:
    numbers = {name: number for number, name in enumerate(bounds.names)}
    frozen = diagram.freeze().renumbered([numbers[name] for name in bounds.manager.variables])
    counts = [component.state_count for component in bounds.components]
    return Cascade(counts, [Stage(frozen, range(len(counts)))], is_monotone)
