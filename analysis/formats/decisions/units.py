"""A table of generating units: ``name,count,capacity,forced outage rate``."""

import re
from collections.abc import Mapping
from decimal import Decimal

from mdd.support.limits import paced

from ...model.checks import located
from ...model.component import Component
from ...model.model import Model
from ...model.structures import total
from .. import limits
from ..tabular import Column, Dialect, Table, TableSource, read_table
from ..tabular.notes import is_total
from ..text import stem
from . import columns

IN_UNIT = "capacities are in "
_ROLES = {
    "name": "(unit|generator|gen|plant|station)?name|unit|generator|plant|station|component",
    "count": "count|quantity|qty|n|copies|units|(number|num|no|#)of(units|generators)|number",
    "capacity": "(unit|installed|rated|net|nameplate)?(capacity|size|rating)|cap|pmax|[kmg]w",
    "unavailability": "e?ford?|q|(equivalent)?(forced)?outage(rate|probability)",
    "availability": "a",
    "mttf": "mttf",
    "mttr": "mttr",
}
_HEADINGS = ("name", "count", "capacity", "forced outage rate", "availability", "MTTF", "MTTR")
_LABELS = re.compile(r"(unit)?(id|type|group)")
_HARMLESS = re.compile(r".*(cost|price|heatrate|emissions?)|bus|node|built|commissioned")
_ROUNDED_RATES = Decimal("0.05")  # relative; a published rate has one or two digits


def read(source: TableSource, dialect: Dialect | None = None) -> Model:
    """The sum of the units' outputs. Those of a row with a count are ``name-1``, ``name-2``, ..."""
    table = read_table(source, dialect, key="capacity", rows_are="units")
    roles = columns.by_role(table, _ROLES)
    labels = (x for x in table.columns if _LABELS.fullmatch(columns.word_of(x)))
    if named := roles.get("name") or next(labels, table.row_names):
        roles["name"] = named
    capacity = columns.required(table, roles, "capacity")
    names = columns.names(table, columns.required(table, roles, "name"))
    columns.check_unused(
        table, [*roles.values()], _HEADINGS, lambda x: _HARMLESS.fullmatch(columns.word_of(x))
    )
    counts = columns.counts(table, roles["count"]) if "count" in roles else [1] * len(table)
    limits.check_limit(table.source, "units", sum(filter(None, counts)), limits.MAX_COMPONENTS)
    rows = zip(names, counts, columns.amounts(table, capacity), _rates(table, roles), strict=True)
    units: dict[str, Component] = {}
    for row, (name, count, size, rate) in enumerate(rows):
        if count is None:
            cause = roles["count"].complaint(roles["count"][row], "where a whole number is needed")
            raise table.error(row, cause)
        if is_total(name):
            raise table.error(
                row, f"{name!r} may be a unit or a sum of others; rename or remove it"
            )
        for own in paced([name] if count == 1 else (f"{name}-{k + 1}" for k in range(count))):
            if own in units:
                raise table.error(row, f"there is already a unit named {own!r}")
            with located(table.where(row)):
                chances = [float(rate), float(1 - rate)]
                units[own] = Component(own, chances, performance=[0, float(size)])
    if not units:
        raise table.error(None, "every count is 0")
    unit = columns.power_unit(capacity)
    name = "system" if table.header_line is None else stem(table.source)
    parts = tuple(units.values())
    return Model(name, total(*parts), parts, assumptions=(IN_UNIT + unit,) if unit else ())


def _rates(table: Table, roles: Mapping[str, Column]) -> list[Decimal]:
    """Each row's forced outage rate: as it is given, or else from its mean times."""
    if not roles.keys() & {"unavailability", "availability", "mttf", "mttr"}:
        columns.required(table, roles, "forced outage rate")
    found = []
    pairs = zip(columns.unavailabilities(table, roles), _by_times(table, roles), strict=True)
    for row, (given, implied) in enumerate(pairs):
        if (rate := implied if given is None else given) is None:
            raise table.error(row, "the unit has no forced outage rate")
        if implied is not None and abs(rate - implied) > _ROUNDED_RATES * rate:
            cause = f"the forced outage rate is {rate}, but the mean times make it {implied:.4g}"
            raise table.error(row, cause)
        found.append(rate)
    return found


def _by_times(table: Table, roles: Mapping[str, Column]) -> list[Decimal | None]:
    if "mttf" not in roles and "mttr" not in roles:
        return [None] * len(table)
    up, down = (columns.required(table, roles, role) for role in ("mttf", "mttr"))
    if columns.unit_of(up)[:1] != columns.unit_of(down)[:1]:
        raise table.error(None, f"{up.name!r} and {down.name!r} need the same unit")
    found: list[Decimal | None] = []
    for row, (x, y) in enumerate(
        zip(*(columns.numbers(table, z) for z in (up, down)), strict=True)
    ):
        if x is not None and y is not None and (x <= 0 or y < 0):
            raise table.error(row, "a mean time to failure is above 0, and one to repair not below")
        found.append(None if x is None or y is None else y / (x + y))
    return found
