"""What paths and phases set, and forks over time."""

import math
import re
import subprocess

import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.model.laws.quantity import Valuation
from tests.analysis.formats.openpsa.support import (
    TIME,
    basic,
    constant,
    data,
    event,
    gate,
    occurrences,
    over,
    parameter,
    scram,
    tag,
    tree,
)
from tests.analysis.formats.openpsa.test_event_trees import (
    ask,
    collect,
    end,
    event_tree,
    fork,
    initiator,
    times,
)
from tests.tolerance import approx

P = tag("parameter", name="p")
PLANT = tree(
    gate("F", event("a")),
    gate("G", tag("or", event("inner"), event("out"))),
    gate("inner", over("and", "bc")),
    tag("define-house-event", constant(False), name="out"),
    parameter("p", 0.2),
    basic("b", P),
) + data(a=0.1, c=0.5)


def setting(kind, name, value, **attributes):
    return tag(f"set-{kind}", value, name=name, **attributes)


def after_failure(instructions):
    """G is asked for on both paths of F, and only the lower one obeys the instructions."""
    ends = (collect(event("G")) + end(x) for x in "XY")
    return event_tree(ask("F", next(ends), instructions + next(ends)), "XY")


@pytest.mark.parametrize(
    ("instructions", "chance"),
    [
        (setting("basic-event", "c", 0.25), 0.05),
        (setting("basic-event", "c", P), 0.04),
        (setting("parameter", "p", 0.8), 0.4),
        (setting("parameter", "p", tag("mul", P, 2)) * 2, 0.4),
        (setting("parameter", "p", 0.8) + setting("parameter", "p", 0.2), 0.1),
        (setting("basic-event", "b", 0.6) + setting("parameter", "p", 0.8), 0.3),
        (setting("gate", "inner", over("or", "bc")), 0.6),
        (setting("gate", "inner", event("a")), 1),
        (setting("gate", "inner", tag("not", event("inner"))), 0.9),
        (setting("gate", "inner", tag("not", event("inner"))) * 2, 0.1),
        (setting("gate", "inner", event("b")) + setting("parameter", "p", 0.7), 0.7),
        (setting("gate", "inner", constant(False)) + setting("house-event", "out", constant(1)), 1),
    ],
)
def test_a_setting_holds_from_there_on_and_only_on_its_path(load, instructions, chance):
    models = load(PLANT, initiator(), after_failure(instructions), top=["X", "Y", "G"])
    assert occurrences(models) == approx({"X": 0.09, "Y": 0.1 * chance, "G": 0.1})


def test_only_what_changes_becomes_another_event(load):
    instructions = setting("parameter", "p", 0.8) + setting("basic-event", "c", 0.5)
    upper, lower = load(PLANT, after_failure(instructions), top=["X", "Y"])
    assert [x.name for x in lower.components] == ["a", "c", "b#2"]
    assert set(upper.components) & set(lower.components) == set(lower.components[:2])
    assert any("pump#2" in note for note in lower.assumptions)


def test_a_parameter_reaches_a_common_cause_group_and_keeps_its_unit(load):
    def plant(rate):
        members = tag("members", tag("basic-event", name="u"), tag("basic-event", name="v"))
        parts = members, tag("distribution", tag("exponential", P, TIME)), tag("factor", 0.1)
        group = tag("define-CCF-group", *parts, name="pumps", model="beta-factor")
        gates = gate("F", event("a")), gate("G", over("and", "uv"))
        return tree(*gates, group, parameter("p", rate, unit="years-1"), basic("a", 0.1))

    changed = after_failure(setting("parameter", "p", 3))
    found = occurrences(load(plant(1), changed, mission_time=876, top=["X", "Y"]))
    slow, fast = (occurrences(load(plant(x), mission_time=876))["G"] for x in (1, 3))
    assert found == approx({"X": 0.9 * slow, "Y": 0.1 * fast})


def test_a_parameter_may_test_the_initiating_event(load, path):
    by_start = tag("ite", tag("test-initiating-event", name="J"), 0.6, 0.2)
    plant = PLANT.replace(parameter("p", 0.2), parameter("p", by_start))
    found = occurrences(load(plant, initiator("I"), initiator("J"), after_failure("")))
    assert [found[x] for x in ("G", "I.Y", "J.Y")] == approx([0.1, 0.01, 0.03])
    frequency = tag("define-initiating-event", tag("frequency", P), name="J", event_tree="ET")
    (model,) = load(plant, frequency, after_failure(""), top="Y")
    assert model.initiator.frequency == 0.6


def test_an_event_may_test_a_functional_event(load):
    dependent = tag("ite", tag("test-functional-event", name="F", state="fails"), 0.9, 0.2)
    plant = PLANT.replace(basic("b", P), basic("b", dependent))
    assert occurrences(load(plant, after_failure(""), top="ET")) == approx({"X": 0.09, "Y": 0.045})


@pytest.mark.parametrize(
    ("instructions", "message"),
    [
        (setting("basic-event", "a", 0.5) + collect(event("a")), "already collected 'a' with"),
        (setting("basic-event", "c", 1.5), "probability of 'c' must be from 0 to 1"),
        (setting("parameter", "p", 1.5), "probability of 'b' must be from 0 to 1"),
        (setting("gate", "inner", event("G")), 'set-gate name="inner"> makes a cycle'),
        (setting("gate", "a", event("b")), "'a' is used as a gate"),
        (setting("parameter", "q", 1), "undefined parameter 'q'"),
        (setting("parameter", "p", 1, direction="both"), "in the direction 'both'"),
    ],
)
def test_a_setting_without_one_meaning_is_refused(load, instructions, message):
    with pytest.raises(mdd.InputError, match=rf"model.xml:\d+: .*{message}"):
        load(PLANT, after_failure(instructions))


def phase(name, fraction, *instructions):
    return tag("define-phase", *instructions, name=name, time_fraction=fraction)


def alignment(*phases, name="Year"):
    return tag("define-alignment", *phases, name=name)


OUT = setting("house-event", "out", constant(True))
YEAR = alignment(
    phase("Run", 0.7), phase("Hot", 0.2, setting("parameter", "p", 0.6)), phase("Out", 0.1, OUT)
)


def test_a_top_is_the_mean_over_the_phases_and_then_each_of_them(load):
    expected = {"F": 0.1, "G": 0.23, "G@Run": 0.1, "G@Hot": 0.3, "G@Out": 1}
    assert occurrences(load(PLANT, YEAR)) == approx(expected)
    found = occurrences(load(PLANT, YEAR, top=["G", "inner", "inner@H*"]))
    assert found == approx({"G": 0.23, "inner": 0.14, "inner@Hot": 0.3})


def test_each_phase_agrees_with_scram(load, path):
    other = alignment(phase("In", 0.5), phase("Out", 0.5, OUT), name="Week")
    plant = tree(gate("G", tag("or", over("and", ["a", "out"]), event("c"))), name="T") + tree(
        tag("define-house-event", constant(False), name="out"), basic("a", 0.1), basic("c", 0.5)
    )
    found = occurrences(load(plant, alignment(phase("Run", 0.9), phase("Off", 0.1, OUT)), other))
    scram(path)
    report = subprocess.check_output(["scram", "--probability", "true", path], text=True)
    theirs = re.findall(r'alignment="(\w+)" phase="(\w+)".* probability="(.*?)"', report)
    expected = {f"G@{a}.{b}": float(value) for a, b, value in theirs}
    assert found == approx(expected | {"G@Year": 0.505, "G@Week": 0.525})


def test_a_sequence_counts_once_and_its_phases_are_there_to_ask_for(load, path):
    start = tag("define-initiating-event", tag("frequency", 2), name="I", event_tree="ET")
    parts = PLANT, YEAR, start, after_failure(times(0.5))
    assert occurrences(load(*parts, top="ET")) == approx({"X": 0.207, "Y": 0.0115})
    assert occurrences(load(*parts, top="Y@Hot")) == approx({"Y@Hot": 0.015})
    assert ra.load(path, top="Y@Hot").model.initiator is None
    assert ra.load(path, top="Y").unavailability() == approx(0.0115)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (alignment(phase("A", 0.5), phase("B", 0.4)), "sum to 0.9, not 1"),
        (alignment(phase("A", 1.5), phase("B", -0.5)), "must be from 0 to 1"),
        (alignment(phase("A", 0.5), phase("A", 0.5)), "'A' is defined twice"),
        (alignment(phase("A", 1, times(0.5))), "<collect-expression> is not supported in a phase"),
        (YEAR + alignment(phase("A", 1), name="B") + after_failure(""), "beside another alignment"),
        (
            YEAR + initiator() + event_tree(times(P) + end("X")),
            "changes an initiating event's frequency",
        ),
    ],
)
def test_a_wrong_alignment_is_refused(load, parts, message):
    with pytest.raises(mdd.InputError, match=rf"model.xml:\d+: .*{message}"):
        load(PLANT, parts)


FAILS = tag("exponential", 1e-3, TIME)


@pytest.mark.parametrize("mission_time", [0, 100])
@pytest.mark.parametrize(
    ("works", "expected"),
    [
        (tag("sub", 1, FAILS), lambda t: math.exp(-t / 1000)),
        (tag("exp", tag("mul", -2e-3, TIME)), lambda t: math.exp(-t / 500)),
        (math.exp(-0.1), lambda t: math.exp(-0.1)),
        (0.5, lambda t: 0.5),
        (1, lambda t: 1),
    ],
)
def test_the_factors_of_a_fork_hold_at_all_times(load, works, expected, mission_time):
    start = fork("F", works=times(works) + end("X"), fails=times(FAILS) + end("Y"))
    upper, lower = map(ra.System, load(event_tree(start), mission_time=mission_time))
    for time in (0, 10, 100, 5000):
        for system, chance in ((upper, expected(time)), (lower, -math.expm1(-time / 1000))):
            rows = {x.name: x.law.rows(Valuation(time)) for x in system.components if x.law}
            assert system.unavailability(1, rows) == approx(chance)


def test_a_fork_on_a_law_and_its_complement_keeps_the_law(load):
    start = fork("F", works=times(tag("sub", 1, FAILS)) + end("X"), fails=times(FAILS) + end("Y"))
    (model,) = load(event_tree(start), mission_time=100, top="Y")
    assert ra.mean_time_to_failure(ra.System(model)) == approx(1000, rel=1e-8)
