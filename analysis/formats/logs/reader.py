"""Logs: steps of components with the state before each, states with their levels, or a history."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import did_you_mean
from mdd.support.arrays import Int64s
from mdd.support.limits import checkpoint

from ...model.component import MAX_STATES
from ..tabular import Column, Dialect, Table, TableSource, read_table
from ..tabular.cells import folded
from ..tabular.columns import split_columns, target_hint, warn_of_misplaced_result, warn_of_remarks
from ..tabular.declared import Components
from ..tabular.labels import (
    GIVE_THE_ORDER,
    FoundOrder,
    Labels,
    Order,
    given_orders,
    guessed_orders,
    is_text,
)
from ..tabular.table import Codes, listed
from .history import read_changes, read_snapshots, warn_of_uneven_rows
from .log import Log
from .mistakes import Mistakes
from .observed_states import (
    BLANK,
    UNKNOWN,
    ComponentColumn,
    order_of_words,
    orders_of_steady_signals,
    read_parts,
    state_numbers,
    with_gaps_blank,
)
from .oddities import oddities, oddities_of_sample
from .spells import as_spells
from .synonyms import labelled

STEP_COLUMNS = ("component", "from", "to")
LEVEL_COLUMNS = ("level", "before", "after")
_COUNTED_FROM_ONE = f"States count from 0, which no row shows; if these do not, {GIVE_THE_ORDER}."


class _Steps(NamedTuple):
    stepping: Int64s
    origins: Int64s
    targets: Int64s


def read_log(
    source: TableSource,
    dialect: Dialect | None = None,
    *,
    components: Components | None = None,
    levels: int | None = None,
    target: str | None = None,
    labels: Labels | None = None,
    skip_invalid: bool = False,
    settle: float | None = None,
    is_sample: bool = False,
) -> Log:
    """Read a log of steps, a truth table that may have rows and cells missing, or a history.

    `is_sample` says that probabilities will be estimated from it.
    """
    dialect = dialect or Dialect()
    table = read_table(source, dialect, key=STEP_COLUMNS[0])
    has_levels = _has_steps(table) and any(map(table.find, LEVEL_COLUMNS))
    changes = (
        None if has_levels else read_changes(table, target, labels, may_merge=components is None)
    )
    if not changes and settle is not None:
        if has_levels:
            raise table.error(None, "settle= (--settle) is for a history, not for a log of steps")
        changes = read_snapshots(table, target)
    if changes:
        table, target = changes.table, changes.target
    elif is_sample and not has_levels:
        warn_of_uneven_rows(table)
    table = with_gaps_blank(table, labels, has_steps=not changes and _has_steps(table))
    named = {"level": table.column(changes.target)} if changes else _named_columns(table, target)
    has_steps = "component" in named
    others = [column for column in table.columns if column not in named.values()]
    stepped_to = _stepped_to(named["component"], named["to"]) if has_steps else None
    level_columns = [named[x] for x in LEVEL_COLUMNS if x in named and any(named[x].cells)]
    orders = given_orders(table, [*others, *level_columns], labels, is_log=True)
    if changes and changes.signals is not None:
        stepped_to = {folded(column.name): [] for column in others}
        steady = level_columns if components is not None else table.columns
        orders = orders_of_steady_signals(table, steady) | orders
    is_last_by_default = not has_steps and target is None
    hint = target_hint(named["level"]) if is_last_by_default else ""
    parts = read_parts(table, others, components, orders, dialect, stepped_to=stepped_to, hint=hint)
    warn_of_remarks(table, [*named.values(), *(part.column for part in parts)])
    if is_last_by_default:
        warn_of_misplaced_result(table, others, named["level"])
    named_levels = _level_names(table, level_columns, orders, levels, may_guess=stepped_to is None)
    level_names = named_levels.labels or None
    guesses = {part.column.name: part.spelling for part in parts if part.is_guessed}
    if named_levels.is_guessed:
        guesses[level_columns[0].name] = named_levels.labels
    assumptions = guessed_orders(guesses)
    for assumption in assumptions:
        table.warn(assumption)

    mistakes = Mistakes(table)
    steps = _read_steps(table, named, parts, mistakes)
    states, gaps = _read_states(parts, steps, mistakes)
    crossed, before, after = (
        _read_levels(named.get(name), level_names, levels, mistakes) for name in LEVEL_COLUMNS
    )
    crossed, before = _check_levels(steps, crossed, before, after, mistakes)
    mistakes.report(skip_invalid)

    kept = ~mistakes.found
    highest = int(max(each[kept].max(initial=BLANK) for each in (crossed, before, after)))
    if levels is None and level_names is None and highest == BLANK:
        raise table.error(None, "there is no row to reconstruct from: none has the system's level")
    rows = np.s_[:] if kept.all() else kept
    log = Log(
        table.source,
        tuple(part.component for part in parts),
        levels or len(level_names or ()) or highest + 1,
        level_names,
        table.lines[rows],
        states[rows],
        gaps[rows],
        steps.stepping[rows],
        steps.targets[rows],
        crossed[rows],
        before[rows],
        after[rows],
        int(kept.sum()),
        tuple(table.lines[~kept].tolist()),
        assumptions,
    )
    if changes:
        log = as_spells(log, changes, settle)
        cautions = tuple(oddities(log, changes, labelled(table, labels), is_sample=is_sample))
    else:
        cautions = tuple(oddities_of_sample(log)) if is_sample and labels is None else ()
    if components is None and all(part.lacks_zero for part in parts):
        cautions += (_COUNTED_FROM_ONE,)
    for caution in cautions:
        table.warn(caution)
    return replace(log, cautions=cautions)


def _has_steps(table: Table) -> bool:
    return sum(table.find(name) is not None for name in STEP_COLUMNS) >= 2


def _named_columns(table: Table, target: str | None) -> dict[str, Column]:
    """The columns that hold no component's state, by what they hold."""
    if not _has_steps(table):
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
) -> FoundOrder:
    """Without labels if the levels are numbers."""
    names = next((orders[column.name] for column in columns if column.name in orders), ())
    is_guessed = False
    if not names and columns and is_text(columns[0]):
        more = (cell for column in columns[1:] for cell in column.cells)
        names, is_guessed = order_of_words(table, columns[0], more, may_guess=may_guess)
    if names and levels not in (None, len(names)):
        raise table.error(None, f"there are {levels} levels, but the labels {listed(names)}")
    return FoundOrder(names, is_guessed)


def _read_steps(
    table: Table, named: dict[str, Column], parts: Sequence[ComponentColumn], mistakes: Mistakes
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
            checkpoint()
            part, rows = parts[number], steps.stepping == number
            states[rows] = state_numbers(column.cells, part.spelling)[column.codes[rows]]
            mistakes.add_cells(rows & (states < 0), column, _which_states(part))
    return steps


def _read_states(
    parts: Sequence[ComponentColumn], steps: _Steps, mistakes: Mistakes
) -> tuple[Codes, NDArray[np.bool_]]:
    most = max(part.component.state_count for part in parts)
    states = np.empty((len(steps.stepping), len(parts)), np.min_scalar_type(most), order="F")
    gaps = np.empty(states.shape, np.bool_, order="F")
    own = np.full(len(states), BLANK)
    for number, part in enumerate(parts):
        checkpoint()
        found = state_numbers(part.column.cells, part.spelling)[part.column.codes]
        steps_here = steps.stepping == number
        found = np.where(steps_here & (found == BLANK), steps.origins, found)
        mistakes.add_cells(found == UNKNOWN, part.column, _which_states(part))
        own[steps_here] = found[steps_here]
        states[:, number], gaps[:, number] = np.maximum(found, 0), found == BLANK

    def elsewhere(row: int) -> str:
        component, _, spelling, *_ = parts[steps.stepping[row]]
        origin, state = (spelling[each[row]] for each in (steps.origins, own))
        return f"{component.name!r} cannot step from {origin}: the row has it in state {state}"

    mistakes.add(own != steps.origins, elsewhere)
    return states, gaps


def _which_states(part: ComponentColumn) -> str:
    return f"but {part.component.name!r} has the states {listed(part.spelling)}"


def _read_levels(
    column: Column | None, names: Order | None, levels: int | None, mistakes: Mistakes
) -> Int64s:
    if column is None:
        return np.full(len(mistakes.found), BLANK)
    found: Int64s = state_numbers(column.cells, names)[column.codes]
    count = levels or MAX_STATES
    allowed = listed(names) if names else f"whole numbers from 0 to {count - 1}"
    mistakes.add_cells((found == UNKNOWN) | (found >= count), column, f"but levels are {allowed}")
    return found


def _check_levels(
    steps: _Steps, level: Int64s, before: Int64s, after: Int64s, mistakes: Mistakes
) -> tuple[Int64s, Int64s]:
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
