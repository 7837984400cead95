"""Spreadsheet workbooks: xlsx, xls, xlsb and ods."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from mdd.errors import InputError

from .. import limits
from .cells import as_text, folded
from .grid import Batch, Grid, gather
from .table import listed

if TYPE_CHECKING:
    from zipfile import ZipFile

    from python_calamine import CalamineSheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BATCH_ROWS = 512


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a workbook does, whatever the file is called."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, source: str, sheet: str | None, key: str | None) -> Grid:
    """The cells of the sheet that is named, or else of the only one that holds a table.

    If some sheets have the column `key`, the choice is among those.
    """
    import zlib
    from zipfile import BadZipFile, ZipFile

    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        if data.startswith(_ZIP):
            _check_size(ZipFile(io.BytesIO(data)), source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        chosen = [name for name in names if sheet is not None and folded(name) == folded(sheet)]
        sheets = [book.get_sheet_by_name(name) for name in (names if key else chosen or names)]
    except (BadZipFile, CalamineError, EOFError, RuntimeError, ValueError, zlib.error) as error:
        raise InputError(f"{source}: not a workbook that can be read: {error}") from None

    keyed = [each for each in sheets if key and _has_cell(each, key)]
    if sheet is not None and not chosen and len(keyed) != 1:
        raise InputError(f"{source}: no sheet is named {sheet!r}; there are {listed(names)}")
    sheets = keyed or sheets
    sheets = [each for each in sheets if each.name in chosen] or sheets
    tables = [each for each in sheets if each.height > 1 and each.width > 1] or sheets[:1]
    if len(tables) != 1:
        raise InputError(
            f"{source}: the sheets {listed([each.name for each in tables])} all hold tables; "
            "choose one with sheet= (--sheet)"
            if tables
            else f"{source}: the workbook has no sheet"
        )
    named = f"{source}[{tables[0].name}]" if len(names) > 1 else source
    return gather(named, _batches(tables[0]))


def _check_size(archive: ZipFile, source: str) -> None:
    """calamine holds a sheet as one rectangle, so a stray cell far out could take all memory."""
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.check_limit(source, "unpacked bytes", unpacked, limits.MAX_FILE_BYTES)
    for name in archive.namelist():
        with archive.open(name) as part:
            corner = re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', part.read(4096))
        if corner:
            width = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
            what = f"cells, as far as {(corner[1] + corner[2]).decode()},"
            limits.check_limit(source, what, width * int(corner[2]), limits.MAX_SHEET_CELLS)


def _has_cell(sheet: CalamineSheet, text: str) -> bool:
    return any(folded(str(cell)) == text for row in sheet.to_python(nrows=50) for cell in row)


def _batches(sheet: CalamineSheet) -> Iterator[Batch]:
    rows, line = sheet.iter_rows() if sheet.height else iter(()), 1
    while batch := [list(map(as_text, row)) for row in islice(rows, _BATCH_ROWS)]:
        yield Batch.of(batch, range(line, line + len(batch)))
        line += len(batch)
