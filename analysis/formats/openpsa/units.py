"""Units of time. A law's own arguments are converted to hours; a model's arithmetic never is."""

from __future__ import annotations

import warnings

from mdd.errors import InputWarning, did_you_mean
from mdd.support.records import NamedTuple

from ...model.laws.quantity import TIME, Quantity, Value, calculate
from .elements import Element

HOURS_IN_A_YEAR = 8760.0
TIME_IN_YEARS = Quantity("div", TIME, HOURS_IN_A_YEAR)

_RATE, _TIME, _NUMBER = "a rate", "a time", "a plain number"
_HOURS = {"hours": 1.0, "years": HOURS_IN_A_YEAR, "FIT": 1e9}
# What each unit measures, and in which span of time.
_UNITS = {
    "hours": (_TIME, "hours"),
    "years": (_TIME, "years"),
    "hours-1": (_RATE, "hours"),
    "years-1": (_RATE, "years"),
    "fit": (_RATE, "FIT"),
}
_WITHOUT_TIME = ("bool", "int", "float", "demands")
PERIODIC_TESTS = {
    4: (_RATE, _TIME, _TIME, _TIME),
    5: (_RATE, _RATE, _TIME, _TIME, _TIME),
    11: (_RATE, _RATE, _RATE, _TIME, _TIME, _NUMBER, _TIME, _NUMBER, _NUMBER, _NUMBER, _TIME),
}
LAWS = {
    "exponential": (_RATE, _TIME),
    "GLM": (_NUMBER, _RATE, _RATE, _TIME),
    "Weibull": (_TIME, _NUMBER, _TIME, _TIME),
    "periodic-test": PERIODIC_TESTS[4],
}
# The operands whose unit the result has, since it is one of them or is drawn around them.
_PASSED_ON = {
    "lognormal-deviate": slice(0, 1),
    "normal-deviate": slice(0, 1),
    "uniform-deviate": slice(0, 2),
    "gamma-deviate": slice(1, 2),
    "histogram": slice(2, None, 2),
    "ite": slice(1, 3),
}


class Measured(NamedTuple):
    """The value of a numerical expression, and what the model says of its unit."""

    value: Value
    unit: str | None = None
    spans: frozenset[str] = frozenset()
    """The spans of time in its own unit; or else in those that went into its arithmetic."""


def labelled(term: Measured, element: Element) -> Measured:
    """The term in the unit that the element states, if it states one."""
    unit = element.attributes.get("unit")
    if unit is None or unit in _WITHOUT_TIME:
        return term
    if unit not in _UNITS:
        known = [*_UNITS, *_WITHOUT_TIME]
        hint = did_you_mean(unit, known) or f"; there are {', '.join(known)}"
        raise element.error(f"the unit {unit!r} is not supported{hint}")
    if term.unit not in (None, unit):
        subject = repr(element.name) if element.tag == "parameter" else f"the value of {element}"
        raise element.error(f"{subject} is defined in {term.unit}, but used in {unit}")
    return Measured(term.value, unit, frozenset({_UNITS[unit][1]}))


def mission_time(element: Element) -> Measured:
    """The term for a <system-mission-time>."""
    unit = element.attributes.get("unit", "hours")
    if unit not in ("hours", "years"):
        raise element.refusal(f"in the unit {unit!r}, only in hours or years")
    return Measured(TIME if unit == "hours" else TIME_IN_YEARS, unit, frozenset({unit}))


def derived(value: Value, operation: str, operands: list[Measured]) -> Measured:
    """The term for the result of any operation but a law."""
    if operation == "switch":
        operands = [*operands[1::2], operands[-1]]
    elif operation in _PASSED_ON:
        operands = operands[_PASSED_ON[operation]]
    units = {operand.unit for operand in operands}
    keeps_unit = len(units) == 1 and (operation == "switch" or operation in _PASSED_ON)
    spans = frozenset().union(*(operand.spans for operand in operands))
    return Measured(value, units.pop() if keeps_unit else None, spans)


class Converter:
    """Converts units, and tells of each kind of doubt about them once."""

    def __init__(self) -> None:
        self.assumptions: dict[str, None] = {}

    def in_hours(self, law: Element, arguments: list[Measured]) -> list[Value]:
        """The arguments of a law. One without a unit is in years if its rate or scale is."""
        kinds = PERIODIC_TESTS[len(arguments)] if law.tag == "periodic-test" else LAWS[law.tag]
        if law.tag == "exponential" and arguments[0].unit in ("hours", "years"):
            is_swapped = arguments[1].unit not in ("hours", "years")  # it is a mere product
            kinds = kinds[::-1] if is_swapped else kinds
        for argument, kind in zip(arguments, kinds, strict=True):
            self._check_kind(law, argument, kind)
        timed = [x for x, kind in zip(arguments, kinds, strict=True) if kind != _NUMBER]
        leader = arguments[kinds.index(_RATE)] if _RATE in kinds else arguments[0]
        bare_span = self._span_of_bare_arguments(law, leader, timed)
        return [
            argument.value
            if kind == _NUMBER
            else self._converted(
                argument.value, kind, _UNITS[argument.unit][1] if argument.unit else bare_span
            )
            for argument, kind in zip(arguments, kinds, strict=True)
        ]

    def yearly(self, holder: Element, term: Measured) -> Value:
        """A frequency for a year, which is also the unit of one that states none."""
        if term.unit is None:
            return self.as_written(holder, term)
        kind, span = _UNITS[term.unit]
        if kind != _RATE:
            raise holder.error(f"{holder} must be a rate, but is in {term.unit}")
        return calculate("mul", term.value, HOURS_IN_A_YEAR / _HOURS[span])

    def as_written(self, holder: Element, term: Measured) -> Value:
        """The value of a term that is no argument of a law."""
        if len(term.spans) > 1 or "FIT" in term.spans or term.unit in ("years", "years-1"):
            self._doubt_arithmetic(holder)
        return term.value

    def _span_of_bare_arguments(self, law: Element, leader: Measured, timed: list[Measured]) -> str:
        stated = {span for x in timed if x.unit for span in x.spans}
        in_years = leader.spans == {"years"} and (leader.unit is not None or "hours" not in stated)
        span = "years" if in_years else "hours"
        bare = [x for x in timed if x.unit is None and x.value != 0]
        if not leader.spans and any(x.value is TIME_IN_YEARS for x in timed):
            raise law.error(
                f"{law} takes the mission time in years, but its rate or scale has no unit; "
                "state one, since without it the law works only in hours"
            )
        if any(x.spans - {span} for x in bare):
            self._doubt_arithmetic(law)
        if bare and ("hours" if in_years else "years") in stated:
            self._doubt(
                law,
                f"where a law mixes units, an argument that states none is taken in {span}",
                "give it a parameter with a unit",
            )
        elif bare and in_years:
            self.assumptions["in a law in years, an argument without a unit is in years too"] = None
        return span

    def _check_kind(self, law: Element, argument: Measured, kind: str) -> None:
        if argument.unit is None or _UNITS[argument.unit][0] == kind:
            return
        if argument.spans != {"hours"}:
            raise law.error(f"{law} has a value in {argument.unit} where {kind} belongs")
        self._doubt(
            law,
            f"a value in {argument.unit} is used as written where a law takes {kind}",
            "correct its unit, or its place",
        )

    def _converted(self, value: Value, kind: str, span: str) -> Value:
        if span == "hours" or value == 0:
            return value
        note = "a year has 8760 hours" if span == "years" else "1 FIT is one failure in 1e9 hours"
        self.assumptions[note] = None
        if value is TIME_IN_YEARS:
            return TIME
        return calculate("div" if kind == _RATE else "mul", value, _HOURS[span])

    def _doubt_arithmetic(self, element: Element) -> None:
        self._doubt(
            element,
            "outside the arguments of a law, years and FIT are used as written: "
            "no unit is converted",
            "if the model converts them itself, give the result a parameter with its unit",
        )

    def _doubt(self, element: Element, assumption: str, advice: str) -> None:
        if assumption not in self.assumptions:
            self.assumptions[assumption] = None
            warnings.warn(f"{element.where}: {assumption}; {advice}", InputWarning, stacklevel=2)
