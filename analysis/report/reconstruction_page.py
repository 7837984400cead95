"""The report of a reconstruction, from the dict that ``mdd reconstruct`` prints as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from mdd.files import FilePath

from ..reconstruction import Reconstruction
from . import basis, page, reconstruction_text
from .figures import listing
from .findings import described
from .pictures import drawing_if_quick
from .plots import plot_bounds
from .section import Section

_MONOTONE = "The system is monotone: improving a component never lowers it."


def write_page(path: FilePath, found: Reconstruction, results: dict[str, Any]) -> None:
    heading, *tables = reconstruction_text.sections(results)
    assumptions = [_MONOTONE, "Every row that was used is true."]
    if found.skipped:
        assumptions.append(
            f"Skipped as impossible: lines {listing([*map(str, found.skipped)], 50)}."
        )
    sections = [
        *_plot(found, results),
        *tables,
        *_diagrams(found),
        basis.inputs(list(map(described, found.components)), laws={}),
        basis.assumptions(*assumptions, f"Read from {heading.title}."),
    ]
    chapter = page.Chapter("", [*heading.notes, *_answers(results)], sections)
    page.write(path, f"Reconstruction from {found.name}", [chapter])


def _answers(results: dict[str, Any]) -> Iterator[str]:
    for entry in results.get("unavailability", ())[:3]:
        chance = reconstruction_text.interval(entry, "between {} and {}")
        level = reconstruction_text.level_name(results, entry["level"])
        yield f"The probability that the system is below level {level} is {chance}."


def _plot(found: Reconstruction, results: dict[str, Any]) -> Iterator[Section]:
    if results.get("unavailability"):
        picture = page.chart(lambda ax: plot_bounds(found, ax=ax), min(1 + 0.3 * found.levels, 9))
        note = "Each system that fits the log lies within these bounds."
        yield Section("What the log says of each level", notes=[note], pictures=[picture])


def _diagrams(found: Reconstruction) -> Iterator[Section]:
    if found.determined:
        yield basis.diagram("Diagram", drawing_if_quick(found.system))
    elif found.exact:
        yield basis.diagram("The lowest system that fits", drawing_if_quick(found.lower))
        yield basis.diagram("The highest system that fits", drawing_if_quick(found.upper))
