"""The rows of a log that are wrong by themselves."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError

from ..tabular import Column, Table

_MOST_EXPLAINED = 20


class Mistakes:
    """The first reason for which each row is impossible."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.found = np.zeros(len(table), dtype=np.bool_)
        self._causes: dict[int, str] = {}

    def add(self, rows: NDArray[np.bool_], cause: Callable[[int], str]) -> None:
        for row in np.flatnonzero(rows & ~self.found)[:_MOST_EXPLAINED].tolist():
            self._causes[row] = cause(row)
        self.found |= rows

    def add_cells(self, rows: NDArray[np.bool_], column: Column, cause: str) -> None:
        self.add(rows, lambda row: column.complaint(column[row], cause))

    def report(self, skip: bool) -> None:
        lines = self.table.lines[self.found].tolist()
        if not lines:
            return
        plural = "s" * (len(lines) > 1)
        rows = f"{len(lines):,} impossible row{plural}, on line{plural} {_ranges(lines)}"
        causes = "".join(
            f"\n{self.table.where(row)}: {self._causes[row]}"
            for row in sorted(self._causes)[:_MOST_EXPLAINED]
        )
        if not skip:
            advice = "correct them, or drop them with skip_invalid=True (--skip-invalid)"
            raise InputError(f"{self.table.source}: {rows}; {advice}{causes}")
        self.table.warn(f"skipped {rows}{causes}")


def _ranges(lines: Sequence[int]) -> str:
    """Every one of the rising numbers, with long runs written as ranges."""
    runs = np.split(np.array(lines), np.flatnonzero(np.diff(lines) > 1) + 1)
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 9 else ", ".join(map(str, run)) for run in runs
    )
