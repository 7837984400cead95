"""What a reconstruction found, as a frozen result for the report."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from mdd.errors import MemoryLimitError, WorkLimitError

from ..measures.findings.bounded import RankingBounds
from ..measures.findings.outline import ComponentOutline
from ..measures.findings.vectors import Vectors, listed
from ..measures.uncertain.sampling import Uncertainty
from ..system import System
from . import ranges
from .bounds import Bounds
from .contradictions import Contradiction, Noise
from .dependence import Dependence
from .estimation import Estimate
from .questions import Suggestion
from .result import Reconstruction
from .reversals import Reversal

_MOST_LEVELS_RANKED = 8
_STEPS_FOR_CUTS = 30_000_000
_SAMPLES, _MOST_NODES_SAMPLED = 2000, 250_000


class LevelInterval(NamedTuple):
    level: int
    low: float
    high: float


class Observed(NamedTuple):
    level: int
    share: float


class Cuts(NamedTuple):
    """The cut vectors of a level. Either kind is None if it would have taken long."""

    level: int
    confirmed: Vectors | None = None
    are_minimal: Sequence[bool] = ()
    """For each confirmed one that is listed, whether it is sure to be minimal."""
    possible: Vectors | None = None


class OpenState(NamedTuple):
    state: Sequence[int]
    lowest: int
    highest: int


class LogFindings(NamedTuple):
    """A field is None if it does not apply, or was not reached."""

    name: str
    components: Sequence[ComponentOutline]
    level_count: int
    level_names: Sequence[str] | None
    rows: int
    skipped_lines: Sequence[int]
    exact: bool
    assumptions: Sequence[str]
    fewest_errors: int
    wrong_lines: Sequence[int]
    doubtful_lines: Sequence[int]
    contradictions: Sequence[Contradiction]
    reversed_steps: Sequence[Reversal]
    cautions: Sequence[str]
    """Those of the assumptions that belong in the answer."""
    estimates: Sequence[Estimate] | None = None
    time_unit: str | None = None
    dependent_pairs: Sequence[Dependence] | None = None
    observed_availability: Sequence[Observed] | None = None
    availability: Sequence[LevelInterval] | None = None
    unavailability: Sequence[LevelInterval] | None = None
    likely_unavailability: Sequence[LevelInterval] | None = None
    """With the uncertainty of the estimates, in at least 90% of its samples."""
    importance_bounds: Sequence[RankingBounds] | None = None
    cut_vectors: Sequence[Cuts] | None = None
    undetermined: int | None = None
    undetermined_states: Sequence[OpenState] | None = None
    suggestions: Sequence[Suggestion] | None = None


def overview(found: Reconstruction) -> LogFindings:
    """All that is known without a look at the undetermined states."""
    parts, names = tuple(map(ComponentOutline.of, found.components)), found.level_names or None
    origin, levels = found.knowledge.origin, range(1, found.levels)
    noise = origin.noise or Noise()
    result = LogFindings(
        found.name,
        parts,
        found.levels,
        names,
        found.rows,
        found.skipped,
        found.exact,
        found.assumptions,
        found.fewest_errors,
        found.wrong_lines,
        found.doubtful_lines,
        noise.contradictions,
        noise.reversals,
        origin.cautions,
    )
    if estimates := origin.estimates:
        observed = (Observed(j, found.observed_availability(j)) for j in levels)
        result = result._replace(
            estimates=estimates.figures,
            time_unit=estimates.time_unit,
            dependent_pairs=estimates.dependences,
            observed_availability=tuple(observed) if estimates.level_shares else None,
        )
    if any(part.probabilities is None for part in parts):
        return result
    return result._replace(
        availability=tuple(LevelInterval(j, *found.availability(j)) for j in levels),
        unavailability=tuple(LevelInterval(j, *found.unavailability(j)) for j in levels),
    )


def with_uncertainty(found: Reconstruction, result: LogFindings) -> LogFindings:
    """From the low percentile of the highest system to the high one of the lowest."""
    known = found.knowledge
    ends = (known.bounds.upper, 5), (known.bounds.lower, 95)
    if not result.estimates or any(x.node_count > _MOST_NODES_SAMPLED for x, _ in ends):
        return result
    lows, highs = (_below_levels(known.as_system(x), percent) for x, percent in ends)
    pairs = zip(lows, highs, strict=True)
    likely = (LevelInterval(level, *pair) for level, pair in enumerate(pairs, 1))
    return result._replace(likely_unavailability=tuple(likely))


def _below_levels(system: System, percent: int) -> list[float]:
    """That percentile of the unavailability of each level above 0."""
    drawn = Uncertainty(system, _SAMPLES).state_probabilities().values[:, :-1]
    return [min(float(x), 1.0) for x in np.percentile(drawn.cumsum(axis=1), percent, axis=0)]


def with_rankings(found: Reconstruction, result: LogFindings, count: int) -> Iterator[LogFindings]:
    """Ever fuller drafts: the importance at each of the lowest levels, then their cut vectors."""
    levels = range(1, found.levels)[:_MOST_LEVELS_RANKED]
    for level in levels if result.availability else ():
        tables = *(result.importance_bounds or ()), ranges.importance(found.knowledge, level)
        yield (result := result._replace(importance_bounds=tables))
    for level in levels if count else ():
        cuts = (
            *(result.cut_vectors or ()),
            _cuts(found, level, count, _STEPS_FOR_CUTS // len(levels)),
        )
        yield (result := result._replace(cut_vectors=cuts))


def _cuts(found: Reconstruction, level: int, count: int, steps: int) -> Cuts:
    known, cuts = found.knowledge, Cuts(level)
    with suppress(WorkLimitError, MemoryLimitError):
        *_, confirmed = listed(ranges.confirmed_cuts(known, level, steps), count)
        shown = confirmed.most_probable or confirmed.shortest or ()
        cuts = Cuts(level, confirmed, [_is_minimal(known.bounds, x.states, level) for x in shown])
        with known.bounds.spending(steps):
            family = ranges.possible_cuts(known, level, steps)
        *_, possible = listed(family, count)
        cuts = cuts._replace(possible=possible)
    return cuts


def _is_minimal(bounds: Bounds, cut: Mapping[str, int], level: int) -> bool:
    """Whether each step up from the cut vector is sure to reach the level."""
    state = [cut.get(part.name, part.state_count - 1) for part in bounds.components]
    raised = (
        [s + (name == one) for name, s in zip(bounds.names, state, strict=True)] for one in cut
    )
    return all(bounds.level_range(each)[0] >= level for each in raised)


def with_undetermined(
    found: Reconstruction, result: LogFindings, shown: int, suggested: int
) -> Iterator[LogFindings]:
    """Ever fuller drafts: the number of undetermined states, the first, and those to observe."""
    yield (result := result._replace(undetermined=found.undetermined))
    first = islice(found.undetermined_states(), min(shown, found.undetermined))
    states = tuple(OpenState(state, *found.level_range(state)) for state in first)
    yield (result := result._replace(undetermined_states=states))
    yield result._replace(suggestions=tuple(found.suggest(suggested)))
