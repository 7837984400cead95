"""Which attributes hold the availability of links or nodes, and what they make it."""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from mdd.errors import InputError

from ..tabular.cells import has_percent_sign, heading, is_in_percent
from ..tabular.percentages import FRACTION_OR_PERCENT
from ..tabular.table import listed
from ..tabular.words import probability_kind

_ROUNDING = 1e-5


def is_probability_name(name: str) -> bool:
    """Whether an attribute is by default taken for the availability, or for its complement."""
    return heading(name) in ("p", "prob", "probability") or probability_kind(name) is not None


def is_unavailability(name: str) -> bool:
    """Whether an attribute's name says that it holds the probability of failure."""
    return probability_kind(name) == "unavailability"


def usual_attributes(names: Iterable[str], parts: str, option: str) -> list[str]:
    """The names of an availability and of an unavailability, in all their spellings."""
    found = list(filter(is_probability_name, names))
    for is_down in (False, True):
        alike = {heading(name): name for name in found if is_unavailability(name) == is_down}
        if len(alike) > 1:
            raise InputError(
                f"the {parts} have {listed(list(alike.values()))}; "
                f"choose one with {option}= (--{option.replace('_', '-')})"
            )
    return found


def availability_of(
    attributes: Mapping[str, object], keys: list[str], read: Callable[[str, object], object]
) -> object:
    """What the attributes `keys` agree on, as a component takes it; None if there is none."""
    found = {}
    for key in (key for key in keys if key in attributes):
        cell = attributes[key]
        value = read(key, cell)
        is_up_in_percent = is_in_percent(key) and not is_unavailability(key)
        is_small = isinstance(value, float) and value <= 0.01
        if is_up_in_percent and is_small and not has_percent_sign(str(cell)):
            raise InputError(f"{key!r} is {cell!r}, {FRACTION_OR_PERCENT}")
        found[key] = from_unavailability(key, value) if is_unavailability(key) else value
    values = list(found.values())
    if len(values) < 2:
        return values[0] if values else None
    if any(not _agree(values[0], other) for other in values[1:]):
        raise InputError(f"{listed(list(found))} do not agree")
    # An unavailability has more of the digits that count.
    return max(values, key=lambda value: isinstance(value, list))


def from_unavailability(key: str, value: object) -> object:
    """The probabilities of both states, which keep the digits of a tiny unavailability."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{key!r} must be one number from 0 to 1, not {value!r:.60}")
    if isinstance(value, Fraction):
        return [value, 1 - value]
    return [float(value), float(1 - Decimal(repr(float(value))))]


def _agree(one: object, other: object) -> bool:
    first, second = (x[-1] if isinstance(x, list) and x else x for x in (one, other))
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, abs_tol=_ROUNDING)
    return first == second
