"""The cells of a file before it is known which row is the header."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.support.limits import checkpoint, paced

from .. import limits
from .cells import cleaned, is_missing, is_number
from .table import Codes, Column

SAMPLED_ROWS = 200
_SORTED_AT_ONCE = 1 << 14  # sorting takes sixteen bytes for a code of one


class Grid(NamedTuple):
    """Rows that are not blank, as indexes into `cells`. The empty cell has the index 0."""

    source: str
    cells: list[str]
    codes: Codes
    lines: NDArray[np.int64]

    def texts(self, row: int) -> list[str]:
        """The cells of one row."""
        return [self.cells[code] for code in self.codes[row].tolist()]

    def numeric_columns(self, first: int, end: int | None = None) -> NDArray[np.bool_]:
        """Which columns hold numbers and no words, judging by the rows from `first` on."""
        sample = self.codes[first:end][:SAMPLED_ROWS]
        codes = np.unique(sample).tolist()
        numbers = np.isin(sample, [code for code in codes if is_number(self.cells[code])])
        blanks = np.isin(sample, [0, *(code for code in codes if is_missing(self.cells[code]))])
        return np.logical_and(numbers.any(axis=0), (numbers | blanks).all(axis=0))


class Batch(NamedTuple):
    """Some rows, with their cells laid end to end."""

    cells: Iterable[str]
    widths: NDArray[np.intp]
    lines: Sequence[int]
    picks: NDArray[np.intp | np.uint8] | None = None
    """If given, `cells` has each text only once, and these index it."""

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> Batch:
        return cls(chain.from_iterable(rows), np.fromiter(map(len, rows), np.intp), lines)


def gather(source: str, batches: Iterable[Batch]) -> Grid:
    """The grid of all the rows. No Python code runs for a cell unless its text is new."""
    code_of = defaultdict(count(1).__next__, {"": 0})
    blocks: deque[tuple[Codes, Sequence[int]]] = deque()
    height = width = 0
    for cells, widths, batch_lines, picks in batches:
        height, width = height + len(widths), max(width, int(widths.max()))
        limits.check_limit(source, "rows", height, limits.MAX_TABLE_ROWS)
        limits.check_limit(source, "cells", height * width, limits.MAX_TABLE_CELLS)
        checkpoint()
        flat = np.fromiter(map(code_of.__getitem__, cells), np.uint32)
        flat = flat.astype(np.min_scalar_type(len(code_of)))
        block: Codes = np.zeros((len(widths), width), flat.dtype)
        block[np.arange(width) < widths[:, np.newaxis]] = (
            flat if picks is None else flat.take(picks)
        )
        blocks.append((block, batch_lines))

    texts, merged = clean_cells(code_of)
    checkpoint(height * (width * merged.itemsize + 8))
    codes = np.zeros((height, width), merged.dtype, order="F")
    lines = np.empty(height, np.int64)
    kept = 0
    while blocks:  # each is let go in turn, since the grid may take much of the memory
        block, batch_lines = blocks.popleft()
        checkpoint()
        block = merged.take(block)
        filled = np.flatnonzero(block.any(axis=1))
        codes[kept : kept + len(filled), : block.shape[1]] = block[filled]
        lines[kept : kept + len(filled)] = _as_array(batch_lines)[filled]
        kept += len(filled)
    return Grid(source, texts, codes[:kept], lines[:kept])


def _as_array(lines: Sequence[int]) -> NDArray[np.int64]:
    return np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.array(lines)


def clean_cells(raw: Iterable[str]) -> tuple[list[str], Codes]:
    """The distinct cleaned cells, the empty one first, and where each raw cell is among them."""
    code_of = {"": 0}
    codes = [code_of.setdefault(cleaned(cell), len(code_of)) for cell in paced(raw)]
    return list(code_of), np.array(codes, np.min_scalar_type(len(code_of)))


def make_column(name: str, cells: Sequence[str], codes: Codes) -> Column:
    """The column with just the cells that it uses, in order of first appearance."""
    checkpoint()
    pieces = np.split(codes, range(_SORTED_AT_ONCE, len(codes), _SORTED_AT_ONCE))
    used = _distinct(np.concatenate(list(map(_distinct, pieces))))
    renumbered = np.empty(len(cells), np.min_scalar_type(len(used)))
    renumbered[used] = np.arange(len(used))
    return Column(name, tuple(cells[code] for code in used.tolist()), renumbered[codes])


def _distinct(codes: Codes) -> Codes:
    """In order of first appearance."""
    return codes[np.sort(np.unique(codes, return_index=True)[1])]
