"""Find the probability of each level, the most important components and the minimal vectors."""

import argparse
import math
import os
from contextlib import closing

from mdd.errors import Error
from mdd.support.limits import deadline, time_left

from ..measures.findings.inquiry import Findings
from ..report import contents
from ..report.render import strict_json
from ..report.survey import Survey, Watcher
from ..system import TOLERANCE
from . import console, options, questions
lazy from ..report.render.pages import write_analysis
lazy from ..report.wording import title
lazy from ..report.workers import run_elsewhere
lazy from .plant import PlantStudy
lazy from .printer import Printer

_FEW_SYSTEMS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MODEL... | --example NAME  [options]"
    questions.add_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON in place of tables")
    add("--report", metavar="PAGE.html", help="also write a page with plots and all tables")
    add("--rows", type=options.whole, metavar="N", help="of each ranking, and vectors listed")
    add = parser.add_argument_group("event trees").add_argument
    add(
        "--frequency",
        type=_frequency,
        action="append",
        metavar="NAME=VALUE",
        help="of an initiating event, for a year; may be repeated",
    )
    add(
        "--total",
        action="append",
        metavar="[NAME=]PATTERN",
        help="sum the frequencies of the sequences that match; commas part several patterns",
    )
    options.add_model(parser)
    add = options.add_limits(parser).add_argument
    add("--deadline", type=options.positive, metavar="SECONDS", help="for the whole run")
    add(
        "--tolerance",
        type=options.share,
        default=TOLERANCE,
        metavar="T",
        help="bounds this close may stand for a slow exact value (1e-9); 0 insists on it",
    )
    add = parser.add_argument_group("many systems").add_argument
    add("--separately", action="store_true", help="each Open-PSA file is a model of its own")
    add("--jobs", type=options.positive_whole, metavar="N", help="so many processes share them")
    add("--scheduler", metavar="ADDRESS", help="a Dask cluster shares them")


def run(arguments: argparse.Namespace) -> int:
    with deadline(arguments.deadline or math.inf):
        return _analyze(arguments)


def _analyze(arguments: argparse.Namespace) -> int:
    options.check_output(
        arguments.report, *arguments.files, arguments.components, arguments.demand_curve
    )
    options.check_page(arguments.report)
    request = questions.request(arguments)
    survey = Survey(
        request,
        {"order": arguments.order, "tolerance": arguments.tolerance, **options.limits(arguments)},
    )
    with console.progress("reading"):
        _read(arguments, survey)
    if len(survey.findings) > _FEW_SYSTEMS:
        survey.ask(request._replace(is_one_of_many=True))
    has_sequences = any(model.initiator or model.end_state for model in survey.models.values())
    is_plant = has_sequences or arguments.total or arguments.frequency
    plant = PlantStudy(survey, arguments) if is_plant else None
    printer = None
    if not arguments.json:
        is_brief = questions.is_brief(arguments)
        printer = Printer(request, is_brief)
    status = console.DONE
    try:
        if plant:
            _examine_plant(arguments, survey, plant, printer)
        else:
            _examine(arguments, survey, None if _is_one_table(survey, printer) else printer)
    except KeyboardInterrupt as interruption:
        status = console.fail(interruption)
    systems = {
        place: found
        for place, found in enumerate(survey.findings)
        if found.results or found.limits or found.error
    }
    if arguments.report and not status:
        with console.progress(f"writing {arguments.report}"):
            sums = plant.found if plant else None
            write_analysis(arguments.report, systems, survey.models, arguments.files, sums)
    if printer is None:
        entries = {place: contents.json(found) for place, found in systems.items()}
        document = plant.json(entries) if plant else {"systems": list(entries.values())}
        console.show(strict_json.dumps(document))
    else:
        _print_the_rest(printer, survey, systems, plant)
        printer.close()
    if any(found.error for found in systems.values()):
        return status or console.BAD_INPUT
    everything = [*systems.values(), *(plant.found.details if plant else ())]
    return status or console.LIMIT_REACHED * any(found.limits for found in everything)


def _is_one_table(survey: Survey, printer: Printer | None) -> bool:
    """Whether a line for each system tells all that is asked."""
    request = survey.request
    is_binary = all(model.levels == 2 for model in survey.models.values())
    is_enough = bool(printer and printer.is_brief and request.is_by_default)
    is_enough &= not request.asks_for_rows
    return len(survey.findings) > 1 and (is_enough or (request.is_plain and is_binary))


def _examine(arguments: argparse.Namespace, survey: Survey, printer: Printer | None) -> None:
    """The printer shows the answer as it comes."""
    watcher = Watcher(console.progress, printer.catch_up if printer else lambda place, found: None)
    if arguments.jobs is None and arguments.scheduler is None:
        finished = survey.run(watcher)
    else:
        finished = run_elsewhere(survey, watcher, arguments.jobs, arguments.scheduler)
    with closing(finished):  # which stops the workers, if printing is cut short
        for place in finished:
            if printer and len(survey.findings) > 1:
                printer.finish(place, survey.findings[place])
            _tell_failures(survey.findings[place])


def _examine_plant(
    arguments: argparse.Namespace, survey: Survey, plant: PlantStudy, printer: Printer | None
) -> None:
    """The totals are shown as soon as they are known, since what drives them may take long."""
    try:
        with deadline(time_left() * plant.share_for_systems):
            waits = plant.comes_first or _is_one_table(survey, printer)
            _examine(arguments, survey, None if waits else printer)
    finally:
        plant.sum_up()
        if printer:
            printer.say(plant.first_sentence())
    for found in plant.look_into_totals():
        _tell_failures(found)


def _print_the_rest(
    printer: Printer, survey: Survey, systems: dict[int, Findings], plant: PlantStudy | None
) -> None:
    found, is_one_table = list(systems.values()), _is_one_table(survey, printer)
    if plant and plant.found.is_worth_showing and len(found) == 1:
        is_told = printer.is_brief and not plant.found.details
        printer.say([*contents.sentences(found[0]), *plant.sentences({})])
        printer.finish(next(iter(systems)), found[0])
        printer.show([] if is_told else plant.sections(printer.rows, False, {}))
    elif plant and plant.found.is_worth_showing:
        printer.say(plant.sentences(systems if is_one_table else {}))
        printer.show(plant.sections(printer.rows, printer.is_brief, systems))
        if is_one_table and (printer.is_brief or plant.found.is_brief):
            return
    elif is_one_table:
        printer.introduce(found)
    for place in () if is_one_table else systems:
        printer.finish(place, systems[place])
    if is_one_table or (len(systems) > 1 and "probabilities" in survey.request.parts):
        printer.compare(found)


def _frequency(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), options.number(value)


def _read(arguments: argparse.Namespace, survey: Survey) -> None:
    suffixes = {os.path.splitext(file)[1].lower() for file in arguments.files}
    if len(arguments.files) < 2 or (suffixes <= {".xml", ".opsa"} and not arguments.separately):
        survey.add(options.models(arguments))
        return
    for file in arguments.files:
        try:
            survey.add(options.models(arguments, [file]), file)
        except Error as error:
            console.fail(error)
            survey.add_unreadable(file, error)


def _tell_failures(found: Findings) -> None:
    for part, message in found.limits:
        console.tell(f"limit reached: {title(found)}: {part}: {message}")
    if found.error:
        console.tell(f"error: {title(found)}: {found.error}")
