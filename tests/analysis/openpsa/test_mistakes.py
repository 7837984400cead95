import gc
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd.analysis.loading import read_models
from tests.analysis.openpsa.support import (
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

GOOD = document(tree(gate("top", event("pümp")), basic("pümp", 0.25)))


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (gate("g", event("pmup")), "undefined event 'pmup'; did you mean 'pump'"),
        (gate("g", tag("gate", name="pump")), "used as a gate, but .* defines it as a basic event"),
        (gate("g", tag("event", name="top", type="house-event")), "used as a house event"),
        (gate("g", event("h")) + gate("h", over("or", "g")), "cycle of gates: g -> h -> g"),
        (gate("g", event("g")), "cycle of gates: g -> g"),
        (gate("pump", event("top")), "'pump' is defined twice; first at .*:3"),
        (gate("g", ""), "takes 1 element, not 0"),
        (gate("g", event("top") * 2), "takes 1 element, not 2"),
        (gate("g", "<and/>"), "<and> takes 1 or more elements, not 0"),
        (gate("g", over("not", ["top", "pump"])), "<not> takes 1 element, not 2"),
        (gate("g", over("atleast", ["top"], min=2)), "at least 2 of only 1"),
        (gate("g", over("atleast", ["top"], min=0.5)), "must be a whole number"),
        (gate("g", over("atleast", ["top"])), "needs the attribute 'min'"),
        (gate("g", over("cardinality", ["top"], min=1, max=0)), "below its min"),
        (gate("g", over("pand", ["top"])), "<pand> is not supported in a formula"),
        (gate("g", tag("event", name="top", negate="true")), "attribute 'negate' .* not supported"),
        (gate("g", tag("event", event("pump"), name="top")), "takes 0 elements"),
        (gate("g", "<gate/>"), "<gate> needs a name"),
        (gate("g", event("top"), role="secret"), "private or public"),
        (gate("g", tag("constant", value="maybe")), "true or false"),
        (basic("e", 1.5), "probability of 'e' must be from 0 to 1, not 1.5"),
        (basic("e", -0.1), "probability of 'e' must be from 0 to 1"),
        (basic("e", float("nan")), "finite number"),
        (basic("e", tag("float", value="0,1")), "decimal point"),
        (basic("e", tag("div", 0, 0)), "not nan"),
        (basic("e", tag("exponential", -1, 2)), "exponential needs a rate"),
        (basic("e", tag("Weibull", 1, 2, 3)), "takes 4 elements, not 3"),
        (basic("e", tag("lognormal-deviate", 0.1, 0.5, 0.95)), "error factor of 1 or more"),
        (basic("e", tag("extern-function", name="f")), "<extern-function> is not supported"),
        (
            basic("e", tag("periodic-test", 1, 1, 1, 1, 1)),
            "<periodic-test> is not supported with 5",
        ),
        (basic("e", tag("test-initiating-event", name="I")), "not supported outside"),
        (basic("e", tag("case", 1, 1)), "expected a number"),
        (basic("e", tag("switch", 1, 1)), "expected <case>"),
        (basic("e", tag("parameter", name="q")), "undefined parameter 'q'"),
        (parameter("p", tag("neg", tag("parameter", name="p"))), "cycle of parameters: p -> p"),
        (tag("define-substitution", name="s"), "<define-substitution> is not supported"),
        (tag("define-alignment", name="s"), "<define-alignment> is not supported"),
        (tag("define-extern-library", name="s"), "<define-extern-library> is not supported"),
        (tag("include", file="other.xml"), "<include> is not supported"),
        (tag("define-house-event", "true", name="h"), "the text 'true' in <define-house-event"),
        (basic("e", "<label>Pump <b>A</b> fails</label>0.1"), "the text '0.1' in"),
        (gate("g", tag("or", event("top"), "<![CDATA[pump]]>")), "the text 'pump' in <or>"),
        ("<define-gate name=g>", "not well-formed XML"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(load, path, definition, message):
    with pytest.raises(mdd.InputError, match=f"^{re.escape(str(path))}:4: .*{message}"):
        load(tree(gate("top", event("pump")), basic("pump", 0.1), definition), top="top")
    assert gc.isenabled()


def test_a_private_name_is_not_seen_from_outside(load):
    hidden = tree(basic("x", 0.1, role="private"), name="Other")
    with pytest.raises(mdd.InputError, match=r"private, so write 'Other\.x'"):
        load(tree(gate("top", event("x"))), hidden)


def test_files_that_hold_no_model(load, path):
    with pytest.raises(mdd.InputError, match="cannot read"):
        read_models(path)
    with pytest.raises(mdd.InputError, match="no gate and no event tree"):
        load(data(a=0.1))
    path.write_text("<graphml/>")
    with pytest.raises(mdd.InputError, match="root element must be <opsa-mef>"):
        read_models(path)


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE opsa-mef [<!ENTITY x "1">]>',
        '<!DOCTYPE opsa-mef [<!ENTITY x SYSTEM "digits.txt">]>',
        '<!DOCTYPE opsa-mef SYSTEM "mef.dtd">',
    ],
)
def test_entities_are_neither_expanded_nor_dropped(path, doctype):
    path.write_text(doctype + GOOD.replace("0.25", "0.&x;25"), encoding="utf-8")
    with pytest.raises(mdd.InputError, match="entities such as 'x' are not expanded"):
        read_models(path)


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("", "utf-8-sig"),
        ("", "utf-16"),
        ('<?xml version="1.0" encoding="UTF-8"?>', "utf-16"),
        ('<?xml version="1.0" encoding="UTF-16"?>', "utf-16-be"),
        ('<?xml version="1.0" encoding="windows-1252"?>', "cp1252"),
        ('\r\n\r\n<?xml version="1.0"?>\r\n', "utf-8"),
        ('<!DOCTYPE opsa-mef SYSTEM "mef.dtd">', "utf-8"),
    ],
)
def test_encodings_and_prologues(path, head, encoding):
    path.write_bytes((head + GOOD).encode(encoding))
    (model,) = read_models(path)
    assert (model.components[0].name, occurrence(model)) == ("pümp", 0.25)


def test_a_schema_location_is_harmless(path):
    root = '<opsa-mef xmlns="urn:mef" xmlns:xsi="urn:xsi" xsi:schemaLocation="mef.xsd">'
    path.write_text(GOOD.replace("<opsa-mef>", root), encoding="utf-8")
    assert occurrence(read_models(path)[0]) == 0.25


@pytest.mark.filterwarnings("ignore::mdd.InputWarning")
@given(st.data())
def test_a_jumbled_file_gives_models_or_an_error(tmp_path_factory, pytestconfig, choices):
    lines = (pytestconfig.rootpath / "examples" / "cooling.xml").read_text().splitlines()
    whole = [
        i
        for i, line in enumerate(lines)
        if re.search(r"/>|</.*>$", line) and line.strip()[:2] != "</"
    ]
    for _ in range(choices.draw(st.integers(1, 3))):
        source, target = (choices.draw(st.sampled_from(whole)) for _ in range(2))
        lines[target] = choices.draw(st.sampled_from(["", lines[source], lines[target] * 2]))
    path = tmp_path_factory.mktemp("jumbled") / "model.xml"
    path.write_text("\n".join(lines))
    try:
        outcome = [model.levels == 2 for model in read_models(path)]
    except mdd.Error as error:
        outcome = [str(error).startswith(str(path))]
    assert all(outcome)
