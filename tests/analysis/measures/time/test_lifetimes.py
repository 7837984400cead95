import math

import numpy as np
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

TIMES = np.array([0, 1e-6, 10, 700, 5000, 1e5])


def close(expected, rel=1e-12):
    return approx(expected, rel=rel)


def units(*rates):
    return [ra.Component(f"u{i}", failure_rate=rate) for i, rate in enumerate(rates)]


def alone(lifetime):
    return ra.System(ra.Component("a", lifetime=lifetime))


def test_exponential_series():
    system = ra.System(ra.series(*units(1e-3, 2e-3, 5e-4)))
    assert ra.reliability(system, TIMES) == close(np.exp(-3.5e-3 * TIMES))
    assert ra.unreliability(system, TIMES) == close(-np.expm1(-3.5e-3 * TIMES))
    assert ra.failure_frequency(system, TIMES) == close(3.5e-3 * np.exp(-3.5e-3 * TIMES))
    assert ra.mean_time_to_failure(system) == close(1 / 3.5e-3)


@pytest.mark.parametrize(("a", "b"), [(1e-3, 4e-3), (1e-9, 1.0), (1e6, 1e-15)])
def test_exponential_parallel(a, b):
    system = ra.System(ra.parallel(*units(a, b)))
    assert ra.unreliability(system, TIMES) == close(np.expm1(-a * TIMES) * np.expm1(-b * TIMES))
    assert ra.mean_time_to_failure(system) == close(1 / a + 1 / b - 1 / (a + b))


@pytest.mark.parametrize(("k", "n"), [(2, 3), (1, 5), (40, 60)])
def test_exponential_k_out_of_n(k, n):
    system = ra.System(ra.k_out_of_n(k, *units(*[1e-3] * n)))
    up, down = np.exp(-1e-3 * TIMES[:-1]), -np.expm1(-1e-3 * TIMES[:-1])
    exactly = {i: math.comb(n, i) * up**i * down ** (n - i) for i in range(k, n + 1)}
    assert ra.reliability(system, TIMES[:-1]) == close(sum(exactly.values()))
    assert ra.failure_frequency(system, TIMES[:-1]) == close(k * 1e-3 * exactly[k], 1e-9)
    assert ra.mean_time_to_failure(system) == close(sum(1e3 / i for i in exactly))


def test_importance_at_an_array_of_times():
    system = ra.System(ra.parallel(*units(1e-3, 4e-3)))
    table = ra.birnbaum(system, ra.drops_below(1), probabilities=ra.probabilities_at(system, TIMES))
    assert table["u0"] == close(-np.expm1(-4e-3 * TIMES), 1e-9)


@pytest.mark.parametrize(
    "lifetime",
    [
        stats.weibull_min(0.3, scale=1e7),
        stats.weibull_min(400, scale=1e-3),
        stats.lognorm(3, scale=50),
        stats.gamma(2.5, loc=100, scale=7),
        stats.uniform(99.9, 0.2),
        stats.triang(0.3, scale=8),
        stats.pareto(1.1),
        stats.poisson(6),
        stats.hypergeom(30, 12, 6),
        stats.randint(7, 31, loc=0.5),
        stats.mielke(10.4, 4.6),
        stats.rel_breitwigner(36.5),
        stats.Uniform(a=2, b=9) if hasattr(stats, "Uniform") else stats.uniform(2, 7),
    ],
)
def test_the_mean_life_of_any_distribution(lifetime):
    assert ra.mean_time_to_failure(alone(lifetime)) == close(lifetime.mean(), 1e-10)


def test_a_lifetime_gives_its_own_curves():
    lifetime = stats.weibull_min(2, scale=5000)
    assert ra.reliability(alone(lifetime), TIMES) == close(lifetime.sf(TIMES))
    assert ra.failure_frequency(alone(lifetime), TIMES) == close(lifetime.pdf(TIMES))
    assert ra.availability_at(alone(lifetime), math.inf) == 0


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="this scipy is too old")
def test_a_discrete_lifetime_of_the_newer_kind_steps_like_one_of_the_older():
    newer, older, times = alone(stats.Binomial(n=10, p=0.3)), stats.binom(10, 0.3), [0.5, 2, 2.5]
    assert ra.reliability(newer, times) == close(older.sf(times))
    assert ra.mean_time_to_failure(newer) == close(3, 1e-10)
    with pytest.raises(mdd.InputError, match="discrete"):
        ra.failure_frequency(newer, 2)


def test_lives_that_may_be_endless_or_over_at_once():
    (unit,), lucky = units(0.5), ra.Component("lucky", 0.25)
    assert ra.mean_time_to_failure(ra.System(ra.series(unit, lucky))) == close(0.5)
    assert ra.mean_time_to_failure(ra.System(ra.parallel(unit, lucky))) == math.inf
    assert ra.mean_time_to_failure(alone(stats.pareto(1))) == math.inf
    assert ra.mean_time_to_failure(ra.System(ra.series(unit, 0))) == 0
    assert ra.reliability(ra.System(lucky), [1, 2]).tolist() == [0.25, 0.25]


def test_a_curve_with_too_many_steps_says_how_good_its_area_is():
    with pytest.warns(mdd.InputWarning, match="very many steps"):
        assert ra.mean_time_to_failure(alone(stats.geom(1e-4))) == close(1e4, 1e-5)


def test_wear_through_several_states():
    wear = [[0, 0, 0], [2, -2, 0], [0, 1e-9, -1e-9]]
    system = ra.System(ra.Component("a", rate_matrix=wear, performance=[0, 40, 100]))
    assert ra.mean_time_to_failure(system, 2) == close(1e9)
    assert ra.mean_time_to_failure(system, demand=30) == close(1e9 + 0.5)


def test_availability_is_never_passed_off_as_reliability():
    a, b = units(1, 2)
    alike = ra.System(a == b)  # the first failure brings it down, and the second back up
    assert ra.reliability(alike, 1) == close(np.exp(-3))
    assert ra.mean_time_to_failure(alike) == close(1 / 3)
    pump = ra.Component("pump", failure_rate=1, repair_rate=1e-9)
    seal = ra.Component("seal", lifetime=stats.weibull_min(2))
    for measure in ra.reliability, ra.unreliability, ra.mean_time_to_failure:
        with pytest.raises(mdd.InputError, match="'seal' has no constant rates"):
            measure(ra.System(pump | seal), 1)


def test_bounds_are_not_advised_for_a_formula_that_has_none(tmp_path):
    numbers = "".join(f'<float value="{x}"/>' for x in (1e-4, 0.1, 720, 100))
    law = f"<periodic-test>{numbers}<system-mission-time/></periodic-test>"
    (path := tmp_path / "tree.xml").write_text(
        '<opsa-mef><define-gate name="top"><basic-event name="a"/></define-gate>'
        f'<define-basic-event name="a">{law}</define-basic-event></opsa-mef>'
    )
    for measure in ra.reliability, ra.reliability_bounds:
        with pytest.raises(mdd.InputError, match=r"give its rates$"):
            measure(ra.load(path, mission_time=1000), 500)


def test_a_system_that_is_not_repaired_has_no_spells():
    with pytest.raises(mdd.InputError, match="ask for mean_time_to_failure"):
        ra.mean_up_time(ra.System(*units(1)))


def test_times_beyond_one_chunk(monkeypatch):
    monkeypatch.setattr("mdd.analysis.measures.time.rows._ENTRIES_AT_ONCE", 1)
    times = np.linspace(0, 5, 50)
    assert ra.reliability(ra.System(ra.series(*units(1, 2))), times) == close(np.exp(-3 * times))
    assert ra.reliability(ra.System(*units(1)), []).shape == (0,)
