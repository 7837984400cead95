"""Guaranteed bounds on the time to the first failure, for any laws and any size.

A system that has been down by a time was so at first, or has dropped at least once: the expected
number of drops bounds that from above. And it has been down if it is so at any one earlier time.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from mdd.support.arrays import Floats

from ...model.groups.group import rates_of
from ...solve.query import Query
from ...solve.scenarios import Figure, float_unless_batch
from ...system import System
from ..logic.structure import is_monotone
from .averages import counting_failures, expected_failures, failures_by, pieces, timetables
from .frequency import frequency
from .rows import availability, checked_times, over_times, unavailability

_MARGIN = 1e-9  # far beyond the error of the integrals
_SHARES = np.geomspace(1e-12, 1, 145)
_TIMES = np.geomspace(1e-20, 1e40, 721)
_TIMES_AT_ONCE = 24
_TESTS_FOLLOWED = 2000


def unreliability_bounds(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> tuple[Figure, Figure]:
    """The least and the most that `unreliability` can be, where that cannot be found itself.

    The upper bound is the expected number of failures, and is close wherever it is small.

    Returns
    -------
    tuple
        The lower bound and the upper, each with one figure for each time.

    Raises
    ------
    InputError
        As for `average_failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-5, test_interval=1000) for name in "ab")
    >>> low, high = ra.unreliability_bounds(ra.System(ra.parallel(a, b)), 10_000)
    >>> print(f"{low:.2e} {high:.2e}")
    9.90e-04 9.90e-04
    """
    query, instants = counting_failures(system, level, demand), checked_times(times)
    is_renewed = _is_best_when_new(system)
    pairs = np.array([_at(query, time, is_renewed) for time in instants.ravel()]).reshape(-1, 2)
    low, high = pairs[:, 0] * (1 - _MARGIN), np.minimum(pairs[:, 1] * (1 + _MARGIN), 1)
    return (low, high) if instants.ndim else (low.item(), high.item())


def reliability_bounds(
    system: System, times: ArrayLike, level: int | None = None, *, demand: float | None = None
) -> tuple[Figure, Figure]:
    """The least and the most that `reliability` can be; see `unreliability_bounds`.

    Returns
    -------
    tuple
        The lower bound and the upper, each with one figure for each time.

    Raises
    ------
    InputError
        As for `average_failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-3, repair_rate=0.1) for name in "ab")
    >>> np.round(ra.reliability_bounds(ra.System(ra.parallel(a, b)), 1000), 3)
    array([0.981, 0.996])
    """
    low, high = unreliability_bounds(system, times, level, demand=demand)
    least, most = np.nextafter(1 - high, 0), np.nextafter(1 - low, 1)
    return float_unless_batch(least), float_unless_batch(most)


def mean_time_to_failure_bounds(
    system: System, level: int | None = None, *, demand: float | None = None
) -> tuple[float, float]:
    """The least and the most that `mean_time_to_failure` can be.

    The upper bound is finite only for a monotone system whose components work at first, and have
    constant rates or proof tests in step.

    Returns
    -------
    tuple of float

    Raises
    ------
    InputError
        As for `average_failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=1e-3, repair_rate=0.1) for name in "ab")
    >>> round(ra.mean_time_to_failure_bounds(ra.System(ra.parallel(a, b)))[0])
    51000
    """
    query, tests = counting_failures(system, level, demand), timetables(system.components)
    low, high = 0.0, math.inf
    if is_renewed := _is_best_when_new(system):
        spans = _spans(query, _TIMES)
        with np.errstate(divide="ignore", over="ignore"):
            high = float((spans / over_times(query, spans, unavailability)).min())
    if is_renewed and tests:  # the cycles are independent
        return float(max(high - spans[0], 0) * (1 - _MARGIN)), high * (1 + _MARGIN)
    if is_renewed and (rate := over_times(query, math.inf, frequency)):
        low = over_times(query, math.inf, availability) / rate  # a spell up starts no better
    else:
        latest = _TESTS_FOLLOWED * min((each.interval for each in tests), default=math.inf)
        low = _area_under_lower_bound(query, _TIMES[latest >= _TIMES])
    return low * (1 - _MARGIN), high * (1 + _MARGIN)


def _at(query: Query, time: float, is_renewed: bool) -> tuple[float, float]:
    at_first = over_times(query, 0, unavailability)
    if time == 0:
        return at_first, at_first
    if math.isinf(time):
        return at_first, 1.0
    earlier = np.union1d(time * _SHARES, pieces(query, 0, time)[1])
    down = over_times(query, earlier, unavailability)
    if is_renewed:  # in each further span of that length it is no better than new
        spans = _spans(query, earlier)
        each = np.log1p(-np.minimum(over_times(query, spans, unavailability), 1 - 1e-16))
        down = np.append(down, -np.expm1(each * (time // spans)))
    return max(at_first, down.max()), at_first + expected_failures(query, 0, time)


def _area_under_lower_bound(query: Query, times: Floats) -> float:
    area, left, start = 0.0, over_times(query, 0, availability), 0.0
    for some in np.split(times, range(_TIMES_AT_ONCE, len(times), _TIMES_AT_ONCE)):
        if left <= 0 or not len(some):
            break
        # Without the margin, the rounding of a certain failure would last for ever.
        lefts = left - failures_by(query, start, some) * (1 + _MARGIN)
        area += np.maximum(lefts, 0) @ np.diff(some, prepend=start)
        left, start = lefts[-1], some[-1]
    return float(area)


def _spans(query: Query, otherwise: Floats) -> Floats:
    """The times after which the system may be compared with a new one."""
    intervals = [each.interval for each in timetables(query.columns.components)]
    return np.array(intervals) if intervals else otherwise


def _is_best_when_new(system: System) -> bool:
    """Whether no history leaves it better off than at time 0; with tests, at each test."""
    laws = [each.law for each in system.components]
    if tests := timetables(system.components):
        (interval, first, repair_time), *others = tests
        is_whole = all(law and law.timetables and getattr(law, "coverage", 0) == 1 for law in laws)
        return is_whole and not others and first == interval and not repair_time
    return all(map(rates_of, system.components)) and is_monotone(system)
