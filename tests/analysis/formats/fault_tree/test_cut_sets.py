import json
from math import prod

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.cli import main
from mdd.analysis.measures.findings.approximations import approximations
from tests.analysis.formats.fault_tree.trees import EVENTS, probability
from tests.tolerance import approx

FOUR = "event,probability\nA,0.1\nB,0.2\nC,0.3\nPump 4,0.4\n"
A_OR_THE_OTHERS = 1 - 0.9 * (1 - 0.024)


@pytest.mark.filterwarnings("ignore:.*is not in the tree")
@settings(max_examples=40)
@given(st.lists(st.frozensets(st.sampled_from(list(EVENTS)), min_size=1), min_size=1, max_size=6))
def test_against_enumeration(write, sets):
    parts = [ra.Component(name, unavailability=p) for name, p in EVENTS.items()]
    path = write("t.csv", "\n".join(",".join(sorted(each)) for each in sets))
    system = ra.load(path, components=parts, cut_sets=True)
    gates = {str(n): ("and", 0, each) for n, each in enumerate(sets)}
    assert system.unavailability() == approx(probability(gates | {"TOP": ("or", 0, list(gates))}))
    minimal = {each for each in sets if not any(other < each for other in sets)}
    products = [prod(map(EVENTS.get, each)) for each in minimal]
    found = approximations(system, None)
    assert found.rare_event == approx(sum(products))
    assert found.min_cut_upper_bound == approx(1 - prod(1 - p for p in products), rel=1e-9)


@pytest.mark.filterwarnings("ignore:.*(only events are read|taken for a t)")
@pytest.mark.parametrize(
    "text",
    [
        "A\nB,C,Pump 4\n",
        "The second study\n\nA\nB.C.Pump 4\n",
        "A;;\nB;C;Pump 4\n",
        "# from the study\n{A}\n{B, C, pump 4}\n",
        "A\nB * C * Pump 4\n",
        'A\nB C "Pump 4"\n',
        "cut set\nA\nB,C,Pump 4\n",
        "Study 7\nevent 1,event 2,event 3\nA,,\nB,C,Pump 4\n",
        'No.,Probability,Cut set\n1,0.1,A\n2,0.024,"B, C, Pump 4"\nTotal,0.124,\n',
        "cut set,order,events\nCS1,1,A\nCS2,3,B AND C AND Pump 4\n",
        "cut set,event\n1,A\n2,B\n2,C\n2,Pump 4\n",
        "#,event\n1,A\n2,B\n,C\n,Pump 4\n",
        "A\n/A,B,C,Pump 4\n",
        "rank,probability,event\n1,0.1,A\n2,0.024,B\n2,0.024,C\n,,Pump 4\n",
        "no,probability,event 1,event 2\n1,0.1,A,\n2,0.024,B,C\n,,Pump 4,\n",
        "no,probability,event 1,event 2\n1,0.024,B,C\n,,Pump 4,\n,0.1,A,\n",
        '#,Prob/Freq,Cut Set\nTotal,0.12,Displaying 2\n1,0.1,A\n2,0.024,"B,C,Pump 4"\n',
        "#,Prob/Freq,Cut Set\n1,0.1,\n,0.1,A\n2,0.024,\n,0.2,B\n,0.3,C\n,0.4,Pump 4\n",
    ],
)
def test_layouts(write, text):
    system = ra.load(write("t.csv", text), components=write("c.csv", FOUR), cut_sets=True)
    assert system.unavailability() == approx(A_OR_THE_OTHERS)


def test_a_workbook_with_its_events(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A"], ["B", "C", "Pump 4"]):
        book.active.append(row)
    sheet = book.create_sheet("Data")
    for line in FOUR.splitlines():
        sheet.append(line.split(","))
    book.save(tmp_path / "t.xlsx")
    assert ra.load(tmp_path / "t.xlsx", cut_sets=True).unavailability() == approx(A_OR_THE_OTHERS)


def test_structure_alone(write):
    system = ra.load(write("t.txt", "event1 event2\nevent1 event3\n"), cut_sets=True)
    assert [part.name for part in system.components] == ["event1", "event2", "event3"]


def test_the_bounds_stand_beside_the_exact_value(write, capsys):
    sets, page = write("t.csv", "A,B\nA,C\nPump 4\nB,A\n"), write("page.html", "")
    command = ["analyze", str(sets), "--cut-sets", "--components", str(write("c.csv", FOUR))]
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["systems"][0]["approximations"] == {
        "exact": approx(1 - 0.6 * (1 - 0.044)),
        "rare_event": approx(0.45),
        "min_cut_upper_bound": approx(1 - 0.98 * 0.97 * 0.6),
        "cut_sets": 3,
    }
    assert main([*command, "--report", str(page)]) == 0
    for text in (capsys.readouterr().out, page.read_text(encoding="utf-8")):
        assert all(x in text for x in ("0.4264", "0.42964", "rare-event", "leave out 1 set"))


def test_with_negation_the_min_cut_formula_is_left_out(write):
    parts = [ra.Component("A", unavailability=0.25)]
    system = ra.load(write("t.csv", "A\n~A\n"), components=parts, cut_sets=True)
    assert approximations(system, None)[1:3] == (1, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A\nB,Pump 5\n", "2: 'Pump 5' is not among the basic events"),
        ("A,0.1\n", "1: '0.1' is no event"),
        ("A\nB,#REF!\n", "2: a name is needed"),
        ("no,events\n1,A B\n2,\n", "3: the cut set has no event"),
        ("gate,type,inputs\nT,OR,A B\n", " this is a table of gates"),
        ("", " there is no cut set"),
        ("{A}, {B, C}\n", "1: this reads like several cut sets"),
        ("A\nA | B & C\n", "2: this reads like several cut sets"),
        ("- A\n- B*C\n", "1: the dash of '- A' may be a bullet"),
        ("event\nA\n\nB\nC\n", "4: each row has one event"),
        ("cut set probability,event\n0.1,A\n0.06,B\n,C\n", "4: this row has no probability"),
        ("sequence,no,cut set\nS1,1,A\nS2,1,B\n", "3: the number 1 is that of line 2"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*only events are read")
def test_mistakes(write, text, message):
    with pytest.raises(mdd.InputError, match=f"t.csv:{message}"):
        ra.load(write("t.csv", text), components=write("c.csv", FOUR), cut_sets=True)
