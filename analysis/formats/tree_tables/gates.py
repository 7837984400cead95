"""A table of gates: a row for each gate with its inputs, or for each event with its parent."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence

from mdd.errors import InputError, InputWarning, did_you_mean
from mdd.support.limits import paced

from ...model.model import Model
from ..fault_tree.builder import FaultTree
from ..fault_tree.logic import GateType
from ..tabular import Dialect
from ..tabular.cells import is_missing
from ..tabular.declared import Components
from ..tabular.sheets import Sheets
from .blocks import HeadedTable, blocks_of, holds_gates
from .events import EventRows, given_components
from .headings import FIGURES, Role, role_of
from .names import Names, mentions
from .rows import TreeRow, gather_events


def read(
    sheets: Sheets,
    dialect: Dialect,
    *,
    components: Components | None = None,
    top: Sequence[str] = (),
    mission_time: float | None = None,
) -> list[Model]:
    """A model for each gate that is no other gate's input, or for those in `top`."""
    tree, names = FaultTree(sheets.source, mission_time), Names()
    given, listed = given_components(components, dialect)
    blocks = [
        *_own_blocks(sheets, dialect),
        *given,
    ]
    links = (column for block in blocks for column in block.columns(Role.INPUTS, Role.PARENT))
    mentioned = {
        name for column in links for cell in paced(column.cells) for name in mentions(cell)
    }
    events = EventRows(names)
    rows = gather_events(blocks, mentioned, names, events)
    events.add_components(listed, mission_time)
    gates = _Gates(names, rows, has_events=len(events) > 0)
    for name, (kind, where) in paced(gates.types.items()):
        tree.add_gate(name, kind.connect, gates.inputs[name], where)
    used = {name for inputs in gates.inputs.values() for name in inputs}
    notes = events.define(tree, used | names.define_negations(tree), gates.types)
    models = tree.models(tree.unused_gates(), top, [*notes, *_votes(gates)])
    return [model._replace(descriptions=names.descriptions) for model in models]


def _own_blocks(sheets: Sheets, dialect: Dialect) -> Iterator[HeadedTable]:
    """The gates of the chosen sheet or of all, and the events of any."""
    for name in sheets.names:
        has_gates = holds_gates(sheets.sample(name))
        if has_gates and name not in sheets.chosen:
            continue
        blocks = blocks_of(
            sheets.grid(name), dialect if has_gates else dialect._replace(header=None)
        )
        if not blocks and len(sheets.sample(name)) > 1:
            message = (
                f"{sheets.source}: the sheet {name!r} has no header of gates or events; ignored"
            )
            warnings.warn(message + _how_to_head(sheets.sample(name)), InputWarning, stacklevel=2)
        yield from blocks


def _how_to_head(rows: Sequence[Sequence[str]]) -> str:
    """For a sheet whose figures are understood, but not which column has the names."""
    for row in (row for row in rows if len(set(filter(None, row))) > 1):
        for cell in (cell for cell in row if role_of(cell) in FIGURES):
            return f". To use its {cell!r}, head the column of the events' names 'event'"
    return ""


class _Gates:
    """The type and the inputs of each gate, in the order of the rows."""

    def __init__(self, names: Names, rows: Sequence[TreeRow], has_events: bool) -> None:
        self._names = names
        self.types: dict[str, tuple[GateType, str]] = {}
        self.inputs: dict[str, list[str]] = {}
        for row in paced(rows):
            if row.gate:
                kind, where = self.types.setdefault(row.name, (row.gate, row.where))
                self.inputs.setdefault(row.name, [])
                if kind != row.gate:
                    raise InputError(f"{row.where}: {row.name!r} has another type at {where}")
        self._read_inputs([row for row in rows if row.inputs], has_events)
        listed = {name: set(inputs) for name, inputs in self.inputs.items() if inputs}
        for row in paced(rows):
            self._read_parents(row, listed)

    def _read_inputs(self, rows: Sequence[TreeRow], has_events: bool) -> None:
        names = self._names
        is_apart = any(len(x.inputs) > 1 or names.has_separator(x.inputs[0]) for x in paced(rows))
        is_one_to_a_row = len({x.name for x in rows}) < len(rows) and not rows[0].is_plural
        at_spaces = not is_apart and (has_events or not is_one_to_a_row)
        found = [
            [
                name
                for cell in row.inputs
                for name in names.split(cell, row.where, at_spaces=at_spaces)
            ]
            for row in paced(rows)
        ]
        in_one_row = {row.name for row, inputs in zip(rows, found, strict=True) if inputs[1:]}
        for row, inputs in paced(zip(rows, found, strict=True)):
            if row.name not in self.types:
                raise InputError(
                    f"{row.where}: {row.name!r} has inputs, and so needs a gate's type"
                )
            for cell in filter(names.find, row.beside_inputs):
                raise InputError(
                    f"{row.where}: {cell!r} follows the inputs of {row.name!r}, but in a column of "
                    "remarks; put the inputs in quotes, or give each a column"
                )
            earlier = self.inputs[row.name]
            if not earlier or row.name not in in_one_row or row.continues:
                earlier += inputs
            elif sorted(earlier) != sorted(inputs):
                where = self.types[row.name][1]
                raise InputError(f"{row.where}: {row.name!r} is already defined, at {where}")

    def _read_parents(self, row: TreeRow, listed: dict[str, set[str]]) -> None:
        for cell in row.parents:
            is_none = is_missing(cell) or re.fullmatch(r"(?i)\(?(none|root)\)?|0|-1", cell)
            if is_none and not self._names.find(cell):
                continue
            for parent in self._names.split(cell, row.where, at_spaces=False):
                if parent not in self.types:
                    hint = did_you_mean(parent, self.types)
                    cause = (
                        "has no gate's type" if self._names.find(parent) else f"has no row{hint}"
                    )
                    raise InputError(
                        f"{row.where}: {parent!r}, the parent of {row.name!r}, {cause}"
                    )
                if parent not in listed:
                    self.inputs[parent].append(row.name)
                elif row.name not in listed[parent]:
                    raise InputError(
                        f"{row.where}: {row.name!r} is no input of its parent {parent!r}"
                    )


def _votes(gates: _Gates) -> Collection[str]:
    """Elsewhere "1oo2" says how many must work."""
    for name, (kind, _) in gates.types.items():
        count = len(gates.inputs[name])
        if kind.least and 2 * kind.least != count + 1:
            return [
                f"a vote counts failures: {name} occurs if {kind.least} of its {count} inputs do"
            ]
    return []
