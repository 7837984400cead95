"""Which components matter most, where only bounds are known. Its tasks are in `importance`."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from functools import partial

from ...measures.findings.bounded import Range, RankingBounds
from ...measures.findings.importance import MEASURES
from ...measures.findings.inquiry import Findings
from ...measures.findings.outline import Outline
from ..figures import between, joined
from ..plots import charts
from ..section import Chart, Section
from ..topic import Json, Topic
from ..wording import described, focus, improve_first, in_focus, named
from .importance import subject

_BARS = 12
_NOTE = (
    "Each figure is guaranteed to lie in its range. A single rank is certain; for the others the "
    "best and the worst are given."
)


def _ranks(ranges: Mapping[str, Range]) -> dict[str, tuple[int, int]]:
    """The best and the worst rank that each may have, the likeliest first on top."""
    ranges = {name: (0, 0) if math.isnan(ends[0]) else ends for name, ends in ranges.items()}
    lows, highs = map(sorted, zip(*ranges.values(), strict=True)) if ranges else ([], [])
    return {
        name: (len(lows) - bisect_right(lows, high) + 1, len(highs) - bisect_left(highs, low))
        for name, (low, high) in sorted(ranges.items(), key=lambda x: (-x[1][0], -x[1][1]))
    }


def section(table: RankingBounds, about: str) -> Section:
    columns = list(table.measures.values())
    rows: list[list[str]] = [
        [name, f"{best}" if best == worst else f"{best} to {worst}"]
        + [between(*column[name], digits=4) for column in columns]
        for name, (best, worst) in _ranks(columns[0]).items()
    ]
    legend = [(MEASURES[name].heading, MEASURES[name].meaning) for name in table.measures]
    header = ["component", "rank", *(heading for heading, _ in legend)]
    pictures = [_chart(columns[0], header[2])] if _says_something(table) else []
    return Section(f"Bounds on the importance {about}", header, rows, [_NOTE], legend, pictures)


def leader(
    table: RankingBounds, about: str, outline: Outline, whole: str = "that probability"
) -> Iterator[str]:
    measure, ranges = next(iter(table.measures.items()))
    names = [name for name, (best, _) in _ranks(ranges).items() if best == 1]
    if names and ranges[names[0]][0] > 0:
        who = joined([named(outline, name) for name in names], "or", 4)
        figure = f"{MEASURES[measure].heading} {between(*ranges[names[0]], digits=3)}"
        if measure == "removable-share" and len(names) == 1:
            low, high = (100 * end for end in ranges[names[0]])
            yield improve_first(outline, names, f"{between(low, high, 3)}% of {whole}")
        else:
            whose = f" for {names[0]}" if names[1:] else ""
            yield f"Most important {about} is {who}: {figure}{whose}."


def _chart(ranges: Mapping[str, Range], quantity: str) -> Chart:
    names = [x for x in _ranks(ranges) if math.isfinite(sum(ranges[x]))][:_BARS][::-1]
    lows, highs = ([ranges[name][end] for name in names] for end in (0, 1))
    draw = partial(charts.intervals, names=names, lows=lows, highs=highs, quantity=quantity)
    return Chart(draw, 1.1 + 0.24 * len(names))


def sections(found: Findings) -> Iterator[Section]:
    for table in found.of(RankingBounds):
        yield described(section(table, subject(table, found.outline)), found.outline)


def _says_something(table: RankingBounds) -> bool:
    return len(set(next(iter(table.measures.values())).values())) > 1


def brief(found: Findings) -> Iterator[Section]:
    if found.request.asks_for_measures:
        yield from sections(found)
        return
    for table in found.of(RankingBounds):
        if table.level in in_focus(found) and _says_something(table):
            first = table._replace(measures=dict([*table.measures.items()][:1]))
            short = section(first, subject(table, found.outline))._replace(notes=())
            yield described(short, found.outline, True)


def sentences(found: Findings) -> Iterator[str]:
    for table in [x for x in found.of(RankingBounds) if x.level in (focus(found), None)][:1]:
        yield from leader(table, subject(table, found.outline), found.outline)


def json(found: Findings) -> Json:
    return {"importance_bounds": found.of(RankingBounds)}


TOPIC = Topic(lambda inquiry: (), json, sections, sentences, brief=brief)
