"""The probabilities and rates in a table's rows, in hours where it states units."""

import re
from collections.abc import Iterator
from decimal import Decimal

from mdd.errors import InputError

from ..fault_tree.builder import Figures
from ..tabular import Column, Table
from ..tabular.cells import folded, has_percent_sign, is_in_percent, is_missing
from ..tabular.percentages import FRACTION_OR_PERCENT
from ..time_units import in_hours
from .blocks import HeadedTable
from .headings import FIGURES, Role, role_of, unit_of

IN_HOURS = "rates and times are converted to hours, and the mission time is in hours"

_PER_DEMAND = re.compile(r"\bdemand", re.IGNORECASE)
_DAY_OR_DEMAND = re.compile(r"[(\[]?(1?/|per)?d[)\]]?")
_HOURLY = re.compile(r"(?i)fit|fpmh|(?<![a-z])h|hour|hr")
_TIMES = (Role.TIME_TO_FAILURE, Role.TIME_TO_REPAIR, Role.MISSION_TIME, Role.TEST_INTERVAL)
_CHANCES = (Role.PROBABILITY, Role.AVAILABILITY)
_PLAIN_LAWS = re.compile(
    r"(constant|fixed)?(probability|prob|(failure)?rate)?|exp(onential)?|repairable"
    r"|1|3"  # SAPHIRE's codes for a probability, and for a rate over a mission
)
_SPREADS = re.compile(r"log-?normal|beta|gamma|point(value|estimate)?")
_ERROR_FACTOR = re.compile(r"ef|error_?factor")
_ANY_VALUE = re.compile(r"value|mean|estimate", re.IGNORECASE)
_OF_A_RATE = re.compile(r"\b(rate|lambda|exp|exponential)\b|_rate", re.IGNORECASE)
_OF_A_CHANCE = re.compile(r"prob|demand|fixed", re.IGNORECASE)
_OTHER_LAWS = re.compile(r"weibull|frequency|mt[tb]f", re.IGNORECASE)
_NOTHING = ("", "0", "no", "false", "none")
_ROUNDING = Decimal("1e-5")


class FigureReader:
    """Reads the figures of one table, row by row."""

    def __init__(self, block: HeadedTable) -> None:
        self._table = table = block.table
        self._columns = {
            role: (column, _numbers(table, column, role))
            for column, role in zip(table.columns, block.roles, strict=True)
            if role in FIGURES and role and any(column.cells)
        }
        self._headed_units = {role: unit_of(x.name) for role, (x, _) in self._columns.items()}
        self._units = block.columns(Role.UNIT)
        self._units_of = dict(_named_units(block))
        self._kinds = block.columns(Role.TYPE, Role.LAW)
        self._notes = {note.kind: note for note in block.notes}
        self._has_unit: dict[Role, bool] = {}
        self.has_converted = False
        _check_other_columns(block)

    def __call__(self, row: int) -> Figures:
        given = {
            role: number
            for role, (column, numbers) in self._columns.items()
            if (number := numbers[column.codes[row]]) is not None
        }
        if not given:
            return Figures()
        try:
            return _figures(self._in_hours(_without_fillers(given), row))
        except InputError as error:
            raise self._table.error(row, str(error)) from None

    def _check_notes(self, given: dict[Role, Decimal], units: dict[Role, str], row: int) -> None:
        """A figure without a unit of its own may be in the one that a title states."""
        for role in (role for role in given if given[role] and not units[role]):
            kind = "percent" if role in _CHANCES else "time" if role in _TIMES else "rate"
            cells = (column[row] for column in self._table.columns)
            if kind in self._notes and not (role in _CHANCES and any(map(has_percent_sign, cells))):
                raise InputError(self._notes[kind].complaint("this row"))

    def _restated(self, given: dict[Role, Decimal], row: int) -> dict[Role, str]:
        """The units. A row's own unit and type are for its first figure, which may so be a rate."""
        units = {role: self._headed_units[role] for role in given}
        for role, column in self._units_of.items():
            if role in given and not is_missing(column[row]):
                units[role] = _agreed(column[row], units[role], role)
        first = next(role for role in Role if role in given)
        name = self._columns[first][0].name
        own = next((x[row] for x in self._units if not is_missing(x[row])), "")
        is_rate = any(_OF_A_RATE.search(column[row]) for column in self._kinds)
        is_chance = any(_OF_A_CHANCE.search(column[row]) for column in self._kinds)
        if first in _CHANCES and _ANY_VALUE.match(name):
            if is_rate or in_hours(own, is_rate=True) is not None:
                first = _move(given, units, first, Role.FAILURE_RATE)
            elif given.get(Role.MISSION_TIME) and not (own or is_chance):
                raise InputError(
                    f"beside a mission time, {name!r} may be a probability or a rate; "
                    "say which in the heading, or in a column 'unit'"
                )
        elif first in _CHANCES and is_rate:
            raise InputError(f"the event is said to have a rate, but that stands under {name!r}")
        if own == "%" and first in _CHANCES and not is_in_percent(name):
            given[first] /= 1 if has_percent_sign(self._columns[first][0][row]) else 100
        units[first] = _agreed(own, units[first], first)
        if first is Role.FAILURE_RATE and _PER_DEMAND.search(units[first]):
            _move(given, units, first, Role.PROBABILITY)
        return units

    def _in_hours(self, given: dict[Role, Decimal], row: int) -> dict[Role, Decimal]:
        units = self._restated(given, row)
        if self._notes:
            self._check_notes(given, units, row)
        if _DAY_OR_DEMAND.fullmatch(folded(unit := units.get(Role.FAILURE_RATE, ""))):
            raise InputError(f"the unit {unit!r} may be per day or per demand; write the word")
        scales = {role: in_hours(unit, role not in _TIMES) for role, unit in units.items()}
        for role in (role for role in _CHANCES if scales.pop(role, None) is not None):
            raise InputError(
                f"a probability has no unit such as {units[role]!r}; is it a failure rate?"
            )
        # A blank unit may mean the same as above.
        for role in (role for role in scales if given[role] and scales[role] != 1):
            has_unit = scales[role] is not None
            if self._has_unit.setdefault(role, has_unit) != has_unit:
                raise InputError(
                    "some rows state a unit and others do not; give every rate and time its unit"
                )
        if any(scale not in (None, 1) for scale in scales.values()):
            self.has_converted = True
            is_hourly = all(_HOURLY.search(units[x]) for x in scales if scales[x])
            if not is_hourly and (bare := [role for role in scales if scales[role] is None]):
                name = self._columns[bare[0]][0].name
                raise InputError(f"the column {name!r} needs a unit too, as in '{name} (h)'")
        return {role: number * (scales.get(role) or 1) for role, number in given.items()}


def _named_units(block: HeadedTable) -> Iterator[tuple[Role, Column]]:
    """Columns such as ``MTTR unit``, each with the figure that it is for."""
    for column in filter(lambda column: any(column.cells), block.columns(Role.UNIT_OF)):
        role = role_of(re.sub(r"(?i)[\s_-]*units?.*", "", column.name))
        if role is None or not block.columns(role):
            cause = "give the unit in that one's heading, as in 'MTTR (days)'"
            raise block.table.error(None, f"{column.name!r} names no other column; {cause}")
        yield role, column


def _without_fillers(given: dict[Role, Decimal]) -> dict[Role, Decimal]:
    """Tools write 0 in the columns that an event does not use."""
    unused = [Role.TEST_INTERVAL] if len(given) > 1 else []
    if given.get(Role.FAILURE_RATE):
        unused += [Role.PROBABILITY]
    elif Role.PROBABILITY in given:
        unused += [Role.FAILURE_RATE, Role.TIME_TO_REPAIR]
    return {role: number for role, number in given.items() if number or role not in unused}


def _move(given: dict[Role, Decimal], units: dict[Role, str], old: Role, new: Role) -> Role:
    if new in given:
        raise InputError("the event has two figures for its failure; leave one blank")
    given[new], units[new] = given.pop(old), units.pop(old)
    return new


def _agreed(own: str, headed: str, role: Role) -> str:
    """The unit of a figure, from those of its row and of its heading."""
    stated = in_hours(headed, role not in _TIMES)
    if own and stated is not None and stated != in_hours(own, role not in _TIMES):
        raise InputError(f"the unit is {own!r} here, but {headed!r} in the heading")
    return own or headed


def _figures(given: dict[Role, Decimal]) -> Figures:
    down, up = given.get(Role.PROBABILITY), given.get(Role.AVAILABILITY)
    if down is not None and up is not None and abs(down + up - 1) > _ROUNDING:
        raise InputError(
            f"the probabilities of failing and working, {down} and {up}, do not sum to 1"
        )
    probability = 1 - up if down is None and up is not None else down
    failure_rate = _rate(given, Role.FAILURE_RATE, Role.TIME_TO_FAILURE)
    repair_rate = _rate(given, Role.REPAIR_RATE, Role.TIME_TO_REPAIR)
    time = None if failure_rate is None else given.get(Role.MISSION_TIME)
    if time == 0:
        raise InputError("a mission time of 0 lets nothing fail; leave it blank for the tree's own")
    numbers = probability, failure_rate, repair_rate, time, given.get(Role.TEST_INTERVAL)
    return Figures(*(None if number is None else float(number) for number in numbers))


def _rate(given: dict[Role, Decimal], of_rate: Role, of_time: Role) -> Decimal | None:
    rate, time = given.get(of_rate), given.get(of_time)
    if time is None:
        return rate
    if not time:
        raise InputError("a mean time cannot be 0; leave it blank if there is none")
    if rate is not None and abs(rate * time - 1) > Decimal("0.01"):
        raise InputError(f"the rate {rate:.6g} does not agree with the mean time {time:.6g}")
    return 1 / time if rate is None else rate


def _numbers(table: Table, column: Column, role: Role) -> list[Decimal | None]:
    """For each distinct cell."""
    numbers = table.numbers(column)
    in_percent = is_in_percent(column.name)
    if in_percent and role not in _CHANCES:
        raise table.error(None, f"{column.name!r}: only a probability can be a percentage")
    for place, (cell, number) in enumerate(zip(column.cells, numbers, strict=True)):
        if role is Role.PROBABILITY and folded(cell) in ("true", "false"):
            numbers[place] = Decimal(folded(cell) == "true")
        elif number is None:
            if cell and not is_missing(cell):
                raise table.cell_error(column, cell, "where a number is needed")
        elif number < 0:
            raise table.cell_error(column, cell, "which is below 0")
        elif in_percent and not has_percent_sign(cell):
            if role is Role.AVAILABILITY and 0 < number <= 1:
                raise table.cell_error(column, cell, FRACTION_OR_PERCENT)
            numbers[place] = number.scaleb(-2)
    return numbers


def _check_other_columns(block: HeadedTable) -> None:
    table = block.table
    for column in block.columns(Role.UNSUPPORTED):
        is_count = re.match("(?i)q|count|mult|enab|activ", column.name)
        neutral = ("", "1", "yes", "true") if is_count else _NOTHING
        for cell in (x for x in column.cells if folded(x) not in neutral and not is_missing(x)):
            cause = "which is not supported here; if it has no effect, head the column 'note'"
            raise table.cell_error(column, cell, cause)
    # Beside an error factor, a distribution is that of the figure, and not of a lifetime.
    has_spreads = any(_ERROR_FACTOR.fullmatch(folded(x.name)) for x in block.columns(None))
    for column in block.columns(Role.LAW, Role.TYPE):
        is_law = column in block.columns(Role.LAW)
        for cell in filter(lambda cell: not is_missing(cell), column.cells):
            if has_spreads and _SPREADS.fullmatch(folded(cell)):
                continue
            if _OTHER_LAWS.search(cell) or (is_law and not _PLAIN_LAWS.fullmatch(folded(cell))):
                cause = "but only fixed probabilities and constant rates are read from a table"
                raise table.cell_error(column, cell, cause)
    table.warn_of_ignored([column for column in block.columns(None) if any(column.cells)])
