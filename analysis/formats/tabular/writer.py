"""Writing a table that is safe to open in a spreadsheet, and that reads back as it was."""

import codecs
import os
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, islice

from mdd.errors import InputError
from mdd.support.files import FilePath, atomic_write

from .cells import guarded, is_number

_BATCH_ROWS = 4096
_SUFFIXES = (".csv", ".tsv", ".txt", "")


def write_table(path: FilePath, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write CSV, or TSV if the path ends in ``.tsv``. A failure leaves an old file whole.

    A cell is text, a number, or None for a blank. The file is UTF-8.
    """
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{path}: a table is written as .csv or .tsv, not as {suffix}")
    delimiter = "\t" if suffix == ".tsv" else ","
    lines = (delimiter.join(map(_field, row)) + "\n" for row in chain([header], rows))
    with atomic_write(path) as file:
        # Excel reads UTF-8 only after a byte-order mark, which other programs are better without.
        first = "".join(islice(lines, _BATCH_ROWS))
        file.write(b"" if first.isascii() else codecs.BOM_UTF8)
        try:
            file.write(first.encode())
            while batch := "".join(islice(lines, _BATCH_ROWS)):
                file.write(batch.encode())
        except UnicodeEncodeError as error:
            bad = error.object[error.start]
            raise InputError(f"{path}: cannot write {bad!r}, which is no character") from None


@lru_cache(maxsize=4096, typed=True)
def _field(cell: object) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = cell if is_number(cell) else guarded(cell)
    # Every delimiter is quoted, since a spreadsheet may split at another one than ours.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;|\t\r\n]', text) else text
