"""What to observe next, and the active loop."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import (
    bounds_by_enumeration,
    frame,
    mixed_log,
    parts_of,
    state_weights,
    systems,
    table_of,
)
from tests.tolerance import approx


def sure_to_settle(state, lower, upper, weights):
    outcomes = []
    for answer in range(lower[state], upper[state] + 1):
        low, high = bounds_by_enumeration(lower.shape, upper.max() + 1, [[(state, answer, answer)]])
        outcomes.append(weights[(low > lower) | (high < upper)].sum())
    return min(outcomes)


def asking(table):
    return lambda state: table[tuple(state.values())]


@given(systems())
def test_all_undetermined_states_are_ranked_when_they_are_few(drawn):
    table, parts, rng = drawn
    log, claims = mixed_log(table, rng, 3)
    lower, upper = bounds_by_enumeration(table.shape, table.max() + 1, claims)
    scores = {
        state: sure_to_settle(state, lower, upper, state_weights(parts))
        for state in map(tuple, np.argwhere(lower != upper))
    }
    best = ra.reconstruct(log, parts, levels=table.max() + 1).suggest(6)
    assert [x.settles for x in best] == approx(sorted(scores.values())[::-1][:6], rel=1e-12)
    assert len({x.state for x in best}) == len(best)
    for state, lowest, highest, settles in best:
        assert (lowest, highest) == (lower[state], upper[state])
        assert settles == approx(scores[state], rel=1e-12)


def test_a_few_candidates_come_close_to_the_best():
    shape = [3] * 7
    table = np.indices(shape).sum(axis=0) // 5
    parts = [ra.Component(f"x{i}", [0.05, 0.15, 0.8]) for i in range(7)]
    found = ra.reconstruct(mixed_log(table, np.random.default_rng(2), 30)[0], parts)
    assert found.undetermined > 1000
    (best,), (near,) = found.suggest(1, candidates=3**7), found.suggest(1, candidates=64)
    assert best.settles / 2 < near.settles <= best.settles * (1 + 1e-12)
    assert found.suggest(3) == found.suggest(3)


@settings(max_examples=25)
@given(systems(), st.sampled_from(["system", "availability"]))
def test_the_loop_learns_any_system_and_asks_nothing_that_it_knows(drawn, goal):
    table, parts, _ = drawn
    found = ra.learn(asking(table), parts, levels=table.max() + 1, goal=goal)
    assert np.array_equal(table_of(found.system), table)
    assert found.system.components == tuple(parts)
    claims = []
    for state, level in found.answers:
        lower, upper = bounds_by_enumeration(table.shape, found.levels, claims)
        assert lower[state] < upper[state]
        claims.append([(state, level, level)])


def test_the_loop_needs_few_questions():
    parts = parts_of([3] * 10)
    system = ra.System(ra.series(*(ra.parallel(*parts[i : i + 2]) for i in range(0, 10, 2))))
    found = ra.learn(system.evaluate, parts, levels=3)
    assert np.array_equal(table_of(found.system), table_of(system))
    families = ra.minimal_path_vectors, ra.minimal_cut_vectors
    assert len(found.answers) <= 2.5 * sum(f(system, j).count() for f in families for j in (1, 2))


def test_the_loop_goes_on_from_a_log_and_can_be_stopped():
    table = np.indices([3, 3, 3]).sum(axis=0) // 3
    parts = parts_of(table.shape, np.random.default_rng(0))
    start = ra.reconstruct(frame([("x0", 2, 1, 2, 2, 2, 2)], 3), parts)
    before = start.undetermined
    some = ra.learn(asking(table), start, questions=2, goal="availability")
    assert some.answers[0][0] == start.suggest(1)[0].state
    assert (len(some.answers), some.rows, start.undetermined) == (2, 1, before)
    assert 0 < some.undetermined < before
    assert ra.learn(lambda state: None, some).undetermined == some.undetermined
    done = ra.learn(asking(table), some)
    assert done.answers[:2] == some.answers
    assert np.array_equal(table_of(done.system), table)


@pytest.mark.parametrize(
    ("answer", "message"),
    [(0, "contradicts what is known"), (3, "from 0 to 2, not 3"), ("up", "unknown level 'up'")],
)
def test_an_answer_that_cannot_be_is_refused(answer, message):
    start = ra.reconstruct(frame([("x0", 1, 0, 1, 1)], 1), parts_of([3]), levels=3)
    with pytest.raises(mdd.InputError, match=message):
        ra.learn(lambda state: answer, start)


def test_a_simulator_may_answer_with_whole_floats():
    parts = [ra.Component("a", 0.5), ra.Component("b", 0.5)]
    assert ra.learn(lambda state: float(min(state.values())), parts).system.availability() == 0.25
    with pytest.raises(mdd.InputError, match="must be a whole number"):
        ra.learn(lambda _: 0.5, parts)
