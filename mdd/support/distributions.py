"""Checking the probabilities of a variable's states."""

import math
import warnings
from collections.abc import Iterable
from functools import cache
from typing import SupportsFloat
lazy import decimal

lazy import numpy as np
lazy from numpy.typing import ArrayLike, NDArray

from ..errors import InputError, InputWarning

REFUSED_BEYOND = 1e-5
WARNED_BEYOND = 1e-9
ROUNDING = 1e-15
_TIE = 2.0**-54  # half the gap between the floats from 0.5 to 1


def complement(probability: float) -> float:
    """One minus the number's shortest decimal form, so that 0.999999999 leaves 1e-9."""
    if type(probability) is float and 0.0 <= probability < 0.5:
        rest = 1.0 - probability
        if abs(1.0 - rest - probability) != _TIE:  # the two forms can differ in nothing else
            return rest
    return float(_forty_digits().subtract(1, decimal.Decimal(repr(float(probability)))))


@cache
def _forty_digits() -> decimal.Context:
    return decimal.Context(prec=40)


def checked_row(name: str, probabilities: Iterable[SupportsFloat]) -> tuple[float, ...]:
    """One distribution, rescaled to sum to 1."""
    try:
        row = tuple(map(float, probabilities))
        total = math.fsum(row)
    except TypeError, ValueError, OverflowError:
        raise InputError(f"the probabilities of {name!r} must be finite numbers") from None
    if abs(total - 1) < ROUNDING and min(row) >= 0:
        return row
    _check(name, min(row, default=0.0), total)
    return tuple(p / total for p in row)


def checked_rows(name: str, probabilities: ArrayLike, states: int) -> NDArray[np.float64]:
    """One distribution, or a batch with one to a row, rescaled to sum to 1."""
    try:
        rows = np.asarray(probabilities, dtype=np.float64)
    except TypeError, ValueError, OverflowError:
        raise InputError(f"the probabilities of {name!r} must be an array of numbers") from None
    if rows.ndim not in (1, 2) or rows.shape[-1] != states:
        raise InputError(
            f"{name!r} has {states} states, so its probabilities need the shape ({states},) "
            f"or (batch, {states}), not {rows.shape}"
        )
    if rows.size == 0:
        return rows
    with np.errstate(all="ignore"):  # infinities are refused just below
        totals = rows @ np.ones(states)
    _check(name, float(rows.min()), float(np.ravel(totals)[np.argmax(abs(totals - 1))]))
    return np.asarray(rows / totals[..., np.newaxis])


def batch_size(distributions: Iterable[NDArray[np.float64]]) -> int | None:
    """The number of rows that the batches among these have; None if there is no batch."""
    sizes = {len(rows) for rows in distributions if rows.ndim == 2}
    if len(sizes) > 1:
        raise InputError(f"the batches must be equally long, not {min(sizes)} and {max(sizes)}")
    return sizes.pop() if sizes else None


def _check(name: str, lowest: float, total: float) -> None:
    if math.isnan(total):
        raise InputError(f"a probability of {name!r} is not a number (NaN)")
    if lowest < 0:
        raise InputError(f"a probability of {name!r} is negative: {lowest!r}")
    if abs(total - 1) > REFUSED_BEYOND:
        raise InputError(f"the probabilities of {name!r} sum to {total:.12g}, not 1")
    if abs(total - 1) > WARNED_BEYOND:
        message = f"the probabilities of {name!r} sum to {total:.12g}; rescaled to 1"
        warnings.warn(message, InputWarning, stacklevel=4)
