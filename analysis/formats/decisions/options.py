"""A table of options: ``component,option,cost``, then probabilities, or copies, or both."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from mdd.errors import InputError

from ..tabular import Column, Dialect, Table, TableSource, read_table
from . import columns

type Options = TableSource | Mapping[str, Mapping[str, Mapping[str, object]]]

_AFTER = "(new|improved|resulting)"
_ROLES = {
    "component": "(component|event|stage|unit|link|equipment|asset|tag)(name|id|tag|no|number)?"
    "|part|item|subsystem",
    "option": "(option|choice|alternative|variant)(name|id)?|design|version|model",
    "cost": "(total|option)?(cost|price)",
    "cost of a copy": "(cost|price)(per(copy|unit)|each|ofacopy)|unit(cost|price)",
    "copies": "(number|no)?(of)?copies|count|quantity|qty|n",
    "availability": f"a|{_AFTER}availability|availabilityafter",
    "unavailability": f"q|{_AFTER}(unavailability|pfd)|(unavailability|pfd)after",
}
_HEADINGS = ("component", "option", "cost", "availability", "unavailability", "p0", "p1", "copies")
_STATE = re.compile(r"(?:p|pr|prob|probability|state)(\d{1,5})")
_PER_COPY = re.compile("each|(per|/)(copy|unit)")
_CURRENCY = re.compile("[$€£¥]")
_KEYS = ("cost", "availability", "unavailability", "probabilities", "copies")
_MOST_COPIES = 1_000_000


class Option(NamedTuple):
    where: str
    """For messages."""
    component: str
    name: str
    cost: Decimal
    probabilities: Sequence[float] | None
    """Of one copy; None for the component's own."""
    copies: int


def read(source: Options, dialect: Dialect | None = None) -> list[Option]:
    """From any of the forms that `ra.allocate` takes."""
    if isinstance(source, Mapping):
        return list(_from_dicts(source))
    table = read_table(source, dialect, key="component", rows_are="options")
    roles, states = columns.by_role(table, _ROLES), _state_columns(table)
    if "component" not in roles and table.row_names:
        roles["component"] = table.row_names
    parts, names = (
        columns.names(table, columns.required(table, roles, x)) for x in ("component", "option")
    )
    columns.check_unused(table, [*roles.values(), *states], _HEADINGS)
    if not states and not roles.keys() & {"availability", "unavailability", "copies"}:
        raise table.error(None, "options need a column 'availability', 'copies' or 'p0', 'p1', ...")
    counts = columns.counts(table, roles["copies"]) if "copies" in roles else [None] * len(table)
    copies = [1 if count is None else count for count in counts]
    rows = parts, names, _costs(table, roles, copies), _probabilities(table, roles, states), copies
    found: dict[tuple[str, str], Option] = {}
    for row, cells in enumerate(zip(*rows, strict=True)):
        option = _checked(Option(table.where(row), *cells))
        if found.setdefault((option.component, option.name), option) is not option:
            raise table.error(row, f"{option.component!r} already has an option {option.name!r}")
    _check_priced(table, list(found.values()))
    return list(found.values())


def _state_columns(table: Table) -> list[Column]:
    numbered = [
        (int(m[1]), x) for x in table.columns if (m := _STATE.fullmatch(columns.word_of(x)))
    ]
    if sorted(number for number, _ in numbered) != list(range(len(numbered))):
        raise table.error(None, "the columns of probabilities are p0, p1, ..., each of them once")
    return [column for _, column in sorted(numbered, key=lambda pair: pair[0])]


def _costs(table: Table, roles: Mapping[str, Column], copies: Sequence[int]) -> list[Decimal]:
    if "cost" in roles and "cost of a copy" in roles:
        both = f"both {roles['cost'].name!r} and {roles['cost of a copy'].name!r}"
        raise table.error(None, f"{both} may hold the cost; head the other 'note'")
    column = roles.get("cost of a copy") or columns.required(table, roles, "cost")
    if len(signs := set(_CURRENCY.findall("".join(column.cells)))) > 1:
        raise table.error(None, f"the costs are in several currencies: {' '.join(sorted(signs))}")
    bare = tuple(_CURRENCY.sub("", cell).strip() for cell in column.cells)
    costs = columns.amounts(table, replace(column, cells=bare))
    if "cost" in roles and not _PER_COPY.search(columns.unit_of(column)):
        return costs
    return [cost * count for cost, count in zip(costs, copies, strict=True)]


def _probabilities(
    table: Table, roles: Mapping[str, Column], states: Sequence[Column]
) -> Iterator[list[float] | None]:
    by_state = [columns.chances(table, column) for column in states]
    for row, down in enumerate(columns.unavailabilities(table, roles)):
        given = [column[row] for column in by_state]
        while given and given[-1] is None:
            given.pop()
        if None in given:
            raise table.error(
                row, states[given.index(None)].complaint("", "but a later one is not")
            )
        if down is not None and given:
            raise table.error(row, "give either an availability or p0, p1, ..., not both")
        yield [float(p or 0) for p in (given if down is None else [down, 1 - down])] or None


def _check_priced(table: Table, options: Sequence[Option]) -> None:
    """Warn where a probability seems to be missing, or the costs to be those of one copy."""
    first: dict[object, Option] = {}
    for option in (x for x in options if x.probabilities is None):
        if (alike := first.setdefault((option.component, option.copies), option)) is not option:
            table.warn(
                f"the options {alike.name!r} and {option.name!r} of {option.component!r} give no "
                "probabilities, so both keep the model's"
            )
    for option in options:
        alike = first.setdefault((option.component, option.cost, str(option.probabilities)), option)
        if option.cost and alike.copies != option.copies:
            table.warn(
                f"{alike.copies} and {option.copies} copies of {option.component!r} cost the same; "
                "if the column has the cost of one copy, head it 'cost per copy'"
            )
            return


def _checked(option: Option) -> Option:
    if not 0 <= option.copies <= _MOST_COPIES:
        raise InputError(f"{option.where}: the copies must be from 0 to {_MOST_COPIES:,}")
    return option


def _from_dicts(source: Mapping[str, object]) -> Iterator[Option]:
    for component, options in source.items():
        name = getattr(component, "name", component)
        if not isinstance(options, Mapping) or not options:
            raise InputError(f"the options of {name!r} are a dict by name, with at least one")
        for option, given in options.items():
            yield _from_dict(f"option {option!r} of {name!r}", name, str(option), given)


def _from_dict(where: str, component: str, name: str, given: object) -> Option:
    if not isinstance(given, Mapping) or "cost" not in given or given.keys() - set(_KEYS):
        raise InputError(f"{where}: expected a dict of {', '.join(_KEYS)}, not {given!r:.60}")
    if len(given.keys() & {"availability", "unavailability", "probabilities"}) > 1:
        raise InputError(f"{where}: its probabilities are given in more than one way")
    try:
        cost, copies = Decimal(repr(float(given["cost"]))), given.get("copies", 1).__index__()
        row = [float(p) for p in given["probabilities"]] if "probabilities" in given else None
        for key, way in (("unavailability", 1), ("availability", -1)):
            if key in given:
                chance = Decimal(repr(float(given[key])))
                row = [float(chance), float(1 - chance)][::way]
    except ArithmeticError, AttributeError, TypeError, ValueError:
        raise InputError(f"{where}: expected numbers, not {given!r:.60}") from None
    if not cost.is_finite() or cost < 0:
        raise InputError(f"{where}: a cost is a finite number from 0 up, not {cost}")
    return _checked(Option(where, component, name, cost, row, copies))
