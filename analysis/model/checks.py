"""Checks and messages that several measures and models share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any

from mdd.errors import InputError


def checked_count(name: str, number: object, least: int = 0, most: int | None = None) -> int:
    """An argument that must be a whole number in a range."""
    if isinstance(number, Integral) and least <= int(number) and (most is None or number <= most):
        return int(number)
    allowed = f"from {least} up" if most is None else f"from {least} to {most}"
    raise InputError(f"{name} must be a whole number {allowed}, not {number!r}")


def checked_list(what: str, items: Any) -> tuple[Any, ...]:
    """An argument that must list things in an order."""
    if not isinstance(items, str | bytes | dict | set):
        try:
            return tuple(items)
        except TypeError:
            pass
    raise InputError(f"{what} must be a list, not {items!r:.60}")


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put a place, if there is one, before the message of any mistake that is found."""
    try:
        yield
    except InputError as error:
        if not where:
            raise
        raise InputError(f"{where}: {error}") from None
