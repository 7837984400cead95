"""The tables of a sheet. That of the events may stand below that of the gates, or beside it."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mdd.errors import InputError
from mdd.support.limits import paced

from ..fault_tree.logic import gate_type, is_dynamic
from ..tabular import Column, Dialect, Table
from ..tabular.cells import folded, is_number
from ..tabular.grid import SAMPLED_ROWS, Grid, make_column
from ..tabular.notes import is_total, without_notes
from ..tabular.sheets import Sheets
from ..tabular.unit_notes import UnitNote, unit_notes
from ..tabular.words import is_state_word
from ..time_units import is_unit
from .headings import FIGURES, Role, is_of_events, is_of_gates, role_of, unit_of

_UNIT = re.compile(r"[(\[].*[)\]]|[-%]|1?/\w+|per \w+|h")
_BARE_NAME = re.compile(r"(?!(?i:legend|key|notes?|remarks?)$)[^\s:]+( [^\s:]+)?")
_OPENINGS = (Role.NAME, Role.EVENTS, Role.PARENT, Role.REMARK)
_EVENTS = ("event", "basicevent", "component")


class HeadedTable(NamedTuple):
    """A table, with the role of each column."""

    table: Table
    roles: Sequence[Role | None]
    notes: Sequence[UnitNote] = ()
    """Those of its sheet."""

    def columns(self, *roles: Role | None) -> list[Column]:
        pairs = zip(self.table.columns, self.roles, strict=True)
        return [column for column, role in pairs if role in roles]

    @property
    def has_gates(self) -> bool:
        return Role.INPUTS in self.roles or Role.PARENT in self.roles


def is_type(cell: str) -> bool:
    """Whether a cell is the type of a gate, supported or not."""
    return gate_type(cell) is not None or is_dynamic(cell)


def has_gate_table(sheets: Sheets) -> bool:
    """Whether the file, or the sheet that was chosen, is a table of gates with a header."""
    return any(holds_gates(sheets.sample(name)) for name in sheets.chosen)


def holds_gates(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first rows of a sheet have the header of a table of gates, over such a table."""
    for place, row in enumerate(rows):
        if _is_header(row) and is_of_gates(roles := list(map(role_of, row))):
            below = [cell for later in rows[place + 1 :] for cell in later]
            is_plain = {"gate", "type", "inputs"} <= set(map(folded, row))
            has_types = Role.TYPE in roles or "gate" in map(folded, row)
            if has_types and any(map(is_type, below)):
                # But the truth table of some logic gates has no names.
                return not all(not x or x in "01" or is_type(x) or is_state_word(x) for x in below)
            if is_plain and not any(map(is_number, below)):  # though no type is understood
                return True
    return False


def blocks_of(grid: Grid, dialect: Dialect) -> list[HeadedTable]:
    """Those that have a header which is understood. `dialect.header` is the line of the first."""
    starts = list(_header_rows(grid))
    if dialect.header is not None:
        starts = [row for row in starts if grid.lines[row] >= dialect.header]
        if not starts or grid.lines[starts[0]] != dialect.header:
            raise InputError(
                f"{grid.source}:{dialect.header}: this is no header of gates or events"
            )
    elif starts:
        _refuse_gates_above(grid, starts[0])
    blocks = []
    for start, end in pairwise([*starts, len(grid.lines)]):
        for left, right in pairwise([0, *_divisions(grid.texts(start)), None]):
            codes = grid.codes[start:end, left:right]
            filled = codes.any(axis=1)
            part = grid._replace(codes=codes[filled], lines=grid.lines[start:end][filled])
            blocks.append(_block(part, dialect.decimal))
    notes = unit_notes(grid, (block.table for block in blocks))
    return [block._replace(notes=notes) for block in blocks]


def _header_rows(grid: Grid) -> Iterator[int]:
    """Any but the first must open as one does, or be all headings after an empty row:
    "P1,event,Pumps" is data, whatever its words.
    """
    is_first = True
    for row in paced(range(len(grid.lines))):
        cells = grid.texts(row)
        opening = next(filter(None, cells))
        opens_well = not opening[-1].isdigit() and role_of(opening) in _OPENINGS
        is_apart = row > 0 and grid.lines[row] > grid.lines[row - 1] + 1
        stands_out = opens_well or (is_apart and all(map(role_of, filter(None, cells))))
        if (stands_out or (is_first and row < SAMPLED_ROWS)) and _is_header(cells):
            is_first = False
            yield row


def _is_header(cells: Sequence[str]) -> bool:
    roles = [role_of(cell) for cell in cells if cell]
    if not (is_of_gates(roles) or is_of_events(roles)):
        return False
    # "Gate,OR,Input1,Input2" and "Event,basic,Q,0.1" are data.
    return not any(is_number(x) or (is_type(x) and role_of(x) is None) for x in cells)


def _refuse_gates_above(grid: Grid, header: int) -> None:
    for row in range(header)[:SAMPLED_ROWS]:
        cells = list(filter(None, grid.texts(row)))
        if len(cells) > 2 and any(map(is_type, cells)) and not cells[0].startswith("#"):
            raise InputError(
                f"{grid.source}:{grid.lines[row]}: this reads like a gate, but stands above the "
                "header; if it is a title, give the header's line with header= (--header)"
            )


def _divisions(names: Sequence[str]) -> Iterator[int]:
    """The column at which a second table begins, if one does."""
    roles = list(map(role_of, names))
    for place in range(2, len(names)):
        left, right = roles[:place], roles[place:]
        if right[0] not in (Role.NAME, Role.EVENTS):
            continue
        is_apart = not names[place - 1]
        is_own = is_apart or (Role.INPUTS in left and folded(names[place]).startswith(_EVENTS))
        if (is_own and is_of_gates(left) and is_of_events(right)) or (
            is_apart and is_of_events(left) and is_of_gates(right)
        ):
            yield place
            return


def _block(grid: Grid, decimal: str | None) -> HeadedTable:
    """The grid begins with the header."""
    names, first = grid.texts(0), 1
    below = grid.texts(1) if len(grid.lines) > 1 else []
    if all(map(_is_unit, filter(None, below))) and set(below) - {"", "-"}:
        units = [unit.strip("()[]-") for unit in below]
        names = [
            f"{x} ({unit})" if unit and unit != unit_of(x).strip("()[]") else x
            for x, unit in zip(names, units, strict=True)
        ]
        first = 2
    header_line = int(grid.lines[0])
    grid = without_notes(grid, first, _openings_of_data(grid, first, names))
    columns = [
        make_column(name, grid.cells, grid.codes[first:, place]) for place, name in enumerate(names)
    ]
    table = Table(grid.source, tuple(columns), grid.lines[first:], header_line, decimal=decimal)
    block = HeadedTable(table, _roles(table))
    for role in FIGURES | {Role.LEAST, Role.UNIT}:
        if len(alike := [x.name for x in block.columns(role) if any(x.cells)]) > 1:
            raise table.error(
                None, f"the columns {alike[0]!r} and {alike[1]!r} hold the same thing"
            )
    return block


def _is_unit(cell: str) -> bool:
    """A single letter may as well be a name."""
    return bool(_UNIT.fullmatch(cell)) or (len(cell) > 1 and is_unit(cell))


def _openings_of_data(grid: Grid, first: int, names: Sequence[str]) -> set[str]:
    """A name may be a whole sentence, but no note has a type, inputs, a parent or a figure."""
    telling = FIGURES | {Role.TYPE, Role.INPUTS, Role.PARENT}
    places = [place for place, name in enumerate(names) if role_of(name) in telling]
    openings = set()
    for row in paced(range(first, len(grid.lines))):
        cells = grid.texts(row)
        opening = next(filter(None, cells))
        is_comment = opening.startswith(("#", "//")) and not opening[1:].isdecimal()
        is_data = not is_total(opening) and any(cells[place] for place in places)
        is_data |= cells.count("") == len(cells) - 1 and bool(_BARE_NAME.fullmatch(opening))
        if not is_comment and (is_data or any(map(is_type, cells))):
            openings.add(folded(opening))
    return openings


def _roles(table: Table) -> list[Role | None]:
    roles: list[Role | None] = []
    for column in table.columns:
        role, filled = role_of(column.name), list(filter(None, column.cells))
        if not column.name and roles[-1:] == [Role.INPUTS]:
            role = Role.INPUTS
        elif folded(column.name) == "gate" and 2 * sum(map(is_type, filled)) > len(filled):
            role = Role.TYPE
        elif not column.name and not roles and all(map(str.isdecimal, filled)):
            role = Role.REMARK  # an index
        elif not column.name and filled:
            raise table.error(
                column.first_row(filled[0]),
                f"{filled[0][:80]!r} is in a column that has no name in the header",
            )
        roles.append(role)
    if Role.NAME not in roles:
        # In "parent,type,children" the parent is the gate; in "child,type,parent" it is not.
        stand_ins = [role for role in roles if role in (Role.EVENTS, Role.PARENT, Role.INPUTS)]
        if not stand_ins:
            raise table.error(None, "a column must give the names of the gates or events")
        roles[roles.index(stand_ins[0])] = Role.NAME
    return [Role.INPUTS if role is Role.EVENTS else role for role in roles]
