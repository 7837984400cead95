"""What one row says: that a name is a gate or an event, and what it is linked to."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from mdd.errors import InputError, InputWarning
from mdd.support.limits import paced

from ..fault_tree.builder import Figures
from ..fault_tree.logic import GateType, gate_type, unknown_type
from ..tabular.cells import folded, is_error, is_missing, is_number, parse_number, quoted
from .blocks import HeadedTable
from .events import EventRows, name_columns, name_in
from .figures import FigureReader
from .headings import Role
from .names import Names, loosely

_EVENT = re.compile(
    r"(basic|primary|undeveloped|external|conditioning|conditional|condition|initiating|repeated"
    r"|house|leaf|component)?[-_]?(event)?|be|ue|[be]"
)
_REFERENCE = re.compile(r"(top|intermediate|tran|transfer(in|out)?)?[-_]?(event|gate)?")
_DESCRIPTION = re.compile("desc|label|text|title")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-. ][^\W\d]{3,4}\.?|[^\W\d]{3}-\d\d|\d\d?/\d\d?/\d+")


class TreeRow(NamedTuple):
    where: str
    name: str
    gate: GateType | None
    inputs: Sequence[str]
    """The cells, each of which may hold several names; and so the `parents`."""
    parents: Sequence[str]
    beside_inputs: Sequence[str]
    """A remark that stands where a further input would."""
    is_plural: bool
    """Whether the heading is ``inputs`` rather than ``input``."""
    continues: bool
    """Whether it has no name of its own, and gives more inputs to the row above."""


class _Twins:
    """Where events have both ids and names, the two may disagree on which rows are one event."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, Figures], str] = {}
        self._aliases: dict[tuple[str, ...], str] = {}

    def check(
        self, name: str, alias: str, parents: Sequence[str], figures: Figures, where: str
    ) -> None:
        if not alias:
            return
        if (other := self._names.setdefault((alias, figures), name)) != name:
            message = f"{other!r} and {name!r} are both {alias!r}, but are read as two events"
        elif (other := self._aliases.setdefault((name, *parents), alias)) != alias:
            message = f"{other!r} and {alias!r} are both {name!r}, and so are read as one event"
        else:
            return
        warnings.warn(f"{where}: {message}", InputWarning, stacklevel=2)


def gather_events(
    blocks: Sequence[HeadedTable], mentioned: Collection[str], names: Names, events: EventRows
) -> list[TreeRow]:
    """Add the blocks' `names` and `events`, and return the rows of those that hold gates."""
    rows: list[TreeRow] = []
    for block in sorted(blocks, key=lambda block: not block.has_gates):
        found = list(_rows(block, mentioned, names, events))
        names.add(row.name for row in found)
        rows += found if block.has_gates else ()
    for first, *others in paced(names.spellings.values()):
        if others:
            source = blocks[0].table.source
            message = f"{source}: {first!r} and {others[0]!r} are read as two different events"
            warnings.warn(message, InputWarning, stacklevel=2)
    return rows


def _rows(
    block: HeadedTable, mentioned: Collection[str], names: Names, events: EventRows
) -> Iterator[TreeRow]:
    table, figures_of = block.table, FigureReader(block)
    named, types = name_columns(block, mentioned), block.columns(Role.TYPE)
    inputs, parents = block.columns(Role.INPUTS), block.columns(Role.PARENT)
    after = table.columns.index(inputs[-1]) + 1 if inputs else len(table.columns)
    beside = [x for x in table.columns[after : after + 1] if x in block.columns(Role.REMARK, None)]
    is_plural = any(folded(column.name).endswith(("s", "children")) for column in inputs)
    labels = [x for x in block.columns(Role.REMARK) if _DESCRIPTION.search(folded(x.name))]
    above, twins = "", _Twins()
    for row in paced(range(len(table))):
        where, own, figures = table.where(row), name_in(block, named, row), figures_of(row)
        words = [cell for column in types if (cell := column[row]) and not is_missing(cell)]
        gate = _gate_type(block, row, words) if block.has_gates else None
        cells = [cell for column in inputs if (cell := column[row])]
        if not gate or all(map(is_missing, cells)):  # else an event may be named NA
            cells = [cell for cell in cells if not is_missing(cell)]
        if not gate and words and len(cells) == 1 and is_number(cells[0]) and figures == Figures():
            figures = Figures(_probability(cells.pop(), table.decimal, where))
        links = [cell for column in parents if (cell := column[row])]
        is_bare = not (words or cells or links or figures != Figures())
        if is_bare and not own:
            continue
        if not own and not (above and cells and not words):
            raise table.error(row, named[0].complaint("", "where a name is needed"))
        if is_bare and loosely(own) not in mentioned:
            message = f"{where}: {own[:80]!r} stands alone, and is taken for a note; ignored"
            warnings.warn(message, InputWarning, stacklevel=2)
            continue
        name = above = (names.find(own) or own) if own else above
        is_reference = words and all(
            _REFERENCE.fullmatch(folded(x)) and folded(x) != "event" for x in words
        )
        if figures != Figures() or not (gate or cells or is_reference):
            events.add(name, figures, where, any(folded(x).startswith("house") for x in words))
            if links and named[1:]:
                twins.check(name, named[1][row], links, figures, where)
        if label := next((x[row] for x in labels if not is_missing(x[row])), ""):
            names.descriptions.setdefault(name, " ".join(label.split()))
        remarks = [column[row] for column in beside if loosely(column[row]) != loosely(name)]
        yield TreeRow(where, name, gate, cells, links, remarks, is_plural, not own)
    events.has_converted |= figures_of.has_converted


def _probability(cell: str, decimal: str | None, where: str) -> float:
    """Of an event that has it where a gate has its inputs."""
    number = parse_number(cell, decimal or ("," if "," in cell else "."))
    if number is None:
        raise InputError(f"{where}: {cell!r} is no probability")
    return float(number)


def _gate_type(block: HeadedTable, row: int, words: Sequence[str]) -> GateType | None:
    table, found = block.table, None
    for word in words:
        if _EVENT.fullmatch(folded(word).rstrip(".")) or _REFERENCE.fullmatch(folded(word)):
            continue
        if is_error(word):
            raise table.error(row, f"a type is needed, not {quoted(word)}")
        if _DATE.fullmatch(word):
            cause = "a spreadsheet makes a date of a vote such as 2/3, so write 2oo3"
            raise table.error(row, f"the type {word!r} is a date; {cause}")
        if (kind := gate_type(word)) is None:
            raise table.error(row, unknown_type(word))
        if found not in (None, kind):
            raise table.error(row, f"there are two types, {words[0]!r} and {word!r}")
        found = kind
    if found is None:
        return None
    if found == GateType("vote"):
        found = next(filter(None, (gate_type(x[row]) for x in block.columns(Role.LEAST))), found)
    least, among = (_count(block, role, row) for role in (Role.LEAST, Role.AMONG))
    if found.word != "vote":
        if least is not None and (found.word, least) not in (("or", 1), ("and", among or least)):
            raise table.error(row, f"only a vote takes a number such as {least}, not {words[-1]!r}")
        return found
    if None not in (least, found.least) and least != found.least:
        raise table.error(row, f"the vote is {words[-1]!r}, but its own column says {least}")
    return GateType("vote", least if found.least is None else found.least, found.among or among)


def _count(block: HeadedTable, role: Role, row: int) -> int | None:
    for column in block.columns(role):
        if (vote := gate_type(cell := column[row])) and vote.least:
            return vote.least
        if cell and not is_missing(cell):
            if not re.fullmatch(r"\d{1,9}([.,]0+)?", cell):
                raise block.table.error(
                    row, column.complaint(cell, "where a whole number is needed")
                )
            return int(re.split("[.,]", cell)[0]) or None
    return None
