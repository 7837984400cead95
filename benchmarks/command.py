"""``python -m benchmarks``: parses, runs, writes."""

from __future__ import annotations

import argparse
import shlex
import sys
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from . import machine, plot, suites, table
from .case import Case, Settings
from .peers import PEERS
from .record import Run
from .runner import blank_record, run_cases

_DESCRIPTION = """Measure mdd beside its peers. Each suite's figures go to OUTPUT/SUITE.json as they
come, and a table and a plot to OUTPUT/results.md and results.png. The exit status is 1 if answers
differ or a case fails; a missed target is reported, but is no failure."""


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = _parser()
    options = parser.parse_args(arguments)
    for name in set(options.suites) - set(suites.NAMES):
        parser.error(f"there is no suite {name!r}; choose from {', '.join(suites.NAMES)}")
    output = options.output or Path("build", "benchmarks-quick" if options.quick else "benchmarks")
    names = options.suites or suites.NAMES
    if options.merge:
        paths = [path for name in names if (path := output / f"{name}.json").exists()]
        if not paths:
            parser.error(f"there are no results in {output}")
        return _report([Run.load(path) for path in paths], output)
    settings, is_chosen = _settings(options), _chooser(options.workload, options.peers)
    plans = {name: list(suites.load(name).cases(settings)) for name in names}
    plans = {name: cases for name, cases in plans.items() if any(map(is_chosen, cases))}
    if not plans:
        parser.error("no workload matches; --list shows them all")
    if options.list:
        for name, cases in plans.items():
            for workload in dict.fromkeys(case.workload for case in cases if is_chosen(case)):
                print(f"{name}: {workload}")
        return 0
    output.mkdir(parents=True, exist_ok=True)
    command = shlex.join(["python", "-m", "benchmarks", *arguments])
    try:
        runs = [
            _run_suite(name, cases, settings, is_chosen, command, output / f"{name}.json")
            for name, cases in plans.items()
        ]
    except KeyboardInterrupt:
        print(f"interrupted; what was measured is in {output}", file=sys.stderr)
        return 130
    return _report(runs, output)


def _run_suite(
    name: str,
    cases: Sequence[Case],
    settings: Settings,
    is_chosen: Callable[[Case], bool],
    command: str,
    path: Path,
) -> Run:
    suite = suites.load(name)
    setting = machine.describe(settings, (case.tool for case in cases if is_chosen(case)))
    run = Run(name, suite.title, suite.method, command, setting, [*map(blank_record, cases)])
    for record in run_cases(cases, run.records, settings, is_chosen):
        print(f"{name}: {table.progress_line(record)}", file=sys.stderr, flush=True)
        if not settings.quick:
            run.verdicts = [target.judge(run.records) for target in suite.targets]
        run.save(path)
    return run


def _report(runs: Sequence[Run], output: Path) -> int:
    (output / "results.md").write_text(table.markdown(runs), encoding="utf-8")
    plot.draw(runs, output / "results.png")
    if any(run.verdicts for run in runs):
        print(table.targets(runs), end="\n\n")
    records = [record for run in runs for record in run.records]
    faulty = [record for record in records if record.faults]
    for record in faulty:
        print(table.progress_line(record))
    statuses = [record.status for record in records]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
    print(f"Cases: {counts}; {len(faulty)} with faults. See {output / 'results.md'}.")
    return 1 if faulty else 0


def _settings(options: argparse.Namespace) -> Settings:
    return Settings(
        quick=options.quick,
        seeds=tuple(dict.fromkeys(options.seeds or Settings.seeds[: 1 if options.quick else None])),
        shared=options.shared.resolve(),
        repeats=options.repeats or (1 if options.quick else Settings.repeats),
        time_cap=options.time_cap,
        memory_cap=int(options.memory_cap * 1e9),
    )


def _chooser(patterns: Sequence[str] | None, peers: Sequence[str]) -> Callable[[Case], bool]:
    def is_chosen(case: Case) -> bool:
        is_named = any(fnmatchcase(case.workload, f"*{text}*") for text in patterns or [""])
        return is_named and (case.tool in peers or case.tool not in PEERS)

    return is_chosen


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def positive_number(text: str) -> float:
        if not 0 < (number := kind(text)) < float("inf"):
            raise ValueError(text)
        return number

    return positive_number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=_DESCRIPTION)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"by default all: {', '.join(suites.NAMES)}")
    add("--quick", action="store_true", help="tiny sizes, to check the answers alone")
    add("--workload", action="append", metavar="TEXT", help="only names with this in them; repeats")
    add("--peers", nargs="*", choices=PEERS, default=PEERS, help="only these; none if left empty")
    add("--seeds", nargs="+", type=int, metavar="SEED", help="by default 1 2 3")
    add("--repeats", type=_positive(int), metavar="N", help="runs of each fast case; by default 3")
    add("--time-cap", type=_positive(float), default=Settings.time_cap, metavar="SECONDS")
    add("--memory-cap", type=_positive(float), default=Settings.memory_cap / 1e9, metavar="GB")
    add("--shared", type=Path, default=Settings.shared, metavar="FOLDER", help="the outside data")
    add("--output", type=Path, help="by default build/benchmarks, or build/benchmarks-quick")
    add("--list", action="store_true", help="name the workloads, and run nothing")
    add("--merge", action="store_true", help="run nothing; report on the JSON files in OUTPUT")
    return parser
