"""The exact probability of a list of cut sets, beside the bounds that other tools print."""

from collections.abc import Iterator
from functools import partial

from ...measures.findings.approximations import Approximations, approximations
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import LevelBounds, LevelProbabilities
from ..figures import counted, figure
from ..section import Cell, Section
from ..topic import Json, Topic, fields


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    found = inquiry.found
    if inquiry.system.has_probabilities:
        levels = [] if found.of(LevelBounds) else found.of(LevelProbabilities)
        exact = float(levels[0].state_probabilities[0]) if levels else None
        yield Task("approximations", partial(approximations, inquiry.system, exact))


def json(found: Findings) -> Json:
    return {"approximations": next(map(fields, found.of(Approximations)), None)}


def sections(found: Findings) -> Iterator[Section]:
    for exact, rare_event, min_cut, count in found.of(Approximations):
        values = {"exact": exact, "min-cut upper bound": min_cut, "rare-event bound": rare_event}
        rows: list[list[Cell]] = [
            [name, value, _excess(value, exact) if name != "exact" else ""]
            for name, value in values.items()
            if value is not None
        ]
        notes = []
        if spare := (found.outline.listed_cut_sets or count) - count:
            notes.append(f"The bounds leave out {counted(spare, 'set')} that another one covers.")
        if min_cut is None:
            notes.append("With negated events, the min-cut formula is no bound, and is left out.")
        legend = [
            ("min-cut upper bound", "the top event's probability if the sets were independent"),
            ("rare-event bound", "the sum of the sets' probabilities"),
        ]
        title = f"The top event, from {counted(count, 'cut set')}"
        header = "method", "probability", "too high by"
        yield Section(title, header, rows, notes, legend, is_ranking=False)


def _excess(bound: float, exact: float | None) -> str:
    return f"{round(100 * max(0, bound / exact - 1), 9):.3g}%" if exact else ""


def sentences(found: Findings) -> Iterator[str]:
    for _, rare_event, min_cut, _ in found.of(Approximations):
        other = "" if min_cut is None else f", and the min-cut upper bound {figure(min_cut)}"
        yield f"The rare-event approximation would give {figure(rare_event)}{other}."


TOPIC = Topic(tasks, json, sections, sentences)
