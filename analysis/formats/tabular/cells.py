"""What the text of one cell means."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a workbook's formula that was saved without its value."""

_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#(?:N/[ADB]|NV|#{2,})|Err:\d{3}", re.IGNORECASE)
_MISSING = re.compile(r"NA|<NA>|None|(?i:n/a|n\.a\.|nan|null)|[-–—]")
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ '’\xa0\u2009\u202f]\d{3})+(?:[.,]\d+)?")
_INVISIBLE = "\0\ufeff\u200b"
_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(?:\d{1,400}(?:\.\d{0,400})?|\.\d{1,400})(?:[eE][+-]?\d{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
_PERCENT = re.compile(r"[(\[](?:in)?(?:%|percent|pct)[)\]]$|[,_/]?(?:in)?(?:%|percent|_pct)$|^%")
_TO_ASCII = str.maketrans("．，％＋－−", ".,%+--")
_SWAP_MARKS = str.maketrans(".,", ",.")


def guarded(text: str) -> str:
    """The text in a form that no spreadsheet takes for a formula; `cleaned` undoes it."""
    return "'" + text if _FORMULA.match(text) else text


def cleaned(text: str) -> str:
    """The text without what cannot be seen, and without the guard against formulas."""
    text = text.strip().strip(_INVISIBLE).strip()
    if text.startswith("'") and _FORMULA.match(text):
        text = text[1:]
    return unicodedata.normalize("NFC", text)


def folded(name: str) -> str:
    """What is left of a name when letter case and spaces do not count."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def heading(name: str) -> str:
    """A column's name, folded, and without the sign that says its numbers are percentages."""
    return _PERCENT.sub("", folded(name))


@lru_cache(maxsize=256)
def is_in_percent(name: str) -> bool:
    """Whether a column's name, such as ``p0 (%)``, says that its numbers are percentages."""
    return heading(name) != folded(name)


def has_percent_sign(text: str) -> bool:
    """Whether `parse_number` has already made a fraction of a cell's percentage."""
    return "%" in text or "％" in text


def is_error(text: str) -> bool:
    """Whether the text is a spreadsheet's error, such as ``#REF!``."""
    return bool(_ERROR.fullmatch(text))


def is_missing(text: str) -> bool:
    """Whether the text is what R, pandas or a person writes for no value, such as ``NA``."""
    return bool(_MISSING.fullmatch(text))


def quoted(text: str) -> str:
    """A cell, for a message."""
    if text == UNCALCULATED:
        return "a formula with no stored value (open the workbook and save it again)"
    return repr(text[:80])


def as_text(value: object) -> str:
    """The cell that a value from a workbook or a DataFrame stands for."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    return str(value)


def parse_number(text: str, decimal: str) -> Decimal | None:
    """The number that the text is with this decimal mark, if any. It may be a percentage."""
    if not text.isascii():
        text = text.translate(_TO_ASCII)
    if text.endswith("%"):
        number = None if "%" in text[:-1] else parse_number(text[:-1].rstrip(), decimal)
        return None if number is None else number.scaleb(-2)
    if _SPACED.fullmatch(text):
        text = re.sub(r"[\s'’]", "", text)
    if decimal == ",":
        text = text.translate(_SWAP_MARKS)
    if "," in text and _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def number_text(number: Decimal) -> str:
    """One spelling for all ways to write a number: 1 for 1.0 and for 1E+00."""
    return str(int(number)) if number == int(number) else f"{number:f}".rstrip("0")
