"""Sections as HTML: one page that needs nothing else, or a piece of a notebook."""

import functools
import json
import math
import os
import re
from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import NamedTuple

lazy import jinja2

import mdd
from mdd.support.files import FilePath, atomic_write
from mdd.support.text import printable

from ..figures import as_float
from ..plots import svg
from ..section import Chart, Illustration, Section, cell_text

_MOST_ROWS = 2000
_MOST_ROWS_OF_A_FRAGMENT = 24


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


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(os.path.join(os.path.dirname(__file__), "templates")),
        autoescape=True,
        finalize=_spelt_out,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "text": cell_text,
        "sort_key": _sort_key,
        "svg": _svg,
        "unbroken": _unbroken,
    }
    return environment


def _svg(picture: Illustration) -> str:
    if isinstance(picture, Chart):
        return svg.of_chart(picture)
    return picture if isinstance(picture, str) else picture()


def _unbroken(text: str) -> str:
    """A browser would break the line at an exponent's minus, and leave another number."""
    escaped = escape(printable(text))
    return re.sub(r"\b\d(\.\d+)?e-\d+", r'<span class="number">\g<0></span>', escaped)


def _spelt_out(item: object) -> object:
    return printable(item) if type(item) is str else item


def _sort_key(number: float | Fraction) -> str:
    """A number as JavaScript reads it, with the undefined ones last."""
    key = as_float(number)
    return json.dumps(-math.inf if math.isnan(key) else key)
