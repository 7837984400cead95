"""Finding the row of column names below titles and notes."""

from __future__ import annotations

import numpy as np

from mdd.errors import InputError

from .cells import folded, is_number
from .grid import Grid

_SAMPLED_ROWS = 200


def find_header(grid: Grid, line: int | None, key: str | None) -> int:
    """The header's row: the one on `line`, or with the cell `key`, or else the likeliest.

    That is the first row that spans the table, unless it reads like a title.
    """
    if line is not None:
        if line not in grid.lines:
            raise InputError(f"{grid.source}: the header cannot be on line {line}: it is blank")
        return int(np.searchsorted(grid.lines, line))
    filled = grid.codes[:_SAMPLED_ROWS] != 0
    counts = filled.sum(axis=1)
    if key:
        for row in np.flatnonzero(counts > 1).tolist():
            if key in map(folded, grid.texts(row)):
                return int(row)
    body = filled[counts > 1] if counts.max() > 1 else filled
    usual = np.flatnonzero(2 * body.sum(axis=0) > len(body))
    # The first column may be an index, which has no name.
    spans = filled[:, usual[1:] if len(usual) > 2 else usual].all(axis=1)
    first = int(np.argmax(spans))
    # A header with a gap is still the header if the next row is clearly data.
    if first and counts[first - 1] > 1 and not _reads_like_names(grid, first):
        return first - 1 if _reads_like_names(grid, first - 1) else first
    while first + 2 < len(filled) and _is_title(grid, first):
        first += 1
    return first


def _is_title(grid: Grid, row: int) -> bool:
    is_note = _is_note(grid, row)
    if is_note and _is_note(grid, row + 1):
        return True
    gap, next_gap = np.diff(grid.lines[row : row + 3]) > 1
    is_short = np.count_nonzero(grid.codes[row]) < np.count_nonzero(grid.codes[row + 1])
    return bool(is_note or is_short or (gap and not next_gap)) and _reads_like_names(grid, row + 1)


def _is_note(grid: Grid, row: int) -> bool:
    first = next(filter(None, grid.texts(row)))
    return first.startswith("#") or first.endswith(":")


def _reads_like_names(grid: Grid, row: int) -> bool:
    """Whether a row has distinct words that differ in kind from what stands below them."""
    names = [cell for cell in grid.texts(row) if cell]
    if len(set(names)) < len(names) or 2 * sum(map(is_number, names)) >= len(names):
        return False
    codes, below = grid.codes[row], grid.codes[row + 1 : row + _SAMPLED_ROWS]
    if not len(below) or ((below == codes) & (codes != 0)).any():
        return False
    return any(
        is_number(under) and name and not is_number(name)
        for name, under in zip(grid.texts(row), grid.texts(row + 1), strict=True)
    ) or bool((below[1:] == below[0]).any(axis=0)[codes != 0].all())
