"""Which component each column of a log is, and which state each cell.

A log need not show every state, so unlike a truth table it cannot be numbered by what it shows.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, InputWarning, did_you_mean

from ..model.component import MAX_STATES, Component
from .probabilities import read_components
from .states import Labels, label_order, read_states, warn_of_guesses
from .table import Column, Dialect, Table, TableSource
from .table.cells import folded, number_text, parse_number
from .table.table import listed

Components: TypeAlias = "TableSource | Sequence[Component]"
Order: TypeAlias = tuple[str, ...]

BLANK = -1
UNKNOWN = -2
GIVE_THE_ORDER = "give the order of labels with labels= (--labels)"
_REMARK = re.compile(r"(comment|date|datetime|id|note|remark|time|timestamp)s?")
_TRUTH_VALUES = {"false": "0", "true": "1"}


class Part(NamedTuple):
    """A component, its column, and how the log spells its states."""

    component: Component
    column: Column
    spelling: Order


def read_parts(
    table: Table,
    columns: Sequence[Column],
    components: Components | None,
    labels: Labels | None,
    dialect: Dialect,
    *,
    stepped_to: Mapping[str, Iterable[str]] | None,
) -> list[Part]:
    """The components in the order of their columns.

    `stepped_to` has the states that steps reached, by folded name; None for a table without steps.
    """
    idle = [column for column in columns if folded(column.name) not in (stepped_to or ())]
    remarks = [column for column in idle if _REMARK.fullmatch(folded(column.name))]
    orders = {c.name: given_order(table, c, labels) for c in columns if c not in remarks}
    declared = None if components is None else _declared(components, dialect, orders)
    if declared is not None and stepped_to is not None:
        remarks += [c for c in idle if c not in remarks and is_text(c) and not orders[c.name]]
    known = _matched(table, columns, remarks, declared)
    parts = []
    for column in columns:
        if column in remarks and column.name not in known:
            continue
        own = known.get(column.name)
        cells = [*column.cells, *(stepped_to or {}).get(folded(column.name), ())]
        order = _fitted(given_order(table, column, labels), cells, own)
        if order is None and is_text(column) and (own is None or own.states == _numbers(own)):
            order = guessed_order(table, column, may_guess=stepped_to is None)
        component = _component(table, column, own, order, cells)
        parts.append(Part(component, column, component.states))
    if not parts:
        raise table.error(None, "there is no column for the state of any component")
    return _renumbered(table, _by_number_if_better(parts))


def state_numbers(cells: Iterable[str], order: Order | None) -> NDArray[np.int64]:
    """Each cell's place in the order, or with none its whole number; else BLANK or UNKNOWN."""
    exact = {label: place for place, label in enumerate(order or ())}
    loose = {_plain(label): place for label, place in exact.items()}
    if len(loose) < len(exact):
        loose = {}

    def number(cell: str) -> int:
        if not cell:
            return BLANK
        text = _plain(cell)
        if order is None:
            return int(text) if text.isdecimal() and int(text) < MAX_STATES else UNKNOWN
        return exact.get(cell, loose.get(text, UNKNOWN))

    return np.array([number(cell) for cell in cells], dtype=np.int64)


def given_order(table: Table, column: Column, labels: Labels | None) -> Order | None:
    """The order that the user gave for the column, or for all columns if it fits this one."""
    if isinstance(labels, Mapping):
        for name, order in labels.items():
            if table.column(str(name)) is column:
                return label_order(order)
    elif labels is not None:
        places = state_numbers(column.cells, common := label_order(labels))
        if UNKNOWN not in places or (is_text(column) and places.max() >= 0):
            return common
    return column.order


def guessed_order(table: Table, column: Column, *, may_guess: bool) -> Order:
    """The labels as they first appear. That is a truth table's rule, and says nothing in a log."""
    if not may_guess:
        cell = next(filter(None, column.cells))
        raise table.cell_error(column, cell, f"which is no number; {GIVE_THE_ORDER}")
    (states,) = read_states(table, [column], None)
    warn_of_guesses(table, [states])
    return states.labels


def is_text(column: Column) -> bool:
    """Whether the column holds labels, and no number."""
    texts = [_plain(cell) for cell in column.cells if cell]
    return bool(texts) and all(parse_number(text, ".") is None for text in texts)


def declared_components(
    components: Components, dialect: Dialect | None = None
) -> tuple[Component, ...]:
    """The components of a table of probabilities, or those that a user listed."""
    if isinstance(components, str | os.PathLike) or hasattr(components, "iloc"):
        return read_components(components, dialect)
    given = tuple(components) if isinstance(components, Iterable) else ()
    parts = tuple(part for part in given if isinstance(part, Component))
    if not parts or len(parts) < len(given):
        raise InputError("components must be a table of probabilities, or a list of Components")
    if len({part.name for part in parts}) < len(parts):
        raise InputError("two components have the same name")
    return parts


def _plain(cell: str) -> str:
    """One spelling for all ways to write a state."""
    number = parse_number(cell, "," if "," in cell else ".")
    if number is not None:
        return number_text(number)
    return _TRUTH_VALUES.get(folded(cell), folded(cell))


def _numbers(component: Component) -> Order:
    return tuple(map(str, range(component.state_count)))


def _declared(
    components: Components, dialect: Dialect, orders: Mapping[str, Order | None]
) -> tuple[Component, ...]:
    try:
        return declared_components(components, dialect)
    except InputError:
        # The columns of probabilities may be named after the labels.
        if None in orders.values() or isinstance(components, list | tuple):
            raise
        return read_components(components, dialect, {k: v for k, v in orders.items() if v})


def _matched(
    table: Table,
    columns: Sequence[Column],
    remarks: Sequence[Column],
    declared: Sequence[Component] | None,
) -> dict[str, Component]:
    """The declared component of each column that has one, by the column's name."""
    known: dict[str, Component] = {}
    unused = []
    for component in sorted(declared or (), key=lambda each: each.name not in table.header):
        column = table.find(component.name)
        if column is None or column not in columns or column.name in known:
            unused.append(component.name)
        else:
            known[column.name] = component
    for column in columns:
        if declared is not None and column.name not in known and column not in remarks:
            hint = did_you_mean(column.name, unused)
            raise table.error(None, f"{column.name!r} is not among the components{hint}")
    if ignored := [column.name for column in remarks if column.name not in known]:
        _warn(table, f"the column {listed(ignored)} is taken for a remark; ignored")
    if unused:
        _warn(table, f"there is no column for the component {listed(unused)}; ignored")
    return known


def _fitted(order: Order | None, cells: Sequence[str], own: Component | None) -> Order | None:
    """A list for all columns may have more labels than this component has states."""
    if order is None or own is None or len(order) <= own.state_count:
        return order
    places = set(state_numbers(cells, order).tolist())
    shown = tuple(label for place, label in enumerate(order) if place in places)
    return shown if len(shown) == own.state_count else order


def _component(
    table: Table, column: Column, own: Component | None, order: Order | None, cells: Sequence[str]
) -> Component:
    if own is None:
        highest = int(state_numbers(cells, None).max(initial=1))
        return Component(column.name, states=order or highest + 1)
    if order is None or order == own.states:
        return own
    if len(order) != own.state_count:
        raise table.error(
            None,
            f"{own.name!r} has {own.state_count} states, but the labels {listed(order)}; "
            f"{GIVE_THE_ORDER}",
        )
    return Component(own.name, own.probabilities, states=order)


def _by_number_if_better(parts: list[Part]) -> list[Part]:
    """States that have labels may still be given by their numbers."""

    def misfits(part: Part) -> int:
        return int(np.sum(state_numbers(part.column.cells, part.spelling) == UNKNOWN))

    numbered = [part._replace(spelling=_numbers(part.component)) for part in parts]
    pairs = list(zip(parts, numbered, strict=True))
    if all(misfits(by_label) <= misfits(by_number) for by_label, by_number in pairs):
        return parts
    return [min(by_number, by_label, key=misfits) for by_label, by_number in pairs]


def _renumbered(table: Table, parts: list[Part]) -> list[Part]:
    """Numbers such as 1, 2, 3 are states in rising order, once every column shows all its own."""
    renumbered, changed = [], []
    for component, column, spelling in parts:
        numbers = {parse_number(_plain(cell), ".") for cell in column.cells}
        places = state_numbers(column.cells, spelling)
        if len(numbers) == component.state_count and UNKNOWN in places and None not in numbers:
            spelling = tuple(map(number_text, sorted(n for n in numbers if n is not None)))
            component = Component(component.name, component.probabilities, states=spelling)
            changed.append(f"{component.name}: {' < '.join(spelling)}")
        elif len(set(places[places >= 0].tolist())) < component.state_count:
            return parts
        renumbered.append(Part(component, column, spelling))
    if changed:
        _warn(table, f"numbers are taken for states in rising order ({'; '.join(changed[:20])})")
    return renumbered


def _warn(table: Table, message: str) -> None:
    warnings.warn(f"{table.source}: {message}", InputWarning, stacklevel=3)
