"""Find the lowest and the highest monotone system that fit a monitoring log."""

import argparse
import os
from contextlib import suppress

from mdd.errors import InputError, LimitError

from ..reconstruction import Reconstruction, reconstruct
from ..reconstruction.findings import overview, with_rankings, with_uncertainty, with_undetermined
from ..report.exporting import export
from ..report.render import pages, strict_json, terminal
from ..report.topics import reconstruction, reconstruction_answer
from . import console, options

_MODELS = (".mdd", ".csv", ".tsv")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", metavar="LOG", help="steps of components, states with their levels, or a history")
    add("--components", metavar="FILE", help="the components' states and their probabilities")
    add("--complete", action="store_true", help="use Table II, and refuse a log that lacks a row")
    add("--skip-invalid", action="store_true", help="drop impossible rows, with a warning")
    add("--noisy", action="store_true", help="set aside the fewest rows that contradict the rest")
    add("--estimate", action="store_true", help="take probabilities and rates from the log")
    add("--settle", type=options.number, metavar="SECONDS", help="by which a history's system lags")
    add("--levels", type=options.positive_whole, metavar="M", help="if the log lacks the highest")
    add("--list", type=options.whole, default=10, metavar="N", help="undetermined states (10)")
    add("--suggest", type=options.whole, default=3, metavar="N", help="states to observe next (3)")
    add("--vectors", type=options.whole, default=5, metavar="N", help="cut vectors of a kind (5)")
    add("--rows", type=options.whole, default=20, metavar="N", help="of each other table (20)")
    add("-o", "--output", metavar="MODEL", help="write a determined system as .mdd or .csv")
    add("--bound", choices=("lower", "upper"), help="write this system, determined or not")
    add("--json", action="store_true", help="print the results as JSON")
    add("--report", metavar="PAGE.html", help="also write a page with the bounds and diagrams")
    options.add_labels(parser, meaning="the system's, if not the last; in a history, its signal")
    options.add_dialect(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    output = arguments.output
    options.check_outputs(output, arguments.report, arguments.log, arguments.components)
    if output is not None and os.path.splitext(output)[1].lower() not in _MODELS:
        raise InputError(f"{output}: the name of the model must end in {', '.join(_MODELS)}")
    if arguments.bound and output is None:
        raise InputError("--bound says what -o writes; give a file's name with -o")
    options.check_page(arguments.report)
    with console.progress(f"reconstructing from {arguments.log}"):
        found = reconstruct(
            arguments.log,
            arguments.components,
            complete=arguments.complete,
            skip_invalid=arguments.skip_invalid,
            noisy=arguments.noisy,
            estimate=arguments.estimate,
            settle=arguments.settle,
            levels=arguments.levels,
            target=arguments.target,
            labels=options.labels(arguments),
            **options.dialect(arguments),
            **options.limits(arguments),
        )
    results = overview(found)
    is_cramped = not found.exact and arguments.memory_limit is not None
    status = console.LIMIT_REACHED if is_cramped else console.DONE
    try:
        with console.progress("ranking the components"):
            results = with_uncertainty(found, results)
            for draft in with_rankings(found, results, arguments.vectors):
                results = draft
        if found.exact:
            with console.progress("looking at the undetermined states"):
                for draft in with_undetermined(found, results, arguments.list, arguments.suggest):
                    results = draft
    except (LimitError, KeyboardInterrupt) as error:
        status = console.fail(error)
    with suppress(BrokenPipeError):  # the files are still to be written
        if arguments.json:
            console.show(strict_json.dumps(reconstruction.json(results)))
        else:
            sections = reconstruction.heading(results), *reconstruction.sections(results, found)
            answer = reconstruction_answer.sentences(results)
            console.show(terminal.report(answer, sections, arguments.rows))
    if arguments.report and status != console.INTERRUPTED:
        with console.progress(f"writing {arguments.report}"):
            pages.write_reconstruction(arguments.report, results, found)
    if output is not None and status != console.INTERRUPTED:
        _write_model(found, output, arguments.bound)
    return status


def _write_model(found: Reconstruction, path: str, bound: str | None) -> None:
    try:
        system = found.system if bound is None else found.lower if bound == "lower" else found.upper
    except InputError as error:
        raise InputError(f"{path}: not written: {error}; --bound chooses one of them") from None
    export(system, path)
