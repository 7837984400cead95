"""Units of times and rates as people write them, such as ``days``, ``FIT`` and ``per 10^6 h``."""

import re
from decimal import Decimal
from functools import lru_cache

from mdd.errors import InputError

from .tabular.cells import folded

_HOURS = {
    "h|hrs?|hours?": 1,
    "d|days?": 24,
    "weeks?": 168,
    "months?": 730,
    "a|y|yrs?|years?|annum": 8760,
}
_SCALES = {"": 0, "million": 6, "billion": 9, "1000": 3}
_UNIT = re.compile(
    r"(?:in)?(?:failures?|f|1|x?(?:10\^?|1?e)(?P<factor>-\d\d?))?(?P<per>/|per)?"
    r"(?:(?P<word>million|billion|1000)|(?:10\^?|1?e\+?)(?P<power>\d))?"
    rf"(?P<time>{'|'.join(_HOURS)})(?P<inverse>\^?-1)?"
)
_NO_UNIT = re.compile(
    r"-?|%|(in)?percent|(per|1?/)?demand|prob(ability)?|[qpλμ]|lambda|mu|fraction|0-1|mean|avg"
)


@lru_cache(maxsize=256)
def in_hours(unit: str, is_rate: bool) -> Decimal | None:
    """What turns a figure in this unit into one in hours, or per hour. None if it is no unit."""
    key = re.sub(r"[()\[\]_*×·.]", "", folded(unit)).replace("−", "-")
    if _NO_UNIT.fullmatch(key):
        return None
    key = {"fit": "/1e9h", "fits": "/1e9h", "infit": "/1e9h", "fpmh": "/1e6h"}.get(key, key)
    found = _UNIT.fullmatch(key)
    if not found:
        raise InputError(
            f"the unit {unit!r} is not known; there are h, days, years, 1/h, 1/year and FIT"
        )
    hours = next(hours for words, hours in _HOURS.items() if re.fullmatch(words, found["time"]))
    span = Decimal(hours).scaleb(int(found["power"] or _SCALES[found["word"] or ""]))
    if is_rate:
        return Decimal(1).scaleb(int(found["factor"] or 0)) / span
    return span
