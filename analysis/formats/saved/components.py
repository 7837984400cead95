"""Components as JSON. Floats come back bit for bit, and fractions are text such as "1/3"."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mdd.errors import InputError, LimitError
from mdd.io.container import entry, expect, list_of
from mdd.support.limits import paced

from ...model.component import Component
from ...model.groups.group import Group
from ..limits import MAX_COMPONENTS
from .laws import LawReader, LawWriter

_MOST_STATES = 1_000_000_000  # of all components together, which a small file can claim


def describe(
    components: Sequence[Component], laws: LawWriter, groups: Sequence[Group] = ()
) -> list[dict[str, object]]:
    members: dict[Component, list[int]] = {
        x: [g, m] for g, group in enumerate(groups) for m, x in enumerate(group.members)
    }
    return [
        {"member": members[x]} if x in members else _describe(x, laws) for x in paced(components)
    ]


def restore(
    described: object, laws: LawReader, groups: Sequence[Group] = ()
) -> tuple[Component, ...]:
    if (count := len(expect(described, list))) > MAX_COMPONENTS:
        raise LimitError(f"{count:,} components are more than the limit of {MAX_COMPONENTS:,}")
    components = tuple(_restore(each, laws, groups) for each in paced(list_of(described, dict)))
    if len({component.name for component in components}) < len(components):
        raise ValueError("two components have the same name")
    check_size(components)
    return components


def check_size(components: Sequence[Component]) -> None:
    if (states := sum(component.state_count for component in components)) > _MOST_STATES:
        raise LimitError(f"{states:,} states are more than the limit of {_MOST_STATES:,}")


def exact(value: int | Fraction) -> int | str:
    return value.numerator if value.denominator == 1 else str(value)


def number(given: object) -> int | Fraction:
    if not isinstance(given, str):
        return expect(given, int)
    # Fraction's own parser would work out 1e999999999.
    numerator, denominator = map(int, given.split("/"))
    value = Fraction(numerator, denominator)
    return value.numerator if value.denominator == 1 else value


def _describe(component: Component, laws: LawWriter) -> dict[str, object]:
    described: dict[str, object] = {
        "name": component.name,
        "states": component.labels or component.state_count,
    }
    if component.law is not None:
        try:
            described["law"] = laws.describe(component.law)
        except InputError as error:
            raise InputError(f"component {component.name!r} cannot be saved: {error}") from None
    elif component.exact_row:
        described["fractions"] = list(map(exact, component.exact_row))
    elif component.row:
        described["probabilities"] = component.row
    if component.mission_time is not None:
        described["mission_time"] = component.mission_time
    if component.exact_performance:
        described["performance"] = list(map(exact, component.exact_performance))
    return described


def _restore(described: dict[str, object], laws: LawReader, groups: Sequence[Group]) -> Component:
    if described.keys() == {"member"}:
        group, place = expect(described["member"], list)
        return entry(entry(groups, group).members, place)
    given = dict(described)
    name, states = expect(given.pop("name"), str), given.pop("states")
    arguments: dict[str, Any] = {"states": states if type(states) is int else list_of(states, str)}
    if "law" in given:
        arguments["probabilities"] = laws.restore(given.pop("law"))
    elif "fractions" in given:
        fractions = expect(given.pop("fractions"), list)
        arguments["probabilities"] = [Fraction(number(each)) for each in fractions]
    elif "probabilities" in given:
        arguments["probabilities"] = list_of(given.pop("probabilities"), float)
    if "mission_time" in given:
        arguments["mission_time"] = given.pop("mission_time")
    if "performance" in given:
        arguments["performance"] = list(map(number, expect(given.pop("performance"), list)))
    for key in given:
        raise ValueError(f"component {name!r} has the unknown key {key!r}")
    return Component(name, **arguments)
