"""The entries of ``[components]``."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from mdd.errors import InputError
from mdd.support.limits import paced

from ...model.component import Component, checked_mission_time
from .document import Entry
from .estimates import Parameter, read_estimate, read_lifetime, read_parameters, read_row
lazy from .. import time_units

_OF_TESTS = ("test_interval", "first_test", "coverage", "repair_time")
_NUMBERS = ("availability", "unavailability", "failure_rate", "repair_rate", *_OF_TESTS)
_OF_TIME = ("lifetime", "rate_matrix", "initial", "mission_time")
_KEYS = ("probabilities", "states", "performance", *_NUMBERS, *_OF_TIME, "description")
_RATES_AND_TIMES = {"failure_rate", "repair_rate", "mission_time", *_OF_TESTS} - {"coverage"}
_WITH_UNIT = r"(\d{1,30}(?:\.\d{1,30})?(?:[eE][-+]?\d\d?)?) *((?![eE][-+]?\d)[^\d.,\s].{0,30})"
_OF_DATA_SHEETS = {
    "(lambda|λ)(du?)?|rate": "write failure_rate",
    "fit": "write failure_rate, where 1 FIT is 1e-9 per hour",
    "mt[tb]f": "write its inverse as failure_rate",
    "mttr": "write its inverse as repair_rate; or, beside a test_interval, write repair_time",
    "pfd(avg)?|q": "write unavailability",
    "ti|t1|pti|proof(test)?(interval)?": "write test_interval",
    "ptc|prooftestcoverage": "write coverage",
    "beta|β|ccf": 'a common cause goes under [groups], with kind = "common_cause"',
}


def read_components(
    entries: Iterable[Entry], top_keys: Mapping[str, Entry], mission_time: float | None
) -> list[Component]:
    """The components, with the file's parameters, and its mission time unless one is given."""
    parameters = {}
    if "parameters" in top_keys:
        parameters = read_parameters(top_keys["parameters"])
    written = _mission_time(top_keys["mission_time"]) if "mission_time" in top_keys else None
    time = written if mission_time is None else checked_mission_time(mission_time)
    return [_component(entry, parameters, time) for entry in paced(entries)]


def read_descriptions(entries: Mapping[str, Entry]) -> dict[str, str]:
    """For the components that have one, by name."""
    return {
        name: " ".join(entry.fields()["description"].expect(str).split())
        for name, entry in entries.items()
        if isinstance(entry.value, dict) and "description" in entry.value
    }


def _component(entry: Entry, parameters: Mapping[str, Parameter], time: float | None) -> Component:
    """A component from its availability, its list of probabilities, or a table of its keys."""
    if isinstance(entry.value, dict):
        _refuse_data_sheet_key(entry)
        _refuse_dotted_name(entry)
        fields = entry.fields(_KEYS)
        if "probabilities" in fields and "availability" in fields:
            raise entry.error(f"give {entry.keys[-1]!r} probabilities or an availability, not both")
        arguments: dict[str, Any] = {"mission_time": time} | {
            "probabilities" if key == "availability" else key: _argument(given, parameters)
            for key, given in fields.items()
            if key != "description"
        }
    else:
        arguments = {"probabilities": _probabilities(entry)}
    try:
        return Component(entry.keys[-1], **arguments)
    except (InputError, OverflowError) as error:
        raise entry.error(str(error)) from None


def _refuse_data_sheet_key(entry: Entry) -> None:
    for key in (key for key in entry.value if key not in _KEYS):
        for pattern, advice in _OF_DATA_SHEETS.items():
            if re.fullmatch(pattern, key.lower().replace("_", "")):
                raise entry.fields()[key].error(f"unknown key {key!r}; {advice}")


def _refuse_unit(entry: Entry, parameters: Mapping[str, Parameter]) -> None:
    """Say what to write for such as "300 FIT" or "95%"."""
    key, text = entry.keys[-1], entry.value
    if type(text) is not str or text in parameters or not (found := re.fullmatch(_WITH_UNIT, text)):
        return
    number, unit = Decimal(found[1]), found[2]
    refusal = f"{key!r} must be a number, without quotes or a unit"
    if key not in _RATES_AND_TIMES:
        if unit == "%":
            raise entry.error(f"{refusal}: write {number / 100:g}")
        return
    refusal += "; a file has one unit of time throughout"
    with suppress(InputError):  # of a unit that is not known
        if scale := time_units.in_hours(unit, key.endswith("_rate")):
            refusal += f", and in hours {text!r} is {float(number * scale):.6g}"
    raise entry.error(refusal)


def _refuse_dotted_name(entry: Entry) -> None:
    """TOML reads ``P.1 = 0.9`` as the key 1 of a table P."""
    for key in filter(lambda key: key[:1].isdigit() or key.isupper(), entry.value):
        name = f"{entry.keys[-1]}.{key}"
        raise entry.error(f'unknown key {key!r}; a name with a dot goes in quotes, as "{name}"')


def _argument(entry: Entry, parameters: Mapping[str, Parameter]) -> object:
    key, value = entry.keys[-1], entry.value
    if key in _NUMBERS:
        _refuse_unit(entry, parameters)
    if key == "states":
        return value if type(value) is int else entry.texts()
    if key == "performance":
        return entry.numbers()
    if key == "mission_time":
        return _mission_time(entry)
    if key == "initial" and type(value) in (int, str):
        return value
    if key in _NUMBERS and type(value) in (int, float):
        return value
    if key == "probabilities" and type(value) is list and {*map(type, value)} <= {int, float}:
        return value

    if key == "lifetime":
        return read_lifetime(entry)
    if key == "rate_matrix":
        return [read_row(entry._replace(value=row), parameters) for row in entry.expect(list)]
    return read_estimate(entry, parameters) if key in _NUMBERS else read_row(entry, parameters)


def _mission_time(entry: Entry) -> float:
    _refuse_unit(entry, {})
    try:
        return checked_mission_time(entry.value)
    except InputError as error:
        raise entry.error(str(error)) from None


def _probabilities(entry: Entry) -> float | list[float]:
    if isinstance(entry.value, list):
        return entry.numbers()
    if type(entry.value) not in (int, float):
        raise entry.error(
            f"component {entry.keys[-1]!r} must be a number, a list of probabilities or a table, "
            f"not {entry.shown}"
        )
    availability: float = entry.value
    return availability
