"""Running the cases of a suite in turn."""

import shutil
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from . import answers, peers
from .case import BASELINE, OURS, Case, Settings
from .process import run_capped
from .record import Record, Samples, Status

SLOW_SECONDS = 8.0
"""Unless repeats are asked for, a case runs once if its timed steps take longer than this."""
_START_UP_SECONDS = 2.0


def blank_record(case: Case) -> Record:
    return Record(case.workload, case.tool, case.seed, case.variant)


def run_cases(
    cases: Sequence[Case],
    records: Sequence[Record],
    settings: Settings,
    is_chosen: Callable[[Case], bool] = lambda case: True,
) -> Iterator[Record]:
    """Fill in the record of each chosen case, and yield it once it is complete.

    The repeats go in rounds over all the cases, so that a slow spell of the machine falls on every
    tool alike, and on one sample of each.
    """
    earlier: dict[tuple[str, int | None], list[tuple[Case, Record]]] = {}
    waiting = deque((*pair, 1) for pair in zip(cases, records, strict=True) if is_chosen(pair[0]))
    while waiting:
        case, record, turn = waiting.popleft()
        if obstacle := _obstacle(case):
            record.status, record.reason = obstacle
            yield record
            continue
        rivals = earlier.setdefault((case.workload, case.seed), [])
        caps = [case.time_cap or settings.time_cap]
        if turn == 1:
            caps += [_time_to_beat(rival) for _, rival in rivals if _is_variant(case, rival)]
        spent = _measure(case, record, min(caps), settings)
        if turn == 1:
            answers.check_expected(case, record)
            for rival in rivals:
                answers.check_pair(case, record, *rival)
            rivals.append((case, record))
        wanted = settings.repeats or (case.repeats if spent <= SLOW_SECONDS else 1)
        if record.status is Status.DONE and record.steps and turn < wanted:
            waiting.append((case, record, turn + 1))
        else:
            yield record


def _obstacle(case: Case) -> tuple[Status, str] | None:
    if case.tool in peers.PEERS and peers.version(case.tool) is None:
        return Status.MISSING, "not installed"
    for need in case.needs:
        if isinstance(need, Path) and not need.exists():
            return Status.SKIPPED, f"{need.name} of the outside data is absent"
        if isinstance(need, str) and not (peers.is_importable(need) or shutil.which(need)):
            return Status.SKIPPED, f"{need} is not installed"
    return None


def _is_variant(case: Case, rival: Record) -> bool:
    return case.tool == rival.tool and case.tool in peers.PEERS and rival.status is Status.DONE


def _time_to_beat(rival: Record) -> float:
    """When to give up on another way to use a peer, since it can no longer be the best."""
    return _START_UP_SECONDS + sum(max(samples.seconds) for samples in rival.steps.values())


def _measure(case: Case, record: Record, time_cap: float, settings: Settings) -> float:
    """Run the case once, and give the seconds that its timed steps took."""
    python = {OURS: settings.installed, BASELINE: settings.baseline}.get(case.tool)
    ending = run_capped(case.run, time_cap, settings.memory_cap, python)
    record.status, record.reason = ending.status, ending.reason
    spent, record.gaps = 0.0, []
    for kind, name, value in ending.findings:
        if kind == "steps":
            samples = record.steps.setdefault(name, Samples())
            samples.seconds.append(value[0])
            samples.memory.append(value[1])
            spent += value[0]
        elif kind == "gaps":
            record.gaps.append(value)
        elif kind == "notes":
            record.notes[name] = value
        else:
            changes = answers.differences({name: value}, record.answers, [case])
            record.faults += [f"{change} (its own earlier answer)" for change in changes]
            record.answers[name] = value
    must_finish = case.tool == OURS and not case.may_reach_cap
    crashed = record.status is Status.FAILED and case.tool != BASELINE  # it may lack a feature
    if crashed or (must_finish and record.status is not Status.DONE):
        record.faults.append(f"{record.status}: {record.reason}")
    return spent
