"""A titled part of the results, which a terminal, a page and a notebook each show their way."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .figures import count, figure

Cell: TypeAlias = str | int | float | Fraction


class Section(NamedTuple):
    title: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[Cell]] = ()
    notes: Sequence[str] = ()
    """Sentences that follow the table."""
    legend: Sequence[tuple[str, str]] = ()
    """What the columns mean, where there is room to say so."""
    pictures: Sequence[str] = ()
    """As SVG, for a page."""
    is_ranking: bool = True
    """Whether the first rows are enough for a terminal."""


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return count(cell) if isinstance(cell, int) else figure(cell)
