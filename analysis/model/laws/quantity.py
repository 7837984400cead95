"""Quantities: numbers that depend on time, or that are known only by their distribution."""

import math
import sys
from numbers import Real
from typing import cast

lazy import numpy as np

from mdd.errors import InputError
from mdd.support.arrays import Floats

from .operations import DEVIATES, FUNCTIONS, REQUIREMENTS

type Value = float | Quantity


class Quantity:
    """An operation on numbers and other quantities.

    One quantity used in several places has the same value in all of them, in every sample.
    """

    __slots__ = ("operands", "operation", "uses")
    __array_ufunc__ = None  # numpy numbers defer to the reflected operators

    def __init__(self, operation: str, *operands: Value) -> None:
        self.operation = operation
        self.operands = operands
        self.uses: frozenset[str] = uses(*operands) | {operation}
        """This operation, and all those beneath it."""

    def __add__(self, other: Value) -> Quantity:
        return Quantity("add", self, as_value(other, "an operand"))

    def __radd__(self, other: Value) -> Quantity:
        return Quantity("add", as_value(other, "an operand"), self)

    def __sub__(self, other: Value) -> Quantity:
        return Quantity("sub", self, as_value(other, "an operand"))

    def __rsub__(self, other: Value) -> Quantity:
        return Quantity("sub", as_value(other, "an operand"), self)

    def __mul__(self, other: Value) -> Quantity:
        return Quantity("mul", self, as_value(other, "an operand"))

    def __rmul__(self, other: Value) -> Quantity:
        return Quantity("mul", as_value(other, "an operand"), self)

    def __truediv__(self, other: Value) -> Quantity:
        return Quantity("div", self, as_value(other, "an operand"))

    def __rtruediv__(self, other: Value) -> Quantity:
        return Quantity("div", as_value(other, "an operand"), self)

    def __neg__(self) -> Quantity:
        return 0 - self

    def __repr__(self) -> str:
        operands = ", ".join(repr(x) if isinstance(x, float) else "..." for x in self.operands)
        return f"<Quantity: {self.operation}({operands})>"


def as_value(given: object, what: str) -> Value:
    """A quantity as it is, or a finite number as a float."""
    if isinstance(given, Quantity):
        return given
    if not isinstance(given, Real) or not abs(cast(float, given)) <= sys.float_info.max:
        raise InputError(f"{what} must be a finite number, not {given!r:.60}")
    return float(given)


def uses(*values: Value) -> frozenset[str]:
    """All the operations that go into the values."""
    return frozenset().union(*[x.uses for x in values if isinstance(x, Quantity)])


def is_random(*values: Value) -> bool:
    return not uses(*values).isdisjoint(DEVIATES)


def calculate(operation: str, *operands: Value) -> Value:
    """The result if it is a fixed number, or else a quantity."""
    quantity = Quantity(operation, *operands)
    if operation in DEVIATES or any(isinstance(x, Quantity) for x in operands):
        return quantity
    return float(Valuation().value(quantity))


class Valuation:
    """Gives quantities their values: at a time or an array of times, at their mean or sampled.

    Parameters
    ----------
    time
        Needed only by quantities that depend on it.
    generator, samples
        If given, each random quantity is drawn that many times; otherwise it stands at its mean.
    values
        Of the quantities that are drawn already.
    """

    def __init__(
        self,
        time: float | Floats | None = None,
        generator: np.random.Generator | None = None,
        samples: int = 0,
        values: dict[Quantity, Floats] | None = None,
    ) -> None:
        self.time = time
        self.generator = generator
        self.samples = samples
        self.strays = 0
        """How many samples have been moved back into their range."""
        self._values = values or {}

    @property
    def now(self) -> Floats:
        if self.time is None:
            raise InputError("its probabilities depend on time, and no time is given")
        return np.asarray(self.time, dtype=np.float64)

    def move_to(self, time: float | Floats | None) -> None:
        """Go to another time, with the same samples."""
        self.time = time
        self._values = {q: x for q, x in self._values.items() if "time" not in q.uses}

    def sample(self, number: int) -> Valuation:
        """One of the samples that have been drawn, by itself."""
        drawn = ((q, x) for q, x in self._values.items() if "time" not in q.uses)
        values = {q: np.asarray(x[number]) if x.ndim else x for q, x in drawn}
        return Valuation(self.time, self.generator, 1, values)

    def within(self, value: Value, what: str, highest: float = math.inf) -> Floats:
        """The value of a rate or a probability. A sample that is out of range is clipped."""
        numbers = self.value(value)
        if numbers.ndim == 0 and 0 <= float(numbers) < highest:
            return numbers
        if not np.isfinite(numbers).all():
            raise InputError(f"{what} has no finite value")
        clipped: Floats = np.clip(numbers, 0, highest)
        # Rounding may leave a difference of probabilities just out of range.
        outside = abs(clipped - numbers) > (1e-14 if highest == 1 else 0)
        if self.generator is None and outside.any():
            allowed = "from 0 to 1" if highest == 1 else "0 or more"
            raise InputError(f"{what} must be {allowed}, not {float(numbers[outside][0])!r}")
        self.strays += int(outside.sum())
        return clipped

    def value(self, value: Value) -> Floats:
        """One number, or one for each time or sample."""
        if not isinstance(value, Quantity):
            return np.asarray(value, dtype=np.float64)
        known, stack = self._values, [value]
        while stack:
            quantity = stack.pop()
            if quantity in known:
                continue
            missing = [x for x in quantity.operands if isinstance(x, Quantity) and x not in known]
            if missing:
                stack += [quantity, *missing]
            else:
                operands = [self.value(x) for x in quantity.operands]
                known[quantity] = np.asarray(self._apply(quantity.operation, operands), np.float64)
        return known[value]

    def _apply(self, operation: str, operands: list[Floats]) -> object:
        if operation == "time":
            return self.now
        # A sample may stray where the mean may not; what it leads to is clipped in the end.
        if operation in REQUIREMENTS and (self.generator is None or operation in DEVIATES):
            holds, requirement = REQUIREMENTS[operation]
            if not np.all(holds(*operands)):
                raise InputError(f"{operation} needs {requirement}")
        # The branch of a condition that is not taken may well divide by zero.
        with np.errstate(all="ignore"):
            if operation in FUNCTIONS:
                return FUNCTIONS[operation](*operands)
            if self.generator is None:
                return DEVIATES[operation].mean(*operands)
            return DEVIATES[operation].draw(self.generator, self.samples, *operands)


TIME = Quantity("time")
