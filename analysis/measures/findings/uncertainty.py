"""The spread of the unavailability, and of the ranking, under samples of uncertain inputs."""

import warnings
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mdd.errors import InputWarning

from ...solve.changes import drops_below
from ...system import System
from ..uncertain.sample import Sample
from ..uncertain.sampling import Uncertainty
from .importance import MEASURES, wanted_measures
from .request import Request

PERCENTILES = (5, 50, 95)


class Spread(NamedTuple):
    mean: float
    standard_error: float
    percentiles: Mapping[int, float]


class Place(NamedTuple):
    """Where a component stands in a ranking."""

    mean: float
    first: float
    """The share of the samples in which it ranks first."""
    rank: Mapping[int, int]
    """By percentile."""


class Sampled(NamedTuple):
    level: int
    samples: int
    seed: int
    unavailability: Spread
    rankings: Mapping[str, Mapping[str, Place]]
    """By measure, with the one to show first; then by component, in order of mean rank."""


def warn_if_certain(system: System) -> None:
    if not any(each.law is not None and each.law.is_random for each in system.components):
        message = f"no component of {system.name} is uncertain, so all samples are the same"
        warnings.warn(message, InputWarning, stacklevel=1)


def spread_of(sample: Sample) -> Spread:
    percentiles = {percent: sample.percentile(percent) for percent in PERCENTILES}
    return Spread(sample.mean, sample.standard_error, percentiles)


def sampled(system: System, request: Request, level: int) -> Iterator[Sampled]:
    study = Uncertainty(system, request.samples, seed=request.seed)
    spread = spread_of(study.unavailability(level))
    yield (found := Sampled(level, request.samples, request.seed, spread, {}))
    if "importance" not in request.parts:
        return
    by_share = wanted_measures(request)[0] == "removable-share"
    for name in ["removable-share"] * by_share + ["criticality"]:
        measure = MEASURES[name]
        about = level if measure.takes == "level" else drops_below(level)
        places = {
            component: Place(
                standing.figure.mean,
                standing.first,
                {percent: int(standing.rank.percentile(percent)) for percent in PERCENTILES},
            )
            for component, standing in study.ranking(measure.function, about).items()
        }
        yield (found := found._replace(rankings={**found.rankings, name: places}))
