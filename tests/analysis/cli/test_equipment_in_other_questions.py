"""Groups, proof tests and phases, where they meet the command's other questions."""

import math
from pathlib import Path

from tests.tolerance import approx

TESTED = """system = "total(A, B, C)"
[components]
A = { failure_rate = 1e-3, test_interval = 100, performance = [0, 10] }
B = { failure_rate = 1e-3, test_interval = 100, performance = [0, 10] }
C = { failure_rate = 1e-3, test_interval = 100, performance = [0, 10] }
[groups]
pair = { kind = "common_cause", members = ["A", "B"], beta = 0.5 }
"""
MISSION = """[components]
A = { failure_rate = 0.1 }
B = { failure_rate = 0.1 }
[phases]
launch = { system = "A", duration = 1 }
cruise = { system = "B", duration = 9 }
"""


def written(text, name="model.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def test_a_demand_on_tested_units_is_averaged(command):
    (found,) = command("analyze", written(TESTED), "--demand", 30, "--json").json["systems"]
    (average,) = found["averages"]
    assert average["average_unavailability"] == approx(1 + math.expm1(-0.25) / 0.25)


def test_a_truth_table_has_the_members(command):
    command("export", written(TESTED), "-o", "table.csv")
    header, *rows = Path("table.csv").read_text(encoding="utf-8").splitlines()
    assert (header.split(",")[:-1], len(rows)) == (["A", "B", "C"], 8)


def test_a_ranking_says_whom_it_leaves_out(command):
    flags = "--only", "importance", "--measure", "fussell-vesely", "--mission-time", 50
    done = command("analyze", written(TESTED), *flags, "--demand", 20)
    assert "That leaves out A and B" in " ".join(done.out.split())


def test_money_goes_to_completing_a_mission(command):
    rows = (f"{name},{k},{k},{k}\n" for name in "AB" for k in (1, 2))
    options = written("component,option,cost,copies\n" + "".join(rows), "options.csv")
    found = command("allocate", written(MISSION), "--options", options, "--budget", 3, "--json")
    assert found.json["choices"] == {"A": "1", "B": "2"}
    assert found.json["availability"] == approx(math.exp(-0.1) * (1 - math.expm1(-1) ** 2))
