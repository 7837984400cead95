"""Which column of a table or a log is the result, and which are only remarks."""

from __future__ import annotations

from collections.abc import Sequence

from .table import Column, Table
from .table.cells import folded, is_number
from .table.table import listed

_NOTES = ("comment", "description", "note", "remark")
_STAMPS = ("date", "datetime", "id", "time", "timestamp")


def is_remark(column: Column, *, is_log: bool = False) -> bool:
    """A log goes by the name alone; elsewhere the cells must also be unlike states."""
    name = folded(column.name).removesuffix("s")
    if name in _NOTES:
        return is_log or not all(map(is_number, column.cells))
    return name in _STAMPS and (is_log or len(column.cells) == len(column.codes))


def split_columns(
    table: Table, target: str | None, *, is_log: bool = False
) -> tuple[list[Column], Column]:
    """The columns of the inputs, and that of the result. Remarks are neither."""
    if len(table.columns) < 2:
        raise table.error(
            None,
            "there is only one column; if the cells were not told apart, "
            "name their delimiter with delimiter= (--delimiter)",
        )
    named = None if target is None else table.column(str(target))
    columns = [x for x in table.columns if x is named or not is_remark(x, is_log=is_log)]
    if len(columns) < 2:
        columns = list(table.columns)
    result = named or columns[-1]
    return [each for each in columns if each is not result], result


def target_hint(result: Column) -> str:
    """For a message whose cause may be that the result is not the last column."""
    return (
        f" (the last column, {result.name!r}, is taken for the result; "
        "name another with target= (--target))"
    )


def warn_of_misplaced_result(table: Table, inputs: Sequence[Column], result: Column) -> None:
    """For a result that was chosen by its place alone."""
    has_system = any(folded(column.name) == "system" for column in inputs)
    if has_system and not folded(result.name).startswith("system"):
        table.warn(f"the column 'system' is read as a component{target_hint(result)}")


def warn_of_remarks(table: Table, used: Sequence[Column]) -> None:
    """Name the columns that are not among those `used`."""
    kept = set(used)
    if ignored := [column.name for column in table.columns if column not in kept]:
        table.warn(f"the column {listed(ignored)} is taken for remarks; ignored")
