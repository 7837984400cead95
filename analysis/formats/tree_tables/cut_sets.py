"""A list of cut sets, one to a row."""

import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mdd.errors import InputError, InputWarning, did_you_mean
from mdd.support.limits import paced

from ...model.expression import Expression, Gate, Kind
from ...model.model import Model
from ..fault_tree.builder import FaultTree
from ..fault_tree.logic import GateType
from ..tabular import Dialect, TableSource
from ..tabular.cells import folded, is_error, is_number
from ..tabular.declared import Components
from ..tabular.grid import SAMPLED_ROWS, Grid
from ..tabular.notes import is_total
from ..tabular.sheets import Sheets
from ..tabular.table import listed
from .blocks import HeadedTable, blocks_of, holds_gates
from .events import EventRows, given_components
from .names import IN_A_LIST, IN_A_PRODUCT, Names, mentions
from .rows import gather_events

_SET = re.compile(r"(minimal|min)?(cut(set)?s?|mcs|cs|products?|sets?)")
_MEMBERS = re.compile(
    r"(cutset)?((basic)?events?|be|components?|elements?|members?|inputs?|literals?|failures?)(names?)?\d*"
)
_NUMBERING = re.compile(rf"({_SET.pattern})?(no|nr|num|number|id|index|rank|item|#)")
_OF_A_SET = re.compile(rf"({_SET.pattern})?(prob|freq|value).*")
_TWO_SETS = re.compile(r"[}\])][\s,;]*[{\[(]")
_TIMES = re.compile(r"[*&·∧×]|\s(?:and|AND)\s")


type _Rows = Sequence[tuple[int, Sequence[str]]]
"""Each with its place in the grid."""


class _Layout(NamedTuple):
    first: int
    """The first row of data."""
    members: Sequence[int]
    """The columns that hold events."""
    numbering: int | None = None
    figure: int | None = None
    """The column of each set's probability."""


def read(
    source: TableSource,
    dialect: Dialect,
    *,
    components: Components | None = None,
    mission_time: float | None = None,
) -> Model:
    """The model whose top event is that any of the sets occurs."""
    sheets = Sheets(source, dialect, is_ragged=True)
    given, parts = given_components(components, dialect)
    grid, own = _sheet_of_sets(sheets, dialect)
    if holds_gates(list(map(grid.texts, range(len(grid.lines))[:SAMPLED_ROWS]))):
        raise InputError(
            f"{grid.source}: this is a table of gates; leave out cut_sets= (--cut-sets)"
        )
    tree, names = FaultTree(sheets.source, mission_time), Names(IN_A_PRODUCT)
    mentioned = {name for cell in paced(grid.cells) for name in mentions(cell, IN_A_PRODUCT)}
    events = EventRows(names)
    gather_events([*own, *given], mentioned, names, events)
    events.add_components(parts, mission_time)
    sets = dict(
        _sets(grid, _layout(grid, dialect.header, names), names, has_events=len(events) > 0)
    )
    if not sets:
        raise InputError(f"{grid.source}: there is no cut set")
    for line, members in paced(sets.items()):
        tree.add_gate(
            f"the cut set on line {line}", GateType("and").connect, members, f"{grid.source}:{line}"
        )
    used = {name for members in sets.values() for name in members}
    notes = events.define(tree, used | names.define_negations(tree), ())
    top = "the top event"
    tree.add_gate(top, _union, [f"the cut set on line {line}" for line in sets], grid.source)
    (model,) = tree.models([top], notes=notes)
    assert isinstance(model.expression, Gate)
    model.expression.name = sheets.stem
    return model._replace(name=sheets.stem, lists_cut_sets=True, descriptions=names.descriptions)


def _union(sets: Sequence[Expression]) -> Expression:
    """A gate even over one set, so that its operands are always the sets."""
    return Gate(Kind.MINIMUM, tuple(sets))


def _sheet_of_sets(sheets: Sheets, dialect: Dialect) -> tuple[Grid, list[HeadedTable]]:
    """And the tables of events on the other sheets."""
    if len(sheets.names) == 1:
        return sheets.grid(sheets.chosen[0]), []
    tables = {
        name: blocks_of(sheets.grid(name), dialect._replace(header=None))
        for name in sheets.names
        if name not in sheets.chosen or not _has_heading_of_sets(sheets.sample(name))
    }
    chosen = [name for name in sheets.chosen if sheets.sample(name) and not tables.get(name)]
    chosen = chosen or sheets.chosen
    chosen = [name for name in chosen if _SET.fullmatch(_key(name))] or chosen
    if len(chosen) != 1:
        raise InputError(
            f"{sheets.source}: the sheets {listed(chosen)} may all hold the cut sets; "
            "choose one with sheet= (--sheet)"
        )
    others = (blocks for name, blocks in tables.items() if name != chosen[0])
    return sheets.grid(chosen[0]), [x for blocks in others for x in blocks if not x.has_gates]


def _has_heading_of_sets(rows: Sequence[Sequence[str]]) -> bool:
    return any("cutset" in (key := _key(cell)) and _SET.match(key) for row in rows for cell in row)


def _key(heading: str) -> str:
    return re.sub(r"[-_.:]|\(.*\)", "", folded(heading))


def _layout(grid: Grid, line: int | None, names: Names) -> _Layout:
    """Without a header, every cell holds events."""
    for row in range(len(grid.lines))[:SAMPLED_ROWS]:
        cells = grid.texts(row)
        keys = list(map(_key, cells))
        is_headed = any(_SET.fullmatch(key) or _MEMBERS.fullmatch(key) for key in keys)
        if line is not None:
            if grid.lines[row] == line:
                return _columns(grid, row, names)
        elif any(names.find(x) for cell in cells for x in IN_A_PRODUCT.split(cell)):
            break
        elif is_headed and not _recurs(grid, row) and not any(map(is_number, cells)):
            if not names.spellings and not any(_SET.fullmatch(x) or x.endswith("s") for x in keys):
                _warn(grid, row, "is taken for a header, not for a cut set")
            for title in () if names.spellings else range(row):
                _warn(grid, title, "is taken for a title; ignored")
            return _columns(grid, row, names)
    if line is not None:
        raise InputError(f"{grid.source}: the header cannot be on line {line}: it is blank")
    return _Layout(_title_rows(grid, names), range(grid.codes.shape[1]))


def _title_rows(grid: Grid, names: Names) -> int:
    """How many there are: they name no event, begin with words, and end at a blank line."""
    for row in range(len(grid.lines) - 1)[:SAMPLED_ROWS] if names.spellings else ():
        cells = list(filter(None, grid.texts(row)))
        is_known = any(x in names.spellings for cell in cells for x in mentions(cell, IN_A_PRODUCT))
        if is_known or " " not in grid.texts(0)[0]:
            break
        if grid.lines[row + 1] > grid.lines[row] + 1:
            for title in range(row + 1):
                if not _is_note(grid, title, grid.texts(title), names):
                    _warn(grid, title, "is taken for a title; ignored")
            return row + 1
    return 0


def _recurs(grid: Grid, row: int) -> bool:
    """Events may well be named ``event1`` and ``event2``."""
    return any((grid.codes[row + 1 :] == code).any() for code in grid.codes[row] if code)


def _columns(grid: Grid, header: int, names: Names) -> _Layout:
    headings, below = grid.texts(header), grid.codes[header + 1 :]
    keys = list(map(_key, headings))
    members, sets, numberings, others = [], [], [], []
    for place, key in enumerate(keys):
        cells = [grid.cells[code] for code in below[:SAMPLED_ROWS, place].tolist() if code]
        has_events = any(map(names.find, cells)) and not all(map(is_number, cells))
        if _MEMBERS.fullmatch(key) or has_events:
            members.append(place)
        elif _SET.fullmatch(key):
            sets.append(place)
        elif not key and place - 1 in (*members, *sets):
            members.append(place)
            if place - 1 in sets and below[:, place].any():
                members.append(sets.pop())
            elif place - 1 in sets:
                members.pop()
        elif _NUMBERING.fullmatch(key) or (not key and not place):
            numberings.append(place)
        elif below[:, place].any():
            others.append(headings[place] or f"number {place + 1}")
    where = f"{grid.source}:{grid.lines[header]}"
    if not members and not sets:
        raise InputError(f"{where}: the events need a heading such as 'cut set', or 'event 1'")
    if others:
        message = f"{where}: only events are read, not the cells under {listed(others)}; ignored"
        warnings.warn(message, InputWarning, stacklevel=2)
    numbering = next(iter(numberings + (sets if members else sets[:-1])), None)
    figure = next((place for place, key in enumerate(keys) if _OF_A_SET.fullmatch(key)), None)
    return _Layout(header + 1, sorted(members) or sets[-1:], numbering, figure)


def _sets(
    grid: Grid, layout: _Layout, names: Names, has_events: bool
) -> Iterator[tuple[int, list[str]]]:
    """Each with its line."""
    rows = [(row, grid.texts(row)) for row in paced(range(layout.first, len(grid.lines)))]
    rows = [(row, cells) for row, cells in paced(rows) if not _is_note(grid, row, cells, names)]
    if rows and layout.numbering is not None and is_total(rows[0][1][layout.numbering]):
        _warn(grid, rows.pop(0)[0], "is taken for a total; ignored")
    texts = [[cells[place] for place in layout.members if cells[place]] for _, cells in paced(rows)]
    at_spaces = not any(len(cells) > 1 or any(map(names.has_separator, cells)) for cells in texts)
    found = []
    for (row, _), cells in paced(zip(rows, texts, strict=True)):
        where = f"{grid.source}:{grid.lines[row]}"
        _check_one_set(cells, where, names)
        members = [x for cell in cells for x in names.split(cell, where, at_spaces=at_spaces)]
        _check_members(members, where, names, has_events)
        found.append(members)
    is_long = all(len(members) <= 1 for members in found)
    if layout.numbering is None:
        _check_whole_rows(grid, rows, layout.figure, is_long)
        firsts = [row for row, _ in rows]
    else:
        firsts = list(_first_rows(grid, rows, layout, is_long))
    sets: dict[int, tuple[int, list[str]]] = {}
    for first, members in paced(zip(firsts, found, strict=True)):
        sets.setdefault(first, (int(grid.lines[first]), []))[1].extend(members)
    for line, members in sets.values():
        if not members:
            raise InputError(f"{grid.source}:{line}: the cut set has no event")
        yield line, list(dict.fromkeys(members))


def _first_rows(grid: Grid, rows: _Rows, layout: _Layout, is_long: bool) -> Iterator[int]:
    """For each row, that in which its set begins.

    A row without a number goes on with the set above. Where no row has two events, so that the
    list `is_long`, rows of one number make up one set too.
    """
    column, numbered, first = layout.numbering or 0, dict[str, int](), None
    for row, cells in paced(rows):
        has_figure = layout.figure is not None and cells[layout.figure]
        if number := cells[column]:
            first = numbered.setdefault(number, row) if is_long else row
        elif first is None or not grid.codes[first, column] or (has_figure and not is_long):
            first = row
        pairs = enumerate(zip(cells[:column], grid.texts(first), strict=False))
        if number and any(x and x != y for place, (x, y) in pairs if place not in layout.members):
            raise InputError(
                f"{grid.source}:{grid.lines[row]}: the number {number} is that of line "
                f"{grid.lines[first]} too, which begins otherwise; give each set its own"
            )
        yield first


def _check_whole_rows(grid: Grid, rows: _Rows, figure: int | None, is_long: bool) -> None:
    """Without numbers each row is a set, so refuse a list that seems to group its rows."""
    advice = "number the sets in a column 'no', or put each in one row"
    for (_, above), (row, cells) in paced(pairwise(rows)):
        if figure is not None and above[figure] and not cells[figure]:
            raise InputError(
                f"{grid.source}:{grid.lines[row]}: this row has no probability, and may go on "
                f"with the set above; {advice}"
            )
    apart = [row for row, _ in rows[1:] if grid.lines[row] > grid.lines[row - 1] + 1]
    if is_long and figure is None and 0 < len(apart) < len(rows) - 1:
        raise InputError(
            f"{grid.source}:{grid.lines[apart[0]]}: each row has one event, so blank lines may be "
            f"what parts the sets; {advice}"
        )


def _check_one_set(cells: Sequence[str], where: str, names: Names) -> None:
    """A row such as ``{A}, {B, C}`` or ``A | B & C`` is a whole list, and no product."""
    pieces = [x for cell in cells for x in ([cell] if names.find(cell) else IN_A_LIST.split(cell))]
    pieces = [piece.strip() for piece in pieces if piece.strip()]
    text = ", ".join("name" if names.find(piece) else piece for piece in pieces)
    if _TWO_SETS.search(text) or (pieces[1:] and _TIMES.search(text)):
        raise InputError(f"{where}: this reads like several cut sets; give each a row of its own")


def _is_note(grid: Grid, row: int, cells: Sequence[str], names: Names) -> bool:
    opening, *rest = filter(None, cells)
    if names.find(opening) or is_error(opening) or opening[1:].isdecimal():
        return False
    if row == len(grid.lines) - 1 and rest and is_total(opening) and all(map(is_number, rest)):
        _warn(grid, row, "is taken for a total; ignored")
        return True
    if (is_comment := opening.startswith(("#", "//", "```"))) and any(map(names.find, rest)):
        _warn(grid, row, "is taken for a comment; ignored")
    return is_comment


def _check_members(members: Sequence[str], where: str, names: Names, has_events: bool) -> None:
    for name in members:
        if names.find(name) or (name.startswith("not ") and names.find(name[4:])):
            continue
        if is_number(name) and (has_events or not name.isdecimal()):
            raise InputError(
                f"{where}: {name!r} is no event; a column of numbers needs a header, "
                "such as no,probability,cut set"
            )
        if has_events:
            hint = did_you_mean(name, [x for alike in names.spellings.values() for x in alike])
            raise InputError(f"{where}: {name[:200]!r} is not among the basic events{hint}")


def _warn(grid: Grid, row: int, what: str) -> None:
    text = " ".join(filter(None, grid.texts(row)))[:80]
    warnings.warn(f"{grid.source}:{grid.lines[row]}: {text!r} {what}", InputWarning, stacklevel=2)
