"""Many operands at once, and the shortcut by the values that a node reaches."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd


@given(st.integers(0, 10**6), st.integers(1, 12), st.sampled_from([(0, 2), (0, 7), (-2, 10)]))
def test_extrema_of_many_operands_match_numpy(seed, count, span):
    rng, manager = np.random.default_rng(seed), mdd.Manager()
    sizes = {"a": 2, "b": 3, "c": 2, "d": 5, "e": 4}
    # Nodes are made before the first variable with over three states, and after it.
    operands = [manager.from_numpy(rng.integers(*span, (2, 3)), ["a", "b"])]
    for name, size in sizes.items():
        manager.variable(name, size)
    for _ in range(count):
        names = list(map(str, rng.permutation(list(sizes))[: rng.integers(3)]))
        operands.append(manager.from_numpy(rng.integers(*span, [sizes[x] for x in names]), names))
    tables = np.array([operand.to_numpy() for operand in operands])
    for tidy in (manager.check, manager.collect, manager.sift):
        tidy()
        assert np.array_equal(mdd.minimum(*operands).to_numpy(), tables.min(axis=0))
        assert np.array_equal(mdd.maximum(*operands).to_numpy(), tables.max(axis=0))
        manager.check()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_sum_of_terms_takes_few_steps_for_each_node(seed):
    rng, manager = np.random.default_rng(seed), mdd.Manager()
    variables = [manager.variable(f"x{i}", 2) for i in range(30)]
    terms = [mdd.minimum(*(variables[i] for i in rng.permutation(30)[:4])) for _ in range(60)]
    nodes = mdd.maximum(*terms).node_count
    assert manager.statistics()["steps"] < 5 * nodes
