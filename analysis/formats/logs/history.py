"""Histories: ``time,component,state``, with a row for each change of one signal.

A history is first spread out into a table with a column for each signal, in which each row fills
one cell. That is read like any log with gaps. Then `spells` carries each state forward.
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, did_you_mean
from mdd.support.arrays import Int64s

from .. import limits
from ..tabular import Column, Table
from ..tabular.cells import folded, is_number
from ..tabular.columns import split_columns, warn_of_remarks
from ..tabular.grid import make_column
from ..tabular.table import listed
from .synonyms import with_synonyms_merged
from .timestamps import Times, is_timestamp, read_times

_TIME = re.compile(
    r"(event|start|local|utc|unix|elapsed)?(date(and)?time|t(ime)?stamp|time|date|ts|t|when|epoch"
    r"|seconds?|minutes?|hours?|days?)(utc|local|ms|s|sec|seconds|min|minutes|h|hours|d|days)?"
)
_SIGNAL = re.compile(
    r"(component|tag|signal|sensor|equipment|asset|unit|device|point|item|machine)"
    r"(name|id|no|number|path)?|name"
)
_STATE = re.compile(r"(new|to)?(state|status|value|condition)")
_STEP_ENDS = re.compile(r"to|event")
_END = re.compile(r"(end|stop|finish)(date)?(time)?|until")
_DURATION = re.compile("duration")
_QUALITY = re.compile("quality")
_GOOD = re.compile(r"|good.*|ok|192|true")
_NOT_GOOD = re.compile(r"(bad|uncertain|questionable|substituted).*")
_MOST_WARNINGS = 5
_UNEVEN = 0.5
"""The spread of the pauses between rows, over their mean; it is 1 for random events."""


class Changes(NamedTuple):
    """The rows of a history."""

    table: Table
    """With a column for each signal."""
    target: str
    signals: Int64s | None
    """The column that each row fills; None if each fills all."""
    times: Times
    assumptions: tuple[str, ...]


def read_changes(table: Table, target: str | None, *, may_merge: bool) -> Changes | None:
    """None if the table is no history. With `may_merge`, words of one meaning are one state."""
    if (target is not None and table.find(target)) or not (roles := _roles(table, target)):
        return None
    if not len(table):
        raise table.error(None, "there is no row to reconstruct from")
    clocks, names, states = roles
    qualities = _headed(table, _QUALITY)[:1] or _status_of_values(table, states)
    states = [column for column in states if column not in qualities]
    for rivals in (names, states):
        if len(rivals) > 1 and folded(rivals[0].name) not in ("component", "state"):
            raise table.error(
                None,
                f"the columns {listed([x.name for x in rivals])} may mean the same; head those of "
                "the history 'time', 'component' and 'state', and one that says "
                "whether a reading is good 'quality'",
            )
    name, state = names[0], states[0]
    if "" in name.cells:
        raise table.cell_error(name, "", "but each row of a history needs its component")
    clock, used = _clock(table, clocks)
    signals, spellings = _signals(name)
    ends = _headed(table, _END)
    for end in (*ends, *_headed(table, _DURATION)):
        if len(state.cells) == 1 or (end in ends and _leaves_gaps(signals, clock, end)):
            raise table.error(
                None,
                f"the column {end.name!r} makes this a list of outages, but a history has a row "
                "for each change: give each end, and each state at the start, a row of its own",
            )
    warn_of_remarks(table, [*used, name, state, *qualities, *ends])
    limits.check_limit(table.source, "cells", len(table) * len(spellings), limits.MAX_TABLE_CELLS)
    filled = np.where(_is_good(table, qualities), state.codes.astype(np.int64) + 1, 0)
    filled = filled.astype(np.min_scalar_type(len(state.cells)))
    columns = (
        make_column(spelling, ("", *state.cells), np.where(signals == number, filled, 0))
        for number, spelling in enumerate(spellings)
    )
    # Blanking merges the cells that no row fills with those that a row leaves empty.
    wide = replace(table, columns=tuple(column.blanked({""}) for column in columns))
    wide, merged = with_synonyms_merged(wide) if may_merge else (wide, ())
    times = read_times(table, clock)
    assumptions = *times.assumptions, *merged, *_late_starts(wide, signals, times)
    return Changes(wide, _target(wide, target), signals, times, assumptions)


def read_snapshots(table: Table, target: str | None) -> Changes:
    """A table with a column for each signal and one of times, whose rows hold until the next."""
    if not (clocks := _clocks(table)) or not len(table):
        raise table.error(None, "settle= (--settle) is for a history, which has a column of times")
    clock, used = _clock(table, clocks)
    wide = replace(table, columns=tuple(x for x in table.columns if x not in used))
    times, own = read_times(table, clock), split_columns(wide, target, is_log=True)[1]
    return Changes(wide, own.name, None, times, times.assumptions)


def warn_of_uneven_rows(table: Table) -> None:
    """Rows that are written when something happens are no fair sample of the time."""
    if len(table) < 3 or not (clocks := _clocks(table)):
        return
    with suppress(InputError):  # nothing else rests on these times
        pauses = np.diff(np.unique(read_times(table, _clock(table, clocks)[0]).seconds))
        if len(pauses) and pauses.std() > _UNEVEN * pauses.mean():
            table.warn(
                "the rows are unevenly spaced in time, but count alike; if each holds until the "
                "next, give settle=0 (--settle 0) to weigh them by time"
            )


def _clocks(table: Table) -> list[Column]:
    dated = (x for x in table.columns if x.cells and is_timestamp(x.cells[0]))
    return _headed(table, _TIME) or list(dated)[:1]


def _roles(table: Table, target: str | None) -> list[list[Column]] | None:
    """The columns that may hold the times, the signals and the states: by heading, or content."""
    clocks, names, states = _clocks(table), _headed(table, _SIGNAL), _headed(table, _STATE)
    if len(table):
        others, own = [x for x in table.columns if x not in clocks], folded(str(target or "system"))
        if holders := [x for x in others if clocks and own in map(folded, x.cells)]:
            names = [x for x in names if x in holders] or holders
            others = [x for x in others if x not in names]
            states = states or (others if len(others) == 1 else _headed(table, _STEP_ENDS))
        elif target is None and names and all(map(is_number, names[0].cells)):
            return None
    return [clocks, names, states] if clocks and names and states else None


def _headed(table: Table, pattern: re.Pattern[str]) -> list[Column]:
    """The columns with such a name, with the manual's own names first."""
    bare = {x: re.sub(r"[(\[].*|[_./&-]", "", folded(x.name)) for x in table.columns}
    found = [column for column, name in bare.items() if pattern.fullmatch(name)]
    return sorted(found, key=lambda column: bare[column] not in ("time", "component", "state"))


def _status_of_values(table: Table, states: list[Column]) -> list[Column]:
    """Beside ``Value``, a historian's ``Status`` of ``Good`` or ``Bad`` is that value's quality."""
    value, status = table.find("value"), table.find("status")
    if value is None or status is None or len(states) != 2:
        return []
    words = list(map(folded, status.cells))
    is_quality = all(x.startswith("good") or _NOT_GOOD.fullmatch(x) for x in filter(None, words))
    if not is_quality:
        return []
    if any(map(_NOT_GOOD.fullmatch, words)):  # then it could be the state too
        table.warn(f"the column {status.name!r} is taken for the quality of {value.name!r}")
    return [status]


def _clock(table: Table, clocks: list[Column]) -> tuple[Column, list[Column]]:
    """The column of the times, and those that it is made of: the date may have one of its own."""
    time, day = clocks[0], table.find("date")
    if day is None or day is time or not re.match(r"\d\d?:", time.cells[0]):
        return time, [time]
    width = len(time.cells)
    pairs, codes = np.unique(day.codes.astype(np.int64) * width + time.codes, return_inverse=True)
    cells = (f"{day.cells[x // width]} {time.cells[x % width]}".strip() for x in pairs.tolist())
    return Column(time.name, tuple(cells), codes.astype(np.uint32)), [day, time]


def _signals(names: Column) -> tuple[Int64s, list[str]]:
    """The signal of each row, and the first spelling of each. Case and spaces do not count."""
    spellings: dict[str, str] = {}
    for cell in names.cells:
        spellings.setdefault(folded(cell), cell)
    numbers = {key: number for number, key in enumerate(spellings)}
    signals = np.array([numbers[folded(cell)] for cell in names.cells])
    return signals[names.codes], list(spellings.values())


def _leaves_gaps(signals: Int64s, clock: Column, end: Column) -> bool:
    """Whether a state ends other than where its signal's next begins, or where the log ends."""

    def marks(column: Column) -> set[tuple[int, str]]:
        cells = map(column.cells.__getitem__, column.codes.tolist())
        return set(zip(signals.tolist(), cells, strict=True))

    return len({cell for _, cell in marks(end) - marks(clock)} - {""}) > 1


def _late_starts(wide: Table, signals: Int64s, times: Times) -> tuple[str, ...]:
    """The assumption about signals that have no row at the start. One may be a slip of the pen."""
    late = np.setdiff1d(signals, signals[times.seconds == 0])
    for number in late[np.bincount(signals)[late] == 1][:_MOST_WARNINGS]:
        name, line = wide.header[number], wide.lines[np.argmax(signals == number)]
        wide.warn(f"only line {line} names {name!r}; it is taken for a component of its own")
    names = listed([wide.header[number] for number in late])
    return (f"The state is unknown until the first row of {names}.",) * bool(len(late))


def _is_good(table: Table, qualities: list[Column]) -> NDArray[np.bool_]:
    is_good = np.ones(len(table), dtype=np.bool_)
    for column in qualities:
        is_good = np.array([bool(_GOOD.fullmatch(folded(x))) for x in column.cells])[column.codes]
        if bad := int(np.sum(~is_good)):
            rows = f"{bad:,} row{'s' * (bad > 1)}"
            table.warn(f"the state is taken as unknown in {rows} whose quality is not 'good'")
    return is_good


def _target(wide: Table, target: str | None) -> str:
    column = wide.find("system" if target is None else str(target))
    if column is None:
        hint = did_you_mean(str(target), wide.header) or f"; there are {listed(wide.header)}"
        if target is None:
            raise wide.error(None, f"name the system's own signal with target= (--target){hint}")
        raise wide.error(None, f"no signal is named {target!r}{hint}")
    if len(wide.columns) < 2:
        raise wide.error(None, f"the history has no signal but the system's, {column.name!r}")
    return column.name
