import functools
import itertools
import math
import operator

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd.analysis.formats.registry import read_models
from tests.analysis.formats.openpsa.support import (
    basic,
    constant,
    data,
    document,
    event,
    gate,
    occurrence,
    occurrences,
    over,
    scram,
    tag,
    tree,
)
from tests.tolerance import approx

CHANCES = {"a": 0.1, "b": 0.25, "c": 0.4, "d": 0.7}
EVENTS = data(**CHANCES)
MEANINGS = {
    "and": all,
    "or": any,
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "xor": lambda x: functools.reduce(operator.ne, x),
    "iff": lambda x: functools.reduce(operator.eq, x),
}


@st.composite
def connected(draw, formulas):
    """The XML of a formula, and a function that tells whether it is true for a set of events."""
    name = draw(st.sampled_from([*MEANINGS, "not", "imply", "atleast", "cardinality"]))
    size = {"not": 1, "imply": 2}.get(name) or draw(st.integers(1, 4))
    parts = [draw(formulas) for _ in range(size)]
    low = draw(st.integers(0, size))
    high = draw(st.integers(low, size + 1))
    meaning = {
        **MEANINGS,
        "not": lambda x: not x[0],
        "imply": lambda x: x[1] or not x[0],
        "atleast": lambda x: sum(x) >= low,
        "cardinality": lambda x: low <= sum(x) <= high,
    }[name]
    bounds = {"atleast": {"min": low}, "cardinality": {"min": low, "max": high}}.get(name, {})
    text = tag(name, *(text for text, _ in parts), **bounds)
    return text, lambda true: meaning([holds(true) for _, holds in parts])


LEAVES = [(event(name), lambda true, name=name: name in true) for name in CHANCES]
LEAVES += [(constant(True), lambda _: True), (constant(False), lambda _: False)]


@given(connected(st.recursive(st.sampled_from(LEAVES), connected, max_leaves=6)))
def test_nested_formulas_mean_what_the_format_says(tmp_path_factory, formula):
    text, holds = formula
    path = tmp_path_factory.mktemp("formula") / "model.xml"
    path.write_text(document(tree(gate("top", text)), EVENTS))
    expected = sum(
        math.prod(p if name in true else 1 - p for name, p in CHANCES.items())
        for size in range(5)
        for true in itertools.combinations(CHANCES, size)
        if holds(true)
    )
    assert occurrence(read_models(path)[0]) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_parity_gates_of_any_size(load, size):
    names = "abcd"[:size]
    found = occurrences(load(tree(*(gate(x, over(x, names)) for x in ("xor", "iff"))), EVENTS))
    bias = math.prod(1 - 2 * CHANCES[name] for name in names)
    assert found["xor"] == approx((1 - bias) / 2)
    assert found["iff"] == approx((1 + (-1) ** size * bias) / 2)


def test_atleast_counts_failures(load):
    (model,) = load(tree(gate("top", over("atleast", "abc", min=3))), EVENTS)
    assert occurrence(model) == approx(0.1 * 0.25 * 0.4)


def test_a_shared_gate_under_a_not_is_one_gate(load, path):
    left = tag("and", event("shared"), event("c"))
    right = tag("and", tag("not", event("shared")), over("atleast", "acd", min=2))
    models = load(
        tree(gate("top", tag("or", left, right)), gate("shared", over("or", "ab"))), EVENTS
    )
    assert occurrences(models) == approx({"top": 0.325 * 0.4 + 0.675 * 0.28})
    assert occurrences(models) == approx(scram(path), rel=1e-5)


def test_one_event_constants_and_house_events(load):
    models = load(
        tree(
            gate("single", event("a")),
            gate("always", constant(True)),
            gate("never", tag("and", event("a"), tag("house-event", name="unset"))),
            gate("switched", over("and", ["b", "on"])),
            tag("define-house-event", name="unset"),
            tag("define-house-event", constant(True), name="on"),
        ),
        EVENTS,
    )
    assert occurrences(models) == {"single": 0.1, "always": 1, "never": 0, "switched": 0.25}
    assert {model.levels for model in models} == {2}


def test_components_are_those_under_the_top_in_order_of_definition(load):
    first, second = load(tree(gate("x", over("or", "dad")), gate("y", over("or", "cd"))), EVENTS)
    assert [c.name for c in first.components] == ["a", "d"]
    assert first.components[1] is second.components[1]


def test_odd_names_and_edge_probabilities(load):
    names = ["True", "0", "a b", "v1.2"]
    chances = [tag("int", value=0), tag("int", value=1), 0.999999999, 1e-300]
    (model,) = load(tree(gate("top", over("or", names)), *map(basic, names, chances, strict=True)))
    assert [c.name for c in model.components] == names
    rows = [list(c.probabilities) for c in model.components]
    assert rows == [[0, 1], [1, 0], [0.999999999, 1e-9], [1e-300, 1]]


def test_an_event_without_a_probability_is_given_none(load):
    (model,) = load(tree(gate("top", event("a")), tag("define-basic-event", name="a")))
    assert model.components[0].probabilities is None


def test_labels_and_attributes_are_only_documentation(load):
    notes = "<label>A &amp; B</label>" + tag("attributes", tag("attribute", name="x", value="y"))
    (model,) = load(
        notes,
        tree(notes, gate("top", notes + event("a")), basic("a", notes + "<float value=' 1E-1 '/>")),
    )
    assert occurrence(model) == 0.1


def test_private_names_components_and_paths(load, path):
    inner = tag("define-component", basic("x", 0.2), name="B")
    part = tag(
        "define-component",
        gate("g", over("and", ["x", "B.x"])),
        basic("x", 0.5),
        inner,
        name="A",
        role="private",
    )
    one = tree(gate("top", over("or", ["A.g", "x"]), role="private"), part, name="One")
    two = tree(gate("top", over("and", ["One.A.B.x", "x"]), role="private"), name="Two")
    models = load(one, two, data(x=0.01))
    assert occurrences(models) == approx({"One.top": 0.109, "Two.top": 0.002})
    assert [c.name for c in models[0].components] == ["One.A.x", "One.A.B.x", "x"]
    assert occurrences(models) == approx(scram(path))


def test_a_typed_reference_passes_a_private_name_of_another_type(load):
    (model,) = load(tree(gate("a", tag("basic-event", name="a"), role="private")), EVENTS)
    assert (model.name, occurrence(model)) == ("FT.a", 0.1)


def test_several_files_make_one_model(tmp_path):
    parts = [
        tree(gate("top", over("and", ["sub", "c"]))),
        tree(gate("sub", over("or", "ab")), name="Other"),
        EVENTS,
    ]
    paths = [tmp_path / f"{i}.xml" for i in range(3)]
    for path, part in zip(paths, parts, strict=True):
        path.write_text(document(part))
    assert occurrences(read_models(paths)) == approx({"top": 0.13})
    with pytest.raises(mdd.InputError, match=r"2.xml:1: 'a' is defined twice; first at .*2.xml:1"):
        read_models([*paths, paths[2]])


CHOICES = [
    tree(gate("TOP", event("in"), role="private"), gate("in", event("a")), name="FT1"),
    tree(gate("TOP", event("b"), role="private"), gate("spare", event("c")), name="FT2"),
    EVENTS,
]


@pytest.mark.parametrize(
    ("top", "names"),
    [
        (None, ["FT1.TOP", "FT2.TOP", "spare"]),
        ("FT*", ["FT1.TOP", "FT2.TOP"]),
        ("*", ["FT1.TOP", "FT2.TOP", "spare"]),
        ("in", ["in"]),
        ("FT1.in", ["in"]),
        ("FT2", ["FT2.TOP", "spare"]),
        (["spare", "*.TOP", "FT1.TOP"], ["spare", "FT1.TOP", "FT2.TOP"]),
    ],
)
def test_choosing_tops(load, top, names):
    assert [model.name for model in load(*CHOICES, top=top)] == names


@pytest.mark.parametrize(
    ("top", "hint"),
    [("spar", "mean 'spare'"), ("TOP", "mean 'FT1.TOP'"), ("x*", "tops are FT1.TOP, FT2.TOP")],
)
def test_a_top_that_matches_nothing(load, top, hint):
    with pytest.raises(mdd.InputError, match=hint):
        load(*CHOICES, top=["spare", top])


def test_gates_chained_and_formulas_nested_very_deep(load):
    depth = 100_000
    chain = (
        gate(f"g{i}", f'<or><gate name="g{i + 1}"/><event name="a"/></or>') for i in range(depth)
    )
    nested = "<not>" * depth + event("b") + "</not>" * depth
    (model,) = load(tree(*chain, gate(f"g{depth}", nested)), EVENTS)
    assert [c.name for c in model.components] == ["a", "b"]
    expression, steps = model.expression, 0
    while expression is not model.components[1]:
        expression, steps = expression.operands[0], steps + 1
    assert steps == 2 * depth


def test_more_events_than_sixteen_bits_can_count(load):
    names = [f"e{i}" for i in range(70_000)]
    (model,) = load(tree(gate("top", over("or", names[::-1]))), data(**dict.fromkeys(names, 0.5)))
    assert [c.name for c in model.components] == names
