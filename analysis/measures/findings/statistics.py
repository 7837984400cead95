"""The work that an analysis took."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .inquiry import Inquiry


class Statistics(NamedTuple):
    counts: Mapping[str, int | float]
    nodes_by_level: Sequence[int]
    """In the largest module."""
    seconds: Mapping[str, float]
    """By task."""


def statistics(inquiry: Inquiry) -> Statistics:
    counts = dict(inquiry.system.statistics())
    widths = tuple(map(int, counts.pop("nodes_by_level")))
    return Statistics(counts, widths, dict(inquiry.seconds))
