"""A level over a period: its mean and its maximum, as proof tests call for."""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError, InputWarning

from ...model.component import Component
from ...model.laws.proof_tests import ProofTested
from ...system import System, ask_structure
from ..time import averages, course
from ..uncertain.sampling import Uncertainty
from .request import Request
from .uncertainty import Spread, spread_of

_POINTS = 600
_MOST_TESTS_IN_A_CYCLE = 1000


class Average(NamedTuple):
    """A field is None where it has no meaning, or was not asked for."""

    level: int
    start: float
    end: float
    average_unavailability: float
    safety_integrity_level: int
    maximum_unavailability: float | None = None
    time_of_maximum: float | None = None
    average_failure_frequency: float | None = None
    times: Sequence[float] | None = None
    unavailability: Sequence[float] | None = None
    removable_share: Mapping[str, float] | None = None
    samples: Spread | None = None


def usual_period(system: System) -> tuple[float, float]:
    """The mission; without one, the first cycle of the tests that is like all later ones."""
    if mission := max(each.mission_time or 0 for each in system.components):
        return 0, mission
    tests = averages.timetables(system.components)
    if any(map(_worsens_for_good, system.components)):
        message = (
            f"in {system.name} some failures are never put right, so later test cycles are worse "
            "than the one shown; give the equipment's life as --mission-time"
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    intervals = [Fraction(repr(each.interval)) for each in tests]
    common = Fraction(
        math.lcm(*(x.numerator for x in intervals)), math.gcd(*(x.denominator for x in intervals))
    )
    cycle = float(common if common <= _MOST_TESTS_IN_A_CYCLE * min(intervals) else max(intervals))
    irregular = (x.first for x in tests if x.repair_time or x.first not in (0, x.interval))
    start = cycle * max((math.ceil(first / cycle) or 1 for first in irregular), default=0)
    return start, start + cycle


def _worsens_for_good(component: Component) -> bool:
    if isinstance(law := component.law, ProofTested):
        return law.coverage != 1
    return law is not None and law.timed and not law.may_recover


def over_period(system: System, request: Request, level: int) -> Iterator[Average]:
    start, end = request.period or usual_period(system)
    mean = averages.average_unavailability(system, end, start, level)
    yield (found := Average(level, start, end, mean, averages.safety_integrity_level(mean)))
    time, highest = averages.peak(system, start, end, level)
    yield (found := found._replace(maximum_unavailability=highest, time_of_maximum=time))
    with suppress(InputError):  # not every law tells its rates
        drops = averages.average_failure_frequency(system, end, start, level)
        yield (found := found._replace(average_failure_frequency=drops))
    if "page" in request.parts:
        starts, ends = averages.pieces(ask_structure(system), start, end)
        times = np.linspace(starts, ends, max(_POINTS // len(starts), 2), axis=1).ravel()
        heights = course.unavailability_at(system, times, level)
        yield (found := found._replace(times=times.tolist(), unavailability=heights.tolist()))
    if "importance" in request.parts and mean > 0 and not request.is_one_of_many:
        shares = averages.removable_shares(system, start, end, level)
        yield (found := found._replace(removable_share=shares))
    if request.samples:
        study = Uncertainty(system, request.samples, seed=request.seed)
        yield found._replace(samples=spread_of(study.average_unavailability(end, start, level)))
