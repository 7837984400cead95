"""Histories: ``time,component,state``, with a row for each change of one signal.

A history is first spread out into a table with a column for each signal, in which each row fills
one cell. That is read like any log with gaps. Then `spells` carries each state forward.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError, did_you_mean
from mdd.support.arrays import Int64s

from .. import limits
from ..tabular import Column, Table
from ..tabular.cells import folded, is_number
from ..tabular.columns import split_columns, warn_of_remarks
from ..tabular.grid import make_column
from ..tabular.labels import Labels
from ..tabular.table import listed
from .clock import clock_columns, joined
from .headings import DURATION, END, OTHER_STATE, PLACE, SIGNAL, STATE, TIME, headed
from .quality import good_rows, quality_columns
from .synonyms import labelled, with_synonyms_merged
from .timestamps import Times, is_timestamp, read_times

_HEADINGS = (
    "head those of the history 'time', 'component' and 'state', and one that says whether a "
    "reading is good 'quality'"
)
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


def read_changes(
    table: Table, target: str | None, labels: Labels | None, *, may_merge: bool
) -> Changes | None:
    """None if the table is no history.

    With `may_merge`, words of one meaning are one state, in the signals that have no `labels`.
    """
    table = _with_header_as_row(table)
    if (target is not None and table.find(target)) or not (roles := _roles(table, target)):
        return None
    if not len(table):
        raise table.error(None, "there is no row to reconstruct from")
    clocks, names, states = roles
    qualities = quality_columns(table, states)
    states = [column for column in states if column not in qualities]
    if folded(states[0].name) != "state":
        # A number that never changes is a historian's code, and no state.
        used = [x for x in states if any(x.cells)] or states
        states = [x for x in used if x.cells[1:] or not is_number(x.cells[0])] or used
    for rivals in (names, states):
        if len(rivals) > 1 and folded(rivals[0].name) not in ("component", "state"):
            named = listed([x.name for x in rivals])
            raise table.error(None, f"the columns {named} may mean the same; {_HEADINGS}")
    name, state = names[0], states[0]
    if "" in name.cells:
        raise table.cell_error(name, "", "but each row of a history needs its component")
    signals, spellings = _signals(name)
    for place in (x for x in headed(table, PLACE) if x not in (name, state)):
        _refuse_namesakes(table, place, signals, spellings)
    clock, ends = joined(clocks), headed(table, END)
    for end in (*ends, *headed(table, DURATION)):
        if len(state.cells) == 1 or (end in ends and _leaves_gaps(signals, [clock, *clocks], end)):
            raise table.error(
                None,
                f"the column {end.name!r} makes this a list of outages, but a history has a row "
                "for each change: give each end, and each state at the start, a row of its own",
            )
    warn_of_remarks(table, [*clocks, name, state, *qualities, *ends])
    limits.check_limit(table.source, "cells", len(table) * len(spellings), limits.MAX_TABLE_CELLS)
    filled = np.where(good_rows(table, qualities), state.codes.astype(np.int64) + 1, 0)
    filled = filled.astype(np.min_scalar_type(len(state.cells)))
    columns = (
        make_column(spelling, ("", *state.cells), np.where(signals == number, filled, 0))
        for number, spelling in enumerate(spellings)
    )
    # Blanking merges the cells that no row fills with those that a row leaves empty.
    wide = replace(table, columns=tuple(column.blanked({""}) for column in columns))
    wide, merged = with_synonyms_merged(wide, labelled(wide, labels)) if may_merge else (wide, ())
    times = read_times(table, clock)
    assumptions = *times.assumptions, *merged, *_late_starts(wide, signals, times)
    return Changes(wide, _target(wide, target), signals, times, assumptions)


def read_snapshots(table: Table, target: str | None) -> Changes:
    """A table with a column for each signal and one of times, whose rows hold until the next."""
    if not (clocks := clock_columns(table)) or not len(table):
        raise table.error(None, "settle= (--settle) is for a history, which has a column of times")
    wide = replace(table, columns=tuple(x for x in table.columns if x not in clocks))
    times = read_times(table, joined(clocks))
    signals, own = split_columns(wide, target, is_log=True)
    order = np.argsort(times.seconds, kind="stable")
    if not _has_only_changes([*signals, own], order):
        return Changes(wide, own.name, None, times, times.assumptions)
    note = "Many cells are empty, so an empty one is taken to mean that its signal has not changed."
    wide = replace(wide, columns=tuple(_held(x, order) for x in wide.columns))
    return Changes(wide, own.name, None, times, (*times.assumptions, note))


def warn_of_uneven_rows(table: Table) -> None:
    """Rows that are written when something happens are no fair sample of the time."""
    if len(table) < 3 or not (clocks := clock_columns(table)):
        return
    with suppress(InputError):  # nothing else rests on these times
        pauses = np.diff(np.unique(read_times(table, joined(clocks)).seconds))
        if len(pauses) and pauses.std() > _UNEVEN * pauses.mean():
            table.warn(
                "the rows are unevenly spaced in time, but count alike; if each holds until the "
                "next, give settle=0 (--settle 0) to weigh them by time"
            )


def _with_header_as_row(table: Table) -> Table:
    """A history of three columns needs no headings."""
    if len(table.columns) != 3 or not any(map(is_timestamp, table.header)) or not table.header_line:
        return table
    columns = (
        Column(f"column {number}", (x.name, *x.cells), np.insert(x.codes + np.uint32(1), 0, 0))
        for number, x in enumerate(table.columns, 1)
    )
    distinct = tuple(x.respelt({x.cells[0]: x.cells[0]}) for x in columns)
    return replace(table, columns=distinct, lines=np.insert(table.lines, 0, table.header_line))


def _roles(table: Table, target: str | None) -> list[list[Column]] | None:
    """The columns of the times, and those that may hold the signals and the states."""
    clocks, names, states = clock_columns(table), headed(table, SIGNAL), headed(table, STATE)
    if len(table):
        times, own = [*clocks, *headed(table, TIME)], folded(str(target or "system"))
        others = [x for x in table.columns if x not in times]
        if holders := [x for x in others if clocks and own in map(folded, x.cells)]:
            names = [x for x in names if x in holders] or holders
            others = [x for x in others if x not in names]
            states = states or (others if len(others) == 1 else headed(table, OTHER_STATE))
            if target is not None and not states:
                raise table.error(None, f"it is not clear which column has the states; {_HEADINGS}")
        elif target is None and names and all(map(is_number, names[0].cells)):
            return None
    return [clocks, names, states] if clocks and names and states else None


def _has_only_changes(columns: list[Column], order: Int64s) -> bool:
    """Whether over a third of the cells are empty, and fewer repeat their signal's last state."""
    empty = repeated = 0
    for column in columns:
        codes = column.codes[order]
        filled = codes[codes != column.cells.index("")] if "" in column.cells else codes
        empty += len(codes) - len(filled)
        repeated += int(np.sum(filled[1:] == filled[:-1]))
    return empty > max(repeated, len(columns) * len(order) / 3)


def _held(column: Column, order: Int64s) -> Column:
    """With each empty cell filled from the row before, in this order of the rows."""
    if "" not in column.cells:
        return column
    is_filled = column.codes[order] != column.cells.index("")
    sources = np.maximum.accumulate(np.where(is_filled, np.arange(len(order)), 0))
    codes = np.empty_like(column.codes)
    codes[order] = column.codes[order[sources]]
    return replace(make_column(column.name, column.cells, codes), order=column.order)


def _signals(names: Column) -> tuple[Int64s, list[str]]:
    """The signal of each row, and the first spelling of each. Case and spaces do not count."""
    spellings: dict[str, str] = {}
    for cell in names.cells:
        spellings.setdefault(folded(cell), cell)
    numbers = {key: number for number, key in enumerate(spellings)}
    signals = np.array([numbers[folded(cell)] for cell in names.cells])
    return signals[names.codes], list(spellings.values())


def _refuse_namesakes(table: Table, place: Column, signals: Int64s, spellings: list[str]) -> None:
    """One name at two sites is two things, whose changes must not be merged."""
    place = place.respelt({cell: folded(cell) for cell in place.cells})
    rows = np.flatnonzero(np.array(list(map(bool, place.cells)))[place.codes])
    first = np.empty(len(spellings), np.int64)
    first[signals[rows[::-1]]] = rows[::-1]
    for row in rows[place.codes[rows] != place.codes[first[signals[rows]]]][:1].tolist():
        raise table.error(
            row,
            f"{spellings[signals[row]]!r} has another {place.name!r} here than on line "
            f"{table.lines[first[signals[row]]]}; give each its own file, or put it in the name",
        )


def _leaves_gaps(signals: Int64s, clocks: list[Column], end: Column) -> bool:
    """Whether a state ends other than where its signal's next begins, or where the log ends."""

    def marks(column: Column) -> set[tuple[int, str]]:
        cells = map(column.cells.__getitem__, column.codes.tolist())
        return set(zip(signals.tolist(), cells, strict=True))

    ends = marks(end)
    return all(len({cell for _, cell in ends - marks(x)} - {""}) > 1 for x in clocks)


def _late_starts(wide: Table, signals: Int64s, times: Times) -> tuple[str, ...]:
    """The assumption about signals that have no row at the start. One may be a slip of the pen."""
    late = np.setdiff1d(signals, signals[times.seconds == 0])
    for number in late[np.bincount(signals)[late] == 1][:_MOST_WARNINGS]:
        name, line = wide.header[number], wide.lines[np.argmax(signals == number)]
        wide.warn(f"only line {line} names {name!r}; it is taken for a component of its own")
    names = listed([wide.header[number] for number in late])
    return (f"The state is unknown until the first row of {names}.",) * bool(len(late))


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
