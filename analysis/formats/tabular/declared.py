"""The components that come with a table or a log: a table of probabilities, or a user's list."""

import os
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import TypeGuard

from mdd.errors import InputError

from ...model.component import Component
from .labels import GIVE_THE_ORDER, Order, is_text, places_in
from .probabilities import read_components
from .reader import TableSource
from .states import StateColumn
from .table import Dialect, Table, listed

type Components = TableSource | Sequence[Component]


def is_table(components: Components) -> TypeGuard[TableSource]:
    return isinstance(components, str | os.PathLike) or hasattr(components, "iloc")


def declared_components(
    components: Components, dialect: Dialect | None = None, expected: Iterable[str] = ()
) -> tuple[Component, ...]:
    """The components of a table of probabilities, or those that a user listed."""
    if is_table(components):
        return read_components(components, dialect, expected=expected)
    given = tuple(components) if isinstance(components, Iterable) else ()
    parts = tuple(part for part in given if isinstance(part, Component))
    if not parts or len(parts) < len(given):
        raise InputError("components must be a table of probabilities, or a list of Components")
    if len({part.name for part in parts}) < len(parts):
        raise InputError("two components have the same name")
    return parts


def by_column(table: Table, components: Components) -> dict[str, Component]:
    """Listed components by the names of their columns, which must all be there."""
    parts = declared_components(components)
    found = {table.column(part.name).name: part for part in parts}
    if len(found) < len(parts):
        raise table.error(None, "two of the components have the same column")
    return found


def with_their_orders(table: Table, own: Mapping[str, Component]) -> Table:
    """Each column follows its component's named states, unless it has other numbers for them."""
    columns = []
    for column in table.columns:
        order = own[column.name].labels if column.name in own else None
        follows = order and (is_text(column) or None not in places_in(order, column.cells))
        columns.append(replace(column, order=order) if follows else column)
    return replace(table, columns=tuple(columns))


def listed_component(table: Table, states: StateColumn, own: Mapping[str, Component]) -> Component:
    """The component for a column of a truth table, which shows all its states."""
    if states.name not in own:
        raise table.error(None, f"{states.name!r} is not among the components")
    part = own[states.name]
    keeps_names = part.labels and states.is_numeric and len(states.labels) == part.state_count
    return part if keeps_names else relabelled(table, part, states.labels)


def relabelled(table: Table, component: Component, labels: Order) -> Component:
    """The component, with its rates and performance, under the table's names for its states."""
    if labels == component.states:
        return component
    if len(labels) != component.state_count:
        raise table.error(
            None,
            f"{component.name!r} has {component.state_count} states, "
            f"but the labels {listed(labels)}; {GIVE_THE_ORDER}",
        )
    twin = copy(component)
    twin.labels = labels
    return twin
