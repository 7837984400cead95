"""Missions in phases, against enumeration of the phase in which each part fails."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

import mdd
from mdd import analysis as ra
from tests import chains
from tests.tolerance import approx


def flight(a, b, c):
    structures = ra.series(a, b, c), ra.k_out_of_n(2, a, b, c), a & (b | c)
    return list(zip(map(ra.System, structures), (10, 100, 20), strict=True))


def test_three_phases():
    parts = (ra.Component(x, failure_rate=k * 1e-4) for k, x in enumerate("ABC", 1))
    assert ra.mission_reliability(flight(*parts)) == approx(
        [0.9940179641, 0.9929596630, 0.9813374605]
    )


def test_any_lifetimes():
    lives = stats.weibull_min(2, scale=300), stats.lognorm(1, scale=200), stats.uniform(0, 500)
    chances = [np.diff([0, *life.cdf([10, 110, 130]), 1]) for life in lives]
    expected = np.zeros(3)
    for outlived in itertools.product(range(4), repeat=3):
        first, second, (a, b, c) = ([x > phase for x in outlived] for phase in range(3))
        weight = math.prod(row[x] for row, x in zip(chances, outlived, strict=True))
        expected += weight * np.cumprod([all(first), sum(second) >= 2, a and (b or c)])
    parts = (ra.Component(x, lifetime=life) for x, life in zip("ABC", lives, strict=True))
    assert ra.mission_reliability(flight(*parts)) == approx(expected)


def test_rates_may_differ_between_phases_and_idle_parts_age():
    hot, cool = (ra.Component("A", failure_rate=rate) for rate in (0.1, 0.01))
    b = ra.Component("B", failure_rate=0.02)
    found = ra.mission_reliability([(ra.System(hot), 1), (ra.System(cool & b), 10)])
    assert found == approx(np.exp([-0.1, -0.1 - 0.1 - 0.22]))


def test_a_part_with_three_states():
    rates = np.array([[0, 0, 0], [0.2, -0.2, 0], [0.05, 0.1, -0.15]])
    engine = ra.Component("engine", rate_matrix=rates)
    found = ra.mission_reliability([(ra.System(engine >= 2), 1), (ra.System(engine), 4)])
    assert found == approx(expm(rates)[2, 2] * np.array([1, expm(4 * rates)[2, 1:].sum()]))


def test_a_standby_group_in_a_mission():
    units = [ra.Component(name, failure_rate=0.1) for name in "AB"]
    pair = ra.System(ra.standby(units, dormancy=0.5))
    chain = chains.Dense(chains.spares([(0.1, 0)] * 2, 1, 0.5, 1))
    expected = [chain.probability(lambda state: "r" in state, time) for time in (2, 7)]
    assert ra.mission_reliability([(pair, 2), (pair, 5)]) == approx(expected)


@pytest.mark.parametrize("change", [{"rate": 0.01}, {"dormancy": 0.5}])
def test_a_standby_group_cannot_change_between_phases(change):
    def pair(rate=1, dormancy=0):
        units = [ra.Component(name, failure_rate=rate) for name in "AB"]
        return ra.System(ra.standby(units, dormancy=dormancy))

    assert ra.mission_reliability([(pair(), 1), (pair(), 1)])[1] == approx(3 * math.exp(-2))
    with pytest.raises(mdd.InputError, match="same rates and settings in every phase"):
        ra.mission_reliability([(pair(), 1), (pair(**change), 10)])


def test_a_mission_is_not_taken_for_a_system_that_never_ages():
    whole = ra.mission(flight(*(ra.Component(name, failure_rate=0.1) for name in "ABC")))
    for question in (ra.reliability, ra.availability_at, ra.average_unavailability):
        with pytest.raises(mdd.InputError, match="its own times"):
            question(whole, 5)


def test_what_the_end_of_a_phase_cannot_tell_is_refused():
    a, b = (ra.Component(name, failure_rate=0.1) for name in "AB")
    for structure, duration, message in (
        (ra.Component("A", failure_rate=1, repair_rate=1), 1, "no repair"),
        (a ^ b, 1, "back up"),
        (a, -1, "duration"),
    ):
        with pytest.raises(mdd.InputError, match=message):
            ra.mission_reliability([(ra.System(structure), duration)])
