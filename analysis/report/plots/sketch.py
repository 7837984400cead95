"""Drawings written straight as SVG, which takes a hundredth of a plotting library's time."""

from unicodedata import east_asian_width

from mdd.support.text import printable

_LETTER = 6.6  # pixels; a little over the mean at the drawings' size of type
_SMALLEST = 0.8  # of its size; on a narrower screen a drawing scrolls
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


class Sketch:
    """Shapes in pixels, from the top left. A style is a class that the page's sheet defines."""

    def __init__(self) -> None:
        self._shapes: list[str] = []

    def path(self, outline: str, style: str = "", at: tuple[float, float] | None = None) -> None:
        moved = f' transform="translate({at[0]:.1f} {at[1]:.1f})"' if at else ""
        self._shapes.append(f'<path d="{outline}"{_classes(style)}{moved}/>')

    def box(self, x: float, y: float, width: float, height: float, style: str = "") -> None:
        size = f'width="{width:.1f}" height="{height:.1f}"'
        self._shapes.append(f'<rect x="{x:.1f}" y="{y:.1f}" {size}{_classes(style)}/>')

    def text(self, x: float, y: float, text: str, style: str = "", slanted: bool = False) -> None:
        turned = f' transform="rotate(-45 {x:.1f} {y:.1f})"' * slanted
        if text:
            opening = f'<text x="{x:.1f}" y="{y:.1f}"{_classes(style)}{turned}>'
            self._shapes.append(f"{opening}{escaped(text)}</text>")

    def svg(self, width: float, height: float, title: str) -> str:
        size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
        label = f'role="img" aria-label="{escaped(title)}"'
        legible = f'style="--legible: {_SMALLEST * width:.0f}px"'
        return f'<svg class="sketch" {size} {label} {legible}>{"".join(self._shapes)}</svg>'


def escaped(text: str) -> str:
    return printable(text).translate(_ENTITIES)


def _classes(style: str) -> str:
    return f' class="{style}"' if style else ""


def width_of(text: str) -> float:
    """About how wide the text is set."""
    return _LETTER * sum(
        2 if east_asian_width(letter) in "WF" else 1.2 if letter.isupper() else 1
        for letter in printable(text)
    )


def shortened(text: str, most: int) -> str:
    """Names in one model tend to differ at either end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - (most + 1) // 2 :]}"
