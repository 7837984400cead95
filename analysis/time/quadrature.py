"""The area under a survival curve, whatever its time scales."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import Legendre

from mdd.errors import InputWarning

from ..model.quantity import Numbers

Curve = Callable[[Numbers], Numbers]

_EDGES = np.logspace(-40, 80, 121, dtype=np.float64)
EARLIEST, LATEST = _EDGES[0], _EDGES[-1]
_TOLERANCE = 1e-13
_ACCEPTABLE = 1e-9
_MOST_PANELS = 20_000
_SPLIT = math.sqrt(0.22)  # off centre, or evenly spaced steps could make the errors cancel

# Lobatto's rule looks at both ends of a panel, so that a falling curve can hide no step from it.
_POINTS = 12
_POLYNOMIAL = Legendre.basis(_POINTS - 1)
_NODES = np.concatenate([[-1], _POLYNOMIAL.deriv().roots(), [1]])
_WEIGHTS = 2 / (_POINTS * (_POINTS - 1) * _POLYNOMIAL(_NODES) ** 2)


def area_under(curve: Curve) -> float:
    """The integral from 0 to infinity of a function that never rises and is never negative.

    Each round of refinement asks the `curve` for one array of times, since that costs little more
    than asking for one time.
    """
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
    return float(tail + _refined(curve, starts, ends, _TOLERANCE * least))


def _refined(curve: Curve, starts: Numbers, ends: Numbers, tolerance: float) -> float:
    """Split each panel until its two parts agree with it."""
    area, doubt = 0.0, 0.0
    estimates = _panels(curve, starts, ends)
    while 0 < len(starts) <= _MOST_PANELS:
        middles = starts + _SPLIT * (ends - starts)
        starts, ends = np.stack([starts, middles]), np.stack([middles, ends])
        parts = _panels(curve, starts, ends)
        errors = abs(parts.sum(axis=0) - estimates)
        rough = errors > tolerance
        area, doubt = area + parts[:, ~rough].sum(), errors[rough].sum()
        starts, ends, estimates = (x[:, rough].ravel() for x in (starts, ends, parts))
    area += estimates.sum()
    if doubt > _ACCEPTABLE * area:
        message = f"the reliability has very many steps; the mean time may be off by {doubt:.1g}"
        warnings.warn(message, InputWarning, stacklevel=4)
    return float(area)


def _panels(curve: Curve, starts: Numbers, ends: Numbers) -> Numbers:
    if not starts.size:
        return np.zeros(starts.shape)
    radii = (ends - starts) / 2
    times = (starts + radii)[..., np.newaxis] + radii[..., np.newaxis] * _NODES
    return np.asarray(curve(times.ravel()).reshape(times.shape) @ _WEIGHTS * radii)
