"""What holds for every system between the bounds."""

import numpy as np
import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from mdd.analysis.measures.importance.risk import removable_share
from tests.analysis.reconstruction.support import mixed_log, moved, systems, table_of
from tests.tolerance import approx

MEASURES = {
    "removable-share": removable_share,
    "criticality": lambda system, j: ra.criticality(system, ra.drops_below(j)),
    "birnbaum": lambda system, j: ra.birnbaum(system, ra.drops_below(j)),
    "raw": ra.risk_achievement_worth,
    "rrw": ra.risk_reduction_worth,
}


def minimal_cuts(table, level):
    def is_highest(x):
        steps = (moved(x, i, s + 1) for i, s in enumerate(x) if s + 1 < table.shape[i])
        return all(table[y] >= level for y in steps)

    return {x for x in np.ndindex(table.shape) if table[x] < level and is_highest(x)}


@settings(max_examples=20)
@given(systems())
def test_the_ranges_hold_the_truth_and_both_bounds(system):
    table, parts, rng = system
    levels = int(table.max()) + 1
    found = ra.reconstruct(mixed_log(table, rng, rng.integers(1, 30))[0], parts, levels=levels)
    level, truth = (
        int(rng.integers(1, levels)),
        ra.System(ra.table(table, *parts), components=parts),
    )
    for name, measure in MEASURES.items():
        ranges = found.importance(level, name)
        for each in (truth, found.lower, found.upper):
            for part, figure in measure(each, level).items():
                low, high = ranges[part]
                assert np.isnan(figure) or low - 1e-12 <= figure <= high + 1e-12
    confirmed = minimal_cuts(table_of(found.upper), level)
    assert set(found.confirmed_cut_vectors(level)) == confirmed
    possible = minimal_cuts(table_of(found.lower), level) - confirmed
    assert set(found.possible_cut_vectors(level)) == possible


def test_the_ranges_of_a_determined_system_are_its_figures():
    truth = ra.example("service")
    found = ra.learn(truth.evaluate, truth.components, levels=truth.levels)
    for name, measure in MEASURES.items():
        figures, ranges = measure(truth, 2), found.importance(2, name)
        assert list(ranges) == sorted(figures, key=figures.get, reverse=True)
        for part, figure in figures.items():
            assert ranges[part] == approx((figure, figure), rel=1e-9)
    with pytest.raises(mdd.InputError, match="unknown measure 'birnbam'; did you mean"):
        found.importance(1, "birnbam")
    with pytest.raises(mdd.InputError, match="from 1 to 3, not 0"):
        found.confirmed_cut_vectors(0)
