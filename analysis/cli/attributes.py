"""Rank the attributes of a decision table, and name the redundant ones."""

from __future__ import annotations

import argparse

from mdd.errors import InputError

from ..attributes import AttributeRanking, rank_attributes
from ..loading import example
from ..report import terminal
from ..report.figures import count, counted, figure, listing
from ..report.section import Cell, Section
from . import console, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", nargs="?", metavar="TABLE", help="a column for each attribute, and the result's")
    add("--example", metavar="NAME", help="such as breast-cancer")
    add("--unordered", action="store_true", help="compare every two values, not only neighbours")
    add("--exact", action="store_true", help="importance as fractions")
    add("--json", action="store_true", help="print JSON in place of a table")
    options.add_labels(parser)
    options.add_dialect(parser)


def run(arguments: argparse.Namespace) -> int:
    if (arguments.table is None) == (arguments.example is None):
        raise InputError("give either a table or --example NAME")
    with console.progress("comparing rows"):
        found = rank_attributes(
            example(arguments.example) if arguments.table is None else arguments.table,
            unordered=arguments.unordered,
            exact=arguments.exact,
            target=arguments.target,
            labels=options.labels(arguments),
            **options.dialect(arguments),
        )
    if arguments.json:
        console.show_json(_as_data(found, arguments.unordered))
    else:
        section = _as_section(found, arguments.unordered)
        console.show(terminal.sections([section], len(section.rows)))
    return console.DONE


def _as_data(found: AttributeRanking, unordered: bool) -> dict[str, object]:
    attributes = [
        {
            "name": name,
            "importance": importance,
            "labels": found.labels[name],
            "known_pairs": found.known_pairs[name],
            "coverage": found.coverage[name],
        }
        for name, importance in found.importance.ranked()
    ]
    facts = {name: getattr(found, name) for name in ("target", "rows", "states", "redundant")}
    return {**facts, "unordered": unordered, "attributes": attributes}


def _as_section(found: AttributeRanking, unordered: bool) -> Section:
    is_partial = found.rows < found.states
    rows: list[list[Cell]] = []
    for name, importance in found.importance.ranked():
        coverage = [f"{figure(100 * found.coverage[name], 3)}%"] * is_partial
        labels = listing(found.labels[name], 12, ", " if unordered else " < ")
        rows.append([name, importance, *coverage, labels])
    header = ["attribute", "importance", *["coverage"] * is_partial]
    header.append("values" if unordered else "values, in the order used")
    redundant = "Redundant in the known rows" if is_partial else "Redundant"
    notes = [f"{redundant}: {', '.join(found.redundant) or 'none'}."]
    if is_partial:
        notes.append(
            f"The table has {count(found.rows)} of {count(found.states)} possible rows. "
            "Coverage is the share of pairs with both rows known; only those were compared."
        )
    title = f"Importance of {counted(len(rows), 'attribute')} for {found.target}"
    return Section(title, header, rows, notes)
