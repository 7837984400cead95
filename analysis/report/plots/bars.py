"""A page's bar charts, of which it may have hundreds."""

import math
from collections.abc import Sequence

from ..figures import as_float, figure
from ..section import Cell
from .sketch import escaped, shortened

_ROW, _LONGEST_NAME = 32, 56
_LONGEST_BAR = 78  # percent of the width, so that the chart fits any screen
_WIDE_RANGE = 1e3  # numbers further apart than this get a logarithmic scale


def bars(cells: Sequence[tuple[str, Cell]], quantity: str, linear: bool = True) -> str:
    """A bar for each name, with its figure. One that is not finite has only the words."""
    figures = [(name, as_float(cell)) for name, cell in cells if not isinstance(cell, str)]
    lengths = [value if math.isfinite(value) else 0.0 for _, value in figures]
    positive = [length for length in lengths if length > 0]
    if not linear and positive and max(positive) > _WIDE_RANGE * min(positive):
        floor = math.floor(math.log10(min(positive))) - 1
        lengths = [math.log10(length) - floor if length > 0 else 0.0 for length in lengths]
        quantity += ", on a logarithmic scale"
    largest = max(map(abs, lengths), default=0) or 1
    lengths = [length / largest for length in lengths]
    low, high = min([0, *lengths]), max([0, *lengths])
    scale = _LONGEST_BAR / (high - low or 1)
    shapes = []
    for row, ((name, value), length) in enumerate(zip(figures, lengths, strict=True)):
        y, left, width = _ROW * row, (min(length, 0) - low) * scale, abs(length) * scale
        shapes += [
            f'<text y="{y + 12}">{escaped(shortened(name, _LONGEST_NAME))}</text>',
            f'<rect x="{left:.2f}%" y="{y + 16}" width="{width:.2f}%" height="11" '
            f'class="{"against" if length < 0 else "bar"}"/>',
            f'<text x="{left + width:.2f}%" dx="5" y="{y + 26}">{figure(value, 4)}</text>',
        ]
    bottom, caption = _ROW * len(figures), escaped(quantity)
    shapes.append(f'<text y="{bottom + 12}" class="faint">{caption}</text>')
    frame = f'class="sketch bars" height="{bottom + 18}" role="img" aria-label="{caption}"'
    return f"<svg {frame}>{''.join(shapes)}</svg>"
