"""The parts that the messages of reconstruction have in common."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral

from mdd.errors import InputError

from ..model.component import Component

_MOST_NAMED = 30


def describe(components: Sequence[Component], state: Sequence[int]) -> str:
    """A state, for a message."""
    pairs = zip(components[:_MOST_NAMED], state, strict=False)
    rest = ", ..." if len(components) > _MOST_NAMED else ""
    return "(" + ", ".join(f"{each.name}={each.states[s]}" for each, s in pairs) + rest + ")"


def approximately(count: int) -> str:
    """A count in full, unless it is too long to read."""
    return f"{count:,}" if count < 10**18 else f"about {Decimal(count):.3e}"


def checked_count(name: str, number: object, least: int = 0, most: int | None = None) -> int:
    """An argument that must be a whole number in a range."""
    if isinstance(number, Integral) and least <= int(number) and (most is None or number <= most):
        return int(number)
    allowed = f"from {least} up" if most is None else f"from {least} to {most}"
    raise InputError(f"{name} must be a whole number {allowed}, not {number!r}")
