"""Which component each column of a log is, and which state each cell.

A log need not show every state, so unlike a truth table it cannot be numbered by what it shows.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, did_you_mean

from ..model.component import MAX_STATES, Component
from .columns import is_remark
from .declared import Components, declared_components, is_table, relabelled
from .labels import (
    GIVE_THE_ORDER,
    Order,
    first_appearance,
    is_text,
    numbered,
    places_in,
    plain,
    warn_of_first_appearance,
)
from .probabilities import read_components
from .table import Column, Dialect, Table
from .table.cells import folded, number_text, parse_number
from .table.table import listed

BLANK = -1
UNKNOWN = -2


class Part(NamedTuple):
    """A component, its column, and how the log spells its states."""

    component: Component
    column: Column
    spelling: Order


def read_parts(
    table: Table,
    columns: Sequence[Column],
    components: Components | None,
    orders: Mapping[str, Order],
    dialect: Dialect,
    *,
    stepped_to: Mapping[str, Iterable[str]] | None,
    hint: str,
) -> list[Part]:
    """The components in the order of their columns.

    `stepped_to` has the states that steps reached, by folded name; None for a table without steps.
    `hint` is added to the error for a column that is no component.
    """
    idle = [column for column in columns if folded(column.name) not in (stepped_to or ())]
    remarks = {column for column in idle if is_remark(column, is_log=True)}
    own_orders = {c.name: orders.get(c.name) for c in columns if c not in remarks}
    declared = None if components is None else _declared(components, dialect, own_orders)
    if declared is not None and stepped_to is not None:
        remarks |= {c for c in idle if is_text(c) and c.name not in orders}
    known = {} if declared is None else _matched(table, columns, remarks, declared, hint)
    parts, shows_zero = [], False
    for column in columns:
        if column in remarks and column.name not in known:
            continue
        own = known.get(column.name)
        cells = [*column.cells, *(stepped_to or {}).get(folded(column.name), ())]
        order = _fitted(orders.get(column.name), cells, own)
        has_labels = own is not None and own.states != numbered(own.state_count)
        if order is None and is_text(column) and not has_labels:
            order = guessed_order(table, column, may_guess=stepped_to is None)
        component = _component(table, column, own, order, cells)
        parts.append(Part(component, column, component.states))
        shows_zero |= order is not None or 0 in state_numbers(cells, None)
    if not parts:
        raise table.error(None, "there is no column for the state of any component")
    if declared is None and not shows_zero:
        table.warn(f"states count from 0, which no row shows; if these do not, {GIVE_THE_ORDER}")
    return _renumbered(table, _by_number_if_better(parts))


def state_numbers(cells: Sequence[str], order: Order | None) -> NDArray[np.int64]:
    """Each cell's place in the order, or with none its whole number; else BLANK or UNKNOWN."""
    places = list(map(_whole_number, cells)) if order is None else places_in(order, cells)
    numbers = [
        BLANK if not cell else UNKNOWN if place is None else place
        for cell, place in zip(cells, places, strict=True)
    ]
    return np.array(numbers, dtype=np.int64)


def guessed_order(table: Table, column: Column, *, may_guess: bool) -> Order:
    """The labels as they first appear. That is a truth table's rule, and says nothing of steps."""
    order = first_appearance(table, column, column.cells) if may_guess else ()
    if not order:
        cell = next(filter(None, column.cells))
        raise table.cell_error(column, cell, f"which is no number; {GIVE_THE_ORDER}")
    if len(order) > 1:
        warn_of_first_appearance(table, {column.name: order})
    return order


def _whole_number(cell: str) -> int | None:
    text = plain(cell)
    return int(text) if text.isdecimal() and len(text) < 10 and int(text) < MAX_STATES else None


def _declared(
    components: Components, dialect: Dialect, orders: Mapping[str, Order | None]
) -> tuple[Component, ...]:
    try:
        return declared_components(components, dialect)
    except InputError:
        # The columns of probabilities may be named after the labels.
        if None in orders.values() or not is_table(components):
            raise
        return read_components(components, dialect, {k: v for k, v in orders.items() if v})


def _matched(
    table: Table,
    columns: Sequence[Column],
    remarks: Container[Column],
    declared: Sequence[Component],
    hint: str,
) -> dict[str, Component]:
    """The declared component of each column that has one, by the column's name."""
    known: dict[str, Component] = {}
    unused = []
    header, candidates = set(table.header), set(columns)
    for component in sorted(declared, key=lambda each: each.name not in header):
        column = table.find(component.name)
        if column is None or column not in candidates or column.name in known:
            unused.append(component.name)
        else:
            known[column.name] = component
    for column in columns:
        if column.name not in known and column not in remarks:
            hint = did_you_mean(column.name, unused) or hint
            raise table.error(None, f"{column.name!r} is not among the components{hint}")
    if unused:
        table.warn(f"there is no column for the component {listed(unused)}; ignored")
    return known


def _fitted(order: Order | None, cells: Sequence[str], own: Component | None) -> Order | None:
    """A list for all columns may have more labels than this component has states."""
    if order is None or own is None or len(order) <= own.state_count:
        return order
    places = set(places_in(order, cells))
    shown = tuple(label for place, label in enumerate(order) if place in places)
    return shown if len(shown) == own.state_count else order


def _component(
    table: Table, column: Column, own: Component | None, order: Order | None, cells: Sequence[str]
) -> Component:
    if own is None:
        highest = int(state_numbers(cells, None).max(initial=1))
        return Component(column.name, states=order or highest + 1)
    return own if order is None else relabelled(table, own, order)


def _by_number_if_better(parts: list[Part]) -> list[Part]:
    """States that have labels may still be given by their numbers."""

    def misfits(part: Part) -> int:
        return int(np.sum(state_numbers(part.column.cells, part.spelling) == UNKNOWN))

    pairs = [(part, part._replace(spelling=numbered(part.component.state_count))) for part in parts]
    if all(misfits(by_label) <= misfits(by_number) for by_label, by_number in pairs):
        return parts
    return [min(by_number, by_label, key=misfits) for by_label, by_number in pairs]


def _renumbered(table: Table, parts: list[Part]) -> list[Part]:
    """Numbers such as 1, 2, 3 are states in rising order, once every column shows all its own."""
    renumbered, changed = [], []
    for component, column, spelling in parts:
        numbers = {parse_number(plain(cell), ".") for cell in column.cells}
        places = state_numbers(column.cells, spelling)
        if len(numbers) == component.state_count and UNKNOWN in places and None not in numbers:
            spelling = tuple(map(number_text, sorted(n for n in numbers if n is not None)))
            component = relabelled(table, component, spelling)
            changed.append(f"{component.name}: {' < '.join(spelling)}")
        elif len(set(places[places >= 0].tolist())) < component.state_count:
            return parts
        renumbered.append(Part(component, column, spelling))
    if changed:
        table.warn(f"numbers are taken for states in rising order ({'; '.join(changed[:20])})")
    return renumbered
