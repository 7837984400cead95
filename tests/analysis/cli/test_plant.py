"""Frequencies, totals and event trees in the terminal, in JSON and on the page."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import mdd
from mdd.analysis.formats.registry import read_models
from mdd.analysis.measures.findings import fallback
from mdd.analysis.measures.findings.inquiry import Findings
from mdd.analysis.measures.findings.levels import LevelBounds, LevelProbabilities
from mdd.analysis.measures.findings.plant import plant_findings
from mdd.analysis.measures.findings.request import Request
from mdd.analysis.report.plant import keys, totals
from tests.analysis.formats.openpsa.support import data, document, event, gate, over, tag, tree
from tests.analysis.formats.openpsa.test_event_trees import end, event_tree, fork, initiator, times
from tests.tolerance import approx

STATION = "examples/station-risk.xml"
_FEED = 1 - (1 - 1e-4) * (1 - 1e-5)  # each but for the battery, which fails them all
_DIESELS = 1 - (1 - 4e-4) * (1 - 1e-4)
DRY_OUT = 1.5 * (2e-5 + (1 - 2e-5) * _FEED * 0.03)
BLACKOUT = 0.05 * (2e-5 + (1 - 2e-5) * _DIESELS)
UNFED = 0.05 * (1 - 2e-5) * (1 - _DIESELS) * _FEED


def by_name(entries):
    return {entry["name"]: entry for entry in entries}


def titles(text):
    return [line for line in text.splitlines() if line[:1].strip()]


def wide_tree(count, share, names="S{}"):
    """A file whose one fork has so many paths."""
    ends = [names.format(number) for number in range(count)]
    paths = {f"p{number}": times(share) + end(name) for number, name in enumerate(ends)}
    Path("wide.xml").write_text(document(initiator(), event_tree(fork("F", **paths), ends)))
    return "wide.xml"


@pytest.mark.parametrize("flags", [(), ("--jobs", 2)])
def test_json_gains_frequencies_and_totals(command, flags):
    found = command("analyze", STATION, "--json", "--samples", 50, *flags).json
    systems, total = by_name(found["systems"]), by_name(found["totals"])["CoreDamage"]
    assert systems["DryOut"]["frequency"] == approx(DRY_OUT, rel=1e-9)
    assert systems["DryOut"]["state_probabilities"][0] == approx(DRY_OUT / 1.5, rel=1e-9)
    assert {"importance", "cut_vectors", "path_vectors"} <= set(systems["DryOut"])
    assert "frequency" not in systems["NoFeed"]
    assert total["sequences"] == ["DryOut", "Unfed", "Blackout"]
    assert total["frequency"] == approx(DRY_OUT + BLACKOUT + UNFED, rel=1e-9)
    assert next(iter(total["importance"]["removable-share"])) == "battery"
    assert total["cut_sets"][0]["events"] == ["battery"]
    assert total["uncertainty"]["samples"] == 50
    assert not any("caveats" in start for start in found["initiators"])


def test_the_terminal_opens_with_the_totals_and_analyses_no_sequence(command):
    answer, out = command("analyze", STATION, "--full").out.split("\n\n", 1)
    assert answer.startswith("The frequency of CoreDamage is 6.64444e-05 a year")
    assert titles(out)[:3] == ["Totals", "Sequences of CoreDamage", "Importance for CoreDamage"]
    assert re.search(r"`- Feed fails\n +\|- Bleed works +Bled .*\n +`- Bleed fails +DryOut", out)
    assert "Minimal cut sets" not in out
    answer, out = command("analyze", STATION, "--top", "DryOut", "--full").out.split("\n\n", 1)
    assert "The frequency of DryOut is 3.49499e-05 a year" in answer
    assert "Minimal cut sets" in out


def test_a_frequency_and_a_total_from_flags(command):
    flags = "--frequency", "GridLoss=0.5", "--total", "Grid=Unfed,Black*", "--only", "cuts"
    found = command("analyze", STATION, *flags, "--json").json
    assert found["totals"][0]["name"] == "Grid"
    assert found["totals"][0]["frequency"] == approx(10 * (BLACKOUT + UNFED), rel=1e-9)
    assert "frequency of 0.5 a year" in by_name(found["systems"])["Unfed"]["assumptions"][1]


def test_files_that_are_taken_separately_are_summed_too(command):
    Path("copy.xml").write_text(Path(STATION).read_text())
    found = command("analyze", STATION, "copy.xml", "--separately", "--json").json
    assert by_name(found["totals"])["NoPower"]["frequency"] == approx(2 * BLACKOUT, rel=1e-9)


def test_many_sequences_are_cut_short_and_a_gap_is_told(command):
    words = "analyze", wide_tree(30, 0.02), "--frequency", "I=2"
    assert "do not sum to their initiating event" in command(*words).out
    out = command(*words, "--full").out
    assert len(out.splitlines()) < 50
    assert "do not sum to its frequency of 2 a year, but to 1.2: 0.8 is in no sequence" in out
    assert "These are 10 of its 30 paths" in out
    assert all("importance" in entry for entry in command(*words, "--json").json["systems"])
    assert "do not sum" not in command(*words, "--top", "S1*").out


def test_a_sequence_that_is_not_solved_leaves_a_total_between_bounds(command, monkeypatch):
    solve = fallback.levels_of

    def giving_up(system, exact):
        if system.name == "Unfed":
            raise mdd.LimitError("no room")
        return solve(system, exact)

    monkeypatch.setattr(fallback, "levels_of", giving_up)
    outcome = command("analyze", STATION, "--json")
    totals = by_name(outcome.json["totals"])
    low, high = totals["CoreDamage"]["frequency_bounds"]
    assert outcome.status == 3
    assert "frequency" not in totals["CoreDamage"]
    assert low * (1 - 1e-9) <= DRY_OUT + BLACKOUT + UNFED <= high * (1 + 1e-9)
    assert "Unfed" in totals["CoreDamage"]["caveats"][0]
    assert totals["NoPower"]["frequency"] == approx(BLACKOUT, rel=1e-9)
    assert re.search(r"CoreDamage +3 +BOUNDS ONLY", command("analyze", STATION).out)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((STATION, "--total", "Dry"), "no sequence matches 'Dry'"),
        ((STATION, "--total", "=Fed"), "the name before = is missing"),
        ((STATION, "--total", "NoPower=Fed"), "the model has a consequence 'NoPower'"),
        ((STATION, "--frequency", "Tripp=1"), "'Trip'"),
        ((STATION, "--frequency", "2"), "NAME=VALUE"),
        ((STATION, "--frequency", "Trip=1", "--frequency", "Trip=2"), "twice"),
        (("examples/cooling.xml", "--total", "Damage"), "--frequency Leak=VALUE"),
        (("examples/plant.toml", "--total", "*"), "sequences of event trees"),
    ],
)
def test_bad_flags(command, words, message):
    outcome = command("analyze", *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def drawings(page):
    """The texts in each sketch, by its label."""
    found = map(ElementTree.fromstring, re.findall('<svg class="sketch".*?</svg>', page))
    return {svg.get("aria-label"): [x.text for x in svg.iter("text")] for svg in found}


def test_the_page_opens_with_the_total_and_draws_the_trees(command):
    command("analyze", STATION, "--report", "page.html")
    page = Path("page.html").read_text()
    assert re.search(
        r'"answer">\s*<p>The frequency of CoreDamage is <span.*?>6.64444e-05</span> a year', page
    )
    drawn = drawings(page)
    assert {"Feed", "Bleed", "DryOut", "3.49499e-05"} <= set(
        drawn["Event tree Transient, from Trip"]
    )
    assert {"BothPumps", "pump-A", "0.01"} <= set(drawn["Fault tree of NoFeed"])


def test_drawings_are_cut_to_size_and_keep_names_as_text(command):
    command("analyze", wide_tree(80, 0.01, "&lt;b&gt;{}"), "--report", "page.html")
    texts = drawings(Path("page.html").read_text())["Event tree ET, from I"]
    assert len([text for text in texts if text.startswith("<b>")]) == 50
    names = [f"e{number}" for number in range(30)]
    top = tag("or", over("atleast", names[:3], min=2), *map(event, names[3:]))
    Path("t.xml").write_text(document(tree(gate("top", top)), data(**dict.fromkeys(names, 0.1))))
    command("analyze", "t.xml", "--report", "page.html")
    assert "19 more" in drawings(Path("page.html").read_text())["Fault tree of top"]
    top = over("atleast", names[:4], min=3)
    Path("t.xml").write_text(document(tree(gate("top", top)), data(**dict.fromkeys(names, 0.1))))
    command("analyze", "t.xml", "--report", "page.html")
    assert "3/4" in drawings(Path("page.html").read_text())["Fault tree of top"]


def test_a_value_within_the_tolerance_marks_its_total():
    (model,) = read_models(STATION, top="Blackout")
    near = (
        LevelProbabilities((0.25, 0.75), (1, 0.75), (0, 0.25), None),
        LevelBounds(1, (0.2499, 0.2501), True),
    )
    found = Findings(model.name, Request(frozenset()), results=near)
    plant = plant_findings({0: model}, [found], {"T": [0]})
    (total,) = keys.of_plant(plant)["totals"]
    assert total["frequency"] == approx(0.05 * 0.25)
    assert total["frequency_bounds"] == approx((0.05 * 0.2499, 0.05 * 0.2501))
    assert totals.table(plant.totals).rows[0][2] == "0.0125 (within the tolerance)"
