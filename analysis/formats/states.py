"""Turning a column of numbers or labels into states, worst first."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mdd.errors import InputError, InputWarning, did_you_mean

from ..model.table import MAX_LEVEL
from .table import Column, Table
from .table.cells import as_text, cleaned, folded, number_text, parse_number
from .table.table import listed

Labels: TypeAlias = Mapping[str, Sequence[Any]] | Sequence[Any]
"""The order of the labels, worst first: for each column, or one order for all that it fits."""

_GIVE_THE_ORDER = "give the order with labels= (--labels)"
_NO_VALUE = re.compile(r"|#[A-Z/0]+[!?]|#?n/a|nan|-?inf(inity)?|null|\?", re.IGNORECASE)
_TRUTH_VALUES = {"false": Decimal(0), "true": Decimal(1)}


class States(NamedTuple):
    """In row r, the column is in the state number ``codes[r]``, which `labels` names."""

    name: str
    labels: tuple[str, ...]
    codes: NDArray[np.unsignedinteger[Any]]
    is_numeric: bool = False
    """Whether the labels are numbers in rising order."""
    is_guessed: bool = False
    """Whether the labels are in order of first appearance, for want of a better one."""

    @property
    def is_plain(self) -> bool:
        """Whether each state's label is just its number."""
        return self.labels == tuple(map(str, range(len(self.labels))))


def read_states(table: Table, columns: Iterable[Column], labels: Labels | None) -> list[States]:
    """The states of each column: in the order given; else rising; else as they first appear."""
    own: dict[str, tuple[str, ...]] = {}
    common: tuple[str, ...] = ()
    if isinstance(labels, Mapping):
        own = {table.column(str(name)).name: label_order(order) for name, order in labels.items()}
    elif labels is not None:
        common = label_order(labels)
    found = [_states(table, column, own.get(column.name), common) for column in columns]
    if common and not any(set(each.labels) <= set(common) for each in found):
        raise table.error(None, f"no column holds just the labels {listed(common)}")
    return found


def warn_of_guesses(table: Table, columns: Iterable[States]) -> None:
    """Show the order of the labels wherever it is only that of their first appearance."""
    guesses = [f"{each.name}: {_rising(each.labels)}" for each in columns if each.is_guessed]
    if guesses:
        shown = "; ".join(guesses[:20]) + ("; ..." if len(guesses) > 20 else "")
        warnings.warn(
            f"{table.source}: labels are taken in order of first appearance, worst first "
            f"({shown}); if that is wrong, {_GIVE_THE_ORDER}",
            InputWarning,
            stacklevel=2,
        )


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
                f"levels are whole numbers from 0 up; to read them as labels, {_GIVE_THE_ORDER}",
            )
    return np.array(list(map(int, system.labels))), None


def label_order(labels: Sequence[Any]) -> tuple[str, ...]:
    """A user's list of labels, checked and spelt as cells are."""
    if isinstance(labels, str | bytes | set) or not isinstance(labels, Iterable):
        raise InputError(f"an order of labels must be a list, not {labels!r}")
    order = tuple(cleaned(as_text(label)) for label in labels)
    if not order or len(set(order)) < len(order):
        raise InputError(f"an order of labels must name each label once, unlike [{listed(order)}]")
    return order


def _states(
    table: Table, column: Column, order: tuple[str, ...] | None, common: tuple[str, ...]
) -> States:
    numbers = table.numbers(column)
    if all(cell.casefold() in _TRUTH_VALUES for cell in column.cells):
        numbers = [_TRUTH_VALUES[cell.casefold()] for cell in column.cells]
    texts = [c if n is None else number_text(n) for c, n in zip(column.cells, numbers, strict=True)]
    if order is None and common:
        places = _places(column, texts, common)
        if None not in places:
            order = tuple(label for place, label in enumerate(common) if place in places)
    order = order or column.order
    if order:
        return _in_order(table, column, texts, order)
    for cell in filter(_NO_VALUE.fullmatch, column.cells):
        raise table.cell_error(column, cell, "where a state is needed")
    if None not in numbers:
        rising = tuple(map(number_text, sorted({n for n in numbers if n is not None})))
        return _in_order(table, column, texts, rising)._replace(is_numeric=True)
    _refuse_lookalikes(table, column, texts)
    order = tuple(dict.fromkeys(texts))
    return _in_order(table, column, texts, order)._replace(is_guessed=len(order) > 1)


def _places(column: Column, texts: list[str], order: tuple[str, ...]) -> list[int | None]:
    exact = {label: place for place, label in enumerate(order)}
    loose = {folded(label): place for label, place in exact.items()}
    if len(loose) < len(exact):
        loose = {}
    return [
        exact.get(cell, loose.get(folded(cell), exact.get(text)))
        for cell, text in zip(column.cells, texts, strict=True)
    ]


def _in_order(table: Table, column: Column, texts: list[str], order: tuple[str, ...]) -> States:
    places = _places(column, texts, order)
    if None in places:
        cell = column.cells[places.index(None)]
        cause = f"which is not among its labels {listed(order)}{did_you_mean(cell, order)}"
        raise table.cell_error(column, cell, cause)
    codes = np.array(places, np.min_scalar_type(len(order))).take(column.codes)
    return States(column.name, order, codes)


def _refuse_lookalikes(table: Table, column: Column, texts: list[str]) -> None:
    seen: dict[str, str] = {}
    for cell, text in zip(column.cells, texts, strict=True):
        other = seen.setdefault(folded(text).rstrip("."), text)
        if other != text:
            raise table.cell_error(
                column,
                cell,
                f"and also {other!r}; spell them alike or, if they do differ, {_GIVE_THE_ORDER}",
            )


def _rising(labels: tuple[str, ...]) -> str:
    return " < ".join(labels[:30]) + (" < ..." if len(labels) > 30 else "")
