"""Many integrals at once, by splitting panels until their two parts agree with them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import Legendre
from numpy.typing import NDArray

from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint

type Indexes = NDArray[np.intp]
type Integrand = Callable[[Floats, Indexes], Floats]
"""From points, and the integral that each belongs to, to a row of heights for each point."""

_MOST_NEW_PANELS = 20_000
_FIRST_PANELS = 128  # before it is known how long a row of heights is
_HEIGHTS_AT_ONCE = 1 << 18
_SPLIT = math.sqrt(0.22)  # off centre, or evenly spaced steps could make the errors cancel

# Lobatto's rule looks at both ends of a panel, so that a falling curve can hide no step from it.
_POINTS = 12
_POLYNOMIAL = Legendre.basis(_POINTS - 1)
_NODES = np.concatenate([[-1], _POLYNOMIAL.deriv().roots().real, [1]])
_WEIGHTS = 2 / (_POINTS * (_POINTS - 1) * _POLYNOMIAL(_NODES) ** 2)


class Areas(NamedTuple):
    """Each has a row for each integral."""

    values: Floats
    doubts: Floats
    """The error of the panels that were still rough when there were too many of them."""


def integrals(
    integrand: Integrand,
    starts: Floats,
    ends: Floats,
    owners: Indexes | None = None,
    *,
    relative: float | Floats = 0.0,
    absolute: float = 0.0,
) -> Areas:
    """The sums over the panels of each owner, numbered from 0; by default over all panels.

    Each round asks the integrand for many points, since that costs little more than asking for one.
    """
    owners = np.zeros(len(starts), np.intp) if owners is None else owners
    estimates = _panels(integrand, starts, ends, owners)
    shape, most = (owners.max() + 1, estimates.shape[1]), 16 * len(starts) + _MOST_NEW_PANELS

    def by_owner(areas: Floats, owners: Indexes) -> Floats:
        np.add.at(sums := np.zeros(shape), owners, areas)
        return sums

    settled = doubts = np.zeros(shape)
    while 0 < len(starts) <= most:
        middles = starts + _SPLIT * (ends - starts)
        starts, ends = np.concatenate([starts, middles]), np.concatenate([middles, ends])
        both = np.tile(owners, 2)
        parts = _panels(integrand, starts, ends, both)
        errors = abs(np.add(*np.split(parts, 2)) - estimates)
        tolerances = absolute + relative * (settled + by_owner(parts, both))
        is_rough = (errors > tolerances[owners]).any(axis=1)
        doubts, again = by_owner(errors[is_rough], owners[is_rough]), np.tile(is_rough, 2)
        settled = settled + by_owner(parts[~again], both[~again])
        starts, ends, owners, estimates = starts[again], ends[again], both[again], parts[again]
    return Areas(settled + by_owner(estimates, owners), doubts)


def _panels(integrand: Integrand, starts: Floats, ends: Floats, owners: Indexes) -> Floats:
    areas, some = list[Floats](), slice(0, 0)
    while some.stop < len(starts):
        checkpoint()
        count = _HEIGHTS_AT_ONCE // areas[0].shape[1] // _POINTS if areas else _FIRST_PANELS
        some = slice(some.stop, some.stop + max(count, 1))
        low, high = starts[some, np.newaxis], ends[some, np.newaxis]
        points = np.minimum(low + (high - low) * (_NODES + 1) / 2, high)
        heights = integrand(points.ravel(), np.repeat(owners[some], _POINTS))
        areas.append(_WEIGHTS @ heights.reshape(*points.shape, -1) * (high - low) / 2)
    return np.concatenate(areas)
