"""What is still answered when the bounds do not fit."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from mdd.analysis.reconstruction import monitoring
from mdd.analysis.reconstruction.fitting import fitted
from tests.analysis.reconstruction.support import (
    bounds_by_enumeration,
    mixed_log,
    state_weights,
    systems,
)
from tests.tolerance import approx

SIZE, LIMIT = 16, 4 << 20
PARTS = [ra.Component(f"x{i}", [0.25, 0.35, 0.4]) for i in range(SIZE)]


def level_of(states):
    return np.digitize(np.sum(states, axis=-1), [14, 19])


def log_of(states, levels):
    return pd.DataFrame(states, columns=[part.name for part in PARTS]).assign(system=levels)


@pytest.fixture(scope="module")
def states():
    return np.random.default_rng(3).integers(0, 3, (2000, SIZE))


@pytest.fixture(scope="module")
def tight(states):
    return ra.reconstruct(log_of(states, level_of(states)), PARTS)


@pytest.fixture(scope="module")
def wide(states):
    with pytest.warns(mdd.InputWarning, match="guaranteed, but wider"):
        return ra.reconstruct(log_of(states, level_of(states)), PARTS, memory_limit=LIMIT)


def test_the_intervals_hold_the_tight_ones_and_are_marked(tight, wide):
    assert (tight.exact, wide.exact, wide.determined) == (True, False, False)
    for level in (1, 2):
        inner, outer = tight.availability(level), wide.availability(level)
        assert 0 < outer.low <= inner.low < inner.high <= outer.high < 1
        assert outer != inner
        assert wide.unavailability(level) == approx((1 - outer.high, 1 - outer.low))


def test_importance_and_confirmed_cuts_still_hold(tight, wide):
    inner, outer = tight.importance(1, "raw"), wide.importance(1, "raw")
    assert all(outer[x].low <= inner[x].low <= inner[x].high <= outer[x].high for x in inner)
    cuts = wide.confirmed_cut_vectors(1).most_probable(20)
    assert [tight.level_range(cut) for cut, _ in cuts] == [(0, 0)] * 20
    with pytest.raises(mdd.MemoryLimitError, match="do not fit"):
        wide.possible_cut_vectors(1)


def test_very_many_distinct_rows_still_give_the_tightest_bounds_if_those_are_small():
    states = np.indices((2,) * SIZE).reshape(SIZE, -1).T
    log = log_of(states, states.sum(axis=1) // 6).sample(frac=0.9, random_state=0)
    found = ra.reconstruct(log)
    assert found.exact
    assert np.array_equal(found.lower.diagram.to_numpy().ravel()[log.index], log.system)
    assert np.array_equal(found.upper.diagram.to_numpy().ravel()[log.index], log.system)


def test_single_states_are_answered_from_all_the_rows(tight, wide, states):
    asked = [*states[:50], *np.random.default_rng(5).integers(0, 3, (200, SIZE))]
    answers = [wide.level_range(state) for state in asked]
    assert answers == [tight.level_range(state) for state in asked]
    assert len(set(answers)) >= 5


@pytest.mark.parametrize("name", ["undetermined", "system"])
def test_wider_bounds_are_never_passed_off_as_the_tight_ones(wide, name):
    with pytest.raises(mdd.MemoryLimitError, match="do not fit"):
        getattr(wide, name)


def test_the_two_systems_are_still_the_tightest(tight, wide, states):
    asked = [*states[:20], *np.random.default_rng(5).integers(0, 3, (20, SIZE))]
    for state in asked:
        assert (wide.lower.evaluate(state), wide.upper.evaluate(state)) == tight.level_range(state)


@pytest.mark.filterwarnings("ignore:.*do not fit")
@settings(max_examples=40)
@given(systems())
def test_the_bounds_as_expressions_against_enumeration(system):
    table, parts, rng = system
    log, claims = mixed_log(table, rng, int(rng.integers(1, 12)))
    levels = int(table.max()) + 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(monitoring, "fitted", lambda *given: (fitted(*given)[0], False))
        found = ra.reconstruct(log, parts, levels=levels)
    lower, upper = bounds_by_enumeration(table.shape, levels, claims)
    for state in np.ndindex(table.shape):
        assert found.lower.evaluate(state) == lower[state]
        assert found.upper.evaluate(state) == upper[state]
    assert found.lower.availability() == approx(state_weights(parts)[lower > 0].sum())


@pytest.mark.parametrize("limit", [2e5, 1e6])
def test_a_small_limit_leaves_room_for_the_questions(tight, states, limit):
    with pytest.warns(mdd.InputWarning, match="do not fit"):
        found = ra.reconstruct(log_of(states, level_of(states)), PARTS, memory_limit=limit)
    assert 0 < found.availability(2).low < tight.availability(2).low
    assert len(found.importance(2)) == SIZE
    assert found.confirmed_cut_vectors(2).count()


def test_contradictions_are_still_found(states):
    levels = level_of(states)
    row = np.flatnonzero(levels == 1)[-1]
    log = log_of([*states, states[row]], [*levels, 0])
    with pytest.raises(mdd.InputError, match="and 2000 contradict each other"):
        ra.reconstruct(log, PARTS, memory_limit=LIMIT)


def test_a_log_of_many_components_and_rows():
    rng = np.random.default_rng(0)
    states = rng.integers(0, 2, (18_000, 60))
    log = pd.DataFrame(states).assign(system=states.sum(axis=1) > 30)
    with pytest.warns(mdd.InputWarning, match="do not fit"):
        found = ra.reconstruct(log, memory_limit=LIMIT)
    for row in rng.choice(len(states), 10):
        assert found.level_range(states[row]) == (log.system[row],) * 2


def test_a_scattered_sample_is_refused_as_not_complete_rather_than_as_too_large(tmp_path):
    parts = [ra.Component(f"x{i}", 0.5) for i in range(50)]
    ra.write_log(ra.System(ra.k_out_of_n(25, *parts)), tmp_path / "log.csv", sample=1000)
    with pytest.raises(mdd.InputError, match=r"(?s)not complete.*1,000 extra.*and 980 more"):
        ra.reconstruct(tmp_path / "log.csv", parts, complete=True, memory_limit=4 * LIMIT)
