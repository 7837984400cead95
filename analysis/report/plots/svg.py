"""Charts and diagrams as SVG elements. No drawing may hold up a report."""

import io
import re
import warnings

lazy import matplotlib
lazy from matplotlib.figure import Figure
lazy from matplotlib.typing import RcKeyType

from mdd.errors import LimitError

from ...system import System
from ..exporting import draw
from ..section import Chart

PATIENCE = 10  # seconds
_MOST_NODES = 40
_NODES_OF_A_PART = 16
_WIDTH = 7.2  # inches


def of_system(system: System, seconds: float = PATIENCE) -> str | None:
    """The top of the diagram; None if that takes too long."""
    try:
        hasty = system.impatient(seconds)
        is_whole = hasty.diagram.node_count <= _MOST_NODES
        picture = draw(hasty, title="", max_nodes=_MOST_NODES if is_whole else _NODES_OF_A_PART)
    except LimitError:
        return None
    return _inline(picture.pipe(encoding="utf-8"))


def of_chart(chart: Chart) -> str:
    """A plot as SVG, whose text stays text."""
    settings: dict[RcKeyType, object] = {
        "svg.fonttype": "none",
        "svg.hashsalt": "mdd",
        "text.usetex": False,
        "font.size": 9,
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser has more fonts than matplotlib
        figure, text = Figure((_WIDTH, chart.height), layout="constrained"), io.StringIO()
        chart.draw(figure.add_subplot())
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", metadata=no_metadata)
    return _inline(text.getvalue())


def _inline(svg: str) -> str:
    """An SVG file as an element: without its prologue, its comments and its clashing group ids."""
    element = re.sub(r"<!--.*?-->|<title>.*?</title>", "", svg[svg.index("<svg") :], flags=re.S)
    opening, rest = element.split(">", 1)
    return re.sub(r' xmlns[:\w]*="[^"]*"', "", opening) + ">" + re.sub(r'<g id="[^"]*"', "<g", rest)
