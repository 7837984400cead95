"""Notes, totals, headers, row numbers and words, in every kind of table."""

import warnings
from itertools import permutations, product

import pandas as pd
import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.formats import limits
from tests.tolerance import approx

TRUTH = "pump,valve,system\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n"
PARTS = "component,p0,p1\npump,0.25,0.75\nvalve,0.5,0.5\n"
LINKS = "source,target,p\ns,m,0.75\nm,t,0.5\n"
STEPS = "component,from,to,level,pump,valve\npump,1,0,1,1,1\nvalve,1,0,1,1,1\n"
TABLES = {"truth": TRUTH, "parts": PARTS, "links": LINKS, "states": TRUTH, "steps": STEPS}
SERIES = 0.375
quietly = pytest.mark.filterwarnings("ignore::mdd.InputWarning")


@pytest.fixture
def file(tmp_path):
    def file(text, name="t.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return file


@pytest.fixture
def availability(file):
    def availability(kind, text):
        path = file(text)
        if kind == "links":
            return ra.load(path, terminals="s,t").availability()
        if kind == "parts":
            return ra.load(file(TRUTH, "truth.csv"), components=path).availability()
        if kind == "truth":
            return ra.load(path, components=file(PARTS, "parts.csv")).availability()
        return ra.reconstruct(path, file(PARTS, "parts.csv")).system.availability()

    return availability


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "foot",
    [
        "Approved\n",
        "\nChecked by Eva, second shift\n",
        "\nSource: the plant's book; page 3, left\nPrinted today\n(4 rows)\n",
        "Author:~Eva\n",
        "\nLegend\n0~failed\n1~working\n",
        "Total~~1.25\n",
        "\nSum~0.75~1.25\nChecked against the drawing\n",
    ],
)
def test_a_note_below_the_data_is_named_and_left_out(availability, kind, delimiter, foot):
    text = TABLES[kind].replace(",", delimiter) + foot.replace("~", delimiter)
    with pytest.warns(mdd.InputWarning, match=r"t\.csv:\d+: .* a note below the table"):
        assert availability(kind, text) == approx(SERIES)


@quietly
@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("delimiter", ",; ")
def test_comments(availability, kind, delimiter):
    header, first, *rest = TABLES[kind].replace(",", delimiter).splitlines()
    lines = [header, "# the first", first, "#" + first, *rest, "# end of file, 2024, Eva, B"]
    assert availability(kind, "\n".join(lines)) == approx(SERIES)


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("truth", "1,,\n"),
        ("truth", "\nl,1,1\n"),
        ("parts", "\nvalve,,\n"),
        ("links", "\ns,t,high\n"),
        ("links", "New York City,t,\n"),
        ("steps", "\npump\n"),
        ("steps", "\nmain feed pump,1,0,1,1,1\n"),
    ],
)
def test_a_wrong_last_row_is_no_note(availability, kind, row):
    with pytest.raises(mdd.InputError, match=r"t\.csv:"):
        availability(kind, TABLES[kind] + row)


def test_data_above_the_header_is_pointed_out(availability):
    with pytest.warns(mdd.InputWarning, match=":1: 's t 0.5' is taken for a title"):
        availability("links", "s,t,0.5\n" + LINKS)


@pytest.mark.parametrize("name", ["#2 valve", "Total"])
@pytest.mark.parametrize("read", [ra.load, lambda *x, **y: ra.reconstruct(*x, **y).system])
def test_a_component_may_be_named_like_a_note(file, name, read):
    parts = file(PARTS.replace("valve", name), "parts.csv")
    assert read(file(TRUTH.replace("valve", name)), components=parts).availability() == SERIES


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(("edge", "rule"), [("|", "---"), ("|", ":-:"), ("", " --: ")])
def test_markdown(availability, kind, edge, rule):
    header, *rows = (line.split(",") for line in TABLES[kind].split())
    rows = [[f"**{name}**" for name in header], [rule] * len(header), *rows]
    text = "".join(f"{edge} {' | '.join(row)} {edge}\n" for row in rows)
    assert availability(kind, f"## The plant, unit 2\n\n{text}") == approx(SERIES)


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("parts", "component,probability,\n,p0,p1"),
        ("parts", "component,state,state\n,0,1"),
        ("parts", ",probability,\ncomponent,p0,p1"),
        ("parts", "component,p0,p1\n,[-],[-]"),
        ("truth", "components,,system\npump,valve,"),
        ("truth", "in,in,out\npump,valve,system"),
        ("truth", "pump,valve,system\n(state),(state),(level)"),
        ("links", "link,,p\nsource,target,"),
        ("links", "source,target,p\n-,-,[-]"),
        ("steps", "component,from,to,level,state before,\n,,,,pump,valve"),
    ],
)
def test_a_header_of_two_rows(availability, kind, header):
    assert availability(kind, header + "\n" + TABLES[kind].split("\n", 1)[1]) == approx(SERIES)


@pytest.mark.parametrize(
    "header",
    ["component,unavailability\n,%", "component,in %\n,unavailability", ",[%]\ncomponent,q"],
)
def test_a_unit_in_either_row_of_the_header(availability, header):
    assert availability("parts", f"{header}\npump,0.5\nvalve,0\n") == approx(0.995)


def test_a_data_frame_with_two_rows_of_names(file):
    names = pd.MultiIndex.from_tuples([("component", ""), ("in %", "p0"), ("in %", "p1")])
    parts = pd.DataFrame([["pump", 25, 75], ["valve", 50, 50]], columns=names)
    assert ra.load(file(TRUTH), components=parts).availability() == approx(SERIES)


@quietly
@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("parts", '"","component","p0","p1","p2"\n"1","pump",0.25,0.75,NA\n"2","valve",.5,.5,NA'),
        ("parts", '"component" "p0" "p1"\n"1" "pump" 0.25 0.75\n"2" "valve" 0.5 0.5\n'),
        ("parts", "component,working,failed\npump,0.75,0.25\nvalve,0.5,0.5\n"),
        ("parts", "component,p_up,p_derated,p_down\npump,0.75,,0.25\nvalve,0.5,,0.5\n"),
        ("parts", "component,Reliability\npump,0.75\nvalve,0.5\n"),
        ("parts", "component,failure probability\npump,0.25\nvalve,0.5\n"),
        ("links", "source,target,p,directed\ns,m,0.75,NA\nm,t,1,NA\nm,NA,0.5,NA\n"),
        ("steps", STEPS.replace("0,1,1,1", "0,1,NA,1", 1) + "NA,NA,NA,0,0,0\n"),
    ],
)
def test_what_r_and_people_write(availability, kind, text):
    assert availability(kind, text) == approx(SERIES)


def test_a_scale_below_the_names_is_not_passed_over(availability):
    with pytest.raises(mdd.InputError, match=r"t\.csv:2"):
        availability("parts", "component,unavailability\n,(ppm)\npump,0.5\nvalve,0.5\n")


@pytest.mark.parametrize(("rows", "said"), [(4, "rises in every row"), (12, "taken for remarks")])
def test_times_under_an_unknown_name(file, rows, said):
    lines = [f"{5 * n},{line}" for n, line in enumerate(TRUTH.split()[1:] * 3)]
    with pytest.warns(mdd.InputWarning, match=f"'Zeit' .*{said}"):
        ra.reconstruct(file("\n".join(["Zeit,pump,valve,system", *lines[:rows]])))


def test_na_is_no_state(file):
    with pytest.raises(mdd.InputError, match=":4: column 'pump' holds 'NA'"):
        ra.load(file(TRUTH.replace("1,0,0", "NA,0,0")))


def test_a_column_that_seems_to_matter_is_named(availability):
    with pytest.warns(mdd.InputWarning, match="'Quantity'; ignored"):
        availability("parts", "component,p0,p1,Quantity\npump,0,1,2\nvalve,0,1,1\n")


@pytest.mark.parametrize(
    "name", ["No.", "#", "Nr", "Row", "Case no", "hour", "Time (UTC)", "elapsed_s", "t [h]"]
)
def test_row_numbers_and_times_are_no_components(file, name):
    path = file("".join(f"{n - 1 if n else name},{x}\n" for n, x in enumerate(TRUTH.split())))
    for read in (ra.load, ra.reconstruct):
        with pytest.warns(mdd.InputWarning, match="is taken for remarks"):
            assert [part.name for part in read(path).components] == ["pump", "valve"]
    with pytest.warns(mdd.InputWarning, match="is taken for remarks"):
        assert list(ra.rank_attributes(path).labels) == ["pump", "valve"]


@pytest.mark.parametrize("name", ["day tank", "time relay", "second", "t", "n", "no"])
def test_a_component_with_a_like_name_stays(file, name):
    assert ra.reconstruct(file(TRUTH.replace("pump", name))).components[0].name == name


@pytest.mark.parametrize(
    "words",
    [
        ("failed", "working"),
        ("Down", "Degraded", "Up"),
        ("off", "on"),
        ("no", "yes"),
        ("N", "Y"),
        ("not OK", "OK"),
        ("fault", "no fault"),
        ("bad", "fair", "good", "excellent"),
    ],
)
def test_the_usual_words_bring_their_order(words):
    for shown in permutations(words):
        rows = [(a, b, min(a, b, key=words.index)) for a, b in product(shown, repeat=2)]
        frame = pd.DataFrame(rows, columns=["a", "b", "system"])
        system = ra.load(frame)
        assert system.components[0].states == system.level_names == words
        assert system.model.assumptions == ()
    assert ra.reconstruct(frame).system.level_names == words
    assert ra.rank_attributes(frame).labels["a"] == words


def test_a_log_of_steps_in_words(file):
    log = "component,from,to,before,after,pump,valve\n"
    log += "pump,up,down,ok,failed,up,up\nvalve,up,down,ok,failed,up,up\n"
    parts = file("component,up,down\npump,0.75,0.25\nvalve,0.5,0.5\n", "parts.csv")
    assert ra.reconstruct(file(log), parts).system.availability() == approx(SERIES)


def test_yes_is_worse_under_a_heading_that_asks_for_failure():
    with pytest.warns(mdd.InputWarning, match="pump failed: yes < no"):
        ra.load(pd.DataFrame({"pump failed": ["no", "yes"], "system": [1, 0]}))


@pytest.mark.parametrize("heading", ["system failed", "SystemFailure", "Top_event", "down?"])
@pytest.mark.parametrize("cells", [[1, 0], [True, False]])
def test_one_is_in_doubt_under_a_heading_that_names_a_failure(heading, cells):
    table = pd.DataFrame({"failover": [0, 1], heading: cells})
    parts = [ra.Component("failover", 0.9)]
    with pytest.warns(mdd.InputWarning, match=r"guess, worst first \([^;]*: 0 < 1\)"):
        assert ra.load(table, components=parts).model.assumptions
    system = ra.load(table, components=parts, labels={heading: [1, 0]})
    assert system.availability() == approx(0.9)


def test_ticks_are_better_than_crosses():
    table = pd.DataFrame({"pump": ["✓", "✗"], "system": [1, 0]})
    assert ra.load(table).components[0].states == ("✗", "✓")


def test_a_guessed_order_stands_among_the_assumptions(file):
    path = file("valve,system\nshut,0\nopen,1\n")
    model = file('system = { table = "t.csv" }\n[components]\nvalve = 0.9\n', "m.toml")
    with warnings.catch_warnings(action="ignore"):
        found = ra.reconstruct(path)
        results = [ra.load(path).model, ra.load(model).model, found, found.system.model]
        results += [ra.learn(lambda state: None, found), ra.rank_attributes(path)]
    for (assumption,) in (result.assumptions for result in results):
        assert "valve: shut < open" in assumption
        assert "--labels" in assumption
    assert ra.load(path, labels=["shut", "open"]).model.assumptions == ()


@pytest.mark.parametrize(
    "text",
    [
        "TOP,OR,G1\nG1,AND,A\n",
        "TOP,AND,A,B\n",
        "top or g1 c\ng1 and a b d\n",
        "gate,type,inputs\nTOP,2/3,A B C\n",
        "name,kind,first,second\nT,or,G,C\nG,and,A,B\n",
        "name,type,parent,probability\nTOP,OR,,\nA,basic,TOP,0.1\nB,basic,TOP,0.2\n",
    ],
)
@pytest.mark.parametrize("read", [ra.reconstruct, ra.rank_attributes])
def test_a_gate_table_is_no_log_and_no_decision_table(file, text, read):
    with pytest.raises(mdd.InputError, match=r"t\.csv: this is a gate table"):
        read(file(text))


@quietly
def test_an_attribute_may_name_a_gate(file):
    found = ra.rank_attributes(file("a,gate,out\n0,and,0\n1,and,0\n0,or,0\n1,or,1\n"))
    assert found.importance["gate"] == 0.5


@pytest.mark.parametrize("kind", ["parts", "links"])
def test_too_many_lines_are_refused_unread(availability, monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_COMPONENTS", 5)
    with pytest.raises(mdd.LimitError, match="more than the limit of 5"):
        availability(kind, TABLES[kind] + '"never closed\n' * 9)


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("t.csv", TRUTH, {}),
        ("t.edges", "s t\n" * 5000, {"terminals": "s,x"}),
        ("t.graphml", "<graphml><graph>" + "<desc/>" * 5000, {}),
    ],
    ids=["table", "lines", "graphml"],
)
def test_reading_keeps_to_the_time_limit(file, name, text, options):
    with pytest.raises(mdd.TimeLimitError):
        ra.load(file(text, name), time_limit=1e-9, **options)
    with pytest.raises(mdd.TimeLimitError):
        ra.reconstruct(file("a,b\n0,1\n1,0\n"), time_limit=1e-9)
