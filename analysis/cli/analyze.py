"""Find the probability of each level, the most important components and the minimal vectors."""

from __future__ import annotations

import argparse
import os
from functools import partial

from mdd.errors import Error, InputError, LimitError
from mdd.limits import Limits

from ..model.model import Model
from ..report.findings import Findings, examine, findings_of
from ..report.request import Request
from ..system import System
from . import console, options, questions
from .printer import Printer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MODEL... | --example NAME  [options]"
    questions.add_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON in place of tables")
    add("--report", metavar="PAGE.html", help="also write a page with plots and all tables")
    add("--rows", type=options.whole, default=10, metavar="N", help="of each ranking (10)")
    options.add_model(parser)
    options.add_limits(parser)
    add = parser.add_argument_group("many systems").add_argument
    add("--separately", action="store_true", help="each Open-PSA file is a model of its own")
    add("--jobs", type=options.positive_whole, metavar="N", help="so many processes share them")
    add("--scheduler", metavar="ADDRESS", help="a Dask cluster shares them")


def run(arguments: argparse.Namespace) -> int:
    options.check_output(arguments.report, *arguments.files, arguments.components)
    options.check_page(arguments.report)
    request = questions.request(arguments)
    with console.progress("reading"):
        models, systems = _read(arguments)
    is_brief = len(systems) > 1 and request.is_plain and all(m.levels == 2 for m, _ in models)
    printer = Printer(arguments, is_silent=arguments.json or is_brief)
    status = console.DONE
    try:
        if arguments.jobs is None and arguments.scheduler is None:
            _examine_here(models, request, printer, is_alone=len(systems) == 1)
        else:
            _examine_elsewhere(models, request, printer, arguments)
    except KeyboardInterrupt as interruption:
        status = console.fail(interruption)
    systems = [found for found in systems if found.keys() - {"name", "file"}]
    if arguments.report and not status:
        from ..report.analysis_page import write_page

        with console.progress(f"writing {arguments.report}"):
            write_page(arguments.report, systems, arguments.files)
    if arguments.json:
        console.show_json({"systems": [_without_page(found) for found in systems]})
    elif is_brief or (len(systems) > 1 and "probabilities" in request.parts):
        printer.summarise(systems)
    if any("error" in found for found in systems):
        return status or console.BAD_INPUT
    return status or console.LIMIT_REACHED * any("limits" in found for found in systems)


def _read(arguments: argparse.Namespace) -> tuple[list[tuple[Model, Findings]], list[Findings]]:
    """Each model with its findings to be; and all findings, those of unreadable files included."""
    suffixes = {os.path.splitext(file)[1].lower() for file in arguments.files}
    if len(arguments.files) < 2 or (suffixes <= {".xml", ".opsa"} and not arguments.separately):
        models = [(model, {"name": model.name}) for model in options.models(arguments)]
        return models, [found for _, found in models]
    models, systems = [], []
    for file in arguments.files:
        try:
            read = [(m, {"name": m.name, "file": file}) for m in options.models(arguments, [file])]
        except Error as error:
            console.fail(error)
            systems.append({"name": file, "file": file, **_failure(error, "reading")})
        else:
            models += read
            systems += (found for _, found in read)
    return models, systems


def _examine_here(
    models: list[tuple[Model, Findings]], request: Request, printer: Printer, is_alone: bool
) -> None:
    for model, found in models:
        try:
            for part, work in examine(System(model, **request.settings), request, found):
                if part != "levels":
                    printer.catch_up(found)
                with console.progress(f"{model.name}: {part}"):
                    work()
        except InputError as error:
            if is_alone:
                raise
            found["error"] = str(error)
        printer.finish(found)


def _examine_elsewhere(
    models: list[tuple[Model, Findings]],
    request: Request,
    printer: Printer,
    arguments: argparse.Namespace,
) -> None:
    from ..sweeps import executor_for, outcomes

    jobs = arguments.jobs and min(arguments.jobs, max(len(models), 1))
    if jobs:  # the processes share this machine
        whole = Limits.of()
        shares = {"memory_limit": whole.memory // jobs, "threads": max(whole.threads // jobs, 1)}
        given = {name: value for name, value in request.settings.items() if value is not None}
        request = request._replace(settings=shares | given)
    with executor_for(jobs, arguments.scheduler) as executor:
        work = partial(findings_of, request=request)
        results = iter(outcomes(work, [model for model, _ in models], executor))
        for number, (model, found) in enumerate(models, 1):
            with console.progress(f"{model.name} ({number} of {len(models)})"):
                outcome = next(results)
            found |= outcome.value if outcome.error is None else _failure(outcome.error, "worker")
            printer.finish(found)


def _failure(error: BaseException, part: str) -> Findings:
    if isinstance(error, LimitError):
        return {"limits": [{"part": part, "message": str(error)}]}
    return {"error": str(error) if isinstance(error, Error) else f"its {part} failed: {error!r}"}


def _without_page(found: Findings) -> Findings:
    return {key: value for key, value in found.items() if key != "page"}
