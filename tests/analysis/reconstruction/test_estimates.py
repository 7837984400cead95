"""Probabilities and rates from the log."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import simulated_changes, with_system
from tests.tolerance import approx

RATES = {"a": (0.01, 0.1), "b": (0.02, 0.05), "c": (0.005, 0.02)}


def plant(a, b, c):
    return a & (b | c)


def test_shares_of_the_rows_in_which_the_state_is_known():
    log = pd.DataFrame(
        {"a": [0, 2, 2, None, 2], "b": [1, 1, 0, 1, 1], "system": [0, 1, None, 1, 1]}
    )
    found = ra.reconstruct(log, estimate=True)
    assert found.components[0].probabilities == approx([0.25, 0, 0.75])
    assert found.components[1].probabilities == approx([0.2, 0.8])
    assert (found.observed_availability(), found.availability()) == (0.75, approx((0.6, 0.75)))


def test_given_components_keep_their_states_but_not_their_probabilities():
    pump = ra.Component(
        "pump", [0.5, 0.25, 0.25], states=["off", "slow", "on"], performance=[0, 1, 5]
    )
    log = pd.DataFrame({"pump": ["off", "on", "on", "on"], "system": [0, 1, 1, 1]})
    (found,) = ra.reconstruct(log, [pump], estimate=True).components
    assert (found.states, found.performance.tolist()) == (pump.states, [0, 1, 5])
    assert found.probabilities == approx([0.25, 0, 0.75])


def test_the_uncertainty_of_a_share_is_that_of_its_counts():
    log = pd.DataFrame({"a": [0] * 5 + [1] * 45}).assign(system=lambda x: x.a)
    drawn = ra.Uncertainty(ra.reconstruct(log, estimate=True).system, 4000, seed=1).availability()
    assert stats.kstest(drawn.values, stats.beta(45, 5).cdf).pvalue > 0.01


def test_steps_are_no_sample():
    log = pd.DataFrame([["a", 1, 0, 1, 1]], columns=["component", "from", "to", "level", "a"])
    with pytest.raises(mdd.InputError, match="a log of steps is no sample"):
        ra.reconstruct(log, estimate=True)
    with pytest.raises(mdd.InputError, match="needs estimate=True"):
        ra.reconstruct(log).observed_availability()
    with pytest.raises(mdd.InputError, match="'a' is never known"):
        ra.reconstruct(pd.DataFrame({"a": [None], "b": [0], "system": [0]}), estimate=True)


@pytest.mark.filterwarnings("error")
def test_a_long_history_gives_its_rates_back_and_they_survive_a_file(tmp_path):
    history = with_system(simulated_changes(RATES, 200_000, np.random.default_rng(1)), plant)
    ra.reconstruct(history, estimate=True).system.save(tmp_path / "found.mdd")
    found = ra.load(tmp_path / "found.mdd")
    a, b, c = (
        ra.Component(x, failure_rate=down, repair_rate=up) for x, (down, up) in RATES.items()
    )
    truth, times = ra.System(ra.series(a, ra.parallel(b, c))), [1, 10, 100, np.inf]
    assert 1 - ra.availability_at(found, times) == approx(
        1 - ra.availability_at(truth, times), rel=0.08
    )
    low, high = np.quantile(
        ra.Uncertainty(found, 2000, seed=1).availability().values, [0.005, 0.995]
    )
    assert low < truth.availability() < high < low + 0.03


@pytest.mark.filterwarnings("error", "ignore:.*worst state is the usual one")
@pytest.mark.parametrize("seed", range(4))
def test_long_outages_are_no_sign_of_dependence(seed):
    rng = np.random.default_rng(seed)
    rates = {
        f"x{i}": (10 ** rng.uniform(-3.5, -1.5), 10 ** rng.uniform(-2.5, -1)) for i in range(20)
    }
    history = with_system(simulated_changes(rates, 10_000, rng), lambda x0, **_: x0)
    wide = history.pivot(index="time (h)", columns="component", values="state").ffill()
    hourly = wide.reindex(np.arange(10_000.0), method="ffill").reset_index(drop=True)
    for log in (history, hourly):
        assert not ra.reconstruct(log, target="system", estimate=True).knowledge.origin.doubts


def test_a_common_cause_in_a_history_is_found():
    changes = simulated_changes(RATES | {"grid": (0.005, 0.05)}, 50_000, np.random.default_rng(2))
    states, seen = dict.fromkeys([*RATES, "grid"], 1), []
    for hour, name, states[name] in changes:
        seen += [
            (hour, x, states[x] & (states["grid"] | (x == "b")))
            for x in RATES
            if hour or name == "a"
        ]
    with pytest.warns(mdd.InputWarning, match="'a' and 'c' are not independent") as caught:
        ra.reconstruct(with_system(seen, lambda b, **_: b), estimate=True)
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore:.*worst state is the usual one")
@pytest.mark.parametrize("working", [0.3, 0.5, 0.95])
@pytest.mark.parametrize("is_opposed", [False, True])
def test_dependent_columns_are_found_with_their_shares(working, is_opposed):
    rng = np.random.default_rng(3)
    log = pd.DataFrame((rng.random((3000, 4)) < working).astype(int), columns=list("abcd"))
    log["d"] = np.where(rng.random(3000) < 0.6, log.b ^ is_opposed, log.d)
    with pytest.warns(mdd.InputWarning, match="'b' and 'd' are not independent"):
        found = ra.reconstruct(log.assign(system=log.a), estimate=True)
    (pair,) = found.knowledge.origin.estimates.dependences
    assert pair.together == approx(np.mean(log.b + log.d == 0))
    assert pair.if_independent == approx(np.mean(log.b == 0) * np.mean(log.d == 0))


def test_rows_with_1_for_failed_are_pointed_out():
    rows = pd.DataFrame([(0, 0, 0)] * 7 + [(1, 0, 0), (0, 1, 0), (1, 1, 1)], columns=[*"abs"])
    with pytest.warns(mdd.InputWarning, match="usual one for the system and every component"):
        ra.reconstruct(rows, estimate=True)
    assert ra.reconstruct(rows, estimate=True, labels=[1, 0]).observed_availability() == approx(0.9)
