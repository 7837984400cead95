"""Plain-text tables, the same in a terminal, a pipe and a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from mdd.text import printable


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns under a ruled header, indented. A cell is never cut or wrapped."""
    cells = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = (
        "".join(f"  {c}{' ' * (w - _width(c))}" for c, w in zip(row, widths, strict=True))
        for row in cells
    )
    return "\n".join(map(str.rstrip, lines))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
