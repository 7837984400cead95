"""The three decisions through the command, and the tables that they read."""

from pathlib import Path

import pytest

from mdd.analysis.solve.fronts import combined, module
from tests.tolerance import approx

UNITS = "name,count,capacity,forced outage rate\nsmall,2,10,0.5\n"
DEMANDS = "hour,load\n1,8\n2,15\n"
MODEL = 'system = "series(a, b)"\n[components]\na = 0.5\nb = 0.75\n'
OPTIONS = "component,option,cost,copies\na,one,1,1\na,two,2,2\nb,one,1,1\nb,two,2,2\n"


@pytest.fixture
def adequacy(command):
    def run(*flags, units=UNITS, demands=DEMANDS):
        Path("units.csv").write_text(units, encoding="utf-8")
        Path("load.csv").write_text(demands, encoding="utf-8")
        return command("analyze", "units.csv", "--units", "--demand-curve", "load.csv", *flags)

    return run


@pytest.fixture
def allocate(command):
    def run(*flags, options=OPTIONS, model=MODEL):
        Path("line.toml").write_text(model, encoding="utf-8")
        Path("options.csv").write_text(options, encoding="utf-8")
        return command("allocate", "line.toml", "--options", "options.csv", *flags)

    return run


def page():
    return Path("page.html").read_text(encoding="utf-8")


def test_adequacy_opens_with_its_answer(adequacy):
    done = adequacy("--report", "page.html")
    assert done.out.startswith("The system is expected to fall short of the demand in 1 of 2")
    assert "Success logic" not in done.out
    assert "share of the expected shortfall" in page()


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"demands": "8\n15\n"},
        {"demands": "demand;duration\n8;0,5\n15;1\n8;0,5\n"},
        {"demands": "time,Load (MW)\n2024-01-01 00:00,8\n2024-01-01 01:00,15\n"},
        {"units": "Unit,Size,Availability\nx,10,50%\ny,10,50%\n"},
        {"units": "name,count,capacity,MTTF,MTTR\nx,2,10,40,40\n"},
        {"units": "name,n,MW,FOR (%)\nx,2,10,50\n", "demands": "load (kW)\n8000\n15000\n"},
    ],
)
def test_forms_of_units_and_demands(adequacy, files):
    found = adequacy("--json", **files).json["systems"][0]["demand_curve"]
    assert (found["loss_of_load_expectation"], found["expected_shortfall"]) == (1, 8.25)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"demands": "hour,load\n1,8\n2,\n"}, "load.csv:3"),
        ({"demands": "load,wind\n8,1\n9,2\n"}, "'wind' is not known"),
        ({"demands": "load (% of peak)\n80\n90\n"}, "load.csv:1"),
        ({"units": UNITS + "big,1,20,4\n"}, "units.csv:3"),
        ({"units": UNITS + "small,2,20,0.1\n"}, "already a unit"),
        ({"units": "name,capacity,FOR,derated MW\nx,10,0.1,5\n"}, "'derated MW' is not known"),
    ],
)
def test_bad_units_and_demands(adequacy, files, message):
    done = adequacy(**files)
    assert done.status == 2
    assert message in done.err


def test_points_that_may_part_thousands_get_a_warning(adequacy):
    demands = "load;duration\n8;160\n15;1.100\n"
    assert "--decimal" in adequacy(demands=demands).err
    done = adequacy("--decimal", ",", "--json", units=UNITS.replace("0.5", "50%"), demands=demands)
    assert done.json["systems"][0]["demand_curve"]["duration"] == 1260


def test_diagnosis(command):
    Path("line.toml").write_text(MODEL, encoding="utf-8")
    found = command("diagnose", "line.toml", "--level", 0, "--json").json
    assert found["states"][0] == {"states": {"a": 0}, "probability": approx(0.6)}
    assert (found["posteriors"]["b"], found["inspection"]) == (approx([0.4, 0.6]), "b")
    done = command("diagnose", "line.toml", "--known", "a=1", "--report", "page.html")
    assert "at 100%, is that b has failed. No inspection" in " ".join(done.out.split())
    assert "No inspection would tell more" in page()
    done = command("diagnose", "line.toml", "--known", "a=1", "b=1")
    assert (done.status, "cannot be at level 0" in done.err) == (2, True)


def test_diagnosis_given_a_member_of_a_group(command):
    model = MODEL.replace("series", "parallel").replace("0.75", "0.5")
    groups = '[groups]\ng = { kind = "common_cause", members = ["a", "b"], beta = 0.1 }\n'
    Path("pair.toml").write_text(model + groups, encoding="utf-8")
    done = command("diagnose", "pair.toml", "--level", 1, "--known", "a=0")
    assert done.out.startswith("Given that the system works and a has failed")
    assert command("diagnose", "pair.toml", "--level", 0, "--known", "a=1").status == 2


def test_a_demand_that_no_design_meets(allocate):
    assert allocate("--budget", 3, "--demand", 7).out.startswith("Whichever options are chosen")


def test_allocation_opens_with_its_answer(allocate):
    done = allocate("--budget", 3, "--report", "page.html")
    assert done.out.startswith("The best design that fits the budget of 3 costs 3.")
    assert "the best for the money" in page()


@pytest.mark.parametrize("goal", [("--budget", 3.5), ("--target", 0.5625)])
@pytest.mark.parametrize(
    "options",
    [
        OPTIONS,
        "component,option,cost,copies\na,one,$1,1\na,two,$2,2\nb,one,$1,1\n",
        "Component;Option;Unit cost;Copies\na;one;1;1\na;two;1;2\nb;one;1;1\nb;two;1;2\n",
        "component,option,cost,availability\na,one,1,\na,two,2,75%\nb,one,1,0.75\n",
        "component,option,cost,p0,p1\na,two,2,0.25,0.75\na,one,1,0.5,0.5\nb,one,1,,\n",
    ],
)
def test_forms_of_options(allocate, options, goal):
    found = allocate(*goal, "--json", options=options).json
    assert found["choices"] == {"a": "two", "b": "one"}
    assert (found["cost"], found["availability"], found["optimal"]) == (3, 0.5625, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (OPTIONS + "c,one,1,1\n", "options.csv:6"),
        (OPTIONS + "a,one,3,3\n", "already has an option"),
        (OPTIONS + "a,three,,3\n", "options.csv:6"),
        (OPTIONS + "a,three,3,2.5\n", "whole number"),
        ("component,option,cost\na,one,1\n", "need a column"),
        ("component,option,cost,p0,p1\na,one,1,0.5,0.6\n", "options.csv:2"),
        ("component,option,cost,p0,p1,p2\na,one,1,0.5,0.3,0.2\n", "has 2 states"),
        ("component,option,cost,copies,weight\na,one,1,1,7\n", "'weight' is not known"),
    ],
)
def test_bad_options(allocate, options, message):
    done = allocate("--budget", 9, options=options)
    assert done.status == 2
    assert message in done.err


def test_the_cost_of_one_copy_is_not_taken_for_all_in_silence(allocate):
    assert "cost per copy" in allocate("--budget", 9, options=OPTIONS.replace("2,2", "1,2")).err


def test_an_option_that_lacks_its_probability_gets_a_warning(allocate):
    options = "component,option,cost,availability\na,keep,0,\na,new,5,NaN\n"
    assert "'keep' and 'new' of 'a'" in allocate("--budget", 9, options=options).err


def test_an_allocation_that_is_not_proved_says_how_far_it_may_be(allocate, monkeypatch):
    monkeypatch.setattr(module, "_CELLS", 1)
    monkeypatch.setattr(combined, "_USUAL_WORK", 0)
    done = allocate("--budget", 3)
    assert (done.status, "not proved best, but no design" in done.out) == (3, True)
