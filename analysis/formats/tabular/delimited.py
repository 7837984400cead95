"""CSV and its kin: text with a delimiter between the cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice

import numpy as np

from mdd.errors import InputError

from .. import limits
from .cells import is_number
from .grid import Batch, Grid, gather

_DELIMITERS = "\t;,|"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_MARKDOWN_RULE = re.compile(r"^ *[|+]?(?: *:?-+:? *[|+])+ *(?::?-+:? *)?$", re.MULTILINE)
_RULE = re.compile(r"^(?=.*(?:--|==|:-|-:|\|-))[-=:|+ ]+$", re.MULTILINE)
_EMPHASIS = re.compile(r"(?<![^|\s])(\*\*|`)([^|\n]+?)\1(?![^|\s])")
_SAMPLED_CHARACTERS = 1 << 16
_SAMPLED_LINES = 200
_BATCH_ROWS = 512  # few enough to stay in the cache, and out of the garbage collector's way
# The arrays for a larger block would go back to the system after each, and be paged in afresh.
_BLOCK_CHARACTERS = 1 << 15
_ASCII = tuple(map(chr, range(128)))
_WORD_BYTES = 8
_WORD_MASKS = np.array([256**length - 1 for length in range(_WORD_BYTES + 1)], np.uint64)


def read_delimited(text: str, source: str, delimiter: str | None, is_ragged: bool = False) -> Grid:
    """The cells of a text, whose line ends are line feeds. Spaces never divide ragged rows."""
    if announced := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        text, delimiter = text[announced.end() - 1 :], delimiter or announced[1]
    if delimiter in (None, "|") and _MARKDOWN_RULE.search(text, 0, _SAMPLED_CHARACTERS):
        text, delimiter = _EMPHASIS.sub(r"\2", _RULE.sub("", _MARKDOWN_RULE.sub("", text, 1))), "|"
    delimiter = delimiter or (
        _first_delimiter(text) if is_ragged else _find_delimiter(text, source)
    )
    delimiter = checked_delimiter(delimiter, source)
    if len(text) > limits.MAX_TABLE_CELLS:
        limits.check_limit(source, "cells", text.count(delimiter), limits.MAX_TABLE_CELLS)
    return gather(source, _batches(text, source, delimiter))


def checked_delimiter(given: str, source: str) -> str:
    """The character that a user's delimiter stands for."""
    delimiter = _DELIMITER_NAMES.get(given, given)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"{source}: the delimiter must be one character, not {delimiter!r}")
    return delimiter


def _find_delimiter(text: str, source: str) -> str:
    """The delimiter that leaves the fewest lines in one piece, or with another one in a cell."""
    sample = "".join(islice(filter(str.strip, _lines(text)), _SAMPLED_LINES))
    lines = [line[:1000] for line in re.sub(r'"[^"]*"', "text", sample).strip().split("\n")]
    lines = [line for line in lines if not line.startswith("#")] or lines
    counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    usual = [mark for mark, count in counts.items() if 2 * count > len(lines)]
    present = [m for m, count in counts.items() if count > 2 or any(m in x for x in lines[-3:])]
    words, alike = Counter(len(line.split()) for line in lines).most_common(1)[0]
    if not usual and words > 1 and 2 * alike > len(lines) > 2:
        return " "
    if len(present) < 2:
        spaced = all(" " in line.strip() for line in lines[-3:]) and not set(sample) & set(";,\t")
        return present[0] if present else " " if spaced else ","
    misfits = {
        mark: (sum(not _splits_well(line, mark) for line in lines), mark not in usual)
        for mark in present
    }
    best, second = sorted(present, key=misfits.__getitem__)[:2]
    if misfits[best] < misfits[second]:
        return best
    if "\t" in (best, second):  # a tab beside the delimiter is padding; no name holds one
        other = second if best == "\t" else best
        return other if f"{other}\t" in lines[-1] else "\t"
    raise InputError(
        f"{source}: the cells may be separated by {best!r} or by {second!r}; "
        "say which with delimiter= (--delimiter)"
    )


def _first_delimiter(text: str) -> str:
    """In ragged rows any delimiter may be rare, so the first one outside quotes is taken."""
    found = re.search(r"[\t;,|]", re.sub(r'"[^"]*"|(?m:^#.*)', "", text[:_SAMPLED_CHARACTERS]))
    return found[0] if found else ","


def _splits_well(line: str, delimiter: str) -> bool:
    cells = [cell.strip() for cell in line.split(delimiter)]
    return len(cells) > 1 and all(set(c).isdisjoint(_DELIMITERS) or is_number(c) for c in cells)


def _blocks(text: str, start: int = 0) -> Iterator[str]:
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str) -> Iterator[str]:
    # StringIO takes four bytes for a character, so it gets a block at a time.
    return chain.from_iterable(map(io.StringIO, _blocks(text)))


def _batches(text: str, source: str, delimiter: str) -> Iterator[Batch]:
    """After the last quote every line is a row, so the text can be cut into blocks."""
    quoted = text[: text.find("\n", text.rfind('"')) + 1 or len(text)] if '"' in text else ""
    yield from _parsed(quoted, source, delimiter, 1)
    line = quoted.count("\n") + 1
    for block in _blocks(text, len(quoted)):
        packed = _packed(block, delimiter, line)
        yield from [packed] if packed else _parsed(block, source, delimiter, line)
        line += block.count("\n")


def _packed(block: str, delimiter: str, line: int) -> Batch | None:
    """Rows whose cells each fit a machine word, split with no string made for each cell."""
    if not delimiter.isascii() or delimiter == " " or "\0" in block:
        return None
    data = block.removesuffix("\n").encode(errors="surrogatepass") + b"\n" + bytes(_WORD_BYTES)
    characters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((characters == ord(delimiter)) | (characters == ord("\n")))
    starts = np.concatenate(([0], ends[:-1] + 1))
    lengths = ends - starts
    if lengths.max() > _WORD_BYTES:
        return None
    cells: Sequence[str]
    if (lengths == 1).all():
        cells, picks = _ASCII, characters.take(starts)
    else:
        word_at = np.ndarray(len(data) - _WORD_BYTES, "<u8", data, strides=(1,))
        packed = word_at[starts] & _WORD_MASKS.take(lengths)
        words = np.unique(packed).astype("<u8")
        picks = np.searchsorted(words, packed)
        cells = [word.decode(errors="surrogatepass") for word in words.view("S8").tolist()]
    widths = np.diff(np.flatnonzero(characters.take(ends) == ord("\n")), prepend=-1)
    return Batch(cells, widths, range(line, line + len(widths)), picks)


def _parsed(text: str, source: str, delimiter: str, first_line: int) -> Iterator[Batch]:
    # The added blank line is the last row, unless a quote that was left open swallows it.
    reader = csv.reader(chain(_lines(text), ["\n"]), delimiter=delimiter, skipinitialspace=True)
    line, last_row, last_line = first_line, [""], first_line
    try:
        while rows := list(islice(reader, _BATCH_ROWS)):
            next_line = first_line + reader.line_num
            lines: Sequence[int] = range(line, next_line)
            if len(lines) != len(rows):
                spans = (1 + "".join(row).count("\n") for row in rows[:-1])
                lines = list(accumulate(spans, initial=line))
            yield Batch.of(rows, lines)
            line, last_row, last_line = next_line, rows[-1], lines[-1]
    except csv.Error as error:
        raise InputError(
            f"{source}:{first_line + reader.line_num - 1}: {error}; "
            "is a quote left open above this line?"
        ) from None
    if last_row:
        raise InputError(f"{source}:{last_line}: a quote is opened and never closed")
