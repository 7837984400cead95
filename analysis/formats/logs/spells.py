"""From a row for each change to a row for each spell in which no signal changes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap

import numpy as np

from mdd.support.arrays import Int64s
from mdd.support.limits import checkpoint

from ..tabular import Table
from .history import Changes
from .log import History, Log
from .observed_states import BLANK

_MICROSECOND = 1e-6


def as_spells(log: Log, changes: Changes, settle: float | None) -> Log:
    """`log` has the rows of `changes` as they stand, each with gaps for what it does not say."""
    table, _, _, times, assumptions = changes
    instants, moments = np.unique(times.seconds, return_inverse=True)
    signals = [_changing(table, moments, *each) for each in _readings(log, changes)]
    # A spell goes by the line that began it: the system's, if that is one of several.
    lines = np.full(len(instants), BLANK)
    for rows, _ in signals:
        lines[moments[rows]] = table.lines[rows]
    starts = np.flatnonzero(lines != BLANK)

    def carried_forward(rows: Int64s, said: Int64s) -> Int64s:
        checkpoint()
        lengths = np.diff(np.searchsorted(starts, moments[rows]), prepend=0, append=len(starts))
        return np.repeat(np.concatenate([[BLANK], said]), lengths)

    states = np.empty((len(starts), len(log.components)), dtype=log.states.dtype, order="F")
    gaps = np.empty(states.shape, dtype=np.bool_, order="F")
    for number, column in enumerate(starmap(carried_forward, signals[:-1])):
        states[:, number], gaps[:, number] = np.maximum(column, 0), column == BLANK
    levels, seconds = carried_forward(*signals[-1]), np.diff(instants[starts], append=instants[-1])
    is_brief = seconds <= settle + _MICROSECOND if settle else np.zeros(len(starts), np.bool_)
    if settle and (is_brief | (levels == BLANK)).all():
        raise table.error(None, f"no state of the system lasts longer than the lag, {settle:g} s")
    ignored = (
        f"The system's level is ignored in {int(is_brief.sum()):,} of {len(starts):,} spells, "
        f"which last no more than {settle or 0:g} s."
    )
    nothing = np.full(len(starts), BLANK)
    return replace(
        log,
        lines=lines[starts],
        states=states,
        gaps=gaps,
        stepping=nothing,
        targets=nothing,
        crossed=nothing,
        before=np.where(is_brief, BLANK, levels),
        after=nothing,
        assumptions=(*log.assumptions, *assumptions, *[ignored] * bool(settle)),
        history=History(seconds / times.seconds_in_unit, times.unit, levels),
    )


def _readings(log: Log, changes: Changes) -> Iterator[tuple[Int64s, Int64s]]:
    """For each component and then the system, its rows, and the state that each gives it.

    After an impossible row, the state is unknown.
    """
    table, size = changes.table, len(log.components)
    places = np.full(len(table), BLANK)
    places[np.searchsorted(table.lines, log.lines)] = np.arange(len(log.lines))
    for number, name in enumerate([*(part.name for part in log.components), changes.target]):
        rows = np.arange(len(table))
        if changes.signals is not None:
            rows = rows[changes.signals == table.columns.index(table.column(name))]
        own = places[rows]
        if number == size:
            yield rows, np.where(own == BLANK, BLANK, log.before[own])
        else:
            is_unknown = (own == BLANK) | log.gaps[own, number]
            yield rows, np.where(is_unknown, BLANK, log.states[own, number].astype(np.int64))


def _changing(table: Table, moments: Int64s, rows: Int64s, said: Int64s) -> tuple[Int64s, Int64s]:
    """Those of one signal's rows that change it, in order of time, and what they say.

    Of several at one instant the last counts. If the rows are in no order, none is the last, and
    the state is unknown.
    """
    steps = np.diff(moments[rows])
    is_rising, is_falling = (steps >= 0).all(), (steps <= 0).all()
    if is_falling and not is_rising:
        rows, said = rows[::-1], said[::-1]
    order = np.argsort(moments[rows], kind="stable")
    rows, said = rows[order], said[order]
    is_last = np.diff(moments[rows], append=-1) != 0
    clashes = rows[:-1][~is_last[:-1] & (np.diff(said) != 0)]
    rows, said = rows[is_last], said[is_last]
    if len(clashes) and not (is_rising or is_falling):
        said[np.isin(moments[rows], moments[clashes])] = BLANK
        table.warn(
            f"line {table.lines[clashes[0]]} gives its signal one of two states at one instant, "
            "and the rows are in no order; the state is taken as unknown until the next change"
        )
    is_change = np.diff(said, prepend=BLANK) != 0
    return rows[is_change], said[is_change]
