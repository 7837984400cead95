"""The report of an analysis: the answer, then the evidence, then what it rests on."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence

from mdd.files import FilePath

from . import answers, charts, layout, page
from .detail_layout import ranked, subject
from .figures import figure, listing
from .findings import Findings
from .measures import MEASURES
from .page import Chapter
from .section import Section

_BARS = 12
_MOST_RANKINGS = 3
INDEPENDENCE = "Components are independent of each other. State 0 and level 0 are the worst."


def write_page(path: FilePath, systems: Sequence[Findings], files: Sequence[str]) -> None:
    names = [os.path.basename(file) for file in files]
    chapters = [_chapter(found, names) for found in systems]
    if len(systems) == 1:
        page.write(path, f"Reliability of {systems[0]['name']}", [chapters[0]._replace(title="")])
    else:
        overview = Chapter("", list(answers.overview(systems)), [layout.summary(systems)])
        page.write(path, f"Reliability of {len(systems)} systems", [overview, *chapters])


def _chapter(found: Findings, files: Sequence[str]) -> Chapter:
    sections = [*_plots(found), *_explained_once(layout.sections(found))]
    if "pictures" in found:
        sections.append(diagram("Diagram", found["pictures"]["diagram"]))
    if "components" in found:
        sections.append(inputs(found["components"]))
    sources = [found["file"]] if "file" in found else files
    notes = [
        *layout.heading(found).notes,
        INDEPENDENCE,
        *(f"Read from {file}." for file in sources),
    ]
    sections.append(Section("Assumptions", notes=notes))
    return Chapter(layout.title(found), list(answers.sentences(found)), sections)


def _explained_once(sections: Iterable[Section]) -> Iterator[Section]:
    explained: set[tuple[str, str]] = set()
    for section in sections:
        yield section._replace(legend=[line for line in section.legend if line not in explained])
        explained.update(section.legend)


def _plots(found: Findings) -> Iterator[Section]:
    if len(probabilities := found.get("state_probabilities", ())) > 2:
        names = [layout.level_name(found, level) for level in range(len(probabilities))]
        performance, height = found.get("performance"), min(3.5, 0.8 + 0.3 * len(names))
        picture = page.chart(
            lambda ax: charts.levels(ax, probabilities, names, performance), height
        )
        yield Section("How likely each level is", pictures=[picture])
    if courses := found.get("over_time"):
        lines = {
            layout.falling(found, x["level"]).removeprefix("dropping "): x["unavailability"]
            for x in courses
        }
        times = courses[0]["times"]
        picture = page.chart(lambda ax: charts.curves(ax, times, lines, "unavailability"), 3)
        yield Section("Over time", pictures=[picture])
    for entry in found.get("importance", ())[:_MOST_RANKINGS]:
        yield _ranking(found, entry)
    if heat_map := found.get("pictures", {}).get("changes"):
        note = "The darker a cell, the likelier it is that this step causes this change."
        yield Section("Which step causes which change", notes=[note], pictures=[heat_map])


def _ranking(found: Findings, entry: Findings) -> Section:
    name, figures = next(iter(entry["measures"].items()))
    rows = ranked([list(pair) for pair in figures.items()])[:_BARS]
    top, measure = [(component, float(x)) for component, x in rows], MEASURES[name].heading
    picture = page.chart(lambda ax: charts.ranking(ax, top, measure), 0.8 + 0.24 * len(top))
    return Section(f"What matters most {subject(found, entry)}", pictures=[picture])


def diagram(title: str, picture: str | None) -> Section:
    if picture is None:
        return Section(title, notes=["It is left out: as one diagram the system is too large."])
    note = "From the top, follow each component's state; the box at the end is the level."
    return Section(title, notes=[note], pictures=[picture])


def inputs(components: Sequence[Findings]) -> Section:
    """A row for each component."""
    columns = [key for key in ("probabilities", "performance") if any(key in c for c in components)]
    rows = [
        [
            each["name"],
            listing(each["states"], 12),
            *(listing([figure(x) for x in each.get(key, ())], 12) for key in columns),
        ]
        for each in components
    ]
    return Section("Inputs", ["component", "states, worst first", *columns], rows)
