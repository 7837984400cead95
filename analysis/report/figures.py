"""Numbers as people read them. Nothing small becomes 0, and nothing short of 1 becomes 1."""

import math
import sys
from collections.abc import Sequence
lazy import decimal
lazy import fractions

_USUAL_DIGITS, _MOST_DIGITS = 6, 15
_LONGEST_COUNT = 10**24
_SECONDS_IN_A_YEAR = 8760 * 3600


def figure(value: float | fractions.Fraction, digits: int = _USUAL_DIGITS) -> str:
    """A probability or a measure, with more digits where it is close to 1."""
    if not isinstance(value, float) and isinstance(value, fractions.Fraction):  # spares an import
        return str(value)
    if math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
    return f"{value + 0.0:.{_digits_for(value, digits)}g}"


def duration(time: float) -> str:
    """Unlike a probability, it gains nothing by more digits near 1."""
    return figure(float(f"{time:.{_USUAL_DIGITS}g}"))


def chance(probability: float | fractions.Fraction) -> str:
    """The number, and where that helps its odds."""
    if not 1e-15 < probability < 0.1:
        return figure(probability)
    odds = float(f"{1 / float(probability):.2g}")
    return f"{figure(probability)}, or about 1 in {count(int(odds))}"


def downtime(unavailability: float | fractions.Fraction) -> str:
    """So much of a year, such as ``3.01 hours``."""
    seconds = float(unavailability) * _SECONDS_IN_A_YEAR
    if 0 < seconds < 1:
        return "less than a second"
    units = ("day", 86400, 30), ("hour", 3600, 1), ("minute", 60, 1)
    unit, size, _ = next((x for x in units if seconds >= x[1] * x[2]), ("second", 1, 0))
    amount = f"{seconds / size:.3g}"
    return f"{amount} {unit}{'s' * (amount != '1')}"


def percent(share: float) -> str:
    """With more digits than three where it would else read as all."""
    share = round(share, 12) if share > 0.5 else share
    return f"{100 * share:.{max(3, _digits_for(share, 3) - 1)}g}%"


def bounds(low: float, high: float) -> tuple[str, str]:
    """Two bounds, rounded outward so that they still hold, with the digits that tell them apart."""
    apart = (n for n in range(_USUAL_DIGITS, _MOST_DIGITS) if figure(low, n) != figure(high, n))
    digits = next(apart, _USUAL_DIGITS)
    return _rounded(low, digits, decimal.ROUND_FLOOR), _rounded(high, digits, decimal.ROUND_CEILING)


def between(low: float, high: float, digits: int = _USUAL_DIGITS) -> str:
    """A range, rounded outward; or one figure, if both its ends read the same."""
    if (text := figure(low, digits)) == figure(high, digits) or math.isnan(low):
        return text
    ends = (low, decimal.ROUND_FLOOR), (high, decimal.ROUND_CEILING)
    return " to ".join(
        _rounded(x, digits, way) if math.isfinite(x) else figure(x) for x, way in ends
    )


def _rounded(value: float, digits: int, direction: str) -> str:
    digits = _digits_for(value, digits)
    without_noise = f"{value:.{_MOST_DIGITS}g}"
    return f"{float(decimal.Context(digits, direction).create_decimal(without_noise)):.{digits}g}"


def _digits_for(value: float, least: int) -> int:
    nines = math.floor(-math.log10(1 - value)) if 0 < value < 1 else 0
    return min(max(least, nines + 3), _MOST_DIGITS)


def as_float(value: float | fractions.Fraction) -> float:
    """An exact ratio may be beyond the range of a float."""
    return math.inf if value > sys.float_info.max else float(value)


def count(number: int) -> str:
    """A whole number; rounded only where nobody would read all its digits."""
    return f"{number:,}" if number < _LONGEST_COUNT else f"about {decimal.Decimal(number):.5e}"


def counted(number: int, noun: str) -> str:
    """Such as ``1 level`` and ``1,200 levels``."""
    return f"{count(number)} {noun}{'s' * (number != 1)}"


def joined(words: Sequence[str], conjunction: str, most: int = 5) -> str:
    """Such as ``a, b or c``; of many, the first and how many more there are."""
    if len(words) > most:
        words = [*words[: most - 1], f"{count(len(words) - most + 1)} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def listing(words: Sequence[str], most: int = 5, between: str = ", ") -> str:
    """The first of the words, and how many more there are."""
    more = f" and {count(len(words) - most)} more" if len(words) > most else ""
    return between.join(words[:most]) + more
