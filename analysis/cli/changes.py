"""Changes of level, as they are typed."""

import argparse
import re
from functools import reduce
from operator import or_

from mdd.errors import InputError

from ..solve import changes
from ..solve.changes import Change
from .options import CHANGE_HELP

_LEVELS_OF_A_CHANGE = {
    "transition": 2,
    **dict.fromkeys(("drops_below", "reaches", "drops_from", "rises_from"), 1),
    **dict.fromkeys(("drops", "rises"), 0),
}


def change(text: str) -> Change:
    """Such as ``drops-below:2`` or ``2:1+2:0``; or as in Python, ``drops_below(2)``."""
    parts: list[Change] = []
    for term in re.split(r"[+|]", text):
        found = re.fullmatch(r"\s*([a-z][a-z_-]*[a-z])?[:(]?(\d+((:|, ?|->)\d+)?)?\)?\s*", term)
        name = (found[1] or "transition").replace("-", "_") if found else ""
        levels = list(map(int, re.findall(r"\d+", term)))
        if _LEVELS_OF_A_CHANGE.get(name) != len(levels):
            raise argparse.ArgumentTypeError(f"{term!r} is not one of {CHANGE_HELP}")
        try:
            parts.append(getattr(changes, name)(*levels))
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
    return reduce(or_, parts)
