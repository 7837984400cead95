"""Proof tests and averages, against closed forms, a simulation and IEC 61508-6."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import mdd
from mdd import analysis as ra
from tests import chains
from tests.tolerance import approx

YEAR = 8760


def channel(name, rate=2.5e-6, **tests):
    return ra.Component(name, failure_rate=rate, **{"test_interval": YEAR} | tests)


def voted(needed, channels, beta=0.1):
    return ra.System(ra.k_out_of_n(needed, *ra.common_cause(channels, beta=beta)))


def test_voted_channels_with_a_common_cause():
    a, b, c = map(channel, "ABC")
    assert ra.average_unavailability(voted(1, [a, b]), end=YEAR) == approx(1.221589826e-3)
    assert ra.average_unavailability(voted(2, [a, b, c]), end=YEAR) == approx(1.472634656e-3)


def test_any_members_test_reveals_a_common_failure():
    system = voted(1, [channel("A"), channel("B", first_test=4380)])
    assert ra.average_unavailability(system, start=YEAR, end=2 * YEAR) == approx(6.272229954e-4)


@pytest.mark.parametrize(("time", "age"), [(20, 20), (30, 30), (31, 1), (130, 100), (175, 45)])
def test_the_age_counts_from_the_last_test(time, age):
    system = ra.System(channel("A", 1e-3, test_interval=100, first_test=30))
    assert ra.unavailability_at(system, time) == approx(-math.expm1(-1e-3 * age))


@pytest.mark.parametrize(("time", "repair_time"), [(25, 0), (24, 3), (27, 3), (38, 9)])
def test_coverage_and_repair_equal_a_simulation(time, repair_time):
    part = channel("A", 0.05, test_interval=10, first_test=3, coverage=0.8, repair_time=repair_time)
    share, margin = chains.share_of_runs(
        lambda chance: chains.is_down_between_tests(
            chance, time, 0.05, range(3, 50, 10), 0.8, repair_time
        ),
        20_000,
    )
    assert ra.unavailability_at(ra.System(part), time) == approx(share, abs=margin)


def test_mean_maximum_and_frequency_with_unlike_intervals():
    system = ra.System(channel("A", 1e-3, test_interval=70) | channel("B", 2e-3, test_interval=100))

    def down(time):
        return math.expm1(-1e-3 * (time % 70)) * math.expm1(-2e-3 * (time % 100))

    tests = [70, 100, 140, 200, 210]
    area = quad(down, 50, 250, points=tests)[0]
    rises = sum(down(t - 1e-10) - down(t + 1e-10) for t in tests) + down(250) - down(50)
    assert ra.average_unavailability(system, 250, 50) == approx(area / 200)
    assert ra.maximum_unavailability(system, 250, 50) == approx(down(200 - 1e-10))
    assert ra.average_failure_frequency(system, 250, 50) == approx(rises / 200)


def test_the_mean_under_uncertainty():
    rate = ra.lognormal(1e-5, 3)
    probe = ra.Component("probe", unavailability=rate)
    study = ra.Uncertainty(ra.System(channel("A", rate) & (probe >= 0)), 50, time=0)
    hazard = YEAR * study.of(lambda rows: rows["probe"][:, 0]).values
    assert study.average_unavailability(3 * YEAR).values == approx(1 + np.expm1(-hazard) / hazard)


def iec_formula(needed, count, rate, diagnosed, beta):
    """The simplified equations of Annex B, with 8 hours to repair and half the beta if detected."""
    detected, hidden = rate * diagnosed, rate * (1 - diagnosed)
    channel_down, group_down = ((1 - diagnosed) * YEAR / n + 8 for n in (2, 3))
    if count == 1:
        return rate * channel_down
    alone = (1 - beta / 2) * detected + (1 - beta) * hidden
    common = beta / 2 * detected * 8 + beta * hidden * (YEAR / 2 + 8)
    return (2 if needed == 1 else 6) * alone**2 * channel_down * group_down + common


# Entries of IEC 61508-6, as the tests of github.com/Myrkh/PRISM_SIL_ENGINE quote them.
@pytest.mark.parametrize(
    ("needed", "count", "rate", "diagnosed", "beta", "tabled"),
    [
        (1, 1, 5e-7, 0, 0, 2.2e-3),
        (1, 1, 5e-7, 0.9, 0, 2.2e-4),
        (1, 2, 5e-7, 0.9, 0.1, 2.2e-5),
        (2, 3, 5e-7, 0.9, 0.02, 4.6e-6),
        (2, 3, 2.5e-6, 0.9, 0.02, 2.7e-5),
        (1, 2, 5e-6, 0.6, 0.02, 2.8e-4),
        (1, 2, 5e-6, 0, 0.02, 1.1e-3),
    ],
)
def test_iec_61508_is_a_little_higher(needed, count, rate, diagnosed, beta, tabled):
    names = "ABC"[:count]
    hidden = [channel(x, rate * (1 - diagnosed), repair_time=8) for x in names]
    found = [
        ra.Component(x.lower(), failure_rate=rate * diagnosed, repair_rate=1 / 8) for x in names
    ]
    if count > 1:
        hidden, found = ra.common_cause(hidden, beta=beta), ra.common_cause(found, beta=beta / 2)
    system = ra.System(ra.k_out_of_n(needed, *map(ra.series, hidden, found, strict=True)))
    exact = ra.average_unavailability(system, 2 * YEAR, YEAR)
    formula = iec_formula(needed, count, rate, diagnosed, beta)
    assert 0.97 * formula < exact < formula
    assert tabled == float(f"{formula:.1e}")


def test_the_bands():
    assert [ra.safety_integrity_level(x) for x in (0.1, 0.099, 1e-2, 1e-3, 1e-4, 0)] == [
        0,
        1,
        1,
        2,
        3,
        4,
    ]
    assert [ra.safety_integrity_level(pfh=x) for x in (1e-5, 1e-6, 1e-7, 1e-8, 9e-9)] == [
        0,
        1,
        2,
        3,
        4,
    ]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: channel("A", test_interval=0), "test_interval"),
        (lambda: channel("A", coverage=90), "coverage"),
        (lambda: channel("A", repair_rate=0.1), "repair_time"),
        (lambda: ra.System(channel("A")).unavailability(), "average"),
        (lambda: ra.average_unavailability(ra.System(channel("A")), 5, 9), "a period runs"),
    ],
)
def test_mistakes_are_named(ask, message):
    with pytest.raises(mdd.InputError, match=message):
        ask()
