"""Open-PSA as other tools write it."""

import csv

import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.formats.registry import read_models
from tests.analysis.formats.openpsa.support import (
    basic,
    data,
    document,
    event,
    gate,
    occurrence,
    over,
    parameter,
    tag,
    tree,
)
from tests.analysis.formats.openpsa.test_event_trees import SYSTEMS, X, Y, ask, event_tree
from tests.tolerance import approx


def test_spaces_around_names_and_types(load):
    top = tag("and", tag("event", name=" a", type=" basic-event "), tag("gate", name="inner\t"))
    parts = (
        gate(" top ", top, role=" public"),
        gate("inner", event("b ")),
        basic(" b", tag("parameter", name="p ")),
        parameter(" p", 0.5),
    )
    (model,) = load(tree(*parts, name=" FT"), data(a=0.2), top="top")
    assert [component.name for component in model.components] == ["b", "a"]
    assert occurrence(model) == approx(0.1)


def test_the_root_open_psa(path):
    text = document(tree(gate("top", event("a"))), data(a=0.2)).replace("opsa-mef", "open-psa")
    path.write_text("<!DOCTYPE open-psa>" + text.replace("<open-psa", '<open-psa author="x"'))
    assert occurrence(read_models(path)[0]) == 0.2
    path.write_text(text.replace("<open-psa", '<open-psa mission-time="24"'))
    with pytest.warns(mdd.InputWarning, match=":1: the attribute 'mission-time' .* is not read"):
        read_models(path)


def test_a_tree_that_defines_no_basic_event_has_a_structure(load):
    top = tag("or", tag("basic-event", name="c"), event("both"), tag("not", event("on")))
    house = tag("define-house-event", tag("constant", value="true"), name="on")
    (model,) = load(tree(gate("top", top), gate("both", over("and", "ab")), house))
    system = ra.System(model)
    assert [component.name for component in system.components] == ["c", "a", "b"]
    assert not system.has_probabilities
    assert len(ra.minimal_cut_vectors(system)) == 2
    assert "no basic event is defined" in model.assumptions[0]


@pytest.mark.parametrize(
    ("mention", "more"),
    [
        (tag("basic-event", name="b"), data(a=0.1)),
        (event("b"), tag("define-basic-event", name="a")),
        (tag("gate", name="b"), ""),
        (tag("event", name="b", type="house-event"), ""),
    ],
)
def test_any_other_undefined_name_stays_an_error(load, mention, more):
    with pytest.raises(mdd.InputError, match=r"model\.xml:2: undefined .* 'b'"):
        load(tree(gate("top", tag("or", event("a"), mention))), more)


def test_a_house_event_without_a_value_is_said_to_be_false(load):
    parts = gate("top", over("or", "ah")), tag("define-house-event", name="h")
    (model,) = load(tree(*parts), data(a=0.1))
    assert model.assumptions == ("house events without a value are false until they are set: h",)


def with_frequency(frequency, *more):
    start = tag("define-initiating-event", tag("frequency", frequency), name="I", event_tree="ET")
    return start, event_tree(ask("F", X, Y)), SYSTEMS, *more


@pytest.mark.parametrize(
    ("value", "unit", "yearly"),
    [(2.5, "float", 2.5), (2.5, "years-1", 2.5), (1e-3, "hours-1", 8.76)],
)
def test_an_initiators_frequency_is_kept_apart(load, value, unit, yearly):
    parts = with_frequency(tag("parameter", name="f"), parameter("f", value, unit=unit))
    (model,) = load(*parts, top="Y")
    assert occurrence(model) == approx(0.28)
    assert model.initiator[:2] == ("I", approx(yearly))
    assert f"conditional on I: its frequency of {yearly} a year" in model.assumptions[1]


def test_a_negative_frequency(load):
    with pytest.raises(mdd.InputError, match=r"model\.xml:1: a frequency must be"):
        load(*with_frequency(-1))


@pytest.mark.parametrize("file", ["CRW.xml", "PCL.xml", "SGTL-S.xml"])
def test_the_models_of_a_gas_cooled_reactor(shared, file):
    folder = shared / "fault-trees" / "mhtgr"
    with open(folder / "expected.csv", newline="") as rows:
        _, name, probability, frequency = next(row for row in csv.reader(rows) if row[0] == file)
    system = ra.load(folder / file, top=name, time_limit=60)
    assert system.model.initiator.frequency == float(frequency)
    assert system.unavailability() == approx(float(probability), rel=1e-5)
