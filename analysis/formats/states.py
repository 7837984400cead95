"""Turning a column of numbers or labels into states, worst first."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdd.errors import did_you_mean

from ..model.table import MAX_LEVEL
from .labels import (
    GIVE_THE_ORDER,
    NO_VALUE,
    Labels,
    Order,
    first_appearance,
    given_orders,
    numbered,
    places_in,
    plain,
    warn_of_first_appearance,
)
from .table import Column, Table
from .table.cells import number_text, parse_number
from .table.table import listed


class States(NamedTuple):
    """In row r, the column is in the state number ``codes[r]``, which `labels` names."""

    name: str
    labels: Order
    codes: NDArray[np.unsignedinteger[Any]]
    is_numeric: bool = False
    """Whether the labels are numbers in rising order."""
    is_guessed: bool = False
    """Whether the labels are in order of first appearance, for want of a better one."""

    @property
    def is_plain(self) -> bool:
        """Whether each state's label is just its number."""
        return self.labels == numbered(len(self.labels))


def read_states(table: Table, columns: Sequence[Column], labels: Labels | None) -> list[States]:
    """The states of each column: in the order given; else rising; else as they first appear."""
    orders = given_orders(table, columns, labels)
    return [_states(table, column, orders.get(column.name)) for column in columns]


def warn_of_guesses(table: Table, columns: Iterable[States]) -> None:
    """Show the order of the labels wherever it is only that of their first appearance."""
    warn_of_first_appearance(table, {x.name: x.labels for x in columns if x.is_guessed})


def as_levels(table: Table, system: States) -> tuple[NDArray[np.int64], tuple[str, ...] | None]:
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


def _states(table: Table, column: Column, order: Order | None) -> States:
    numbers = table.numbers(column)
    texts = [c if n is None else number_text(n) for c, n in zip(column.cells, numbers, strict=True)]
    if order:
        given = set(order)
        texts = [c if c in given else text for c, text in zip(column.cells, texts, strict=True)]
        return _in_order(table, column, texts, order)
    for cell in filter(NO_VALUE.fullmatch, column.cells):
        raise table.cell_error(column, cell, "where a state is needed")
    if all(n is not None or plain(c) in ("0", "1") for c, n in zip(texts, numbers, strict=True)):
        rising = tuple(sorted(set(map(plain, texts)), key=Decimal))
        return _in_order(table, column, texts, rising)._replace(is_numeric=True)
    order = first_appearance(table, column, texts)
    return _in_order(table, column, texts, order)._replace(is_guessed=len(order) > 1)


def _in_order(table: Table, column: Column, texts: list[str], order: Order) -> States:
    places = places_in(order, texts)
    if None in places:
        cell = column.cells[places.index(None)]
        cause = f"which is not among its labels {listed(order)}{did_you_mean(cell, order)}"
        raise table.cell_error(column, cell, cause)
    codes = np.array(places, np.min_scalar_type(len(order)))[column.codes]
    return States(column.name, order, codes)
