from pathlib import Path

import numpy as np
import pytest

from mdd import analysis as ra
from tests.tolerance import approx


@pytest.fixture
def reconstruct(command, shared):
    folder = shared / "published"
    odds = "--components", folder / "human-module-components.csv"
    return lambda which, *flags: command(
        "reconstruct", folder / f"human-module-observations{which}.csv", *odds, *flags
    )


@pytest.mark.parametrize("flags", [(), ("--complete",)])
def test_the_table_that_is_written_is_the_published_one(reconstruct, shared, flags):
    done = reconstruct("", "-o", "found.csv", *flags)
    assert (done.status, done.err) == (0, "")
    assert "determines the system in every state" in done.out
    expected = (shared / "published" / "human-module.csv").read_text().split()[1:]
    assert Path("found.csv").read_text().split()[1:] == sorted(expected)


def test_analyze_reads_the_saved_system(command, reconstruct):
    assert reconstruct("", "-o", "found.mdd").status == 0
    (found,) = command("analyze", "found.mdd", "--json").json["systems"]
    (known,) = command("analyze", "--example", "human-module", "--json").json["systems"]
    assert found["state_probabilities"] == approx(known["state_probabilities"], rel=1e-12)


def test_the_printed_log(reconstruct):
    refused = reconstruct("-as-printed")
    assert (refused.status, refused.out, refused.err.count("cannot step")) == (2, "", 4)
    skipped = reconstruct("-as-printed", "--skip-invalid", "--json")
    assert (skipped.status, skipped.json["undetermined"]) == (0, 0)
    assert len(skipped.json["skipped_lines"]) == 4
    assert "warning" in skipped.err
    incomplete = reconstruct("-as-printed", "--skip-invalid", "--complete")
    assert (incomplete.status, incomplete.out) == (2, "")
    assert "not complete" in incomplete.err


def test_bounds_are_shown_and_never_written_as_the_system(reconstruct):
    found = reconstruct("-nurse-only", "--json", "--list", 20).json
    assert (found["undetermined"], len(found["undetermined_states"])) == (11, 11)
    assert found["availability"][2] == approx(
        {"level": 3, "low": 0.983921982, "high": 0.99066021504}
    )
    assert len(found["suggestions"]) == 3
    refused = reconstruct("-nurse-only", "-o", "found.mdd")
    assert refused.status == 2
    assert "11 of 64 states undetermined" in refused.out
    assert "0.983921 to 0.990661" in refused.out  # rounded outward
    assert "found.mdd: not written" in refused.err
    assert not Path("found.mdd").exists()


def test_past_the_memory_limit_the_intervals_are_marked(command):
    states = np.random.default_rng(1).integers(0, 2, (3000, 40))
    names = [f"x{i}" for i in range(40)]
    rows = np.column_stack([states, states.sum(axis=1) > 20])
    np.savetxt("log.csv", rows, "%d", ",", header=",".join([*names, "system"]), comments="")
    Path("odds.csv").write_text("component,availability\n" + "".join(f"{x},0.5\n" for x in names))
    words = "reconstruct", "log.csv", "--components", "odds.csv", "--memory-limit", "4M"
    shown, found = command(*words), command(*words, "--json").json
    assert shown.status == 3
    assert "guaranteed, but wider" in shown.out
    assert (found["exact"], "undetermined" in found) == (False, False)
    assert 0 < found["availability"][0]["low"] < 0.437 < found["availability"][0]["high"] < 1


def test_a_written_log_gives_its_system_back(command):
    ra.write_log(ra.example("service"), "log.csv", repairs=True)
    assert command("reconstruct", "log.csv", "--complete", "--json").json["undetermined"] == 0
    ra.write_log(ra.example("service"), "few.csv", sample=5)
    found = command("reconstruct", "few.csv", "--levels", 4, "--json").json
    assert (found["rows"], found["level_count"], "availability" in found) == (5, 4, False)


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("log.csv", "an input"),
        ("x.png", "must end in"),
        ("./page.csv", "different names"),
        ("x.mdd", "a report is written as .html"),
    ],
)
def test_a_wrong_output_is_refused(command, output, message):
    Path("log.csv").write_text("a,system\n0,0\n1,1\n")
    refused = command("reconstruct", "log.csv", "-o", output, "--report", "page.csv")
    assert (refused.status, refused.out) == (2, "")
    assert message in refused.err
