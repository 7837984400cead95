"""JSON that every parser reads: null for what is undefined, and "inf" for what is infinite."""

import math
from collections.abc import Mapping
lazy import fractions
lazy import json

from ..topic import fields


def dumps(item: object, margin: str = "\n") -> str:
    """Arrays and tuples become lists, results objects, and fractions text such as ``"3/8"``.

    The layout is that of ``json.dumps(indent=2)``, which takes several times as long.
    """
    if type(item) is int or (type(item) is float and math.isfinite(item)):
        return repr(item)
    if type(item) is str:
        return _quoted(item)
    if item is None or type(item) is bool:
        return "null" if item is None else str(item).lower()
    inner = margin + "  "
    if isinstance(item, tuple) and hasattr(item, "_fields"):
        item = fields(item)
    if isinstance(item, (list, tuple)):
        entries = [dumps(value, inner) for value in item]
        return f"[{inner}{f',{inner}'.join(entries)}{margin}]" if entries else "[]"
    if isinstance(item, Mapping):
        entries = [f"{_quoted(str(key))}: {dumps(value, inner)}" for key, value in item.items()]
        return f"{{{inner}{f',{inner}'.join(entries)}{margin}}}" if entries else "{}"
    if hasattr(item, "tolist"):  # one of numpy's arrays or numbers
        return dumps(item.tolist(), margin)
    if isinstance(item, float) and not math.isfinite(item):
        item = None if math.isnan(item) else str(item)
    return json.dumps(str(item) if isinstance(item, fractions.Fraction) else item)


def _quoted(text: str) -> str:
    needs_no_escape = text.isascii() and text.isprintable() and '"' not in text and "\\" not in text
    return f'"{text}"' if needs_no_escape else json.dumps(text)
