from functools import partial

import pytest

from benchmarks import suites
from benchmarks.case import OURS, Case, Settings, Suite
from benchmarks.command import main
from benchmarks.record import Run, Status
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


def test_separate_runs_merge_and_only_wrong_answers_fail(run, tmp_path):
    assert run("right") == 0
    alone = (tmp_path / "results.md").read_text()
    assert "**missed**" in alone
    assert r"| a\|b |" in alone
    assert run("wrong") == 1
    assert run("--merge") == 1
    merged = (tmp_path / "results.md").read_text()
    assert set(alone.splitlines()) < set(merged.splitlines())
    assert "`python -m benchmarks wrong " in merged
    assert "result: 1 against 2 (numpy)" in merged
    assert (tmp_path / "results.png").read_bytes().startswith(b"\x89PNG")


def test_peers_can_be_left_out(run, tmp_path):
    assert run("wrong", "--peers") == 0
    saved = Run.load(tmp_path / "wrong.json")
    assert [record.status for record in saved.records] == [Status.DONE, Status.NOT_RUN]
    assert saved.verdicts[0].outcome == "not measured"
    assert "not compared" in (tmp_path / "results.md").read_text()


@pytest.mark.parametrize(
    "arguments", [["rihgt"], ["--workload", "c"], ["--merge"], ["--time-cap", "0"]]
)
def test_mistakes_are_refused(run, arguments):
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)


@pytest.mark.parametrize("name", suites.NAMES)
def test_every_target_rests_on_cases_of_its_suite(name, shared):
    suite = suites.load(name)
    cases = list(suite.cases(Settings(shared=shared)))
    for target in suite.targets:
        picks = [value for value in vars(target).values() if isinstance(value, Pick)]
        assert all(pick.among(cases) for pick in picks), target.claim


def test_suites_are_skipped_without_the_outside_data(tmp_path):
    names = ("aralia", "cut-sets", "reactor")
    assert main([*names, "--quick", "--shared", str(tmp_path), "--output", str(tmp_path)]) == 0
    for name in names:
        records = Run.load(tmp_path / f"{name}.json").records
        assert {record.status for record in records} == {Status.SKIPPED}
