"""Checks and messages that several measures and models share."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from numbers import Integral
from typing import cast, overload

from mdd.errors import InputError
from mdd.support.limits import paced


def checked_count(name: str, number: object, least: int = 0, most: int | None = None) -> int:
    """An argument that must be a whole number in a range."""
    if isinstance(number, Integral) and least <= int(number) and (most is None or number <= most):
        return int(number)
    allowed = f"from {least} up" if most is None else f"from {least} to {most}"
    raise InputError(f"{name} must be a whole number {allowed}, not {number!r}")


@overload
def checked_list[T](what: str, items: Iterable[T]) -> tuple[T, ...]: ...
@overload
def checked_list(what: str, items: object) -> tuple[object, ...]: ...
def checked_list(what: str, items: object) -> tuple[object, ...]:
    """An argument that must list things in an order."""
    if not isinstance(items, str | bytes | dict | set):
        with suppress(TypeError):
            return tuple(cast("Iterable[object]", items))
    raise InputError(f"{what} must be a list, not {items!r:.60}")


class located:  # noqa: N801 (it reads as a function, as contextlib.suppress does)
    """Put a place, if there is one, before the message of any mistake that is found.

    It surrounds each row of large files, where a generator would cost much more.
    """

    __slots__ = ("_where",)

    def __init__(self, where: str) -> None:
        self._where = where

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is not None and self._where and isinstance(error, InputError):
            raise InputError(f"{self._where}: {error}") from None


def drained[T](stack: list[T]) -> Iterator[T]:
    """Pop a stack, which may grow meanwhile, until it is empty; within the limits in force."""

    def popped() -> Iterator[T]:
        while stack:
            yield stack.pop()

    return paced(popped())
