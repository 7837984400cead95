"""The basic events of a fault tree, gathered from every table that lists any."""

import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

from mdd.errors import InputError, InputWarning
from mdd.support.limits import paced

from ...model.component import Component
from ..fault_tree.builder import FaultTree, Figures
from ..fault_tree.connectives import constant
from ..tabular import Column, Dialect
from ..tabular.cells import is_error, is_number
from ..tabular.declared import Components, declared_components, is_table
from ..tabular.sheets import Sheets
from ..tabular.table import listed
from .blocks import HeadedTable, blocks_of
from .figures import IN_HOURS
from .headings import Role
from .names import Names, loosely

_NO_FIGURES = Figures()


class _Event(NamedTuple):
    where: str
    figures: Figures | Component
    is_house: bool


def name_columns(block: HeadedTable, mentioned: Collection[str]) -> list[Column]:
    """Of columns such as ``id`` and ``name``, first the one whose cells are referred to."""
    columns = block.columns(Role.NAME)

    def rank(column: Column) -> tuple[int, bool]:
        cells = list(filter(None, column.cells))
        return -sum(loosely(cell) in mentioned for cell in paced(cells)), all(map(is_number, cells))

    return sorted(columns, key=rank) if len(columns) > 1 else columns


def name_in(block: HeadedTable, columns: Sequence[Column], row: int) -> str:
    """Empty if the row has none."""
    column = next((column for column in columns if column[row]), columns[0])
    if is_error(name := column[row]):
        raise block.table.error(row, column.complaint(name, "where a name is needed"))
    return name


class EventRows:
    """An event may stand in several rows, as long as they do not disagree."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._events: dict[str, _Event] = {}
        self.has_converted = False

    def __len__(self) -> int:
        return len(self._events)

    def add(
        self, name: str, figures: Figures | Component, where: str, is_house: bool = False
    ) -> None:
        first = self._events.setdefault(name, _Event(where, figures, is_house))
        if first.figures is figures or _is_blank(figures):
            self._events[name] = first._replace(is_house=is_house or first.is_house)
        elif _is_blank(first.figures):
            self._events[name] = _Event(where, figures, is_house or first.is_house)
        elif isinstance(figures, Component) or figures != first.figures:
            raise InputError(f"{where}: {name!r} has other figures at {first.where}")

    def add_components(self, components: Sequence[Component], mission_time: float | None) -> None:
        for part in paced(components):
            if part.state_count != 2 or part.exact_performance:
                raise InputError(
                    f"{part.name!r} must have two states and no performance, to be an event"
                )
            if mission_time not in (None, part.mission_time) and part.law and part.law.timed:
                raise InputError(f"{part.name!r} is a Component, and needs its own mission_time=")
            self.add(self._names.find(part.name) or part.name, part, "components=")
        self._names.add(self._events)

    def define(self, tree: FaultTree, used: Collection[str], gates: Collection[str]) -> list[str]:
        """Give the tree the events that it uses. Returns what the results then rest on."""
        events = {name: event for name, event in self._events.items() if name not in gates}
        computed = [
            x for x in gates if x in self._events and not _is_blank(self._events[x].figures)
        ]
        self._warn(
            computed, "is a gate, whose probability follows from its inputs; its figure is ignored"
        )
        self._warn([name for name in events if name not in used], "is not in the tree; ignored")
        has_figures = any(not _is_blank(x.figures) and not x.is_house for x in events.values())
        for name, (where, figures, is_house) in paced(events.items()):
            if isinstance(figures, Component):
                tree.add_event(name, figures, where)
            elif is_house:
                if figures not in (Figures(0), Figures(1)):
                    raise InputError(
                        f"{where}: the house event {name!r} needs the probability 0 or 1"
                    )
                tree.add_event(name, constant(figures.probability == 1), where)
            elif has_figures and _is_blank(figures) and name in used:
                raise InputError(
                    f"{where}: {name!r} has no probability and no rate, as other events do"
                )
            else:
                tree.add_basic_event(name, figures, where)
        return [IN_HOURS] * self.has_converted

    def _warn(self, names: Sequence[str], what: str) -> None:
        if names:
            message = f"{self._events[names[0]].where}: {listed(names)} {what}"
            warnings.warn(message, InputWarning, stacklevel=2)


def _is_blank(figures: Figures | Component) -> bool:
    return isinstance(figures, Figures) and figures == _NO_FIGURES


def given_components(
    components: Components | None, dialect: Dialect
) -> tuple[list[HeadedTable], Sequence[Component]]:
    """What ``components=`` holds: tables of events, or a user's list."""
    if components is None:
        return [], ()
    if not is_table(components):
        return [], declared_components(components)
    dialect = dialect._replace(header=None)
    sheets = Sheets(components, dialect)
    found = {name: blocks_of(sheets.grid(name), dialect) for name in sheets.names}
    tables = [block for blocks in found.values() for block in blocks]
    if not (blocks := [x for x in tables if not x.has_gates]):
        raise InputError(
            f"{sheets.source}: the events need a header such as event,probability "
            "or event,failure rate"
        )
    if not any(len(block.table) for block in blocks):
        raise blocks[0].table.error(None, "there are no rows below the header")
    return blocks, ()
