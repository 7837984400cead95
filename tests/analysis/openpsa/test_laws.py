import math

import numpy as np
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.analysis.openpsa.support import TIME, basic, event, gate, over, parameter, tag, tree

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
    assert ra.reliability(system, TIMES) == pytest.approx(lifetime.sf(TIMES), rel=1e-12, abs=0)
    assert ra.failure_frequency(system, TIMES) == pytest.approx(lifetime.pdf(TIMES))
    assert ra.mean_time_to_failure(system) == pytest.approx(lifetime.mean(), rel=1e-11)


def test_a_repaired_event(system_of):
    system = system_of(tag("GLM", 0.3, 0.01, 0.09, TIME))
    assert ra.unavailability_at(system, TIMES) == pytest.approx(0.1 + 0.2 * np.exp(-0.1 * TIMES))
    assert ra.mean_up_time(system) == pytest.approx(100)
    with pytest.raises(mdd.InputError, match="without repair"):
        ra.reliability(system, 1)


def test_any_other_formula_of_time_gives_availability_alone(system_of):
    system = system_of(tag("periodic-test", 1e-3, 100, 100, TIME))
    since_test = np.array([40, 100, 30])
    assert ra.availability_at(system, [40, 200, 230]) == pytest.approx(np.exp(-1e-3 * since_test))
    for measure, time in (
        (ra.reliability, 1),
        (ra.failure_frequency, 1),
        (ra.availability_at, math.inf),
    ):
        with pytest.raises(mdd.InputError, match="'e'"):
            measure(system, time)
    with pytest.raises(mdd.InputError, match=r"'e'.*from 0 to 1, not 2"):
        ra.availability_at(system_of(tag("mul", 1e-3, TIME)), 2000)


def test_common_cause_events_follow_their_group_through_time(pytestconfig):
    path = pytestconfig.rootpath / "examples" / "cooling.xml"
    system = ra.load(path, top="NoCooling", mission_time=1)
    each = [ra.load(path, top="NoCooling", mission_time=t).unavailability() for t in TIMES]
    assert ra.unreliability(system, TIMES) == pytest.approx(each, rel=1e-12)
    slope = np.diff(ra.unreliability(system, [399.9, 400.1])) / 0.2
    assert ra.failure_frequency(system, 400) == pytest.approx(slope[0])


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
