"""The pair walk, against a comparison of two restrictions for each step."""

from fractions import Fraction

import numpy as np
import pytest

import mdd
from mdd.flat.cascade import Cascade, keeping_pairs
from mdd.support.limits import Limits

DROPS = np.array([[1, 0, 0], [2, 0, 1]], dtype=np.uint32)
LIMITS = Limits.of()


def tangle(count, terms):
    manager, rng = mdd.Manager(), np.random.default_rng(1)
    variables = [manager.variable(f"x{i}", 3) for i in range(count)]
    paths = (rng.choice(count, 4, replace=False) for _ in range(terms))
    f = mdd.maximum(*(mdd.minimum(*(variables[i] for i in path)) for path in paths))
    return f, Cascade.of_one(f.freeze(), [3] * count)


def scenarios(size, cascade):
    rng = np.random.default_rng(2)
    return rng.dirichlet([3] * 3, (size, len(cascade.state_counts))).reshape(size, -1)


def by_restriction(f, variable, state, distance, row):
    before, after = (f.restrict({f"x{variable}": s}) for s in (state, state + distance))
    chances = {f"x{i}": list(own) for i, own in enumerate(row.reshape(-1, 3))}
    return (before > after).probabilities(chances).get(1, 0)


@pytest.mark.parametrize("is_wide", [False, True], ids=["in long queues", "level by level"])
def test_a_large_walk(is_wide):
    f, cascade = tangle(26, 29 if is_wide else 26)
    assert f.node_count > 400_000
    assert (f.node_count > 2**15 * len(f.support)) == is_wide
    rows = scenarios(1, cascade)
    (found,) = cascade.transitions(DROPS, -2, rows, Limits.of(threads=3))
    if is_wide:  # the memory holds one thread's walk, and no share of it does
        tight = Limits.of(150e6, threads=20)
        assert np.array_equal(cascade.transitions(DROPS, -2, rows, tight)[0], found)
    for variable in (0, 7, 13, 25):
        expected = by_restriction(f, variable, 2, -2, rows[0])
        np.testing.assert_allclose(found[3 * variable + 2], expected, rtol=1e-10)


@pytest.mark.parametrize("memory", [None, 150_000], ids=["with room to keep them", "without"])
def test_kept_pairs_serve_other_probabilities_and_no_other_steps(memory):
    f, cascade = tangle(8, 6)
    rows, limits = scenarios(3, cascade), Limits.of(memory)
    with keeping_pairs():
        for row in rows:
            for distance in (-1, -2):
                (found,) = cascade.transitions(DROPS, distance, row[None], limits)
                expected = [by_restriction(f, i, 2, distance, row) for i in range(8)]
                np.testing.assert_allclose(found[2::3], expected, rtol=1e-12)
        thirds = np.full((1, 24), Fraction(1, 3))
        kept = cascade.transitions(DROPS, -1, thirds, limits)
    assert np.array_equal(kept, cascade.transitions(DROPS, -1, thirds, limits))


def test_a_batch_gives_the_bits_of_single_walks():
    _, cascade = tangle(8, 6)
    rows = scenarios(21, cascade)
    singly = [cascade.transitions(DROPS, -1, row[None], LIMITS)[0] for row in rows]
    assert np.array_equal(cascade.transitions(DROPS, -1, rows, Limits.of(threads=2)), singly)
