"""Averages and the maximum over a period, as a safety function is judged by."""

import warnings
from collections.abc import Callable, Iterable
from numbers import Real

import numpy as np

from mdd.errors import InputError, InputWarning
from mdd.support.arrays import Floats

from ...model.component import Component
from ...model.laws.integration import integrals
from ...model.laws.law import Timetable
from ...model.laws.operations import SAME_INSTANT
from ...model.laws.proof_tests import tests_between
from ...model.laws.quantity import Valuation
from ...solve.query import BELOW, Query
from ...system import System, ask_structure
from ..importance.forcing import ask_of_parts
from ..logic.structure import is_monotone
from .frequency import frequency
from .rows import chunks, over_times, rows_in, rows_of, unavailability

_TOLERANCE = 1e-12
_ACCEPTABLE = 1e-9
_NEARLY_ZERO = 1e-60  # of the period; a density may be infinite at time 0
_GRID = np.union1d(np.linspace(0, 1, 17), np.geomspace(1e-6, 1, 13))
_PEAKS = 32
_ZOOMS = 10
_BANDS = {"pfd": (1e-1, 1e-2, 1e-3, 1e-4), "pfh": (1e-5, 1e-6, 1e-7, 1e-8)}


def average_unavailability(
    system: System,
    end: float,
    start: float = 0.0,
    level: int | None = None,
    *,
    demand: float | None = None,
) -> float:
    """The mean over a period of the probability of being below the level (by default 1).

    For a safety function it is PFDavg, the average probability of failure on demand.

    Returns
    -------
    float

    Raises
    ------
    InputError
        Unless the period is finite and ends after it starts, or as for `availability_at`.
    LimitError
        If the diagram does not fit the system's limits, or the period has too many tests.

    Examples
    --------
    >>> valve = ra.Component("valve", failure_rate=1e-6, test_interval=8760)
    >>> round(ra.average_unavailability(ra.System(valve), end=8760), 6)
    0.004367
    """
    query = _begun(system, level, demand)
    return float(average(query, start, end, lambda t: over_times(query, t, unavailability))[0])


def average_failure_frequency(
    system: System,
    end: float,
    start: float = 0.0,
    level: int | None = None,
    *,
    demand: float | None = None,
) -> float:
    """The expected number of drops below the level in a period, divided by its length.

    For a safety function whose rates are per hour it is PFH.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If a proof test can bring the system down, or as for `average_unavailability` and
        `failure_frequency`.
    LimitError
        If the diagram does not fit the system's limits, or the period has too many tests.

    Examples
    --------
    >>> valve = ra.Component("valve", failure_rate=1e-6, test_interval=8760)
    >>> print(f"{ra.average_failure_frequency(ra.System(valve), end=8760):.3e}")
    9.956e-07
    """
    return expected_failures(counting_failures(system, level, demand), start, end) / (end - start)


def maximum_unavailability(
    system: System,
    end: float,
    start: float = 0.0,
    level: int | None = None,
    *,
    demand: float | None = None,
) -> float:
    """The highest probability in a period of being below the level (by default 1).

    It is looked for on both sides of every test, and on a grid between them that is refined
    around its highest points.

    Returns
    -------
    float

    Raises
    ------
    InputError
        As for `average_unavailability`.
    LimitError
        If the diagram does not fit the system's limits, or the period has too many tests.

    Examples
    --------
    >>> valve = ra.Component("valve", failure_rate=1e-6, test_interval=8760)
    >>> round(ra.maximum_unavailability(ra.System(valve), end=20_000), 6)
    0.008722
    """
    return peak(system, start, end, level, demand)[1]


def safety_integrity_level(pfd: float | None = None, *, pfh: float | None = None) -> int:
    """The band of IEC 61508 in which a PFDavg, or a PFH per hour, lies.

    A safety integrity level takes more than this figure: the standard also constrains the
    architecture, and the way in which the function is developed.

    Returns
    -------
    int
        From 1 to 4, or 0 if the figure is too high for any. Given both, the lower band.

    Raises
    ------
    InputError
        If neither is given, or one is not a number from 0 up.

    Examples
    --------
    >>> ra.safety_integrity_level(1.2e-3), ra.safety_integrity_level(pfh=5e-8)
    (2, 3)
    """
    given = {name: x for name, x in (("pfd", pfd), ("pfh", pfh)) if x is not None}
    if not given or not all(isinstance(x, Real) and x >= 0 for x in given.values()):
        raise InputError("give pfd or pfh, as a number from 0 up")
    return min(sum(bool(x < limit) for limit in _BANDS[name]) for name, x in given.items())


def timetables(components: Iterable[Component]) -> set[Timetable]:
    return {timetable for each in components if each.law for timetable in each.law.timetables}


def counting_failures(system: System, level: int | None, demand: float | None) -> Query:
    """A query whose drops all have a frequency, and none happens at the instant of a test."""
    query = _begun(system, level, demand)
    if timetables(system.components) and not is_monotone(system):
        raise InputError(
            "the system is not monotone, so a proof test may bring it down, and such drops have "
            "no frequency"
        )
    return query


def expected_failures(query: Query, start: float, end: float) -> float:
    (mean,) = average(query, start, end, lambda times: over_times(query, times, frequency))
    return float(mean * (end - start))


def failures_by(query: Query, start: float, times: Floats) -> Floats:
    """The expected number from the start up to each of some rising times, with its doubt added."""
    with query.limits.enforced():
        starts, ends = pieces(query, start, times[-1], times)
        areas = integrals(
            lambda t, _: over_times(query, t, frequency),
            starts,
            ends,
            np.searchsorted(times, ends),
            relative=_TOLERANCE,
        )
    return np.cumsum(np.add(*areas))


def pieces(query: Query, start: float, end: float, *cuts: Floats) -> tuple[Floats, Floats]:
    """The starts and the ends of the stretches between tests. Each starts just after its test."""
    if not all(isinstance(x, Real) for x in (start, end)) or not 0 <= start < end < np.inf:
        raise InputError(
            f"a period runs from a start of 0 or more to a later, finite end, not from {start!r} "
            f"to {end!r}"
        )
    jumps = [
        tests_between(timetable, start, end) + delay
        for timetable in timetables(query.columns.components)
        for delay in (0, timetable.repair_time)
    ]
    edges = np.unique(
        np.concatenate([np.array([start, end], float), *jumps, *cuts]).clip(start, end)
    )
    starts = np.maximum(edges[:-1] * (1 + 2 * SAME_INSTANT), _NEARLY_ZERO * end)
    kept = starts < edges[1:]
    return (starts[kept], edges[1:][kept]) if kept.any() else (edges[:1], edges[-1:])


def average(query: Query, start: float, end: float, curve: Callable[[Floats], Floats]) -> Floats:
    """The mean of each column of a curve that is smooth between the tests."""
    with query.limits.enforced():
        starts, ends = pieces(query, start, end)
        (areas,), (doubts,) = integrals(lambda t, _: curve(t), starts, ends, relative=_TOLERANCE)
    if (doubts > _ACCEPTABLE * areas).any():
        doubt = doubts.max() / (end - start)
        message = f"the curve has very many steps; its average may be off by {doubt:.1g}"
        warnings.warn(message, InputWarning, stacklevel=3)
    return np.asarray(areas / (ends - starts).sum())


def sampled_average(query: Query, start: float, end: float, valuation: Valuation) -> Floats:
    """The mean unavailability in each of the valuation's samples."""
    shape = (valuation.samples,)

    def at(time: float) -> Floats:
        valuation.move_to(time)
        rows = rows_of(query.columns.components, lambda _: valuation, shape)
        return np.broadcast_to(query.given(rows).distribution()[0], shape)

    return average(query, start, end, lambda times: np.array([at(time) for time in times]))


def removable_shares(system: System, start: float, end: float, level: int) -> dict[str, float]:
    """The share of the mean unavailability that would go if each part were always at its best."""
    columns = system.as_written.columns

    def if_perfect(times: Floats) -> Floats:
        query = ask_of_parts(system, rows_in(system.components, Valuation(times)), False).at(level)
        best = query.conditional(BELOW)[:, columns.starts + columns.counts - 1]
        return np.hstack([query.unavailability(), best])

    def in_chunks(times: Floats) -> Floats:
        return np.vstack([if_perfect(times[x]) for x in chunks(system.components, len(times))])

    mean, *reduced = average(ask_structure(system), start, end, in_chunks).tolist()
    return {name: round(1 - x / mean, 11) for name, x in zip(columns.numbers, reduced, strict=True)}


def peak(
    system: System, start: float, end: float, level: int | None, demand: float | None = None
) -> tuple[float, float]:
    """The time at which the unavailability is highest, and its value."""
    query = _begun(system, level, demand)
    lows, highs = pieces(query, start, end)
    for _ in range(_ZOOMS):
        times = lows[:, np.newaxis] * (1 - _GRID) + highs[:, np.newaxis] * _GRID
        heights = over_times(query, times.ravel(), unavailability).reshape(times.shape)
        rows = np.argsort(-heights.max(axis=1), kind="stable")[:_PEAKS]
        best = heights[rows].argmax(axis=1)
        lows, highs = (times[rows, np.clip(best + x, 0, len(_GRID) - 1)] for x in (-1, +1))
    time = float(times[rows[0], best[0]])
    return time * (time > 2 * _NEARLY_ZERO * end), float(heights.max())


def _begun(system: System, level: int | None, demand: float | None) -> Query:
    return ask_structure(system).meeting(level, demand, lowest=0)
