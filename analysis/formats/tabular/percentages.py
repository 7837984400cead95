"""Probabilities as percentages. The sign may stand in the heading, in the cell, or in both."""

from decimal import Decimal

from .cells import has_percent_sign, is_in_percent
from .table import Column, Table
from .words import probability_kind

FRACTION_OR_PERCENT = (
    "which may be a fraction or, as the heading says, a percentage; "
    "write % in the cells, or take it out of the heading"
)


def as_fractions(
    table: Table, column: Column, is_availability: bool = False
) -> list[Decimal | None]:
    """Like `Table.numbers`, with the heading's percentages as fractions."""
    numbers = table.numbers(column)
    if not is_in_percent(column.name):
        return numbers
    pairs = list(zip(column.cells, numbers, strict=True))
    bare = {cell: number for cell, number in pairs if number and not has_percent_sign(cell)}
    is_availability |= probability_kind(column.name) == "availability"
    if bare and max(bare.values()) <= 1 and is_availability:
        raise table.cell_error(column, next(iter(bare)), FRACTION_OR_PERCENT)
    return [bare[cell].scaleb(-2) if cell in bare else number for cell, number in pairs]


def advice(column: Column) -> str:
    """For a probability above 1, under a heading that has no sign."""
    return f"; for percentages, head the column '{column.name} (%)'"
