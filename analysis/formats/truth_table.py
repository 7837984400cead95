"""Truth tables: a row for every state of the components, with the system's level."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from mdd.errors import InputError, LimitError
from mdd.support.files import FilePath
lazy from mdd import Diagram

from ..model.component import Component
from ..model.model import Model
from ..model.table import MAX_INPUTS, TableBlock
from . import limits
from .tabular import Dialect, write_table
from .tabular.cells import folded
from .tabular.declared import Components, by_column, is_table, listed_component, with_their_orders
from .tabular.labels import Labels
from .tabular.probabilities import read_components, write_components
from .tabular.sheets import Sheets
from .tabular.state_rows import StateRows, describe, read_state_rows
from .tabular.states import as_levels, assumed_orders, warn_of_guesses
from .tree_tables.headings import Role, role_of

_EDGE_LIST = "an edge list: give its terminals= (--terminals)"
_EQUIPMENT_LIST = (
    "a list of equipment, not a truth table. How the parts make a system goes in a TOML model, "
    "or in a table of gates with the columns gate,type,inputs"
)
_OF_EQUIPMENT = {Role.FAILURE_RATE, Role.TIME_TO_FAILURE, Role.TIME_TO_REPAIR, Role.TEST_INTERVAL}
_OTHER_KINDS = {
    ("component", "from", "to"): "a log: use ra.reconstruct (mdd reconstruct)",
    ("component",): "a table of probabilities: give it as components= (--components)",
    ("source", "target"): _EDGE_LIST,
    ("from", "to"): _EDGE_LIST,
}


def read(
    sheets: Sheets,
    dialect: Dialect,
    *,
    components: Components | None = None,
    target: str | None = None,
    labels: Labels | None = None,
) -> Model:
    """The model of a truth table, with the probabilities of the `components`, if given."""
    table = sheets.take_table()
    own = {} if components is None or is_table(components) else by_column(table, components)
    try:
        rows = read_state_rows(with_their_orders(table, own), target, labels)
        block, level_names = as_block(rows)
    except InputError as error:
        for names, advice in _OTHER_KINDS.items():
            if all(map(table.find, names)):
                raise InputError(f"{error}. By its columns, this is {advice}") from None
        if not _OF_EQUIPMENT.isdisjoint(map(role_of, table.header)):
            raise InputError(f"{error}. By its columns, this is {_EQUIPMENT_LIST}") from None
        raise
    if components is None:
        parts = tuple(
            Component(each.name, states=len(each.labels) if each.is_plain else each.labels)
            for each in rows.inputs
        )
    elif is_table(components):
        parts = read_components(components, dialect, {x.name: x.labels for x in rows.inputs})
    else:
        parts = tuple(listed_component(table, each, own) for each in rows.inputs)
    name = sheets.stem if sheets.is_file else rows.output.name
    levels = len(level_names) if level_names else None
    assumptions = assumed_orders([*rows.inputs, rows.output])
    return Model(name, block(*parts), parts, levels, level_names, assumptions)


def as_block(rows: StateRows) -> tuple[TableBlock, tuple[str, ...] | None]:
    """The function of a table that is complete, and the names of its levels if it has any."""
    levels, names = as_levels(rows.table, rows.output)
    if len(rows.distinct) < rows.state_count:
        raise _missing_rows(rows)
    limits.check_limit(rows.table.where(), "components", len(rows.inputs), MAX_INPUTS)
    warn_of_guesses(rows.table, [*rows.inputs, rows.output])
    return TableBlock(levels[rows.output.codes[rows.distinct]].reshape(rows.sizes)), names


def _missing_rows(rows: StateRows) -> InputError:
    missing = rows.state_count - len(rows.distinct)
    total = f"{rows.state_count:,}" if rows.state_count < 10**15 else "more than 10^15"
    message = (
        f"the table has {len(rows.distinct):,} of the {total} states; "
        f"{'missing is' if missing == 1 else 'the first that is missing is'} "
        f"{describe(rows.inputs, _first_missing(rows))}"
    )
    for column in rows.inputs:
        counts = np.bincount(column.codes)
        rare = np.flatnonzero(counts == 1)
        if len(rare) == 1 and counts.max() > 2:
            row = int(np.argmax(column.codes == rare[0]))
            stray = f"{column.name!r} is {column.labels[rare[0]][:80]!r} on this line only"
            return rows.table.error(row, f"{stray}, so {message}")
    return InputError(
        f"{rows.table.source}: {message}. "
        "A table with rows missing serves only for attribute importance and for reconstruction"
    )


def _first_missing(rows: StateRows) -> list[int]:
    """The sorted rows count upwards in mixed radix, as far as the first gap."""
    gap = len(rows.distinct)
    rest = np.arange(gap)
    for column in reversed(rows.inputs):
        rest, digit = np.divmod(rest, len(column.labels))
        gap = int(np.flatnonzero(column.codes[rows.distinct] != digit).min(initial=gap))
    state = []
    for size in reversed(rows.sizes):
        gap, last = divmod(gap, size)
        state.append(last)
    return state[::-1]


def write(
    path: FilePath,
    function: Diagram,
    components: Sequence[Component],
    *,
    target: str = "system",
    probabilities: FilePath | None = None,
) -> None:
    """Write the truth table of a diagram over `components`, and their `probabilities` if asked.

    States and levels are written as numbers, so that their order cannot be lost.
    """
    sizes = [component.state_count for component in components]
    names = [component.name for component in components]
    if math.prod(sizes) > limits.MAX_TABLE_ROWS:
        raise LimitError(
            f"{path}: a truth table of these {len(sizes):,} components has more than "
            f"{limits.MAX_TABLE_ROWS:,} rows, which is the limit; save the system as .mdd"
        )
    while folded(target) in map(folded, names):
        target += "_"
    axes = {name: axis for axis, name in enumerate(function.manager.variables)}
    values = function.to_numpy().transpose([axes[name] for name in names])
    if probabilities is not None:
        write_components(probabilities, components)
    rows = zip(product(*map(range, sizes)), values.flat, strict=True)
    write_table(path, [*names, target], ((*state, value) for state, value in rows))
