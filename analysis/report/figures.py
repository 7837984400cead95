"""Numbers as people read them. Nothing small becomes 0, and nothing short of 1 becomes 1."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

_DIGITS = 6
_LONGEST_COUNT = 10**24


def figure(value: float | Fraction | None) -> str:
    """A probability or a measure, to six digits, and more where it is close to 1."""
    if isinstance(value, Fraction):
        return str(value)
    if value is None or math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
    gap = 1 - value
    nines = math.floor(-math.log10(gap)) if 0 < gap < 1 else 0
    return f"{value + 0.0:.{min(15, max(_DIGITS, nines + 3))}g}"


def count(number: int) -> str:
    """A whole number; rounded only where nobody would read all its digits."""
    return f"{number:,}" if number < _LONGEST_COUNT else f"about {Decimal(number):.5e}"


def counted(number: int, noun: str) -> str:
    """Such as ``1 level`` and ``1,200 levels``."""
    return f"{count(number)} {noun}{'s' * (number != 1)}"
