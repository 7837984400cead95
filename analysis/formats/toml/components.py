"""The entries of ``[components]``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from mdd.errors import InputError

from ...model.component import Component, checked_mission_time
from .document import Entry

_NUMBERS = ("availability", "unavailability", "failure_rate", "repair_rate")
_OF_TIME = ("lifetime", "rate_matrix", "initial", "mission_time")
_KEYS = ("probabilities", "states", "performance", *_NUMBERS, *_OF_TIME)


def read_components(
    entries: Iterable[Entry], top_keys: Mapping[str, Entry], mission_time: float | None
) -> list[Component]:
    """The components, with the file's parameters, and its mission time unless one is given."""
    parameters = {}
    if "parameters" in top_keys:
        from .estimates import read_parameters

        parameters = read_parameters(top_keys["parameters"])
    written = _mission_time(top_keys["mission_time"]) if "mission_time" in top_keys else None
    time = written if mission_time is None else checked_mission_time(mission_time)
    return [_component(entry, parameters, time) for entry in entries]


def assumptions_of(components: Iterable[Component]) -> tuple[str, ...]:
    """What the components' own probabilities rest on."""
    notes = []
    for component in components:
        if component._law is None or component._row is None:
            continue
        if component._law.timed and component._mission_time is None:
            notes.append("repaired components are in their steady state")
        elif component._law.timed:
            notes.append(f"the mission time is {component._mission_time:.12g}")
        if component._law.is_random:
            notes.append("uncertain parameters stand at their means")
    return tuple(dict.fromkeys(notes))


def _component(entry: Entry, parameters: Mapping[str, Any], time: float | None) -> Component:
    """A component from its availability, its list of probabilities, or a table of its keys."""
    if isinstance(entry.value, dict):
        _refuse_dotted_name(entry)
        fields = entry.fields(_KEYS)
        if "probabilities" in fields and "availability" in fields:
            raise entry.error(f"give {entry.keys[-1]!r} probabilities or an availability, not both")
        arguments: dict[str, Any] = {"mission_time": time} | {
            "probabilities" if key == "availability" else key: _argument(given, parameters)
            for key, given in fields.items()
        }
    else:
        arguments = {"probabilities": _probabilities(entry)}
    try:
        return Component(entry.keys[-1], **arguments)
    except (InputError, OverflowError) as error:
        raise entry.error(str(error)) from None


def _refuse_dotted_name(entry: Entry) -> None:
    """TOML reads ``P.1 = 0.9`` as the key 1 of a table P."""
    for key in filter(lambda key: key[:1].isdigit() or key.isupper(), entry.value):
        name = f"{entry.keys[-1]}.{key}"
        raise entry.error(f'unknown key {key!r}; a name with a dot goes in quotes, as "{name}"')


def _argument(entry: Entry, parameters: Mapping[str, Any]) -> Any:
    key, value = entry.keys[-1], entry.value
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

    from .estimates import read_estimate, read_lifetime, read_row

    if key == "lifetime":
        return read_lifetime(entry)
    if key == "rate_matrix":
        return [read_row(entry._replace(value=row), parameters) for row in entry.expect(list)]
    return read_estimate(entry, parameters) if key in _NUMBERS else read_row(entry, parameters)


def _mission_time(entry: Entry) -> float:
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
