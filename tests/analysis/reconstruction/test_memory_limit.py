"""What is still answered when the bounds do not fit."""

import numpy as np
import pandas as pd
import pytest

import mdd
from mdd import analysis as ra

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
        assert wide.unavailability(level) == pytest.approx((1 - outer.high, 1 - outer.low))


def test_single_states_are_answered_from_all_the_rows(tight, wide, states):
    asked = [*states[:50], *np.random.default_rng(5).integers(0, 3, (200, SIZE))]
    answers = [wide.level_range(state) for state in asked]
    assert answers == [tight.level_range(state) for state in asked]
    assert len(set(answers)) >= 5


@pytest.mark.parametrize("name", ["lower", "upper", "undetermined", "system"])
def test_wider_bounds_are_never_passed_off_as_the_tight_ones(wide, name):
    with pytest.raises(mdd.MemoryLimitError, match="do not fit"):
        getattr(wide, name)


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
