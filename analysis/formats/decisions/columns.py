"""Columns that are known by their headings, and the numbers in them."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from ..tabular import Column, Table, percentages
from ..tabular.cells import (
    folded,
    has_percent_sign,
    heading,
    is_error,
    is_in_percent,
    is_missing,
    is_number,
)
from ..tabular.columns import is_remark
from ..tabular.table import listed
from ..tabular.words import probability_kind, seems_to_matter

WATTS = {"W": 0, "kW": 3, "MW": 6, "GW": 9}
"""The power of ten of each unit."""
_POWER = re.compile(r"(?:^|[\s_(\[/,])(?:in )?([kmg]?w)e?[)\]]?$", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[](.*)[)\]]")
_CHANGES_RESULTS = re.compile(r"derat|partial|maint|planned|scheduled|retire|active|online")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_ROUNDING = Decimal("1e-5")


def power_unit(column: Column) -> str | None:
    found = _POWER.search(column.name)
    return found and next(unit for unit in WATTS if unit.lower() == found[1].lower())


def unit_of(column: Column) -> str:
    """What its heading has in brackets."""
    found = _BRACKETS.search(folded(column.name))
    return found[1] if found else ""


def word_of(column: Column) -> str:
    """Its heading, without a unit and without punctuation."""
    bare = _BRACKETS.sub("", heading(_POWER.sub("", column.name) or column.name))
    return re.sub(r"[-_.:/,]", "", bare)


def by_role(table: Table, patterns: Mapping[str, str]) -> dict[str, Column]:
    """For each role, the one column whose word fits its pattern."""
    if not len(table):
        raise table.error(None, "there are no rows below the header")
    found: dict[str, Column] = {}
    for column in table.columns:
        word = word_of(column)
        fitting = (role for role, pattern in patterns.items() if re.fullmatch(pattern, word))
        kind = probability_kind(column.name)
        role = kind if kind and kind in patterns else next(fitting, None)
        if role and found.setdefault(role, column) is not column:
            raise table.error(
                None,
                f"both {found[role].name!r} and {column.name!r} may hold the {role}; "
                "head the other 'note'",
            )
    return found


def required(table: Table, roles: Mapping[str, Column], role: str) -> Column:
    if role not in roles:
        raise table.error(None, f"no column is named {role!r}; there are {listed(table.header)}")
    return roles[role]


def check_unused(
    table: Table,
    used: Sequence[Column],
    headings: Sequence[str],
    is_harmless: Callable[[Column], object] = lambda _: False,
) -> None:
    """Refuse other columns that could change a result, with the `headings` to choose from."""
    known = f"those that are read are {listed(headings)}; "
    others = [x for x in table.columns if x not in used and any(x.cells)]
    for column in others:
        if is_harmless(column) or is_remark(table, column, is_log=True):
            continue
        is_suspect = seems_to_matter(column.name) or _CHANGES_RESULTS.search(word_of(column))
        if is_suspect or any(map(is_number, column.cells)):
            raise table.error(
                None,
                f"the column {column.name!r} is not known here; {known}"
                "if it has no effect, head it 'note'",
            )
    table.warn_of_ignored(others)


def names(table: Table, column: Column) -> list[str]:
    for cell in column.cells:
        if not cell or is_error(cell):
            raise table.cell_error(column, cell, "where a name is needed")
    return [column.cells[code] for code in column.codes.tolist()]


def numbers(table: Table, column: Column) -> list[Decimal | None]:
    """By row; None where there is no value."""
    return _by_row(table, column, table.numbers(column))


def _by_row(table: Table, column: Column, found: list[Decimal | None]) -> list[Decimal | None]:
    for cell, number in zip(column.cells, found, strict=True):
        if number is None and cell and not is_missing(cell):
            raise table.cell_error(column, cell, "where a number is needed")
        if number is not None and number.adjusted() > 300:
            raise table.cell_error(column, cell, "which is too large")
    return [found[code] for code in column.codes.tolist()]


def amounts(table: Table, column: Column, may_be_negative: bool = False) -> list[Decimal]:
    """By row, each of which must have one."""
    if is_in_percent(column.name):
        raise table.error(None, f"{column.name!r} holds percentages, but amounts are needed")
    _check_points(table, column)
    found = []
    for row, number in enumerate(numbers(table, column)):
        if number is None or has_percent_sign(column[row]):
            raise table.error(row, column.complaint(column[row], "where an amount is needed"))
        if number < 0 and not may_be_negative:
            raise table.error(row, column.complaint(column[row], "which is below 0"))
        found.append(number)
    return found


def _check_points(table: Table, column: Column) -> None:
    """Warn where whole numbers stand among others whose points could all part thousands."""
    pointed = [cell for cell in column.cells if "." in cell]
    is_mixed = table.decimal is None and 0 < len(pointed) < len(column.cells)
    if is_mixed and all(map(_THOUSANDS.fullmatch, pointed)):
        table.warn(
            f"the point in {pointed[0]!r} of {column.name!r} is taken for a decimal mark; "
            "if it parts thousands, give --decimal ,"
        )


def counts(table: Table, column: Column) -> list[int | None]:
    found = numbers(table, column)
    for row, number in enumerate(found):
        if number is not None and (
            number < 0 or number != int(number) or has_percent_sign(column[row])
        ):
            raise table.error(row, column.complaint(column[row], "where a whole number is needed"))
    return [None if number is None else int(number) for number in found]


def chances(table: Table, column: Column, is_availability: bool = False) -> list[Decimal | None]:
    found = _by_row(table, column, percentages.as_fractions(table, column, is_availability))
    for row, number in enumerate(found):
        if number is not None and not 0 <= number <= 1:
            may_be_percent = 1 < number <= 100 and not is_in_percent(column.name)
            cause = "which is no probability" + percentages.advice(column) * may_be_percent
            raise table.error(row, column.complaint(column[row], cause))
    return found


def unavailabilities(table: Table, roles: Mapping[str, Column]) -> list[Decimal | None]:
    """By row, from the roles of that name and of availability, which must agree."""
    downs, ups = (
        chances(table, roles[role], role == "availability")
        if role in roles
        else [None] * len(table)
        for role in ("unavailability", "availability")
    )
    found = []
    for row, (down, up) in enumerate(zip(downs, ups, strict=True)):
        if down is not None and up is not None and abs(down + up - 1) > _ROUNDING:
            cause = f"the probabilities of failing and working, {down} and {up}, do not sum to 1"
            raise table.error(row, cause)
        found.append(1 - up if down is None and up is not None else down)
    return found
