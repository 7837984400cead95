"""The ranking of a decision table's attributes."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...measures.attributes.ranking import AttributeRanking
from ...measures.findings.outline import Outline
from ..figures import count, counted, figure, joined, listing, percent
from ..plots.bars import bars
from ..section import Cell, Section
from ..topic import Json
from ..wording import described, leaders, named


def json(found: AttributeRanking, unordered: bool) -> Json:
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
    facts["assumptions"] = found.assumptions
    return {**facts, "unordered": unordered, "attributes": attributes}


def sentences(found: AttributeRanking, outline: Outline) -> Iterator[str]:
    names, highest = leaders((name, np.asarray(x).item()) for name, x in found.importance.ranked())
    if names:
        who = joined([named(outline, name) for name in names], "and", 4)
        verb, which = ("matter", "one") if names[1:] else ("matters", "it")
        yield (
            f"{who} {verb} most for {found.target}: changing {which} alone changes the result "
            f"in {percent(highest)} of cases."
        )
    is_partial = found.rows < found.states
    if idle := [named(outline, name) for name in found.redundant]:
        verb = "never change" if idle[1:] else "never changes"
        yield f"{joined(idle, 'and')} {verb} the result{' in the known rows' * is_partial}."
    else:
        yield "No attribute is redundant."
    if is_partial:
        yield f"The table has only {count(found.rows)} of {count(found.states)} possible rows."


def section(found: AttributeRanking, unordered: bool, outline: Outline) -> Section:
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
            "Coverage is the share of pairs with both rows known; only those were compared."
        )
    notes += found.assumptions
    title = f"Importance of {counted(len(rows), 'attribute')} for {found.target}"
    chart = partial(bars, [(named(outline, str(x[0])), x[1]) for x in rows], "importance")
    legend = [("importance", "the share of the attribute's changes that change the result")]
    return described(Section(title, header, rows, notes, legend, [chart]), outline)
