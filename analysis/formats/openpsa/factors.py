"""What the factors on the paths of a fork come to at other times than the mission time."""

from contextlib import suppress

lazy import numpy as np

from mdd.errors import InputError

from ...model.laws.operations import DEVIATES
from ...model.laws.quantity import Quantity, Valuation, Value, uses
lazy from ...model.laws import law

_DOUBLINGS = 24


def left_over_time(chances: list[Value], time: float, left_now: float) -> tuple[float, float]:
    """The least and the most that the chances leave of 1, at times far around the given one."""
    if "time" in uses(*chances):
        steps = np.arange(-_DOUBLINGS, _DOUBLINGS, 0.37)  # out of step with any period
        valuation = Valuation(np.append(max(time, 1) * 2**steps, 0))
        with suppress(InputError):  # a law that has no value then says so when it is asked
            table = law.stacked(*map(valuation.value, chances))
            left = 1 - table[((table >= 0) & (table <= 1)).all(axis=1)].sum(axis=1)
            return float(left.min(initial=left_now)), float(left.max(initial=left_now))
    return left_now, left_now


def is_timed_pair(chances: list[Value]) -> bool:
    """Whether they are a function of time and, as written, one minus it."""
    match chances:
        case [Quantity() as first, Quantity(operation="sub", operands=(1.0, other))]:
            return "time" in first.uses and _alike(first, other)
    return False


def _alike(one: Quantity, other: Value) -> bool:
    if not isinstance(other, Quantity) or one.operation in DEVIATES:
        return one is other
    return (one.operation, one.operands) == (other.operation, other.operands)
