"""Events that are made of events, as expressions that are 0 where they occur."""

from ...model.expression import Constant, Expression, Gate, Kind


def constant(occurs: bool) -> Constant:
    """A new constant each time, so that an event tree can tell house events apart."""
    return Constant(int(not occurs))


def any_of(*events: Expression) -> Expression:
    return Gate(Kind.MINIMUM, events) if len(events) > 1 else events[0]


def all_of(*events: Expression) -> Expression:
    return Gate(Kind.MAXIMUM, events) if len(events) > 1 else events[0]


def negated(event: Expression) -> Expression:
    return Gate(Kind.NOT, (event,))


def odd_number_of(*events: Expression) -> Expression:
    odd_absent = Gate(Kind.XOR, events)
    return odd_absent if len(events) % 2 else negated(odd_absent)


def at_least(least: int, *events: Expression) -> Expression:
    if not 0 < least <= len(events):
        # The events stay under the gate, so that they remain components of the system.
        return any_of(constant(True), *events) if least == 0 else all_of(constant(False), *events)
    return Gate(Kind.KTH_LARGEST, events, len(events) - least + 1)
