import math

import pytest

import mdd
from tests.analysis.formats.openpsa.support import (
    TIME,
    basic,
    event,
    gate,
    occurrence,
    occurrences,
    over,
    parameter,
    scram,
    tag,
    tree,
)
from tests.tolerance import approx

RATE = tag("parameter", name="rate")
YES, NO = tag("bool", value="true"), tag("bool", value="false")
EXPRESSIONS = [
    (tag("exponential", RATE, TIME), 1 - math.exp(-0.1)),
    (tag("exponential", 1e-15, 2), 2e-15),
    (tag("sub", 1, tag("exp", tag("mul", tag("neg", RATE), TIME))), 1 - math.exp(-0.1)),
    (tag("Weibull", 200, 3, 20, TIME), 1 - math.exp(-(0.4**3))),
    (tag("Weibull", 200, 3, 150, TIME), 0),
    (tag("GLM", 0.2, RATE, 0.009, TIME), 0.1 + 0.1 * math.exp(-1)),
    (tag("periodic-test", RATE, 30, 5, TIME), 1 - math.exp(-0.005)),
    (tag("periodic-test", RATE, 30, 10, TIME), 1 - math.exp(-0.03)),
    (tag("periodic-test", RATE, 30, 500, TIME), 1 - math.exp(-0.1)),
    (tag("div", tag("add", 1, 2, 3), 4, 5), 0.3),
    (tag("sub", 1, 0.25, 0.5), 0.25),
    (tag("mean", tag("min", 0.3, 0.1), tag("max", 0.2, 0.5), tag("abs", -0.3)), 0.3),
    (tag("div", tag("mod", tag("int", value=7), tag("int", value=4)), tag("pow", 2, 3)), 0.375),
    (tag("div", tag("floor", 1.5), tag("ceil", 3.5)), 0.25),
    (tag("div", tag("log10", 100), "<pi/>"), 2 / math.pi),
    *((tag(f, 0.5), getattr(math, f)(0.5)) for f in ("sin", "cos", "tan", "sinh", "tanh", "sqrt")),
    *((tag(f, 0.6), getattr(math, f)(0.6)) for f in ("asin", "acos", "atan")),
    (tag("log", tag("cosh", 1)), math.log(math.cosh(1))),
    (tag("ite", tag("and", tag("lt", 1, 2), tag("geq", 2, 2), tag("not", NO)), 0.1, 0.2), 0.1),
    (tag("ite", tag("or", tag("gt", 1, 2), tag("leq", 3, 2), tag("df", 1, 1)), 0.1, 0.2), 0.2),
    (
        tag(
            "switch",
            tag("case", NO, 0.1),
            tag("case", tag("eq", 1, 1), 0.2),
            tag("case", YES, 0.3),
            0.4,
        ),
        0.2,
    ),
    (tag("switch", tag("case", NO, 0.1), 0.4), 0.4),
    (tag("uniform-deviate", 0.1, 0.3), 0.2),
    (tag("normal-deviate", 0.3, 0.01), 0.3),
    (tag("lognormal-deviate", 1e-3, 3, 0.95), 1e-3),
    (tag("lognormal-deviate", -5, 0.6), math.exp(-5 + 0.18)),
    (tag("gamma-deviate", 2, 0.01), 0.02),
    (tag("beta-deviate", 2, 38), 0.05),
    (tag("exponential", tag("lognormal-deviate", RATE, 3, 0.95), TIME), 1 - math.exp(-0.1)),
]


def single(expression, *more):
    return tree(gate("top", event("e")), basic("e", expression), *more)


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS)
def test_point_values(load, expression, expected):
    (model,) = load(single(expression, parameter("rate", 1e-3)), mission_time=100)
    assert occurrence(model) == approx(expected, rel=1e-12)


def test_point_values_equal_scram(load, path):
    definitions = [parameter("rate", 1e-3)]
    for i, (expression, _) in enumerate(EXPRESSIONS):
        # SCRAM refuses a function whose range, not only whose value, leaves 0 to 1.
        clipped = tag("min", tag("max", expression, 0), 1)
        definitions += [gate(f"g{i}", event(f"e{i}")), basic(f"e{i}", clipped)]
    found = occurrences(load(tree(*definitions), mission_time=100))
    assert found == approx(scram(path, "--mission-time", "100"), rel=1e-5, abs=1e-17)


def test_a_histogram_is_read_as_the_format_defines_it(load):
    (model,) = load(single(tag("histogram", 10, tag("bin", 11, 0.1), tag("bin", 14, 0.5))))
    assert occurrence(model) == approx(0.4)
    assert "width" in model.assumptions[-1]


def test_a_lognormal_that_may_be_meant_by_its_error_factor_is_flagged(load):
    with pytest.warns(mdd.InputWarning, match="deviation of the logarithm"):
        (model,) = load(single(tag("mul", 1e-3, tag("lognormal-deviate", 0.01, 3))))
    assert occurrence(model) == approx(1e-3 * math.exp(4.51))


def test_mod_keeps_fractions_where_scram_drops_them(load, path):
    (model,) = load(single(tag("div", tag("mod", 7.5, 2.6), 10)))
    assert (occurrence(model), scram(path)["top"]) == approx((0.23, 0.1))


def test_the_mission_time_is_stated_where_it_matters(load):
    timed = single(tag("exponential", 1e-4, TIME), gate("plain", event("f")), basic("f", 0.5))
    with pytest.warns(mdd.InputWarning, match="8760 hours, one year, since none was given"):
        model, plain = load(timed)
    assert occurrence(model) == approx(1 - math.exp(-0.876))
    assert "8760 hours" in model.assumptions[0]
    assert plain.assumptions == load(timed, top="plain")[0].assumptions == ()
    assert load(timed, mission_time=24)[0].assumptions == ("the mission time is 24 hours",)


@pytest.mark.parametrize("time", [-1, math.nan, math.inf, "1"])
def test_a_bad_mission_time(load, time):
    with pytest.raises(mdd.InputError, match="mission time must be"):
        load(single(0.1), mission_time=time)


def test_parameters_chained_deep(load):
    links = (
        parameter(f"p{i}", tag("abs", tag("parameter", name=f"p{i + 1}"))) for i in range(5000)
    )
    last = parameter("p5000", tag("uniform-deviate", 0, 0.5))
    assert occurrence(load(single(tag("parameter", name="p0"), *links, last))[0]) == 0.25


def group(model, members, factors, distribution=0.1):
    listed = [tag("factor", value, level=level) for level, value in factors.items()]
    return tag(
        "define-CCF-group",
        tag("members", *(tag("basic-event", name=name) for name in members)),
        tag("distribution", distribution),
        listed[0] if model == "beta-factor" else tag("factors", *listed),
        name="pumps",
        model=model,
    )


@pytest.mark.parametrize(
    ("model", "members", "factors"),
    [
        ("beta-factor", "abc", {3: 0.2}),
        ("MGL", "abc", {2: 0.2, 3: 0.4}),
        ("MGL", "abcd", {2: 0.1, 3: 0.2, 4: 0.3}),
        ("MGL", "abcd", {2: 0.1, 3: 0.2}),
        ("phi-factor", "abc", {1: 0.7, 2: 0.2, 3: 0.1}),
        ("alpha-factor", "abc", {1: 0.9, 2: 0.07, 3: 0.03}),
        ("alpha-factor", "abcd", {1: 0.7, 2: 0.15, 3: 0.1, 4: 0.05}),
    ],
)
def test_common_cause_equals_scram(load, path, model, members, factors):
    gates = tree(
        gate("all", over("and", members)),
        gate("two", over("atleast", members, min=2)),
        gate("mixed", tag("or", over("and", "ax"), over("and", "bc"))),
        basic("x", 0.3),
    )
    law = tag("exponential", 1e-3, TIME)
    found = occurrences(load(gates, group(model, members, factors, law), mission_time=100))
    assert found == approx(scram(path, "--mission-time", "100"), rel=1e-5)


def test_beta_factor_by_hand(load):
    declared = tree(gate("top", over("and", "ab")), tag("define-basic-event", name="a"))
    (model,) = load(declared, group("beta-factor", "ab", {2: 0.2}))
    assert [c.name for c in model.components] == ["pumps[a]", "pumps[b]", "pumps[a b]"]
    assert occurrence(model) == approx(0.02 + 0.98 * 0.08**2)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (group("psi-factor", "ab", {1: 0.9, 2: 0.1}), "'psi-factor' is not supported"),
        (group("phi-factor", "ab", {1: 0.8, 2: 0.1}), "sum to 0.9, not 1"),
        (group("MGL", "abc", {3: 0.1}), "no factor for level 2"),
        (group("MGL", "ab", {2: 0.1, 3: 0.1}), "level 3 is not among them"),
        (group("MGL", "ab", {2: 1.1}), "factor of 'pumps' must be from 0 to 1"),
        (group("MGL", "ab", {2: 0.1}, 2), "distribution of 'pumps' must be from 0 to 1"),
        (group("MGL", "aba", {2: 0.1}), "'a' is already a member"),
        (group("MGL", "a", {2: 0.1}), "takes 2 or more"),
        (group("alpha-factor", "ab", {1: 0, 2: 0}), "all 0"),
        (group("MGL", "ab", {2: 0.1}) + basic("a", 0.1), "takes its probability from the group"),
    ],
)
def test_bad_groups(load, definition, message):
    with pytest.raises(mdd.InputError, match=f"model.xml:3: .*{message}"):
        load(tree(gate("top", event("a")), definition))


def test_a_group_with_too_many_subsets_is_refused_before_it_is_built(load):
    members = [f"m{i}" for i in range(60)]
    with pytest.raises(mdd.LimitError, match="common-cause events"):
        load(
            tree(gate("top", event("m0"))), group("MGL", members, dict.fromkeys(range(2, 61), 0.5))
        )
