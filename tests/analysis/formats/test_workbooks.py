"""What a sheet shows is what is read, in every kind of workbook."""

import re
import struct
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import opendocument, table, text

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

SERIES = pd.DataFrame({"a": [0, 0, 1, 1], "b": [0, 1, 0, 1], "system": [0, 0, 0, 1]})


class Percent(float):
    """A fraction in a cell that is formatted as a percentage."""


def write_xlsx(path, rows, merges):
    book = openpyxl.Workbook()
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            if value is not None:
                cell = book.active.cell(r, c, value)
                cell.number_format = "0.0%" if isinstance(value, Percent) else "General"
    for top, bottom, left, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def write_xls(path, rows, merges):
    book = xlwt.Workbook()
    sheet, percent = book.add_sheet("data"), xlwt.easyxf(num_format_str="0.0%")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value == "#REF!":
                sheet.row(r).set_cell_error(c, value)
            elif value is not None:
                sheet.write(r, c, value, percent if isinstance(value, Percent) else xlwt.XFStyle())
    for merge in merges:
        sheet.merge(*merge)
    book.save(str(path))


def write_ods(path, rows, merges):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="data")
    spans = {(top, left): (low - top + 1, right - left + 1) for top, low, left, right in merges}
    for r, row in enumerate(rows):
        sheet.addElement(line := table.TableRow())
        for c, value in enumerate(row):
            height, width = spans.get((r, c), (1, 1))
            given = {"numberrowsspanned": height, "numbercolumnsspanned": width}
            if isinstance(value, int | float):
                kind = "percentage" if isinstance(value, Percent) else "float"
                given |= {"valuetype": kind, "value": value}
            elif value and value.startswith("="):
                given, value = given | {"formula": f"of:{value}"}, None
            elif value:
                given["valuetype"] = "string"
            line.addElement(cell := table.TableCell(**given))
            if value is not None:
                cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def write_xlsb(path, rows, merges):
    """No library writes it. These are the records of MS-XLSB that a reader needs."""

    def record(kind, body=b""):
        head = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*head, len(body)]) + body

    def wide(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    sheet += record(145)
    for r, row in enumerate(rows):
        sheet += record(0, struct.pack("<I13x", r))
        for c, value in enumerate(row):
            cell = struct.pack("<I4x", c)
            if value == "#REF!":
                sheet += record(3, cell + b"\x17")
            elif isinstance(value, str):
                sheet += record(6, cell + wide(value))
            elif value is not None:
                sheet += record(5, cell + struct.pack("<d", value))
    sheet += record(146) + record(177, struct.pack("<I", len(merges)))
    sheet += b"".join(record(176, struct.pack("<4I", *merge)) for merge in merges)
    listing = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("data"))
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("_rels/.rels", link.format(kinds + "officeDocument", "xl/workbook.bin"))
        book.writestr("xl/workbook.bin", listing + record(144) + record(132))
        book.writestr(
            "xl/_rels/workbook.bin.rels", link.format(kinds + "worksheet", "worksheets/sheet1.bin")
        )
        book.writestr("xl/worksheets/sheet1.bin", sheet + record(178) + record(130))


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods, "xlsb": write_xlsb}
every_kind = pytest.mark.parametrize("kind", WRITERS)
with_formats = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])


@pytest.fixture
def saved(tmp_path):
    def saved(kind, rows, merges=(), margin=0):
        rows = [*[[None]] * margin, *([None] * margin + row for row in rows)]
        WRITERS[kind](tmp_path / f"t.{kind}", rows, [[x + margin for x in m] for m in merges])
        return tmp_path / f"t.{kind}"

    return saved


@with_formats
@pytest.mark.parametrize("margin", [0, 2])
@pytest.mark.parametrize("heading", ["unavailability (%)", "unavailability"])
def test_a_percentage_is_divided_once(saved, kind, heading, margin):
    second = 0.5 if "%" in heading else 0.005
    path = saved(kind, [["component", heading], ["a", Percent(0.007)], ["b", second]], (), margin)
    assert ra.load(SERIES, components=path).availability() == approx(0.993 * 0.995)
    rows = [["source", "target", heading], ["s", "m", Percent(0.007)], ["m", "t", second]]
    path = saved(kind, rows, (), margin)
    assert ra.load(path, terminals="s,t").availability() == approx(0.993 * 0.995)


def test_percentages_in_xlsb_get_a_warning(saved):
    path = saved("xlsb", [["source", "target", "unavailability (%)"], ["s", "t", 5]])
    with pytest.warns(mdd.InputWarning, match="read as its fraction"):
        assert ra.load(path, terminals="s,t").availability() == approx(0.95)


def test_a_percent_sign_that_is_only_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in [["component", "unavailability"], ["a", 0.5], ["b", 0]]:
        book.active.append(row)
    book.active["B2"].number_format = '0.0"%"'
    book.save(tmp_path / "t.xlsx")
    assert ra.load(SERIES, components=tmp_path / "t.xlsx").availability() == approx(0.995)


def test_fractions_that_have_lost_their_format_are_refused():
    parts = pd.DataFrame({"component": ["a", "b"], "availability (%)": [0.99, 0.95]})
    with pytest.raises(mdd.InputError, match="may be a fraction or"):
        ra.load(SERIES, components=parts)
    links = pd.DataFrame({"source": ["s"], "target": ["t"], "p (%)": [0.99]})
    with pytest.raises(mdd.InputError, match="may be a fraction or"):
        ra.load(links, terminals="all")


@every_kind
@pytest.mark.parametrize("margin", [0, 1])
def test_a_merged_cell_holds_its_value_in_every_row(saved, kind, margin):
    rows = [
        ["Links of the plant", None, None],
        ["source", "target", "p"],
        ["s", "a", 0.9],
        [None, "b", None],
        ["a", "t", 0.8],
        ["b", None, 0.7],
    ]
    merges = [(0, 0, 0, 2), (2, 3, 0, 0), (2, 3, 2, 2), (4, 5, 1, 1)]
    system = ra.load(saved(kind, rows, merges, margin), terminals="s,t")
    assert system.availability() == approx(1 - (1 - 0.72) * (1 - 0.63))


@every_kind
def test_a_link_that_takes_two_rows_is_one_link(saved, kind):
    rows = [["source", "target", "p"], ["s", "m", 0.9], [None] * 3, ["m", "t", 0.8]]
    path = saved(kind, rows, [(1, 2, column, column) for column in range(3)])
    assert ra.load(path, terminals="s,t").availability() == approx(0.72)


@with_formats
def test_a_merged_header(saved, kind):
    rows = [["component", "probability (%)", None], [None, 0, 1], ["a", 50, None], ["b", 20, 80]]
    path = saved(kind, rows, [(0, 1, 0, 0), (0, 0, 1, 2), (2, 2, 1, 2)])
    assert ra.load(SERIES, components=path).availability() == approx(0.4)


@pytest.mark.parametrize(
    ("kind", "cell", "said"),
    [
        *((kind, "#REF!", "#REF!") for kind in WRITERS),
        *((kind, "=B2", "a formula with no stored value") for kind in ("xlsx", "ods")),
    ],
)
@pytest.mark.parametrize("column", range(4))
def test_a_cell_without_a_value_is_no_blank(saved, kind, cell, said, column):
    rows = [["source", "target", "p", "directed"], ["s", "t", 0.9, "no"], ["s", "t", 0.5, "no"]]
    rows[2][column] = cell
    with pytest.raises(mdd.InputError, match=rf"t\.{kind}:3: .*{said}"):
        ra.load(saved(kind, rows), terminals="s,t")


def test_an_error_is_no_absent_state_and_no_absent_level(saved):
    path = saved("xlsx", [["component", "p0", "p1", "p2"], ["a", 0.1, 0.9, "#N/A"], ["b", 0, 1]])
    with pytest.raises(mdd.InputError, match=":2: column 'p2' holds '#N/A'"):
        ra.load(SERIES, components=path)
    path = saved("xlsx", [["component", "from", "to", "level", "a"], ["a", 1, 0, 1, "=B2"]])
    with pytest.raises(mdd.InputError, match=":2: column 'a' holds a formula"):
        ra.reconstruct(path)


@pytest.mark.parametrize(("stored", "availability"), [("0.25", 0.75), ("0", None)])
def test_a_stored_value_counts_unless_it_is_a_placeholder(saved, tmp_path, stored, availability):
    path = saved("xlsx", [["source", "target", "unavailability"], ["s", "t", "=1/4"]])
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "u.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, re.sub(r"<v ?/>|<v></v>", f"<v>{stored}</v>", old.read(name).decode())
            )
    if availability:
        assert ra.load(tmp_path / "u.xlsx", terminals="all").availability() == availability
    else:
        with pytest.raises(mdd.InputError, match="no stored value"):
            ra.load(tmp_path / "u.xlsx", terminals="all")
