"""A source of tables that is opened once, for a reader that must look before it chooses."""

import os
from functools import cached_property

from mdd.errors import InputError

from ..text import stem
from .cells import folded
from .delimited import read_delimited
from .frames import checked_frame, grid_of_frame
from .grid import SAMPLED_ROWS, Grid
from .reader import TableSource, read_content, read_table, table_of
from .table import Dialect, Table, listed
lazy from . import workbook


class Sheets:
    """The sheets of a workbook; a text or a DataFrame is one sheet without a name.

    The rows of a text that `is_ragged` need not be equally long.
    """

    def __init__(self, source: TableSource, dialect: Dialect, is_ragged: bool = False) -> None:
        dialect.check()
        self._given, self._dialect = source, dialect
        self._book: workbook.Workbook | None = None
        self._grid: Grid | None = None
        if not isinstance(source, str | os.PathLike):
            checked_frame(source)
            self.source, self.stem = "DataFrame", "system"
            return
        self.source, self.stem = os.fspath(source), stem(source)
        content = read_content(self.source, dialect)
        if isinstance(content, bytes):
            self._book = workbook.Workbook(content, self.source)
        else:
            self._grid = read_delimited(content, self.source, dialect.delimiter, is_ragged)

    @property
    def is_file(self) -> bool:
        return isinstance(self._given, str | os.PathLike)

    @property
    def names(self) -> list[str]:
        return self._book.names if self._book else [""]

    @cached_property
    def chosen(self) -> list[str]:
        """The sheet that the dialect names, or else all."""
        sheet = self._dialect.sheet
        if sheet is None or not self._book:
            return self.names
        if found := [name for name in self.names if folded(name) == folded(sheet)]:
            return found
        raise InputError(
            f"{self.source}: no sheet is named {sheet!r}; there are {listed(self.names)}"
        )

    def sample(self, name: str) -> list[list[str]]:
        """The first rows that are not blank."""
        if self._book:
            return self._book.sample(name)
        grid = self._grid or grid_of_frame(self._given, SAMPLED_ROWS)
        return list(map(grid.texts, range(len(grid.lines))[:SAMPLED_ROWS]))

    def grid(self, name: str) -> Grid:
        if self._book:
            return self._book.grid(name)
        return self._grid or grid_of_frame(self._given)

    def take_table(self) -> Table:
        """The one table, as `read_table` finds it. The cells are let go, being perhaps many."""
        book, grid, self._book, self._grid = self._book, self._grid, None, None
        if book:
            grid = book.grid(book.only_table(self._dialect.sheet, None))
        del book
        if grid is None:
            return read_table(self._given, self._dialect)
        return table_of(grid, self._dialect)
