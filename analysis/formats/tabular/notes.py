"""Rows that are no data: titles, comments, and notes and totals at the foot."""

import re
import warnings
from collections.abc import Collection

import numpy as np

from mdd.errors import InputWarning

from .cells import folded, is_error, is_missing, is_number
from .grid import Grid

_MOST_NOTES = 100
_LEGEND = re.compile(r"(legend|key|notes?|remarks?):?")
_TOTAL = re.compile(
    r"(grand|sub|column|check)?-?(totals?|sum|summe|average|avg|mean|count|σ)(\(.*\))?[:.]?"
)


def without_notes(grid: Grid, first: int, names: Collection[str]) -> Grid:
    """The grid without the notes from the row `first` on. A warning names what is left out.

    A row that begins with one of the folded `names` is always data.
    """
    if comments := _comments(grid, first, names):
        _warn(grid, [row for row in comments if np.count_nonzero(grid.codes[row]) > 1], "a comment")
        codes, lines = np.delete(grid.codes, comments, 0), np.delete(grid.lines, comments)
        grid = grid._replace(codes=codes, lines=lines)
    height = len(grid.lines)
    end = _legend(grid, first, names) or height
    while end > max(first + 1, height - _MOST_NOTES) and _is_footnote(grid, first, end - 1, names):
        end -= 1
    _warn(grid, list(range(end, height)), "a note below the table")
    return grid._replace(codes=grid.codes[:end], lines=grid.lines[:end])


def is_total(cell: str) -> bool:
    """Whether a cell heads a row of totals."""
    return bool(_TOTAL.fullmatch(folded(cell)))


def warn_of_data_above(grid: Grid, header: int, first: int) -> None:
    """Rows above the header are titles, but sorting a sheet may have put data there."""
    numeric = np.flatnonzero(grid.numeric_columns(first)).tolist()

    def is_like_data(cells: list[str]) -> bool:
        opening = next(filter(None, cells))
        is_note = opening.startswith("#") or opening.endswith(":")
        return not is_note and all(is_number(cells[position]) for position in numeric)

    if numeric:
        _warn(grid, [row for row in range(header) if is_like_data(grid.texts(row))], "a title")


def _comments(grid: Grid, first: int, names: Collection[str]) -> list[int]:
    """The rows that begin with ``#``, unless that is how the table names things."""
    marked = [
        code
        for code, cell in enumerate(grid.cells)
        if cell.startswith(("#", "//")) and not is_error(cell) and folded(cell) not in names
    ]
    if not marked:
        return []
    start = int(np.argmax(grid.codes[first:].any(axis=0)))
    leading, others = grid.codes[first:, start], grid.codes[:, start + 1 :]
    is_marked = np.isin(leading, marked)
    if is_marked.all():
        return []
    elsewhere = others[np.isin(others, marked)]
    return [
        first + row for row in np.flatnonzero(is_marked & ~np.isin(leading, elsewhere)).tolist()
    ]


def _legend(grid: Grid, first: int, names: Collection[str]) -> int | None:
    """The row near the foot that says, after a blank line, that only notes follow."""
    for row in range(max(first + 1, len(grid.lines) - _MOST_NOTES), len(grid.lines)):
        text = folded("".join(grid.texts(row)))
        is_apart = grid.lines[row] > grid.lines[row - 1] + 1
        if is_apart and _LEGEND.fullmatch(text) and text not in names:
            return row
    return None


def _is_footnote(grid: Grid, first: int, row: int, names: Collection[str]) -> bool:
    """Whether the last row begins with new words, and is not shaped like the rows above it."""
    cells = grid.texts(row)
    start, *rest = (position for position, cell in enumerate(cells) if cell)
    opening = cells[start]
    if is_number(opening) or is_error(opening) or is_missing(opening) or folded(opening) in names:
        return False

    def is_known(position: int) -> bool:
        return bool((grid.codes[first - 1 : row] == grid.codes[row, position]).any())

    if is_known(start):
        return False
    if is_total(opening):
        others = {cells[position] for position in rest} - {opening}
        return all(is_number(cell) or is_error(cell) or is_missing(cell) for cell in others)
    gaps = np.diff(grid.lines[max(first, row - _MOST_NOTES) : row + 1]) > 1
    is_apart = bool(gaps.any()) and not gaps.all()
    if not rest:
        return is_apart or " " in opening or not grid.codes[first:row, :start].any()
    if opening.endswith(":"):
        return True
    numeric = grid.numeric_columns(first, row)
    is_prose = len(opening.split()) > 2 or ": " in opening
    is_too_wide = not grid.codes[first - 1 : first + 1, rest[-1]].any()
    if numeric[start] and (is_apart or is_prose or is_too_wide):
        return is_prose or any(not is_number(cells[x]) for x in rest)
    if any(is_number(cells[x]) and numeric[x] for x in rest):
        return False
    if is_apart and is_too_wide:
        return True
    is_unlike = numeric.any() and (is_prose or (is_apart and " " in opening))
    return bool(is_unlike or (is_prose and is_apart)) and not any(map(is_known, rest))


def _warn(grid: Grid, rows: list[int], what: str) -> None:
    if rows:
        text = " ".join(filter(None, grid.texts(rows[0])))[:80]
        lines = ", ".join(map(str, grid.lines[rows[1:20]].tolist())) + ", ..." * (len(rows) > 20)
        also = f", and so is line {lines}" if lines else ""
        message = (
            f"{grid.source}:{grid.lines[rows[0]]}: {text!r} is taken for {what}{also}; ignored"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
