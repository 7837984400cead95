"""Nodes, memory and time."""

from collections.abc import Iterator
from functools import partial

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.statistics import Statistics, statistics
from ..figures import count, listing
from ..section import Cell, Section
from ..topic import Json, Topic


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    yield Task("statistics", partial(statistics, inquiry))


def json(found: Findings) -> Json:
    for counts, widths, seconds in found.of(Statistics):
        return {"statistics": {**counts, "nodes_by_level": widths, "seconds": seconds}}
    return {}


def sections(found: Findings) -> Iterator[Section]:
    for counts, widths, seconds in found.of(Statistics):
        rows: list[list[Cell]] = [[key.replace("_", " "), value] for key, value in counts.items()]
        rows += [[f"seconds for {task}", f"{x:.3f}"] for task, x in seconds.items()]
        shown = listing(list(map(count, widths)), 40)
        notes = [f"Nodes by level in the largest module: {shown}."] if shown else []
        yield Section("Statistics", ("quantity", "value"), rows, notes, is_ranking=False)


TOPIC = Topic(tasks, json, sections)
