import pytest
from scipy import stats

from mdd import analysis as ra
from mdd.analysis.model.laws import law as laws
from mdd.analysis.model.laws import lifetimes
from mdd.analysis.model.laws.chain import Chain
from mdd.analysis.model.laws.succession import Succession
from mdd.analysis.model.laws.trajectory import Trajectory
from mdd.analysis.report.law_text import law_text


def law(**given):
    return ra.Component("a", **given).law


ONE_THEN_TWO = [law(failure_rate=1), law(failure_rate=2)]
CASES = {
    "failure rate 0.001, repair rate 0.5": law(failure_rate=1e-3, repair_rate=0.5),
    "failure rate 2 (uncertain); at first probabilities 1, 0": law(
        failure_rate=ra.uniform(1, 3), initial=0
    ),
    "probabilities 0.25 (uncertain), the rest": law(unavailability=ra.beta(1, 3)),
    "lifetime weibull_min(2, scale=40)": law(lifetime=stats.weibull_min(2, scale=40)),
    "Weibull scale 40, shape 2, shift 0": lifetimes.Weibull(40.0, 2.0, 0.0),
    "with probability 0.1, failure rate 1": laws.Share(0.1, law(failure_rate=1)),
    "between failure rate 2 and failure rate 1": law(failure_rate=ra.interval(1, 2)),
    "0.5 of the hazard of the Weibull scale 9, shape 2, shift 0": lifetimes.Hazard(
        0.5, lifetimes.Weibull(9.0, 2.0, 0.0)
    ),
    "fails at 0.1; all of that is found by tests every 2 from 2": law(
        failure_rate=0.1, test_interval=2
    ),
    "a Markov chain of 2 states": Chain([1, 0], [(0, 1, 1, 0.5)], 2),
    "failure rate 1; then failure rate 2": Succession(ONE_THEN_TWO, [0.0, 0.0], 1.0),
    "failure rate 2; then failure rate 1": Trajectory(ONE_THEN_TWO[::-1], [1.0, 1.0]),
}


@pytest.mark.parametrize("text", CASES)
def test_a_law_in_words(text):
    assert law_text(CASES[text], ["off", "on"]) == text


def test_rates_between_more_states_name_them():
    steps = law(rate_matrix=[[0, 0, 0], [2, None, 0], [0, 1, None]], mission_time=1)
    assert law_text(steps, ["off", "slow", "on"]) == "rates slow→off at 2, on→slow at 1"


def test_every_kind_of_law_has_words():
    assert set(map(type, CASES.values())) == set(laws.Law.__subclasses__())
