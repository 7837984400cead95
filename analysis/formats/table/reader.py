"""From a file or a DataFrame to a table."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mdd.errors import InputError

from .. import limits
from ..text import decode, read_bytes
from .cells import as_text, cleaned, is_number
from .delimited import read_delimited
from .grid import Grid, clean_cells, make_column
from .header import find_header
from .table import Column, Dialect, Table
from .workbook import is_workbook, read_workbook

if TYPE_CHECKING:
    from pandas import DataFrame

TableSource: TypeAlias = "str | os.PathLike[str] | DataFrame"

_OTHER_FORMATS = (".graphml", ".json", ".mdd", ".opsa", ".toml", ".xml")
_NAME_THE_HEADER = "if the column names are on another line, give it with header= (--header)"


def read_table(
    source: TableSource, dialect: Dialect | None = None, *, key: str | None = None
) -> Table:
    """Read CSV, TSV, a workbook or a DataFrame.

    `key` is a column name in lower case that marks the header, and the sheet, if it is there.
    """
    dialect = dialect or Dialect()
    dialect.check()
    if isinstance(source, str | os.PathLike):
        grid = _read_grid(os.fspath(source), dialect, key)
        table = _below_header(grid, find_header(grid, dialect.header, key))
    elif hasattr(source, "iloc") and hasattr(source, "columns"):
        table = _from_frame(source)
    else:
        raise InputError(
            f"expected the path of a table or a DataFrame, not {type(source).__name__}"
        )
    return replace(_with_named_columns(table), decimal=dialect.decimal)


def _read_grid(path: str, dialect: Dialect, key: str | None) -> Grid:
    if (suffix := os.path.splitext(path)[1].lower()) in _OTHER_FORMATS:
        raise InputError(f"{path}: a table is needed here, as CSV or a workbook, not {suffix}")
    data = read_bytes(path)
    if is_workbook(data):
        grid = read_workbook(data, path, dialect.sheet, key)
    else:
        text = decode(data, path, dialect.encoding)
        del data
        grid = read_delimited(text, path, dialect.delimiter)
    if not len(grid.lines):
        raise InputError(f"{grid.source}: the file is empty")
    return grid


def _below_header(grid: Grid, header: int) -> Table:
    columns = tuple(
        make_column(name, grid.cells, grid.codes[header + 1 :, position])
        for position, name in enumerate(grid.texts(header))
    )
    return Table(grid.source, columns, grid.lines[header + 1 :], int(grid.lines[header]))


def _from_frame(frame: Any) -> Table:
    source = "DataFrame"
    limits.check_limit(source, "rows", len(frame), limits.MAX_TABLE_ROWS)
    limits.check_limit(source, "cells", frame.size, limits.MAX_TABLE_CELLS)
    index = [
        (name, frame.index.get_level_values(position))
        for position, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    named = [(cleaned(as_text(name)), series) for name, series in [*index, *frame.items()]]
    if not index and frame.index.is_unique and frame.index.dtype.kind == "O":
        named.insert(0, ("", frame.index))
    coded = []
    filled = np.zeros(len(frame), np.bool_)
    for name, series in named:
        try:
            codes, values = series.factorize()
        except TypeError:
            raise InputError(f"{source}: column {name!r} must hold numbers or text") from None
        # pandas gives a missing value the code -1, which picks the last cell.
        cells, merged = clean_cells([*map(as_text, np.asarray(values)), ""])
        coded.append((cells, merged[codes]))
        if name:
            filled |= coded[-1][1] != 0
    columns = []
    for (name, series), (cells, codes) in zip(named, coded, strict=True):
        column = make_column("" if name.startswith("Unnamed: ") else name, cells, codes[filled])
        if getattr(series.dtype, "ordered", False):
            order = tuple(cleaned(as_text(label)) for label in series.dtype.categories)
            column = replace(column, order=order)
        columns.append(column)
    return Table(source, tuple(columns), np.flatnonzero(filled), None)


def _with_named_columns(table: Table) -> Table:
    """The table without its blank columns and its index, once all others have distinct names."""
    columns = [column for column in table.columns if column.name or any(column.cells)]
    row_names = None
    if columns and _is_index(columns[0]):
        row_names = columns.pop(0)
    if not columns:
        raise table.error(None, "the table has no columns")
    for column in columns:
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
        raise table.error(None, f"{count} columns are named {name!r}; {_NAME_THE_HEADER}")
    return replace(table, columns=tuple(columns), row_names=row_names)


def _is_index(column: Column) -> bool:
    return not column.name and len(column.cells) == len(column.codes)
