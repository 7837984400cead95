"""The times of a history's rows, which may be spread over several columns."""

import re
from collections.abc import Callable
from functools import reduce

import numpy as np

from ..tabular import Column, Table
from ..tabular.cells import is_number
from .headings import TIME, bare, headed
from .timestamps import DIGITS_OF_A_DATE, is_timestamp

_DATE_PARTS, _CLOCK_PARTS = ("year", "month", "day"), ("hour", "minute", "second")
_WITH_COLON = re.compile(r"\d\d?:\d\d")
_IN_DIGITS = re.compile(r"([01]\d|2[0-3])[0-5]\d([0-5]\d)?")
_MIDNIGHT = re.compile(r"[ T]00:00(:00)?$")
_NO_START = re.compile(r"duration|downtime|elapsed|end|stop|finish|until")


def clock_columns(table: Table) -> list[Column]:
    """Those that make up a row's time, the coarsest first; none if the table has no times."""
    clocks = headed(table, TIME)
    if not len(table):
        return clocks[:1]
    by_name = {bare(column): column for column in table.columns}
    if all(name in by_name for name in _DATE_PARTS):
        date = [by_name[name] for name in _DATE_PARTS]
        return date + _time_of_day(table, date[-1], clocks)
    clocks = clocks or [x for x in table.columns if is_timestamp(x.cells[0])][:1]
    if not clocks:
        return []
    first = clocks[0]
    if _is_date(first):
        return [first, *_time_of_day(table, first, clocks)]
    if _is_time_of_day(first) or bare(first) == "hour":
        dates = [x for x in (*clocks, *table.columns) if _is_date(x) and not _is_no_start(x)]
        if _WITH_COLON.match(first.cells[0]):
            dates += [by_name[x] for x in ("date", "day") if by_name.get(x) not in (None, first)]
        if dates and (rest := _time_of_day(table, dates[0], clocks)):
            return [dates[0], *rest]
    if is_number(first.cells[0]):  # dates leave no doubt about the unit
        dated = (x for x in table.columns if is_timestamp(x.cells[0]) and not _is_no_start(x))
        return [next((x for x in dated if len(x.cells) >= len(first.cells) > 1), first)]
    return [first]


def joined(columns: list[Column]) -> Column:
    """The `clock_columns` as one."""
    if len(columns) == 1:
        return columns[0]
    size = len(_DATE_PARTS) if tuple(map(bare, columns[:3])) == _DATE_PARTS else 1
    date = reduce(lambda a, b: _paired(a, b, "{}-{}".format), columns[:size])
    if not columns[size:]:
        return date
    time = reduce(lambda a, b: _paired(a, b, "{}:{:0>2}".format), columns[size:])

    def stamp(day: str, clock: str) -> str:
        day = f"{day} d" if day.isdecimal() and len(day) < 5 else _MIDNIGHT.sub("", day)
        if clock.isdecimal():
            clock = ":".join(re.findall("..", clock)) if clock[2:] else f"{clock}:00"
        return f"{day} {clock}".strip()

    return _paired(date, time, stamp)


def _time_of_day(table: Table, date: Column, clocks: list[Column]) -> list[Column]:
    """The columns that go with one of dates: headed as times, or next to it."""
    place = table.columns.index(date)
    for column in (*clocks, *table.columns[place + 1 : place + 2]):
        is_named = column in clocks or "time" in bare(column)
        may_be = column is not date and not _is_no_start(column) and _is_time_of_day(column)
        if may_be and (is_named or _WITH_COLON.match(column.cells[0])):
            return [column]
    by_name = {bare(column): column for column in clocks}
    parts = [by_name[name] for name in _CLOCK_PARTS if name in by_name]
    is_clock = parts and all(x.isdecimal() and int(x) <= 24 for x in parts[0].cells)
    return parts if is_clock and tuple(map(bare, parts)) == _CLOCK_PARTS[: len(parts)] else []


def _is_date(column: Column) -> bool:
    """Whether it holds dates with no time of day."""
    first = column.cells[0]
    if first.isdecimal():
        return len(first) == 8 and bool(DIGITS_OF_A_DATE.fullmatch(first))
    return is_timestamp(first) and not any(":" in _MIDNIGHT.sub("", x) for x in column.cells)


def _is_time_of_day(column: Column) -> bool:
    first = column.cells[0]
    if _WITH_COLON.match(first):
        return not is_timestamp(first)
    return all(len(x) == len(first) and _IN_DIGITS.fullmatch(x) for x in column.cells)


def _is_no_start(column: Column) -> bool:
    return bool(_NO_START.search(bare(column)))


def _paired(left: Column, right: Column, join: Callable[[str, str], str]) -> Column:
    width = len(right.cells)
    pairs, codes = np.unique(left.codes.astype(np.int64) * width + right.codes, return_inverse=True)
    cells = (join(left.cells[x // width], right.cells[x % width]) for x in pairs.tolist())
    return Column(right.name, tuple(cells), codes.astype(np.uint32))
