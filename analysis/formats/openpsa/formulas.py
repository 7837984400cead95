"""Formulas over events, as expressions that are 0 where the formula is true."""

from __future__ import annotations

import math

from ...model.expression import Constant, Expression, Gate, Kind
from .elements import Element
from .names import Definition, Scope
from .terms import fold

_EVENTS = frozenset({"gate", "basic-event", "house-event", "event"})
_ARGUMENTS: dict[str, tuple[int, float]] = {
    "constant": (0, 0),
    "not": (1, 1),
    "imply": (2, 2),
    **dict.fromkeys(
        ("and", "or", "nand", "nor", "xor", "iff", "atleast", "cardinality"), (1, math.inf)
    ),
}


def formula(holder: Element | Definition, scope: Scope) -> Expression:
    """The formula inside a gate's definition or a <collect-formula>."""
    return fold(holder, scope, _EVENTS, _connect)


def constant(occurs: bool) -> Constant:
    """A new constant each time, so that an event tree can tell house events apart."""
    return Constant(int(not occurs))


def any_of(*events: Expression) -> Expression:
    return Gate(Kind.MINIMUM, events) if len(events) > 1 else events[0]


def all_of(*events: Expression) -> Expression:
    return Gate(Kind.MAXIMUM, events) if len(events) > 1 else events[0]


def truth_of(holder: Element) -> bool:
    """The value of the one <constant> inside an element."""
    value = holder.only_child()
    if value.tag not in ("constant", "bool"):
        raise value.refusal("as the value of a house event; use <constant>")
    value.check()
    return value.truth()


def _negated(event: Expression) -> Expression:
    return Gate(Kind.NOT, (event,))


def _at_least(least: int, events: list[Expression]) -> Expression:
    if not 0 < least <= len(events):
        # The events stay under the gate, so that they remain components of the system.
        return any_of(constant(True), *events) if least == 0 else all_of(constant(False), *events)
    return Gate(Kind.KTH_LARGEST, tuple(events), len(events) - least + 1)


def _connect(element: Element, events: list[Expression]) -> Expression:
    tag = element.tag
    if tag not in _ARGUMENTS:
        raise element.refusal("in a formula", [*_ARGUMENTS, *_EVENTS])
    element.check(*_ARGUMENTS[tag])
    match tag:
        case "or":
            return any_of(*events)
        case "and":
            return all_of(*events)
        case "not" | "nor":
            return _negated(any_of(*events))
        case "nand":
            return _negated(all_of(*events))
        case "imply":
            return any_of(_negated(events[0]), events[1])
        case "xor" | "iff":
            # Both are associative. A chain of iff is true when an even number of events are false.
            odd_false = Gate(Kind.XOR, tuple(events))
            return odd_false if tag == "iff" or len(events) % 2 else _negated(odd_false)
        case "constant":
            return constant(element.truth())
    least = element.count("min")
    if least > len(events):
        raise element.error(f"<{tag}> asks for at least {least} of only {len(events)} arguments")
    if tag == "atleast":
        return _at_least(least, events)
    most = element.count("max")
    if most < least:
        raise element.error(f"the max of <{tag}>, {most}, is below its min, {least}")
    return all_of(_at_least(least, events), _negated(_at_least(most + 1, events)))
