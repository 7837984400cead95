"""The Python operators of a diagram."""

from typing import Self

from .._kernel import STAR, Handle, Operation
from ..errors import InputError
from ..flat.frozen import FrozenDiagram
from ..support.values import Star
from .workspace import Rooted, Workspace

type Operand = Algebra | int | Star


class Algebra(Rooted):
    """The part of `Diagram` that makes new diagrams with ``+``, ``<``, ``&`` and the like."""

    __slots__ = ("_frozen", "manager")
    __array_ufunc__ = None  # numpy numbers defer to the reflected operators
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, manager: Workspace, handle: Handle) -> None:
        self.manager = manager
        self.handle = handle
        self._frozen: tuple[int, FrozenDiagram] | None = None  # with the order that it is in

    def apply(self, operation: Operation, left: Operand, right: Operand) -> Self:
        manager = self.manager
        handle = manager.engine.apply(operation, self.numeric(left), self.numeric(right))
        return type(self)(manager, handle)

    def _equality(self, operation: Operation, other: Operand) -> Self:
        """Unlike the other operations, these take ``*``."""
        manager = self.manager
        return self.wrap(manager.engine.apply(operation, self.handle, manager.handle_of(other)))

    def _logic(self, operation: Operation, left: Operand, right: Operand) -> Self:
        return self.wrap(self.manager.engine.apply(operation, *map(self._truth, (left, right))))

    def wrap(self, handle: Handle) -> Self:
        return type(self)(self.manager, handle)

    def numeric(self, operand: Operand) -> Handle:
        handle = operand.handle if isinstance(operand, Algebra) else self.manager.handle_of(operand)
        if handle.low == STAR and self.manager.engine.freeze(handle).values[0] == STAR:
            raise InputError(
                "* is not a number and not a truth value; compare with == mdd.STAR, or use "
                "mdd.intersect, mdd.Operator or map"
            )
        return handle

    def _truth(self, operand: Operand) -> Handle:
        handle, engine = self.numeric(operand), self.manager.engine
        if handle.low >= 0 and handle.high <= 1:
            return handle
        return engine.apply(Operation.UNEQUAL, handle, engine.constant(0))

    def __add__(self, other: Operand) -> Self:
        return self.apply(Operation.SUM, self, other)

    def __sub__(self, other: Operand) -> Self:
        return self.apply(Operation.DIFFERENCE, self, other)

    def __rsub__(self, other: Operand) -> Self:
        return self.apply(Operation.DIFFERENCE, other, self)

    def __neg__(self) -> Self:
        return self.apply(Operation.DIFFERENCE, 0, self)

    def __mul__(self, other: Operand) -> Self:
        return self.apply(Operation.PRODUCT, self, other)

    def __eq__(self, other: Operand) -> Self:  # type: ignore[override]
        return self._equality(Operation.EQUAL, other)

    def __ne__(self, other: Operand) -> Self:  # type: ignore[override]
        return self._equality(Operation.UNEQUAL, other)

    def __lt__(self, other: Operand) -> Self:
        return self.apply(Operation.LESS, self, other)

    def __le__(self, other: Operand) -> Self:
        return self.apply(Operation.AT_MOST, self, other)

    def __gt__(self, other: Operand) -> Self:
        return self.apply(Operation.LESS, other, self)

    def __ge__(self, other: Operand) -> Self:
        return self.apply(Operation.AT_MOST, other, self)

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
