"""A titled part of the results, which a terminal, a page and a notebook each show their way."""

from __future__ import annotations

from collections.abc import Callable, Sequence
lazy import fractions

lazy from matplotlib.axes import Axes

from mdd.support.records import NamedTuple

from .figures import count, figure

type Cell = str | int | float | fractions.Fraction
_MOST_ROWS = 25


class Chart(NamedTuple):
    """A plot that is drawn only if a page shows it."""

    draw: Callable[[Axes], object]
    height: float
    """In inches."""


type Illustration = Chart | Callable[[], str] | str
"""For a page. Text is SVG, and a function gives that."""


class Section(NamedTuple):
    title: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[Cell]] = ()
    notes: Sequence[str] = ()
    """Sentences that follow the table."""
    legend: Sequence[tuple[str, str]] = ()
    """What the columns mean, where there is room to say so."""
    pictures: Sequence[Illustration] = ()
    is_ranking: bool = True
    """Whether the first rows are enough for a terminal."""


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return count(cell) if isinstance(cell, int) else figure(cell)


def spread(total: int, noun: str, most: int = _MOST_ROWS) -> tuple[Sequence[int], list[str]]:
    """The rows to show of so many, evenly spaced, and a note if those are not all."""
    if total <= most:
        return range(total), []
    places = [(total - 1) * n // (most - 1) for n in range(most)]
    return places, [f"These are {len(places)} of the {count(total)} {noun}; --json has all."]
