"""How a table of importance shows itself at Python's prompt and in Jupyter."""

import math
from decimal import Decimal
from html import escape

import numpy as np

from ...measures.importance.result import Importance
from ...solve.scenarios import Figure

_ROWS_SHOWN = 20
_LONGEST_FRACTION = 10**40


def as_text(table: Importance) -> str:
    rows = [[x if x.isprintable() else repr(x) for x in row] for row in _cells(table)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths, strict=True)).rstrip() for row in rows)
    return "\n".join([_caption(table), *lines])


def as_html(table: Importance) -> str:
    rows = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for number, row in enumerate(_cells(table))
        for tag in ["td" if number else "th"]
    )
    return f"<table><caption>{escape(_caption(table))}</caption>{rows}</table>"


def _cells(table: Importance) -> list[list[str]]:
    shown = [(name, figure, table.steps(name)) for name, figure in table.ranked(_ROWS_SHOWN)]
    states = sorted({state for _, _, steps in shown for state in steps})[:8]
    rows = [["component", "figure", *(f"from {state}" for state in states)]]
    for name, figure, steps in shown:
        rows.append([name, _text(figure), *(_text(steps.get(state)) for state in states)])
    if len(table) > _ROWS_SHOWN:
        rows.append([f"and {len(table) - _ROWS_SHOWN:,} more"] + [""] * (len(states) + 1))
    return rows


def _caption(table: Importance) -> str:
    size = table.scenarios.size
    return table.title if size is None else f"{table.title}, mean of {size:,} scenarios"


def _text(figure: Figure) -> str:
    if figure is None:
        return ""
    if not isinstance(figure, float | np.ndarray):
        if max(abs(figure.numerator), figure.denominator) < _LONGEST_FRACTION:
            return str(figure)
        return f"{Decimal(figure.numerator) / figure.denominator:.4g}"
    mean = float(np.mean(figure))
    return "undefined" if math.isnan(mean) else "infinite" if math.isinf(mean) else f"{mean:.4g}"
