"""What ``mdd diagnose`` and ``mdd allocate`` share: one system, and the forms of their answer."""

import argparse
from collections.abc import Callable, Iterable

from ..measures.findings.outline import Outline, outline
from ..measures.findings.request import Request
from ..report import basis
from ..report.render import strict_json, terminal
from ..report.section import Section
from ..report.topic import Json
from ..report.wording import ONE_INSTANT
from ..system import System
from . import console, options
lazy from ..report.render.pages import write_decision

_ROWS_OF_A_PAGE = 500


def add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON in place of tables")
    add("--report", metavar="PAGE.html", help="also write a page with plots and all tables")
    add("--rows", type=options.whole, default=10, metavar="N", help="of each table (10)")


def system(arguments: argparse.Namespace, *other_inputs: str) -> System:
    options.check_output(arguments.report, *arguments.files, arguments.components, *other_inputs)
    options.check_page(arguments.report)
    with console.progress("reading"):
        return options.system(arguments)


def outline_of(system: System, with_levels: bool = True) -> Outline:
    """Counting the levels may take a diagram that the question does not need."""
    drafts = outline(system, Request(frozenset({"components"})))
    first = next(drafts)
    return next(drafts) if with_levels else first


def answer(
    arguments: argparse.Namespace,
    title: str,
    about: Outline,
    document: Json,
    sentences: Iterable[str],
    sections: Callable[[int], Iterable[Section]],
) -> None:
    """`sections` takes the number of rows that there is room for."""
    said = list(sentences)
    assumptions = [*(about.assumptions or ()), *[ONE_INSTANT] * bool(about.proof_tested)]
    if arguments.report:
        with console.progress(f"writing {arguments.report}"):
            page = [*sections(_ROWS_OF_A_PAGE), basis.assumptions(*assumptions)]
            write_decision(arguments.report, title, said, page)
    if arguments.json:
        console.show(strict_json.dumps({**document, "assumptions": assumptions}))
    else:
        closing = [Section("Assumptions", notes=assumptions)] if assumptions else []
        console.show(terminal.report(said, [*sections(arguments.rows), *closing], arguments.rows))
