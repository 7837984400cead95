"""Turning a column of numbers or labels into states, worst first."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import did_you_mean

from ...model.table import MAX_LEVEL
from .cells import number_text, parse_number
from .labels import (
    GIVE_THE_ORDER,
    Labels,
    Order,
    find_order,
    given_orders,
    guessed_orders,
    is_no_value,
    numbered,
    places_in,
    plain,
)
from .table import Codes, Column, Table, listed
from .words import names_a_failure


class StateColumn(NamedTuple):
    """In row r, the column is in the state number ``codes[r]``, which `labels` names."""

    name: str
    labels: Order
    codes: Codes
    is_numeric: bool = False
    """Whether the labels are numbers in rising order."""
    is_guessed: bool = False
    """Whether the labels are in an order that neither the user nor their words settle."""

    @property
    def is_plain(self) -> bool:
        """Whether each state's label is just its number."""
        return self.labels == numbered(len(self.labels))


def read_states(
    table: Table, columns: Sequence[Column], labels: Labels | None
) -> list[StateColumn]:
    """The states of each column: in the order given; else rising; else as their words suggest."""
    orders = given_orders(table, columns, labels)
    return [_states(table, column, orders.get(column.name)) for column in columns]


def assumed_orders(columns: Iterable[StateColumn]) -> tuple[str, ...]:
    """What a reader of the results must know of the orders that were guessed."""
    return guessed_orders({each.name: each.labels for each in columns if each.is_guessed})


def warn_of_guesses(table: Table, columns: Iterable[StateColumn]) -> None:
    """Show the order of the labels wherever it is a guess."""
    for assumption in assumed_orders(columns):
        table.warn(assumption)


def as_levels(
    table: Table, system: StateColumn
) -> tuple[NDArray[np.int64], tuple[str, ...] | None]:
    """The level that each state of the system's column stands for, and the levels' names.

    Whole numbers are the levels themselves; labels are numbered in their order.
    """
    if not (system.is_numeric or system.is_guessed):
        return np.arange(len(system.labels)), system.labels
    numbers = [parse_number(label, ".") for label in system.labels]
    if numbers.count(None) == len(numbers):
        return np.arange(len(system.labels)), system.labels
    for state, number in enumerate(numbers):
        if number is None or number != int(number) or not 0 <= number <= MAX_LEVEL:
            raise table.error(
                int(np.argmax(system.codes == state)),
                f"column {system.name!r} holds {system.labels[state][:80]!r}, but a system's "
                f"levels are whole numbers from 0 up; to read them as labels, {GIVE_THE_ORDER}",
            )
    return np.array(list(map(int, system.labels))), None


def _states(table: Table, column: Column, order: Order | None) -> StateColumn:
    numbers = table.numbers(column)
    texts = [c if n is None else number_text(n) for c, n in zip(column.cells, numbers, strict=True)]
    if order:
        given = set(order)
        texts = [c if c in given else text for c, text in zip(column.cells, texts, strict=True)]
        return _in_order(table, column, texts, order)
    for cell in filter(is_no_value, column.cells):
        raise table.cell_error(column, cell, "where a state is needed")
    if all(n is not None or plain(c) in ("0", "1") for c, n in zip(texts, numbers, strict=True)):
        rising = tuple(sorted(set(map(plain, texts)), key=Decimal))
        is_guessed = rising == ("0", "1") and names_a_failure(column.name)
        states = _in_order(table, column, texts, rising)
        return states._replace(is_numeric=True, is_guessed=is_guessed)
    order, is_guessed = find_order(table, column, texts)
    return _in_order(table, column, texts, order)._replace(is_guessed=is_guessed)


def _in_order(table: Table, column: Column, texts: list[str], order: Order) -> StateColumn:
    places = places_in(order, texts)
    if None in places:
        cell = column.cells[places.index(None)]
        cause = f"which is not among its labels {listed(order)}{did_you_mean(cell, order)}"
        raise table.cell_error(column, cell, cause)
    codes = np.array(places, np.min_scalar_type(len(order)))[column.codes]
    return StateColumn(column.name, order, codes)
