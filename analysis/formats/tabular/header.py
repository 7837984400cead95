"""Finding the column names below titles and notes. They may take two rows."""

import re
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError

from .cells import folded, is_in_percent, is_number
from .grid import SAMPLED_ROWS, Grid

_UNIT = re.compile(
    r"(?!.*(ppm|‰|mil))[(\[][^\d()\[\]]*[)\]]"  # no scale but percent may be passed over
    r"|(in)?(%|percent)|-|[kmg](w|va|bps|bit/s)|km|m3/[hs]|l/s|hours|units?"
    r"|states?|levels?|fraction|names?"
)


class Header(NamedTuple):
    names: list[str]
    """One for each column of the grid; empty for a column without one."""
    row: int
    end: int
    """The first row below it."""


def find_header(grid: Grid, line: int | None, key: str | None) -> Header:
    """The header on `line`, or with the cell `key`, or else the likeliest."""
    row = _header_row(grid, line, key)
    if names := _joined(grid, row):
        return Header(names, row, row + 2)
    if line is None and row and _needs_row_above(grid, row) and (names := _joined(grid, row - 1)):
        return Header(names, row, row + 1)
    names = grid.texts(row)
    if _has_unnamed_row_numbers(grid, row):
        names = ["", *names[:-1]]
    return Header(names, row, row + 1)


def _joined(grid: Grid, row: int) -> list[str] | None:
    """The names, if the next row holds units, or the names within this row's groups."""
    below = grid.codes[row + 2 : row + SAMPLED_ROWS]
    if not len(below) or grid.lines[row + 1] > grid.lines[row] + 1:
        return None
    upper, lower = grid.texts(row), grid.texts(row + 1)
    own = [i for i, cell in enumerate(lower) if cell and cell != upper[i]]
    words = [i for i in own if not is_number(lower[i]) and lower[i] != "-"]
    if not own or (below[:, words] == grid.codes[row + 1, words]).any():
        return None
    if all(_UNIT.fullmatch(folded(lower[i])) for i in own):
        return [in_unit(name, unit) for name, unit in zip(upper, lower, strict=True)]
    used = np.flatnonzero(2 * np.count_nonzero(below, axis=0) > len(below)).tolist()
    groups = [upper[i] for i in used]
    if not used or (all(groups) and len(set(groups)) == len(groups) and not _needs_unit(upper)):
        return None
    numeric = grid.numeric_columns(row + 2)
    if any(is_number(lower[i]) for i in own):
        if used[0] in own or not upper[used[0]]:
            return None
    elif not numeric[words].any() and all(i in own for i in used):
        return None
    names, group = [], ""
    for above, name in zip(upper, lower, strict=True):
        group = above or group
        if not name or (above and _UNIT.fullmatch(folded(name))):
            names.append(in_unit(above, name))
        else:
            names.append(in_unit(name, group))
    filled = list(filter(None, names))
    return names if all(names[i] for i in used) and len(set(filled)) == len(filled) else None


def in_unit(name: str, unit: str) -> str:
    """The name, marked as that of percentages if the unit says so."""
    return f"{name} (%)" if name and is_in_percent(unit) and not is_in_percent(name) else name


def _needs_unit(upper: list[str]) -> bool:
    """Whether a row says that what stands below it is in percent."""
    return any(map(is_in_percent, upper[1:]))


def _needs_row_above(grid: Grid, row: int) -> bool:
    """Whether a column other than an index lacks a name, or the unit stands above the names."""
    below = grid.codes[row + 1 : row + SAMPLED_ROWS]
    unnamed = np.flatnonzero(below.any(axis=0) & (grid.codes[row] == 0)).tolist()
    is_index = unnamed == [0] and len(np.unique(below[:, 0])) == len(below)
    return bool(unnamed and not is_index) or _needs_unit(grid.texts(row - 1))


def _has_unnamed_row_numbers(grid: Grid, row: int) -> bool:
    """R's write.table numbers the rows, and leaves the header one cell short."""
    below = grid.codes[row + 1 : row + SAMPLED_ROWS]
    numbers = [grid.cells[code] for code in below[:, 0].tolist()]
    is_short = grid.codes[row, :-1].all() and not grid.codes[row, -1] and below[:, -1].all()
    return bool(is_short) and len(below) > 1 and numbers == [str(n + 1) for n in range(len(below))]


def _header_row(grid: Grid, line: int | None, key: str | None) -> int:
    """The header's row: the one on `line`, or with the cell `key`, or else the likeliest.

    That is the first row that spans the table, unless it reads like a title.
    """
    if line is not None:
        if line not in grid.lines:
            raise InputError(f"{grid.source}: the header cannot be on line {line}: it is blank")
        return int(np.searchsorted(grid.lines, line))
    filled = grid.codes[:SAMPLED_ROWS] != 0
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
    codes, below = grid.codes[row], grid.codes[row + 1 : row + SAMPLED_ROWS]
    if not len(below) or ((below == codes) & (codes != 0)).any():
        return False
    return any(
        is_number(under) and name and not is_number(name)
        for name, under in zip(grid.texts(row), grid.texts(row + 1), strict=True)
    ) or bool((below[1:] == below[0]).any(axis=0)[codes != 0].all())
