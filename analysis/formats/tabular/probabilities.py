"""Probabilities files: ``component,p0,p1,...``, with a row for each component."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from mdd.errors import InputError, did_you_mean
from mdd.support.files import FilePath
from mdd.support.limits import paced

from ...model.component import Component
from .. import limits
from . import percentages
from .cells import folded, heading, is_error, is_in_percent, is_missing
from .labels import numbered
from .reader import TableSource, read_table
from .table import Column, Dialect, Table, listed
from .words import is_state_word, probability_kind, seems_to_matter, usual_order
from .writer import write_table

_NAME_COLUMN = "component"
_NUMBERED = re.compile(r"p?_?\(?(?:state)?_?(\d{1,9})\)?")
_TOTALS = ("unavailability", "availability")
_ROUNDING = Decimal("1e-5")


class _Entry(NamedTuple):
    """The filled cells of one row, by the state that their column is for."""

    row: int
    by_state: dict[str, Decimal]
    first_state: int
    """0, or 1 in a file that has no column p0."""


def read_components(
    source: TableSource,
    dialect: Dialect | None = None,
    states: dict[str, tuple[str, ...]] | None = None,
    expected: Iterable[str] = (),
) -> tuple[Component, ...]:
    """The components of a probabilities file, in its order.

    Given the labels of the `states` of some components, return just those, in that order. Their
    names are matched whatever the letter case, and keep the spelling of this file. The rows of
    these, and of other `expected` components, are never taken for notes.
    """
    table = read_table(
        source,
        (dialect or Dialect())._replace(header=None),
        key=_NAME_COLUMN,
        names=set(map(folded, states or expected)),
        rows_are="components",
    )
    limits.check_limit(table.source, "components", len(table), limits.MAX_COMPONENTS)
    labels = {folded(label) for each in (states or {}).values() for label in each}
    entries = _entries(table, labels)
    if states is None:
        return tuple(_component(table, name, entry, None) for name, entry in paced(entries.items()))
    names = _matching_names(table, list(entries), list(states))
    return tuple(
        _component(table, name, entries[name], own)
        for name, own in zip(names, states.values(), strict=True)
    )


def write_components(path: FilePath, components: Sequence[Component]) -> None:
    """Write the probabilities of components, all of which must have them."""
    width = max((component.state_count for component in components), default=2)

    def rows() -> Iterator[list[object]]:
        for component in components:
            if (row := component.probabilities) is None:
                raise InputError(f"{path}: {component.name!r} has no probabilities to write")
            yield [component.name, *row.tolist(), *[None] * (width - len(row))]

    write_table(path, [_NAME_COLUMN, *(f"p{state}" for state in range(width))], rows())


def _entries(table: Table, labels: set[str]) -> dict[str, _Entry]:
    names = table.find(_NAME_COLUMN) or table.find("name") or table.row_names
    names = names or table.column(_NAME_COLUMN)
    if not len(table):
        raise table.error(None, "there are no rows below the header")
    for cell in names.cells:
        if not cell or is_error(cell):
            raise table.cell_error(names, cell, "where a component's name is needed")
    columns = _state_columns(table, names, labels)
    by_row = zip(*(_numbers(table, column) for column in columns.values()), strict=True)
    first_state = 0 if "0" in columns else 1
    entries: dict[str, _Entry] = {}
    for row, (code, numbers) in enumerate(paced(zip(names.codes.tolist(), by_row, strict=True))):
        filled = {state: p for state, p in zip(columns, numbers, strict=True) if p is not None}
        first = entries.setdefault(names.cells[code], _Entry(row, filled, first_state))
        if first.by_state != filled:
            raise table.error(
                row, f"{names[row]!r} has other probabilities on line {table.lines[first.row]}"
            )
    return entries


def _state_columns(table: Table, names: Column, labels: set[str]) -> dict[str, Column]:
    """The columns of probabilities, by the number or the label of their state."""
    columns: dict[str, Column] = {}
    for column in table.columns:
        name = heading(column.name)
        number = _NUMBERED.fullmatch(name)
        spellings = (name, name.removeprefix("p_"), name.removeprefix("p"))
        state = next((s for s in spellings if s in labels), None)
        state = state or ("unavailability" if name == "q" else probability_kind(name))
        state = str(int(number[1])) if number else state
        if state and column is not names and columns.setdefault(state, column) is not column:
            raise table.error(
                None, f"{columns[state].name!r} and {column.name!r} are columns for the same state"
            )
    if set(columns) <= set(_TOTALS):
        in_words = {_state_word(x): x for x in table.columns if is_state_word(_state_word(x))}
        if len(in_words) > 1 and not usual_order("", list(in_words))[1]:
            columns = in_words | {k: x for k, x in columns.items() if x not in in_words.values()}
    if not columns:
        raise table.error(
            None,
            "expected the columns p0, p1, ..., or availability or unavailability, "
            f"not {listed(table.header)}",
        )
    if unused := [name for name in table.header if seems_to_matter(name)]:
        table.warn(f"only probabilities are read, not the cells under {listed(unused)}; ignored")
    return columns


def _state_word(column: Column) -> str:
    return re.sub(r"^p[_(]|\)$", "", heading(column.name))


def _numbers(table: Table, column: Column) -> list[Decimal | None]:
    numbers = percentages.as_fractions(table, column)
    for cell, number in zip(column.cells, numbers, strict=True):
        if number is None and cell and not is_missing(cell):
            raise table.cell_error(column, cell, "where a probability is needed")
        if number is not None and 2 <= number <= 100 and not is_in_percent(column.name):
            raise table.cell_error(column, cell, f"which is above 1{percentages.advice(column)}")
    return [numbers[code] for code in column.codes.tolist()]


def _matching_names(table: Table, given: list[str], wanted: list[str]) -> list[str]:
    exact = set(given).intersection(wanted)
    spare: dict[str, list[str]] = {}
    for name in given:
        if name not in exact:
            spare.setdefault(folded(name), []).append(name)
    names = []
    for name in wanted:
        alike = [name] if name in exact else spare.pop(folded(name), [])
        if len(alike) != 1:
            others = [other for other in given if other not in exact]
            hint = did_you_mean(name, others) or (
                "; if that is the system's column, name it with target= (--target)"
            )
            raise InputError(f"{table.source}: there is no row for the component {name!r}{hint}")
        names.append(alike[0])
    if unused := [name for alike in spare.values() for name in alike]:
        table.warn(f"the table has no component {listed(unused)}; ignored")
    return names


def _component(table: Table, name: str, entry: _Entry, labels: tuple[str, ...] | None) -> Component:
    try:
        row = _distribution(name, entry, labels)
        _check_totals(name, entry, row)
        is_plain = labels is None or labels == numbered(len(labels))
        return Component(name, list(map(float, row)), states=None if is_plain else labels)
    except InputError as error:
        raise table.error(entry.row, str(error)) from None


def _check_totals(name: str, entry: _Entry, row: list[Decimal]) -> None:
    """A sheet may work out the availability beside the probabilities, but must then agree."""
    for total, expected in zip(_TOTALS, (row[0], 1 - row[0]), strict=True):
        if abs((given := entry.by_state.get(total, expected)) - expected) > _ROUNDING:
            raise InputError(
                f"the {total} of {name!r} is {given}, but its other columns make it {expected}"
            )


def _distribution(name: str, entry: _Entry, labels: tuple[str, ...] | None) -> list[Decimal]:
    """The probabilities by the states' labels if the columns have those, else in rising order."""
    by_state = {state: p for state, p in entry.by_state.items() if state not in _TOTALS}
    if labels and all(folded(label) in by_state for label in labels):
        own = [folded(label) for label in labels]
        if len(set(own)) == len(own) and not any(by_state[s] for s in by_state.keys() - own):
            return [by_state[state] for state in own]
    if not by_state and (down := entry.by_state.get("unavailability")) is not None:
        row = [down, 1 - down]
    elif not by_state and (up := entry.by_state.get("availability")) is not None:
        row = [1 - up, up]
    elif by_state and all(map(str.isdecimal, by_state)):
        numbers = sorted(map(int, by_state))
        for expected, number in enumerate(numbers, entry.first_state):
            if number != expected:
                raise InputError(f"{name!r} has no probability for state {expected}")
        row = [by_state[str(number)] for number in numbers]
    elif len(by_state) > 1 and not (found := usual_order("", list(by_state)))[1]:
        row = [by_state[word] for word in found[0]]
    else:
        expected_states = f" {listed(labels)}" if labels else ""
        raise InputError(f"{name!r} needs one probability for each of its states{expected_states}")
    if labels is None:
        return row
    if len(row) < len(labels) or any(row[len(labels) :]):
        raise InputError(
            f"{name!r} has {len(row)} probabilities, "
            f"but {len(labels)} states in the table: {listed(labels)}"
        )
    return row[: len(labels)]
