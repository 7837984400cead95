"""Groups, against dense Markov chains, enumeration and simulation."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mdd
from mdd import analysis as ra
from tests import chains
from tests.tolerance import approx

RATES = st.sampled_from([(0.1, 1.0), (0.1, 1.0), (0.3, 1.0), (0.2, 0.5)])
STRUCTURES = {
    "vote": (lambda x: ra.k_out_of_n(2, *x), lambda x: sum(x) >= 2),
    "sum": (lambda x: ra.total(*x) >= 3, lambda x: sum(x) >= 3),
    "one vital": (lambda x: x[0] & ra.parallel(*x[1:]), lambda x: x[0] and any(x[1:])),
    "trains": (lambda x: x[0] & x[1] | x[2] & x[3], lambda x: (x[0] and x[1]) or (x[2] and x[3])),
    "one unused": (lambda x: x[0] | x[2] | x[3], lambda x: x[0] or x[2] or x[3]),
    "not monotone": (lambda x: ra.total(*x) != 2, lambda x: sum(x) != 2),
}


def repaired(rates):
    return [ra.Component(f"c{i}", failure_rate=f, repair_rate=r) for i, (f, r) in enumerate(rates)]


def check_over_time(system, chain, works, time):
    down = chain.probability(lambda state: not works(state), time)
    assert ra.unavailability_at(system, time) == approx(down)
    assert ra.failure_frequency(system, time) == approx(chain.frequency(works, time))
    assert ra.unreliability(system, time) == approx(chain.unreliability(works, time))


@settings(max_examples=25)
@given(st.lists(RATES, min_size=4, max_size=4), st.integers(1, 3), st.sampled_from([*STRUCTURES]))
def test_shared_repair_and_forced_members_equal_the_dense_chain(rates, crews, shape):
    build, structure = STRUCTURES[shape]
    system = ra.System(build(ra.shared_repair(repaired(rates), crews)))
    chain = chains.Dense(chains.workshop(rates, crews))

    def works(down, forced=()):
        return structure([dict(forced).get(part, part not in down) for part in range(4)])

    def steady(*forced):
        return chain.probability(lambda down: not works(down, forced), 500)

    check_over_time(system, chain, works, 3)
    assert system.unavailability() == approx(steady())
    birnbaum, worth = ra.birnbaum(system, ra.drops_below(1)), ra.risk_achievement_worth(system)
    for part in (0, 3):
        critical = chain.probability(
            lambda down, i=part: works(down, [(i, 1)]) and not works(down, [(i, 0)]), 500
        )
        assert birnbaum[f"c{part}"] == approx(critical)
        assert system.unavailability(1, {f"c{part}": ra.fixed(1)}) == approx(steady((part, 1)))
        assert shape == "not monotone" or worth[f"c{part}"] == approx(steady((part, 0)) / steady())


def test_shared_repair_equals_a_simulation():
    rates = [(0.5, 1.0), (0.5, 1.0), (0.9, 0.4), (0.2, 3.0)]
    system = ra.System(ra.k_out_of_n(2, *ra.shared_repair(repaired(rates), crews=1)))
    share, margin = chains.share_of_runs(
        lambda chance: any(len(down) > 2 for down in chains.history(chance, rates, 1, 3)), 10_000
    )
    assert ra.unreliability(system, 3) == approx(share, abs=margin)


def test_one_crew_for_two():
    pair = ra.shared_repair(repaired([(1e-3, 0.1)] * 2), crews=1)
    assert ra.System(ra.parallel(*pair)).unavailability() == approx(1.960399922e-4)


def test_fifty_equal_pumps_are_fifty_one_states():
    system = ra.System(ra.k_out_of_n(45, *ra.shared_repair(repaired([(1e-3, 0.1)] * 50), crews=2)))
    weights = np.cumprod(
        [1, *((50 - down) * 1e-3 / (min(down + 1, 2) * 0.1) for down in range(50))]
    )
    assert [len(each.states) for each in system.components] == [51]
    assert system.unavailability() == approx(weights[6:].sum() / weights.sum())
    critical = (weights[5] * 45 / 50 + weights[6] * 6 / 50) / weights.sum()
    assert ra.birnbaum(system, ra.drops_below(1))["c17"] == approx(critical)


def test_an_astronomical_size_is_rounded():
    with pytest.raises(mdd.LimitError, match=r"has at least 1\.15e\+602 states"):
        ra.shared_repair(repaired([(1 + i, 1) for i in range(2000)]))


def test_alpha_factors_without_the_first_get_a_warning():
    with pytest.warns(mdd.InputWarning, match=r"sum to 0\.15"):
        ra.common_cause([ra.Component(name, 0.99) for name in "ABC"], alpha=[0.1, 0.05])


def test_a_group_that_is_too_large_is_refused_with_its_size():
    size = sum(math.perm(12, down) for down in range(13))
    with pytest.raises(mdd.LimitError, match=f"has {size:,} states"):
        ra.shared_repair(repaired([(1 + i, 9) for i in range(12)]))
    with pytest.raises(mdd.LimitError, match="has 1,048,576 states"):
        ra.dependent(repaired([(1, 9)] * 20), [])
    with pytest.raises(mdd.LimitError, match="has 1,073,741,823 causes"):
        ra.common_cause(repaired([(1, 9)] * 30), mgl=[0.5] * 29)


@settings(max_examples=30)
@given(
    st.lists(RATES, min_size=3, max_size=4),
    st.integers(1, 2),
    st.sampled_from([0, 0.3, 1]),
    st.sampled_from([0.9, 1]),
    st.booleans(),
)
def test_standby_equals_the_dense_chain(rates, needed, dormancy, switch, is_repaired):
    rates = [(failure, repair * is_repaired) for failure, repair in rates]
    system = ra.System(ra.standby(repaired(rates), needed, dormancy, switch))
    chain = chains.Dense(chains.spares(rates, needed, dormancy, switch))
    check_over_time(system, chain, lambda state: state.count("r") == needed, 4)


def test_a_warm_spare_with_a_switch():
    units = [ra.Component(name, failure_rate=1e-3) for name in "AB"]
    system = ra.System(ra.standby(units, needed=1, dormancy=0.1, switch=0.99))
    assert ra.reliability(system, 1000) == approx(0.7144621802)
    assert ra.mean_time_to_failure(system) == approx(1900)


def test_a_cold_spare_that_wears_out():
    life = stats.weibull_min(2, scale=1000)
    system = ra.System(ra.standby([ra.Component(name, lifetime=life) for name in "AB"]))
    assert ra.reliability(system, 1500) == approx(0.6341866627)
    assert ra.mean_time_to_failure(system) == approx(2 * life.mean())


def test_warm_spares_that_wear_out_equal_a_simulation():
    shapes = 2, 0.8, 3
    units = [ra.Component(str(c), lifetime=stats.weibull_min(c, scale=10)) for c in shapes]

    def lasts(chance):
        lives = [chance.weibullvariate(10, shape) for shape in shapes]
        return chains.life_with_spares(chance, lives, 0.4, 0.9) > 16

    share, margin = chains.share_of_runs(lasts, 30_000)
    system = ra.System(ra.standby(units, dormancy=0.4, switch=0.9))
    assert ra.reliability(system, 16) == approx(share, abs=margin)


@pytest.mark.parametrize(
    ("factors", "by_size"),
    [
        ({"beta": 0.2}, [0.8, 0, 0.2]),
        ({"mgl": [0.2, 0.25]}, [0.8, 0.075, 0.05]),
        ({"alpha": [0.85, 0.1, 0.05]}, [0.85 / 1.2, 0.1 / 1.2, 0.15 / 1.2]),
        ({"phi": [0.7, 0.2, 0.1]}, [0.7, 0.2, 0.1]),
    ],
)
def test_common_cause_equals_enumeration_of_its_causes(factors, by_size):
    members = ra.common_cause([ra.Component(x, unavailability=0.1) for x in "ABC"], **factors)
    sets = [x for size in (1, 2, 3) for x in itertools.combinations(range(3), size)]
    down = critical = 0
    for occur in itertools.product((False, True), repeat=len(sets)):
        chances = [0.1 * by_size[len(x) - 1] for x in sets]
        weight = math.prod(p if x else 1 - p for p, x in zip(chances, occur, strict=True))
        failed = set().union(*itertools.compress(sets, occur))
        down += weight * (len(failed) >= 2)
        critical += weight * (len(failed - {0}) == 1)
    system = ra.System(ra.k_out_of_n(2, *members))
    assert system.unavailability() == approx(down)
    assert ra.birnbaum(system, ra.drops_below(1))["A"] == approx(critical)


def test_any_joint_probabilities():
    table = np.array([[0.05, 0.1, 0.05], [0.1, 0.2, 0.5]])
    a, b = ra.dependent([ra.Component("A", states=2), ra.Component("B", states=3)], table)
    system = ra.System(a + b)
    assert system.state_probabilities() == approx([0.05, 0.2, 0.25, 0.5])
    assert ra.birnbaum(system, ra.drops_below(2))["A"] == approx(table[:, 1].sum())


def test_any_joint_rates():
    """Each of two lines fails four times as fast while it carries the load alone."""
    rates = [[None, 1, 1, 0], [0.4, None, 0, 1], [0.4, 0, None, 1], [0, 0.1, 0.1, None]]
    lines = ra.dependent([ra.Component(x, states=2) for x in "AB"], rate_matrix=rates)
    chain = chains.Dense((3, lambda state: enumerate(rates[state])))
    system = ra.System(ra.parallel(*lines))
    check_over_time(system, chain, bool, 5)
    assert ra.mean_time_to_failure(system) == approx(chain.mean_time(bool))


def test_groups_under_uncertainty():
    rate = ra.uniform(0.1, 0.5)
    probe = ra.Component("probe", unavailability=rate)
    system = ra.System(ra.parallel(*ra.shared_repair(repaired([(rate, 1)] * 2)), probe))
    study = ra.Uncertainty(system, 20, seed=3)
    x = study.of(lambda rows: rows["probe"][:, 0]).values
    assert study.unavailability().values == approx(x * 2 * x**2 / (1 + 2 * x + 2 * x**2))
    pair = ra.System(ra.standby(repaired([(rate, 0)] * 2), switch=rate) & (probe >= 0))
    study = ra.Uncertainty(pair, 20, seed=3, time=0)
    x = study.of(lambda rows: rows["probe"][:, 0]).values
    assert study.mean_time_to_failure().values == approx((1 + x) / x)
    assert study.unreliability(2).values == approx(1 - np.exp(-2 * x) * (1 + 2 * x * x))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda x: ra.common_cause(x), "one of beta"),
        (lambda x: ra.common_cause(x, beta=1.5), "factor of beta"),
        (lambda x: ra.common_cause(x, mgl=[0.1, 0.1]), "1 to 1 mgl factors"),
        (lambda x: ra.common_cause(x, phi=[0.5, 0.1]), "sum to 0.6"),
        (lambda x: ra.common_cause([x[0], ra.Component("p", 0.9)], beta=0.1), "given alike"),
        (lambda x: ra.shared_repair(x[:1]), "two components or more"),
        (lambda x: ra.shared_repair(x, crews=0), "crews"),
        (lambda x: ra.shared_repair(ra.common_cause(x, beta=0.1)), "already in a group"),
        (lambda x: ra.System(ra.shared_repair(x)[0] | x[1]), "also used by itself"),
        (lambda x: ra.System(ra.standby(x) & x[1]), "also used by itself"),
        (lambda x: ra.standby(x, needed=3), "needed"),
        (lambda x: ra.dependent(x, [0.5, 0.5]), "an axis for each part"),
    ],
)
def test_mistakes_are_named(make, message):
    with pytest.raises(mdd.InputError, match=message):
        make(repaired([(0.1, 1)] * 2))
