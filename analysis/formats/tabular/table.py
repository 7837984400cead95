"""A table once it is read: named columns, each held as its distinct cells."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, InputWarning, did_you_mean
from mdd.support.limits import paced
from mdd.support.values import is_integer

from .cells import folded, parse_number, quoted

type Codes = NDArray[np.unsignedinteger]
"""Indexes, in the narrowest type that holds them."""


class Dialect(NamedTuple):
    """How a table was saved. What is left out is told from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header: int | None = None
    """The line of the column names, counted from 1."""

    def check(self) -> None:
        """Refuse what could describe no file."""
        for name in ("delimiter", "decimal", "sheet"):
            if not isinstance(given := getattr(self, name), str | None):
                raise InputError(f"{name}= must be text, not {given!r:.60}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        if self.header is not None and not (is_integer(self.header) and self.header >= 1):
            raise InputError(f"header= must be a line number, from 1 up, not {self.header!r:.60}")


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds ``cells[codes[r]]``. Work on the few cells, then index the result by `codes`."""

    name: str
    cells: tuple[str, ...]
    """The distinct cells in order of first appearance; an empty one is ``""``."""
    codes: Codes
    order: tuple[str, ...] | None = None
    """The order of the labels, if the source has one, as an ordered categorical does."""

    def __getitem__(self, row: int) -> str:
        return self.cells[int(self.codes[row])]

    def first_row(self, cell: str) -> int:
        """The first row that holds one of the column's cells."""
        return int(np.argmax(self.codes == self.cells.index(cell)))

    def blanked(self, cells: Collection[str]) -> Column:
        """The column with these cells made empty."""
        return self.respelt(dict.fromkeys(cells, ""))

    def respelt(self, spellings: Mapping[str, str]) -> Column:
        """The column with some of its cells written otherwise."""
        if not spellings:
            return self
        code_of: dict[str, int] = {}
        codes = [code_of.setdefault(spellings.get(x, x), len(code_of)) for x in self.cells]
        return replace(self, cells=tuple(code_of), codes=np.array(codes, np.uint32)[self.codes])

    def complaint(self, cell: str, cause: str) -> str:
        """What is wrong with one of its cells, for a message."""
        what = f"holds {quoted(cell)}" if cell else "is empty"
        return f"column {self.name!r} {what}, {cause}"


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below a header, without blank rows and columns."""

    source: str
    columns: tuple[Column, ...]
    lines: NDArray[np.int64]
    """The line of each row in its file. A DataFrame's rows count from 0, as in ``iloc``."""
    header_line: int | None
    row_names: Column | None = None
    """A first column with no name and no repeats, such as pandas writes for its index."""
    decimal: str | None = None

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def header(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(column.name for column in self.columns)

    def where(self, row: int | None = None) -> str:
        """``path:line`` of a row, or of the header."""
        line = self.header_line if row is None else self.lines[row]
        return self.source if line is None else f"{self.source}:{line}"

    def error(self, row: int | None, cause: str) -> InputError:
        """The error for a row, or for the header."""
        return InputError(f"{self.where(row)}: {cause}")

    def cell_error(self, column: Column, cell: str, cause: str) -> InputError:
        """The error for the first row that holds this cell."""
        return self.error(column.first_row(cell), column.complaint(cell, cause))

    def warn(self, message: str) -> None:
        """A warning about the table as a whole."""
        warnings.warn(f"{self.source}: {message}", InputWarning, stacklevel=3)

    def warn_of_ignored(self, columns: Sequence[Column]) -> None:
        """Name the columns, if any, that play no part in the result."""
        if names := [column.name for column in columns]:
            subject = "columns {} are" if names[1:] else "column {} is"
            self.warn(f"the {subject.format(listed(names))} taken for remarks; ignored")

    def find(self, name: str) -> Column | None:
        """The column of this name, or else the only one that differs in just case and spaces."""
        alike = self._by_folded_name.get(folded(name), [])
        return next((c for c in alike if c.name == name or len(alike) == 1), None)

    def column(self, name: str) -> Column:
        """Like `find`, for a column that must be there."""
        column = self.find(name)
        if column is None:
            hint = did_you_mean(name, self.header) or f"; there are {listed(self.header)}"
            raise self.error(None, f"no column is named {name!r}{hint}")
        return column

    def numbers(self, column: Column) -> list[Decimal | None]:
        """The number in each of the column's distinct cells; None for text and for blanks."""
        return [self._number(column, cell) for cell in paced(column.cells)]

    def _number(self, column: Column, cell: str) -> Decimal | None:
        if self.decimal:
            return parse_number(cell, self.decimal)
        with_point = parse_number(cell, ".")
        with_comma = None if cell.isdecimal() else parse_number(cell, ",")
        if with_point is None or with_comma in (None, with_point):
            return with_comma if with_point is None else with_point
        if ("," in cell) != self._has_decimal_commas:
            raise self.cell_error(
                column,
                cell,
                f"which may be {with_point} or {with_comma}; "
                "name the decimal mark with decimal= (--decimal)",
            )
        return with_comma if "," in cell else with_point

    @cached_property
    def _has_decimal_commas(self) -> bool:
        return any(
            "," in cell and parse_number(cell, ".") is None and parse_number(cell, ",") is not None
            for column in self.columns
            for cell in column.cells
        )

    @cached_property
    def _by_folded_name(self) -> dict[str, list[Column]]:
        alike: dict[str, list[Column]] = {}
        for column in self.columns:
            alike.setdefault(folded(column.name), []).append(column)
        return alike


def listed(names: Sequence[str], most: int = 12) -> str:
    """The first few names, for a message."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(name[:80]) for name in names[:most]) + rest
