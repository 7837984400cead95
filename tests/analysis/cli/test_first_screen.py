"""The answer in plain words, and the one screen that it opens."""

import html
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

from mdd import analysis as ra
from mdd.analysis.report.figures import downtime, joined, percent

DEMO = "analyze", "--example", "human-module"
LABELLED = """<opsa-mef><define-fault-tree name="t"><label>a tree</label>
<define-gate name="top"><label>No
    cooling</label><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><label>Pump &amp; &lt;motor&gt;</label><float value="0.1"/>
</define-basic-event>
<define-basic-event name="b"><float value="0.01"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def answer(outcome):
    return " ".join(outcome.out.split("\n\n")[0].split())


@pytest.mark.parametrize(
    "words",
    [
        "--example human-module",
        "--example checkup",
        "--example service",
        "examples/plant.toml",
        "examples/feedwater.csv --mission-time 24",
        "examples/brakes.dft --mission-time 100",
        "examples/backbone.graphml --terminals west,east",
        "examples/station-risk.xml",
        "examples/cooling.xml --mission-time 72",
    ],
)
def test_the_default_fits_one_screen_and_says_how_to_get_more(command, words):
    outcome = command("analyze", *words.split())
    lines = outcome.out.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert "Improve " in answer(outcome)
    assert lines[-1].startswith("--full")
    assert len(command("analyze", *words.split(), "--full").out) > len(outcome.out)


def test_the_answer_agrees_with_the_definitions(command):
    system = ra.example("human-module")
    down = system.unavailability(2)
    saved = down - system.unavailability(2, {"x4": 1.0})
    said = answer(command(*DEMO))
    assert f"{down:.6g} is {8760 * down:.3g} hours of downtime a year" in said
    assert "Improve x4 (doctor: correct diagnosis) first" in said
    assert f"{100 * saved / down:.3g}% of the downtime, or {8760 * saved:.3g} hours" in said
    assert re.search(f"probability {0.03 * 0.04 * 0.06:.3g}, is the loss of x3 .* x4 .* x5 ", said)


def test_the_page_and_the_terminal_say_the_same(command):
    said = answer(command(*DEMO, "--report", "p.html"))
    box = re.search('class="answer">(.*?)</div>', Path("p.html").read_text("utf-8"), re.S)[1]
    sentences = re.findall("<p>(.*?)</p>", re.sub("</?span.*?>", "", box))
    assert html.unescape(" ".join(sentences)) == said
    assert answer(command(*DEMO, "--full")) == said


@pytest.mark.parametrize(
    ("flags", "shown"),
    [
        ("--level 1", "Importance for dropping below level 1"),
        ("--level 1,3", "Importance for dropping below level 3"),
        ("--measure fussell-vesely", "Fussell-Vesely"),
        ("--change 3:2", "Importance for transition(3, 2)"),
        ("--joint x1", "Joint importance is with x1"),
        ("--rows 9", "x1, x2, x3"),
        ("--demand 2", "expected shortfall"),
        ("--mtbf 100", "MTTR"),
        ("--stats", "Statistics"),
    ],
)
def test_what_a_flag_asks_for_is_shown(command, flags, shown):
    assert shown not in command(*DEMO).out
    assert shown in command(*DEMO, *flags.split()).out


@pytest.mark.parametrize(
    ("part", "said"),
    [
        ("probabilities", "checkup is at level 1 "),
        ("importance", "Improve x1 "),
        ("cuts", "The likeliest of "),
        ("paths", "minimal ways to reach level 1."),
        ("structure", "checkup is monotone, and depends on every component."),
    ],
)
def test_each_part_alone_opens_with_its_answer(command, part, said):
    assert said in answer(command("analyze", "--example", "checkup", "--only", part))


def test_json_has_neither_less_nor_more(command):
    found = command(*DEMO, "--json").json
    assert found == command(*DEMO, "--json", "--full").json
    assert len(found["systems"][0]["path_vectors"]) == 3
    assert "nurse" not in json.dumps(found)


def test_labels_stand_beside_the_names(command):
    Path("t.xml").write_text(LABELLED, encoding="utf-8")
    said = answer(command("analyze", "t.xml", "--report", "p.html"))
    assert said.startswith("top (No cooling) occurs with probability 0.109")
    assert "Improve a (Pump & <motor>) first" in said
    assert "<motor>" not in Path("p.html").read_text("utf-8")
    tree = ra.load("t.xml")
    drawing = ra.draw(tree, highlight={"a": "0"}).source
    assert all(text in drawing for text in (r"a\nPump &amp; <motor>", " occurs "))
    (side,) = ra.plot_importance(ra.birnbaum(tree, ra.drops_below(1))).child_axes
    assert [label.get_text() for label in side.get_yticklabels()] == ["Pump & <motor>", ""]


def test_a_column_of_descriptions_is_read(command):
    rows = "gate,type,inputs,description\nT,OR,A;B,No flow\n\nevent,probability,description\n"
    Path("t.csv").write_text(rows + "A,0.1,Stuck valve\nB,0.01,\n", "utf-8")
    assert re.match(
        r"T \(No flow\) .* A \(Stuck valve\) first", answer(command("analyze", "t.csv"))
    )


def test_a_cut_vector_is_no_way_to_fail_where_the_system_is_not_monotone(command):
    said = answer(command("analyze", "--example", "breast-cancer"))
    assert "way to" not in said
    assert "The only minimal cut is A1" in said


def test_attributes_open_with_the_answer_too(command):
    said = answer(command("attributes", "--example", "breast-cancer", "--report", "p.html"))
    assert re.match(r"A2 \(tumor\) matters most.* 50% .*A3 \(heredity\) never", said)
    assert "<svg" in Path("p.html").read_text("utf-8")


def test_a_probability_axis_ends_at_one():
    for name in ("human-module", "checkup"):
        assert max(ra.plot_levels(ra.example(name)).get_xticks()) <= 1


def test_amounts_in_words():
    shares = 0.5, Fraction(1, 8760), 1e-5, 1e-7, 1e-12
    texts = "182 days", "1 hour", "5.26 minutes", "3.15 seconds", "less than a second"
    assert tuple(map(downtime, shares)) == texts
    assert [*map(percent, (0.5, 0.99996, 1 - 1e-16, 1e-9))] == ["50%", "99.996%", "100%", "1e-07%"]
    assert [joined("abcd"[:n], "or", 3) for n in (1, 3, 4)] == ["a", "a, b or c", "a, b or 2 more"]
