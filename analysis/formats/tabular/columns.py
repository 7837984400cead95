"""Which column of a table or a log is the result, and which are only remarks."""

import re
from collections.abc import Sequence
from itertools import pairwise
from math import nan

from mdd.support.limits import paced

from .cells import folded, is_number
from .table import Column, Table

_NOTES = ("comment", "description", "note", "remark")
_STAMPS = ("date", "datetime", "id", "time", "timestamp")
_TIME = re.compile(
    r"(date|datetime|time|timestamp|hour|hr|minute|day|week|month|year)s?|elapsed|utc"
)
_BESIDE_A_TIME = re.compile(
    r"at|of|in|since|start|end|event|log|local|unix|epoch|gmt|cet|stamp|operating|run(ning)?"
    r"|sample|record|[hsmt]|ms|min|sec|seconds"
)
_ROW_NUMBERS = ("no", "nr", "#", "№", "row")
_COUNTER = re.compile(
    r"(row|line|case|state|record|serial|sample|run|test|trial|step|item|entry|scenario|seq|obs"
    r"|observation|combination|s[rl]?)?(no|nr|num|number|index|idx|id|#|№|n°|n)?|t|seconds|secs?"
    r"|cycle|tick|shift|period|(observed|logged|recorded)(at)?"
)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*|\d\d?:\d\d(:\d\d.*)?")
_FEWEST_COUNTED = 4
_FEWEST_COUNTED_WITHOUT_NAME = 10


def is_remark(table: Table, column: Column, *, is_log: bool = False) -> bool:
    """Whether a column holds notes, times or the numbers of the rows.

    A log goes by the name alone where that is clear; elsewhere the cells must be unlike states.
    """
    name = folded(column.name).removesuffix("s")
    if name in _NOTES:
        return is_log or not all(map(is_number, column.cells))
    is_unique = len(column.cells) == len(table)
    if name in _STAMPS:
        return is_log or is_unique
    if is_unique and name.rstrip(".") in _ROW_NUMBERS:
        return True
    if not is_log and (not is_unique or column is table.columns[-1]):
        return False
    if _names_a_time(column.name) or all(map(_MOMENT.fullmatch, column.cells)):
        return True
    return is_unique and column is not table.columns[-1] and _counts_rows(table, column)


def _names_a_time(name: str) -> bool:
    bare, *unit = re.split(r"[(\[]", name)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).lower())
    is_time = any(map(_TIME.fullmatch, words)) or (words == ["t"] and bool(unit))
    return is_time and all(_TIME.fullmatch(x) or _BESIDE_A_TIME.fullmatch(x) for x in words)


def _counts_rows(table: Table, column: Column) -> bool:
    """For a column without repeats. A component's is one too, if no other component varies."""
    name = re.sub(r"[._/-]", "", folded(column.name))
    varying = sum(len(other.cells) > 1 for other in table.columns[:-1] if other is not column)
    if _COUNTER.fullmatch(name):
        return varying > 0 and len(table) >= _FEWEST_COUNTED
    if not varying or column is not table.columns[0] or len(table) < _FEWEST_COUNTED_WITHOUT_NAME:
        return False
    return _rises(column)


def _rises(column: Column) -> bool:
    numbers = (
        float(cell) if cell.replace(".", "", 1).isdecimal() else nan for cell in column.cells
    )
    return all(earlier < later for earlier, later in pairwise(paced(numbers)))


def warn_of_rising_first_column(table: Table, column: Column) -> None:
    """For a component of a log whose states nothing declares."""
    is_first = column is table.columns[0] and len(table.columns) > 2
    if is_first and len(column.cells) == len(table) >= _FEWEST_COUNTED and _rises(column):
        table.warn(
            f"the column {column.name!r} rises in every row, but is read as a component; "
            "if it holds times or numbers the rows, head it 'time' or 'id'"
        )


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
    columns = [x for x in table.columns if x is named or not is_remark(table, x, is_log=is_log)]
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
    table.warn_of_ignored([column for column in table.columns if column not in kept])
