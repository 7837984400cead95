"""The findings about time and about uncertain inputs."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from mdd.errors import InputError, InputWarning

from ..changes import drops_below
from ..importance.steps import criticality
from ..model.laws import Between
from ..system import System
from ..time import course, frequency, survival
from ..uncertain.intervals import unavailability_bounds
from ..uncertain.sampling import Uncertainty
from .findings import Findings, Task
from .request import Request

PERCENTILES = (5, 50, 95)


def tasks(system: System, request: Request, levels: list[int], found: Findings) -> Iterator[Task]:
    laws = [each._law for each in system.components if each._law is not None]
    if "probabilities" in request.parts and any(isinstance(law, Between) for law in laws):
        for level in levels:
            yield f"intervals of level {level}", partial(_intervals, system, level, found)
    if request.times:
        if not any(law.timed for law in laws):
            _warn(system, "depends on time, so the results are the same at all times")
        for level in levels:
            yield f"level {level} over time", partial(_over_time, system, level, request, found)
    if request.samples:
        if not any(law.is_random for law in laws):
            _warn(system, "is uncertain, so all samples are the same")
        for level in levels:
            yield f"samples of level {level}", partial(_sampled, system, level, request, found)


def _warn(system: System, lack: str) -> None:
    warnings.warn(f"no component of {system.name} {lack}", InputWarning, stacklevel=2)


def _intervals(system: System, level: int, found: Findings) -> None:
    entry = {"level": level, "unavailability": unavailability_bounds(system, level)}
    found.setdefault("intervals", []).append(entry)


def _over_time(system: System, level: int, request: Request, found: Findings) -> None:
    times = request.times
    entry = {
        "level": level,
        "times": times,
        "availability": course.availability_at(system, times, level).tolist(),
        "unavailability": course.unavailability_at(system, times, level).tolist(),
    }
    found.setdefault("over_time", []).append(entry)
    # Each of the rest is refused where it has no meaning, and is then left out.
    with suppress(InputError):
        entry["frequency"] = frequency.failure_frequency(system, times, level).tolist()
    with suppress(InputError):
        entry["reliability"] = survival.reliability(system, times, level).tolist()
        entry["mean_time_to_failure"] = survival.mean_time_to_failure(system, level)
    with suppress(InputError):
        entry["mean_up_time"] = frequency.mean_up_time(system, level)
        entry["mean_down_time"] = frequency.mean_down_time(system, level)
        entry["mean_time_between_failures"] = frequency.mean_time_between_failures(system, level)


def _sampled(system: System, level: int, request: Request, found: Findings) -> None:
    study = Uncertainty(system, request.samples, seed=request.seed)
    sample = study.unavailability(level)
    entry: Findings = {"level": level, "samples": request.samples, "seed": request.seed}
    entry["unavailability"] = {
        "mean": sample.mean,
        "standard_error": sample.standard_error,
        "percentiles": {percent: sample.percentile(percent) for percent in PERCENTILES},
    }
    found.setdefault("uncertainty", []).append(entry)
    if "importance" in request.parts:
        entry["criticality"] = {
            name: {
                "mean": standing.figure.mean,
                "first": standing.first,
                "rank": {
                    percent: int(standing.rank.percentile(percent)) for percent in PERCENTILES
                },
            }
            for name, standing in study.ranking(criticality, drops_below(level)).items()
        }
