"""Spreadsheet workbooks: xlsx, xls, xlsb and ods."""

import io
import re
import warnings
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice, repeat
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

lazy from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from mdd.errors import Error, InputError, InputWarning
from mdd.support.limits import checkpoint, paced

from .. import limits
from .cell_marks import CellMarks, Merge, position, read_marks
from .cells import as_text, cleaned, folded, is_number
from .grid import SAMPLED_ROWS, Batch, Grid, gather
from .table import listed

_DAMAGE = (BadZipFile, EOFError, LookupError, ParseError, RuntimeError, ValueError, zlib.error)
_BYTES_FOR_A_CELL = 32
_BATCH_ROWS = 512


class Workbook:
    """Its sheets are loaded when they are first needed."""

    def __init__(self, data: bytes, source: str) -> None:
        self._data, self._source, self._is_ods = data, source, False
        with _reading(source):
            if data.startswith(b"PK"):
                _check_size(archive := ZipFile(io.BytesIO(data)), source)
                self._is_ods = "content.xml" in archive.namelist()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listing = self._book.sheets_metadata
        self.names = [each.name for each in listing if each.typ == SheetTypeEnum.WorkSheet]
        self._sheets: dict[str, CalamineSheet] = {}

    def _sheet(self, name: str) -> CalamineSheet:
        if name not in self._sheets:
            with _reading(self._source):
                sheet = self._book.get_sheet_by_name(name, load_merged_cells=not self._is_ods)
            self._sheets[name] = sheet
        return self._sheets[name]

    def only_table(self, sheet: str | None, key: str | None) -> str:
        """The sheet that is named, or else the only one that holds a table.

        If some sheets have the column `key`, the choice is among those.
        """
        names, source = self.names, self._source
        chosen = [name for name in names if sheet is not None and folded(name) == folded(sheet)]
        sheets = list(map(self._sheet, names if key else chosen or names))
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
        return tables[0].name

    def sample(self, name: str) -> list[list[str]]:
        """The first rows of a sheet that are not blank, without regard to their formats."""
        rows = self._sheet(name).to_python(nrows=SAMPLED_ROWS)
        return list(filter(any, ([cleaned(as_text(cell)) for cell in row] for row in rows)))

    def grid(self, name: str) -> Grid:
        """The cells of a sheet, as it is shown."""
        named = f"{self._source}[{name}]" if len(self.names) > 1 else self._source
        with _reading(self._source):
            marks = read_marks(self._data, name, named)
        sheet, shown = self._sheet(name), marks or CellMarks.none()
        for (top, left), (bottom, right) in () if self._is_ods else sheet.merged_cell_ranges:
            shown.merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))
        grid = gather(named, _batches(_rows(sheet, shown)))
        if marks is None and any("%" in cell for cell in grid.cells):
            warnings.warn(
                f"{named}: in .xlsb, a cell formatted as a percentage is read as its fraction; "
                "if the sheet has any, save it as .xlsx",
                InputWarning,
                stacklevel=2,
            )
        return grid


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except Error:
        raise
    except (CalamineError, *_DAMAGE) as error:
        raise InputError(f"{source}: not a workbook that can be read: {error}") from None


def _check_size(archive: ZipFile, source: str) -> None:
    """calamine holds a sheet as one rectangle, so a stray cell far out could take all memory."""
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.check_limit(source, "unpacked bytes", unpacked, limits.MAX_FILE_BYTES)
    for name in archive.namelist():
        with archive.open(name) as part:
            corner = re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', part.read(4096))
        if corner:
            reference = (corner[1] + corner[2]).decode()
            row, column = position(reference)
            cells = (row + 1) * (column + 1)
            what = f"cells, as far as {reference},"
            limits.check_limit(source, what, cells, limits.MAX_SHEET_CELLS)
            checkpoint(cells * _BYTES_FOR_A_CELL)


def _has_cell(sheet: CalamineSheet, text: str) -> bool:
    return any(folded(str(cell)) == text for row in sheet.to_python(nrows=50) for cell in row)


def _rows(sheet: CalamineSheet, marks: CellMarks) -> Iterator[list[str]]:
    """The rows as they are shown. A merged cell's value goes to each row and column in use."""
    if not marks.merges:
        yield from _unmerged_rows(sheet, marks)
        return
    in_use = {i for row in paced(_unmerged_rows(sheet, marks)) for i, x in enumerate(row) if x}
    beginning: defaultdict[int, list[Merge]] = defaultdict(list)
    for merge in marks.merges:
        beginning[merge.rows.start].append(merge)
    running: list[tuple[Merge, str]] = []
    for number, row in enumerate(_unmerged_rows(sheet, marks)):
        row += [""] * (max(in_use, default=0) + 1 - len(row))
        running = [(merge, text) for merge, text in running if number in merge.rows]
        running += [(x, row[x.columns[0]]) for x in beginning[number] if x.columns[0] in in_use]
        filled = list(filter(None, row))
        is_title = len(filled) == len(running) == 1 and filled[0] == running[0][1]
        if filled and not (is_title and not is_number(filled[0])):
            for merge, text in running:
                for column in in_use.intersection(merge.columns):
                    row[column] = text
        yield row


def _unmerged_rows(sheet: CalamineSheet, marks: CellMarks) -> Iterator[list[str]]:
    margin = [""] * (sheet.start or (0, 0))[1]
    values: Iterable[Sequence[object]] = (
        sheet.iter_rows(preserve_errors=True) if sheet.height else ()
    )
    height = max(sheet.end[0] if sheet.end else -1, max(marks.texts, default=-1)) + 1
    for number, cells in enumerate(islice(chain(values, repeat([])), height)):
        row = margin + list(map(as_text, cells))
        for column, text in marks.texts.get(number, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        yield row


def _batches(rows: Iterator[list[str]]) -> Iterator[Batch]:
    line = 1
    while batch := list(islice(rows, _BATCH_ROWS)):
        yield Batch.of(batch, range(line, line + len(batch)))
        line += len(batch)
