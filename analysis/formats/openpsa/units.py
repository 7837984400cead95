"""Units of parameters. The format converts none, so a mixture must not pass unnoticed."""

from __future__ import annotations

import warnings

from mdd.errors import InputWarning

from ...model.quantity import uses
from .elements import Element
from .names import PARAMETER, Catalogue, Scope

_FIT_FOR_HOURS = ("bool", "int", "float", "demands", "hours", "hours-1")
_OTHERS = ("years", "years-1", "fit")
_LAWS_OF_TIME = ("exponential", "GLM", "Weibull", "periodic-test")


def check_units(catalogue: Catalogue) -> None:
    """Refuse a law that mixes hours with another unit, and warn where arithmetic might."""
    suspect, timed = None, False
    for definition in catalogue.definitions:
        unit = definition.element.attributes.get("unit")
        if unit in _OTHERS:
            suspect = suspect or definition.element
        elif unit is not None and unit not in _FIT_FOR_HOURS:
            raise definition.element.error(f"the unit {unit!r} is not supported")
        elements = [] if definition.kind == "gate" else [definition.element]
        for element in elements:
            timed |= element.tag == "system-mission-time"
            if element.tag in _LAWS_OF_TIME:
                _check_law(element, definition.scope)
            elif element.tag == PARAMETER:
                _unit(element, definition.scope)
            elements += element.children
    if suspect and timed:
        warnings.warn(
            f"{suspect.where}: {suspect.name!r} is in {suspect.text('unit')} and the mission time "
            "in hours; values are used as written, and no unit is converted",
            InputWarning,
            stacklevel=2,
        )


def _unit(argument: Element, scope: Scope) -> str | None:
    if argument.tag == "system-mission-time":
        return "hours"
    if argument.tag != PARAMETER:
        return None
    parameter = scope.resolve(argument)
    defined, asked = parameter.element.attributes.get("unit"), argument.attributes.get("unit")
    if defined and asked and defined != asked:
        raise argument.error(f"{parameter.name!r} is defined in {defined}, but used in {asked}")
    return defined or asked or ("hours" if uses(parameter.value) == {"time"} else None)


def _check_law(law: Element, scope: Scope) -> None:
    units = {_unit(argument, scope) for argument in law.children}
    bases = {"hours", "hours-1"}, {"years", "years-1"}, {"fit"}
    found = [min(unit for unit in base if unit in units) for base in bases if base & units]
    if len(found) > 1:
        raise law.error(f"{law} mixes the units {' and '.join(found)}; none is converted")
