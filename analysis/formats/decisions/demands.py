"""A curve of demands: one for each period, or each with its duration."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError
from mdd.support.arrays import Floats

from ...model.model import Model
from ..tabular import Column, Dialect, Table, TableSource, read_table
from ..tabular.cells import has_percent_sign, is_in_percent, is_number
from ..tabular.columns import is_remark
from ..tabular.grid import Grid, make_column
from ..tabular.notes import without_notes
from ..tabular.reader import read_content, read_grid, table_of
from . import columns
from .units import IN_UNIT

type Demands = ArrayLike | Mapping[float, float] | TableSource

_ROLES = {
    "demand": "(system|total|net|hourly|daily)?(peak|(peak)?(demand|load)s?(level)?)|[kmg]w",
    "duration": "durations?(in)?(h|hrs?|hours|days)?|length|weight|probability|share|fraction"
    "|(percent(age)?|share|fraction|proportion)?of(the)?(time|year)"
    "|(number|no)?(of)?(hours|hrs|days|weeks|periods)(peryear|ayear)?",
}
_SHARE = re.compile("probability|share|fraction|.*of(the)?(time|year)")
_COUNTED = re.compile("hours|hrs|days|weeks|periods")
_STAMP = re.compile(
    "t|h|he|period|step|interval|index|slot|season|weekday|hour(ending|beginning)|n|no|nr|#"
)
_RELATIVE = re.compile(r"p\.?u\.?|perunit|.*peak|x?10.*|thousands?")
_NAMED_RELATIVE = re.compile(".*(perunit|ofpeak|percent|normali[sz]ed|factor).*|(load|demand)pu")
_CLOCK = re.compile(r"(?<![\d:])(\d\d?):(\d\d)")
_OTHER_LENGTHS = "but each row counts as one period; a column 'duration' gives other lengths"
_USUAL_STEPS = (timedelta(hours=1), timedelta(days=1), timedelta(weeks=1))
_TIME_UNITS = dict.fromkeys(["h", "hr", "hrs", "hours"], "hours") | {"d": "days", "days": "days"}
_FEWEST_COUNTED = 3
_CLOCKS_READ = 24
_ROUNDED_SUM = 0.01


class DemandCurve(NamedTuple):
    demands: Sequence[float]
    durations: Sequence[float]
    unit: str | None = None
    """Of power, if a heading names one."""
    time_unit: str | None = None

    def in_units_of(self, model: Model) -> DemandCurve:
        """The same in the unit of the model's capacities, where both state theirs."""
        own = next((x.removeprefix(IN_UNIT) for x in model.assumptions if IN_UNIT in x), None)
        if self.unit is None or own is None or own == self.unit or own not in columns.WATTS:
            return self
        power = columns.WATTS[self.unit] - columns.WATTS[own]
        scaled = [float(Decimal(repr(demand)).scaleb(power)) for demand in self.demands]
        return self._replace(demands=scaled, unit=own)


def demand_curve(
    demands: Demands, durations: ArrayLike | None = None, dialect: Dialect | None = None
) -> DemandCurve:
    """From any of the forms that `ra.adequacy` takes."""
    if isinstance(demands, str | os.PathLike) or hasattr(demands, "columns"):
        if durations is not None:
            raise InputError("a table gives its durations in a column, not with durations=")
        return _read(demands, dialect or Dialect())
    given = _floats("demands", list(demands.items()) if isinstance(demands, Mapping) else demands)
    if given.shape[1:] == (2,) and durations is None:
        given, durations = given.T
    if given.ndim != 1 or not len(given):
        raise InputError(
            "the demands are a list of numbers, or of pairs of a demand and its duration; "
            f"these have the shape {given.shape}"
        )
    times = np.ones(len(given)) if durations is None else _floats("durations", durations)
    if times.shape not in (given.shape, ()):
        raise InputError(f"there are {len(given):,} demands, but {times.size:,} durations")
    if times.min() < 0 or not times.any():
        raise InputError("no duration may be negative, and some must be above 0")
    return DemandCurve(given.tolist(), np.full(len(given), times).tolist())


def _floats(what: str, numbers: object) -> Floats:
    with suppress(TypeError, ValueError, OverflowError):
        found = np.array(list(numbers) if isinstance(numbers, Iterator) else numbers, dtype=float)
        if np.isfinite(found).all():
            return found
    raise InputError(f"the {what} must be finite numbers, not {numbers!r:.60}")


def _read(source: TableSource, dialect: Dialect) -> DemandCurve:
    table = _table(source, dialect)
    roles = columns.by_role(table, _ROLES)
    others = [x for x in table.columns if x not in roles.values()]
    stamps = [x for x in others if _is_stamp(table, x)]
    figures = [x for x in others if x not in stamps and any(map(is_number, x.cells))]
    if "demand" not in roles and len(figures) == 1:
        roles["demand"] = figures[0]
    demand = columns.required(table, roles, "demand")
    word = columns.word_of(demand)
    if _RELATIVE.fullmatch(columns.unit_of(demand)) or _NAMED_RELATIVE.fullmatch(word):
        raise table.error(None, f"{demand.name!r} is relative, but the demands must be amounts")
    columns.check_unused(table, [*roles.values(), *stamps], ("demand", "duration"))
    demands = columns.amounts(table, demand, may_be_negative=True)
    if "duration" in roles:
        durations = _durations(table, column := roles["duration"])
        time_unit = _TIME_UNITS.get(columns.unit_of(column) or columns.word_of(column))
    else:
        durations, time_unit = [1.0] * len(table), None
        for stamp in stamps:
            _check_steps(table, stamp, is_alone=len(stamps) == 1)
    return DemandCurve(list(map(float, demands)), durations, columns.power_unit(demand), time_unit)


def _table(source: TableSource, dialect: Dialect) -> Table:
    if not isinstance(source, str | os.PathLike):
        return read_table(source, dialect)
    dialect.check()
    path = os.fspath(source)
    content = read_content(path, dialect)
    if isinstance(content, str) and dialect.delimiter is None and _is_one_column(content):
        dialect = dialect._replace(delimiter="\t")
    grid = read_grid(content, path, dialect, "demand")
    if dialect.header is None and (bare := _without_header(grid)):
        return replace(bare, decimal=dialect.decimal)
    table = table_of(grid, dialect, key="demand")
    if any(map(is_number, table.header)):
        raise table.error(None, "the table needs a row of column names, such as demand,duration")
    return table


def _is_one_column(text: str) -> bool:
    """Whether a heading stands alone above numbers, whose commas and spaces then divide nothing."""
    first, *rest = [line.strip() for line in text[:4096].split("\n")[:-1] if line.strip()] or [""]
    is_heading = not is_number(first) and not re.search(r"[,;\t|]", first)
    return is_heading and all(map(is_number, rest)) and not re.search(r"hour |time |day ", first)


def _without_header(grid: Grid) -> Table | None:
    """A column of numbers alone, whose first must not be lost as its name."""
    used = np.flatnonzero(grid.codes.any(axis=0))
    if len(used) != 1 or not is_number(grid.texts(0)[used[0]]):
        return None
    grid = without_notes(grid, 0, ())
    column = make_column("demand", grid.cells, grid.codes[:, used[0]])
    return Table(grid.source, (column,), grid.lines, None)


def _is_stamp(table: Table, column: Column) -> bool:
    return bool(_STAMP.fullmatch(columns.word_of(column))) or is_remark(table, column, is_log=True)


def _durations(table: Table, column: Column) -> list[float]:
    is_share = is_in_percent(column.name) or any(map(has_percent_sign, column.cells))
    found = columns.chances(table, column) if is_share else columns.amounts(table, column)
    for row in (row for row, duration in enumerate(found) if duration is None):
        raise table.error(row, column.complaint("", "where a duration is needed"))
    durations = [float(x or 0) for x in found]
    counts_up = len(table) >= _FEWEST_COUNTED and all(b - a == 1 for a, b in pairwise(durations))
    if counts_up and _COUNTED.fullmatch(columns.word_of(column)):
        raise table.error(
            None,
            f"the column {column.name!r} may number the periods or give their durations; "
            "head it 'period' or 'duration'",
        )
    if not any(durations):
        raise table.error(None, "every duration is 0")
    is_whole = any(abs(sum(durations) / whole - 1) < _ROUNDED_SUM for whole in (1, 100))
    if not is_whole and (is_share or _SHARE.fullmatch(columns.word_of(column))):
        table.warn(
            f"the shares in {column.name!r} sum to {sum(durations):.4g}; each is taken as the time "
            "at its demand, not as the time for which that is exceeded"
        )
    return durations


def _check_steps(table: Table, column: Column, is_alone: bool) -> None:
    """Warn where the times say that a row is not what it counts as: one period like the others."""
    cells = [column[row] for row in range(len(table))]
    steps = (_steps(cells) if is_alone else []) or _steps_of_a_clock(cells)
    if uneven := [row for row, step in enumerate(steps, 1) if step != steps[0]]:
        line = table.lines[uneven[0]]
        table.warn(f"{column.name!r} steps unevenly on line {line}, {_OTHER_LENGTHS}")
    elif steps and steps[0] not in (1, *_USUAL_STEPS):
        table.warn(f"{column.name!r} goes in steps of {steps[0]}, {_OTHER_LENGTHS}")
    elif not steps and not is_number(cells[-1]) and is_alone and _steps(cells[:-1]):
        table.warn(
            f"{column.name!r} gives no time on line {table.lines[-1]}, but the row counts as a "
            "period; remove it if it sums up the others"
        )


def _steps(cells: Sequence[str]) -> Sequence[Decimal | timedelta]:
    with suppress(ArithmeticError, TypeError, ValueError):
        if all(map(is_number, cells)):
            return [b - a for a, b in pairwise(map(Decimal, cells))]
        return [b - a for a, b in pairwise(map(datetime.fromisoformat, cells))]
    return []


def _steps_of_a_clock(cells: Sequence[str]) -> Sequence[timedelta]:
    """The step of the first hours and minutes, however the dates are written, if they have one."""
    clocks = filter(None, map(_CLOCK.search, cells[:_CLOCKS_READ]))
    steps = {(b - a) % 720 for a, b in pairwise(60 * int(x[1]) + int(x[2]) for x in clocks)}
    return [timedelta(minutes=x) for x in steps if x and len(steps) == 1]
