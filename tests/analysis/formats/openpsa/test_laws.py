import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.analysis.formats.openpsa.support import (
    TIME,
    basic,
    event,
    gate,
    over,
    parameter,
    tag,
    tree,
)
from tests.tolerance import approx

TIMES = np.array([0, 3, 50, 400, 9000])
RATE = tag("parameter", name="rate")


@pytest.fixture
def system_of(load):
    def with_one_event(expression):
        (model,) = load(tree(gate("top", event("e")), basic("e", expression)), mission_time=100)
        return ra.System(model)

    return with_one_event


@pytest.mark.parametrize(
    ("expression", "lifetime"),
    [
        (tag("exponential", 0.01, TIME), stats.expon(scale=100)),
        (tag("GLM", 0, 0.01, 0, TIME), stats.expon(scale=100)),
        (tag("Weibull", 300, 1.5, 20, TIME), stats.weibull_min(1.5, 20, 300)),
    ],
)
def test_lifetimes(system_of, expression, lifetime):
    system = system_of(expression)
    assert ra.reliability(system, TIMES) == approx(lifetime.sf(TIMES), rel=1e-12)
    assert ra.failure_frequency(system, TIMES) == approx(lifetime.pdf(TIMES))
    assert ra.mean_time_to_failure(system) == approx(lifetime.mean(), rel=1e-11)


def test_a_repaired_event(system_of):
    system = system_of(tag("GLM", 0.3, 0.01, 0.09, TIME))
    assert ra.unavailability_at(system, TIMES) == approx(0.1 + 0.2 * np.exp(-0.1 * TIMES))
    assert ra.mean_up_time(system) == approx(100)
    assert ra.reliability(system, 1) == approx(0.7 * np.exp(-0.01), rel=1e-9)


def test_any_other_formula_of_time_gives_availability_alone(system_of):
    system = system_of(tag("periodic-test", 1e-3, 100, 100, TIME))
    since_test = np.array([40, 100, 30])
    assert ra.availability_at(system, [40, 200, 230]) == approx(np.exp(-1e-3 * since_test))
    for measure, time in (
        (ra.reliability, 1),
        (ra.failure_frequency, 1),
        (ra.availability_at, math.inf),
    ):
        with pytest.raises(mdd.InputError, match="'e'"):
            measure(system, time)
    with pytest.raises(mdd.InputError, match=r"'e'.*from 0 to 1, not 2"):
        ra.availability_at(system_of(tag("mul", 1e-3, TIME)), 2000)


@pytest.mark.parametrize(
    ("period", "first"), [(175.2, 0), (0.1, 0.3), (730 / 3, 0.7), (33.3, 11.1)]
)
def test_at_the_instant_of_a_test_the_failure_is_not_yet_found(system_of, period, first):
    system = system_of(tag("periodic-test", 1e-4, period, first, TIME))
    tests = np.array(
        [float(Fraction(repr(first)) + k * Fraction(repr(period))) for k in range(1, 200)]
    )
    assert ra.unavailability_at(system, tests) == approx(-math.expm1(-1e-4 * period))
    assert ra.unavailability_at(system, tests + 1e-4) == approx(1e-8, rel=1e-6)
    assert ra.unavailability_at(system, np.nextafter(first, 99)) == approx(
        -math.expm1(-1e-4 * first), abs=1e-300
    )


def test_common_cause_events_follow_their_group_through_time(pytestconfig):
    path = pytestconfig.rootpath / "examples" / "cooling.xml"
    system = ra.load(path, top="NoCooling", mission_time=1)
    each = [ra.load(path, top="NoCooling", mission_time=t).unavailability() for t in TIMES]
    assert ra.unreliability(system, TIMES) == approx(each, rel=1e-12)
    # A central difference is off by the square of its step; Richardson's rule takes that out.
    wide, narrow = (
        np.diff(ra.unreliability(system, [400 - h, 400 + h]))[0] / 2 / h for h in (1, 0.5)
    )
    assert ra.failure_frequency(system, 400) == approx((4 * narrow - wide) / 3, rel=1e-11)


@pytest.mark.parametrize(
    ("deviate", "law"),
    [
        (tag("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
        (tag("normal-deviate", 0.5, 0.02), stats.norm(0.5, 0.02)),
        (tag("gamma-deviate", 2, 0.01), stats.gamma(2, scale=0.01)),
        (tag("beta-deviate", 2, 9), stats.beta(2, 9)),
        (
            tag("lognormal-deviate", 1e-3 * math.exp(0.5), math.exp(2), float(stats.norm.cdf(2))),
            stats.lognorm(1, scale=1e-3),
        ),
        (tag("lognormal-deviate", -7, 0.8), stats.lognorm(0.8, scale=math.exp(-7))),
        (
            tag(
                "histogram",
                0,
                tag("bin", 1, tag("uniform-deviate", 0, 0.1)),
                tag("bin", 4, tag("uniform-deviate", 0.1, 0.4)),
            ),
            stats.uniform(0, 0.4),
        ),
    ],
)
def test_deviates(system_of, deviate, law):
    values = ra.Uncertainty(system_of(deviate)).unavailability().values
    assert stats.kstest(values, law.cdf).pvalue > 1e-3


def test_events_that_share_a_parameter_are_correlated(load):
    events = [basic(name, tag("exponential", RATE, TIME)) for name in "ab"]
    rate = parameter("rate", tag("gamma-deviate", 2, 0.01))
    (model,) = load(tree(gate("top", over("or", "ab")), rate, *events), mission_time=50)
    for time, expected in ((None, 2.0**-2), (100, 3.0**-2)):
        sample = ra.Uncertainty(ra.System(model), time=time).availability()
        assert abs(sample.mean - expected) < 4 * sample.standard_error
