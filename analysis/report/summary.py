"""Several systems side by side."""

import math
from collections.abc import Iterator, Sequence

from ..measures.findings.inquiry import Findings
from ..measures.findings.levels import LevelBounds, LevelProbabilities
from . import contents
from .figures import bounds, counted
from .section import Cell, Section
from .wording import is_event, premises, title
lazy from ..measures.findings import averages


def section(systems: Sequence[Findings]) -> Section:
    """A line for each."""
    outlines = [found.outline for found in systems]
    sizes: list[Cell] = ["" if x.component_count is None else x.component_count for x in outlines]
    rows: list[list[Cell]] = [
        [title(found), size, _failure(found)] for found, size in zip(systems, sizes, strict=True)
    ]
    outcome = "that it occurs" if all(map(is_event, outlines)) else "of level 0"
    first, *others = list(map(premises, outlines)) or [[]]
    common = [note for note in dict.fromkeys(first) if all(note in notes for notes in others)]
    header = ["system", "components", f"probability {outcome}"]
    if any(outline.proof_tested for outline in outlines):
        header += "mean over time", "maximum"
        rows = [[*row, *_over_time(found)] for row, found in zip(rows, systems, strict=True)]
    return Section("Summary", header, rows, common, is_ranking=False)


def _over_time(found: Findings) -> list[Cell]:
    for each in found.of(averages.Average):
        if each.level == 1:
            return [each.average_unavailability, each.maximum_unavailability or ""]
    return ["", ""]


def _failure(found: Findings) -> Cell:
    for levels in found.of(LevelProbabilities):
        return levels.state_probabilities[0]
    for each in found.of(LevelBounds):
        if each.level == 1:
            return "BOUNDS ONLY: {} to {}".format(*bounds(*each.unavailability))
    return "error" if found.error else "limit reached" if found.limits else "not computed"


def sentences(systems: Sequence[Findings], noun: str = "system") -> Iterator[str]:
    """Which is the worst, and then the answer about that one."""
    if solved := [found for found in ranked(systems) if found.of(LevelProbabilities)]:
        outcome = "occur" if is_event(solved[0].outline) else "be at level 0"
        if len(solved) > 1:
            among = counted(len(solved), noun)
            yield f"Of {among}, {title(solved[0])} is the likeliest to {outcome}."
        yield from contents.sentences(solved[0])
    if unfinished := sum(bool(found.limits or found.error) for found in systems):
        yield f"The analysis is incomplete for {counted(unfinished, noun)}."


def ranked(systems: Sequence[Findings]) -> list[Findings]:
    """The likeliest to fail first, after any that has no value."""
    return sorted(systems, key=lambda x: -math.inf if isinstance(p := _failure(x), str) else -p)
