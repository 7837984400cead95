"""Sections as HTML: one page that needs nothing else, or a piece of a notebook."""

from __future__ import annotations

import functools
import io
import json
import math
import os
import re
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import mdd
from mdd.files import FilePath, atomic_write
from mdd.text import printable

from .figures import as_float
from .section import Section, cell_text

if TYPE_CHECKING:
    import jinja2
    from matplotlib.axes import Axes

_MOST_ROWS = 2000
_MOST_ROWS_OF_A_FRAGMENT = 24
_WIDTH = 7.2  # inches


class Chapter(NamedTuple):
    title: str
    answer: Sequence[str]
    """What was found, in plain words."""
    sections: Sequence[Section]


def write(path: FilePath, title: str, chapters: Sequence[Chapter]) -> None:
    template = _templates().get_template("page.html")
    text = template.render(
        title=title, chapters=chapters, most_rows=_MOST_ROWS, version=mdd.__version__
    )
    with atomic_write(path) as file:
        file.write(text.encode())


def fragment(title: str, sections: Sequence[Section]) -> str:
    template = _templates().get_template("fragment.html")
    return template.render(title=title, sections=sections, most_rows=_MOST_ROWS_OF_A_FRAGMENT)


def chart(draw: Callable[[Axes], object], height: float) -> str:
    """A plot as SVG, whose text stays text."""
    import matplotlib
    from matplotlib.figure import Figure

    settings: Any = {
        "svg.fonttype": "none",
        "svg.hashsalt": "mdd",
        "text.usetex": False,
        "font.size": 9,
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser has more fonts than matplotlib
        figure, text = Figure((_WIDTH, height), layout="constrained"), io.StringIO()
        draw(figure.add_subplot())
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", metadata=no_metadata)
    return inline(text.getvalue())


def inline(svg: str) -> str:
    """An SVG file as an element: without its prologue, its comments and its clashing group ids."""
    element = re.sub(r"<!--.*?-->|<title>.*?</title>", "", svg[svg.index("<svg") :], flags=re.S)
    opening, rest = element.split(">", 1)
    return re.sub(r' xmlns[:\w]*="[^"]*"', "", opening) + ">" + re.sub(r'<g id="[^"]*"', "<g", rest)


@functools.cache
def _templates() -> jinja2.Environment:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(os.path.join(os.path.dirname(__file__), "templates")),
        autoescape=True,
        finalize=_spelt_out,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"text": cell_text, "sort_key": _sort_key}
    return environment


def _spelt_out(item: Any) -> Any:
    return printable(item) if type(item) is str else item


def _sort_key(number: float | Fraction) -> str:
    """A number as JavaScript reads it, with the undefined ones last."""
    key = as_float(number)
    return json.dumps(-math.inf if math.isnan(key) else key)
