import functools
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg

import mdd
from mdd import analysis as ra
from tests.tolerance import approx


class FullChain:
    """The Markov chain over all states of all components, solved by scipy."""

    def __init__(self, generators, levels):
        self.generator = functools.reduce(
            lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b), generators
        )
        self.levels = levels.ravel()
        self.at = functools.cache(self._solve)

    def _solve(self, time):
        if time == math.inf:
            (steady,) = linalg.null_space(self.generator.T).T
            return steady / steady.sum()
        return linalg.expm(self.generator * time)[-1]

    def availability(self, time, level):
        return self.at(time)[self.levels >= level].sum()

    def frequency(self, time, level):
        up = self.levels >= level
        return self.at(time)[up] @ self.generator[np.ix_(up, ~up)].sum(axis=1)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.lists(st.integers(2, 4), min_size=1, max_size=3), st.booleans())
def test_a_repairable_system_against_its_full_chain(seed, sizes, monotone):
    random = np.random.default_rng(seed)
    generators = [random.uniform(0.05, 2, (m, m)) * (1 - np.eye(m)) for m in sizes]
    generators = [rates - np.diag(rates.sum(axis=1)) for rates in generators]
    levels = random.integers(0, 3, sizes)
    if monotone:
        for axis in range(len(sizes)):
            levels = np.sort(levels, axis=axis)
    levels.flat[0], levels.flat[-1] = 0, 2
    parts = [ra.Component(f"c{i}", rate_matrix=rates) for i, rates in enumerate(generators)]
    system, chain = ra.System(ra.table(levels, *parts)), FullChain(generators, levels)
    times = [0, 0.2, 3, math.inf]
    for level in (1, 2):
        up = np.array([chain.availability(time, level) for time in times])
        drops = np.array([chain.frequency(time, level) for time in times])
        assert ra.availability_at(system, times, level) == approx(up, rel=1e-10)
        assert ra.failure_frequency(system, times, level) == approx(drops, rel=1e-9)
        assert system.availability(level) == approx(up[-1], rel=1e-10)
        assert ra.mean_up_time(system, level) == approx(up[-1] / drops[-1])
        assert ra.mean_down_time(system, level) == approx((1 - up[-1]) / drops[-1])
        assert ra.mean_time_between_failures(system, level) == approx(1 / drops[-1])


def test_a_demand_on_generating_units_against_the_full_chain():
    large = np.array([[-0.5, 0, 0.5], [0.1, -1.1, 1], [0.02, 0.2, -0.22]])
    small = np.array([[-2, 2], [0.3, -0.3]])
    units = [ra.Component("G", rate_matrix=large, performance=[0, 60, 100])]
    units += [ra.Component(x, failure_rate=0.3, repair_rate=2, performance=[0, 25]) for x in "ab"]
    megawatts = np.array([sum(x) for x in itertools.product([0, 60, 100], [0, 25], [0, 25])])
    system, chain = ra.System(ra.total(*units)), FullChain([large, small, small], megawatts)
    for demand in (0, 20, 85, 101, 150, 151):
        found = ra.failure_frequency(system, 4, demand=demand)
        assert found == approx(chain.frequency(4, demand))
        found = ra.availability_at(system, 4, demand=demand)
        assert found == approx(chain.availability(4, demand))


def test_stiff_rates_keep_their_digits():
    pair = [ra.Component(name, failure_rate=1e-9, repair_rate=1) for name in "ab"]
    system, down = ra.System(ra.parallel(*pair)), 1e-9 / (1 + 1e-9)
    times = np.array([1e-3, 1, 1e12, math.inf])
    expected = (down * np.expm1(-(1 + 1e-9) * times)) ** 2
    assert ra.unavailability_at(system, times) == approx(expected, rel=1e-13)
    assert ra.mean_down_time(system) == approx(0.5, rel=1e-12)
    assert ra.mean_time_between_failures(system) == approx(0.5 / down**2, rel=1e-12)

    both = [[None, 2, 0], [1e-9, None, 1], [0, 2e-9, None]]
    merged = ra.System(ra.Component("both", rate_matrix=both))
    assert ra.unavailability_at(merged, times) == approx(expected, rel=1e-13)
    assert ra.mean_down_time(merged) == approx(0.5, rel=1e-12)


@pytest.mark.parametrize(("initial", "up"), [(0, 0), ("off", 0), (None, 1), ([0.1, 0.9], 0.9)])
def test_the_initial_state(initial, up):
    pump = ra.Component("p", failure_rate=1, repair_rate=3, states=["off", "on"], initial=initial)
    assert ra.availability_at(ra.System(pump), 0.5) == approx(0.75 + (up - 0.75) / math.e**2)


def test_the_probabilities_that_plain_measures_use():
    assert ra.Component("a", failure_rate=1).probabilities is None
    assert ra.Component("a", failure_rate=1, repair_rate=3).probabilities.tolist() == [0.25, 0.75]
    timed = ra.Component("a", failure_rate=1, mission_time=2)
    assert ra.System(timed).availability() == approx(math.exp(-2))
    assert ra.Component("a", unavailability=0.999999999).probabilities[1] == 1e-9
    assert ra.Component("a", [0.1, None, 0.2]).probabilities.tolist() == [0.1, 0.7, 0.2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"failure_rate": -1}, "failure_rate must be 0 or more, not -1"),
        ({"failure_rate": 1, "repair_rate": -1e-30}, "repair_rate must be 0 or more"),
        ({"failure_rate": math.nan}, "finite number"),
        ({"failure_rate": "1"}, "finite number"),
        ({"repair_rate": 1}, "needs a failure_rate"),
        ({"failure_rate": 1, "probabilities": 0.5}, "not probabilities and failure_rate"),
        ({"failure_rate": 1, "states": 3}, "equally many"),
        ({"failure_rate": 1, "initial": 2}, "initial state must be one of"),
        ({"failure_rate": 1, "initial": [0.5, 0.6]}, "sum to 1.1"),
        ({"failure_rate": 1, "mission_time": -1}, "mission time must be"),
        ({"unavailability": 0.1, "initial": 0}, "initial state goes with"),
        ({"unavailability": 1.5}, "from 0 to 1"),
        ({"rate_matrix": [[-1, 1], [2, -1]]}, "no generator: the row of state 1 sums to 1, not 0"),
        ({"rate_matrix": [[-1, 2], [1, -2]]}, "no generator.*transposed"),
        ({"rate_matrix": [[0.9, 0.1], [0.2, 0.8]]}, "no generator"),
        ({"rate_matrix": [[-1, 1], [1e-9, 0]]}, "no generator"),
        ({"rate_matrix": [[1, -1], [1, -1]]}, "rate from state 0 to 1 must be 0 or more"),
        ({"rate_matrix": [[-1, 1, 0], [1, -1, 0]]}, "must be square"),
        ({"rate_matrix": [1, 2]}, "must be a list"),
        ({"lifetime": 1000}, "scipy.stats distribution"),
    ],
)
def test_bad_components(arguments, message):
    with pytest.raises(mdd.InputError, match=message):
        ra.Component("pump", **arguments)


def test_bad_lifetimes():
    from scipy import stats

    for lifetime in (stats.weibull_min, stats.expon(scale=-1), stats.expon(scale=[1, 2])):
        with pytest.raises(mdd.InputError, match=r"component 'a': .*parameters"):
            ra.Component("a", lifetime=lifetime)
    with pytest.raises(mdd.InputError, match="as lifetime="):
        ra.Component("a", stats.expon())
    with pytest.raises(mdd.InputError, match="discrete"):
        ra.failure_frequency(ra.System(ra.Component("a", lifetime=stats.poisson(3))), 1)


@pytest.mark.parametrize("times", [-1, [1, -1e-9], math.nan, [[1]], "3", np.array([1j]), None])
@pytest.mark.parametrize("measure", [ra.availability_at, ra.probabilities_at, ra.failure_frequency])
def test_bad_times(measure, times):
    with pytest.raises(mdd.InputError, match="time"):
        measure(ra.System(ra.Component("a", failure_rate=1)), times)


@pytest.mark.parametrize("times", [None, np.array([1, 2], "m8[D]"), pd.to_timedelta([1], "h")])
def test_durations_are_not_counted_in_a_hidden_unit(times):
    with pytest.raises(mdd.InputError, match="times must be numbers"):
        ra.availability_at(ra.System(ra.Component("a", failure_rate=1)), times)


def test_a_rate_matrix_may_be_a_data_frame():
    rates = pd.DataFrame([[-3, 3], [1, -1]], index=["down", "up"], columns=["down", "up"])
    assert ra.Component("a", rate_matrix=rates).probabilities == approx([0.25, 0.75])
    with pytest.raises(mdd.InputError, match="same states as rows and as columns"):
        ra.Component("a", rate_matrix=rates[["up", "down"]])
