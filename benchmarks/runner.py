"""Running the cases of a suite in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from . import answers, peers
from .case import OURS, Case, Settings
from .process import run_capped
from .record import Record, Samples, Status

SLOW_SECONDS = 4.0
"""A case whose timed steps take longer than this is not repeated."""


def blank_record(case: Case) -> Record:
    return Record(case.workload, case.tool, case.seed, case.variant)


def run_cases(
    cases: Sequence[Case],
    records: Sequence[Record],
    settings: Settings,
    is_chosen: Callable[[Case], bool] = lambda case: True,
) -> Iterator[Record]:
    """Fill in the record of each chosen case, and yield it once its answers are compared."""
    earlier: dict[tuple[str, int | None], list[tuple[Case, Record]]] = {}
    for case, record in zip(cases, records, strict=True):
        if not is_chosen(case):
            continue
        if obstacle := _obstacle(case):
            record.status, record.reason = obstacle
        else:
            _measure(case, record, settings)
            answers.check_expected(case, record)
            rivals = earlier.setdefault((case.workload, case.seed), [])
            for rival in rivals:
                answers.check_pair(case, record, *rival)
            rivals.append((case, record))
        yield record


def _obstacle(case: Case) -> tuple[Status, str] | None:
    if case.tool in peers.PEERS and peers.version(case.tool) is None:
        return Status.MISSING, "not installed"
    for need in case.needs:
        if isinstance(need, Path) and not need.exists():
            return Status.SKIPPED, f"{need.name} of the outside data is absent"
        if isinstance(need, str) and not peers.is_importable(need):
            return Status.SKIPPED, f"{need} is not installed"
    return None


def _measure(case: Case, record: Record, settings: Settings) -> None:
    for _ in range(case.repeats or settings.repeats):
        ending = run_capped(case.run, case.time_cap or settings.time_cap, settings.memory_cap)
        record.status, record.reason = ending.status, ending.reason
        spent = 0.0
        for kind, name, value in ending.findings:
            if kind == "steps":
                samples = record.steps.setdefault(name, Samples())
                samples.seconds.append(value[0])
                samples.memory.append(value[1])
                spent += value[0]
            elif kind == "notes":
                record.notes[name] = value
            else:
                changes = answers.differences({name: value}, record.answers, [case])
                record.faults += [f"{change} (its own earlier answer)" for change in changes]
                record.answers[name] = value
        if record.status is not Status.DONE or spent > SLOW_SECONDS:
            break
    must_finish = case.tool == OURS and not case.may_reach_cap
    if record.status is Status.FAILED or (must_finish and record.status is not Status.DONE):
        record.faults.append(f"{record.status}: {record.reason}")
