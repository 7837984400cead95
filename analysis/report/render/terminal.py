"""Plain-text tables, the same in a terminal, a pipe and a file."""

from collections.abc import Iterable, Sequence

lazy from rich.cells import cell_len

from mdd.support.text import printable

from ..section import Section, cell_text

COLUMNS, LINES = 80, 24
"""Of one screen."""


def answer(sentences: Iterable[str]) -> str:
    """What every command opens with. Each sentence starts a line."""
    return "\n".join(line for sentence in sentences for line in _wrapped(printable(sentence)))


def _wrapped(text: str, margin: str = "") -> list[str]:
    """Importing textwrap would slow the start of every command."""
    lines: list[str] = []
    for word in text.split(" "):
        if lines and _width(f"{lines[-1]} {word}") <= COLUMNS:
            lines[-1] += f" {word}"
        else:
            lines.append(margin + word)
    return lines


def report(sentences: Iterable[str], parts: Iterable[Section], most_rows: int) -> str:
    """The answer, and then the tables."""
    return "\n\n".join(filter(None, [answer(sentences), sections(parts, most_rows)]))


def sections(parts: Iterable[Section], most_rows: int, is_fitted: bool = False) -> str:
    """Each with the top of its table, and how much is left out; or else fitted to a screen."""
    texts = []
    for part in parts:
        lines = [printable(part.title)] if part.title else []
        if shown := part.rows[: most_rows if part.is_ranking else None]:
            lines.append(table(part.header, ([*map(cell_text, row)] for row in shown)))
        if not is_fitted and (left := len(part.rows) - len(shown)) > 0:
            lines.append(f"  ... and {left:,} more; --rows N shows N")
        for note in map(printable, part.notes):
            lines += _wrapped(note, "  ") if is_fitted else [f"  {note}"]
        texts.append("\n".join(lines))
    return "\n\n".join(texts)


def height(text: str) -> int:
    """The lines that it takes on a screen."""
    return sum(max(1, -(-_width(line) // COLUMNS)) for line in text.split("\n"))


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
    return cell_len(text)
