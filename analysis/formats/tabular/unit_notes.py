"""Titles, comments and notes that state a unit, such as "All rates in FIT".

Which columns they mean is a guess, so they are never applied; nor are they passed over in silence.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .cells import has_percent_sign, is_in_percent
from .grid import Grid
from .table import Table

_PERIODS = r"(years?|yrs?|annum|months?|weeks?|days?|minutes?)\b"
_MULTIPLE = r"(million|billion|thousand|1e-?\d+|10\^-?\d+|10[,0]*\b)"
_STATEMENTS = {
    "rate": re.compile(
        rf"\b(FITs?|FPMH|in fit)\b|(?i:(\bper |/ ?)({_PERIODS}|{_MULTIPLE} ?(h|y|operating)))"
    ),
    "time": re.compile(rf"(?i)\bin {_PERIODS}"),
    "percent": re.compile(r"(?i)(\bin |[(\[])(%|per ?cent)|\bpercentages\b"),
}
_MOST_ROWS = 200


class UnitNote(NamedTuple):
    kind: str
    """Of the unit: rate, time or percent."""
    line: int
    text: str

    def complaint(self, to: str) -> str:
        return (
            f"{self.text!r} on line {self.line} states a unit, which is not applied to {to}; "
            "a unit goes in its column's heading"
        )


def unit_notes(grid: Grid, tables: Iterable[Table]) -> list[UnitNote]:
    """Those among the rows that are neither the header nor the data of one of the tables."""
    is_aside = np.ones(len(grid.lines), bool)
    for table in tables:
        is_aside &= ~np.isin(grid.lines, table.lines) & (grid.lines != table.header_line)
    return [
        UnitNote(kind, int(grid.lines[row]), text[:80])
        for row in np.flatnonzero(is_aside)[:_MOST_ROWS].tolist()
        for text in [" ".join(filter(None, grid.texts(row)))]
        for kind, statement in _STATEMENTS.items()
        if statement.search(text)
    ]


def warn_of_percent_in_notes(grid: Grid, table: Table) -> None:
    """For a table whose own headings and cells do not say so too."""
    if len(grid.lines) == len(table) + 1:  # no notes; looking for them takes a pass over the rows
        return
    for note in unit_notes(grid, [table]):
        if note.kind == "percent" and not any(
            is_in_percent(column.name) or any(map(has_percent_sign, column.cells))
            for column in table.columns
        ):
            table.warn(note.complaint("the table"))
