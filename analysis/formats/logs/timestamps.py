"""Times as people write them: dates in any usual form, times of day, or plain numbers."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from mdd.support.arrays import Floats
from mdd.support.limits import paced

from ..tabular import Column, Table
from ..tabular.cells import is_number

_HOUR, _DAY = 3600, 86400
_UNITS = {
    "millisecond": (1e-3, "ms|milliseconds?"),
    "second": (1, "s|secs?|seconds?|unix|epoch"),
    "minute": (60, "mins?|minutes?"),
    "hour": (_HOUR, "h|hrs?|hours?"),
    "day": (_DAY, "d|days?"),
    "week": (7 * _DAY, "weeks?"),
    "year": (365.25 * _DAY, "years?"),
}
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_ZONES |= {"bst": 1, "wet": 0, "west": 1, "mez": 1, "mesz": 2, "aest": 10, "aedt": 11}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    r"(?<![\d:])(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\b\.?)? ?"
    r"\(?([a-z][a-z/_]*)? ?(?:([+-])(\d\d?):?(\d\d)?)?\)?( \d{4})?$"
)
_DATE = r"\d{1,4}[-./]\w{1,3}[-./]\d{1,4}|\d\d?[a-z]{3}\d{2,4}"
_REWRITINGS = (
    (r"^(\d{4})-?(\d\d)-?(\d\d)[ t_-]?(\d\d)(\d\d)(\d\d)\b", r"\1-\2-\3 \4:\5:\6"),
    (r"^(\d{4})-?(\d\d)-?(\d\d)[ t_-]?(\d\d)(\d\d)\b", r"\1-\2-\3 \4:\5"),
    (rf"^({_DATE})[ t_:-](\d\d?)[-.:](\d\d)[-.:](\d\d)", r"\1 \2:\3:\4"),
    (rf"^({_DATE})[ t_:-](\d\d?)[-.:h](\d\d)", r"\1 \2:\3"),
    (r"^(\d\d?:[\d:.]+(?: ?[ap]m)?),? (.+)", r"\2 \1"),
    (r" (\d\d?) ?([ap]m)$", r" \1:00 \2"),
)
"""From rarer ways to write the time of day to one that `_CLOCK` finds."""
_YEAR_FIRST = re.compile(r"(\d{4})[年년]? ?(\d\d|\d(?=[月월]))[月월]? ?(\d\d|\d(?=[日일]))[日일]?")
DIGITS_OF_A_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d([0-5]\d){1,2})?")
_ELAPSED_DAYS = re.compile(r"(\d{1,6}) ?d(ays?)?")
_UNIX_TIMES = {"milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_TIMEDELTA = re.compile(r"(\d{1,19}) ((?:milli|micro|nano)?seconds)")
_UNIX_SECONDS, _SPREADSHEET_DAYS = (3e8, 4.2e9), (29_000, 73_000)  # both from 1980 to 2100
_IN_NUMBERS = re.compile(r"(\d{4}|\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NO_TIME = "which is no time; write it like 2024-03-31 14:05:00"


class Times(NamedTuple):
    """The time of each row, since the first."""

    seconds: Floats
    unit: str
    """That in which rates are given."""
    seconds_in_unit: float
    assumptions: tuple[str, ...] = ()


class _Stamp(NamedTuple):
    day: str
    seconds: float
    zone: str
    """UTC for any whose offset is known. Any other must be that of the whole column."""


def read_times(table: Table, column: Column) -> Times:
    if "" in column.cells:
        raise table.cell_error(column, "", "but each row of a history needs its time")
    if is_number(column.cells[0]) and not all(map(DIGITS_OF_A_DATE.fullmatch, column.cells)):
        return _of_numbers(table, column)
    stamps: list[_Stamp] = []
    for cell in paced(column.cells):
        if (stamp := _stamp(cell)) is None:
            raise table.cell_error(column, cell, _NO_TIME)
        if stamps and stamp.zone != stamps[0].zone:
            cause = "but only some of the times have a time zone, or one of them is not known"
            raise table.cell_error(column, cell, f"{cause}; write it like +01:00")
        stamps.append(stamp)
    days, notes = _days(table, column, [stamp.day for stamp in stamps])
    seconds = (days - days.min()) * _DAY + [stamp.seconds for stamp in stamps]
    if (
        not days.any()
        and seconds.max() < _DAY
        and (np.diff(seconds[column.codes]) < -_DAY / 2).any()
    ):
        table.warn("the times have no date and are sorted as one day's, but seem to pass midnight")
    return Times((seconds - seconds.min())[column.codes], "hour", _HOUR, notes)


def is_timestamp(cell: str) -> bool:
    """Whether the cell holds a date, perhaps with a time of day."""
    stamp = None if is_number(cell) else _stamp(cell)
    return stamp is not None and any(_day(stamp.day, first) for first in ("day", "month"))


def _of_numbers(table: Table, column: Column) -> Times:
    numbers = table.numbers(column)
    if None in numbers:
        raise table.cell_error(column, column.cells[numbers.index(None)], "which is no number")
    known = [number for number in numbers if number is not None]
    first = min(known)
    elapsed = np.array([float(number - first) for number in known])
    if not np.isfinite(elapsed).all():
        raise table.cell_error(column, column.cells[int(elapsed.argmax())], "which is too large")
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name).lower())
    for unit, (seconds, spellings) in _UNITS.items():
        if any(re.fullmatch(spellings, word) for word in words):
            return Times(elapsed[column.codes] * seconds, unit, seconds)
    elapsed, ends = elapsed[column.codes], (float(first), float(max(known)))
    advice = "name another unit in their heading, as in 'time (h)'."
    for unit, to_a_second in _UNIX_TIMES.items():
        if all(_UNIX_SECONDS[0] < end / to_a_second < _UNIX_SECONDS[1] for end in ends):
            note = f"Times are taken for {unit} since 1970; {advice}"
            return Times(elapsed / to_a_second, "second", 1, (note,))
    may_be_days = (elapsed % 1).any() or "date" in column.name.lower()
    if may_be_days and all(_SPREADSHEET_DAYS[0] < end < _SPREADSHEET_DAYS[1] for end in ends):
        note = f"Times are taken for a spreadsheet's dates, which count days; {advice}"
        return Times(np.round(elapsed * _DAY, 3), "hour", _HOUR, (note,))
    return Times(elapsed, "second", 1, (f"Times are taken for seconds; {advice}",))


def _stamp(cell: str) -> _Stamp | None:
    """The date, still as text, and the seconds since its midnight; in UTC if there is a zone."""
    if (cell[4:5] == "-" and cell[13:14] in ":") or cell[8:9] == "T":
        with suppress(ValueError):
            moment = datetime.fromisoformat(cell)
            offset = moment.utcoffset()
            clock = moment.hour * _HOUR + moment.minute * 60 + moment.second
            seconds = clock + moment.microsecond / 1e6 - (offset.total_seconds() if offset else 0)
            return _Stamp(moment.date().isoformat(), seconds, "" if offset is None else "utc")
    text = " ".join(cell.lower().split())
    if span := _TIMEDELTA.fullmatch(text):
        return _Stamp("", int(span[1]) / _UNIX_TIMES.get(span[2], 1), "")
    if not (found := _CLOCK.search(text)) or found[1][2:]:
        for pattern, usual in _REWRITINGS:
            text = re.sub(pattern, usual, text)
        if not (found := _CLOCK.search(text)):
            return _Stamp(text, 0, "")
    hour, minute, second, half, zone, sign, zone_hours, zone_minutes, year = found.groups("")
    day = re.sub(r"(?<=\d)t$| at $", "", text[: found.start()]).rstrip(" ,-_") + year
    if len(hour) > 6 or int(hour) > (12 if half else 24 if day else math.inf):
        return None
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    if elapsed := _ELAPSED_DAYS.fullmatch(day):
        day, hours = "", hours + 24 * int(elapsed[1])
    ahead = int(f"{sign}1") * (60 * int(zone_hours or 0) + int(zone_minutes or 0))
    minutes = 60 * (hours - _ZONES.get(zone, 0)) + int(minute) - ahead
    seconds = 60 * minutes + float(second.replace(",", ".") or 0)
    return _Stamp(day, seconds, "utc" if sign or zone in _ZONES else zone)


def _days(table: Table, column: Column, texts: Sequence[str]) -> tuple[Floats, tuple[str, ...]]:
    """The number of each day. The whole column tells whether day, month or year comes first."""
    distinct = list(dict.fromkeys(texts))
    if distinct == [""]:
        return np.zeros(len(texts)), ("The times have no date, and count from one midnight.",)
    readings = {
        first: [_day(text, first) for text in paced(distinct)] for first in ("day", "month")
    }
    by_year = {"year": [_day(text, "year") for text in paced(distinct)]}
    possible = {first: days for first, days in (readings | by_year).items() if all(days)}
    if not possible:
        bad = distinct[max(days.index(0) for days in readings.values())]
        is_mixed = _day(bad, "day") or _day(bad, "month")
        cause = "but earlier dates have day and month the other way" if is_mixed else _NO_TIME
        raise table.cell_error(column, column.cells[texts.index(bad)], cause)
    first = min(possible, key=lambda first: _oddness(possible[first]))
    note = f"Dates are read with the {first} first, which gives the likeliest history."
    rivals = (days for other, days in possible.items() if other != "year")
    is_guess = len(distinct) > 1 and any(days != possible[first] for days in rivals)
    if is_guess:
        table.warn(note)
    numbers = dict(zip(distinct, possible[first], strict=True))
    return np.array([numbers[text] for text in texts], dtype=np.float64), (note,) * is_guess


def _oddness(days: Sequence[int]) -> tuple[bool, int]:
    """A history is likelier to be in order than not, and to be short than long."""
    return sorted(days) not in (days, days[::-1]), max(days) - min(days)


def _day(text: str, first: str) -> int:
    """The number of a date's day, or 0 if it is none. `first` settles what its form leaves open."""
    text = _WEEKDAY.sub("", text).strip(" ,.")
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = found.groups()
    elif found := _IN_NUMBERS.fullmatch(text):
        day, mark, month, year = found.groups()
        if len(day) == 4 or (first == "year" and len(year) < 4):
            day, year = year, day
        elif first == "month" and mark != ".":
            day, month = month, day
    else:
        words = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
        numbers = re.findall(r"\d+", text)
        if len(words) != 1 or words[0][:3] not in _MONTHS or len(numbers) != 2:
            return 0
        month = str(_MONTHS.index(words[0][:3]) + 1)
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    try:
        century = 0 if len(year) > 2 else 1900 if int(year) >= 69 else 2000
        return date(century + int(year), int(month), int(day)).toordinal()
    except ValueError, OverflowError:
        return 0
