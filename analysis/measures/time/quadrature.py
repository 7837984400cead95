"""The area under a survival curve, whatever its time scales."""

import math
import warnings
from collections.abc import Callable

import numpy as np

from mdd.errors import InputError, InputWarning
from mdd.support.arrays import Floats

from ...model.laws.integration import integrals
from ...model.laws.lifetimes import Lifetime
from ...model.laws.quantity import Valuation

type Curve = Callable[[Floats], Floats]

_EDGES = np.logspace(-40, 80, 121, dtype=np.float64)
EARLIEST, LATEST = _EDGES[0], _EDGES[-1]
_TOLERANCE = 1e-13
_ACCEPTABLE = 1e-9
_NOISE = 1e-9


def area_under(curve: Curve) -> float:
    """The integral from 0 to infinity of a function that never rises and is never negative."""
    heights = curve(_EDGES)
    rectangles = heights * _EDGES
    least = rectangles.max()
    tail = 0.0
    if rectangles[-1] > _TOLERANCE * least:
        # What is left this far out falls as a power of time, if it falls at all.
        decay = math.log10(rectangles[-2] / rectangles[-1])
        if decay < 1e-9:
            return math.inf
        tail = rectangles[-1] / decay
    matters = heights[:-1] * _EDGES[1:] > 1e-3 * _TOLERANCE * least
    starts, ends = _EDGES[:-1][matters], _EDGES[1:][matters]
    if not len(starts):
        return float(tail)
    areas = integrals(lambda times, _: curve(times), starts, ends, absolute=_TOLERANCE * least)
    area, doubt = (x.item() for x in areas)
    if doubt > _ACCEPTABLE * area:
        message = f"the reliability has very many steps; the mean time may be off by {doubt:.1g}"
        warnings.warn(message, InputWarning, stacklevel=3)
    return float(tail + area)


def horizon(law: Lifetime) -> float:
    """Where a lifetime's tail ends. Past it scipy may give noise or NaN, or take very long."""
    time, left = max(float(law.distribution.median()), EARLIEST), 1.0
    while left > 0 and time < LATEST:
        try:
            later = law.rows(Valuation(2 * time))[1]
        except InputError:
            later = np.nan
        if left < _NOISE and not later < left:
            break
        time, left = 2 * time, np.fmin(left, later)
    return time
