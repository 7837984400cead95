"""``python -m benchmarks``: parses, runs, writes."""

import argparse
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from . import machine, plot, publish, suites, table
from .case import DEFAULT_REPEATS, Case, Settings
from .peers import PEERS
from .plan import Plan, plan_suite
from .record import Run, load_runs, save_runs
from .runner import blank_record, run_cases

DATA_FILE = "figures.json"
_DESCRIPTION = f"""Measure mdd beside its peers. The raw figures go to OUTPUT/{DATA_FILE} as they
come, where each suite replaces its own earlier ones. From that file, OUTPUT/results.md gets a table
and a chart for each suite. The exit status is 1 if answers differ or a case fails; a missed target
is reported, but is no failure."""


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = _parser()
    options = parser.parse_args(arguments)
    for name in set(options.suites) - set(suites.NAMES):
        parser.error(f"there is no suite {name!r}; choose from {', '.join(suites.NAMES)}")
    for python in (options.installed, options.baseline):
        if python and not python.is_file():
            parser.error(f"there is no Python at {python}")
    if options.quick and (options.headline or options.baseline):
        parser.error("--quick measures nothing, so it takes neither --headline nor --baseline")
    if options.publish and (options.quick or not publish.is_ready(options.publish)):
        parser.error(f"--publish takes real figures, and a page with the line {publish.MARK}")
    output = options.output or Path("build", "benchmarks-quick" if options.quick else "benchmarks")
    runs = load_runs(output / DATA_FILE)
    if options.redraw:
        if not runs:
            parser.error(f"there are no figures in {output}")
        _write_results(runs, output, options.publish, with_charts=True)
        return _summarise(list(runs.values()), output)
    settings, is_chosen = _settings(options), _chooser(options)
    plans = [
        plan_suite(name, settings, options.headline) for name in options.suites or suites.NAMES
    ]
    plans = [plan for plan in plans if any(map(is_chosen, plan.cases))]
    if not plans:
        parser.error("no workload matches; --list shows them all")
    if options.list:
        for plan in plans:
            for workload in dict.fromkeys(case.workload for case in plan.cases if is_chosen(case)):
                print(f"{plan.name}: {workload}")
        return 0
    output.mkdir(parents=True, exist_ok=True)
    command = shlex.join(["python", "-m", "benchmarks", *arguments])
    try:
        for plan in plans:
            for run in _run_suite(plan, settings, is_chosen, command):
                runs[plan.name] = run
                save_runs(runs.values(), output / DATA_FILE)
    except KeyboardInterrupt:
        print(f"interrupted; what was measured is in {output}", file=sys.stderr)
        return 130
    _write_results(runs, output, options.publish, with_charts=not settings.quick)
    return _summarise([runs[plan.name] for plan in plans], output)


def _run_suite(
    plan: Plan, settings: Settings, is_chosen: Callable[[Case], bool], command: str
) -> Iterator[Run]:
    """The run as it stands after each case."""
    setting = machine.describe(settings, (case.tool for case in plan.cases if is_chosen(case)))
    records = [blank_record(case) for case in plan.cases]
    run = Run(plan.name, plan.suite.title, plan.suite.method, command, setting, records)
    for record in run_cases(plan.cases, records, settings, is_chosen):
        print(f"{plan.name}: {table.progress_line(record)}", file=sys.stderr, flush=True)
        run.verdicts = [target.judge(records) for target in plan.targets]
        yield run


def _write_results(
    runs: dict[str, Run], output: Path, page: Path | None, with_charts: bool
) -> None:
    ordered = [runs[name] for name in dict.fromkeys([*suites.NAMES, *runs]) if name in runs]
    charts = {
        run.suite: f"{run.suite}.png"
        for run in ordered
        if with_charts and plot.draw(run, output / f"{run.suite}.png")
    }
    (output / "results.md").write_text(table.markdown(ordered, charts), encoding="utf-8")
    if page:
        files = {suite: output / name for suite, name in charts.items()}
        publish.publish(ordered, files, page, DATA_FILE)


def _summarise(runs: Sequence[Run], output: Path) -> int:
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
    seeds = options.seeds or Settings.seeds[: 1 if options.quick or options.headline else None]
    return Settings(
        quick=options.quick,
        seeds=tuple(dict.fromkeys(seeds)),
        shared=options.shared.resolve(),
        repeats=options.repeats or (1 if options.quick else None),
        time_cap=options.time_cap,
        memory_cap=int(options.memory_cap * 1e9),
        installed=options.installed and options.installed.absolute(),
        baseline=options.baseline and options.baseline.absolute(),
    )


def _chooser(options: argparse.Namespace) -> Callable[[Case], bool]:
    def matches(case: Case, texts: Sequence[str]) -> bool:
        return any(fnmatchcase(case.workload, f"*{text}*") for text in texts)

    def is_chosen(case: Case) -> bool:
        is_named = matches(case, options.workload or [""]) and not matches(
            case, options.without or []
        )
        return is_named and (case.tool in options.peers or case.tool not in PEERS)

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
    add("--headline", action="store_true", help="only the main targets, on one seed; some minutes")
    add("--workload", action="append", metavar="TEXT", help="only names with this in them; repeats")
    add("--without", action="append", metavar="TEXT", help="no names with this in them; repeats")
    add("--peers", nargs="*", choices=PEERS, default=PEERS, help="only these; none if left empty")
    add("--seeds", nargs="+", type=int, metavar="SEED", help="by default 1 2 3")
    add(
        "--repeats",
        type=_positive(int),
        metavar="N",
        help=f"runs of every timed case; by default mostly {DEFAULT_REPEATS}, and 1 of a slow case",
    )
    add(
        "--installed",
        type=Path,
        metavar="PYTHON",
        help="measure the mdd that this Python has; an editable install starts more slowly",
    )
    add(
        "--baseline",
        type=Path,
        metavar="PYTHON",
        help="one that has mdd 0.1.0, to run the main workloads too and scale their time targets",
    )
    add("--time-cap", type=_positive(float), default=Settings.time_cap, metavar="SECONDS")
    add("--memory-cap", type=_positive(float), default=Settings.memory_cap / 1e9, metavar="GB")
    add("--shared", type=Path, default=Settings.shared, metavar="FOLDER", help="the outside data")
    add("--output", type=Path, help="by default build/benchmarks, or build/benchmarks-quick")
    add("--publish", type=Path, metavar="PAGE", help="also put the results into this page")
    add("--list", action="store_true", help="name the workloads, and run nothing")
    add("--redraw", action="store_true", help=f"run nothing; make the results from {DATA_FILE}")
    return parser
