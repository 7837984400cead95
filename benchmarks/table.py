"""The results as Markdown."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence

from .case import OURS
from .peers import PEERS
from .record import Record, Run, Status, best
from .runner import SLOW_SECONDS
from .targets import MISSED
from .units import amount, rounded

_LEGEND = (
    "Each case runs in a process of its own, and the repeats go in rounds over a suite's cases. A "
    "cell gives the median time, the range of the repeats, and the peak resident memory of the "
    f"whole process up to the end of that step. A case that takes over {SLOW_SECONDS:g} s is "
    "measured once, and has no range. Where a target covers several seeds, a workload's ratio is "
    "the geometric mean of theirs. Both sides of every ratio come from the same run."
)
_MOST_FAULTS_SHOWN = 3


def markdown(runs: Sequence[Run]) -> str:
    """The targets of all the runs, and then each run's figures."""
    conditions = {
        name: "; ".join(dict.fromkeys(run.setting[name] for run in runs))
        for name in ("Hardware", "Software", "Caps")
    }
    parts = ["\n".join(f"- {name}: {text}" for name, text in conditions.items()), _wrap(_LEGEND)]
    if any(run.verdicts for run in runs):
        parts += ["## Targets", targets(runs)]
    for run in runs:
        own = [f"Measured by `{run.command}`"]
        own += [f"beside {run.setting['Peers']}"] * bool(run.setting["Peers"])
        if run.setting["Hardware"] != conditions["Hardware"]:
            own.append(f"on {run.setting['Hardware']}")
        parts += [f"## {run.title}", _wrap(run.method), ", ".join(own) + ".", _figures(run.records)]
    return "\n\n".join(parts) + "\n"


def targets(runs: Sequence[Run]) -> str:
    rows = [
        (
            verdict.claim,
            verdict.required,
            verdict.measured,
            f"**{MISSED}**" if verdict.outcome == MISSED else verdict.outcome,
            verdict.detail,
        )
        for run in runs
        for verdict in run.verdicts
    ]
    return _grid(("target", "required", "measured", "outcome", "detail"), rows)


def progress_line(record: Record) -> str:
    """One case in a line, for the terminal."""
    parts = [f"{step} {_cell([record], step)}" for step in record.steps]
    if record.status is not Status.DONE:
        parts.append(_ending(record))
    parts += [f"FAULT {fault}" for fault in record.faults[:_MOST_FAULTS_SHOWN]]
    return f"{record.subject}, {record.contender}: {'; '.join(parts) or record.status}"


def _figures(records: Sequence[Record]) -> str:
    shown = [record for record in records if record.status is not Status.NOT_RUN]
    timed = (r.tool for r in shown if r.steps or r.tool in (OURS, *PEERS))
    tools = list(dict.fromkeys(timed))
    subjects: dict[str, list[Record]] = {}
    for record in shown:
        subjects.setdefault(record.subject, []).append(record)
    rows = []
    for subject, group in subjects.items():
        steps = list(dict.fromkeys(step for record in group for step in record.steps)) or [""]
        for step in steps:
            cells = [_cell([r for r in group if r.tool == tool], step) for tool in tools]
            about = (subject, _notes(group), _agreement(group)) if step == steps[0] else ("",) * 3
            rows.append((about[0], step, *cells, *about[1:]))
    header = ("workload", "step", *tools, "notes", "answers")
    # A column that says nothing, or names the same step throughout, is left out.
    kept = [
        index
        for index in range(len(header))
        if len({row[index] for row in rows} - {""}) > (index == 1)
    ]
    return _grid([header[i] for i in kept], ([row[i] for i in kept] for row in rows))


def _cell(variants: Sequence[Record], step: str) -> str:
    record = best(variants, step)
    if record is None:
        return next((_ending(r) for r in variants if r.status is not Status.DONE), "")
    samples = record.steps[step]
    text = amount(samples.median("seconds"), "seconds")
    if len(samples.seconds) > 1:
        scale = 1e3 if text.endswith("ms") else 1
        low, high = (rounded(scale * end(samples.seconds)) for end in (min, max))
        text += f" ({low}–{high})"
    text += f", {amount(samples.median('memory'), 'memory')}"
    if len(variants) > 1:
        text += f", {record.variant}"
        leanest = best(variants, step, "memory") or record
        if (least := leanest.steps[step].median("memory")) < 0.95 * samples.median("memory"):
            text += f"; {amount(least, 'memory')} with {leanest.variant}"
    return text


def _ending(record: Record) -> str:
    if record.status in (Status.TIME_CAP, Status.MEMORY_CAP):
        return f"over {record.reason}"
    return f"{record.status}: {record.reason}"


def _notes(group: Sequence[Record]) -> str:
    notes = {name: value for record in group for name, value in record.notes.items()}
    formats = {int: ",", float: ".9g", str: ""}
    return "; ".join(f"{name} {value:{formats[type(value)]}}" for name, value in notes.items())


def _agreement(group: Sequence[Record]) -> str:
    if faults := [f"{record.contender}: {fault}" for record in group for fault in record.faults]:
        return f"**fault**: {'; '.join(faults[:_MOST_FAULTS_SHOWN])}"
    ours = [record for record in group if record.tool == OURS and record.answers]
    witnesses = dict.fromkeys(source for record in ours for source in record.agrees_with)
    parts = [f"agree with {', '.join(witnesses)}" if witnesses else "not compared"] * bool(ours)
    # The checks that are not timed have no column in which to say that they stopped.
    checks = (record for record in group if record.tool not in (OURS, *PEERS))
    parts += [f"{r.tool}: {_ending(r)}" for r in checks if r.status is not Status.DONE]
    return "; ".join(parts)


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def _wrap(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 100, break_on_hyphens=False)
