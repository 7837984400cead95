import math
from contextlib import suppress
from functools import partial

import psutil
import pytest

from benchmarks import peers, runner
from benchmarks.answers import differences
from benchmarks.case import OURS, Case
from benchmarks.record import Status
from tests.benchmarks import support
from tests.benchmarks.support import records_of


def saying(tool, answer, workload="sum", **options):
    return Case(workload, tool, partial(support.say, answer), **options)


def test_a_wrong_answer_is_a_fault_of_both_sides():
    ours, peer, other_seed = records_of(
        saying(OURS, 0.5), saying("numpy", 0.50001), saying("numpy", 0.7, seed=2)
    )
    assert ours.faults == ["result: 0.5 against 0.50001 (numpy)"]
    assert peer.faults == ["result: 0.50001 against 0.5 (mdd)"]
    assert (other_seed.faults, other_seed.agrees_with) == ([], [])


def test_repeats_are_all_kept_and_agreement_is_noted():
    ours, _ = records_of(saying(OURS, 3, expected={"result": 3}), saying("numpy", 3), repeats=2)
    assert (ours.status, ours.faults) == (Status.DONE, [])
    assert ours.agrees_with == ["expected values", "numpy"]
    assert len(ours.steps["work"].seconds) == 2


def test_repeats_go_in_rounds(monkeypatch):
    ran, run_capped = [], runner.run_capped
    monkeypatch.setattr(
        runner, "run_capped", lambda run, *caps: ran.append(run.args[0]) or run_capped(run, *caps)
    )
    records_of(saying(OURS, 1, "first"), saying(OURS, 2, "second"), repeats=2)
    assert ran == [1, 2, 1, 2]


@pytest.mark.parametrize(("asked", "runs"), [(None, 1), (2, 2)])
def test_repeats_that_are_asked_for_reach_slow_cases_and_those_with_their_own(
    monkeypatch, asked, runs
):
    (own,) = records_of(saying(OURS, 1, repeats=1), repeats=asked)
    monkeypatch.setattr(runner, "SLOW_SECONDS", 0)
    (slow,) = records_of(saying(OURS, 1), repeats=asked)
    assert [len(record.steps["work"].seconds) for record in (own, slow)] == [runs, runs]


def test_a_program_is_stopped_once_it_has_answered():
    (record,) = records_of(Case("count", "numpy", support.list_for_ever))
    assert (record.status, record.answers) == (Status.DONE, {"result": "count 7"})


def test_an_expected_answer_must_be_given_and_be_right():
    (record,) = records_of(saying(OURS, 3, expected={"result": 4, "other": 1}))
    assert record.faults == ["other: no answer", "result: 3 against 4 (expected values)"]


def test_an_answer_must_not_change_between_repeats():
    (record,) = records_of(Case("clock", OURS, support.say_the_time), repeats=2)
    assert "its own earlier answer" in record.faults[0]


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        (1e-30, 1.0000000001e-30, True),
        (1e-30, 0.0, False),
        (10**30, 10**30 + 1, False),
        (math.nan, math.nan, False),
        ([0.5, 0.25], [0.5, 0.26], False),
        ([0.5], [0.5, 0.5], False),
        ("inf", 1.0, False),
        (0.5, {"low": 0.4, "high": 0.6}, True),
        (0.7, {"low": 0.4, "high": 0.6}, False),
        (math.nan, {"low": 0.4, "high": 0.6}, False),
        ({"low": 0.5, "high": 0.9}, {"low": 0.4, "high": 0.6}, True),
        ({"low": 0.7, "high": 0.9}, {"low": 0.4, "high": 0.6}, False),
    ],
)
def test_what_counts_as_the_same_answer(left, right, same):
    for a, b in ((left, right), (right, left)):
        assert (not differences({"q": a}, {"q": b}, [saying(OURS, 0)])) == same


def test_the_time_cap_keeps_finished_steps_and_is_a_fault_only_for_mdd():
    hanging = partial(Case, "sleep", run=support.hang_after_a_step, time_cap=2)
    ours, peer = records_of(hanging(OURS), hanging("numpy"))
    assert ours.status is peer.status is Status.TIME_CAP
    assert list(ours.steps) == ["work"]
    assert (ours.faults, peer.faults) == (["over the time cap: 2 s"], [])


def test_a_cap_ends_the_programs_that_a_case_started(tmp_path):
    pid_file = tmp_path / "pid"
    records_of(Case("sleep", "numpy", partial(support.leave_a_child, pid_file), time_cap=3))
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(int(pid_file.read_text()))
        psutil.wait_procs([child], timeout=1)
        assert child.status() == psutil.STATUS_ZOMBIE


def test_memory_of_a_started_program_is_measured_and_capped():
    fits, too_much = records_of(
        Case("small", "numpy", partial(support.hoard, 100, 0)),
        Case("large", "numpy", partial(support.hoard, 400, 600)),
        memory_cap=250_000_000,
    )
    assert 100e6 < fits.steps["work"].median("memory") < 150e6
    assert (too_much.status, too_much.reason) == (Status.MEMORY_CAP, "250 MB")


def test_an_import_inside_a_timed_step_is_noted():
    late, clean = records_of(Case("sum", OURS, support.import_late), saying("numpy", 1))
    assert (late.notes, clean.notes) == ({"the time includes importing": "colorsys"}, {})


def test_a_crash_is_a_fault_with_its_message():
    (record,) = records_of(Case("sum", "numpy", support.crash))
    assert record.status is Status.FAILED
    assert "ValueError: no luck" in record.faults[0]


def test_what_is_absent_is_reported_and_is_no_fault(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(peers, "version", peers.version.__wrapped__)
    records = records_of(
        saying("scram", 1),
        saying(OURS, 1, needs=(tmp_path / "tree.xml",)),
        saying(OURS, 1, needs=("no_such_package.part",)),
    )
    assert [(record.status, record.reason, record.faults) for record in records] == [
        (Status.MISSING, "not installed", []),
        (Status.SKIPPED, "tree.xml of the outside data is absent", []),
        (Status.SKIPPED, "no_such_package.part is not installed", []),
    ]
