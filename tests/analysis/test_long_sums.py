"""Long sums, which are laid out in an order of their own, against enumeration."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from mdd import analysis as ra
from tests.tolerance import approx


@pytest.mark.parametrize("seed", range(6))
def test_the_levels_and_cut_vectors_of_generating_units(seed):
    rng = np.random.default_rng(seed)
    counts = [2] * 8 + [2 + seed % 2]
    outputs = [[0, *rng.integers(1, 30, count - 1).cumsum().tolist()] for count in counts]
    chances = [rng.dirichlet([1] * count).tolist() for count in counts]
    units = [
        ra.Component(f"g{i}", probabilities=chances[i], performance=outputs[i]) for i in range(9)
    ]
    system = ra.System(ra.total(*units))
    states = itertools.product(*map(range, counts))
    totals = {x: sum(map(list.__getitem__, outputs, x, strict=True)) for x in states}
    expected = Counter()
    for x, total in totals.items():
        expected[total] += math.prod(map(list.__getitem__, chances, x, strict=True))
    values = sorted(expected)
    assert list(system.state_probabilities()) == approx([expected[value] for value in values])

    level = len(values) // 2
    failed = {x for x, total in totals.items() if total < values[level]}
    cuts = [
        x for x in failed if all((*x[:i], x[i] + 1, *x[i + 1 :]) not in failed for i in range(9))
    ]
    assert sorted(ra.minimal_cut_vectors(system, level)) == sorted(cuts)
