from math import exp

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.formats.registry import read_models
from tests.analysis.formats.fault_tree.trees import EVENTS, probability, trees
from tests.tolerance import approx

EVENT_TABLE = "event,probability\n" + "".join(f"{name},{p}\n" for name, p in EVENTS.items())
THREE = "event,probability\nA,0.1\nB,0.2\nC,0.3\n"
A_OR_B_AND_C = 1 - 0.9 * (1 - 0.06)


def in_one_cell(gates):
    rows = (f"{name},{kind},{' '.join(inputs)}\n" for name, (kind, inputs) in gates.items())
    return "gate,type,inputs\n" + "".join(rows) + EVENT_TABLE


def in_columns(gates):
    rows = (f"{name},{kind},{','.join(inputs)}\n" for name, (kind, inputs) in gates.items())
    return EVENT_TABLE + "\ngate,type,inputs\n" + "".join(rows)


def one_to_a_row(gates):
    rows = (f"{name},{kind},{x}\n" for name, (kind, inputs) in gates.items() for x in inputs)
    return "gate,type,input\n" + "".join(rows) + EVENT_TABLE


def with_parents(gates):
    rows = [
        f"{x},{gates[x][0] if x in gates else 'basic'},{name},{EVENTS.get(x, '')}\n"
        for name, (_, inputs) in gates.items()
        for x in inputs
    ]
    return "name,type,parent,probability\nTOP,or,,\n" + "".join(rows)


@pytest.mark.filterwarnings("ignore:.*is not in the tree")
@given(trees(), st.sampled_from([in_one_cell, in_columns, one_to_a_row, with_parents]), st.data())
def test_against_enumeration(write, gates, layout, data):
    def spelt(kind, k, n):
        votes = [f"{k}/{n}", f"{k}oo{n}", f"VOTE {k}", f"{k}-out-of-{n}", f"atleast({k})"]
        others = {"and": ["*", "And gate"], "or": ["+", "OR"]}.get(kind, [kind.upper()])
        return data.draw(st.sampled_from(votes if kind == "vote" else others))

    written = {name: (spelt(kind, k, len(xs)), xs) for name, (kind, k, xs) in gates.items()}
    written["TOP"] = "or", gates["TOP"][2]
    assert ra.load(write("t.csv", layout(written))).unavailability() == approx(probability(gates))


@pytest.mark.parametrize(
    "text",
    [
        'gate,type,inputs\nTOP,OR,"A, G"\nG,AND,B;C\n' + THREE,
        "gate,type,inputs\nTOP,OR,\"['A', 'G']\"\nG,AND,\"{b, c}\"\n" + THREE,
        "Gate ID,Description,Gate Type,Input 1,Input 2,Input 3\nTOP,Loss of it,OR,A,G,\n"
        "G,Both,AND,B,-,C\n" + THREE,
        "gate,type,inputs\nTOP,OR,A\n,,G\nG,AND,B\n,,C\n" + THREE,
        "gate,type,k,inputs\nTOP,vote,1,A G\nG,KofN,2,B C\n" + THREE,
        "gate,type,k/n,inputs,P(fail)\nTOP,vote,1/2,A G\nG,vote,2oo2,B C\n"
        "A,,,,.1\nB,,,,.2\nC,,,,.3",
        "event,gate,children,q\nTOP,OR,A G,\nG,AND,B C,\nA,,,0.1\nB,,,20%\nC,,,0.3\n",
        "parent,type,child\nTOP,OR,A\nTOP,OR,G\nG,AND,B\nG,AND,C\n" + THREE,
        "gate,type,inputs\nTOP,OR,A G\nG,AND,B C\nA,basic,0.1\nB,basic,0.2\nC,BE,0.3\n",
        "gate,type,inputs,,event,probability\nTOP,OR,A G,,A,0.1\nG,AND,B C,,B,0.2\n,,,,C,0.3\n",
        "Study 7\n\ngate;type;inputs;probability\n;;;(%)\nTOP;+;A,G;\n# G is next\nG;*;B,C;\n"
        "A;;;10,0\nB;;;20\nC;;;30\n",
        "id,name,type,gate type,parent id,probability\n1,Top,gate,OR,0,\n2,Both,gate,AND,1,\n"
        "3,Pump,event,,1,0.1\n4,Pump,event,,2,0.2\n5,Valve,event,,2,0.3\n",
        "name,type,parent,reliability\nNo flow,OR,,\nBoth pumps fail,AND,No flow,\n"
        "Pump (A),,Both pumps fail,0.8\nPump (B),,both pumps fail,0.7\n\n"
        "The main power is lost,undeveloped,No flow,0.9\n",
        "gate,type,inputs\nTOP,OR,Main power; G\nG,AND,Pump (1); Pump (2)\n"
        "component,p0,p1\nMain power,0.1,0.9\nPump (1),0.2,0.8\nPump (2),0.3,0.7\n",
        "name,type,inputs,p\nTOP,OR,A G H,\nG,INHIBIT,B ~C On,\nH,AND,A Off,\nA,basic,,0.1\n"
        "B,basic,,0.2\nC,condition,,0.7\nOn,house,,TRUE\nOff,house,,0\n",
        "| gate | type | inputs |\n|---|---|---|\n| TOP | OR | A, G |\n| G | AND | B, C |\n\n"
        "| event | probability |\n| A | 0.1 |\n| B | 0.2 |\n| C | 0.3 |\n",
    ],
)
def test_layouts(write, text):
    assert ra.load(write("t.csv", text)).unavailability() == approx(A_OR_B_AND_C)


@pytest.mark.parametrize(
    ("headings", "cells", "repair"),
    [
        ("lambda", "1e-4", 0),
        ("Failure rate λ (1/h),MTTR (h)", "1e-4,20", 0.05),
        ("failure_rate_per_year,repair time [days]", "0.876,1", 1 / 24),
        ("FIT,repair rate", "100000,0.5", 0.5),
        ("rate (per 10^6 h)", "100", 0),
        ("rate (per 10⁶ h)", "100", 0),
        ("rate (per 100 years)", "87.6", 0),
        ("rate (per thousand years)", "876", 0),
        ('"rate (per 1,000,000 h)"', "100", 0),
        ("MTTF (100 h),MTTR (min)", "100,30", 2),
        ("MTBF", "10000", 0),
        ("value,unit", "0.876,/yr", 0),
        ("type,value", "failure rate,1e-4", 0),
        ("probability,rate", ",1e-4", 0),
    ],
)
def test_rates(write, headings, cells, repair):
    events = write("c.csv", f"event,{headings}\nA,{cells}\n")
    system = ra.load(write("t.csv", "gate,type,inputs\nT,OR,A"), components=events, mission_time=30)
    total = 1e-4 + repair
    assert system.unavailability() == approx(1e-4 / total * (1 - exp(-total * 30)))


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        ("rate (1/h),downtime per year", "'per year' is the unit of a rate"),
        ("MTBF (1/h),MTTR (h)", "is the unit of a rate"),
        ("rate (per 1.0 h),MTTR (h)", "is not known"),
        ("rate (per 110 h),MTTR (h)", "is not known"),
        ("rate (1/month),MTTR", "'MTTR' needs a unit too"),
    ],
)
def test_units_that_leave_a_doubt(write, headings, message):
    path = write("t.csv", f"name,type,parent,{headings}\nT,OR,,,\nA,,T,0.01,5")
    with pytest.raises(mdd.InputError, match=f":3: .*{message}"):
        ra.load(path, mission_time=30)


@pytest.mark.parametrize(
    ("units", "cells"),
    [("1E-6/h,days", "100,1"), ("per 10^6 h,hrs", "100,24"), ("FIT,h", "1e5,24")],
)
def test_units_in_a_row_of_their_own(write, units, cells):
    path = write("t.csv", f"gate,type,inputs\nT,OR,A\nevent,rate,MTTR\n,{units}\nA,{cells}\n")
    assert ra.load(path).unavailability() == approx(1e-4 / (1e-4 + 1 / 24))


def test_a_unit_that_only_the_first_row_states(write):
    text = "gate,type,inputs\nT,OR,A B\nevent,rate,unit\nA,100,{}\nB,200,\n"
    with pytest.raises(mdd.InputError, match=":5: some rows state a unit and others do not"):
        ra.load(write("t.csv", text.format("FIT")), mission_time=1)
    system = ra.load(write("t.csv", text.format("1/h")), mission_time=1e-3)
    assert system.unavailability() == approx(1 - exp(-0.3))


def test_a_failure_is_hidden_until_a_test(write):
    path = write("t.csv", "name,type,parent,rate (1/h),test interval (days)\nT,OR,,,\nA,,T,1e-4,10")
    assert ra.load(path, mission_time=300).unavailability() == approx(1 - exp(-60e-4))


def test_a_workbook_with_gates_and_events_on_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["A study of the pumps"])
    sheets = {
        "Events": [["Basic event", "Probability (%)"], ["A", 10], ["B", 20], ["C", 30]],
        "Top": [["Gate", "Type", "Inputs"], ["TOP", "OR", "A"], [None, None, "G"]],
        "Pumps": [["Gate", "Type", "Inputs"], ["G", "AND", "B\nC"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Top"].merge_cells("A2:A3")
    book["Top"].merge_cells("B2:B3")
    book.save(path := tmp_path / "t.xlsx")
    assert ra.load(path).unavailability() == approx(A_OR_B_AND_C)
    assert ra.load(path, components=path).unavailability() == approx(A_OR_B_AND_C)
    with pytest.warns(mdd.InputWarning, match=r"t.xlsx\[Events\]:2: 'A' is not in the tree"):
        assert ra.load(path, sheet="pumps").unavailability() == approx(0.06)
    book["Events"]["B3"] = "#REF!"
    book.save(path)
    with pytest.raises(mdd.InputError, match=r"t.xlsx\[Events\]:3: .*#REF!"):
        ra.load(path)


def test_frames_and_components():
    gates = pd.DataFrame({"gate": ["T", "G"], "type": ["or", "and"], "inputs": ["A G", "B C"]})
    events = pd.DataFrame({"event": list("ABC"), "probability": [0.1, 0.2, 0.3]})
    parts = [ra.Component(name, unavailability=p) for name, p in events.to_numpy()]
    for given_as in (events, events.set_index("event"), parts):
        assert ra.load(gates, components=given_as).unavailability() == approx(A_OR_B_AND_C)


def test_events_whose_rows_could_be_headers(write):
    path = write("t.csv", "name,type,parent\nT,OR,\nP1,event,T\nInput2,BE,T\nQ,event,T\n")
    assert [part.name for part in ra.load(path).components] == ["P1", "Input2", "Q"]


@pytest.mark.filterwarnings("ignore::mdd.InputWarning")
def test_the_truth_table_of_a_logic_gate_stays_one(write):
    path = write("t.csv", "type,input,output\nand,0,0\nand,1,0\nor,0,0\nor,1,1\n")
    assert [part.name for part in ra.load(path).components] == ["type", "input"]


def test_tops_and_structure_alone(write):
    path = write("t.csv", "gate,type,inputs\nT1,OR,A G\nT2,1oo2,G D\nG,AND,B C\n")
    assert [model.name for model in read_models(path)] == ["T1", "T2"]
    assert [part.name for part in ra.load(path, top="G").components] == ["B", "C"]
    system = ra.load(path, top="*2")
    assert ra.minimal_cut_vectors(system).count() == 2
    assert "T2 occurs if 1 of its 2 inputs do" in system.model.assumptions[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gate,type,inputs\nT,OR,A B C Cc\n" + THREE, "2: 'Cc', an input of 'T', is neither"),
        ("gate,type,inputs\nT,PAND,A B\n", "2: 'PAND' is a dynamic gate"),
        ("gate,type,inputs\nT,ORR,A B\n", "2: 'ORR' is no type"),
        ("gate,type,inputs\nT,OR,A G\nG,02-Mar,A B C\n", "3: .*is a date"),
        ("gate,type,inputs\nT,2/3,A B\n", "2: .*has 2 inputs"),
        ("gate,type,inputs\nT,VOTE,A B\n", "2: .*how many"),
        ("gate,type,inputs\nT,XOR,A B C\n", "2: .*exactly one or an odd number"),
        ("gate,type,inputs\nT,OR,A G\nG,AND,T B\n", "3: the gates form a cycle"),
        ("gate,type,inputs\nT,OR,A B\nT,OR,A C\n", "3: 'T' is already defined"),
        ("gate,type,inputs\nT,OR,A\nT,AND,C\n", "3: 'T' has another type"),
        ("gate,type,inputs\nT,OR,A G\nG,,B C\n", "3: 'G' has inputs, and so needs"),
        ("gate,type,inputs\nT,OR,A G\nG,AND,\n", "3: the gate 'G' has no inputs"),
        ("gate,type,inputs\nT,OR,A + B\n", "2: '\\+' is no name"),
        ("gate,type,inputs\nT,OR,A,#REF!\n", "2: a name is needed"),
        ("gate,type,inputs,note\nT,OR,A,B\n" + THREE, "2: 'B' follows the inputs"),
        ("G,AND,B C\ngate,type,inputs\nT,OR,A G\n", "1: .*above the header"),
        ("name,type,parent\nT,OR,\nA,basic,Tt\n", "3: 'Tt', the parent of 'A', has no row"),
        ("name,type,parent\nT,OR,\nA,basic,T\nB,basic,A\n", "4: .*has no gate's type"),
        ("name,type,parent,p\nT,OR,,\nA,basic,T,0.1\nA,basic,T,0.2\n", "4: .*other figures"),
        ("name,type,parent,p\nT,OR,,\nA,basic,T,0.1\nB,basic,T,\n", "4: 'B' has no probability"),
        ("name,type,parent,p\nT,OR,,\nA,basic,T,5\n", "3: .*from 0 to 1"),
        ("name,type,parent,p\nT,OR,,\nA,basic,T,low\n", "3: .*'low'"),
        ("name,type,parent,p\nT,OR,,\nA,house,T,\n", "3: the house event"),
        ("name,type,parent,p,rate\nT,OR,,,\nA,basic,T,0.1,0.1\n", "3: .*not both"),
        ("name,type,parent,p,beta\nT,OR,,,\nA,basic,T,0.1,0.1\n", "3: column 'beta'"),
        ("name,type,parent,rate (1/km)\nT,OR,,\nA,basic,T,0.1\n", "3: the unit"),
        ("name,type,parent,rate (1/y),mttr\nT,OR,,,\nA,basic,T,1,8\n", "3: .*needs a unit too"),
        ("name,type,parent,p,unit\nT,OR,,,\nA,basic,T,0.1,1/h\n", "3: a probability has no unit"),
        ("TOP,+,G\nG,*,A\n", " this is a gate table"),
        ("TOP,OR,G1\nG1,AND,A\n", " this is a gate table.*header"),
        ("TOP,AND,A,B\n", " this is a gate table"),
        ("top or g1 c\ng1 and a b d\n", " this is a gate table"),
        ("name,kind,first,second\nT,or,G,C\nG,and,A,B\n", " this is a gate table"),
    ],
)
def test_mistakes(write, text, message):
    with pytest.raises(mdd.InputError, match=f"t.csv:{message}"):
        ra.load(write("t.csv", text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,type,parent,p\nT,OR,,0.5\nA,basic,T,0.1\n", "2: 'T' is a gate"),
        ("name,type,parent,p\nT,OR,,\nA,basic,T,0.1\nB,basic,,0.2\n", "4: 'B' is not in the tree"),
        ("name,type,parent,p,cost\nT,OR,,,\nA,basic,T,0.1,7\n", " the column 'cost'"),
        (
            "name,type,parent,p\nT,OR,,\nA,basic,T,0.1\na,basic,T,0\n",
            " 'A' and 'a' are read as two",
        ),
    ],
)
def test_nothing_is_left_out_in_silence(write, text, message):
    with pytest.warns(mdd.InputWarning, match=f"t.csv:{message}"):
        assert ra.load(write("t.csv", text)).unavailability() == approx(0.1)


def one_event(write, table):
    gates = write("t.csv", "gate,type,inputs\nTOP,EQU,A\n")
    return ra.load(gates, components=write("c.csv", table), mission_time=1000).unavailability()


@pytest.mark.filterwarnings("ignore:.*'EF' is taken for remarks")
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("event,failure rate (per demand)\nA,0.1", 0.1),
        ("event,failure rate,unit\nA,0.1,/demand", 0.1),
        ("event,rate,rate unit,MTTR,MTTR unit\nA,0.5,per day,2,days", 0.5),
        ("event,rate（1/h）,Tm\nA,0.001,24", 1 - exp(-0.024)),
        ("event,rate (1/h),duration (days)\n,(1/h),(days)\nA,0.001,1", 1 - exp(-0.024)),
        ("name,calc type,prob,lambda,tau,mission\nA,3,0,0.001,0,24", 1 - exp(-0.024)),
        ("name,calc type,prob,lambda,tau,mission\nA,1,0.1,0,0,0", 0.1),
        ("event,mean,distribution,EF\nA,0.1,Lognormal,3", 0.1),
    ],
)
def test_figures_as_data_bases_give_them(write, table, expected):
    assert one_event(write, table) == approx(expected)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("event,value,unit\nA,0.1,/d", "2: .*per day or per demand"),
        ("event,value,mission time\nA,0.001,24", "2: .*a probability or a rate"),
        ("event,rate,mission time\nA,0.001,0", "2: a mission time of 0"),
        ("event,rate,factor\nA,0.001,24", "2: column 'factor'"),
        ("event,rate,time unit\nA,0.001,years", "1: 'time unit' names no other column"),
        ("name,calc type,lambda,tau\nA,5,0.001,24", "2: column 'calc type'"),
        ("event,mean,distribution\nA,0.1,Lognormal", "2: column 'distribution'"),
    ],
)
def test_figures_with_two_readings_are_refused(write, table, message):
    with pytest.raises(mdd.InputError, match=f"c.csv:{message}"):
        one_event(write, table)


@pytest.mark.parametrize(
    ("note", "heading", "unit", "cell", "expected"),
    [
        ("All failure rates in FIT", "rate", "FIT", 100_000, 1 - exp(-0.1)),
        ("# failures per 10^6 hours", "rate", "per 10^6 h", 100, 1 - exp(-0.1)),
        ("Rates are per year", "lambda", "1/yr", 0.876, 1 - exp(-0.1)),
        ("Times in days", "MTTF", "days", 100, 1 - exp(-1000 / 2400)),
        ("Probabilities in %", "probability", "%", 0.5, 0.005),
    ],
)
def test_a_unit_in_a_title_is_refused_until_the_heading_has_it(
    write, note, heading, unit, cell, expected
):
    with pytest.raises(mdd.InputError, match=r"c\.csv:3: .* on line 1 states a unit"):
        one_event(write, f"{note}\nevent,{heading}\nA,{cell}\n")
    assert one_event(write, f"{note}\nevent,{heading} ({unit})\nA,{cell}\n") == approx(expected)


@pytest.mark.parametrize("title", ["Trips per year, 2026", "Fit for service", "Pump A/Day tank"])
def test_a_title_about_rates_leaves_probabilities_alone(write, title):
    assert one_event(write, f"{title}\nevent,probability\nA,0.1\n") == approx(0.1)


def test_an_input_may_be_named_like_a_missing_value(write):
    gates = "gate,type,in1,in2,in3,label\nTOP,OR,NA,G,-,Top\nG,TRAN\nG,COM2,B,C,-,\n"
    system = ra.load(write("t.csv", gates + THREE.replace("A,", "NA,")))
    assert system.unavailability() == approx(A_OR_B_AND_C)


@pytest.mark.parametrize(
    ("top", "message", "expected"),
    [("1", "are read as two events", 0.01), ("Top", "are read as one event", 0.1)],
)
def test_ids_and_names_that_disagree_are_told(write, top, message, expected):
    text = f"id,name,type,parent,q\n1,Top,AND,,\n2,Pump,,{top},0.1\n3,Pump,,{top},0.1\n"
    with pytest.warns(mdd.InputWarning, match=f"t.csv:4: .*{message}"):
        assert ra.load(write("t.csv", text)).unavailability() == approx(expected)
