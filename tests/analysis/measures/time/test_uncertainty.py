import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

SIGMA = math.log(3) / stats.norm.ppf(0.95)


def study(structure, samples=20_000, **options):
    return ra.Uncertainty(ra.System(structure), samples, **options)


def agrees(sample, mean):
    return np.all(abs(sample.mean - mean) < 4 * sample.standard_error)


@pytest.mark.parametrize(
    ("estimate", "law"),
    [
        (ra.lognormal(1e-3, 3), stats.lognorm(SIGMA, scale=1e-3 * math.exp(-(SIGMA**2) / 2))),
        (ra.lognormal(median=1e-3, error_factor=3), stats.lognorm(SIGMA, scale=1e-3)),
        (ra.beta(2, 30), stats.beta(2, 30)),
        (ra.gamma(3, 1e-3), stats.gamma(3, scale=1e-3)),
        (ra.uniform(0.1, 0.3), stats.uniform(0.1, 0.2)),
        (ra.normal(0.5, 0.01), stats.norm(0.5, 0.01)),
        (0.1 + ra.uniform(0, 1) / 5, stats.uniform(0.1, 0.2)),
    ],
)
def test_each_distribution(estimate, law):
    valve = ra.Component("valve", unavailability=estimate)
    sample = study(valve).unavailability()
    assert valve.probabilities[0] == approx(law.mean())
    assert stats.kstest(sample.values, law.cdf).pvalue > 1e-3
    assert agrees(sample, law.mean())
    assert sample.percentile([5, 50, 95]) == approx(law.ppf([0.05, 0.5, 0.95]), rel=0.04)
    assert sample.deviation == approx(law.std(), rel=0.04)


def test_dirichlet():
    weights = [5, 0.5, 20, 2]
    sample = study(ra.Component("pump", ra.dirichlet(weights))).state_probabilities()
    assert agrees(sample, stats.dirichlet(weights).mean())
    assert np.cov(sample.values.T) == approx(stats.dirichlet(weights).cov(), abs=2e-4)
    for weight, column in zip(weights, sample.values.T, strict=True):
        assert stats.kstest(column, stats.beta(weight, sum(weights) - weight).cdf).pvalue > 1e-3


def test_one_estimate_in_two_components_is_one_number():
    def pair(first, second):
        a, b = ra.Component("a", unavailability=first), ra.Component("b", unavailability=second)
        system = pickle.loads(pickle.dumps(ra.System(ra.parallel(a, b))))
        return ra.Uncertainty(system).unavailability()

    shared = ra.uniform(0, 1)
    assert agrees(pair(shared, shared), 1 / 3)
    assert agrees(pair(shared, ra.uniform(0, 1)), 1 / 4)


def test_the_seed_decides_and_every_question_sees_the_same_samples(monkeypatch):
    monkeypatch.setattr("mdd.analysis.measures.time.rows._ENTRIES_AT_ONCE", 1)
    valve = ra.Component("valve", ra.beta(9, 1))
    first, again, other = (study(valve, 100, seed=seed) for seed in (1, 1, 2))
    values = first.availability().values
    assert values.tolist() == again.availability().values.tolist()
    assert len({*values, *other.availability().values}) == 200
    assert first.unavailability().values == approx(1 - values)


def test_uncertain_rates():
    rate = ra.gamma(4, 0.25)
    unit = ra.Component("unit", failure_rate=rate)
    assert agrees(study(unit, time=2).availability(), 1.5**-4)
    later = ra.Component("later", failure_rate=rate, mission_time=3)
    sooner = ra.Component("sooner", failure_rate=rate, mission_time=1)
    assert agrees(study(ra.series(later, sooner)).availability(), 2.0**-4)
    with pytest.raises(mdd.InputError, match=r"'unit'.*no time is given"):
        study(unit).availability()


def test_uncertain_rates_in_a_matrix_equal_two_components():
    rate = ra.lognormal(0.01, 5)
    pair = [ra.Component(name, failure_rate=rate, repair_rate=1) for name in "ab"]
    merged = ra.Component(
        "ab", rate_matrix=[[None, 2, 0], [rate, None, 1], [0, 2 * rate, -rate * 2]]
    )
    for time in (None, 0.7):
        one, other = study(ra.parallel(*pair), 200, time=time), study(merged, 200, time=time)
        assert one.unavailability().values == approx(
            other.unavailability().values, abs=0, rel=1e-12
        )
        assert one.failure_frequency().values == approx(other.failure_frequency().values)


def test_samples_out_of_range_are_clipped_with_a_warning():
    with pytest.warns(mdd.InputWarning, match="out of range, and were clipped"):
        sample = study(ra.Component("a", unavailability=ra.lognormal(0.5, 10))).unavailability()
    assert sample.values.max() == 1


def test_the_stability_of_a_ranking():
    a = ra.Component("a", unavailability=ra.uniform(0.1, 0.5))
    b, c, d = (
        ra.Component(x, unavailability=q) for x, q in zip("bcd", (0.2, 0.01, 0.01), strict=True)
    )
    ranking = study(ra.series(d, c, b, a)).ranking(ra.birnbaum, ra.drops_below(1))
    assert list(ranking) == ["a", "b", "d", "c"]
    assert ranking["a"].first == approx(0.75, abs=0.01)
    assert ranking["b"].rank.percentile([5, 95]).tolist() == [1, 2]
    assert set(ranking["c"].rank.values) == set(ranking["d"].rank.values) == {3}
    assert agrees(ranking["b"].figure, 0.7 * 0.99**2)


def test_any_measure_and_a_certain_system():
    system = ra.System(ra.Component("unit", ra.beta(3, 1), performance=[0, 100]))
    assert agrees(ra.Uncertainty(system).of(system.expected_performance), 75)
    assert set(study(ra.Component("a", 0.5), 10).availability().values) == {0.5}


def test_a_system_with_no_components_has_one_answer_in_every_sample():
    certain = study(1, 5)
    assert certain.state_probabilities().values.tolist() == [[0, 1]] * 5
    assert certain.availability().values.tolist() == [1] * 5
    assert certain.failure_frequency().values.tolist() == [0] * 5
    assert certain.ranking(ra.birnbaum, ra.drops()) == {}


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda x: x.ranking(ra.structural, ra.drops()), "structural takes no probabilities"),
        (lambda x: x.ranking(ra.diri, ra.drops()), "diri gives no table"),
        (lambda x: x.ranking(ra.birnbaum), "birnbaum: missing .* 'change'"),
        (lambda x: x.ranking(ra.gradient, probabilities={}), "from the samples"),
        (lambda x: x.ranking("birnbaum"), "expected a measure"),
        (lambda x: x.of(0.5), "expected a function"),
        (lambda x: x.of(lambda rows: 0.5), "a row for each row"),
        (lambda x: x.of(lambda rows: [1, 2]), "a row for each row"),
        (lambda x: x.of(lambda rows: rows), "a row for each row"),
    ],
)
def test_a_question_that_does_not_fit_the_samples_is_refused(ask, message):
    with pytest.raises(mdd.InputError, match=message):
        ask(study(ra.Component("a", ra.beta(3, 1)), 5))


def corners(lows, highs):
    """Vertices of the distributions within the bounds, found by linear programming."""
    ones = [[1] * len(lows)]
    for costs in itertools.permutations(range(len(lows))):
        yield optimize.linprog(
            costs, A_eq=ones, b_eq=[1], bounds=[*zip(lows, highs, strict=True)]
        ).x


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_interval_bounds_are_the_extremes_over_all_corners(seed):
    random = np.random.default_rng(seed)
    middles = random.dirichlet([2, 2, 2], 2)
    lows, highs = (
        middles * random.random((2, 3)),
        np.minimum(middles + random.random((2, 3)) / 4, 1),
    )
    parts = [
        ra.Component(f"c{i}", list(map(ra.interval, lows[i], highs[i], strict=True)))
        for i in range(2)
    ]
    levels = np.sort(np.sort(random.integers(0, 3, (3, 3)), axis=0), axis=1)
    levels[2, 2] = 2
    system = ra.System(ra.table(levels, *parts))
    pairs = list(itertools.product(*map(corners, lows, highs, strict=True)))
    for level in (1, 2):
        found = [a @ (levels >= level) @ b for a, b in pairs]
        assert ra.availability_bounds(system, level) == approx((min(found), max(found)))
        assert ra.unavailability_bounds(system, level) == approx((1 - max(found), 1 - min(found)))


def test_intervals_keep_small_probabilities_and_take_rates():
    valve = ra.Component("valve", ra.interval(0.999999999, 0.9999999999))
    assert ra.unavailability_bounds(ra.System(valve)) == (1e-10, 1e-9)
    pump = ra.Component("p", failure_rate=ra.interval(1, 2), repair_rate=ra.interval(2, 9))
    assert ra.availability_bounds(ra.System(pump)) == approx((0.5, 0.9))
    unit = ra.System(ra.Component("u", failure_rate=ra.interval(1, 2)))
    assert ra.availability_bounds(unit, time=3) == approx((math.exp(-6), math.exp(-3)))


def test_intervals_assume_no_value_and_need_a_monotone_system():
    a, b = ra.Component("a", ra.interval(0.1, 0.2)), ra.Component("b", 0.5)
    assert a.probabilities is None
    with pytest.raises(mdd.InputError, match="availability_bounds"):
        study(a).availability()
    with pytest.raises(mdd.InputError, match="monotone"):
        ra.availability_bounds(ra.System(a ^ b))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: ra.lognormal(1e-3), "error factor"),
        (lambda: ra.lognormal(1e-3, 0.5), "error factor of 1 or more"),
        (lambda: ra.lognormal(1e-3, 3, median=1e-3), "either a mean or a median"),
        (lambda: ra.beta(0, 1), "positive"),
        (lambda: ra.uniform(2, 1), "lower bound first"),
        (lambda: ra.dirichlet([1, 0]), "positive weights"),
        (lambda: ra.dirichlet({1: 5, 2: 20}), "a list of positive weights"),
        (lambda: ra.lognormal(None, 3, median=1, level=ra.beta(9, 1)), "a fixed number"),
        (lambda: ra.Uncertainty("plant.toml"), "expected a system, not"),
        (lambda: ra.interval(0.5, 0.4), "low <= high"),
        (lambda: ra.Component("a", ra.interval(0.5, 1.4)), "from 0 to 1"),
        (lambda: ra.Component("a", [ra.interval(0, 0.1), 0.5]), "cannot sum to 1"),
        (lambda: ra.Component("a", [ra.interval(0, 1), ra.beta(1, 1)]), "not both"),
        (lambda: ra.Component("a", [ra.beta(1, 1), 0.9]), "sum to 1.4"),
        (lambda: ra.Component("a", ra.gamma(3, 1)), "from 0 to 1"),
        (lambda: study(ra.Component("a", 0.5), 0), "samples must be"),
        (lambda: study(ra.Component("a", 0.5), seed=-1), "seed must be"),
        (lambda: study(ra.Component("a", 0.5), time=-1), "0 or more"),
        (lambda: study(ra.Component("a", 0.5)).availability().percentile(101), "0 to 100"),
    ],
)
def test_mistakes(mistake, message):
    with pytest.raises(mdd.InputError, match=message):
        mistake()
