"""Numbers as people read them. Nothing small becomes 0, and nothing short of 1 becomes 1."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

_USUAL_DIGITS, _MOST_DIGITS = 6, 15
_LONGEST_COUNT = 10**24


def figure(value: float | Fraction, digits: int = _USUAL_DIGITS) -> str:
    """A probability or a measure, with more digits where it is close to 1."""
    if isinstance(value, Fraction):
        return str(value)
    if math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
    return f"{value + 0.0:.{_digits_for(value, digits)}g}"


def bounds(low: float, high: float) -> tuple[str, str]:
    """Two bounds, rounded outward so that they still hold, with the digits that tell them apart."""
    apart = (n for n in range(_USUAL_DIGITS, _MOST_DIGITS) if figure(low, n) != figure(high, n))
    digits = next(apart, _USUAL_DIGITS)
    return _rounded(low, digits, ROUND_FLOOR), _rounded(high, digits, ROUND_CEILING)


def _rounded(value: float, digits: int, direction: str) -> str:
    digits = _digits_for(value, digits)
    without_noise = f"{value:.{_MOST_DIGITS}g}"
    return f"{float(Context(digits, direction).create_decimal(without_noise)):.{digits}g}"


def _digits_for(value: float, least: int) -> int:
    nines = math.floor(-math.log10(1 - value)) if 0 < value < 1 else 0
    return min(max(least, nines + 3), _MOST_DIGITS)


def as_float(value: float | Fraction) -> float:
    """An exact ratio may be beyond the range of a float."""
    return math.inf if value > sys.float_info.max else float(value)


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
