"""Words that people and machines use for one state, such as ``down``, ``DOWN`` and ``failed``."""

from dataclasses import replace

from ..tabular import Table
from ..tabular.cells import is_number
from ..tabular.labels import GIVE_THE_ORDER, plain
from ..tabular.words import meaning

_MOST_SHOWN = 10


def with_synonyms_merged(table: Table) -> tuple[Table, tuple[str, ...]]:
    """Each column with its first word for each meaning, and the assumption that says so."""
    columns = []
    merged: dict[str, None] = {}
    for column in table.columns:
        firsts: dict[object, str] = {}
        words = (cell for cell in column.cells if not is_number(plain(cell)))
        spellings = {word: firsts.setdefault(meaning(word), word) for word in words}
        columns.append(column.respelt(spellings))
        merged |= {f"{x} = {y}": None for x, y in spellings.items() if plain(x) != plain(y)}
    shown = ", ".join(list(merged)[:_MOST_SHOWN]) + ", ..." * (len(merged) > _MOST_SHOWN)
    note = f"Words of one meaning are one state ({shown}); if they differ, {GIVE_THE_ORDER}."
    return replace(table, columns=tuple(columns)), (note,) * bool(merged)
