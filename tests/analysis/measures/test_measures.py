"""Probabilities and every importance measure against brute force."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given, settings

from mdd import analysis as ra
from tests.oracle import quotient
from tests.random_systems import random_change, systems
from tests.tolerance import approx

many = settings(max_examples=150)


def assert_same(found, expected, exact):
    if isinstance(expected, float) and not math.isfinite(expected):
        assert repr(float(found)) == repr(expected)
    elif exact:
        assert isinstance(found, Fraction)
        assert found == expected
    else:
        assert found == approx(float(expected), rel=1e-9)


def mean(figures):
    defined = [figure for figure in figures if not math.isnan(figure)]
    return quotient(sum(defined), len(defined))


def assert_table(table, expected, exact):
    """`expected` has a figure for each (component number, state)."""
    for (i, s), figure in expected.items():
        assert_same(table[f"x{i}", s], figure, exact)
    for i, name in enumerate(table):
        own = {s: figure for (other, s), figure in expected.items() if other == i}
        assert list(table.steps(name)) == sorted(own)
        assert_same(table[name], mean(own.values()), exact)


def some_level(oracle, rng):
    return int(rng.integers(1, max(oracle.levels, 2)))


@settings(max_examples=400)
@given(systems(most_states=300))
def test_probabilities(case):
    system, oracle, rng = case
    exact, level = rng.random() < 0.3, some_level(oracle, rng)
    assert_same(system.unavailability(level, exact=exact), oracle.unavailability(level), exact)
    assert_same(system.availability(level, exact=exact), 1 - oracle.unavailability(level), exact)
    for found, expected in zip(
        system.state_probabilities(exact=exact), oracle.state_probabilities(), strict=True
    ):
        assert_same(found, expected, exact)
    assert system.diagram.evaluate_many(oracle.states).tolist() == list(oracle.phi.values())
    for state in oracle.states[:: len(oracle.states) // 3]:
        assert system.evaluate(state) == oracle.phi[state]


MEASURES = {
    "birnbaum": ra.birnbaum,
    "structural": ra.structural,
    "conditional": partial(ra.structural, conditional=True),
    "criticality": ra.criticality,
    "cdri": ra.cdri,
}


@pytest.mark.parametrize("measure", MEASURES)
@many
@given(systems())
def test_measures_of_steps(measure, case):
    system, oracle, rng = case
    change, pairs = random_change(rng, oracle.levels)
    distance, exact = int(rng.choice([-1, -1, 1, -2, 3])), rng.random() < 0.3
    expected = {
        (i, s): getattr(oracle, measure)(i, s, r, pairs) for i, s, r in oracle.steps(distance)
    }
    assert_table(MEASURES[measure](system, change, distance, exact=exact), expected, exact)


@many
@given(systems())
def test_totals_full_repair_and_sums_of_boundary_probabilities(case):
    system, oracle, rng = case
    change, pairs = random_change(rng, oracle.levels)
    both, repair = (ra.birnbaum(system, change, step, exact=True) for step in ("both", "best"))
    boundaries = ra.boundary_probabilities(system, change, "all", exact=True)
    for i, count in enumerate(oracle.counts):
        figures = {
            (s, r): oracle.birnbaum(i, s, r, pairs)
            for s in range(count)
            for r in range(count)
            if r != s
        }
        totals = [figures.get((s, s - 1), 0) + figures.get((s, s + 1), 0) for s in range(count)]
        assert list(both.steps(f"x{i}").values()) == totals
        assert both[f"x{i}"] == Fraction(sum(totals), count - 1)
        assert repair.steps(f"x{i}") == {s: figures[s, count - 1] for s in range(count - 1)}
        assert boundaries[f"x{i}"] == sum(oracle.rows[i][s] * x for (s, _), x in figures.items())


@given(systems())
def test_diri(case):
    system, oracle, rng = case
    change, pairs = random_change(rng, oracle.levels)
    for exact in (False, True):
        assert_same(ra.diri(system, change, exact=exact), oracle.diri(pairs), exact)


@many
@given(systems())
def test_fussell_vesely(case):
    system, oracle, rng = case
    level, exact = some_level(oracle, rng), rng.random() < 0.3
    expected = {(i, s): oracle.fussell_vesely(i, s, level) for i, s, _ in oracle.steps()}
    assert_table(ra.fussell_vesely(system, level, exact=exact), expected, exact)


@many
@given(systems())
def test_gradient_and_joint_importance(case):
    system, oracle, rng = case
    level, exact = some_level(oracle, rng), rng.random() < 0.5
    expected = {(i, s): oracle.gradient(i, s, level) for i, s, _ in oracle.steps()}
    assert_table(ra.gradient(system, level, exact=exact), expected, exact)
    k, t, _ = oracle.steps()[rng.integers(len(oracle.steps()))]
    table = ra.joint(system, f"x{k}", level, state=t, exact=exact)
    for i, s, _ in oracle.steps():
        if i == k:
            assert math.isnan(table[f"x{i}", s])
            continue
        high, low = (oracle.gradient(i, s, level, {k: end}) for end in (t, t - 1))
        # A difference is accurate beside its terms, even where they cancel to 0.
        margin = 0 if exact else 1e-14 * (abs(high) + abs(low))
        assert abs(table[f"x{i}", s] - (high - low)) <= margin
    for name in table.keys() - {f"x{k}"}:
        assert table[name] == approx(sum(steps := table.steps(name).values()) / len(steps))


@many
@given(systems())
def test_risk_worths_and_fixed_states(case):
    system, oracle, rng = case
    level, exact = some_level(oracle, rng), rng.random() < 0.3
    achievement = ra.risk_achievement_worth(system, level, exact=exact)
    reduction = ra.risk_reduction_worth(system, level, exact=exact)
    overall = oracle.unavailability(level)
    for i, count in enumerate(oracle.counts):
        worst, best = (oracle.unavailability(level, {i: s}) for s in (0, count - 1))
        assert_same(achievement[f"x{i}"], quotient(worst, overall), exact)
        assert_same(reduction[f"x{i}"], quotient(overall, best), exact)
        assert_same(system.unavailability(level, {f"x{i}": ra.fixed(0)}, exact=exact), worst, exact)


@given(systems())
def test_posterior(case):
    system, oracle, rng = case
    levels = [j for j in range(oracle.levels) if rng.random() < 0.5]
    overall = oracle.probability(lambda x: oracle.phi[x] in levels)
    assume(overall)
    found = ra.posterior(system, levels, exact=True)
    for i, row in enumerate(oracle.rows):
        parts = [
            p * oracle.probability(lambda x: oracle.phi[x] in levels, {i: s})
            for s, p in enumerate(row)
        ]
        assert found[f"x{i}"].tolist() == [part / overall for part in parts]


@given(systems())
def test_a_batch_equals_the_loop(case):
    system, oracle, rng = case
    change, _ = random_change(rng, oracle.levels)
    batch = {f"x{i}": rng.dirichlet(np.ones(oracle.counts[i]), 9) for i in (0, 1)}
    batch["x0"][3] = np.eye(oracle.counts[0])[0]
    questions = [
        system.state_probabilities,
        lambda p: system.unavailability(1, p),
        lambda p: ra.birnbaum(system, change, probabilities=p).to_numpy(),
        lambda p: ra.birnbaum(system, ra.reaches(1), +1, probabilities=p)["x1", 0],
        lambda p: ra.criticality(system, change, probabilities=p).to_numpy(),
        lambda p: ra.fussell_vesely(system, probabilities=p).to_numpy(),
        lambda p: ra.risk_reduction_worth(system, probabilities=p).to_numpy(),
        lambda p: ra.diri(system, change, probabilities=p),
    ]
    for ask in questions:
        loop = [ask({name: rows[i] for name, rows in batch.items()}) for i in range(9)]
        np.testing.assert_allclose(ask(batch), loop, rtol=1e-9)
