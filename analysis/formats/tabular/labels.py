"""The order of a column's labels, worst first, and the place of each cell in it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple

from mdd.errors import InputError
from mdd.support.limits import paced

from .cells import as_text, cleaned, folded, is_error, is_number, number_text, parse_number
from .table import Column, Table, listed
from .words import usual_order

type Labels = Mapping[str, Sequence[object]] | Sequence[object]
"""The order of the labels, worst first: for each column, or one order for all that it fits."""
type Order = tuple[str, ...]

GIVE_THE_ORDER = "give the order with labels= (--labels)"
_NO_VALUE = re.compile(r"|NA|<NA>|(?i:n/a|nan|-?inf(inity)?|null|\?)")
_TRUTH_VALUES = {"false": "0", "true": "1"}


class FoundOrder(NamedTuple):
    """The order of a column's labels, where the user gave none."""

    labels: Order
    is_guessed: bool


def is_no_value(cell: str) -> bool:
    """Whether a cell can be no label, unless the user lists it."""
    return bool(_NO_VALUE.fullmatch(cell)) or is_error(cell)


def plain(cell: str) -> str:
    """One spelling for all ways to write a state, in which false and true are 0 and 1."""
    text = _loose(cell)
    return _TRUTH_VALUES.get(text, text)


def numbered(count: int) -> Order:
    """The labels of states that have none but their numbers."""
    return tuple(map(str, range(count)))


def is_text(column: Column) -> bool:
    """Whether the column holds labels, and no number."""
    return any(column.cells) and not any(is_number(plain(cell)) for cell in column.cells)


def places_in(order: Order, cells: Iterable[str]) -> list[int | None]:
    """Each cell's place. Its spelling counts only where that tells two labels apart."""
    exact = {label: place for place, label in enumerate(order)}
    loose = {_loose(label): place for label, place in exact.items()}
    if len(loose) < len(exact):
        return [exact.get(cell) for cell in cells]
    return [
        exact[cell] if cell in exact else loose.get(_loose(cell), loose.get(plain(cell)))
        for cell in cells
    ]


def given_orders(
    table: Table, columns: Sequence[Column], labels: Labels | None, *, is_log: bool = False
) -> dict[str, Order]:
    """The orders that the user or the source gave, by the column's name.

    Of one list for all columns, a complete table takes the labels that it shows. A log takes them
    all, since it need not show every state, and keeps its misspelt cells for a later complaint.
    """
    orders = {column.name: column.order for column in columns if column.order}
    if isinstance(labels, Mapping):
        return orders | {table.column(str(x)).name: _checked(order) for x, order in labels.items()}
    if labels is None:
        return orders
    common, fitted = _checked(labels), {}
    for column in columns:
        places = set(places_in(common, filter(None, column.cells)))
        if is_log and (None not in places or (is_text(column) and len(places) > 1)):
            fitted[column.name] = common
        elif None not in places:
            fitted[column.name] = tuple(x for place, x in enumerate(common) if place in places)
    if not fitted:
        raise table.error(None, f"no column holds just the labels {listed(common)}")
    return orders | fitted


def find_order(
    table: Table, column: Column, texts: Sequence[str], more: Iterable[str] = ()
) -> FoundOrder:
    """The order that the words tell, or else that in which they first appear.

    `texts` has a spelling for each of the distinct cells; `more` are labels from other columns.
    """
    order: dict[str, str] = {}
    for cell, text in paced(zip(column.cells, texts, strict=True)):
        if is_no_value(cell):
            continue
        if (other := order.setdefault(folded(text).rstrip("."), text)) != text:
            cause = f"and also {other!r}; spell them alike or, if they do differ, {GIVE_THE_ORDER}"
            raise table.cell_error(column, cell, cause)
    for text in filterfalse(is_no_value, more):
        order.setdefault(folded(text).rstrip("."), text)
    return FoundOrder(*usual_order(column.name, list(order.values())))


def guessed_orders(orders: Mapping[str, Order]) -> tuple[str, ...]:
    """The assumption that shows the orders that were guessed, by the column's name, if any were."""
    guesses = [
        f"{name}: {' < '.join(order[:30])}{' < ...' * (len(order) > 30)}"
        for name, order in orders.items()
    ]
    shown = "; ".join(guesses[:20]) + "; ..." * (len(guesses) > 20)
    text = (
        f"The order of labels is a guess, worst first ({shown}); if it is wrong, {GIVE_THE_ORDER}."
    )
    return (text,) if guesses else ()


def _loose(cell: str) -> str:
    number = parse_number(cell, "," if "," in cell else ".")
    return folded(cell) if number is None else number_text(number)


def _checked(labels: Sequence[object]) -> Order:
    """A user's list of labels, spelt as cells are."""
    if isinstance(labels, str | bytes | set) or not isinstance(labels, Iterable):
        raise InputError(f"an order of labels must be a list, not {labels!r}")
    order = tuple(cleaned(as_text(label)) for label in labels)
    if not order or len(set(order)) < len(order):
        raise InputError(f"an order of labels must name each label once, unlike [{listed(order)}]")
    return order
