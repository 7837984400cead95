"""Logs as people write them, and their mistakes."""

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import table_of
from tests.tolerance import approx

PARTS = [ra.Component("pump", [0.1, 0.2, 0.7]), ra.Component("valve", 0.9)]
HEADER = "component,from,to,level,before,after,pump,valve\n"
CLEAN = "component,from,to,level,pump,valve\npump,1,0,1,1,1\nvalve,0,1,2,2,0\n"
LOWER, UPPER = [[0, 0], [0, 1], [0, 2]], [[0, 0], [1, 2], [1, 2]]
WORDS = "component,from,to,level,pump,valve\npump,slow,off,1,slow,on\nvalve,off,on,2,on,off\n"


@pytest.fixture
def read(tmp_path):
    def read(text, components=PARTS, saved_as="utf-8", **options):
        (tmp_path / "log.csv").write_bytes(text.encode(saved_as))
        return ra.reconstruct(tmp_path / "log.csv", components, **options)

    return read


def bounds_of(found):
    return table_of(found.lower).tolist(), table_of(found.upper).tolist()


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN + CLEAN.split("\n", 1)[1],
        "Shift log\n\n" + CLEAN.replace(",", ";").replace("1;1;1", "1,0;1;1").replace("\n", "\r\n"),
        "Level, Pump ,VALVE,To,From,Component\n1,1.0,true,0,1,PUMP\n2,2,FALSE,1,0, Valve\n",
        "component,from,to,level,pump,valve\npump,1,0,1,,1\nvalve,0,1,2,2,\n",
        HEADER + "pump,1,0,1,,,1,1\nvalve,0,1,2,,,2,0\n,,,,0,,0,0\npump,0,0,,0,0,0,1\n",
    ],
)
@pytest.mark.parametrize("saved_as", ["utf-8-sig", "utf-16"])
def test_spellings_of_one_log(read, text, saved_as):
    assert bounds_of(read(text, saved_as=saved_as)) == (LOWER, UPPER)


def test_without_components_the_states_are_those_up_to_the_highest(read):
    assert bounds_of(read(CLEAN, None)) == (LOWER, UPPER)
    found = read("component,from,to,level,a,b\na,0,3,1,0,0\n", None)
    assert [part.state_count for part in found.components] == [4, 2]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("pumb,1,0,1,,,1,1", "unknown component 'pumb'; did you mean 'pump'"),
        ("pump,2,1,1,,,1,1", "'pump' cannot step from 2: the row has it in state 1"),
        ("valve,1,2,1,,,1,1", "column 'to' holds '2', but 'valve' has the states '0', '1'"),
        ("pump,1,0,1,,,1,2", "column 'valve' holds '2', but 'valve' has the states"),
        ("pump,1,0,1,,,1,-1", "column 'valve' holds '-1'"),
        ("pump,1,0,1,,,1,0.5", "column 'valve' holds '0.5'"),
        ("pump,1,0,x,,,1,1", "column 'level' holds 'x', but levels are whole numbers from 0 to 2"),
        ("pump,1,0,3,,,1,1", "column 'level' holds '3'"),
        ("pump,1,0,0,,,1,1", "no step crosses the lowest level"),
        ("pump,1,0,,1,,1,1", "a step needs both"),
        ("pump,1,1,1,,,1,1", "the component stays in its state"),
        ("pump,1,0,,0,1,1,1", "a failure cannot raise the level"),
        ("pump,0,1,,1,0,0,1", "a repair cannot lower the level"),
        ("pump,1,0,2,1,0,1,1", "the level crossed does not lie between"),
        (",1,0,1,,,1,1", "column 'from' holds '1', but no component steps"),
        (",,,,1,0,1,1", "no component steps, so the row can have only one level"),
    ],
)
def test_an_impossible_row_is_named_or_skipped(read, row, cause):
    text = f"{HEADER}pump,1,0,1,,,1,1\n{row}\nvalve,0,1,2,,,2,0\n"
    with pytest.raises(mdd.InputError, match=f"1 impossible row, on line 3;.*\n.*csv:3: {cause}"):
        read(text, levels=3)
    with pytest.warns(mdd.InputWarning, match=f"log.csv:3: {cause}"):
        found = read(text, levels=3, skip_invalid=True)
    assert (bounds_of(found), found.skipped) == ((LOWER, UPPER), (3,))


def test_every_impossible_line_is_named_however_many(read):
    bad, good = "pump,2,1,9,1,1\n", "pump,1,0,1,1,1\n"
    text = CLEAN + (bad + good) * 30 + bad * 100
    lines = ", ".join(map(str, range(4, 64, 2)))
    with pytest.raises(mdd.InputError, match=f"130 impossible rows, on lines {lines}, 64-163;"):
        read(text)
    with pytest.warns(mdd.InputWarning):
        assert read(text, skip_invalid=True).levels == 3


def test_labels_come_from_the_components_or_from_the_user(read, tmp_path):
    order = {"pump": ["off", "slow", "on"], "valve": ["off", "on"]}
    labelled = [ra.Component(name, states=states) for name, states in order.items()]
    by_label = tmp_path / "odds.csv"
    by_label.write_text("component,off,slow,on\npump,0.1,0.2,0.7\nvalve,0.1,,0.9\n")
    for found in (
        read(WORDS),
        read(WORDS, by_label),
        read(WORDS, labelled),
        read(CLEAN, labelled),
        read(WORDS, labels=order),
        read(WORDS, labels=order["pump"]),
        read(WORDS, by_label, labels=order),
    ):
        assert bounds_of(found) == (LOWER, UPPER)
        assert found.level_range({"pump": "slow", "valve": "on"}) == (1, 2)
    with pytest.raises(mdd.InputError, match=r"log\.csv:2: .*'eco', which is no number; give"):
        read(WORDS.replace("slow", "eco"))


def test_levels_may_have_names(read):
    text = "pump,result,valve\n1,fair,1\n0,bad,1\n"
    found = read(text, target="result", labels={"result": ["bad", "fair", "good"]})
    assert (found.levels, found.lower.level_names) == (3, ("bad", "fair", "good"))
    assert found.availability("fair") == approx((0.81, 0.9))


def test_numbers_from_one_are_states_only_if_all_of_them_show(read):
    with pytest.warns(mdd.InputWarning, match="pump: 1 < 2 < 3; valve: 1 < 2"):
        found = read("pump,valve,system\n1,2,0\n2,2,1\n3,1,0\n")
    assert np.array_equal(table_of(found.lower), [[0, 0], [0, 1], [0, 1]])
    with pytest.raises(mdd.InputError, match="holds '2', but 'valve' has the states '0', '1'"):
        read("pump,valve,system\n1,2,0\n2,1,1\n")


@pytest.mark.parametrize("components", [PARTS, None])
@pytest.mark.parametrize("name", ["time", "Notes", "description"])
def test_a_last_column_of_remarks_is_not_the_level(read, components, name):
    with pytest.warns(mdd.InputWarning, match=f"'{name}' is taken for remarks"):
        found = read(f"pump,valve,level,{name}\n0,1,0,5\n2,1,1,7\n", components)
    assert bounds_of(found) == ([[0, 0], [0, 0], [0, 1]], [[0, 0], [1, 1], [1, 1]])


def test_a_level_that_is_not_last_is_pointed_out(read):
    text = "system,pump,valve\n0,0,0\n1,2,1\n"
    with pytest.warns(mdd.InputWarning, match="'system' is read as a component.*--target"):
        read(text, None)
    with pytest.raises(mdd.InputError, match=r"'system' is not among the components.*--target"):
        read(text)


def test_states_that_may_count_from_one_are_pointed_out(read):
    with pytest.warns(mdd.InputWarning, match="States count from 0, which no row shows"):
        read("a,b,system\n1,1,0\n2,2,1\n", None)


def test_a_list_of_labels_must_fit_a_column_that_is_not_blank(read):
    with pytest.raises(mdd.InputError, match="no column holds just the labels"):
        read(CLEAN, labels=["low", "high"])
    text = HEADER + "pump,slow,off,1,,,slow,on\nvalve,off,on,2,,,on,off\n"
    assert bounds_of(read(text, labels=["off", "slow", "on"])) == (LOWER, UPPER)


def test_a_missing_label_is_a_gap(read):
    with pytest.warns(mdd.InputWarning, match="low < high"):
        found = read("a,system\nlow,0\nhigh,\n,0\nn/a,1\n", None)
    assert (found.skipped, bounds_of(found)) == ((), ([0, 1], [0, 1]))


def test_a_component_keeps_its_rates_under_the_labels_of_the_log(read):
    pump = ra.Component("pump", failure_rate=1, repair_rate=3)
    found = read("pump,system\noff,0\non,1\n", [pump], labels=["off", "on"])
    assert ra.availability_at(found.system, [0, np.inf]) == approx([1, 0.75])


def test_columns_and_components_that_do_not_match(read):
    with pytest.warns(mdd.InputWarning, match="'Time' is taken for remarks"):
        found = read("Time," + CLEAN.replace("\np", "\n08:15,p").replace("\nv", "\n09:30,v"))
    assert bounds_of(found) == (LOWER, UPPER)
    with pytest.warns(mdd.InputWarning, match="'Crew' is taken for remarks"):
        found = read("Crew," + CLEAN.replace("\np", "\nday,p").replace("\nv", "\nnight,v"))
    assert bounds_of(found) == (LOWER, UPPER)
    with pytest.warns(mdd.InputWarning, match="no column for the component 'fan'"):
        read(CLEAN, [*PARTS, ra.Component("fan", 0.5)])
    with pytest.raises(mdd.InputError, match="'valve' is not among the components; did you mean"):
        read(CLEAN, [PARTS[0], ra.Component("valves", 0.5)])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("component,from,to,pump,valve\npump,1,0,1,1\n", {}, "needs the column 'level', or both"),
        ("component,from,level,pump,valve\npump,1,1,1,1\n", {}, "no column is named 'to'"),
        (HEADER, {}, "no row to reconstruct from"),
        (CLEAN, {"target": "pump"}, "does not apply to a log of steps"),
        (CLEAN, {"levels": 0}, "levels must be a whole number"),
        (CLEAN, {"components": ["pump", "valve"]}, "a list of Components"),
        (CLEAN, {"components": PARTS * 2}, "the same name"),
        (CLEAN, {"labels": {"pump": ["a", "b"]}}, "'pump' has 3 states, but the labels"),
    ],
)
def test_a_wrong_file_or_option_is_explained(read, text, options, message):
    with pytest.raises(mdd.InputError, match=message):
        read(text, **options)
