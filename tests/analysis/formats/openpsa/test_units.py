import math

import pytest

import mdd
from mdd import analysis as ra
from tests.analysis.formats.openpsa.support import (
    TIME,
    basic,
    event,
    gate,
    occurrence,
    parameter,
    tag,
    tree,
)
from tests.tolerance import approx

HOURS = 4380  # the mission time: half a year
YEARS = tag("system-mission-time", unit="years")


def named(name, **attributes):
    return tag("parameter", name=name, **attributes)


PARAMETERS = (
    parameter("yearly", 0.4, unit="years-1"),
    parameter("hourly", 1e-3, unit="hours-1"),
    parameter("fit", 500, unit=" fit "),
    parameter("years", 2, unit="years"),
    parameter("quarter", 0.25, unit="years"),
    parameter("hours", 876, unit="hours"),
    parameter("bare", 500),
    parameter("alias", named("fit")),
    parameter("mission", TIME),
    parameter("converted", tag("div", named("yearly"), 8760), unit="hours-1"),
)
YEARLY, FIT = named("yearly"), named("fit")


@pytest.fixture
def model_of(load):
    def with_one_event(expression, *more):
        whole = tree(gate("top", event("e")), basic("e", expression), *PARAMETERS, *more)
        return load(whole, mission_time=HOURS)[0]

    return with_one_event


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("law", "hazard"),
    [
        (tag("exponential", FIT, 48), 48 * 5e-7),
        (tag("exponential", FIT, TIME), HOURS * 5e-7),
        (tag("exponential", FIT, named("years")), 17520 * 5e-7),
        (tag("exponential", named("alias"), named("mission")), HOURS * 5e-7),
        (tag("exponential", named("bare", unit="fit"), 48), 48 * 5e-7),
        (tag("exponential", tag("lognormal-deviate", FIT, 3, 0.95), 48), 48 * 5e-7),
        (tag("exponential", tag("ite", tag("gt", 2, 1), FIT, named("alias")), 48), 48 * 5e-7),
        (tag("exponential", YEARLY, TIME), 0.2),
        (tag("exponential", TIME, YEARLY), 0.2),
        (tag("exponential", YEARLY, YEARS), 0.2),
        (tag("exponential", YEARLY, 3), 1.2),
        (tag("exponential", YEARLY, named("years")), 0.8),
        (tag("exponential", YEARLY, named("hours")), 0.04),
        (tag("exponential", named("hourly"), named("quarter")), 2.19),
        (tag("exponential", named("converted"), TIME), 0.2),
        (tag("exponential", tag("mul", 2, YEARLY), named("years")), 1.6),
        (tag("GLM", 0, FIT, 0, TIME), HOURS * 5e-7),
        (tag("Weibull", named("years"), 3, 0, TIME), 0.25**3),
        (tag("Weibull", named("years"), 3, named("hours"), TIME), 0.2**3),
        (tag("Weibull", named("years"), 3, 0.5, 1.5), 0.5**3),
        (tag("periodic-test", FIT, named("quarter"), 0, TIME), 2190 * 5e-7),
        (tag("periodic-test", YEARLY, 0.25, 0.1, 0.5), 0.4 * 0.15),
    ],
)
def test_the_arguments_of_a_law_are_converted(model_of, law, hazard):
    assert occurrence(model_of(law)) == approx(-math.expm1(-hazard), rel=1e-12)


def test_a_converted_law_still_tells_how_often_and_when(model_of):
    model = model_of(tag("GLM", 0, YEARLY, named("hourly"), YEARS))
    assert ra.mean_up_time(ra.System(model)) == approx(8760 / 0.4)
    assert ra.mean_down_time(ra.System(model)) == approx(1000)
    assert "a year has 8760 hours" in model.assumptions


@pytest.mark.parametrize(
    ("expression", "hazard", "doubt"),
    [
        (tag("exponential", tag("div", YEARLY, 8760), TIME), 0.2, "no unit is converted"),
        (tag("exponential", YEARLY, tag("div", TIME, 8760)), 0.2, "no unit is converted"),
        (tag("exponential", tag("mul", FIT, 1e-9), 48), 48 * 5e-7, "no unit is converted"),
        (tag("sub", 1, tag("exp", tag("mul", -1e-9, FIT, 48))), 48 * 5e-7, "no unit is converted"),
        (tag("exponential", 1e-4, named("years")), 1.752, "states none is taken in hours"),
        (tag("periodic-test", YEARLY, 0.2, 0, TIME), 0.04, "states none is taken in years"),
        (tag("exponential", named("hours"), 1e-3), 0.876, None),
    ],
)
def test_what_is_not_certain_is_told(model_of, recwarn, expression, hazard, doubt):
    model = model_of(expression)
    assert occurrence(model) == approx(-math.expm1(-hazard))
    assert len(recwarn) == bool(doubt)
    if doubt:
        assert "model.xml:3: " in str(recwarn[0].message)
        assert doubt in str(recwarn[0].message)
        assert any(doubt in assumption for assumption in model.assumptions)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (named("yearly", unit="hours-1"), "defined in years-1, but used in hours-1"),
        (named("bare", unit="days"), "the unit 'days' is not supported"),
        (tag("exponential", named("years"), TIME), "a value in years where a rate belongs"),
        (tag("GLM", FIT, FIT, 0, TIME), "a value in fit where a plain number belongs"),
        (tag("exponential", 1, YEARS), "its rate or scale has no unit"),
        (tag("system-mission-time", unit="fit"), "only in hours or years"),
    ],
)
def test_units_that_cannot_be_right(model_of, expression, message):
    with pytest.raises(mdd.InputError, match=f"model.xml:3: .*{message}"):
        model_of(expression)
