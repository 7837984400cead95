"""Words that people and machines use for one state, such as ``down``, ``DOWN`` and ``failed``."""

from collections.abc import Container, Mapping
from dataclasses import replace

from ..tabular import Table
from ..tabular.cells import is_number
from ..tabular.labels import GIVE_THE_ORDER, Labels, plain
from ..tabular.words import meaning

_MOST_SHOWN = 10


def labelled(table: Table, labels: Labels | None) -> set[str]:
    """The names of the columns that `labels` is about."""
    if isinstance(labels, Mapping):
        return {column.name for name in labels if (column := table.find(str(name)))}
    return set() if labels is None else set(table.header)


def with_synonyms_merged(table: Table, kept: Container[str]) -> tuple[Table, tuple[str, ...]]:
    """All but the `kept` columns with one word for each meaning, and the assumption of that."""
    columns = []
    merged: dict[str, None] = {}
    for column in table.columns:
        firsts: dict[object, str] = {}
        words = (x for x in column.cells if column.name not in kept and not is_number(plain(x)))
        spellings = {word: firsts.setdefault(meaning(word), word) for word in words}
        columns.append(column.respelt(spellings))
        merged |= {f"{x} = {y}": None for x, y in spellings.items() if plain(x) != plain(y)}
    shown = ", ".join(list(merged)[:_MOST_SHOWN]) + ", ..." * (len(merged) > _MOST_SHOWN)
    note = f"Words of one meaning are one state ({shown}); if they differ, {GIVE_THE_ORDER}."
    return replace(table, columns=tuple(columns)), (note,) * bool(merged)
