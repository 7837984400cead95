"""Changes between single levels, which come from the thresholds where a step crosses only one."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.oracle import Oracle
from tests.strategies import random_distribution
from tests.tolerance import approx


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([-1, 1]), st.booleans(), st.booleans())
def test_shared_path_sets_match_enumeration(seed, distance, may_jump, exact):
    rng = np.random.default_rng(seed)
    rows = [random_distribution(rng, count).tolist() for count in (4, 4, 3, 2)]
    parts = [ra.Component(f"x{i}", row) for i, row in enumerate(rows)]
    factors = [1, 1, 1, 3 if may_jump else 1]
    paths = [(0, 1), (0, 2), (1, 2), (int(rng.integers(3)), 3), (0, 1, 3)]
    scaled = [factor * part for factor, part in zip(factors, parts, strict=True)]
    phi = ra.parallel(*(ra.series(*(scaled[i] for i in path)) for path in paths))
    system = ra.System(phi, components=parts)
    oracle = Oracle(lambda x: max(min(factors[i] * x[i] for i in path) for path in paths), rows)
    pairs = {(a, b) for a in range(4) for b in range(4) if rng.random() < (0.1 if a == b else 0.5)}
    table = ra.birnbaum(system, ra.transitions(pairs), distance, exact=exact)
    for i, s, r in oracle.steps(distance):
        expected = oracle.birnbaum(i, s, r, pairs)
        assert table[f"x{i}", s] == (expected if exact else approx(expected, 1e-9, 0))


def test_any_drop_of_a_large_vote_needs_only_its_thresholds():
    count, k, row = 400, 200, [0.45, 0.1, 0.45]
    system = ra.System(ra.k_out_of_n(k, *(ra.Component(f"x{i}", row) for i in range(count))))
    table = ra.birnbaum(system, ra.drops())
    for state in (1, 2):
        decisive = stats.binom.pmf(k - 1, count - 1, math.fsum(row[state:]))
        assert table["x7", state] == approx(decisive, rel=1e-9)
    assert system.statistics()["nodes"] < 3 * k * count


def test_a_batch_gives_what_its_rows_give():
    parts = [ra.Component(f"x{i}", [0.2, 0.3, 0.5]) for i in range(5)]
    system, rows = ra.System(ra.bridge(*parts)), [[0.1, 0.2, 0.7], [0.0, 1.0, 0.0]]
    batch = ra.birnbaum(system, ra.transition(2, 1), probabilities={"x1": rows}).to_numpy()
    for row, figures in zip(rows, batch, strict=True):
        alone = ra.birnbaum(system, ra.drops_below(2), probabilities={"x1": row})
        assert figures == approx(alone.to_numpy(), rel=1e-12)


@pytest.mark.parametrize("combine", [mdd.maximum, lambda *terms: mdd.minimum(sum(terms), 3)])
def test_a_large_table_matches_numpy_whether_or_not_its_steps_jump(combine):
    rng, manager = np.random.default_rng(3), mdd.Manager()
    variables = [manager.variable(f"x{i}", 3) for i in range(11)]
    terms = [mdd.minimum(*(variables[i] for i in rng.permutation(11)[:4])) for _ in range(14)]
    levels = combine(*terms).to_numpy()
    parts = [ra.Component(name, states=3) for name in manager.variables]
    system = ra.System(ra.table(levels, *parts))
    assert system.structure.traits.is_large_block
    table = ra.structural(system, ra.drops())
    for axis, part in enumerate(parts):
        for state in (1, 2):
            falls = levels.take(state, axis) > levels.take(state - 1, axis)
            assert table[part.name, state] == approx(falls.mean(), rel=1e-9)
