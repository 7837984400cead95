"""The order of a report: the answer, then the evidence, then what it rests on."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from mdd.support.files import FilePath

from ...measures.findings.inquiry import Findings
from ...measures.findings.plant import PlantFindings
from ...model.model import Model
from ...reconstruction import Reconstruction
from ...reconstruction.findings import LogFindings
from .. import basis, contents, summary, topics
from ..figures import listing
from ..plant import event_tree, overview
from ..plots import fault_tree
from ..section import Section
from ..topics import reconstruction, reconstruction_answer
from ..wording import heading, is_event, title
from . import html
from .html import Chapter

_MOST_TREES = 40  # of each kind
_MOST_FAILURES = 5
_NO_DIAGRAMS = "Decision diagrams are left out for so many systems; a report on one has its own."


def write_analysis(
    path: FilePath,
    systems: Mapping[int, Findings],
    models: Mapping[int, Model],
    files: Sequence[str],
    plant: PlantFindings | None = None,
) -> None:
    """The systems and their models are by their places."""
    names, found = [os.path.basename(file) for file in files], list(systems.values())
    opening = Chapter("", (), ())
    if plant and plant.is_worth_showing:
        tree = partial(event_tree.as_drawing, favoured=plant.leading)
        sections = *overview.headline(plant), *overview.sections(plant, tree, _MOST_TREES)
        answer = overview.sentences(plant, systems if plant.is_brief else {})
        opening = Chapter("", list(answer), list(_explained_once(sections)))
    if plant and plant.is_brief:
        html.write(path, f"Risk of {listing(names, 3)}", _brief(opening, plant, systems, models))
        return
    chapters = [_chapter(systems[place], models.get(place), names) for place in systems]
    if len(found) == 1:
        html.write(path, f"Reliability of {found[0].name}", [_joined(opening, chapters[0])])
    else:
        lines = summary.section(found)
        if any(each.request.is_one_of_many for each in found):
            lines = lines._replace(notes=[*lines.notes, _NO_DIAGRAMS])
        table = Chapter("", list(summary.sentences(found)), [lines])
        html.write(
            path, f"Reliability of {len(found)} systems", [_joined(opening, table), *chapters]
        )


def _joined(first: Chapter, second: Chapter) -> Chapter:
    return Chapter("", [*first.answer, *second.answer], [*first.sections, *second.sections])


def _brief(
    opening: Chapter,
    plant: PlantFindings,
    systems: Mapping[int, Findings],
    models: Mapping[int, Model],
) -> list[Chapter]:
    """The overview, and then the fault trees that the sequences rest on."""
    trees = fault_tree.under([models[place] for place in systems if place in models])
    drawn = [
        fault_tree.section(*tree, plant.outline)._replace(title=tree[0])
        for tree in trees[:_MOST_TREES]
    ]
    if left := [name for name, _ in trees[_MOST_TREES:]]:
        drawn.append(Section("More fault trees", notes=[f"{listing(left)}: --top draws any."]))
    unfinished = [*systems.values(), *plant.details]
    answer = [f"{title(x)}: {line}" for x in unfinished for line in contents.failures(x)]
    closing = Chapter("", answer[:_MOST_FAILURES], [overview.other_tops(plant, systems)])
    chapters = [_joined(opening, closing), Chapter("Fault trees", (), [*_explained_once(drawn)])]
    return chapters if drawn else chapters[:1]


def write_reconstruction(path: FilePath, found: LogFindings, source: Reconstruction) -> None:
    sections = [*reconstruction.sections(found, source), *reconstruction.appendix(found, source)]
    chapter = Chapter("", list(reconstruction_answer.sentences(found)), sections)
    html.write(path, f"Reconstruction from {found.name}", [chapter])


def write_decision(
    path: FilePath, subject: str, answer: Sequence[str], sections: Sequence[Section]
) -> None:
    html.write(path, subject, [Chapter("", answer, sections)])


def _chapter(found: Findings, model: Model | None, files: Sequence[str]) -> Chapter:
    notes = list(heading(found).notes)
    notes += [f"Read from {file}." for file in ([found.file] if found.file else files)]
    trees = [model] if model and is_event(found.outline) else []
    sections = [
        *_explained_once(contents.sections(found)),
        *(fault_tree.section(each.name, each.expression, found.outline) for each in trees),
        *(section for topic in topics.of(found) for section in topic.appendix(found)),
        basis.assumptions(*notes, of_events=is_event(found.outline)),
    ]
    return Chapter(title(found), list(contents.sentences(found)), sections)


def _explained_once(sections: Iterable[Section]) -> Iterator[Section]:
    explained: set[tuple[str, str]] = set()
    for section in sections:
        yield section._replace(legend=[line for line in section.legend if line not in explained])
        explained.update(section.legend)
