"""Logs: ``component,from,to,level`` and the state before the step, or states with their levels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, did_you_mean

from ..model.component import MAX_STATES, Component
from .columns import split_columns, target_hint, warn_of_misplaced_result, warn_of_remarks
from .declared import Components
from .labels import Labels, Order, given_orders, is_text
from .observed_states import BLANK, UNKNOWN, Part, guessed_order, read_parts, state_numbers
from .table import Column, Dialect, Table, TableSource, read_table
from .table.cells import folded
from .table.table import listed

STEP_COLUMNS = ("component", "from", "to")
LEVEL_COLUMNS = ("level", "before", "after")
_MOST_EXPLAINED = 20

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Log:
    """The possible rows of a log. What a row does not say is BLANK."""

    source: str
    components: tuple[Component, ...]
    levels: int
    level_names: Order | None
    lines: Numbers
    states: NDArray[np.unsignedinteger[Any]]
    """The state before each step, with a column for each component."""
    stepping: Numbers
    """The number of the component that stepped."""
    targets: Numbers
    """The state that it stepped to."""
    crossed: Numbers
    before: Numbers
    """The level before the step, or that of a plain observation."""
    after: Numbers
    skipped: tuple[int, ...]
    """The lines of the impossible rows."""


class _Steps(NamedTuple):
    stepping: Numbers
    origins: Numbers
    targets: Numbers


class _Mistakes:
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


def read(
    source: TableSource,
    dialect: Dialect | None = None,
    *,
    components: Components | None = None,
    levels: int | None = None,
    target: str | None = None,
    labels: Labels | None = None,
    skip_invalid: bool = False,
) -> Log:
    """Read a log of steps, or a truth table that may have rows missing."""
    dialect = dialect or Dialect()
    table = read_table(source, dialect, key=STEP_COLUMNS[0])
    named = _named_columns(table, target)
    has_steps = "component" in named
    others = [column for column in table.columns if column not in named.values()]
    stepped_to = _stepped_to(named["component"], named["to"]) if has_steps else None
    level_columns = [named[x] for x in LEVEL_COLUMNS if x in named and any(named[x].cells)]
    orders = given_orders(table, [*others, *level_columns], labels, is_log=True)
    is_last_by_default = not has_steps and target is None
    hint = target_hint(named["level"]) if is_last_by_default else ""
    parts = read_parts(table, others, components, orders, dialect, stepped_to=stepped_to, hint=hint)
    warn_of_remarks(table, [*named.values(), *(part.column for part in parts)])
    if is_last_by_default:
        warn_of_misplaced_result(table, others, named["level"])
    level_names = _level_names(table, level_columns, orders, levels, may_guess=not has_steps)

    mistakes = _Mistakes(table)
    steps = _read_steps(table, named, parts, mistakes)
    states = _read_states(parts, steps, mistakes)
    crossed, before, after = (
        _read_levels(named.get(name), level_names, levels, mistakes) for name in LEVEL_COLUMNS
    )
    crossed, before = _check_levels(steps, crossed, before, after, mistakes)
    mistakes.report(skip_invalid)

    kept = ~mistakes.found
    if levels is None and level_names is None and not kept.any():
        raise table.error(None, "there is no row to reconstruct from")
    highest = int(max(each[kept].max(initial=0) for each in (crossed, before, after)))
    return Log(
        table.source,
        tuple(part.component for part in parts),
        levels or len(level_names or ()) or highest + 1,
        level_names,
        table.lines[kept],
        states[kept],
        steps.stepping[kept],
        steps.targets[kept],
        crossed[kept],
        before[kept],
        after[kept],
        tuple(table.lines[~kept].tolist()),
    )


def _named_columns(table: Table, target: str | None) -> dict[str, Column]:
    """The columns that hold no component's state, by what they hold."""
    if sum(table.find(name) is not None for name in STEP_COLUMNS) < 2:
        return {"level": split_columns(table, target, is_log=True)[1]}
    if target is not None:
        raise table.error(None, "target= (--target) does not apply to a log of steps")
    named = {name: table.column(name) for name in STEP_COLUMNS}
    for name in LEVEL_COLUMNS:
        column = table.find(name)
        if column is not None and column.name not in named["component"].cells:
            named[name] = column
    if ("before" in named) != ("after" in named) or len(named) == len(STEP_COLUMNS):
        raise table.error(None, "a log needs the column 'level', or both 'before' and 'after'")
    return named


def _stepped_to(names: Column, targets: Column) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    width = len(targets.cells)
    for pair in np.unique(names.codes.astype(np.int64) * width + targets.codes).tolist():
        cells.setdefault(folded(names.cells[pair // width]), []).append(targets.cells[pair % width])
    return cells


def _level_names(
    table: Table,
    columns: list[Column],
    orders: dict[str, Order],
    levels: int | None,
    *,
    may_guess: bool,
) -> Order | None:
    names = next((orders[column.name] for column in columns if column.name in orders), None)
    if names is None and columns and is_text(columns[0]):
        names = guessed_order(table, columns[0], may_guess=may_guess)
    if names and levels not in (None, len(names)):
        raise table.error(None, f"there are {levels} levels, but the labels {listed(names)}")
    return names


def _read_steps(
    table: Table, named: dict[str, Column], parts: Sequence[Part], mistakes: _Mistakes
) -> _Steps:
    steps = _Steps(*(np.full(len(table), BLANK) for _ in STEP_COLUMNS))
    if "component" not in named:
        return steps
    names = named["component"]
    numbers = {part.column: number for number, part in enumerate(parts)}
    found = [numbers.get(c, UNKNOWN) if (c := table.find(x)) else UNKNOWN for x in names.cells]
    found = [number if cell else BLANK for cell, number in zip(names.cells, found, strict=True)]
    steps.stepping[:] = np.array(found, dtype=np.int64)[names.codes]
    known = [part.component.name for part in parts]
    mistakes.add(
        steps.stepping == UNKNOWN,
        lambda row: f"unknown component {names[row][:80]!r}{did_you_mean(names[row], known)}",
    )
    for column, states in ((named["from"], steps.origins), (named["to"], steps.targets)):
        is_filled = np.array(list(map(bool, column.cells)), dtype=np.bool_)[column.codes]
        mistakes.add_cells(is_filled & (steps.stepping == BLANK), column, "but no component steps")
        for number in sorted(set(found) - {BLANK, UNKNOWN}):
            part, rows = parts[number], steps.stepping == number
            states[rows] = state_numbers(column.cells, part.spelling)[column.codes[rows]]
            mistakes.add_cells(rows & (states < 0), column, _which_states(part))
    return steps


def _read_states(
    parts: Sequence[Part], steps: _Steps, mistakes: _Mistakes
) -> NDArray[np.unsignedinteger[Any]]:
    most = max(part.component.state_count for part in parts)
    states = np.empty((len(steps.stepping), len(parts)), dtype=np.min_scalar_type(most))
    own = np.full(len(states), BLANK)
    for number, part in enumerate(parts):
        found = state_numbers(part.column.cells, part.spelling)[part.column.codes]
        steps_here = steps.stepping == number
        found = np.where(steps_here & (found == BLANK), steps.origins, found)
        mistakes.add_cells(found < 0, part.column, _which_states(part))
        own[steps_here] = found[steps_here]
        states[:, number] = np.maximum(found, 0)

    def elsewhere(row: int) -> str:
        component, _, spelling = parts[steps.stepping[row]]
        origin, state = (spelling[each[row]] for each in (steps.origins, own))
        return f"{component.name!r} cannot step from {origin}: the row has it in state {state}"

    mistakes.add(own != steps.origins, elsewhere)
    return states


def _which_states(part: Part) -> str:
    return f"but {part.component.name!r} has the states {listed(part.spelling)}"


def _read_levels(
    column: Column | None, names: Order | None, levels: int | None, mistakes: _Mistakes
) -> Numbers:
    if column is None:
        return np.full(len(mistakes.found), BLANK)
    found: Numbers = state_numbers(column.cells, names)[column.codes]
    count = levels or MAX_STATES
    allowed = listed(names) if names else f"whole numbers from 0 to {count - 1}"
    mistakes.add_cells((found == UNKNOWN) | (found >= count), column, f"but levels are {allowed}")
    return found


def _check_levels(
    steps: _Steps, level: Numbers, before: Numbers, after: Numbers, mistakes: _Mistakes
) -> tuple[Numbers, Numbers]:
    """The level crossed and the level before, once a plain observation's has become the latter."""
    is_plain, has_level = steps.stepping == BLANK, level >= 0
    has_both = (before >= 0) & (after >= 0)
    direction = np.sign(steps.targets - steps.origins)
    highest = np.maximum(level, np.maximum(before, after))
    differ = np.any([(each >= 0) & (each != highest) for each in (level, before, after)], axis=0)
    is_between = (np.minimum(before, after) < level) & (level <= np.maximum(before, after))
    is_step = ~is_plain

    def refuse(rows: NDArray[np.bool_], cause: str) -> None:
        mistakes.add(rows, lambda _: cause)

    refuse(highest < 0, "the system's level is missing")
    refuse(is_plain & differ, "no component steps, so the row can have only one level")
    refuse(is_step & ((before >= 0) != (after >= 0)), "a step needs both 'before' and 'after'")
    refuse(is_step & (level == 0), "no step crosses the lowest level: the system is never below it")
    refuse(
        is_step & (direction == 0) & (has_level | differ),
        "the component stays in its state, so the system's level cannot change",
    )
    refuse(has_both & (direction < 0) & (after > before), "a failure cannot raise the level")
    refuse(has_both & (direction > 0) & (after < before), "a repair cannot lower the level")
    refuse(
        is_step & has_both & has_level & ~is_between,
        "the level crossed does not lie between 'before' and 'after'",
    )
    return np.where(is_plain | has_both, BLANK, level), np.where(is_plain, highest, before)


def _ranges(lines: Sequence[int]) -> str:
    """Every one of the rising numbers, with long runs written as ranges."""
    runs = np.split(np.array(lines), np.flatnonzero(np.diff(lines) > 1) + 1)
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 9 else ", ".join(map(str, run)) for run in runs
    )
