"""One entry of ``[components]``."""

from __future__ import annotations

from typing import Any

from mdd.errors import InputError

from ...model.component import Component
from .document import Entry

_KEYS = ("probabilities", "availability", "states", "performance")


def read_component(entry: Entry) -> Component:
    """A component from its availability, its list of probabilities, or a table of its keys."""
    arguments = _arguments(entry)
    try:
        return Component(entry.keys[-1], **arguments)
    except (InputError, OverflowError) as error:
        raise entry.error(str(error)) from None


def _arguments(entry: Entry) -> dict[str, Any]:
    if not isinstance(entry.value, dict):
        return {"probabilities": _probabilities(entry)}
    fields = entry.fields(_KEYS)
    arguments: dict[str, Any] = {}
    if "probabilities" in fields and "availability" in fields:
        raise entry.error(f"give {entry.keys[-1]!r} probabilities or an availability, not both")
    if given := fields.get("probabilities"):
        arguments["probabilities"] = given.numbers()
    if given := fields.get("availability"):
        if type(given.value) not in (int, float):
            raise given.error(f"'availability' must be a number, not {given.shown}")
        arguments["probabilities"] = given.value
    if given := fields.get("states"):
        arguments["states"] = given.value if type(given.value) is int else given.texts()
    if given := fields.get("performance"):
        arguments["performance"] = given.numbers()
    return arguments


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
