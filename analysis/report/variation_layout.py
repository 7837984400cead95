"""Sections for time and for uncertain inputs."""

from __future__ import annotations

import math
from collections.abc import Iterator

from .figures import bounds, count, figure
from .findings import Findings
from .layout import falling, of_level, spread
from .section import Section

_COLUMNS = {
    "availability": "the probability of being at the level or above at that time",
    "unavailability": "the probability of being below it",
    "reliability": "the probability of never having been below it; nothing here is repaired",
    "frequency": "the expected number of drops below it in a unit of time",
}
_MEANS = ("mean_time_to_failure", "mean_up_time", "mean_down_time", "mean_time_between_failures")


def sections(found: Findings) -> Iterator[Section]:
    for entry in found.get("intervals", ()):
        title = f"Unavailability{of_level(found, entry['level'])} over the given intervals"
        header = "lowest", "highest"
        yield Section(title, header, [bounds(*entry["unavailability"])], is_ranking=False)
    for entry in found.get("over_time", ()):
        yield _over_time(of_level(found, entry["level"]), entry)
    for entry in found.get("uncertainty", ()):
        yield from _uncertainty(found, entry)


def _over_time(which: str, entry: Findings) -> Section:
    keys, times = [key for key in _COLUMNS if key in entry], entry["times"]
    places, notes = spread(len(times), "times")
    rows = [
        ["steady state" if math.isinf(times[i]) else times[i], *(entry[key][i] for key in keys)]
        for i in places
    ]
    notes += [f"The {x.replace('_', ' ')} is {figure(entry[x])}." for x in _MEANS if x in entry]
    legend = [(key, _COLUMNS[key]) for key in keys]
    title = f"Availability{which} over time"
    return Section(title, ["time", *keys], rows, notes, legend, is_ranking=False)


def _uncertainty(found: Findings, entry: Findings) -> Iterator[Section]:
    result, level = entry["unavailability"], entry["level"]
    yield Section(
        f"Unavailability{of_level(found, level)}, in {count(entry['samples'])} samples",
        ["mean", "its standard error", *(f"{percent}%" for percent in result["percentiles"])],
        [[result["mean"], figure(result["standard_error"], 2), *result["percentiles"].values()]],
        is_ranking=False,
    )
    if ranking := entry.get("criticality"):
        percents = next(iter(ranking.values()))["rank"]
        yield Section(
            f"How stable the ranking by criticality is, for {falling(found, level)}",
            ["component", "mean", "share first", *(f"rank at {percent}%" for percent in percents)],
            [[name, x["mean"], x["first"], *x["rank"].values()] for name, x in ranking.items()],
            legend=[("share first", "of the samples, in which the component is the most critical")],
        )
