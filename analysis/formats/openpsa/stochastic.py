"""Numerical expressions: parameters, arithmetic, laws of time and random deviates."""

import math
import warnings
from collections.abc import Container, Iterable
from typing import cast

from mdd.errors import InputError, InputWarning

from ...model.laws.operations import DEVIATES, FUNCTIONS
from ...model.laws.quantity import Valuation, Value, calculate, is_random, uses
from .elements import Element
from .names import PARAMETER, Definition, Scope
from .terms import fold
from .units import (
    HOURS_IN_A_YEAR,
    LAWS,
    PERIODIC_TESTS,
    Converter,
    Measured,
    derived,
    labelled,
    mission_time,
)

_Result = Measured | list[Measured]  # a <case> or a <bin> gives a pair
TESTS = ("test-initiating-event", "test-functional-event")
_ARGUMENTS: dict[str, tuple[int, float]] = {
    **dict.fromkeys(FUNCTIONS, (1, 1)),
    **dict.fromkeys(DEVIATES, (2, 2)),
    **dict.fromkeys(("float", "int", "bool", "pi", "system-mission-time", *TESTS), (0, 0)),
    **dict.fromkeys(("mod", "pow", "eq", "df", "lt", "gt", "leq", "geq"), (2, 2)),
    **dict.fromkeys(("add", "sub", "mul", "div", "min", "max", "mean"), (1, math.inf)),
    **dict.fromkeys(("and", "or", "switch"), (1, math.inf)),
    **dict.fromkeys(("exponential", "case", "bin"), (2, 2)),
    **dict.fromkeys(("GLM", "Weibull"), (4, 4)),
    "periodic-test": (4, 11),
    "ite": (3, 3),
    "lognormal-deviate": (2, 3),
    "histogram": (2, math.inf),
}


class Calculator:
    """Reads expressions, and gives their point values at the mission time."""

    def __init__(self, time: float | None) -> None:
        self.time = HOURS_IN_A_YEAR if time is None else float(time)
        self.time_assumption = f"the mission time is {self.time:.12g} hours"
        if time is None:
            self.time_assumption += ", one year, since none was given"
        self.units = Converter()
        self.tests: dict[Element, None] = {}
        """All tests of initiating and functional events that have been read."""
        self.holding: Container[Element] = ()
        """Those that are true just now."""
        self._valuation = Valuation(self.time)

    def define(self, parameter: Definition) -> None:
        if parameter.value is None:
            self.term(parameter, parameter.scope)

    def value(self, holder: Element, scope: Scope) -> Value:
        """The one expression inside `holder`."""
        return self.units.as_written(holder, self.term(holder, scope))

    def frequency(self, holder: Element, scope: Scope) -> Value:
        """The expression inside `holder`, as a frequency for a year."""
        value = self.units.yearly(holder, self.term(holder, scope))
        if not 0 <= (point := self.point(value)) < math.inf:
            raise holder.error(f"a frequency must be a finite number, 0 or more, not {point!r}")
        return value

    def term(self, holder: Element | Definition, scope: Scope) -> Measured:
        return cast(Measured, fold(holder, scope, (PARAMETER,), self._combine, _content))

    def point(self, value: Value) -> float:
        return float(value if isinstance(value, float) else self._valuation.value(value))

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

    def _combine(self, element: Element, values: list[_Result]) -> _Result:
        tag = element.tag
        if tag not in _ARGUMENTS:
            raise element.refusal("in a numerical expression", _ARGUMENTS)
        if tag == "periodic-test" and len(values) not in PERIODIC_TESTS:
            raise element.refusal(f"with {len(values)} arguments, only with 4, 5 or 11")
        element.check(*_ARGUMENTS[tag])
        match tag:
            case "float" | "int":
                return Measured(element.number("value"))
            case "bool":
                return Measured(float(element.truth()))
            case "system-mission-time":
                return mission_time(element)
            case "test-initiating-event" | "test-functional-event":
                self.tests[element] = None
                return Measured(float(element in self.holding))
        terms = _operands(element, values)
        if tag in ("case", "bin"):
            return terms
        operands = self.units.in_hours(element, terms) if tag in LAWS else [x.value for x in terms]
        by_logarithm = tag == "lognormal-deviate" and len(operands) == 2
        try:
            if by_logarithm:
                value = self._lognormal_by_logarithm(element, *operands)
            else:
                value = calculate(tag, *operands)
            self.point(value)
        except InputError as error:
            raise element.error(str(error)) from None
        return Measured(value) if tag in LAWS or by_logarithm else derived(value, tag, terms)

    def _lognormal_by_logarithm(self, element: Element, mean: Value, deviation: Value) -> Value:
        if self.point(deviation) < 0:
            raise InputError("lognormal-deviate needs a deviation that is not negative")
        if (
            self.point(mean) > 0 and self.point(deviation) > 1
        ):  # could be a mean and an error factor
            warnings.warn(
                f"{element.where}: <lognormal-deviate> with two arguments is read as the mean and "
                "the deviation of the logarithm; for a mean and an error factor, add the "
                "confidence level",
                InputWarning,
                stacklevel=2,
            )
        level_of_one_deviation = (1 + math.erf(math.sqrt(0.5))) / 2
        exponent = calculate("add", mean, calculate("mul", 0.5, deviation, deviation))
        factor = calculate("exp", deviation)
        return calculate(element.tag, calculate("exp", exponent), factor, level_of_one_deviation)


def _content(holder: Element, values: list[_Result]) -> _Result:
    return labelled(_operands(holder, values)[0], holder)


def _operands(element: Element, values: list[_Result]) -> list[Measured]:
    """The values in a row, once each <case> and <bin>, which gives a pair, is in its place."""
    operands: list[Measured] = []
    for place, (child, value) in enumerate(zip(element.children, values, strict=True)):
        due = None
        if element.tag == "switch" and place < len(values) - 1:
            due = "case"
        elif element.tag == "histogram" and place > 0:
            due = "bin"
        if child.tag != due if due else isinstance(value, list):
            expected = f"<{due}>" if due else "a number"
            raise child.error(f"expected {expected} in {element}, not {child}")
        if isinstance(value, list):
            operands += value
        else:
            operands.append(labelled(value, child) if child.tag == PARAMETER else value)
    return operands
