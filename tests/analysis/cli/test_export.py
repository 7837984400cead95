import json
from pathlib import Path

import networkx as nx
import pytest

from mdd import analysis as ra
from tests.tolerance import approx

SERVICE = "export", "--example", "service"
SUBJECTS = [[], ["--cuts"], ["--derivative", "x1=1:0"], ["--merged", "x3", "--up"]]
STARTS = {
    "dot": b"digraph",
    "svg": b"<?xml",
    "png": b"\x89PNG",
    "pdf": b"%PDF",
    "graphml": b"<?xml",
    "json": b"{",
    "csv": b"x1,x2,x3",
    "mdd": b"",
}


@pytest.mark.parametrize("subject", SUBJECTS, ids=" ".join)
def test_every_format_of_every_subject(command, subject):
    for suffix, start in STARTS.items():
        assert command(*SERVICE, *subject, "-o", f"out.{suffix}") == (0, "", "")
        assert Path(f"out.{suffix}").read_bytes().startswith(start)
    document = json.loads(Path("out.json").read_text())
    assert len(nx.read_graphml("out.graphml")) == len(document["nodes"]) + len(
        document["terminals"]
    )


def test_a_system_comes_back_from_a_table_and_from_a_saved_file(command):
    command("export", "examples/plant.toml", "-o", "t.csv", "--write-components", "p.csv")
    command("export", "examples/plant.toml", "-o", "s.mdd")
    original = ra.load("examples/plant.toml").state_probabilities()
    assert ra.load("t.csv", components="p.csv").state_probabilities() == approx(original)
    assert ra.load("s.mdd").state_probabilities() == approx(original)


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        (["--paths", "--level", 2], "013 103 111"),
        (["--cuts", "--max-order", 1], "110"),
        (["--boundary", "x1=1:0", "--change", "1:0"], "101 102"),
        (["--boundary", "x1=1:0", "--boundary", "x3=2:1", "--change", "1:0"], "102"),
    ],
)
def test_vector_families(command, flags, rows):
    command(*SERVICE, *flags, "-o", "v.csv")
    assert sorted(Path("v.csv").read_text().replace(",", "").split()[1:]) == rows.split()


def test_an_extended_derivative_has_stars(command):
    command(*SERVICE, "--extended", "x1=1:0", "--change", "1:0", "-o", "d.csv")
    values = "".join(line[-1] for line in Path("d.csv").read_text().split()[1:])
    assert values == "********01100000"


def test_drawings_take_names_weights_a_path_and_a_size(command):
    flags = "export", "examples/plant.toml", "-o", "d.dot"
    assert command(*flags, "--weighted", "--highlight", "p1=slow,grid=0").status == 0
    assert all(text in Path("d.dot").read_text() for text in ("slow", "0.999", "#c2410c"))
    command(*flags, "--max-nodes", 2)
    assert "the top 2 of" in Path("d.dot").read_text()


def test_names_may_hold_the_marks_of_a_step(command):
    part = ra.Component("=SUM(A1)", states=["1:2", "<=50", ">50"])
    ra.System(part).save("m.mdd")
    steps = "--boundary", "=SUM(A1)=1:2:<=50", "--change", "rises"
    assert command("export", "m.mdd", *steps, "-o", "v.csv").status == 0
    assert Path("v.csv").read_text().split()[1:] == ["1:2"]


def test_saving_a_model_compiles_nothing(command):
    flags = "-o", "m.mdd", "--memory-limit", 1
    assert command("export", "examples/plant.toml", *flags) == (0, "", "")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([*SERVICE, "-o", "x.jpg"], "must end in one of"),
        ([*SERVICE, "-o", "absent/x.svg"], "no such folder"),
        ([*SERVICE, "-o", "x.json", "--weighted"], "only for a drawing"),
        ([*SERVICE, "-o", "x.dot", "--level", 2], "--level does not apply"),
        ([*SERVICE, "-o", "x.dot", "--derivative", "x1"], "NAME=FROM:TO"),
        ([*SERVICE, "-o", "x.dot", "--derivative", "x1=2:0"], "states 0 to 1"),
        ([*SERVICE, "-o", "x.dot", "--derivative", "x3=2:1", "--derivative", "x3=1:0"], "twice"),
        ([*SERVICE, "-o", "x.dot", "--highlight", "x1=0,x1=1"], "names 'x1' twice"),
        ([*SERVICE, "-o", "x.csv", "--write-components", "./x.csv"], "different names"),
        ([*SERVICE, "-o", "x.dot", "--up"], "--up does not apply"),
        ([*SERVICE, "-o", "x.dot", "--highlight", "x4=0"], "unknown component"),
        (["export", "--example", "breast-cancer", "-o", "x.dot", "--weighted"], "probabilities"),
        (["export", "examples/cooling.xml", "-o", "x.dot"], "choose one with --top: NoCooling"),
        (["export", "examples/feed.csv", "-o", "examples/feed.csv"], "this is an input"),
    ],
)
def test_bad_requests_write_nothing(command, words, message):
    status, _, err = command(*words)
    assert (status, message in err, list(Path().glob("x.*"))) == (2, True, [])


@pytest.mark.parametrize("name", ["p.png", "p.xlsx", "p.csv.gz"])
def test_probabilities_are_not_written_under_the_name_of_another_format(command, name):
    status, _, err = command(*SERVICE, "-o", "t.csv", "--write-components", name)
    assert (status, "a table is written as .csv or .tsv" in err) == (2, True)
    assert [path.name for path in Path().iterdir()] == ["examples"]


@pytest.mark.parametrize("subject", SUBJECTS, ids=" ".join)
def test_an_exported_diagram_is_not_taken_for_a_network(command, subject):
    command(*SERVICE, *subject, "-o", "out.graphml")
    status, out, err = command("analyze", "out.graphml")
    assert (status, out, "an exported diagram, not a network" in err) == (2, "", True)
