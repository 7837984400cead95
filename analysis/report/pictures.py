"""What a page shows of a system beyond its findings. No picture may hold up a report."""

from __future__ import annotations

from contextlib import suppress

from mdd.errors import LimitError

from ..system import System
from . import page
from .exporting import draw
from .findings import Findings
from .law_text import law_text
from .plots import plot_changes

_PATIENCE = 10  # seconds
_MOST_NODES = 40
_NODES_OF_A_PART = 16


def add_pictures(system: System, found: Findings) -> None:
    laws = {each.name: law_text(each._law, each.states) for each in system.components if each._law}
    pictures = found["page"] = {"diagram": drawing_if_quick(system), "laws": laws}
    steps = sum(each.state_count - 1 for each in system.components)
    if pictures["diagram"] and steps and system.levels > 2:
        hasty, height = impatient(system, _PATIENCE), 1.2 + 0.28 * min(steps, 20)
        with suppress(LimitError):
            pictures["changes"] = page.chart(lambda ax: plot_changes(hasty, ax=ax), height)


def drawing_if_quick(system: System, seconds: float = _PATIENCE) -> str | None:
    """The top of the diagram as SVG."""
    try:
        hasty = impatient(system, seconds)
        is_whole = hasty.diagram.node_count <= _MOST_NODES
        picture = draw(hasty, title="", max_nodes=_MOST_NODES if is_whole else _NODES_OF_A_PART)
    except LimitError:
        return None
    return page.inline(picture.pipe(encoding="utf-8"))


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
