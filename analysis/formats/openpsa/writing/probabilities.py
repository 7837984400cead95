"""The probability that a component has failed, as an expression with its law and its deviates."""

import math

from mdd.errors import InputError

from ....model.checks import drained
from ....model.component import Component
from ....model.laws.law import Between, Categorical, Law, Markov, Share
from ....model.laws.lifetimes import Lifetime, Weibull
from ....model.laws.operations import DEVIATES
from ....model.laws.proof_tests import ProofTested
from ....model.laws.quantity import TIME, Quantity, Valuation, Value, calculate, is_random, uses
from ..units import HOURS_IN_A_YEAR, LAWS
from .markup import definition

_READ_OTHERWISE = frozenset({"histogram", "mod"})  # by SCRAM
_CHAINS = frozenset({"add", "sub", "mul", "div", "min", "max", "mean"})
_ALWAYS_POSITIVE = frozenset({"lognormal-deviate", "gamma-deviate"})
_TINY = 1e-300


class ProbabilityWriter:
    """A quantity is written once, as a parameter, so that it stays shared."""

    def __init__(self) -> None:
        self.parameters: list[str] = []
        self.fixed: list[str] = []
        """The components whose law has no form in the file."""
        self._references: dict[tuple[Quantity, float | None], str] = {}

    def of(self, component: Component) -> str:
        law, time, row = component.law, component.mission_time, component.row
        if law is None:
            return _number(row[0]) if row else ""
        if isinstance(law, Between):
            raise InputError(f"{component.name!r} is known only within an interval")
        value = _formula(law, is_steady=time is None and row is not None)
        if value is not None and uses(value).isdisjoint(_READ_OTHERWISE):
            # A file cannot state its mission time, and readers take a year if they are given none.
            return self._inline(value, None if time == HOURS_IN_A_YEAR else time)
        if row is None:
            raise InputError(
                f"the law of {component.name!r} has no form in Open-PSA; "
                "give a mission time, and its probability at that time is written"
            )
        self.fixed.append(component.name)
        return _number(row[0])

    def _inline(self, value: Value, time: float | None) -> str:
        if not isinstance(value, Quantity) or value.operation in DEVIATES:
            return self._reference(value, time)
        return _operation(value, [self._reference(x, time) for x in value.operands])

    def _reference(self, value: Value, time: float | None) -> str:
        if not isinstance(value, Quantity):
            return _number(value)

        def key(quantity: Quantity) -> tuple[Quantity, float | None]:
            return quantity, time if "time" in quantity.uses else None

        known, stack = self._references, [value]
        for quantity in drained(stack):
            operands = [x for x in quantity.operands if isinstance(x, Quantity)]
            if missing := [x for x in operands if key(x) not in known]:
                stack += [quantity, *missing]
            elif key(quantity) not in known:
                known[key(quantity)] = self._define(quantity, time)
        return known[key(value)]

    def _define(self, quantity: Quantity, time: float | None) -> str:
        name, text = f"P{len(self.parameters) + 1}", ""
        if quantity.operation != "time":
            content = _operation(quantity, [self._reference(x, time) for x in quantity.operands])
        elif time is None:
            return "<system-mission-time/>"
        else:
            content, text = _number(time), "The mission time"
        self.parameters.append(definition("parameter", name, content, text))
        return f'<parameter name="{name}"/>'


def _number(value: float) -> str:
    return f'<float value="{float(value)!r}"/>'


def _operation(quantity: Quantity, operands: list[str]) -> str:
    """SCRAM takes neither a chain of one operand, nor a deviate that cannot deviate."""
    tag = quantity.operation
    match tag, quantity.operands:
        case "time", _:
            return "<system-mission-time/>"
        case ("lognormal-deviate", (_, 1.0, _)) | ("normal-deviate", (_, 0.0)):
            return operands[0]
        case "uniform-deviate", (low, high) if low == high:
            return operands[0]
        case _, (_,) if tag in _CHAINS:
            return operands[0]
        case "and" | "or", (_,):
            operands = operands * 2
        case "switch", _:
            pairs = zip(operands[::2], operands[1::2], strict=False)
            operands = [*(f"<case>{when}{then}</case>" for when, then in pairs), operands[-1]]
    return f"<{tag}>{''.join(operands)}</{tag}>"


def _formula(law: Law, is_steady: bool) -> Value | None:
    """The probability of state 0; None if the format has no way to say it."""
    if type(law) is Categorical:
        failed, works = law.row
        if failed is None:
            assert works is not None
            failed = 1 - works if isinstance(works, Quantity) else float(law.rows(Valuation())[0])
        return _probability(failed)
    if type(law) is Markov:
        return _of_rates(law, is_steady)
    if type(law) is Weibull:
        return Quantity("Weibull", *map(_positive, law.parameters), TIME)
    if type(law) is Share and (whole := _formula(law.law, is_steady)) is not None:
        return Quantity("mul", _probability(law.share), whole)
    if type(law) is ProofTested:
        return _of_proof_tests(law)
    return _of_distribution(law) if type(law) is Lifetime else None


def _of_rates(law: Markov, is_steady: bool) -> Value | None:
    failure, repair = _positive(law.rates[1][0]), _positive(law.rates[0][1])
    if (initial := _formula(law.initial, is_steady)) is None:
        return None
    if is_steady:
        return _probability(Quantity("div", failure, Quantity("add", failure, repair)))
    if repair == 0 and initial == 0:
        return Quantity("exponential", failure, TIME)
    if failure == 0:
        return Quantity("mul", initial, Quantity("exp", Quantity("mul", -1.0, repair, TIME)))
    return Quantity("GLM", initial, failure, repair, TIME)


def _of_proof_tests(law: ProofTested) -> Value | None:
    (interval, first, repair_time), *others = law.timetables
    if others or repair_time:  # the format's repairs take a random time
        return None

    def part(share: Value) -> Value:
        return _positive(law.rate if share == 1 else calculate("mul", share, law.rate))

    found, missed = part(law.coverage), part(1 - law.coverage)
    tested = Quantity("periodic-test", found, float(interval), float(first), TIME)
    untested = Quantity("exponential", missed, TIME)
    if found == 0 or missed == 0:
        return untested if found == 0 else tested
    return _probability(tested + (1 - tested) * untested)


def _of_distribution(law: Lifetime) -> Value | None:
    frozen = law.distribution
    family = getattr(getattr(frozen, "dist", None), "name", None)
    if family not in ("expon", "weibull_min"):
        return None
    keys = ("loc", "scale") if family == "expon" else ("c", "loc", "scale")
    given = (
        {"c": 1, "loc": 0, "scale": 1} | dict(zip(keys, frozen.args, strict=False)) | frozen.kwds
    )
    shape, shift, scale = (float(given[key]) for key in ("c", "loc", "scale"))
    if not (shift >= 0 and math.isfinite(scale)):
        return None
    if (shape, shift) == (1, 0):
        return Quantity("exponential", 1 / scale, TIME)
    return Quantity("Weibull", scale, shape, shift, TIME)


# We clip a sample that strays out of its range, whereas SCRAM refuses a term that could.


def _positive(value: Value) -> Value:
    if not isinstance(value, Quantity) or value.operation in _ALWAYS_POSITIVE:
        return value
    return Quantity("max", value, _TINY) if _varies(value) else value


def _probability(value: Value) -> Value:
    if not isinstance(value, Quantity) or value.operation in LAWS:
        return value
    return Quantity("min", _positive(value), 1.0) if _varies(value) else value


def _varies(value: Value) -> bool:
    return is_random(value) or not uses(value).isdisjoint(("time", *LAWS))
