"""Which component each column of a log is, and which state each cell.

A log need not show every state, so unlike a truth table it cannot be numbered by what it shows.
"""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, did_you_mean

from ...model.component import MAX_STATES, Component
from ..tabular import Column, Dialect, Table
from ..tabular.cells import folded, is_missing, is_number, number_text, parse_number
from ..tabular.columns import is_remark, warn_of_rising_first_column
from ..tabular.declared import Components, declared_components, is_table, relabelled
from ..tabular.labels import (
    GIVE_THE_ORDER,
    FoundOrder,
    Labels,
    Order,
    find_order,
    is_text,
    numbered,
    places_in,
    plain,
)
from ..tabular.probabilities import read_components
from ..tabular.table import listed
from ..tabular.words import is_state_word, usual_order

BLANK = -1
UNKNOWN = -2

_NO_READING = re.compile(
    r"\??|#n/a|unknown|missing|no(data|value|sample|signal|result)|bad(input|data|value|quality)"
    r"|i/?otimeout|comm?s?fail(ure)?|scanoff|ptcreated|intfshut|calcfailed|notconnect(ed)?"
)
"""What people and historians write where a signal could not be read."""


class ComponentColumn(NamedTuple):
    """A component, its column, and how the log spells its states."""

    component: Component
    column: Column
    spelling: Order
    is_guessed: bool = False
    """Whether the order of its labels is a guess."""
    lacks_zero: bool = False
    """Whether its states are numbers, of which none is 0."""


def read_parts(
    table: Table,
    columns: Sequence[Column],
    components: Components | None,
    orders: Mapping[str, Order],
    dialect: Dialect,
    *,
    stepped_to: Mapping[str, Iterable[str]] | None,
    hint: str,
) -> list[ComponentColumn]:
    """The components in the order of their columns.

    `stepped_to` has the states that steps reached, by folded name; None for a table without steps.
    `hint` is added to the error for a column that is no component.
    """
    idle = [column for column in columns if folded(column.name) not in (stepped_to or ())]
    remarks = {column for column in idle if is_remark(table, column, is_log=True)}
    reached = {column: list((stepped_to or {}).get(folded(column.name), ())) for column in columns}

    def orders_of_all() -> dict[str, Order]:
        return {
            x.name: orders.get(x.name) or find_order(table, x, x.cells, reached[x]).labels
            for x in columns
            if x not in remarks and (x.name in orders or is_text(x))
        }

    declared = None if components is None else _declared(table, components, dialect, orders_of_all)
    if declared is not None and stepped_to is not None:
        remarks |= {c for c in idle if is_text(c) and c.name not in orders}
    known = {} if declared is None else _matched(table, columns, remarks, declared, hint)
    parts = []
    for column in columns:
        if column in remarks and column.name not in known:
            continue
        own = known.get(column.name)
        cells = [*column.cells, *reached[column]]
        order = _fitted(orders.get(column.name), cells, own)
        has_labels = own is not None and own.states != numbered(own.state_count)
        is_guessed = False
        if order is None and is_text(column) and not has_labels:
            order, is_guessed = order_of_words(
                table, column, reached[column], may_guess=stepped_to is None
            )
        component = _component(table, column, own, order, cells)
        lacks_zero = order is None and 0 not in state_numbers(cells, None)
        parts.append(ComponentColumn(component, column, component.states, is_guessed, lacks_zero))
    if not parts:
        raise table.error(None, "there is no column for the state of any component")
    if declared is None:
        warn_of_rising_first_column(table, parts[0].column)
    return _renumbered(table, _by_number_if_better(parts))


def state_numbers(cells: Sequence[str], order: Order | None) -> NDArray[np.int64]:
    """Each cell's place in the order, or with none its whole number; else BLANK or UNKNOWN."""
    places = list(map(_whole_number, cells)) if order is None else places_in(order, cells)
    numbers = [
        place if place is not None else BLANK if _is_gap(cell) else UNKNOWN
        for cell, place in zip(cells, places, strict=True)
    ]
    return np.array(numbers, dtype=np.int64)


def with_gaps_blank(table: Table, labels: Labels | None, *, has_steps: bool) -> Table:
    """Without ``NA`` and the like. Among other text, ``None`` or a dash may still be a label."""
    orders = labels.values() if isinstance(labels, Mapping) else [labels]
    given = {str(x) for order in orders if isinstance(order, Iterable) for x in order}

    def blanked(column: Column) -> Column:
        gaps = {
            x for x in column.cells if x and _is_gap(x) and x not in given and not table.find(x)
        }
        rest = (plain(cell) for cell in column.cells if cell and cell not in gaps)
        if gaps and (has_steps or all(is_number(x) or is_state_word(x) for x in rest)):
            return column.blanked(gaps)
        return column

    return replace(table, columns=tuple(map(blanked, table.columns)))


def orders_of_steady_signals(table: Table, columns: Iterable[Column]) -> dict[str, Order]:
    """A signal that shows just one word, such as ``up``, borrows its opposite from the others."""
    words = {folded(x): x for column in table.columns for x in column.cells if is_state_word(x)}
    scale, _ = usual_order("", list(words.values()))
    orders: dict[str, Order] = {}
    for column in columns:
        shown = [cell for cell in column.cells if cell]
        for other in (scale[0], scale[-1]) if len(shown) == 1 and scale and is_text(column) else ():
            order, is_guessed = usual_order("", [other, *shown])
            if not is_guessed:
                orders.setdefault(column.name, order)
    return orders


def order_of_words(
    table: Table, column: Column, more: Iterable[str], *, may_guess: bool
) -> FoundOrder:
    """The order of the column's labels and of `more`. In a log of steps it may not be a guess."""
    found = find_order(table, column, column.cells, more)
    is_certain = not found.is_guessed and len(found.labels) > 1
    if not found.labels or not (may_guess or is_certain):
        cells = [cell for cell in column.cells if cell]
        cell = next((cell for cell in cells if not is_state_word(cell)), cells[0])
        shown = f", as {listed(found.labels)} do not tell it" if len(found.labels) > 1 else ""
        raise table.cell_error(column, cell, f"which is no number; {GIVE_THE_ORDER}{shown}")
    return found


def _is_gap(cell: str) -> bool:
    return is_missing(cell) or bool(_NO_READING.fullmatch(folded(cell)))


def _whole_number(cell: str) -> int | None:
    text = plain(cell)
    return int(text) if text.isdecimal() and len(text) < 10 and int(text) < MAX_STATES else None


def _declared(
    table: Table, components: Components, dialect: Dialect, orders: Callable[[], dict[str, Order]]
) -> tuple[Component, ...]:
    try:
        return declared_components(components, dialect, table.header)
    except InputError:
        # The columns of probabilities may be named after the labels.
        if not is_table(components) or not (labels := orders()):
            raise
        return read_components(components, dialect, labels)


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


def _by_number_if_better(parts: list[ComponentColumn]) -> list[ComponentColumn]:
    """States that have labels may still be given by their numbers."""

    def misfits(part: ComponentColumn) -> int:
        return int(np.sum(state_numbers(part.column.cells, part.spelling) == UNKNOWN))

    pairs = [(part, part._replace(spelling=numbered(part.component.state_count))) for part in parts]
    if all(misfits(by_label) <= misfits(by_number) for by_label, by_number in pairs):
        return parts
    return [min(by_number, by_label, key=misfits) for by_label, by_number in pairs]


def _renumbered(table: Table, parts: list[ComponentColumn]) -> list[ComponentColumn]:
    """Numbers such as 1, 2, 3 are states in rising order, once every column shows all its own."""
    renumbered, changed = [], []
    for component, column, spelling, is_guessed, lacks_zero in parts:
        numbers = {parse_number(plain(cell), ".") for cell in column.cells if cell}
        places = state_numbers(column.cells, spelling)
        if len(numbers) == component.state_count and UNKNOWN in places and None not in numbers:
            spelling = tuple(map(number_text, sorted(n for n in numbers if n is not None)))
            component = relabelled(table, component, spelling)
            changed.append(f"{component.name}: {' < '.join(spelling)}")
        elif len(set(places[places >= 0].tolist())) < component.state_count:
            return parts
        renumbered.append(ComponentColumn(component, column, spelling, is_guessed, lacks_zero))
    if changed:
        table.warn(f"numbers are taken for states in rising order ({'; '.join(changed[:20])})")
    return renumbered
