"""What the report puts first, and what it warns of."""

import random
from pathlib import Path

import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.measures.findings import over_time, structure, uncertainty
from tests.tolerance import approx

GENERATOR = 'system = "series(gen >= 1, valve)"\n[components]\ngen = [0.02, 0.03, 0.05, 0.9]\n'
UNITS = """system = "a + b"
[components]
a = { availability = 0.9, performance = [0, 10] }
b = { availability = 0.8, performance = [0, 20] }
"""
CAVEAT = "are not those of the failure"


def entry_of(outcome):
    (found,) = outcome.json["systems"]
    return found


def first_row(text, title):
    return text[text.index(title) :].splitlines()[3].split()


def test_more_states_do_not_make_a_component_look_safer(command):
    Path("m.toml").write_text(f"{GENERATOR}valve = 0.99")
    (table,) = entry_of(command("analyze", "m.toml", "--json"))["importance"]
    down = 1 - 0.98 * 0.99
    shares = {"gen": 1 - 0.01 / down, "valve": 1 - 0.02 / down}
    assert table["measures"]["removable-share"] == approx(shares)
    out = command("analyze", "m.toml", "--report", "p.html").out
    assert first_row(out, "Importance")[0] == "gen"
    assert "Improve gen first: making it perfect would remove 66.4%" in Path("p.html").read_text()
    out = command("analyze", "m.toml", "--measure", "criticality,removable-share").out
    assert first_row(out, "Importance")[0] == "valve"


def test_rounding_is_not_shown_as_the_digits_of_an_availability(command):
    Path("u.csv").write_text("name,count,capacity,forced outage rate\nu,100,10,0.05\n")
    out = command("analyze", "--units", "u.csv", "--demand", "600").out
    assert "with probability 1 - 4.7892e-27;" in " ".join(out.split())


def test_the_stability_is_that_of_the_ranking_shown(command):
    valve = '{ unavailability = { distribution = "uniform", low = 0.009, high = 0.011 } }'
    Path("m.toml").write_text(f"{GENERATOR}valve = {valve}")
    flags = "analyze", "m.toml", "--samples", 50
    (entry,) = entry_of(command(*flags, "--json"))["uncertainty"]
    assert entry["removable_share"]["gen"]["first"] == entry["criticality"]["valve"]["first"] == 1
    assert first_row(command(*flags).out, "ranking by removable share")[0] == "gen"
    out = command(*flags, "--measure", "criticality").out
    assert first_row(out, "ranking by criticality")[0] == "valve"


@pytest.mark.parametrize(
    ("formula", "is_monotone"), [(lambda a, b: a ^ b, False), (lambda a, b: a | (~a & b), True)]
)
@pytest.mark.parametrize("many_nodes", [0, 10**9])
def test_every_view_says_if_a_system_is_not_monotone(
    command, monkeypatch, formula, is_monotone, many_nodes
):
    monkeypatch.setattr(structure, "_MANY_NODES", many_nodes)
    system = ra.System(formula(ra.Component("a", 0.9), ra.Component("b", 0.8)))
    system.save("m.mdd")
    views = [
        command("analyze", "m.mdd", "--report", "p.html").out,
        Path("p.html").read_text(),
        command("analyze", "m.mdd", "--only", "cuts").out,
        "".join(entry_of(command("analyze", "m.mdd", "--json")).get("caveats", ())),
        system._repr_html_(),
        ra.minimal_cut_vectors(system)._repr_html_(),
    ]
    assert [CAVEAT in view for view in views] == [not is_monotone] * len(views)


def test_a_check_of_monotonicity_that_does_not_fit_is_a_caveat_and_no_failure(command, monkeypatch):
    monkeypatch.setattr(structure, "is_monotone", too_late)
    a, b = ra.Component("a", 0.9), ra.Component("b", 0.8)
    ra.System(ra.where(a, b, ~b)).save("m.mdd")  # its form does not show it to be monotone
    outcome = command("analyze", "m.mdd")
    assert (outcome.status, "may not be monotone" in outcome.out) == (0, True)


def test_a_cut_is_no_way_to_fail_while_monotonicity_is_unknown(command, monkeypatch):
    monkeypatch.setattr(structure, "is_monotone", too_late)
    a, b = ra.Component("a", 0.9), ra.Component("b", 0.8)
    ra.System(a ^ b).save("m.mdd")  # it is down while both work, which has probability 0.72
    said = " ".join(command("analyze", "m.mdd").out.split())
    assert "The only minimal cut needs no component to fail." in said


def test_each_demand_is_answered(command):
    Path("m.toml").write_text(UNITS)
    flags = "analyze", "m.toml", "--demand", 10, "--demand", 30
    found = entry_of(command(*flags, "--json"))
    assert [each["availability"] for each in found["demands"]] == approx([0.98, 0.72])
    assert [each["expected_shortfall"] for each in found["demands"]] == approx([0.2, 5])
    assert found["demand"] == found["demands"][-1]
    assert [table["level"] for table in found["importance"]] == [1, 3]
    out = command(*flags).out
    assert out.count("At a demand of 10") == out.count("At a demand of 30") == 1


@pytest.mark.parametrize("what", [["--cuts"], ["--merged", "a"], ["--derivative", "a=1:0"]])
def test_an_export_takes_a_demand_for_a_level(command, what):
    Path("m.toml").write_text(UNITS)
    for name, flags in {"d": ["--demand", 25], "3": ["--level", 3], "1": []}.items():
        assert command("export", "m.toml", "-o", f"{name}.csv", *what, *flags).status == 0
    assert Path("d.csv").read_text() == Path("3.csv").read_text() != Path("1.csv").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--cuts", "--demand", 31], "delivers 30 at most"),
        (["--cuts", "--demand", 0], "in every state"),
        (["--cuts", "--demand", 10, "--level", 1], "not allowed with"),
        (["--cuts", "--demand", 10, "--demand", 20], "give --demand once"),
        (["--demand", 10], "--demand does not apply"),
    ],
)
def test_a_demand_that_names_no_export(command, flags, message):
    Path("m.toml").write_text(UNITS)
    status, _, err = command("export", "m.toml", "-o", "out.csv", *flags)
    assert (status, message in err, Path("out.csv").exists()) == (2, True, False)


def test_the_vectors_of_a_large_sum_wait_to_be_asked_for(command, monkeypatch):
    sizes = random.Random(1).choices(range(10, 400), k=42)
    units = (
        ra.Component(f"g{i}", probabilities=[0.05, 0.05, 0.9], performance=[0, size // 2, size])
        for i, size in enumerate(sizes)
    )
    ra.System(ra.total(*units)).save("m.mdd")
    flags = "analyze", "m.mdd", "--level", 1
    assert "--only cuts finds them" in command(*flags).out
    monkeypatch.setattr("mdd.analysis.measures.findings.vectors._MOST_WORK_FOR_A_PROGRAM", 10**6)
    found = entry_of(command("analyze", "m.mdd", "--json"))
    assert (found["omitted"], "cut_vectors" in found) == (["cut_vectors", "path_vectors"], False)
    for asking in ((), ("--only", "probabilities,vectors")):
        found = entry_of(command(*flags, *asking, "--json"))
        assert (found["cut_vectors"][0]["count"], found["path_vectors"][0]["count"]) == (1, 42)


def test_json_has_the_vectors_that_the_terminal_does_not_wait_for(command, monkeypatch):
    for budget in ("_MOST_UNASKED_WORK", "_MOST_UNASKED_STEPS"):
        monkeypatch.setattr(f"mdd.analysis.measures.findings.vectors.{budget}", 1)
    units = (ra.Component(f"g{i}", 0.9, performance=[0, 2**i]) for i in range(6))
    ra.System(ra.total(*units)).save("m.mdd")
    assert "--only cuts finds them" in command("analyze", "m.mdd").out
    found = entry_of(command("analyze", "m.mdd", "--json"))
    assert (found["cut_vectors"][0]["count"], found["path_vectors"][0]["count"]) == (1, 1)


def too_late(*_, **__):
    raise mdd.TimeLimitError("late")


def test_a_limit_in_samples_or_times_keeps_what_was_found(command, monkeypatch):
    rate = '{ distribution = "uniform", low = 1, high = 2 }'
    Path("m.toml").write_text(f'system = "a"\n[components]\na = {{ failure_rate = {rate} }}')
    monkeypatch.setattr(over_time.survival, "reliability", too_late)
    monkeypatch.setattr(uncertainty.Uncertainty, "ranking", too_late)
    flags = "analyze", "m.toml", "--mission-time", 1, "--times", 1, "--samples", 9
    found = entry_of(command(*flags, "--json"))
    assert [x["part"] for x in found["limits"]] == ["level 1 over time", "samples of level 1"]
    assert found["over_time"][0].keys() & {"frequency", "reliability"} == {"frequency"}
    assert found["uncertainty"][0].keys() == {"level", "samples", "seed", "unavailability"}
    status, out, err = command(*flags)
    assert (status, "Minimal cut vectors" in out, err.count("limit reached")) == (3, True, 2)


def test_a_long_sum_shows_no_rounding_and_says_why_it_took_its_level(command):
    rows = "".join(f"u{i},{10 + 7 * i},0.05\n" for i in range(40))
    Path("units.csv").write_text("name,capacity,forced outage rate\n" + rows, encoding="utf-8")
    said = " ".join(command("analyze", "units.csv", "--units").out.split())
    assert "levels; name yours with --demand or --level." in said
    assert f"1 (10) 1 - {0.05**40:.6g} {0.05**40:.6g}" in said
    assert "name yours" not in command("analyze", "units.csv", "--units", "--demand", 5000).out
