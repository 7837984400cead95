import csv
import io
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd.analysis.formats import limits
from mdd.analysis.formats.tabular import Dialect, read_table, write_table

CLEAN = "a,b,c\n0,1,2\n1,0,2\n1,1,0\n"
ROWS = [line.split(",") for line in CLEAN.split()]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "t.csv"

    def read(content, **dialect):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, Dialect(**dialect))

    return read


def cells(table):
    return [list(table.header), *([c[row] for c in table.columns] for row in range(len(table)))]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


SAVED_AS = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "  "),
    "padding": CLEAN.replace(",", " , "),
    "tabs as padding": CLEAN.replace(",", ",\t"),
    "quotes": "".join(", ".join(f'"{cell}"' for cell in row) + "\r\n" for row in ROWS),
    "separator line": "sep=:\n" + CLEAN.replace(",", ":"),
    "no last line end": CLEAN.strip(),
    "blank rows": "\n,,\n" + CLEAN.replace("\n", "\n  \n") + ",,\n",
    "a blank row below the header": CLEAN.replace("c\n", "c\n\n"),
    "blank columns": "".join("," + ",,".join(row) + ",\n" for row in ROWS),
    "title": "Plant A\n" + CLEAN,
    "padded title": "Plant A,,\n,,\n" + CLEAN,
    "title with commas": "Plant A, unit 2, draft\n\n" + CLEAN,
    "title with commas over semicolons": "Plant A, unit 2\n" + CLEAN.replace(",", ";"),
    "short title": "Inputs,,Output\n" + CLEAN,
    "notes": "# Exported today, by Eva, at noon\n# From: the plant\n" + CLEAN,
    "labelled notes": "Author:,Eva\nDate:,2024\n" + CLEAN,
    "index": ",a,b,c\n0,0,1,2\n1,1,0,2\n2,1,1,0\n",
    "workbook": workbook(data=[ROWS[0], *([float(x) for x in row] for row in ROWS[1:])]),
    "workbook with notes": workbook(notes=[["read me"], ["first"]], data=ROWS),
}


@pytest.mark.parametrize("variant", SAVED_AS)
def test_every_way_of_saving_gives_the_clean_table(read, variant):
    assert cells(read(SAVED_AS[variant])) == ROWS


def test_a_first_row_of_labels_is_not_taken_for_the_header(read):
    rows = [["a", "b", "c"], ["off", "low", "bad"], ["off", "high", "bad"], ["on", "low", "good"]]
    assert cells(read("a,b,c\n\n" + "\n".join(map(",".join, rows[1:])))) == rows


def test_rows_know_their_lines(read):
    table = read('Title\n\na,b\n"two\nlines",1\n\n3,4\n' + "5,6\n" * 2000)
    assert (table.header_line, *table.lines[:2], table.lines[-1]) == (3, 4, 7, 2007)
    assert table.where(1).endswith("t.csv:7")


def test_a_long_table_keeps_its_lines_and_the_order_in_which_cells_appear(read):
    labels = ["z"] * 20_000 + ["m", "z"] * 10_000 + ["a", "m"]
    table = read("first,second\n" + "".join(f"{label},m\n,\n" for label in labels))
    assert table.columns[0].cells == ("z", "m", "a")
    assert [row[0] for row in cells(table)[1:]] == labels
    assert table.lines.tolist() == list(range(2, 2 + 2 * len(labels), 2))


def test_rows_of_a_sheet_know_their_lines(read):
    table = read(workbook(data=[[], [], [None, "a", "b"], [], [None, 1, 2]]))
    assert (table.header_line, *table.lines) == (3, 5)


def test_columns_are_found_whatever_their_case_and_spaces(read):
    table = read("Lug Boot,x,X\n1,2,3\n")
    assert [table.column(name)[0] for name in ("lugboot", "x", "X")] == ["1", "2", "3"]
    with pytest.raises(mdd.InputError, match=r"t\.csv:1: .*did you mean 'Lug Boot'"):
        table.column("Lug Bot")


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1.0", "1"),
        ("1E+00", "1"),
        ("0,125", "0.125"),
        ("99,5 %", "0.995"),
        ("1e-7%", "1e-9"),
        ("1.234", "1.234"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("０．５", "0.5"),
        ("1_0", None),
        ("nan", None),
        ("1e999999999", None),
    ],
)
def test_numbers(read, cell, number):
    table = read(f"a;b\n{cell};0\n")
    assert table.numbers(table.columns[0]) == [number and Decimal(number)]


@pytest.mark.parametrize(
    ("text", "as_point", "as_comma"),
    [("a;b\n1,234;0\n", "1234", "1.234"), ("a;b\n1.234;0,5\n", "1.234", "1234")],
)
def test_an_ambiguous_decimal_mark(read, text, as_point, as_comma):
    table = read(text)
    with pytest.raises(mdd.InputError, match=r"t\.csv:2: .*decimal= \(--decimal\)"):
        table.numbers(table.columns[0])
    for mark, number in ((".", as_point), (",", as_comma)):
        table = read(text, decimal=mark)
        assert table.numbers(table.columns[0]) == [Decimal(number)]


@pytest.mark.parametrize(
    ("content", "flag", "dialect", "header"),
    [
        ("a,b;c\nd,e;f\n", "--delimiter", {"delimiter": ";"}, ("a,b", "c")),
        (workbook(one=ROWS, two=[["x", "y"], [1, 2]]), "--sheet", {"sheet": "Two"}, ("x", "y")),
        ("in,in,out\nin,in,out\n" + CLEAN, "--header", {"header": 3}, ("a", "b", "c")),
    ],
    ids=["delimiter", "sheet", "header"],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, content, flag, dialect, header):
    with pytest.raises(mdd.InputError, match=flag):
        read(content)
    assert read(content, **dialect).header == header


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" ,\n", "is empty"),
        ('a,b\n1,2\n"3,4\n5,6\n', ":3: a quote is opened and never closed"),
        ("a,b\n1,2\n1,2\n3,4,5\n", ":4: '5' is in column 3, which has no name"),
        ("a,,c\n0,1,2\n1,0,2\n1,1,0\n", ":2: '1' is in column 2, which has no name"),
        ("0,0,0\n0,1,1\n", ":1: the table needs a row of column names"),
        (workbook(data=ROWS)[:-30], "not a workbook"),
    ],
    ids=range(7),
)
def test_broken_files(read, content, message):
    with pytest.raises(mdd.InputError, match=message):
        read(content)


def test_an_unknown_sheet(read):
    with pytest.raises(mdd.InputError, match="no sheet is named 'x'; there are 'data'"):
        read(workbook(data=ROWS), sheet="x")


def test_a_stray_cell_in_the_far_corner_of_a_sheet(read):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(data := io.BytesIO())
    with pytest.raises(mdd.LimitError, match="XFD1048576"):
        read(data.getvalue())


@pytest.mark.parametrize("limit", ["MAX_TABLE_ROWS", "MAX_TABLE_CELLS"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(mdd.LimitError, match="more than the limit of 3"):
        read(CLEAN)


def test_a_data_frame():
    frame = pd.DataFrame(
        {"a": [0, None, 1, 1], " b": ["1", None, " 0", "1"], "c": pd.array([2, None, 2, 0])}
    )
    table = read_table(frame)
    assert cells(table) == ROWS
    assert table.where(1) == "DataFrame:2"
    assert cells(read_table(frame.set_index(["a", " b"]))) == ROWS


@given(st.lists(st.lists(st.text('ab,;" \n', max_size=4), min_size=2, max_size=2), max_size=8))
def test_cells_agree_with_the_csv_module(read, rows):
    rows = [["0", "0"], *rows, ["1", "1"]]
    csv.writer(text := io.StringIO()).writerows([["x", "y"], *rows])
    expected = [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    assert cells(read(text.getvalue(), delimiter=",", header=1))[1:] == expected


@settings(max_examples=30)
@given(st.lists(st.lists(st.text("01č ", max_size=5), max_size=3), max_size=6), st.booleans())
def test_long_tables_without_quotes_agree_with_splitting(read, rows, single_characters):
    rows = [[cell[:1] if single_characters else cell for cell in row] for row in rows] * 3000
    table = read("\n".join(map(",".join, [["x", "y", "z"], *rows])), delimiter=",", header=1)
    lines = [line for line, row in enumerate(rows, 2) if "".join(row).strip()]
    assert table.lines.tolist() == lines
    for position, column in enumerate(table.columns):
        expected = [[*rows[line - 2], "", "", ""][position].strip() for line in lines]
        assert [column.cells[code] for code in column.codes.tolist()] == expected


@settings(max_examples=300)
@given(st.binary(max_size=40) | st.text('a1,;.\t" #:%|-\r\n', max_size=40).map(str.encode))
@pytest.mark.filterwarnings("ignore::mdd.InputWarning")
def test_any_bytes_give_a_table_or_an_error_that_names_the_file(read, data):
    try:
        table = read(data)
    except mdd.InputError as error:
        message = str(error)
    else:
        message = table.source
        assert all(len(column.codes) == len(table) for column in table.columns)
    assert "t.csv" in message


@given(st.text("a1,;.\t #:%|-", max_size=40))
@pytest.mark.filterwarnings("ignore::mdd.InputWarning")
def test_any_closing_comment_leaves_the_table_as_it_is(read, comment):
    assert cells(read(f"{CLEAN}# {comment}\n")) == ROWS


NAMES = ["=SUM(A1)", "+x", "-x", "@x", "'=x", "'x", "<script>", 'a"b\\', "a;=b", "a,b", "čerpadlo"]


@pytest.mark.parametrize("name", ["t.csv", "t.tsv"])
def test_written_text_is_no_formula_and_reads_back(tmp_path, name):
    write_table(tmp_path / name, NAMES, [NAMES[::-1], range(-1, len(NAMES) - 1)])
    assert cells(read_table(tmp_path / name))[:2] == [NAMES, NAMES[::-1]]
    with open(tmp_path / name, encoding="utf-8-sig", newline="") as file:
        *texts, numbers = csv.reader(file, delimiter="," if name == "t.csv" else "\t")
    assert not any(cell[0] in "=+-@" for row in texts for cell in row)
    assert numbers[0] == "-1"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def rows():
        yield from [[1]] * 10_000
        raise KeyboardInterrupt

    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(tmp_path / "t.csv", ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
