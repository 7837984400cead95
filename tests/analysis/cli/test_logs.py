"""``mdd reconstruct`` on logs of the system in examples/feed.csv."""

import random
import re
from pathlib import Path

import pytest

from mdd import analysis as ra
from tests.tolerance import approx

HEAD = "component,from,to,level,pump,valve"
COMPLETE = ["pump,1,0,1,1,1", "pump,2,1,1,2,0", "pump,2,1,2,2,1", "valve,1,0,1,1,1"]
COMPLETE += ["valve,1,0,2,2,1"]
IMPOSSIBLE = "valve,1,0,1,2,0"
COMPONENTS = "--components", "examples/feed-components.csv"


@pytest.fixture
def reconstruct(command):
    def run(rows, *flags):
        Path("log.csv").write_text("\n".join([HEAD, *rows]))
        return command("reconstruct", "log.csv", *COMPONENTS, *flags)

    return run


@pytest.mark.parametrize("flags", [(), ("--complete",)])
def test_a_complete_log_gives_the_table(reconstruct, flags):
    done = reconstruct(COMPLETE, "-o", "found.csv", *flags)
    assert (done.status, done.err) == (0, "")
    assert "determines the system in every state" in done.out
    assert Path("found.csv").read_text().split() == Path("examples/feed.csv").read_text().split()


def test_the_log_that_is_written_is_the_complete_one(command):
    ra.write_log(ra.load("examples/feed.csv"), "log.csv")
    assert sorted(Path("log.csv").read_text().split()) == sorted([HEAD, *COMPLETE])


HISTORY = "reconstruct", "examples/history.csv", "--target", "station", "--settle", 60


def test_a_history_is_answered_in_plain_words_on_the_terminal_and_the_page(command):
    done = command(*HISTORY, "--noisy", "--estimate", "--report", "page.html")
    answer = " ".join(done.out.split("\n\n")[0].split())
    assert (done.status, done.err) == (0, "")
    assert answer.startswith(
        "The system works with probability 0.9655 to 0.9661 (observed: 0.9666)"
    )
    for sentence in ("Improve pump-3 first", "loss of pump-1 and pump-3", "without 3 rows"):
        assert sentence in answer
        assert sentence in Path("page.html").read_text(encoding="utf-8")


def test_each_wrong_row_comes_with_one_that_it_contradicts(command):
    assert re.search("without 3 rows.*--noisy", command(*HISTORY).err)
    found = command(*HISTORY, "--noisy", "--json").json
    lines = Path("examples/history.csv").read_text(encoding="utf-8").splitlines()
    assert (found["fewest_errors"], found["doubtful_lines"]) == (3, [])
    assert [x["line"] for x in found["contradictions"]] == found["wrong_lines"]
    for each in found["contradictions"]:
        assert lines[each["line"] - 1].endswith("station,down")
        assert each["says"].replace("down", "up", 1) == each["other_says"]


@pytest.mark.parametrize(("bound", "end"), [("lower", "low"), ("upper", "high")])
def test_either_bound_is_written_with_its_estimates(command, bound, end):
    flags = "--noisy", "--estimate", "--json", "--bound", bound, "-o", "found.mdd"
    found, system = command(*HISTORY, *flags).json, ra.load("found.mdd")
    assert system.availability() == approx(found["availability"][0][end])
    likely, drawn = found["likely_unavailability"][0], ra.Uncertainty(system).unavailability()
    assert [likely["low"], likely["high"]] == approx(drawn.percentile([5, 95]), rel=0.05)


def test_doubts_about_the_method_are_part_of_the_answer(command):
    rows = ["1,0,0,1", "1,1,1,0", "0,0,0,0", "0,1,1,0"] * 200 + ["1,0,1,1", "1,1,0,0"] * 5
    random.Random(0).shuffle(rows)
    Path("log.csv").write_text("\n".join(["a,b,c,system", *rows]), encoding="utf-8")
    done = command("reconstruct", "log.csv", "--noisy", "--estimate")
    answer = " ".join(done.out.split("\n\n")[0].split())
    assert "may not be monotone: it seems to get worse when b gets better" in answer
    assert "independence, which the log refutes for b with c" in answer


def test_a_log_without_failures_gives_no_confidence(command):
    Path("log.csv").write_text("a,b,system\n1,1,1\n0,1,1\n", encoding="utf-8")
    answer = command("reconstruct", "log.csv", "--estimate").out.split("\n\n")[0]
    assert "no failure of b" in answer
    assert "confidence" not in answer


def test_analyze_reads_the_saved_system(command, reconstruct):
    assert reconstruct(COMPLETE, "-o", "found.mdd").status == 0
    (found,) = command("analyze", "found.mdd", "--json").json["systems"]
    assert found["state_probabilities"] == approx([0.0515, 0.1565, 0.792], rel=1e-12)


def test_impossible_rows_are_refused_by_their_lines_or_skipped(reconstruct):
    rows = [IMPOSSIBLE, *COMPLETE, IMPOSSIBLE]
    refused = reconstruct(rows)
    assert (refused.status, refused.out) == (2, "")
    assert "2 impossible rows, on lines 2, 8;" in refused.err
    assert "log.csv:8: " in refused.err
    assert refused.err.count("cannot step from 1: the row has it in state 0") == 2
    skipped = reconstruct(rows, "--skip-invalid", "--json")
    assert "skipped 2 impossible rows" in skipped.err
    assert [skipped.json[key] for key in ("rows", "skipped_lines", "undetermined")] == [
        5,
        [2, 8],
        0,
    ]


def test_a_row_that_the_others_imply_is_named_when_the_log_must_be_complete(reconstruct):
    refused = reconstruct(COMPLETE[:3] + COMPLETE[4:], "--complete")
    assert (refused.status, refused.out) == (2, "")
    assert "not complete" in refused.err
    assert refused.err.split("other rows imply them")[1].split() == [COMPLETE[3]]


def test_bounds_are_shown_and_never_written_as_the_system(reconstruct):
    rows = ["pump,1,0,1,1,1", "pump,2,1,2,2,1", "valve,1,0,2,2,1"]
    found = reconstruct(rows, "--json").json
    assert [x["state"] for x in found["undetermined_states"]] == [[1, 0], [2, 0]]
    assert found["availability"][0] == approx({"level": 1, "low": 0.95 * 0.99, "high": 0.95})
    assert [x["settles"] for x in found["suggestions"]] == approx([0.008, 0.0015])
    refused = reconstruct(rows, "-o", "found.mdd")
    assert refused.status == 2
    assert "2 of 6 states undetermined" in refused.out
    assert "found.mdd: not written" in refused.err
    assert not Path("found.mdd").exists()


def test_printed_bounds_are_rounded_outward(command):
    Path("log.csv").write_text("a,b,system\n0,0,0\n1,1,1\n0,1,0\n")
    Path("parts.csv").write_text("component,availability\na,0.2469131\nb,0.5\n")
    shown = command("reconstruct", "log.csv", "--components", "parts.csv").out
    assert "0.123456 to 0.246914" in shown


def test_states_that_may_count_from_one_are_a_caveat_of_the_answer(command):
    Path("log.csv").write_text("a,b,system\n2,2,2\n1,2,1\n2,1,1\n", encoding="utf-8")
    answer = command("reconstruct", "log.csv", "--estimate").out.split("\n\n")[0]
    assert "count from 0, which no row shows" in " ".join(answer.split())
