import pytest
from scipy import stats

from mdd import analysis as ra
from mdd.analysis.model import laws
from mdd.analysis.report.law_text import law_text


def law(**given):
    return ra.Component("a", **given)._law


CASES = {
    "rates off→on at 0.5, on→off at 0.001": law(failure_rate=1e-3, repair_rate=0.5),
    "rates on→off at 2 (uncertain); at first probabilities 1, 0": law(
        failure_rate=ra.uniform(1, 3), initial=0
    ),
    "probabilities 0.25 (uncertain), the rest": law(unavailability=ra.beta(1, 3)),
    "lifetime weibull_min(2, scale=40)": law(lifetime=stats.weibull_min(2, scale=40)),
    "Weibull scale 40, shape 2, shift 0": laws.Weibull(40.0, 2.0, 0.0),
    "with probability 0.1, rates on→off at 1": laws.Share(0.1, law(failure_rate=1)),
    "between rates on→off at 2 and rates on→off at 1": law(failure_rate=ra.interval(1, 2)),
}


@pytest.mark.parametrize("text", CASES)
def test_a_law_in_words(text):
    assert law_text(CASES[text], ["off", "on"]) == text


def test_every_kind_of_law_has_words():
    assert set(map(type, CASES.values())) == set(laws.Law.__subclasses__())
