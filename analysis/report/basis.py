"""The sections that say what a page's results rest on: the diagram, inputs and assumptions."""

from collections.abc import Mapping, Sequence

from ..measures.findings.outline import ComponentOutline
from ..model.groups.resolution import DEPENDENCE
from .figures import figure, listing
from .section import Cell, Section

_MOST_STATES = 12


def diagram(title: str, picture: str | None, of_events: bool = False) -> Section:
    if picture is None:
        return Section(title, notes=["It is left out: as one diagram the system is too large."])
    note = "From the top, follow each component's state; the box at the end is the level."
    if of_events:
        note = (
            "From the top, follow whether each event occurs; the last box tells of the top event."
        )
    return Section(title, notes=[note], pictures=[picture])


def inputs(
    parts: Sequence[ComponentOutline], laws: Mapping[str, str], of_events: bool = False
) -> Section:
    """A row for each component. `laws` tells what the probabilities of some follow from."""
    columns: dict[str, list[Cell]] = {
        "component": [part.name for part in parts],
        "states, worst first": [listing(part.states, _MOST_STATES) for part in parts],
        "probabilities": [_figures(part.probabilities) for part in parts],
        "performance": [_figures(part.performance) for part in parts],
        "given as": [laws.get(part.name, "") for part in parts],
    }
    if of_events and all(len(part.states) == 2 for part in parts):
        chances: list[Cell] = [x.probabilities[0] if x.probabilities else "" for x in parts]
        columns = {
            "event": columns["component"],
            "probability": chances,
            "given as": columns["given as"],
        }
    shown = {heading: cells for heading, cells in columns.items() if set(cells) - {""}}
    return Section("Inputs", list(shown), list(zip(*shown.values(), strict=True)))


def _figures(row: Sequence[float] | None) -> str:
    return listing([*map(figure, row or ())], _MOST_STATES)


def assumptions(*notes: str, of_events: bool = False) -> Section:
    but = ", but for the groups named here" * any(x.startswith(DEPENDENCE) for x in notes)
    always = f"Components are independent of each other{but}. State 0 and level 0 are the worst."
    if of_events:
        always = f"Basic events are independent of each other{but}."
    sentences = [f"{x[:1].upper()}{x[1:].removesuffix('.')}." for x in (always, *notes)]
    return Section("Assumptions", notes=sentences)
