"""Ratios of probabilities, whether they are floats or fractions, and however small."""

import decimal
import math
from collections.abc import Callable
from fractions import Fraction

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.flat.cascade import Numbers

from ...solve.query import Query
from ...solve.scenarios import Figure

type TableOfQuery = Callable[[Query], Numbers]

_SMALLEST_TRUSTED = 1e-280
_WIDE = decimal.Context(prec=24, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


def is_defined(figures: Numbers) -> NDArray[np.bool_]:
    return np.asarray(figures == figures, dtype=bool)


def divide(numerators: Numbers, denominators: Numbers) -> Numbers:
    """NaN for 0/0, and infinity for any other ratio to 0."""
    if object in (numerators.dtype, denominators.dtype):
        return np.asarray(np.frompyfunc(_divide_one, 2, 1)(numerators, denominators))
    with np.errstate(all="ignore"):
        return np.asarray(numerators / denominators)


def _divide_one(numerator: Figure, denominator: Figure) -> Figure:
    if not denominator:
        return math.inf if numerator else math.nan
    return (Fraction(numerator) if isinstance(numerator, int) else numerator) / denominator


def ratio(query: Query, numerator: TableOfQuery, denominator: TableOfQuery) -> Numbers:
    """The ratio of two probabilities, even if both are far below the range of a float."""
    numerators, denominators = numerator(query), query.opposite(denominator(query))
    if query.is_bounded:  # a negative figure is moved the other way by a larger denominator
        denominators = np.where(numerators < 0, denominators[::-1], denominators)
    is_plain = query.scenarios.is_exact or query.is_bounded
    if is_plain or not _may_have_underflowed(query, numerators, denominators):
        return divide(numerators, denominators)
    wide = query.under(query.scenarios.in_decimals())
    with decimal.localcontext(_WIDE):
        terms = numerator(wide), denominator(wide)
        return divide(*(term + decimal.Decimal(0) for term in terms)).astype(float)


def _may_have_underflowed(query: Query, numerators: Numbers, denominators: Numbers) -> bool:
    overflows_anyway = (denominators == 0) & (numerators > 1e-10)
    if not np.any((denominators < _SMALLEST_TRUSTED) & ~overflows_anyway):
        return False
    rows = query.scenarios.rows()
    least = np.minimum.reduceat(np.where(rows > 0, rows, 1), query.columns.starts, axis=1)
    return bool(np.any(least.prod(axis=1) < _SMALLEST_TRUSTED))  # else no state is that rare
