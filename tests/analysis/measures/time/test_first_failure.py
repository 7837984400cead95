"""The first failure of a repaired system, and the bounds on it."""

import math
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, stats

import mdd
from mdd import analysis as ra
from tests import chains
from tests.analysis.model.test_groups import RATES, STRUCTURES, check_over_time, repaired
from tests.tolerance import approx


def test_two_out_of_three():
    system = ra.System(ra.k_out_of_n(2, *repaired([(1e-3, 0.1)] * 3)))
    assert ra.mean_time_to_failure(system) == approx(17500)
    assert ra.reliability(system, 8760) == approx(0.6063492214)


@settings(max_examples=12)
@given(st.lists(RATES, min_size=4, max_size=4), st.sampled_from([*STRUCTURES]))
def test_it_equals_the_dense_chain_and_lies_within_the_bounds(rates, shape):
    build, structure = STRUCTURES[shape]
    system, chain = ra.System(build(repaired(rates))), chains.Dense(chains.workshop(rates, 4))

    def works(down):
        return structure([part not in down for part in range(4)])

    check_over_time(system, chain, works, 3)
    assert ra.mean_time_to_failure(system) == approx(mean := chain.mean_time(works))
    low, high = ra.unreliability_bounds(system, 3)
    assert 0 < low <= chain.unreliability(works, 3) <= high
    low, high = ra.mean_time_to_failure_bounds(system)
    assert 0 < low <= mean <= high


@pytest.mark.parametrize("seed", range(40))
def test_parts_with_any_rates_between_their_states_and_any_start(seed):
    draw = np.random.default_rng(seed)
    sizes = draw.integers(2, 4, draw.integers(1, 5))
    rates = [draw.uniform(0.1, 1, (n, n)) * (1 - np.eye(n)) for n in sizes]
    starts = [draw.dirichlet(np.ones(n)) for n in sizes]
    generators = [x - np.diag(x.sum(axis=1)) for x in rates]
    parts = [
        ra.Component(f"x{i}", rate_matrix=matrix.tolist(), initial=start.tolist())
        for i, (matrix, start) in enumerate(zip(generators, starts, strict=True))
    ]
    k = int(draw.integers(1, len(parts) + 1))
    works = np.array([sorted(x)[-k] >= 1 for x in np.ndindex(*sizes)])
    joint = reduce(lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b), generators)
    joint, start = joint[works][:, works], reduce(np.kron, starts)[works]

    system = ra.System(ra.k_out_of_n(k, *parts))
    reliability = (start @ linalg.expm(2 * joint)).sum()
    assert ra.reliability(system, 2, 1) == approx(reliability, rel=1e-9)
    assert ra.unreliability(system, 2, 1) == approx(1 - reliability, rel=1e-9)
    mean = linalg.solve(-joint.T, start).sum()
    assert ra.mean_time_to_failure(system, 1) == approx(mean, rel=1e-8)
    low, high = ra.unreliability_bounds(system, 2, 1)
    assert low <= 1 - reliability <= high
    low, high = ra.mean_time_to_failure_bounds(system, 1)
    assert low <= mean <= high


def test_rare_failures_of_unlike_parts_keep_their_digits():
    rates = [(Fraction(1 + i, 10**9), Fraction(1, 2 + i)) for i in range(5)]
    system = ra.System(ra.k_out_of_n(3, *repaired([tuple(map(float, x)) for x in rates])))
    mean = chains.Dense(chains.workshop(rates, 5)).mean_time(lambda down: len(down) < 3)
    assert ra.mean_time_to_failure(system) == approx(mean)
    assert ra.reliability(system, mean) == approx(1 / math.e)


def mean_of_equal_parts(count, needed, failure, repair):
    """The sum of the mean times from each number of failed parts to the next."""
    total = step = 0
    for down in range(count - needed + 1):
        step = (1 + down * Fraction(repair) * step) / ((count - down) * Fraction(failure))
        total += step
    return float(total)


@pytest.mark.parametrize(("needed", "rate"), [(198, 1e-9), (180, 1e-9), (100, 0.05), (150, 1e-3)])
def test_two_hundred_equal_parts_are_lumped(needed, rate):
    system = ra.System(ra.k_out_of_n(needed, *repaired([(rate, 0.1)] * 200)))
    assert ra.mean_time_to_failure(system) == approx(mean_of_equal_parts(200, needed, rate, 0.1))


@pytest.mark.parametrize("rate", [1e-2, 1e-9])
def test_a_chain_of_thousands_of_states(rate):
    """Rates that differ in their last digits keep the parts from being lumped."""
    rates = [(rate * (1 + i * 1e-14), 0.1) for i in range(13)]
    system, mean = (
        ra.System(ra.k_out_of_n(6, *repaired(rates))),
        mean_of_equal_parts(13, 6, rate, 0.1),
    )
    lumped = ra.System(ra.k_out_of_n(6, *repaired([(rate, 0.1)] * 13)))
    times = [50, 400, 2000, mean]
    assert ra.mean_time_to_failure(system) == approx(mean)
    assert ra.unreliability(system, times) == approx(ra.unreliability(lumped, times))


def test_a_stiff_chain_is_followed_by_leaps():
    """The walk would take millions of steps. Two kinds of part make a small chain when lumped."""
    rates = [(1e-6, 1e-3)] * 6 + [(1e-2, 1e3)] * 6
    nudged = [(failure * (1 + i * 1e-14), repair) for i, (failure, repair) in enumerate(rates)]
    system, lumped = (ra.System(ra.k_out_of_n(4, *repaired(x))) for x in (nudged, rates))
    assert ra.unreliability(system, [1e5, 1e9]) == approx(ra.unreliability(lumped, [1e5, 1e9]))


@pytest.mark.parametrize(
    "kinds",
    [[(1e-9, 1e-3), (1e-9, 30)], [(1e-4, 1e-3), (1, 30)], [(1e-4, 0), (1, 30)]],
)
def test_a_stiff_chain_is_followed_before_it_settles(kinds, monkeypatch):
    """With too little work allowed for the walk, and too early for leaps."""
    rates = kinds * 6
    nudged = [(failure * (1 + i * 1e-14), repair) for i, (failure, repair) in enumerate(rates)]
    system, lumped = (ra.System(ra.k_out_of_n(4, *repaired(x))) for x in (nudged, rates))
    expected = ra.unreliability(lumped, [2, 300, 2000])
    monkeypatch.setattr("mdd.analysis.model.laws.transient.MOST_WORK", 4e8)
    assert ra.unreliability(system, [2, 300, 2000]) == approx(expected)


def test_a_tiny_reliability_of_a_large_chain_keeps_its_digits():
    rates = [(0.2 * (1 + i * 1e-14), 0.1) for i in range(13)]
    system, lumped = (ra.System(ra.k_out_of_n(6, *repaired(x))) for x in (rates, [(0.2, 0.1)] * 13))
    assert ra.reliability(system, [60, 200]) == approx(ra.reliability(lumped, [60, 200]))


def test_the_mean_time_of_many_unlike_spares():
    """All but cold, so that each of 4,096 states can be reached."""
    units = [ra.Component(f"u{i}", failure_rate=i) for i in range(1, 13)]
    system = ra.System(ra.standby(units, dormancy=1e-13))
    assert ra.mean_time_to_failure(system) == approx(sum(1 / i for i in range(1, 13)))


@pytest.mark.parametrize("count", [1, 2, 3])
def test_bounds_on_the_mean_time_hold_without_repair(count):
    system = ra.System(ra.parallel(*repaired([(0.1, 0)] * count)))
    mean = sum(10 / i for i in range(1, count + 1))
    low, high = ra.mean_time_to_failure_bounds(system)
    assert 0.8 * mean < low <= mean <= high


def test_parts_in_series_are_solved_apart():
    rates = [(1e-3 * (1 + i), 0.5) for i in range(60)]
    parts = repaired(rates)
    seal = ra.Component("seal", lifetime=stats.weibull_min(2, scale=100))
    system = ra.System(ra.series(seal, *(parts[i] | parts[i + 1] for i in range(0, 60, 2))))
    pairs = [chains.Dense(chains.workshop(rates[i : i + 2], 2)) for i in range(0, 60, 2)]
    left = math.prod(1 - pair.unreliability(lambda down: len(down) < 2, 10) for pair in pairs)
    assert ra.reliability(system, 10) == approx(left * math.exp(-0.01))


def test_past_the_largest_chain_there_are_bounds():
    rates = [(1e-4 * (1 + i * 1e-14), 0.1) for i in range(60)]
    system = ra.System(ra.k_out_of_n(54, *repaired(rates)))
    lumped = ra.System(ra.k_out_of_n(54, *repaired([(1e-4, 0.1)] * 60)))
    with pytest.raises(mdd.LimitError, match="reliability_bounds"):
        ra.reliability(system, 8760)
    low, high = ra.unreliability_bounds(system, 8760)
    assert low <= ra.unreliability(lumped, 8760) <= high < 1.02 * ra.unreliability(lumped, 8760)
    low, high = ra.mean_time_to_failure_bounds(system)
    assert low <= mean_of_equal_parts(60, 54, 1e-4, 0.1) <= min(high, 1.02 * low)


def test_bounds_for_tested_parts_hold_the_closed_form():
    a, b = (ra.Component(name, failure_rate=1e-4, test_interval=1000) for name in "AB")
    low, high = ra.reliability_bounds(ra.System(a | b), 5000)
    assert low <= (1 - math.expm1(-0.1) ** 2) ** 5 <= high < low + 1e-3
