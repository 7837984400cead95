"""What a sheet shows beyond its values: all that calamine, which reads those, does not tell.

It gives a percentage as its fraction, and a formula or an error without a value as a blank. In ods
it sees neither errors nor merged cells.
"""

import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

lazy import xlrd

from mdd.support.limits import paced

from .. import limits
from .cells import UNCALCULATED, number_text

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.')
_PADDING = re.compile(r"[_*].|\[[^\]]*\]")
_MAY_BE_MARKED = re.compile(rb"""[<:]f[ />]|t=["']e["']""")


class Merge(NamedTuple):
    """Cells that show the value of the first among them. Rows and columns count from 0."""

    rows: range
    columns: range


class CellMarks(NamedTuple):
    texts: defaultdict[int, dict[int, str]]
    """By row and column: the text that stands for a cell, in place of its value."""
    merges: list[Merge]

    @classmethod
    def none(cls) -> CellMarks:
        return cls(defaultdict(dict), [])


def read_marks(data: bytes, sheet: str, source: str) -> CellMarks | None:
    """The marks of one sheet; None for .xlsb, in which they are not read."""
    if not data.startswith(b"PK"):
        return _of_xls(data, sheet)
    archive = ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return _of_ods(archive, sheet, source)
    return None if "xl/workbook.bin" in archive.namelist() else _of_xlsx(archive, sheet)


def position(reference: str) -> tuple[int, int]:
    """The row and the column of a cell such as ``B4``, counted from 0."""
    letters = reference.upper().rstrip("0123456789")
    column = sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters)))
    return int(reference[len(letters) :]) - 1, column - 1


def _percent_shift(number_format: str) -> int | None:
    """The places by which a format with a percent sign shifts the point: none for a quoted one."""
    if "%" in _PADDING.sub("", _LITERAL.sub("", number_format)):
        return 2
    return 0 if "%" in "".join(_LITERAL.findall(number_format)) else None


def _percentage(value: str | float, shift: int) -> str:
    return number_text(Decimal(repr(float(value))).scaleb(shift)) + "%"


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _of_xlsx(archive: ZipFile, sheet: str) -> CellMarks:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def content(path: str) -> bytes:
        return archive.read(parts[posixpath.normpath(posixpath.join("/xl", path))[1:].lower()])

    book = fromstring(content("workbook.xml"))
    paths = {
        x.get("Id"): x.attrib["Target"] for x in fromstring(content("_rels/workbook.xml.rels"))
    }
    ids = {x.get("name"): _attributes(x)["id"] for x in book.iterfind("{*}sheets/{*}sheet")}
    cells = content(paths[ids[sheet]])
    shifts = _percent_styles(fromstring(content("styles.xml"))) if "xl/styles.xml" in parts else {}
    # A program that cannot calculate stores 0 for each formula, and asks Excel to do so on opening.
    is_stale = any(x.get("fullCalcOnLoad") in ("1", "true") for x in book.iterfind("{*}calcPr"))
    marks = CellMarks.none()
    if not shifts and not _MAY_BE_MARKED.search(cells):
        return marks
    row = -1
    for _, element in paced(iterparse(io.BytesIO(cells))):
        if _tag(element) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind("{*}c"):
                column = position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                if text := _xlsx_text(cell, shifts, is_stale):
                    marks.texts[row][column] = text
            element.clear()
    return marks


def _percent_styles(styles: Element) -> dict[str, int]:
    formats = _BUILT_IN_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(number): shift
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (shift := _percent_shift(formats.get(style.get("numFmtId", ""), ""))) is not None
    }


def _xlsx_text(cell: Element, shifts: dict[str, int], is_stale: bool) -> str | None:
    children = {_tag(child): child.text or "" for child in cell}
    kind, value = cell.get("t", "n"), children.get("v")
    if kind == "e":
        return value or "#VALUE!"
    is_stored = "is" in children or (value is not None if kind == "str" else bool(value))
    if "f" in children and (not is_stored or (is_stale and value == "0")):
        return UNCALCULATED
    shift = shifts.get(cell.get("s", "0"))
    return _percentage(value, shift) if value and kind == "n" and shift is not None else None


def _of_ods(archive: ZipFile, sheet: str, source: str) -> CellMarks:
    marks, count = CellMarks.none(), 0
    for rows, columns, cell in _ods_cells(archive, sheet):
        given = _attributes(cell)
        kinds = {value for name, value in cell.items() if name.endswith("}value-type")}
        height, width = (int(given.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns"))
        if height * width > 1:
            top, left = rows.start, columns.start
            marks.merges.append(Merge(range(top, top + height), range(left, left + width)))
        if "error" in kinds:
            text = "".join(cell.itertext()).strip() or "#VALUE!"
        elif "percentage" in kinds and "value" in given:
            text = _percentage(given["value"], 2)
        elif "formula" in given and not kinds and not len(cell):
            text = UNCALCULATED
        else:
            continue
        count += len(rows) * len(columns)
        limits.check_limit(source, "cells", count, limits.MAX_SHEET_CELLS)
        for row, column in paced(product(rows, columns)):
            marks.texts[row][column] = text
    return marks


def _ods_cells(archive: ZipFile, sheet: str) -> Iterator[tuple[range, range, Element]]:
    """Each cell of the sheet, with the rows and the columns over which it is repeated."""
    is_inside, top = False, 0
    for event, element in paced(iterparse(archive.open("content.xml"), ("start", "end"))):
        if _tag(element) == "table":
            is_inside = event == "start" and _attributes(element).get("name") == sheet
        elif _tag(element) == "table-row" and event == "end":
            if is_inside:
                rows = range(top, top + int(_attributes(element).get("number-rows-repeated", 1)))
                top, left = rows.stop, 0
                for cell in element:
                    right = left + int(_attributes(cell).get("number-columns-repeated", 1))
                    yield rows, range(left, right), cell
                    left = right
            element.clear()


def _of_xls(data: bytes, name: str) -> CellMarks:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError) as error:
        raise ValueError(error) from None
    formats = {key: each.format_str or "" for key, each in book.format_map.items()}
    shifts = [_percent_shift(formats.get(style.format_key, "")) for style in book.xf_list]
    marks = CellMarks.none()
    for row, column in paced(product(range(sheet.nrows), range(sheet.ncols))):
        cell = sheet.cell(row, column)
        if cell.ctype == xlrd.XL_CELL_NUMBER and (shift := shifts[cell.xf_index]) is not None:
            marks.texts[row][column] = _percentage(cell.value, shift)
    return marks
