"""Plain-text tables, the same in a terminal, a pipe and a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from mdd.text import printable

from .section import Section, cell_text


def sections(parts: Iterable[Section], most_rows: int) -> str:
    """Each with the top of its table, and a line that says how much is left out."""
    texts = []
    for part in parts:
        lines = [printable(part.title)] if part.title else []
        if shown := part.rows[: most_rows if part.is_ranking else None]:
            lines.append(table(part.header, ([*map(cell_text, row)] for row in shown)))
        if (left := len(part.rows) - len(shown)) > 0:
            lines.append(f"  ... and {left:,} more; --rows N shows N")
        texts.append("\n".join(lines + [f"  {printable(note)}" for note in part.notes]))
    return "\n\n".join(texts)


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
