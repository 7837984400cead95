"""The pictures that need more of a system than its findings. None may hold up a report."""

from __future__ import annotations

from contextlib import suppress

from mdd.errors import LimitError

from ..system import System
from . import page
from .exporting import draw
from .findings import Findings
from .plots import plot_changes

_PATIENCE = 10  # seconds
_MOST_NODES = 40


def add_pictures(system: System, found: Findings) -> None:
    pictures = found["pictures"] = {}
    hasty = impatient(system, _PATIENCE)
    with suppress(LimitError):
        pictures["diagram"] = drawing(hasty)
        steps = sum(each.state_count - 1 for each in system.components)
        if steps and system.levels > 2:
            height = 1 + 0.28 * min(steps, 20)
            pictures["changes"] = page.chart(lambda ax: plot_changes(hasty, ax=ax), height)


def drawing(system: System) -> str:
    return page.inline(draw(system, title="", max_nodes=_MOST_NODES).pipe(encoding="utf-8"))


def impatient(system: System, seconds: float) -> System:
    """A system like this one, which gives up on a question after so long."""
    compiler = system._solver.compiler
    return System(
        system.model,
        order=None if compiler.order is None else system.order,
        memory_limit=compiler.limits.memory,
        time_limit=min(seconds, compiler.limits.seconds),
        threads=compiler.limits.threads,
    )
