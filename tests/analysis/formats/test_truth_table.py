import random
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.formats.registry import read_models
from mdd.analysis.formats.tabular.probabilities import read_components
from tests.tolerance import approx

TABLE = "a,b,system\n0,0,0\n0,1,0\n0,2,1\n1,0,0\n1,1,1\n1,2,3\n"
VALUES = [[0, 0, 1], [0, 1, 3]]
ODDS = "component,p0,p1,p2\na,0.1,0.9,\nb,0.2,0.3,0.5\n"
LABELLED = "pump,valve,plant\non,open,up\non,shut,down\noff,open,down\noff,shut,down\n"
ORDER = {"pump": ["off", "on"], "valve": ["shut", "open"], "plant": ["down", "up"]}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("truth")

    def read(table, odds=None, **options):
        (folder / "t.csv").write_text(table, encoding="utf-8")
        (folder / "p.csv").write_text(odds or "", encoding="utf-8")
        return read_models(folder / "t.csv", components=odds and folder / "p.csv", **options)[0]

    return read


def values(model):
    return model.expression.parameter.values.tolist()


def probabilities(components):
    return {each.name: each.probabilities.tolist() for each in components}


def test_without_probabilities_nothing_is_assumed(read):
    model = read(TABLE)
    assert (model.name, values(model)) == ("t", VALUES)
    assert [(c.name, c.state_count, c.probabilities) for c in model.components] == [
        ("a", 2, None),
        ("b", 3, None),
    ]


@given(st.lists(st.integers(1, 4), min_size=1, max_size=4), st.integers(0, 1000))
def test_rows_in_any_order_with_repeats_give_the_array(read, sizes, seed):
    array = np.random.default_rng(seed).integers(0, 4, sizes)
    rows = [(*(3 * s + 8 for s in state), array[state]) for state in np.ndindex(*sizes)]
    rows += rows[:2]
    random.Random(seed).shuffle(rows)
    header = [f"x{i}" for i in range(len(sizes) + 1)]
    model = read("\n".join(",".join(map(str, row)) for row in [header, *rows]))
    assert values(model) == array.tolist()
    assert model.components[0].states == tuple(str(3 * s + 8) for s in range(sizes[0]))


def test_one_number_in_several_spellings(read):
    assert values(read(TABLE.replace("1,1,1", "1.0,1E0,100%"))) == VALUES


def test_truth_values_need_no_order():
    frame = pd.DataFrame({"a": [True, False], "system": [True, False]})
    assert values(read_models(frame)[0]) == [0, 1]


def test_truth_values_may_be_mixed_with_numbers(read):
    assert values(read(TABLE.replace("1,1,1", "TRUE,1,true"))) == VALUES


def test_labels_that_are_truth_values_do_not_reorder_numbers(read):
    model = read("a,b,system\nTRUE,0,0\nTRUE,1,0\nFALSE,0,0\nFALSE,1,1\n", labels=[True, False])
    assert values(model) == [[0, 0], [0, 1]]


def test_components_may_be_listed_with_their_rates_and_state_names():
    pump = ra.Component("Pump", failure_rate=1, repair_rate=3, states=["off", "on"])
    valve = ra.Component("valve", failure_rate=1, repair_rate=1)
    frame = pd.DataFrame({"pump": ["on", "on", "off", "off"], "valve": [2, 1, 2, 1]})
    frame["system"] = [1, 0, 0, 0]
    system = ra.load(frame, components=[valve, pump])
    assert [c.states for c in system.components] == [("off", "on"), ("1", "2")]
    assert ra.availability_at(system, [0, np.inf]) == approx([1, 0.75 * 0.5])
    assert valve.states == ("0", "1")
    for wrong, message in [
        ([pump], "'valve' is not among the components"),
        ([pump, ra.Component("valve", states=3)], "'valve' has 3 states"),
        ([pump, valve, ra.Component("fan", 0.5)], "no column is named 'fan'"),
    ]:
        with pytest.raises(mdd.InputError, match=message):
            ra.load(frame, components=wrong)


def test_a_column_that_numbers_the_rows_is_a_remark(read):
    numbered = "\n".join(f"{row or 'ID'},{line}" for row, line in enumerate(TABLE.split()))
    with pytest.warns(mdd.InputWarning, match="'ID' is taken for remarks"):
        assert values(read(numbered)) == VALUES
    assert read(TABLE.replace("b", "time")).components[1].name == "time"


def test_the_target_may_stand_anywhere(read):
    moved = "\n".join(",".join(line.split(",")[::-1]) for line in TABLE.split())
    assert values(read(moved, target="System")) == np.transpose(VALUES).tolist()
    with pytest.raises(mdd.InputError, match="--target"):
        read(moved)


def test_a_column_of_remarks_is_neither_a_component_nor_the_system(read):
    table = TABLE.replace("system", "system,Remarks").replace("1,1,1", "1,1,1,ask Eva")
    with pytest.warns(mdd.InputWarning, match="'Remarks' is taken for remarks"):
        assert values(read(table)) == VALUES
    assert read(TABLE.replace("b", "notes")).components[1].name == "notes"


def test_unknown_labels_are_shown_in_order_of_first_appearance(read):
    with pytest.warns(mdd.InputWarning, match=r"\(valve: open < shut\).*--labels"):
        model = read(LABELLED)
    assert (values(model), model.level_names) == ([[0, 0], [1, 0]], ("down", "up"))


@pytest.mark.parametrize("labels", [ORDER, ["off", "shut", "down", "ON", "open", "up"]])
def test_labels_in_the_order_given(read, labels):
    model = read(LABELLED, labels=labels)
    assert (values(model), model.level_names) == ([[0, 0], [0, 1]], ("down", "up"))
    assert model.components[1].states == ("shut", "open")


def test_an_ordered_categorical_brings_its_order():
    column = pd.Categorical(["on", "off"], ["off", "on"], ordered=True)
    assert values(read_models(pd.DataFrame({"a": column, "system": [1, 0]}))[0]) == [0, 1]


@given(st.sets(st.integers(0, 23), min_size=1, max_size=3))
def test_the_first_missing_state_is_named(read, gone):
    states = list(product(range(2), range(3), range(4)))
    rows = [f"{a},{b},{c},0" for i, (a, b, c) in enumerate(states) if i not in gone]
    first = "a={}, b={}, c={}".format(*states[min(gone)])
    with pytest.raises(mdd.InputError, match=f"{24 - len(gone)} of the 24 states.*{first}"):
        read("a,b,c,system\n" + "\n".join(rows))


def test_a_few_rows_of_an_immense_table(read):
    header = ",".join(f"x{i}" for i in range(301))
    with pytest.raises(mdd.InputError, match=r"2 of the more than 10\^15 states"):
        read(f"{header}\n{'0,' * 300}0\n{'1,' * 300}1\n")


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE + "0,1,2\n", {}, ":8: a=0, b=1 gives 2 here, but 0 on line 3"),
        (TABLE.replace("1,1,1", "1,,1"), {}, ":6: column 'b' is empty"),
        (TABLE.replace("1,1,1", "1,#REF!,1"), {}, ":6: column 'b' holds '#REF!'"),
        (TABLE.replace("1,1,1", "l,1,1"), {}, ":6: 'a' is 'l' on this line only"),
        (TABLE.replace("1,1,1", "1,1,-1"), {}, ":6: column 'system' holds '-1'"),
        (TABLE.replace("1,1,1", "1,1,1.5"), {}, ":6: column 'system' holds '1.5'"),
        (TABLE.replace("1,1,1", "1,1,one"), {}, ":6: column 'system' holds 'one'"),
        (TABLE, {"target": "sytem"}, "did you mean 'system'"),
        (TABLE, {"labels": {"c": [0, 1]}}, "no column is named 'c'"),
        (TABLE, {"labels": ["x", "y"]}, "no column holds just the labels"),
        (TABLE, {"labels": {"a": "01"}}, "must be a list"),
        (LABELLED, {"labels": {"pump": ["of", "on"]}}, ":4: .*did you mean 'of'"),
        (LABELLED.replace("off,s", "Off,s"), {}, ":5: column 'pump' holds 'Off', and also 'off'"),
        ("a,system\n", {}, ":1: there are no rows"),
        ("a:system\n0:0\n", {}, "--delimiter"),
    ],
)
def test_wrong_tables(read, table, options, message):
    with pytest.raises(mdd.InputError, match=message):
        read(table, **options)


@pytest.mark.parametrize(
    "odds",
    [
        ODDS,
        "Component ; P 0 ; P1 ; P2\nb;0,2;0,3;0,5\na;0,1;0,9\n",
        "p2,p1,p0,component,remarks\n-,90%,10%,a,new\n50%,30%,20%,b,\n",
        "component,p0 (%),p1 (%),p2 (%)\na,10,90,0\nb,20,30,50\n",
        "Plant A,rev 2,by Eva,today\n" + ODDS + "a,0.1,0.9\n",
        "component,availability,p0,p1,p2\na,0.9\nb,,0.2,0.3,0.5\n",
        "component,unavailability,p0,p1,p2\na,0.1\nb,,0.2,0.3,0.5\n",
        "component,State 0,State 1,State 2,availability\na,0.1,0.9,,90%\nb,0.2,0.3,0.5,0.8\n",
        ",p1,p2,p3\na,0.1,0.9,\nb,0.2,0.3,0.5\n",
    ],
)
def test_probabilities_as_people_save_them(read, odds):
    model = read(TABLE.replace("a,b", "A,B"), odds)
    assert probabilities(model.components) == {"a": [0.1, 0.9], "b": [0.2, 0.3, 0.5]}


def test_probabilities_under_the_labels_of_their_states(read):
    odds = "component,on,off,open,shut\npump,0.9,0.1\nvalve,,,0.8,0.2\n"
    model = read(LABELLED, odds, labels=ORDER)
    assert probabilities(model.components) == {"pump": [0.1, 0.9], "valve": [0.2, 0.8]}


def test_a_table_and_its_probabilities_in_one_workbook(tmp_path):
    path = tmp_path / "plant.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"component": ["a"], "p0": [0.25], "p1": [0.75]}).to_excel(
            book, sheet_name="p"
        )
        pd.DataFrame({"a": [0, 1], "system": [0, 1]}).to_excel(book, sheet_name="phi")
    (model,) = read_models(path, sheet="phi", components=path)
    assert probabilities(model.components) == {"a": [0.25, 0.75]}


def test_probabilities_alone():
    frame = pd.DataFrame({"availability": [0.999999999, 1]}, index=["a", "b"])
    assert probabilities(read_components(frame)) == {"a": [1e-9, 0.999999999], "b": [0, 1]}


def test_a_component_that_the_table_lacks_is_reported(read):
    with pytest.warns(mdd.InputWarning, match="no component 'c'"):
        assert len(read(TABLE, ODDS + "c,0.5,0.5\n").components) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.1,0.9", "10,90", r"p.csv:2: .*for percentages, head the column 'p0 \(%\)'"),
        ("p2\na,0.1,0.9,", "p2,availability\na,0.1,0.9,,0.8", "p.csv:2: .*columns make it 0.9"),
        ("0.1,0.9", "0.2,0.9", "p.csv:2: the probabilities of 'a' sum to 1.1"),
        ("0.1,0.9", "-0.1,1.1", "p.csv:2: .*negative"),
        ("0.1,0.9", "NaN,0.9", "p.csv:2: 'a' has no probability for state 0"),
        ("0.1,0.9", "low,0.9", "p.csv:2: column 'p0' holds 'low'"),
        ("0.1,0.9,", ",0.1,0.9", "p.csv:2: 'a' has no probability for state 0"),
        ("0.1,0.9,", "0.1,0.4,0.5", "p.csv:2: 'a' has 3 probabilities, but 2 states"),
        ("0.3,0.5", "0.8,", "p.csv:3: 'b' has 2 probabilities, but 3 states"),
        ("0.1,0.9,", ",,", "p.csv:2: 'a' needs one probability for each"),
        ("b,", "a,", "p.csv:3: 'a' has other probabilities on line 2"),
        ("b,", "bb,", "no row for the component 'b'; did you mean 'bb'"),
        ("component", "komponent", "p.csv:1: no column is named 'component'"),
        ("p0,p1,p2", "x,y,z", "p.csv:1: expected the columns p0, p1"),
    ],
)
def test_wrong_probabilities(read, old, new, message):
    with pytest.raises(mdd.InputError, match=message):
        read(TABLE, ODDS.replace(old, new))
