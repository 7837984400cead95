"""A level over time, and its mean times."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from mdd.errors import InputError, InputWarning, LimitError, TimeLimitError

from ...model.criterion import phases_of
from ...system import System
from ..time import course, frequency, survival, survival_bounds
from ..time.mean_times import mttf, mttr


class Split(NamedTuple):
    level: int
    mttf: float
    mttr: float


class MeanTimes(NamedTuple):
    """From a known mean time between failures."""

    by_level: Sequence[Split]


class Course(NamedTuple):
    """Each list is by time. A field is None where it has no meaning."""

    level: int
    times: Sequence[float]
    availability: Sequence[float]
    unavailability: Sequence[float]
    frequency: Sequence[float] | None = None
    reliability: Sequence[float] | None = None
    mean_time_to_failure: float | None = None
    mean_up_time: float | None = None
    mean_down_time: float | None = None
    mean_time_between_failures: float | None = None
    reliability_bounds: Sequence[tuple[float, float]] | None = None
    """Guaranteed, in place of the value; and so is the next."""
    mean_time_to_failure_bounds: tuple[float, float] | None = None


def mean_times(system: System, mtbf: float, levels: Sequence[int]) -> MeanTimes:
    return MeanTimes(tuple(Split(j, mttf(system, mtbf, j), mttr(system, mtbf, j)) for j in levels))


def warn_if_timeless(system: System) -> None:
    is_timed = any(each.law is not None and each.law.timed for each in system.components)
    if not is_timed and not phases_of(system.model.level_names):
        message = "depends on time, so the results are the same at all times"
        warnings.warn(f"no component of {system.name} {message}", InputWarning, stacklevel=1)


def over_time(system: System, times: Sequence[float], level: int) -> Iterator[Course]:
    up = course.availability_at(system, times, level).tolist()
    down = course.unavailability_at(system, times, level).tolist()
    yield (found := Course(level, times, tuple(up), tuple(down)))
    # Each of the rest is refused where it has no meaning, and is then left out.
    with suppress(InputError):
        drops = frequency.failure_frequency(system, times, level).tolist()
        yield (found := found._replace(frequency=tuple(drops)))
    with suppress(InputError):
        yield (found := _with_reliability(found, system))
        yield (found := _with_mean_time(found, system))
    with suppress(InputError):
        yield (found := found._replace(mean_up_time=frequency.mean_up_time(system, level)))
        yield found._replace(
            mean_down_time=frequency.mean_down_time(system, level),
            mean_time_between_failures=frequency.mean_time_between_failures(system, level),
        )


def _with_reliability(found: Course, system: System) -> Course:
    with _giving_way_to_bounds():
        survivals = survival.reliability(system, found.times, found.level)
        return found._replace(reliability=tuple(survivals.tolist()))
    lows, highs = survival_bounds.reliability_bounds(system, found.times, found.level)
    return found._replace(reliability_bounds=tuple(zip(lows.tolist(), highs.tolist(), strict=True)))


def _with_mean_time(found: Course, system: System) -> Course:
    with _giving_way_to_bounds():
        mean = survival.mean_time_to_failure(system, found.level)
        return found._replace(mean_time_to_failure=mean)
    bounds = survival_bounds.mean_time_to_failure_bounds(system, found.level)
    return found._replace(mean_time_to_failure_bounds=bounds)


@contextmanager
def _giving_way_to_bounds() -> Iterator[None]:
    """For a chain that is too large, or laws that make none."""
    try:
        yield
    except TimeLimitError:
        raise
    except InputError, LimitError:
        pass
