"""The closures of pivotal states, against their definition on truth tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd.support.limits import Limits


def frozen(table):
    return mdd.Manager().from_numpy(table, [f"x{i}" for i in range(table.ndim)]).freeze()


def at_or_below_a_one(table):
    for axis in range(table.ndim):
        table = np.flip(np.maximum.accumulate(np.flip(table, axis), axis), axis)
    return table


@given(st.lists(st.integers(1, 6), min_size=1, max_size=5), st.integers(0, 2**32))
def test_closures_are_the_states_at_or_below_a_pivotal_one(counts, seed):
    cuts = np.zeros(counts, dtype=int)
    cuts.flat[np.random.default_rng(seed).integers(cuts.size, size=5)] = 1
    table = 1 - at_or_below_a_one(cuts)
    states = np.indices(counts).reshape(len(counts), -1).T
    found = {(i, s): closure for i, s, closure in frozen(table).pivotal_closures(Limits.of())}
    for i, count in enumerate(counts):
        for s in range(1, count):
            pivotal = table.take([s], i) - table.take([s - 1], i)
            expected = np.broadcast_to(at_or_below_a_one(pivotal), counts).ravel()
            actual = found[i, s].evaluate(states) if (i, s) in found else 0
            assert np.all(actual == expected)


def test_a_long_chain_fits_little_memory_by_collecting_between_steps():
    manager = mdd.Manager()
    x = [manager.variable(f"x{i}", 2) for i in range(400)]
    chain = mdd.minimum(*map(mdd.maximum, x, x[1:], strict=False)).freeze()
    states = np.random.default_rng(1).integers(2, size=(20, len(x)))
    for i, _, closure in chain.pivotal_closures(Limits.of(1.5e6)):
        neighbours = [j for j in (i - 1, i + 1) if 0 <= j < len(x)]
        assert np.array_equal(closure.evaluate(states), 1 - states[:, neighbours].min(axis=1))


@pytest.mark.parametrize(("table", "cause"), [([1, 0], "not monotone"), ([0, 1, 2], "two values")])
def test_other_diagrams_are_refused(table, cause):
    with pytest.raises(mdd.InputError, match=cause):
        next(frozen(np.array(table)).pivotal_closures(Limits.of()))
