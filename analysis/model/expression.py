"""Expressions: the graph of gates that describes a structure function."""

import enum
import math
from collections.abc import Container, Hashable, Iterator
from functools import reduce
from numbers import Integral, Real
from operator import add, mul, sub
from typing import TYPE_CHECKING, NoReturn
lazy import fractions

from mdd.errors import InputError
from mdd.support.collector import untrack
from mdd.support.limits import paced

type Operand = Expression | int | float | fractions.Fraction


class Kind(enum.Enum):
    """What a gate does with the values of its operands."""

    MINIMUM = "series"
    MAXIMUM = "parallel"
    KTH_LARGEST = "k_out_of_n"  # the parameter is k
    SUM = "+"
    DIFFERENCE = "-"
    PRODUCT = "*"
    EQUAL = "=="
    UNEQUAL = "!="
    LESS = "<"
    AT_MOST = "<="
    GREATER = ">"
    AT_LEAST = ">="
    AND = "&"
    OR = "|"
    XOR = "^"
    NOT = "~"
    WHERE = "where"
    STATE = "state"  # of a component, whatever its performance
    BLOCK = "block"  # the parameter is a Block

    __hash__ = object.__hash__  # an enum's own is slow


_ARITHMETIC = {Kind.SUM: add, Kind.DIFFERENCE: sub, Kind.PRODUCT: mul}


class NotASystemError(InputError, AttributeError):
    """An expression was used where a system belongs."""


def _refuse_as_a_system(_: object) -> NoReturn:
    raise NotASystemError("this is an expression; to analyse it, make it a ra.System")


_NOT_A_SYSTEM = property(_refuse_as_a_system)


class Expression:
    """A value that depends on the states of components.

    ``+ - *`` work value by value, ``/`` divides exactly by a number, and comparisons give 0 or 1.
    ``& | ^ ~`` are logical: nonzero is true, and the result is 0 or 1.

    Raises
    ------
    InputError
        From an operator, if the other operand is neither an expression nor a number, or a divisor
        is 0 or depends on components; and from ``if``, ``and``, ``or`` and ``not``.

    Examples
    --------
    >>> a, b = (ra.Component(name, 0.5, performance=[0, 30]) for name in "ab")
    >>> ra.System((a + b) / 4).performance
    array([ 0. ,  7.5, 15. ])
    >>> ra.System(a + b >= 30).availability()
    0.75
    """

    __slots__ = ()
    __array_ufunc__ = None  # numpy numbers defer to the reflected operators
    __hash__ = object.__hash__

    def __add__(self, other: Operand) -> Expression:
        return gate(Kind.SUM, self, other)

    def __radd__(self, other: Operand) -> Expression:
        return gate(Kind.SUM, other, self)

    def __sub__(self, other: Operand) -> Expression:
        return gate(Kind.DIFFERENCE, self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return gate(Kind.DIFFERENCE, other, self)

    def __neg__(self) -> Expression:
        return gate(Kind.DIFFERENCE, 0, self)

    def __mul__(self, other: Operand) -> Expression:
        return gate(Kind.PRODUCT, self, other)

    def __rmul__(self, other: Operand) -> Expression:
        return gate(Kind.PRODUCT, other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return _quotient(self, as_expression(other))

    def __rtruediv__(self, other: Operand) -> Expression:
        return _quotient(as_expression(other), self)

    def _refuse_operator(self, *_: object) -> NoReturn:
        raise InputError(
            "an expression has no // % ** or abs; it has + - * / and comparisons, "
            "and ra.table gives any other function of states"
        )

    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _refuse_operator
    __pow__ = __rpow__ = __abs__ = _refuse_operator

    def __eq__(self, other: Operand) -> Expression:  # type: ignore[override]
        return gate(Kind.EQUAL, self, other)

    def __ne__(self, other: Operand) -> Expression:  # type: ignore[override]
        return gate(Kind.UNEQUAL, self, other)

    def __lt__(self, other: Operand) -> Expression:
        return gate(Kind.LESS, self, other)

    def __le__(self, other: Operand) -> Expression:
        return gate(Kind.AT_MOST, self, other)

    def __gt__(self, other: Operand) -> Expression:
        return gate(Kind.GREATER, self, other)

    def __ge__(self, other: Operand) -> Expression:
        return gate(Kind.AT_LEAST, self, other)

    def __and__(self, other: Operand) -> Expression:
        return gate(Kind.AND, self, other)

    def __rand__(self, other: Operand) -> Expression:
        return gate(Kind.AND, other, self)

    def __or__(self, other: Operand) -> Expression:
        return gate(Kind.OR, self, other)

    def __ror__(self, other: Operand) -> Expression:
        return gate(Kind.OR, other, self)

    def __xor__(self, other: Operand) -> Expression:
        return gate(Kind.XOR, self, other)

    def __rxor__(self, other: Operand) -> Expression:
        return gate(Kind.XOR, other, self)

    def __invert__(self) -> Expression:
        return gate(Kind.NOT, self)

    if not TYPE_CHECKING:
        # The methods of a system. A __getattr__ would catch them too, but slow every attribute.
        availability = unavailability = state_probabilities = _NOT_A_SYSTEM
        expected_performance = expected_shortfall = evaluate = save = _NOT_A_SYSTEM

    def __bool__(self) -> bool:
        raise InputError(
            "an expression is neither true nor false; "
            "use & | ~ for and, or, not; series, parallel for min, max; and where for if"
        )


class Constant(Expression):
    """A number in an expression."""

    __slots__ = ("value",)

    def __init__(self, value: int | fractions.Fraction) -> None:
        self.value = value

    def __repr__(self) -> str:
        return str(self.value)


class Gate(Expression):
    """An operation on other expressions.

    The minimum, maximum, k-th largest, sum, product, and, or and xor take one operand or more.
    """

    __slots__ = ("kind", "name", "operands", "parameter")

    def __init__(
        self, kind: Kind, operands: tuple[Expression, ...], parameter: Hashable = None
    ) -> None:
        self.kind = kind
        self.operands = operands
        self.parameter = parameter
        self.name = ""
        """What a file calls it. Only drawings show it."""
        if parameter is None:
            untrack(self, operands)

    @property
    def k(self) -> int:
        """Of a k-th largest."""
        assert isinstance(self.parameter, int)
        return self.parameter

    def __bool__(self) -> bool:
        # `in` and `index` on a list of components compare them with ==.
        compares = self.kind in (Kind.EQUAL, Kind.UNEQUAL)
        if compares and not any(isinstance(x, Gate | Constant) for x in self.operands):
            return (self.operands[0] is self.operands[1]) == (self.kind is Kind.EQUAL)
        return super().__bool__()

    def __reduce__(self) -> tuple[object, ...]:
        # Flat, because pickle recurses, and gates may be chained deeper than any stack.
        parts = walk(self)
        places = {id(part): place for place, part in enumerate(parts)}
        flat = [
            (part.kind, [places[id(x)] for x in part.operands], part.parameter)
            if isinstance(part, Gate)
            else part
            for part in parts
        ]
        return _from_flat, (flat,)

    def __repr__(self) -> str:
        return f"<Expression: {self.kind.value} of {len(self.operands)}>"


def walk(expression: Expression) -> list[Expression]:
    """Every part once, from left to right, and each gate after its operands."""
    parts: dict[Expression, None] = {}
    for part in paced(missing_parts(expression, parts)):
        parts[part] = None
    return list(parts)


def missing_parts(expression: Expression, known: Container[Expression]) -> Iterator[Expression]:
    """As `walk`, but only what is not `known`; which the caller must make each part as it comes."""
    rest: Iterator[Expression] = iter((expression,))
    waiting = []
    while True:
        for part in rest:
            if part in known:
                continue
            if isinstance(part, Gate):
                waiting.append((part, rest))
                rest = iter(part.operands)
                break
            yield part
        else:
            if not waiting:
                return
            part, rest = waiting.pop()
            yield part


def _quotient(dividend: Expression, divisor: Expression) -> Expression:
    if (number := _fixed_value(divisor)) is None:
        raise InputError(
            "an expression can be divided only by a number, not by another expression; "
            "for a / b >= c, write a >= c * b"
        )
    if number == 0:
        raise InputError("an expression cannot be divided by 0")
    if isinstance(dividend, Constant):
        return as_expression(fractions.Fraction(dividend.value, number))
    return dividend * fractions.Fraction(1, number)


def _fixed_value(expression: Expression) -> int | fractions.Fraction | None:
    """The value of arithmetic on numbers alone."""
    values: dict[int, int | fractions.Fraction] = {}
    for part in walk(expression):
        if isinstance(part, Constant):
            values[id(part)] = part.value
        elif isinstance(part, Gate) and part.kind in _ARITHMETIC:
            values[id(part)] = reduce(
                _ARITHMETIC[part.kind], (values[id(x)] for x in part.operands)
            )
        else:
            return None
    return values[id(expression)]


def _from_flat(flat: list[Expression | tuple[Kind, list[int], object]]) -> Expression:
    parts: list[Expression] = []
    for entry in flat:
        if isinstance(entry, tuple):
            kind, places, parameter = entry
            entry = Gate(kind, tuple(parts[place] for place in places), parameter)
        parts.append(entry)
    return parts[-1]


def gate(kind: Kind, *operands: Operand, parameter: object = None) -> Gate:
    """A gate over expressions and plain numbers."""
    return Gate(kind, tuple(map(as_expression, operands)), parameter)


def as_expression(operand: object) -> Expression:
    """The operand itself, or a constant if it is a number."""
    if isinstance(operand, Expression):
        return operand
    if isinstance(operand, Real):
        return Constant(exact_number(operand))
    hint = "; unpack it with *" if isinstance(operand, list | tuple) else ""
    raise InputError(
        f"expected a component, an expression or a number, not {type(operand).__name__}{hint}"
    )


def exact_number(number: object) -> int | fractions.Fraction:
    """The value that a performance figure stands for, so that 0.1 + 0.2 meets a demand of 0.3.

    A float counts as the simple fraction that rounds to it, such as 1/3, or else to 12 digits.
    """
    if isinstance(number, Integral):
        return int(number)
    if not isinstance(number, fractions.Fraction):
        if not isinstance(number, Real) or not math.isfinite(number):
            raise InputError(f"expected a finite number, not {number!r}")
        simple = fractions.Fraction(float(number)).limit_denominator(1000)
        number = simple if float(simple) == number else fractions.Fraction(f"{float(number):.12g}")
    exact: fractions.Fraction = number
    return exact.numerator if exact.denominator == 1 else exact
