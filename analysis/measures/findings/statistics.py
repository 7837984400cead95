"""The work that an analysis took."""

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
    found = inquiry.system.statistics()
    counts = {name: count for name, count in found.items() if isinstance(count, int)}
    widths = tuple(map(int, found["nodes_by_level"]))
    return Statistics(counts, widths, dict(inquiry.seconds))
