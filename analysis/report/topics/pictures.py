"""What only a page shows: the heat map of changes, the diagram and the inputs."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from mdd.errors import LimitError

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import LevelBounds
from ...system import System
from .. import basis
from ..law_text import given_as
from ..plots import svg
from ..plots.results import plot_changes
from ..section import Chart, Section
from ..topic import Topic
from ..wording import described, is_event


class Pictures(NamedTuple):
    """Drawn where the system is, which may be another process. None if it took too long."""

    laws: Mapping[str, str]
    diagram: str | None
    changes: str | None = None


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    with_diagram = not (inquiry.found.of(LevelBounds) or inquiry.request.is_one_of_many)
    yield Task("pictures", partial(_pictures, inquiry.system, with_diagram))


def _pictures(system: System, with_diagram: bool) -> Pictures:
    laws = {x.name: text for x in system.model.parts_and_variables if (text := given_as(x))}
    drawn = Pictures(laws, svg.of_system(system) if with_diagram else None)
    steps = sum(each.state_count - 1 for each in system.components)
    if drawn.diagram and steps and system.levels > 2:
        hasty, height = system.impatient(svg.PATIENCE), 1.2 + 0.28 * min(steps, 20)
        with suppress(LimitError):
            heat_map = svg.of_chart(Chart(lambda ax: plot_changes(hasty, ax=ax), height))
            return drawn._replace(changes=heat_map)
    return drawn


def _changes(found: Findings) -> Iterator[Section]:
    for heat_map in filter(None, (each.changes for each in found.of(Pictures))):
        note = "The darker a cell, the likelier it is that this step causes this change."
        yield Section("Which step causes which change", notes=[note], pictures=[heat_map])


def appendix(found: Findings) -> Iterator[Section]:
    drawn, outline = found.of(Pictures), found.outline
    yield from _changes(found)
    if not found.request.is_one_of_many:
        yield from (basis.diagram("Diagram", each.diagram, is_event(outline)) for each in drawn)
    if (parts := outline.components) is not None:
        laws = drawn[0].laws if drawn else {}
        yield described(basis.inputs(parts, laws, is_event(outline)), outline)


TOPIC = Topic(tasks, lambda found: {}, appendix=appendix)
