"""Bad input, limits and interruptions: the message, the exit status, and what is still printed."""

import random
from pathlib import Path

import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.cli.options import size
from mdd.analysis.measures.findings import vectors

SERVICE = "--example", "service"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "either a model's file or --example"),
        (["examples/plant.toml", *SERVICE], "either a model's file or --example"),
        (["absent.toml"], "absent.toml"),
        (["--example", "servise"], "did you mean 'service'"),
        ([*SERVICE, "--top", "x"], "--top does not apply"),
        ([*SERVICE, "--level", 4], "from 1 to 3, not 4"),
        ([*SERVICE, "--level", 0], "from 1 to 3, not 0"),
        ([*SERVICE, "--level", "high"], "unknown level 'high'"),
        ([*SERVICE, "--only", "vector"], "did you mean 'vectors'"),
        ([*SERVICE, "--only", "cuts", "--measure", "raw"], "--measure has no effect"),
        ([*SERVICE, "--measure", "raw", "--change", "2:1"], "--change has no effect on raw"),
        ([*SERVICE, "--measure", "gradient", "--step", "best"], "--step has no effect"),
        (["examples/feed.csv", "--labels", "a=x,y", "--labels", "a=y,x"], "names 'a' twice"),
        ([*SERVICE, "--measure", "birnbam"], "did you mean 'birnbaum'"),
        ([*SERVICE, "--measure", "joint"], "--joint NAME"),
        ([*SERVICE, "--joint", "x9"], "unknown component"),
        ([*SERVICE, "--change", "drops-below"], "is not one of"),
        ([*SERVICE, "--change", "drops-below:0"], "from 1 up"),
        ([*SERVICE, "--change", "7:1"], "does not apply to a system with 4 levels"),
        ([*SERVICE, "--step", 0], "is not -1"),
        ([*SERVICE, "--order", "x1"], "every component once"),
        ([*SERVICE, "--memory-limit", "much"], "not a size"),
        ([*SERVICE, "--time-limit", "nan"], "not a finite number"),
        ([*SERVICE, "--times=-1"], "0 or more"),
        ([*SERVICE, "--report", "absent/page.html"], "no such folder"),
        ([*SERVICE, "--report", "examples"], "not the name of a file"),
        ([*SERVICE, "--report", "page.pdf"], "written as .html, not as .pdf"),
        (["examples/station.toml", "--level", 100], "not 100; 100 stands for level 4"),
        (["examples/plant.toml", "--report", "examples/plant.toml"], "this is an input"),
        (["--example", "breast-cancer", "--only", "probabilities"], "--components"),
        (["--example", "breast-cancer", "--measure", "birnbaum"], "needs every component's"),
    ],
)
def test_bad_input(command, words, message):
    status, out, err = command("analyze", *words, "--json")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(("demand", "is_never_met"), [(120, False), (120.5, True)])
def test_a_demand_that_no_level_meets_is_pointed_out(command, demand, is_never_met):
    status, _, err = command("analyze", "examples/station.toml", "--demand", demand)
    assert (status, "it delivers 120 at most" in err) == (0, is_never_met)


def test_sizes():
    assert list(map(size, ["1e6", "500M", "4gb", "1.5GiB"])) == [10**6, 5e8, 4e9, 1.5 * 2**30]


def test_help_and_version(command):
    assert command("--version") == (0, f"mdd {mdd.__version__}\n", "")
    assert command().status == command("analyse").status == 2
    for name in ("analyze", "attributes", "export", "reconstruct"):
        assert name in command("--help").out
        assert command(name, "--help").out.startswith(f"usage: mdd {name}")


def tangle(path):
    """A model whose diagram takes some megabytes."""
    chance = random.Random(1)
    names = [f"x{i}" for i in range(44)]
    cuts = ", ".join(f"parallel({', '.join(chance.sample(names, 4))})" for _ in range(45))
    parts = "\n".join(f"{name} = 0.99" for name in names)
    Path(path).write_text(f'system = "series({cuts})"\n[components]\n{parts}')


def test_bounds_take_the_place_of_what_does_not_fit(command):
    tangle("m.toml")
    outcome = command("analyze", "m.toml", "--memory-limit", "1.5M", "--json")
    (found,) = outcome.json["systems"]
    assert (outcome.status, found["limits"][0]["part"]) == (3, "probabilities")
    assert "state_probabilities" not in found
    low, high = found["bounds"][0]["unavailability"]
    assert 0 < low <= ra.load("m.toml").unavailability() <= high < 1
    status, out, err = command("analyze", "m.toml", "--memory-limit", "1.5M", "--report", "p.html")
    assert (status, "BOUNDS ONLY" in out, "mdd: limit reached" in err) == (3, True, True)
    assert all(x in Path("p.html").read_text() for x in ("guaranteed to lie between", "Inputs"))


@pytest.mark.parametrize("jobs", [[], ["--jobs", 2]])
def test_one_model_does_not_lose_the_others(command, jobs):
    tangle("m.toml")
    flags = "--memory-limit", "1.5M", "--only", "probabilities", "--json", *jobs
    outcome = command("analyze", "m.toml", "examples/plant.toml", *flags)
    large, small = outcome.json["systems"]
    assert (outcome.status, "limits" in large, small["file"]) == (3, True, "examples/plant.toml")
    assert small["state_probabilities"] == ra.load(small["file"]).state_probabilities().tolist()
    outcome = command(
        "analyze",
        "absent.toml",
        "examples/plant.toml",
        "examples/station.toml",
        "--level",
        4,
        *flags,
    )
    assert outcome.status == 2
    assert ["error" in each for each in outcome.json["systems"]] == [True, True, False]


@pytest.mark.parametrize(
    ("error", "status"), [(mdd.TimeLimitError("late"), 3), (KeyboardInterrupt(), 130)]
)
def test_what_was_found_is_still_printed(command, monkeypatch, error, status):
    listed = vectors.listed

    def stop(family, *arguments):
        if family.kind == "minimal cut vectors":
            raise error
        yield from listed(family, *arguments)

    monkeypatch.setattr(vectors, "listed", stop)
    outcome = command("analyze", *SERVICE, "--json")
    (found,) = outcome.json["systems"]
    assert (outcome.status, len(found["importance"]), "cut_vectors" in found) == (status, 3, False)
    assert ("path_vectors" in found) == (status == 3)
    assert "Importance for dropping below level 3" in command("analyze", *SERVICE, "--full").out


def test_a_cluster_gives_the_same_results(command):
    distributed = pytest.importorskip("distributed")
    flags = "analyze", "examples/cooling.xml", "--mission-time", 72, "--json"
    settings = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster:
        assert (
            command(*flags, "--scheduler", cluster.scheduler_address).json == command(*flags).json
        )


def test_open_psa_files_are_one_model_unless_taken_separately(command):
    gate = '<define-gate name="top"><basic-event name="a"/></define-gate>'
    tree = f'<define-fault-tree name="t">{gate}</define-fault-tree>'
    event = '<define-basic-event name="a"><float value="{}"/></define-basic-event>'
    data = f"<model-data>{event}</model-data>".format
    files = {"tree": tree, "data": data(0.25), "one": tree + data(0.25), "two": tree + data(0.5)}
    for name, content in files.items():
        Path(f"{name}.xml").write_text(f"<opsa-mef>{content}</opsa-mef>")

    def probabilities(*words):
        return [
            x["state_probabilities"][0]
            for x in command("analyze", *words, "--json").json["systems"]
        ]

    assert probabilities("tree.xml", "data.xml") == [0.25]
    assert probabilities("one.xml", "--separately", "two.xml") == [0.25, 0.5]
    assert command("analyze", "one.xml", "two.xml").status == 2
