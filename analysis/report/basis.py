"""The sections that say what a page's results rest on: the diagram, inputs and assumptions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .figures import figure, listing
from .findings import Findings
from .section import Section

_MOST_STATES = 12


def diagram(title: str, picture: str | None) -> Section:
    if picture is None:
        return Section(title, notes=["It is left out: as one diagram the system is too large."])
    note = "From the top, follow each component's state; the box at the end is the level."
    return Section(title, notes=[note], pictures=[picture])


def inputs(components: Sequence[Findings], laws: Mapping[str, str]) -> Section:
    """A row for each component. `laws` tells what the probabilities of some follow from."""
    columns = [key for key in ("probabilities", "performance") if any(key in c for c in components)]
    header = ["component", "states, worst first", *columns]
    rows = [
        [
            each["name"],
            listing(each["states"], _MOST_STATES),
            *(listing([*map(figure, each.get(key, ()))], _MOST_STATES) for key in columns),
        ]
        for each in components
    ]
    if laws:
        header.append("given as")
        rows = [[*row, laws.get(row[0], "")] for row in rows]
    return Section("Inputs", header, rows)


def assumptions(*notes: str) -> Section:
    always = "Components are independent of each other. State 0 and level 0 are the worst."
    return Section("Assumptions", notes=[always, *notes])
