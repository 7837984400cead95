import numpy as np
import pytest
from scipy.linalg import expm

import mdd
from mdd import analysis as ra
from mdd.analysis.model.laws.quantity import Valuation
from tests.analysis.formats.openpsa.support import (
    TIME,
    basic,
    event,
    gate,
    occurrence,
    parameter,
    scram,
    tag,
    tree,
)
from tests.tolerance import approx

WITH_REPAIR = (1e-3, 0.05, 720, 360)
COMPLETE = (1e-3, 4e-3, 0.02, 720, 120, 0.01, 30, 0, 0.9, 0.05)


def inspected(*arguments):
    return tree(gate("top", event("a")), basic("a", tag("periodic-test", *arguments, TIME)))


def step_by_step(rate, repair, period, first, time):
    """Working, failed and in repair; a test moves what has failed into repair."""
    generator = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])
    row, now, test = np.array([1.0, 0, 0]), 0, first
    while test < time:
        works, failed, in_repair = row @ expm(generator * (test - now))
        row, now, test = np.array([works, 0, failed + in_repair]), test, test + period
    return (row @ expm(generator * (time - now)))[1:].sum()


@pytest.mark.parametrize(
    "arguments", [WITH_REPAIR, (1e-3, 1e-3, 100, 0), (1e-9, 0.5, 24, 3), (1e-3, 0, 500, 10)]
)
def test_a_test_with_repair_follows_its_markov_chain_at_all_times(load, arguments):
    (model,) = load(inspected(*arguments), mission_time=1)
    times = [0, 5, 360, 361, 1080, 5000]
    found = model.components[0].law.rows(Valuation(np.array(times, dtype=float)))[:, 0]
    assert list(found) == approx([step_by_step(*arguments, time) for time in times], rel=1e-9)


@pytest.mark.parametrize("time", [100, 120, 135, 150, 400, 840, 850, 8760, 9000])
@pytest.mark.parametrize("arguments", [WITH_REPAIR, COMPLETE, (*COMPLETE[:7], 1, 0.5, 0.3)])
def test_the_longer_forms_agree_with_scram(load, path, arguments, time):
    (model,) = load(inspected(*arguments), mission_time=time)
    assert occurrence(model) == approx(scram(path, "--mission-time", str(time))["top"], rel=1e-5)


def test_a_billion_periods_reach_the_steady_cycle(load):
    (early,), (late,) = (load(inspected(1e-3, 2, 1, 0), mission_time=t + 0.5) for t in (100, 1e9))
    assert occurrence(late) == approx(occurrence(early), rel=1e-9)


def test_a_short_test_is_not_missed_over_a_long_period(load):
    arguments = (1e-9, 0, 1, 2190, 120, 0, 0.01, 0, 1, 0)
    system = ra.System(load(inspected(*arguments), mission_time=1)[0])
    assert ra.maximum_unavailability(system, 8760) == approx(1, rel=1e-6)
    hidden = 1e-9 * (120**2 + 3 * 2190**2 + 2070**2) / 2
    assert ra.average_unavailability(system, 8760) == approx((0.04 + hidden) / 8760, rel=1e-3)


def test_units_and_uncertain_arguments(load):
    rate = parameter("rate", tag("uniform-deviate", 8, 9.52), unit="years-1")
    repair = parameter("repair", 0.05, unit="hours-1")
    spans = parameter("period", 720, unit="hours") + parameter("first", 360, unit="hours")
    arguments = [tag("parameter", name=x) for x in ("rate", "repair", "period", "first")]
    data = tag("model-data", rate, repair, spans)
    (model,) = load(inspected(*arguments), data, mission_time=2000)
    assert occurrence(model) == approx(step_by_step(*WITH_REPAIR, 2000), rel=1e-9)
    drawn = Valuation(2000.0, np.random.default_rng(0), 50)
    low, high = (step_by_step(x / 8760, *WITH_REPAIR[1:], 2000) for x in (8, 9.52))
    samples = model.components[0].law.rows(drawn)[:, 0]
    assert low < samples.min() < samples.max() < high


@pytest.mark.parametrize(("place", "value"), [(2, -1), (3, 0), (5, 2), (6, 721), (8, 1.5)])
def test_arguments_out_of_range_are_refused(load, place, value):
    with pytest.raises(mdd.InputError, match=":3: periodic-test needs"):
        load(inspected(*COMPLETE[:place], value, *COMPLETE[place + 1 :]))
