"""The results as Markdown."""

import statistics
import textwrap
from collections.abc import Iterable, Mapping, Sequence

from .case import BASELINE, OURS
from .peers import PEERS
from .record import Record, Run, Status, best
from .runner import SLOW_SECONDS
from .targets import MISSED
from .units import amount, rounded, time_unit

_LEGEND = (
    "Each case runs in a process of its own, and the repeats go in rounds over a suite's cases. A "
    "cell gives the median time, the range of all runs, and the peak resident memory of the whole "
    "process up to the end of that step. Over several seeds, a time or a ratio is the geometric "
    "mean of theirs, and memory the highest. Unless `--repeats` is given, a case that takes over "
    f"{SLOW_SECONDS:g} s is measured once. Both sides of every ratio come from the same run."
)
_TOOLS = (OURS, BASELINE, *PEERS)
_MOST_FAULTS_SHOWN = 3


def markdown(runs: Sequence[Run], charts: Mapping[str, str]) -> str:
    """The targets of all the runs; then for each run, every case and the chart."""
    parts = [_conditions(runs), _wrap(_LEGEND)]
    if any(run.verdicts for run in runs):
        parts += ["## Targets", targets(runs)]
    parts += [_section(run, _figures(run.records), charts, runs) for run in runs]
    return "\n\n".join(parts) + "\n"


def digest(runs: Sequence[Run], charts: Mapping[str, str]) -> str:
    """For each run one table and the chart."""
    sections = (_section(run, _main_table(run), charts, runs) for run in runs)
    return "\n\n".join([_conditions(runs), *sections]) + "\n"


def _main_table(run: Run) -> str:
    """Its targets; or its cases, if it has no targets or some results that are not times."""
    has_other_results = any(x.tool == OURS and x.notes and not x.steps for x in run.records)
    return _figures(run.records) if has_other_results or not run.verdicts else targets([run])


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


def _conditions(runs: Sequence[Run]) -> str:
    return "\n".join(
        f"- {name}: {'; '.join(dict.fromkeys(run.setting[name] for run in runs))}"
        for name in ("Hardware", "Software", "Caps")
    )


def _section(run: Run, table: str, charts: Mapping[str, str], runs: Sequence[Run]) -> str:
    origin = [f"Measured by `{run.command}`"]
    origin += [f"beside {run.setting['Peers']}"] * bool(run.setting["Peers"])
    if any(other.setting["Hardware"] != run.setting["Hardware"] for other in runs):
        origin.append(f"on {run.setting['Hardware']}")
    parts = [f"## {run.title}", _wrap(f"{run.method} {', '.join(origin)}."), table]
    if run.suite in charts:
        parts.append(f"![{run.title}: a chart of the cases]({charts[run.suite]})")
    return "\n\n".join(parts)


def _figures(records: Sequence[Record]) -> str:
    shown = [record for record in records if record.status is not Status.NOT_RUN]
    timed = (r.tool for r in shown if r.steps or r.tool in _TOOLS)
    tools = list(dict.fromkeys(timed))
    subjects: dict[str, list[Record]] = {}
    for record in shown:
        subjects.setdefault(record.workload, []).append(record)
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


def _cell(records: Sequence[Record], step: str) -> str:
    """One tool on one workload: of each seed, its best variant."""
    seeds = [
        [r for r in records if r.seed == seed] for seed in dict.fromkeys(r.seed for r in records)
    ]
    fastest, leanest = [], []
    for variants in seeds:
        if (record := best(variants, step)) is None:
            return next((_ending(r) for r in variants if r.status is not Status.DONE), "")
        fastest.append(record)
        leanest.append(best(variants, step, "memory") or record)
    if not fastest:
        return ""
    typical = statistics.geometric_mean(r.steps[step].median("seconds") for r in fastest)
    text = amount(typical, "seconds")
    if len(times := [time for record in fastest for time in record.steps[step].seconds]) > 1:
        low, high = (rounded(time_unit(typical)[0] * end(times)) for end in (min, max))
        text += f" ({low}–{high})"
    memory, least = (max(r.steps[step].median("memory") for r in rs) for rs in (fastest, leanest))
    text += f", {amount(memory, 'memory')}"
    if len(records) > len(seeds) and records[0].tool in PEERS:
        text += f", {_variants(fastest)}"
        if least < 0.95 * memory:
            text += f"; {amount(least, 'memory')} with {_variants(leanest)}"
    return text


def _variants(records: Sequence[Record]) -> str:
    return " or ".join(dict.fromkeys(record.variant for record in records))


def _ending(record: Record) -> str:
    if record.status in (Status.TIME_CAP, Status.MEMORY_CAP):
        return f"over {record.reason}"
    return f"{record.status}: {record.reason}"


def _notes(group: Sequence[Record]) -> str:
    formats = {int: ",", float: ".9g", str: ""}
    notes: dict[str, dict[int | None, str]] = {}
    for record in group:
        for name, value in record.notes.items() if record.tool != BASELINE else ():
            notes.setdefault(name, {})[record.seed] = f"{value:{formats[type(value)]}}"
    return "; ".join(f"{name} {' / '.join(dict.fromkeys(x.values()))}" for name, x in notes.items())


def _agreement(group: Sequence[Record]) -> str:
    if faults := [f"{record.contender}: {fault}" for record in group for fault in record.faults]:
        return f"**fault**: {'; '.join(faults[:_MOST_FAULTS_SHOWN])}"
    ours = [record for record in group if record.tool == OURS and record.answers]
    witnesses = dict.fromkeys(source for record in ours for source in record.agrees_with)
    parts = [f"agree with {', '.join(witnesses)}" if witnesses else "not compared"] * bool(ours)
    # The checks that are not timed have no column in which to say that they stopped.
    checks = (record for record in group if record.tool not in _TOOLS and not record.steps)
    parts += [f"{r.tool}: {_ending(r)}" for r in checks if r.status is not Status.DONE]
    return "; ".join(dict.fromkeys(parts))


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def _wrap(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 100, break_on_hyphens=False)
