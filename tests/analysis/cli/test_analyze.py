import csv
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

from mdd import analysis as ra
from mdd.analysis.measures.findings.importance import MEASURES
from tests.tolerance import approx

PARALLEL = 'system = "parallel(a, b)"\n[components]\na = 0.9\nb = 0.8\n'


def system_of(outcome, status=0):
    assert outcome.status == status, outcome.err
    (system,) = outcome.json["systems"]
    return system


def rows_of(text):
    return [line.split() for line in text.splitlines()]


@pytest.fixture
def expected(shared):
    return json.loads((shared / "published" / "expected.json").read_text())


@pytest.mark.parametrize("name", ["human-module", "checkup", "service"])
def test_published_results(command, expected, name):
    found = system_of(command("analyze", "--example", name, "--json", "--rows", 99))
    assert found["name"] == name
    published = expected[name]["state_probabilities"]
    assert found["state_probabilities"] == approx(published, rel=1e-12)
    for level, availability in expected[name]["availability"].items():
        assert found["availability"][int(level)] == approx(availability, rel=1e-12)
    for kind in ("cut", "path"):
        bases = {x["name"]: (len(x["states"]) - 1) * (kind == "cut") for x in found["components"]}
        for entry in found[f"{kind}_vectors"]:
            vectors = ((bases | each["states"]).values() for each in entry["most_probable"])
            words = sorted("".join(map(str, vector)) for vector in vectors)
            assert words == expected[name][f"minimal_{kind}_vectors"][str(entry["level"])].split()
            assert entry["count"] == len(words) == sum(entry["counts_by_order"].values())


def test_tables_keep_small_probabilities_and_their_complements(command):
    status, out, err = command("analyze", "--example", "human-module", "--full")
    assert (status, err) == (0, "")
    assert ["0.000343898", "0.99999999928", "7.2e-10"] in [row[-3:] for row in rows_of(out)]
    assert "Minimal cut vectors of level 3: 15" in out
    assert "These are the 10 most probable." in out


@pytest.mark.parametrize("change", ["1:0", "2->1", "transition(2, 0)"])
def test_any_measure_for_any_change(command, expected, change):
    measures = "--measure", "birnbaum,criticality,conditional-structural,diri"
    found = system_of(
        command("analyze", "--example", "checkup", "--json", "--change", change, *measures)
    )
    (entry,) = found["importance"]
    published = expected["checkup"]["->".join(filter(str.isdigit, change))]
    published["conditional-structural"] = published["structural_conditional"]
    assert list(entry["measures"]) == ["birnbaum", "criticality", "conditional-structural", "cdri"]
    for name, figures in entry["measures"].items():
        assert list(figures.values()) == approx(published[name])
    assert entry["diri"] == {"1": approx(published["diri"])}


def test_every_measure_is_that_of_the_library(command):
    flags = "--measure", "all", "--joint", "x1", "--level", 2
    (entry,) = system_of(command("analyze", "--example", "service", "--json", *flags))["importance"]
    service, change = ra.example("service"), ra.drops_below(2)
    tables = {
        "structural": ra.structural(service, change),
        "boundary": ra.boundary_probabilities(service, change),
        "raw": ra.risk_achievement_worth(service, 2),
        "rrw": ra.risk_reduction_worth(service, 2),
        "gradient": ra.gradient(service, 2),
        "fussell-vesely": ra.fussell_vesely(service, 2),
        "joint": ra.joint(service, "x1", 2),
    }
    for name, table in tables.items():
        assert entry["measures"][name]["x3"] == table["x3"]
        assert entry["steps"].get(name, {}).get("x3", {}).get("2") == table.steps("x3").get(2)
    assert entry["measures"]["joint"]["x1"] is None
    assert "undefined" in command("analyze", "--example", "service", *flags).out


def test_joint_importance_is_added_to_the_usual_measures(command):
    flags = "analyze", "--example", "service", "--json", "--level", 2
    (usual,) = system_of(command(*flags))["importance"]
    (added,) = system_of(command(*flags, "--joint", "x1"))["importance"]
    assert list(added["measures"]) == [*usual["measures"], "joint"]


def test_a_fraction_beyond_the_floats_is_ranked(command):
    pair = (ra.Component(name, unavailability=1e-200) for name in "ab")
    ra.System(ra.series(ra.parallel(*pair), ra.Component("c", 0.9))).save("m.mdd")
    outcome = command("analyze", "m.mdd", "--exact", "--measure", "rrw", "--report", "p.html")
    assert outcome.status == 0
    assert "below level 1 is c: RRW" in Path("p.html").read_text()


@pytest.mark.parametrize(
    ("flags", "change", "step"),
    [
        (["--step", "+1", "--level", "2"], ra.reaches(2), 1),
        (["--step", "-2", "--level", "2"], ra.drops_below(2), -2),
        (["--step", "best", "--level", "1"], ra.reaches(1), "best"),
        (["--change", "reaches:2"], ra.reaches(2), 1),
        (["--change", "rises"], ra.rises(), 1),
        (["--change", "drops", "--step", "both"], ra.drops(), "both"),
        (["--change", "2:1+drops-from:3"], ra.transition(2, 1) | ra.drops_from(3), -1),
    ],
)
def test_steps_and_changes_go_together(command, flags, change, step):
    (entry,) = system_of(command("analyze", "--example", "service", "--json", *flags))["importance"]
    assert (entry["change"], entry["step"]) == (str(change), step)
    assert (
        entry["measures"]["birnbaum"]["x3"]
        == ra.birnbaum(ra.example("service"), change, step)["x3"]
        > 0
    )
    assert command("analyze", "--example", "service", *flags).status == 0


def test_exact_fractions(command):
    found = system_of(command("analyze", "--example", "service", "--exact", "--json"))
    assert found["state_probabilities"] == ["31/125", "133/500", "187/500", "14/125"]
    assert Fraction(found["importance"][0]["steps"]["birnbaum"]["x3"]["1"]) == Fraction(47, 50)
    assert ["1", "(partially", "operational)", "133/500", "94/125", "31/125"] in rows_of(
        command("analyze", "--example", "service", "--exact", "--full").out
    )


def test_json_is_strict_and_has_only_what_was_asked(command):
    Path("m.toml").write_text(PARALLEL)
    found = system_of(command("analyze", "m.toml", "--json", "--only", "importance"))
    assert found["importance"][0]["measures"]["rrw"] == {"a": "inf", "b": "inf"}
    assert not found.keys() & {"state_probabilities", "cut_vectors", "path_vectors"}
    found = system_of(
        command("analyze", "m.toml", "--json", "--only", "probabilities,cuts", "--rows", 0)
    )
    assert found["cut_vectors"] == [{"level": 1, "count": 1}]
    assert not found.keys() & {"importance", "path_vectors"}
    assert "infinite" in command("analyze", "m.toml").out


def test_a_model_without_probabilities_shows_its_structure(command):
    found = system_of(command("analyze", "--example", "breast-cancer", "--json"))
    assert "state_probabilities" not in found
    assert list(found["importance"][0]["measures"]) == ["structural"]
    assert found["cut_vectors"][0]["shortest"] == [{"states": {"A1": 1, "A2": 1}}]
    assert found["structure"]["irrelevant"] == ["A3"]
    low, high = found["structure"]["violation"]
    assert low["state"] < high["state"]
    assert low["level"] > high["level"]
    assert "not monotone" in command("analyze", "--example", "breast-cancer").out


def test_demand_and_mean_times(command):
    flags = "examples/station.toml", "--demand", 100, "--mtbf", 1000
    found = system_of(command("analyze", *flags, "--json"))
    met = 0.9 * (0.8 + 0.15 * 0.99)
    assert found["demand"]["availability"] == approx(met)
    assert found["performance"][found["importance"][0]["level"]] == 100
    assert found["mean_times"][0]["mttr"] == approx(1000 * (1 - met))
    assert "At a demand of 100" in command("analyze", *flags).out
    assert (
        system_of(command("analyze", flags[0], "--demand", 999, "--json"))["demand"]["availability"]
        == 0
    )


def test_a_large_model_prints_the_top_of_each_table(command):
    units = [f"u{i}" for i in range(40)]
    lines = (
        f"{x} = {{ availability = 0.9, performance = [0, {1 + i % 3}] }}"
        for i, x in enumerate(units)
    )
    Path("m.toml").write_text(
        f'system = "total({", ".join(units)})"\n[components]\n' + "\n".join(lines)
    )
    status, out, _ = command("analyze", "m.toml", "--full")
    assert status == 0
    assert "25 of the 80 levels" in out
    assert "... and 30 more" in out
    assert len(out.split("\n\n", 1)[1].splitlines()) < 90


def test_table_options_and_named_levels(command):
    Path("t.csv").write_text("out;pump\nwet;on\ndry;off\n")
    Path("p.csv").write_text("component;p0;p1\npump;0,25;0,75\n")
    flags = (
        "--target",
        "out",
        "--labels",
        "pump=off,on",
        "--labels",
        "out=dry,wet",
        "--level",
        "wet",
    )
    outcome = command("analyze", "t.csv", "--components", "p.csv", *flags, "--json")
    assert (system_of(outcome)["state_probabilities"], outcome.err) == ([0.25, 0.75], "")
    guessed = command("analyze", "t.csv", "--json")
    assert guessed.err.startswith("mdd: warning: t.csv: The order of labels is a guess")
    assert system_of(guessed)["level_names"] == ["off", "on"]


def test_network_options(command):
    Path("n.csv").write_text("from,to\na,b\nb,c\nc,a\n")
    flags = "n.csv", "--terminals", "a,c", "--probability", 0.5, "--json"
    assert system_of(command("analyze", *flags))["availability"][1] == 0.625
    assert system_of(command("analyze", *flags, "--directed"))["availability"][1] == 0.25


def test_tops_are_picked_by_name_and_pattern(command):
    flags = "analyze", "examples/cooling.xml", "--mission-time", 72, "--only", "probabilities"
    picked = command(*flags, "--top", "No*", "--top", "Damage", "--json").json["systems"]
    assert [each["name"] for each in picked] == ["NoCooling", "NoVenting", "Damage"]
    for each in picked:
        assert [
            each["name"],
            str(each["component_count"]),
            f"{each['state_probabilities'][0]:.6g}",
        ] in rows_of(command(*flags).out)


def test_an_industrial_tree(command, shared):
    folder = shared / "fault-trees" / "aralia"
    with open(folder / "expected.csv") as file:
        row = next(row for row in csv.reader(file) if row[0].startswith("baobab1"))
    found = system_of(command("analyze", folder / "baobab1.xml", "--json"))
    assert str(found["cut_vectors"][0]["count"]) in row
    assert any(
        x[:1].isdigit() and math.isclose(float(x), found["state_probabilities"][0], rel_tol=1e-5)
        for x in row
    )


def test_order_threads_and_statistics(command):
    flags = "analyze", "--example", "service", "--order", "x3,x2,x1", "--threads", 1, "--stats"
    statistics = system_of(command(*flags, "--json"))["statistics"]
    assert statistics["nodes_by_level"][0] == 1
    assert {"nodes", "cache_hits", "peak_memory", "seconds"} <= statistics.keys()
    assert "peak memory" in command(*flags).out


def test_names_appear_as_typed(command):
    names = ["<script>", 'a"b\\', "=SUM(A1)", "čerpadlo", "[bold]x[/]", "泵", "\x1b[2J"]
    model = ra.System(ra.series(*(ra.Component(name, 0.9) for name in names)))
    model.save("m.mdd")
    out = command("analyze", "m.mdd", "--full").out
    assert all(f"  {name} " in out for name in names[:-1])
    assert "\x1b" not in out
    assert r"\x1b[2J" in out
    assert (
        list(system_of(command("analyze", "m.mdd", "--json"))["importance"][0]["measures"]["raw"])
        == names
    )


ODD_SYSTEMS = {
    "no component": lambda: ra.System(1),
    "one level": lambda: ra.System(0 * ra.Component("a", 0.5)),
    "one state": lambda: ra.System(ra.Component("a", [1.0]) + 2),
    "never fails": lambda: ra.System(ra.series(ra.Component("a", 1), ra.Component("b", [0, 0, 1]))),
    "never works": lambda: ra.System(
        ra.parallel(ra.Component("a", 0), ra.Component("b", [1, 0, 0]))
    ),
    "many levels": lambda: ra.System(
        ra.total(*(ra.Component(f"g{i}", 0.9, performance=[0, 3**i]) for i in range(6)))
    ),
}


@pytest.mark.parametrize("name", ODD_SYSTEMS)
def test_odd_systems_are_shown_in_every_form(command, name):
    system = ODD_SYSTEMS[name]()
    system.save("m.mdd")
    flags = "analyze", "--measure", "all", "m.mdd", "--exact"
    found = system_of(command(*flags, "--json", "--report", "page.html"))
    assert (
        list(map(Fraction, found["state_probabilities"]))
        == system.state_probabilities(exact=True).tolist()
    )
    assert "<svg" in Path("page.html").read_text()
    assert "Levels" in command(*flags, "--full").out
    assert command(*flags).out.startswith("system ")
    for output in ("d.dot", "t.csv", "s.mdd", "g.graphml"):
        assert command("export", "m.mdd", "-o", output) == (0, "", "")
        assert command("export", "m.mdd", "-o", output, "--paths") == (0, "", "")


def test_a_vast_family_is_counted_but_not_by_order(command):
    parts = [ra.Component(f"c{i}", 0.999) for i in range(6300)]
    ra.System(ra.series(*(ra.parallel(*parts[i : i + 3]) for i in range(0, 6300, 3)))).save("m.mdd")
    (entry,) = system_of(command("analyze", "m.mdd", "--only", "paths", "--json", "--rows", 1))[
        "path_vectors"
    ]
    assert (entry["count"], len(entry["most_probable"][0]["states"])) == (3**2100, 2100)
    assert "counts_by_order" not in entry


def test_each_section_is_printed_once(command):
    flags = "--demand", 100, "--level", 1, "--stats", "--full"
    answer, out = command("analyze", "examples/station.toml", *flags).out.split("\n\n", 1)
    assert answer.count("station meets a demand of 100") == answer.count("Improve") == 1
    titles = [line.split(" ")[0] for line in out.splitlines() if line[:1].isalpha()]
    assert titles[:3] == ["station:", "Levels", "At"]
    assert titles[3:] == ["Importance", "The"] * 2 + ["Minimal"] * 4 + ["Statistics"]


def test_the_counts_by_order_add_up_to_all_the_vectors(command):
    groups = [[f"x{i}_{k}" for k in range(order)] for i, order in enumerate([*range(1, 8), 7])]
    cuts = ", ".join(f"parallel({', '.join(group)})" for group in groups)
    parts = "".join(f"{name} = 0.9\n" for group in groups for name in group)
    Path("cuts.toml").write_text(f'system = "series({cuts})"\n[components]\n{parts}')
    shown = " ".join(command("analyze", "cuts.toml", "--only", "cuts").out.split())
    assert "1 of order 4, 1 of order 5, 3 of higher order." in shown


def test_the_help_names_every_measure(command):
    text = "".join(command("analyze", "--help").out.split())
    listed = text[text.index("--measureNAMES") : text.index("--changeCHANGE")]
    assert [name for name in MEASURES if name not in listed] == ["joint"]  # it has its own flag
