"""DataFrames as tables."""

from dataclasses import replace

import numpy as np
lazy from pandas import DataFrame

from mdd.errors import InputError
from mdd.support.limits import paced

from .. import limits
from .cells import as_text, cleaned, heading, is_in_percent
from .grid import Batch, Grid, clean_cells, gather, make_column
from .header import in_unit
from .table import Table


def checked_frame(source: object) -> DataFrame:
    """The source, which is no path, and so must be a DataFrame."""
    if not (hasattr(source, "iloc") and hasattr(source, "columns")):
        raise InputError(
            f"expected the path of a table or a DataFrame, not {type(source).__name__}"
        )
    return source


def grid_of_frame(frame: DataFrame, most_rows: int | None = None) -> Grid:
    """The header, unless pandas has only numbered the columns, and the rows, which count from 0."""
    table = table_of_frame(frame.iloc[:most_rows])
    rows = [[column[row] for column in table.columns] for row in paced(range(len(table)))]
    lines = table.lines.tolist()
    if list(frame.columns) != list(range(len(frame.columns))):
        rows, lines = [list(table.header), *rows], [-1, *lines]
    return gather(table.source, [Batch.of(rows, lines)] if rows else [])


def table_of_frame(frame: DataFrame) -> Table:
    source = "DataFrame"
    limits.check_limit(source, "rows", len(frame), limits.MAX_TABLE_ROWS)
    limits.check_limit(source, "cells", frame.size, limits.MAX_TABLE_CELLS)
    index = [
        (name, frame.index.get_level_values(position))
        for position, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    named = [(_frame_heading(name), series) for name, series in [*index, *frame.items()]]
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


def _frame_heading(name: object) -> str:
    """Of a header of several rows, the lowest name counts, with a percent sign from any."""
    texts = [cleaned(as_text(each)) for each in (name if isinstance(name, tuple) else [name])]
    words = [x for x in texts if heading(x) and not x.startswith("Unnamed: ")] or texts
    return in_unit(words[-1], next(filter(is_in_percent, texts), ""))
