"""From a file or a DataFrame to a table."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
lazy from pandas import DataFrame

from mdd.errors import InputError

from .. import limits
from ..text import decode, read_bytes
from .cells import is_error, is_number, quoted
from .delimited import read_delimited
from .frames import checked_frame, table_of_frame
from .gate_tables import gate_type_column
from .grid import SAMPLED_ROWS, Grid, make_column
from .header import find_header
from .notes import warn_of_data_above, without_notes
from .table import Column, Dialect, Table
from .unit_notes import warn_of_percent_in_notes
lazy from . import workbook

type TableSource = str | os.PathLike[str] | DataFrame

_OTHER_FORMATS = (".graphml", ".json", ".mdd", ".opsa", ".toml", ".xml")
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STACK_THE_TABLES = (
    "if these are tables side by side, put them one below the other, with a column that tells "
    "them apart, as in time,component,state"
)
_NAME_THE_HEADER = "if the column names are on another line, give it with header= (--header)"


def read_table(
    source: TableSource,
    dialect: Dialect | None = None,
    *,
    key: str | None = None,
    names: Collection[str] = (),
    rows_are: str | None = None,
) -> Table:
    """Read CSV, TSV, Markdown, a workbook or a DataFrame.

    `key` is a column name in lower case that marks the header, and the sheet, if it is there.
    A row that begins with one of the folded `names` is never taken for a note. `rows_are` is as
    for `read_content`.
    """
    dialect = dialect or Dialect()
    dialect.check()
    if isinstance(source, str | os.PathLike):
        path = os.fspath(source)
        grid = read_grid(read_content(path, dialect, rows_are), path, dialect, key)
        return table_of(grid, dialect, key=key, names=names)
    table = table_of_frame(checked_frame(source))
    sample = [[each[row] for each in table.columns] for row in range(len(table))[:SAMPLED_ROWS]]
    _refuse_gates(table.source, [table.header, *sample])
    return replace(_with_named_columns(table), decimal=dialect.decimal)


def read_content(path: str, dialect: Dialect, rows_are: str | None = None) -> str | bytes:
    """The text of a table's file, or the bytes of a workbook.

    If each row is a component, `rows_are` says what they are called, and their limit applies.
    """
    if (suffix := os.path.splitext(path)[1].lower()) in _OTHER_FORMATS:
        raise InputError(f"{path}: a table is needed here, as CSV or a workbook, not {suffix}")
    data = read_bytes(path)
    if data.startswith(_WORKBOOK_SIGNATURES):
        return data
    # Lines are counted far sooner than they are read. One of them may be the header.
    most = limits.MAX_COMPONENTS if rows_are else limits.MAX_TABLE_ROWS
    if len(data) > most:
        characters = np.frombuffer(data, np.uint8)
        pieces = np.split(characters, range(1 << 20, len(data), 1 << 20))
        lines = sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)
        limits.check_limit(path, rows_are or "rows", lines - data.endswith(b"\n"), most)
    return decode(data, path, dialect.encoding)


def read_grid(content: str | bytes, path: str, dialect: Dialect, key: str | None) -> Grid:
    """The cells of what `read_content` gave, before it is known which row is the header."""
    if isinstance(content, bytes):
        book = workbook.Workbook(content, path)
        return book.grid(book.only_table(dialect.sheet, key))
    return read_delimited(content, path, dialect.delimiter)


def table_of(
    grid: Grid, dialect: Dialect, *, key: str | None = None, names: Collection[str] = ()
) -> Table:
    """The table between a grid's header and its notes. The arguments are those of `read_table`."""
    if not len(grid.lines):
        raise InputError(f"{grid.source}: the file is empty")
    _refuse_gates(grid.source, list(map(grid.texts, range(len(grid.lines))[:SAMPLED_ROWS])))
    header = find_header(grid, dialect.header, key)
    whole, grid = grid, without_notes(grid, header.end, names)
    if dialect.header is None:
        warn_of_data_above(grid, header.row, header.end)
    columns = tuple(
        make_column(name, grid.cells, grid.codes[header.end :, position])
        for position, name in enumerate(header.names)
    )
    table = Table(grid.source, columns, grid.lines[header.end :], int(grid.lines[header.row]))
    warn_of_percent_in_notes(whole, table)
    return replace(_with_named_columns(table), decimal=dialect.decimal)


def _refuse_gates(source: str, rows: Sequence[Sequence[str]]) -> None:
    if (position := gate_type_column(rows)) is not None:
        raise InputError(
            f"{source}: this is a gate table, with the gates' types in column {position + 1}; "
            "it is read only as a fault tree, and only under a header such as gate,type,inputs "
            "or name,type,parent"
        )


def _with_named_columns(table: Table) -> Table:
    """The table without its blank columns and its index, once all others have distinct names."""
    columns = [column for column in table.columns if column.name or any(column.cells)]
    row_names = None
    if columns and _is_index(columns[0]):
        row_names = columns.pop(0)
    if not columns:
        raise table.error(None, "the table has no columns")
    for column in columns:
        if is_error(column.name):
            raise table.error(None, f"a column's name is {quoted(column.name)}")
        if not column.name:
            cell = next(filter(None, column.cells))
            raise table.error(
                column.first_row(cell),
                f"{cell[:80]!r} is in column {table.columns.index(column) + 1}, which has no name "
                f"in the header; {_NAME_THE_HEADER}",
            )
    name, count = Counter(column.name for column in columns).most_common(1)[0]
    if count > 1 and is_number(name):
        raise table.error(None, f"the table needs a row of column names; {_NAME_THE_HEADER}")
    if count > 1:
        names = [column.name for column in columns]
        is_repeated = len(names) > count and names == names[: len(names) // count] * count
        advice = _STACK_THE_TABLES if is_repeated else _NAME_THE_HEADER
        raise table.error(None, f"{count} columns are named {name!r}; {advice}")
    return replace(table, columns=tuple(columns), row_names=row_names)


def _is_index(column: Column) -> bool:
    return not column.name and len(column.cells) == len(column.codes)
