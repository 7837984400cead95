"""Formulas over events, as expressions that are 0 where the formula is true."""

import math

from ...model.component import Component
from ...model.expression import Expression, Gate, Kind
from ..fault_tree.connectives import all_of, any_of, at_least, constant, negated
from .elements import Element
from .names import Definition, Scope
from .terms import fold

EVENTS = frozenset({"gate", "basic-event", "house-event", "event"})
_EXTREMA = {"or": Kind.MINIMUM, "and": Kind.MAXIMUM}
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
    return fold(holder, scope, EVENTS, _connect)


def in_state(component: Component, state: int) -> Expression:
    if component.state_count == 2:
        return ~component if state else component
    return component != state


def truth_of(holder: Element) -> bool:
    """The value of the one <constant> inside an element."""
    value = holder.only_child()
    if value.tag not in ("constant", "bool"):
        raise value.refusal("as the value of a house event; use <constant>")
    value.check()
    return value.truth()


def _connect(element: Element, events: list[Expression]) -> Expression:
    tag = element.tag
    if tag not in _ARGUMENTS:
        raise element.refusal("in a formula", [*_ARGUMENTS, *EVENTS])
    if tag in _EXTREMA and len(events) > 1 and not element.attributes:
        return Gate(_EXTREMA[tag], tuple(events))  # most gates
    element.check(*_ARGUMENTS[tag])
    match tag:
        case "or":
            return any_of(*events)
        case "and":
            return all_of(*events)
        case "not" | "nor":
            return negated(any_of(*events))
        case "nand":
            return negated(all_of(*events))
        case "imply":
            return any_of(negated(events[0]), events[1])
        case "xor" | "iff":
            # Both are associative. A chain of iff is true when an even number of events are false.
            odd_false = Gate(Kind.XOR, tuple(events))
            return odd_false if tag == "iff" or len(events) % 2 else negated(odd_false)
        case "constant":
            return constant(element.truth())
    least = element.count("min")
    if least > len(events):
        raise element.error(f"<{tag}> asks for at least {least} of only {len(events)} arguments")
    if tag == "atleast":
        return at_least(least, *events)
    most = element.count("max")
    if most < least:
        raise element.error(f"the max of <{tag}>, {most}, is below its min, {least}")
    return all_of(at_least(least, *events), negated(at_least(most + 1, *events)))
