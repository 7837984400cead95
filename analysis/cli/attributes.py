"""Rank the attributes of a decision table, and name the redundant ones."""

import argparse

from mdd.errors import InputError

from ..loading import example
from ..measures.attributes.ranking import rank_attributes
from ..measures.findings.outline import Context, Outline
from ..report.render import strict_json, terminal
from ..report.topics import attributes
from . import console, options
lazy from ..report.render.pages import write_decision


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", nargs="?", metavar="TABLE", help="a column for each attribute, and the result's")
    add("--example", metavar="NAME", help="such as breast-cancer")
    add("--unordered", action="store_true", help="compare every two values, not only neighbours")
    add("--exact", action="store_true", help="importance as fractions")
    add("--json", action="store_true", help="print JSON in place of a table")
    add("--report", metavar="PAGE.html", help="also write a page with a chart")
    options.add_labels(parser, meaning="the result's, if that is not the last")
    options.add_dialect(parser)


def run(arguments: argparse.Namespace) -> int:
    if (arguments.table is None) == (arguments.example is None):
        raise InputError("give either a table or --example NAME")
    options.check_output(arguments.report, arguments.table)
    options.check_page(arguments.report)
    system = example(arguments.example) if arguments.table is None else None
    with console.progress("comparing rows"):
        found = rank_attributes(
            system or arguments.table,
            unordered=arguments.unordered,
            exact=arguments.exact,
            target=arguments.target,
            labels=options.labels(arguments),
            **options.dialect(arguments),
        )
    outline = Outline(context=Context(system.model.descriptions if system else None))
    answer = list(attributes.sentences(found, outline))
    table = attributes.section(found, arguments.unordered, outline)
    if arguments.report:
        write_decision(arguments.report, f"What decides {found.target}", answer, [table])
    if arguments.json:
        console.show(strict_json.dumps(attributes.json(found, arguments.unordered)))
    else:
        console.show(terminal.report(answer, [table], len(table.rows)))
    return console.DONE
