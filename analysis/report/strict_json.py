"""JSON that every parser reads: null for what is undefined, and "inf" for what is infinite."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from fractions import Fraction


def dumps(results: object) -> str:
    """Arrays and tuples become lists, and an exact fraction becomes text such as ``"3/8"``."""
    return json.dumps(_plain(results), indent=2, allow_nan=False)


def _plain(item: object) -> object:
    if type(item) in (str, int):
        return item
    if hasattr(item, "tolist"):  # one of numpy's arrays or numbers
        item = item.tolist()
    if isinstance(item, Mapping):
        return {str(key): _plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return list(map(_plain, item))
    if isinstance(item, float) and not math.isfinite(item):
        return None if math.isnan(item) else str(item)
    return str(item) if isinstance(item, Fraction) else item
