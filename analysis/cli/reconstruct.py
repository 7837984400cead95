"""Find the lowest and the highest monotone system that fit a monitoring log."""

from __future__ import annotations

import argparse
import os
from contextlib import suppress
from itertools import islice
from typing import Any

from mdd.errors import InputError, LimitError

from ..reconstruction import Reconstruction, reconstruct
from ..report.reconstruction_text import as_text
from . import console, options

_MODELS = (".mdd", ".csv", ".tsv")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", metavar="LOG", help="steps of components, or states with their levels")
    add("--components", metavar="FILE", help="the components' states and their probabilities")
    add("--complete", action="store_true", help="use Table II, and refuse a log that lacks a row")
    add("--skip-invalid", action="store_true", help="drop impossible rows, with a warning")
    add("--levels", type=options.positive_whole, metavar="M", help="if the log lacks the highest")
    add("--list", type=options.whole, default=10, metavar="N", help="undetermined states (10)")
    add("--suggest", type=options.whole, default=3, metavar="N", help="states to observe next (3)")
    add("-o", "--output", metavar="MODEL", help="write a determined system as .mdd or .csv")
    add("--json", action="store_true", help="print the results as JSON")
    add("--report", metavar="PAGE.html", help="also write a page with the bounds and diagrams")
    options.add_labels(parser)
    options.add_dialect(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    output = arguments.output
    options.check_outputs(output, arguments.report, arguments.log, arguments.components)
    if output is not None and os.path.splitext(output)[1].lower() not in _MODELS:
        raise InputError(f"{output}: the name of the model must end in {', '.join(_MODELS)}")
    options.check_page(arguments.report)
    with console.progress(f"reconstructing from {arguments.log}"):
        found = reconstruct(
            arguments.log,
            arguments.components,
            complete=arguments.complete,
            skip_invalid=arguments.skip_invalid,
            levels=arguments.levels,
            target=arguments.target,
            labels=options.labels(arguments),
            **options.dialect(arguments),
            **options.limits(arguments),
        )
    results = _overview(found)
    status = console.DONE if found.exact else console.LIMIT_REACHED
    try:
        if found.exact:
            with console.progress("looking at the undetermined states"):
                _add_undetermined(results, found, arguments)
    except (LimitError, KeyboardInterrupt) as error:
        status = console.fail(error)
    with suppress(BrokenPipeError):  # the files are still to be written
        if arguments.json:
            console.show_json(results)
        else:
            console.show(as_text(results))
    if arguments.report and status != console.INTERRUPTED:
        from ..report.reconstruction_page import write_page

        with console.progress(f"writing {arguments.report}"):
            write_page(arguments.report, found, results)
    if output is not None and status != console.INTERRUPTED:
        _write_model(found, output)
    return status


def _overview(found: Reconstruction) -> dict[str, Any]:
    results: dict[str, Any] = {
        "name": found.name,
        "components": [{"name": x.name, "states": x.states} for x in found.components],
        "level_count": found.levels,
        **({"level_names": found.level_names} if found.level_names else {}),
        "rows": found.rows,
        "skipped_lines": found.skipped,
        "exact": found.exact,
    }
    if all(component.probabilities is not None for component in found.components):
        for key in ("availability", "unavailability"):
            interval = getattr(found, key)
            results[key] = [{"level": j, **interval(j)._asdict()} for j in range(1, found.levels)]
    return results


def _add_undetermined(
    results: dict[str, Any], found: Reconstruction, arguments: argparse.Namespace
) -> None:
    results["undetermined"] = found.undetermined
    results["undetermined_states"] = [
        dict(zip(("state", "lowest", "highest"), (state, *found.level_range(state)), strict=True))
        for state in islice(found.undetermined_states(), min(arguments.list, found.undetermined))
    ]
    results["suggestions"] = [each._asdict() for each in found.suggest(arguments.suggest)]


def _write_model(found: Reconstruction, path: str) -> None:
    from ..report.exporting import export

    try:
        system = found.system
    except InputError as error:
        raise InputError(f"{path}: not written: {error}") from None
    export(system, path)
