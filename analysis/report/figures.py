"""Numbers as people read them. Nothing small becomes 0, and nothing short of 1 becomes 1."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

_LONGEST_COUNT = 10**24


def figure(value: float | Fraction | None, digits: int = 6) -> str:
    """A probability or a measure, with more digits where it is close to 1."""
    if isinstance(value, Fraction):
        return str(value)
    if value is None or math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
    gap = 1 - value
    nines = math.floor(-math.log10(gap)) if 0 < gap < 1 else 0
    return f"{value + 0.0:.{min(15, max(digits, nines + 3 if nines else 0))}g}"


def bounds(low: float, high: float) -> tuple[str, str]:
    """Two bounds, rounded outward so that they still hold."""
    down, up = Context(6, ROUND_FLOOR), Context(6, ROUND_CEILING)
    rounded = down.create_decimal(f"{low:.14e}"), up.create_decimal(f"{high:.14e}")
    return f"{float(rounded[0]):.6g}", f"{float(rounded[1]):.6g}"


def count(number: int) -> str:
    """A whole number; rounded only where nobody would read all its digits."""
    return f"{number:,}" if number < _LONGEST_COUNT else f"about {Decimal(number):.5e}"


def counted(number: int, noun: str) -> str:
    """Such as ``1 level`` and ``1,200 levels``."""
    return f"{count(number)} {noun}{'s' * (number != 1)}"


def listing(words: Sequence[str], most: int = 5, between: str = ", ") -> str:
    """The first of the words, and how many more there are."""
    more = f" and {count(len(words) - most)} more" if len(words) > most else ""
    return between.join(words[:most]) + more
