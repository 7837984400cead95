"""Availability and reliability at given times, and mean times."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import LevelProbabilities
from ...measures.findings.outline import Outline
from ...measures.findings.over_time import (
    Course,
    MeanTimes,
    mean_times,
    over_time,
    warn_if_timeless,
)
from ..figures import bounds, chance, duration
from ..plots import charts
from ..section import Cell, Chart, Section, spread
from ..topic import Json, Topic
from ..wording import is_down, level_name, of_level

_MEANINGS = {
    "availability": "the probability of being at the level or above at that time",
    "unavailability": "the probability of being below it",
    "reliability": "the probability of never having been below it",
    "reliability, BOUNDS ONLY": "guaranteed bounds on that of never having been below it",
    "frequency": "the expected number of drops below it in a unit of time",
}


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    system, request = inquiry.system, inquiry.request
    if request.mtbf is not None and inquiry.found.of(LevelProbabilities):
        yield Task("mean times", partial(mean_times, system, request.mtbf, inquiry.levels))
    if request.times:
        warn_if_timeless(system)
        for level in inquiry.levels:
            yield Task(f"level {level} over time", partial(over_time, system, request.times, level))


def json(found: Findings) -> Json:
    splits = [split for each in found.of(MeanTimes) for split in each.by_level]
    return {"mean_times": splits, "over_time": found.of(Course)}


def sections(found: Findings) -> Iterator[Section]:
    outline = found.outline
    for each in found.of(MeanTimes):
        rows: list[list[Cell]] = [[level_name(outline, j), *times] for j, *times in each.by_level]
        header = "level", "MTTF", "MTTR"
        yield Section("Mean times, from the given MTBF", header, rows, is_ranking=False)
    for course in found.of(Course):
        yield _table(course, outline)._replace(pictures=_charts(course))


def _table(course: Course, outline: Outline) -> Section:
    ranges = [" to ".join(bounds(*pair)) for pair in course.reliability_bounds or ()]
    lists: tuple[Sequence[Cell] | None, ...]
    lists = course.availability, course.unavailability, course.reliability, ranges, course.frequency
    columns = {name: column for name, column in zip(_MEANINGS, lists, strict=True) if column}
    shown, notes = spread(len(course.times), "times")
    rows: list[list[Cell]] = [
        [
            "steady state" if math.isinf(course.times[i]) else course.times[i],
            *(column[i] for column in columns.values()),
        ]
        for i in shown
    ]
    means = {
        "time to failure": course.mean_time_to_failure,
        "up time": course.mean_up_time,
        "down time": course.mean_down_time,
        "time between failures": course.mean_time_between_failures,
    }
    notes += [f"The mean {name} is {duration(x)}." for name, x in means.items() if x is not None]
    if pair := course.mean_time_to_failure_bounds:
        low, high = bounds(pair[0], pair[0] if math.isinf(pair[1]) else pair[1])
        most = "" if math.isinf(pair[1]) else f", and at most {high}"
        notes.append(f"BOUNDS ONLY: the mean time to failure is at least {low}{most}.")
    legend = [(name, _MEANINGS[name]) for name in columns]
    title = f"Availability{of_level(outline, course.level)} over time"
    return Section(title, ["time", *columns], rows, notes, legend, is_ranking=False)


def sentences(found: Findings) -> Iterator[str]:
    for course in found.of(Course)[:1]:
        time, probability = max(zip(course.times, course.unavailability, strict=True))
        when = "In the steady state" if time == math.inf else f"At time {time:g}"
        yield f"{when}, {is_down(found, course.level)} with probability {chance(probability)}."
        if course.mean_time_to_failure is not None and course.mean_time_to_failure < math.inf:
            mean = duration(course.mean_time_to_failure)
            yield f"The first failure comes after {mean} on average."


def _charts(course: Course) -> list[Chart]:
    if len(course.times) < 2:
        return []
    lines = {"unavailability": course.unavailability}
    return [Chart(lambda ax: charts.curves(ax, course.times, lines, "unavailability"), 2.6)]


TOPIC = Topic(tasks, json, sections, sentences)
