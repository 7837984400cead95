"""Units of times and rates as people write them, such as ``days``, ``FIT`` and ``per 10^6 h``."""

import re
from decimal import Decimal
from functools import lru_cache

from mdd.errors import InputError

from .tabular.cells import folded

_HOURS: dict[str, Decimal | int] = {
    "mins?|minutes?": Decimal(1) / 60,
    "h|hrs?|hours?": 1,
    "d|days?": 24,
    "weeks?": 168,
    "months?": 730,
    "a|y|yrs?|years?|annum": 8760,
}
_POWERS = {"thousand": 3, "million": 6, "billion": 9}
# Folding makes 106 of 10⁶.
_UNIT = re.compile(
    r"(?:in)?(?:failures?|f|1(?=/|per)|x?(?:10\^?|1?e)(?P<factor>-\d\d?))?(?P<per>/|per)?"
    rf"(?:(?P<word>{'|'.join(_POWERS)})|(?P<count>10*(?:,000)*)|(?:10\^?|1?e\+?)(?P<power>[1-9]))?"
    rf"(?P<time>{'|'.join(_HOURS)})(?P<inverse>\^?-1)?"
)
_NO_UNIT = re.compile(
    r"-?|%|(in)?percent|(per|1?/)?demand|prob(ability)?|[qpλμ]|lambda|mu|fraction|0-1|mean|avg"
)


@lru_cache(maxsize=256)
def in_hours(unit: str, is_rate: bool) -> Decimal | None:
    """What turns a figure in this unit into one in hours, or per hour. None if it is no unit."""
    key = re.sub(r"[()\[\]_*×·]|\.(?!\d)", "", folded(unit)).replace("−", "-")
    if _NO_UNIT.fullmatch(key):
        return None
    key = {"fit": "/1e9h", "fits": "/1e9h", "infit": "/1e9h", "fpmh": "/1e6h"}.get(key, key)
    found = _UNIT.fullmatch(key)
    if not found:
        raise InputError(
            f"the unit {unit!r} is not known; there are h, days, years, 1/h, 1/year and FIT"
        )
    hours = next(hours for words, hours in _HOURS.items() if re.fullmatch(words, found["time"]))
    count = Decimal((found["count"] or "1").replace(",", ""))
    span = hours * count.scaleb(int(found["power"] or _POWERS.get(found["word"], 0)))
    factor = Decimal(1).scaleb(int(found["factor"] or 0))
    if is_rate:
        return factor / span
    if found["per"] or found["inverse"]:
        raise InputError(f"{unit!r} is the unit of a rate, but stands with a time")
    return factor * span


def is_unit(text: str) -> bool:
    """Whether the text is a unit of a time or of a rate."""
    try:
        return in_hours(text, is_rate=True) is not None
    except InputError:
        return False
