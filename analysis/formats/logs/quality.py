"""Which of a historian's readings are to be believed."""

import re

import numpy as np

from mdd.support.arrays import Booleans

from ..tabular import Column, Table
from ..tabular.cells import folded, is_number
from .headings import QUALITY, VERDICT, bare, headed

_GOOD = re.compile(r"|good.*|ok|true|19[2-5]|21[6-9]")
"""The numbers are those of OPC."""
_YES = re.compile(r"1|y(es)?")
_NOT_GOOD = re.compile(r"(bad|uncertain|questionable|substituted).*")


def quality_columns(table: Table, states: list[Column]) -> list[Column]:
    """At most one. `states` are those that may hold the states, of which one must be left."""
    named = [x for x in headed(table, QUALITY) if states != [x]]
    if with_good := [x for x in named if any(_is_good(x, cell) for cell in x.cells if cell)]:
        return with_good[:1]
    for column in named:
        # Makers number qualities as they like, but one that never changes marks no row.
        if len(codes := [x for x in column.cells if x]) > 1 or not all(map(is_number, codes)):
            cause = "and no row is 'Good'; write that for the good ones, or remove the column"
            raise table.cell_error(column, codes[0], cause)
    return _status_of_values(table, states)


def good_rows(table: Table, qualities: list[Column]) -> Booleans:
    is_good = np.ones(len(table), dtype=np.bool_)
    for column in qualities:
        is_good = np.array([_is_good(column, cell) for cell in column.cells])[column.codes]
        if bad := int(np.sum(~is_good)):
            rows = f"{bad:,} row{'s' * (bad > 1)}"
            table.warn(f"the state is taken as unknown in {rows} whose quality is not 'good'")
    return is_good


def _is_good(column: Column, cell: str) -> bool:
    word = folded(cell)
    return bool(_GOOD.fullmatch(word) or (VERDICT.fullmatch(bare(column)) and _YES.fullmatch(word)))


def _status_of_values(table: Table, states: list[Column]) -> list[Column]:
    """Beside ``Value``, a historian's ``Status`` of ``Good`` or ``Bad`` is that value's quality."""
    value, status = table.find("value"), table.find("status")
    if value is None or status is None or len(states) != 2:
        return []
    words = list(map(folded, status.cells))
    is_quality = all(x.startswith("good") or _NOT_GOOD.fullmatch(x) for x in filter(None, words))
    if not is_quality:
        return []
    if any(map(_NOT_GOOD.fullmatch, words)):  # then it could be the state too
        table.warn(f"the column {status.name!r} is taken for the quality of {value.name!r}")
    return [status]
