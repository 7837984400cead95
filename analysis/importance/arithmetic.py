"""Ratios of probabilities, whether they are floats or fractions, and however small."""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdd.cascade import Numbers

from ..scenarios import Scenarios

_SMALLEST_TRUSTED = 1e-280
_WIDE = decimal.Context(prec=24, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


def is_defined(figures: Numbers) -> NDArray[np.bool_]:
    return np.asarray(figures == figures, dtype=bool)


def divide(numerators: Numbers, denominators: Numbers) -> Numbers:
    """NaN for 0/0, and infinity for any other ratio to 0."""
    if object in (numerators.dtype, denominators.dtype):
        return np.asarray(_divide_objects(numerators, denominators))
    with np.errstate(all="ignore"):
        return np.asarray(numerators / denominators)


def _divide_one(numerator: Any, denominator: Any) -> Any:
    if not denominator:
        return math.inf if numerator else math.nan
    return (Fraction(numerator) if isinstance(numerator, int) else numerator) / denominator


_divide_objects = np.frompyfunc(_divide_one, 2, 1)
_as_decimals: Callable[[Numbers], Any] = np.frompyfunc(decimal.Decimal, 1, 1)


def ratio(terms: Callable[[Scenarios], tuple[Numbers, Numbers]], scenarios: Scenarios) -> Numbers:
    """The ratio of two probabilities, even if both are far below the range of a float."""
    numerators, denominators = terms(scenarios)
    if scenarios.is_exact:
        return divide(numerators, denominators)
    overflows_anyway = (denominators == 0) & (numerators > 1e-10)
    if not np.any((denominators < _SMALLEST_TRUSTED) & ~overflows_anyway):
        return divide(numerators, denominators)
    rows = scenarios.rows()
    least = np.minimum.reduceat(np.where(rows > 0, rows, 1), scenarios.columns.starts, axis=1)
    if np.all(least.prod(axis=1) >= _SMALLEST_TRUSTED):  # no state is that rare: the 0 is real
        return divide(numerators, denominators)
    batches = {number: _as_decimals(batch) for number, batch in scenarios.batches.items()}
    with decimal.localcontext(_WIDE):
        wide = terms(
            Scenarios(scenarios.columns, list(map(decimal.Decimal, scenarios.base)), batches)
        )
        return divide(*(part + decimal.Decimal(0) for part in wide)).astype(float)
