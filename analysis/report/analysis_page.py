"""The report of an analysis: the answer, then the evidence, then what it rests on."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence

from mdd.files import FilePath

from . import answers, basis, charts, layout, page
from .detail_layout import first_ranking, subject
from .findings import Findings, title
from .page import Chapter
from .section import Section

_BARS = 12
_MOST_RANKINGS = 3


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
    pictures = found.get("page", {})
    if pictures:
        sections.append(basis.diagram("Diagram", pictures["diagram"]))
    if "components" in found:
        sections.append(basis.inputs(found["components"], pictures.get("laws", {})))
    notes = ["An event is in state 0 when it occurs."] if layout.is_event(found) else []
    notes += layout.heading(found).notes
    notes += [f"Read from {file}." for file in ([found["file"]] if "file" in found else files)]
    sections.append(basis.assumptions(*notes))
    return Chapter(title(found), list(answers.sentences(found)), sections)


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
    if heat_map := found.get("page", {}).get("changes"):
        note = "The darker a cell, the likelier it is that this step causes this change."
        yield Section("Which step causes which change", notes=[note], pictures=[heat_map])


def _ranking(found: Findings, entry: Findings) -> Section:
    measure, rows = first_ranking(entry)
    top = rows[:_BARS]
    picture = page.chart(lambda ax: charts.ranking(ax, top, measure), 0.8 + 0.24 * len(top))
    return Section(f"What matters most {subject(found, entry)}", pictures=[picture])
