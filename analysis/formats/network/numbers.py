"""The numbers in a network's attributes: one, or a list with one for each state."""

import re
from collections.abc import Iterable
from decimal import Decimal

from mdd.errors import InputError
from mdd.support.limits import paced

from ..tabular.cells import has_percent_sign, is_in_percent, parse_number, quoted

type AttributeValue = int | float | list[int | float]

_NUMPY = re.compile(
    r"\b(?:np|numpy)\.(?:(?:float\d+|u?int\d+|str_)\(([^()]*)\)|(True|False)_)"
    r"|\barray\((\[[^()]*\])(?:,\s*dtype=\w+)?\)"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")


def without_numpy(text: str) -> str:
    """The text with ``np.float64(0.9)`` and its kin as plain Python values."""
    return _NUMPY.sub(lambda found: found[1] or found[2] or found[3] or found[0], text)


def parse_numbers(text: str, decimal: str) -> list[Decimal] | None:
    """One number, or several: apart by spaces, semicolons or bars, or as ``[0.1, 0.9]``."""
    text = re.sub(r"\s%", "%", without_numpy(text))
    if text.startswith(("[", "(")) and (text[0] == "[" or "," in text):
        words, decimal = re.split(r"[\s,]+", text.strip("[]() ")), "."
    else:
        words = re.split(r"[ \t\n;|]+", text.strip())
    numbers = [parse_number(word, decimal) for word in words]
    return None if None in numbers else [x for x in numbers if x is not None]


def as_figure(numbers: list[Decimal]) -> AttributeValue:
    """One number alone, or else the list."""
    plain = [int(x) if x == x.to_integral() and abs(x) < 1 << 63 else float(x) for x in numbers]
    return plain if len(plain) > 1 else plain[0]


def refuse_thousands(key: str, text: str, states: int) -> None:
    """``1 500`` is a list only beside as many probabilities: it may be one number."""
    if _THOUSANDS.fullmatch(text) and len(words := text.split()) != states:
        raise InputError(
            f"{key!r} is {text!r}, which may be one number or a list; "
            f"write {''.join(words)}, or [{', '.join(words)}]"
        )


class NumberReader:
    """Reads the cells of one file, all with the same decimal mark."""

    def __init__(self, cells: Iterable[object], decimal: str | None) -> None:
        texts = {cell for cell in paced(cells) if isinstance(cell, str)}
        marks = decimal or ".,"
        self._readings = {x: [parse_numbers(x, mark) for mark in marks] for x in paced(texts)}
        self._has_decimal_commas = any(x[0] is None and x[-1] for x in self._readings.values())

    def __call__(self, key: str, cell: object) -> object:
        """The figure in the attribute `key`. What is no text is left to the model to judge."""
        if isinstance(cell, str):
            numbers = self._numbers(key, cell)
        elif is_in_percent(key) and isinstance(cell, int | float):
            numbers = [Decimal(repr(cell))]
        else:
            return cell
        in_percent = is_in_percent(key) and not has_percent_sign(str(cell))
        return as_figure([x.scaleb(-2) for x in numbers] if in_percent else numbers)

    def _numbers(self, key: str, cell: str) -> list[Decimal]:
        found = [numbers for numbers in self._readings[cell] if numbers is not None]
        if not found:
            raise InputError(f"{key!r} is {quoted(cell)}, where a number is needed")
        if found[0] != found[-1] and ("," in cell) != self._has_decimal_commas:
            raise InputError(
                f"{key!r} is {quoted(cell)}, which can be read in two ways; "
                "name the decimal mark with decimal= (--decimal)"
            )
        return found[-1] if self._has_decimal_commas else found[0]
