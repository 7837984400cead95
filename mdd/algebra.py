"""The Python operators of a diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self, TypeAlias

from ._kernel import STAR, Handle, Operation
from .errors import InputError
from .values import Star

if TYPE_CHECKING:
    from .frozen import FrozenDiagram
    from .manager import Manager

Operand: TypeAlias = "Algebra | int | Star"


class Algebra:
    """The part of `Diagram` that makes new diagrams with ``+``, ``<``, ``&`` and the like."""

    __slots__ = ("_frozen", "_handle", "manager")
    __array_ufunc__ = None  # numpy numbers defer to the reflected operators
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, manager: Manager, handle: Handle) -> None:
        self.manager = manager
        self._handle = handle
        self._frozen: tuple[int, FrozenDiagram] | None = None  # with the order that it is in

    def _apply(self, operation: Operation, left: Operand, right: Operand) -> Self:
        manager = self.manager
        handle = manager._engine.apply(operation, self._numeric(left), self._numeric(right))
        return type(self)(manager, handle)

    def _equality(self, operation: Operation, other: Operand) -> Self:
        """Unlike the other operations, these take ``*``."""
        manager = self.manager
        return self._wrap(manager._engine.apply(operation, self._handle, manager._handle(other)))

    def _logic(self, operation: Operation, left: Operand, right: Operand) -> Self:
        return self._wrap(self.manager._engine.apply(operation, *map(self._truth, (left, right))))

    def _wrap(self, handle: Handle) -> Self:
        return type(self)(self.manager, handle)

    def _numeric(self, operand: Operand) -> Handle:
        handle = operand._handle if isinstance(operand, Algebra) else self.manager._handle(operand)
        if handle.low == STAR and self.manager._engine.freeze(handle).values[0] == STAR:
            raise InputError(
                "* is not a number and not a truth value; compare with == mdd.STAR, or use "
                "mdd.intersect, mdd.Operator or map"
            )
        return handle

    def _truth(self, operand: Operand) -> Handle:
        handle, engine = self._numeric(operand), self.manager._engine
        if handle.low >= 0 and handle.high <= 1:
            return handle
        return engine.apply(Operation.UNEQUAL, handle, engine.constant(0))

    def __add__(self, other: Operand) -> Self:
        return self._apply(Operation.SUM, self, other)

    def __sub__(self, other: Operand) -> Self:
        return self._apply(Operation.DIFFERENCE, self, other)

    def __rsub__(self, other: Operand) -> Self:
        return self._apply(Operation.DIFFERENCE, other, self)

    def __neg__(self) -> Self:
        return self._apply(Operation.DIFFERENCE, 0, self)

    def __mul__(self, other: Operand) -> Self:
        return self._apply(Operation.PRODUCT, self, other)

    def __eq__(self, other: Operand) -> Self:  # type: ignore[override]
        return self._equality(Operation.EQUAL, other)

    def __ne__(self, other: Operand) -> Self:  # type: ignore[override]
        return self._equality(Operation.UNEQUAL, other)

    def __lt__(self, other: Operand) -> Self:
        return self._apply(Operation.LESS, self, other)

    def __le__(self, other: Operand) -> Self:
        return self._apply(Operation.AT_MOST, self, other)

    def __gt__(self, other: Operand) -> Self:
        return self._apply(Operation.LESS, other, self)

    def __ge__(self, other: Operand) -> Self:
        return self._apply(Operation.AT_MOST, other, self)

    def __and__(self, other: Operand) -> Self:
        return self._logic(Operation.MINIMUM, self, other)

    def __or__(self, other: Operand) -> Self:
        return self._logic(Operation.MAXIMUM, self, other)

    def __xor__(self, other: Operand) -> Self:
        return self._logic(Operation.UNEQUAL, self, other)

    def __invert__(self) -> Self:
        return self._logic(Operation.EQUAL, self, 0)

    __radd__ = __add__
    __rmul__ = __mul__
    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __bool__(self) -> bool:
        raise InputError(
            "a diagram is neither true nor false; use equals to compare two, and & | ~ for logic"
        )
