"""Numerical expressions: parameters, arithmetic, laws of time and random deviates."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from mdd.errors import InputError, InputWarning

from ...model.operations import DEVIATES, FUNCTIONS
from ...model.quantity import TIME, Scenario, Value, calculate, is_random, uses
from .elements import Element
from .names import PARAMETER, Definition, Scope
from .terms import fold

_ONE_YEAR = 8760.0
_TESTS = ("test-initiating-event", "test-functional-event")
_ARGUMENTS: dict[str, tuple[int, float]] = {
    **dict.fromkeys(FUNCTIONS, (1, 1)),
    **dict.fromkeys(DEVIATES, (2, 2)),
    **dict.fromkeys(("float", "int", "bool", "pi", "system-mission-time", *_TESTS), (0, 0)),
    **dict.fromkeys(("mod", "pow", "eq", "df", "lt", "gt", "leq", "geq"), (2, 2)),
    **dict.fromkeys(("add", "sub", "mul", "div", "min", "max", "mean"), (1, math.inf)),
    **dict.fromkeys(("and", "or", "switch"), (1, math.inf)),
    **dict.fromkeys(("exponential", "case", "bin"), (2, 2)),
    **dict.fromkeys(("GLM", "Weibull", "periodic-test"), (4, 4)),
    "ite": (3, 3),
    "lognormal-deviate": (2, 3),
    "histogram": (2, math.inf),
}


class Calculator:
    """Reads expressions, and gives their point values at the mission time."""

    def __init__(self, mission_time: float | None) -> None:
        self.time = _ONE_YEAR if mission_time is None else float(mission_time)
        self.time_assumption = f"the mission time is {self.time:.12g} hours"
        if mission_time is None:
            self.time_assumption += ", one year, since none was given"
        self._scenario = Scenario(self.time)

    def define(self, parameter: Definition) -> None:
        if parameter.value is None:
            self.value(parameter, parameter.scope)

    def value(
        self,
        holder: Element | Definition,
        scope: Scope,
        test: Callable[[Element], bool] | None = None,
    ) -> Value:
        """The one expression inside `holder`; in an event tree, `test` knows the path so far."""
        value: Any = fold(holder, scope, (PARAMETER,), partial(self._combine, test))
        return _operands(holder.element if isinstance(holder, Definition) else holder, [value])[0]

    def point(self, value: Value) -> float:
        return float(self._scenario.value(value))

    def assumptions(self, values: Iterable[Value]) -> tuple[str, ...]:
        """What the point values rest on."""
        values = tuple(values)
        notes = {
            self.time_assumption: "time" in uses(*values),
            "uncertain parameters stand at their means": is_random(*values),
            "a histogram takes each bin's value in proportion to the bin's width": (
                "histogram" in uses(*values)
            ),
        }
        return tuple(note for note, applies in notes.items() if applies)

    def _combine(
        self, test: Callable[[Element], bool] | None, element: Element, values: list[Any]
    ) -> Any:
        tag = element.tag
        if tag not in _ARGUMENTS:
            raise element.refusal("in a numerical expression", _ARGUMENTS)
        if tag == "periodic-test" and len(values) != 4:
            raise element.refusal(f"with {len(values)} arguments, only with 4")
        element.check(*_ARGUMENTS[tag])
        match tag:
            case "float" | "int":
                return element.number("value")
            case "bool":
                return float(element.truth())
            case "system-mission-time":
                if element.attributes.get("unit", "hours") != "hours":
                    raise element.refusal(f"in the unit {element.text('unit')!r}, only in hours")
                return TIME
            case "test-initiating-event" | "test-functional-event":
                if test is None:
                    raise element.refusal("outside the instructions of an event tree")
                return float(test(element))
        operands = _operands(element, values)
        if tag in ("case", "bin"):
            return operands
        try:
            if tag == "lognormal-deviate" and len(operands) == 2:
                value = self._lognormal_by_logarithm(element, *operands)
            else:
                value = calculate(tag, *operands)
            self.point(value)
        except InputError as error:
            raise element.error(str(error)) from None
        return value

    @staticmethod
    def _lognormal_by_logarithm(element: Element, mean: Value, deviation: Value) -> Value:
        """SCRAM's addition to the format."""
        warnings.warn(
            f"{element.where}: <lognormal-deviate> with two arguments is read as the mean and the "
            "deviation of the logarithm; for a mean and an error factor, add the confidence level",
            InputWarning,
            stacklevel=2,
        )
        level_of_one_deviation = (1 + math.erf(math.sqrt(0.5))) / 2
        exponent = calculate("add", mean, calculate("mul", 0.5, deviation, deviation))
        factor = calculate("exp", deviation)
        return calculate(element.tag, calculate("exp", exponent), factor, level_of_one_deviation)


def _operands(element: Element, values: list[Any]) -> list[Value]:
    """The values in a row, once each <case> and <bin>, which gives a pair, is in its place."""
    operands: list[Value] = []
    for place, (child, value) in enumerate(zip(element.children, values, strict=True)):
        due = None
        if element.tag == "switch" and place < len(values) - 1:
            due = "case"
        elif element.tag == "histogram" and place > 0:
            due = "bin"
        if child.tag != due if due else isinstance(value, list):
            expected = f"<{due}>" if due else "a number"
            raise child.error(f"expected {expected} in {element}, not {child}")
        operands += value if due else [value]
    return operands
