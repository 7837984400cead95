import sys
from functools import partial

import pytest

from benchmarks import suites
from benchmarks.case import BASELINE, OURS, Case, Settings, Suite
from benchmarks.command import DATA_FILE, main
from benchmarks.plan import plan_suite
from benchmarks.publish import MARK
from benchmarks.record import Status, load_runs
from benchmarks.targets import Pick, Ratio
from tests.benchmarks import support


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Runs the command on two suites, "right" and "wrong", that each have a hopeless target."""

    def load(name):
        answers = {OURS: 1, "numpy": 1 if name == "right" else 2}
        cases = [Case("a|b", tool, partial(support.say, x)) for tool, x in answers.items()]
        target = Ratio(f"{name} speed", Pick("work", "numpy"), Pick("work"), at_least=1e12)
        return Suite(name.title(), "How.", lambda settings: cases, (target,))

    monkeypatch.setattr(suites, "NAMES", ("right", "wrong"))
    monkeypatch.setattr(suites, "load", load)
    return lambda *arguments: main([*arguments, "--repeats", "1", "--output", str(tmp_path)])


def test_separate_runs_share_a_data_file_and_only_wrong_answers_fail(run, tmp_path):
    assert run("right") == 0
    alone = (tmp_path / "results.md").read_text()
    assert "**missed**" in alone
    assert r"| a\|b |" in alone
    assert run("wrong") == 1
    for made in ("results.md", "right.png", "wrong.png"):
        (tmp_path / made).unlink()
    assert run("--redraw") == 1
    merged = (tmp_path / "results.md").read_text()
    assert set(alone.splitlines()) < set(merged.splitlines())
    assert "`python -m benchmarks wrong " in merged
    assert "result: 1 against 2 (numpy)" in merged
    for chart in ("right.png", "wrong.png"):
        assert f"]({chart})" in merged
        assert (tmp_path / chart).read_bytes().startswith(b"\x89PNG")


def test_publishing_replaces_only_what_follows_the_mark(run, tmp_path):
    page = tmp_path / "speed.md"
    page.write_text(f"Our words.\n{MARK}\nStale figures.\n")
    assert run("right", "--publish", str(page)) == 0
    text = page.read_text()
    assert text.startswith(f"Our words.\n{MARK}\n")
    assert "Stale" not in text
    assert "| right speed |" in text
    assert "](speed/right.png)" in text
    assert (tmp_path / "speed" / "right.png").exists()
    assert load_runs(tmp_path / "speed" / DATA_FILE) == load_runs(tmp_path / DATA_FILE)


def test_peers_can_be_left_out(run, tmp_path):
    assert run("wrong", "--peers") == 0
    saved = load_runs(tmp_path / DATA_FILE)["wrong"]
    assert [record.status for record in saved.records] == [Status.DONE, Status.NOT_RUN]
    assert saved.verdicts[0].outcome == "not measured"
    assert "not compared" in (tmp_path / "results.md").read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        ["rihgt"],
        ["--workload", "c"],
        ["--without", "a"],
        ["--redraw"],
        ["--publish", "README.md"],
        ["--baseline", "absent"],
        ["--quick", "--headline"],
        ["--time-cap", "0"],
    ],
)
def test_mistakes_are_refused(run, arguments):
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)


@pytest.fixture
def outside_data(tmp_path):
    """Enough of it to name the cases."""
    (folder := tmp_path / "fault-trees" / "aralia").mkdir(parents=True)
    rows = "tree,top_probability,minimal_cut_sets\nchinese,0.5,1\ndas9701,0.5,1\n"
    (folder / "expected.csv").write_text(rows)
    return tmp_path


@pytest.mark.parametrize("name", suites.NAMES)
@pytest.mark.parametrize("only_headline", [False, True])
def test_every_target_rests_on_cases_of_its_suite(name, only_headline, outside_data):
    plan = plan_suite(name, Settings(shared=outside_data), only_headline)
    for target in plan.targets:
        assert all(pick.among(plan.cases) for pick in target.picks), target.claim


def test_the_headline_keeps_its_checks_and_leaves_the_rest_out(outside_data):
    def planned(name):
        cases = plan_suite(name, Settings(shared=outside_data), only_headline=True).cases
        return {(case.workload, case.tool) for case in cases}

    assert planned("aralia") == {("chinese", OURS), ("chinese", "scram")}
    assert ("series-parallel 5,000 × 5", "the product formulas") in planned("series-parallel")
    assert planned("open-problems") == set()


def test_a_baseline_repeats_our_headline_cases_in_its_own_python(tmp_path):
    words = "build", "--headline", "--workload", "1,000", "--peers", "--repeats", "1"
    assert main([*words, "--baseline", sys.executable, "--output", str(tmp_path)]) == 0
    records = load_runs(tmp_path / DATA_FILE)["build"].records
    done = {record.tool: record.agrees_with for record in records if record.status is Status.DONE}
    assert done == {OURS: [BASELINE], BASELINE: [OURS]}


def test_suites_are_skipped_without_the_outside_data(tmp_path):
    names = ("aralia", "cut-sets", "reactor")
    assert main([*names, "--quick", "--shared", str(tmp_path), "--output", str(tmp_path)]) == 0
    for name in names:
        records = load_runs(tmp_path / DATA_FILE)[name].records
        assert {record.status for record in records} == {Status.SKIPPED}
