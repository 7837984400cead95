import gc
import random
import re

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
from tests.tolerance import approx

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
            basic("e", tag("periodic-test", 1, 1, 1, 1, 1, 1)),
            "<periodic-test> is not supported with 6",
        ),
        (basic("e", tag("test-initiating-event", name="I")), "undefined initiating event 'I'"),
        (basic("e", tag("case", 1, 1)), "expected a number"),
        (basic("e", tag("switch", 1, 1)), "expected <case>"),
        (basic("e", tag("parameter", name="q")), "undefined parameter 'q'"),
        (parameter("p", tag("neg", tag("parameter", name="p"))), "cycle of parameters: p -> p"),
        (tag("define-substitution", name="s"), "needs a <hypothesis>"),
        (tag("define-alignment", name="s"), "takes 1 or more elements"),
        (tag("define-extern-library", name="s"), "<define-extern-library> is not supported"),
        (tag("include", file="other.xml"), "there is no file 'other.xml' to include"),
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
def test_a_jumbled_file_gives_models_or_an_error(path, pytestconfig):
    original = (pytestconfig.rootpath / "examples" / "cooling.xml").read_text().splitlines()
    whole = [
        i
        for i, line in enumerate(original)
        if re.search(r"/>|</.*>$", line) and line.strip()[:2] != "</"
    ]
    rng, errors, probabilities = random.Random(0), [], []
    for _ in range(150):
        lines = list(original)
        for _ in range(rng.randint(1, 2)):
            source, target = rng.choices(whole, k=2)
            lines[target] = rng.choice(["", lines[source], lines[target] * 2])
        path.write_text("\n".join(lines))
        try:
            model = read_models(path)[-1]
        except mdd.Error as error:
            errors.append(str(error))
        else:
            if (system := ra.System(model)).has_probabilities:
                probabilities.append((system.unavailability(), occurrence(model)))
    assert all(re.match(rf"{re.escape(str(path))}:\d+: ", error) for error in errors)
    assert min(len(errors), len(probabilities)) >= 10
    assert all(found == approx(expected) for found, expected in probabilities)


@pytest.mark.parametrize(
    ("inside", "line", "cause"),
    [
        ('\n<float value="1.5"/>', 3, "from 0 to 1"),
        ('\n<float value="0.1_0"/>', 3, "finite number"),
        ('\n<float value="0.1" unit="fit"/>', 3, "attribute 'unit'"),
        ('\n<float value="0.1"><int value="1"/></float>', 3, "takes 0 elements"),
        ('\n<float value="0.1"/><float value="0.1"/>', 2, "0 to 1 element"),
    ],
)
def test_what_only_looks_like_a_plain_event_is_refused(load, inside, line, cause):
    with pytest.raises(mdd.InputError, match=rf"model\.xml:{line}: .*{cause}"):
        load(gate("top", event("a")), f'<define-basic-event name="a">{inside}</define-basic-event>')
