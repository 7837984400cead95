"""Random truth tables and distributions, as plain numpy arrays."""

import numpy as np
from hypothesis import strategies as st

shapes = st.lists(st.integers(1, 5), min_size=1, max_size=5).map(tuple)
generators = st.integers(0, 2**32 - 1).map(np.random.default_rng)


def random_table(rng, shape, levels=4):
    """A table with repeated parts and unused axes, so that its diagram skips levels."""

    def part():
        kept = [count if rng.random() < 0.6 else 1 for count in shape]
        return np.broadcast_to(rng.integers(0, levels, kept), shape)

    return np.where(part() > levels // 2, part(), np.minimum(part(), part()))


def monotone_table(rng, shape, levels=4):
    table = np.where(rng.random(shape) < 0.25, random_table(rng, shape, levels), 0)
    for axis in range(len(shape)):
        table = np.maximum.accumulate(table, axis)
    return table


def random_distribution(rng, count):
    """Tenths, so that exact zeros, exact ones and ties are common."""
    return rng.multinomial(10, rng.dirichlet(np.ones(count))) / 10
