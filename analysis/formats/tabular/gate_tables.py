"""Telling a fault tree's table of gates from others, whatever its header."""

import re
from collections.abc import Sequence

from .cells import folded, is_number
from .words import is_state_word

_GATE = re.compile(
    r"(n?and|[nx]?or|not|vote|voting|atleast|koon|kofn|k/n|inhibit|pand)[-_]?(gate)?(\(?[\d/]+\)?)?"
    r"|\d+(/|oo|of|-?out-?of-?)\d+|[*+]"
)
_EVENT = re.compile(r"(basic|house|undeveloped)?[-_]?(event)?|be")
_HEADINGS = {"gate", "gatetype", "inputs", "children", "parent"}


def gate_type_column(rows: Sequence[Sequence[str]]) -> int | None:
    """Where the gates' types stand, if these are the first rows of a table of gates.

    The rows are equally long, and include the header if there is one.
    """
    for position in range(len(rows[0])):
        types = [folded(row[position]) for row in rows]
        gates = [row for row, kind in zip(rows, types, strict=True) if _GATE.fullmatch(kind)]
        start = rows.index(gates[0]) if gates else len(rows)
        strays = sum(not (_GATE.fullmatch(x) or _EVENT.fullmatch(x)) for x in types[start:])
        if not gates or strays > len(gates) // 2:
            continue
        names = [row[1 if position == 0 else position - 1] for row in gates if len(row) > 1]
        if not names or any(not x or is_number(x) or is_state_word(x) for x in names):
            continue
        is_headed = any(_HEADINGS.intersection(map(folded, row)) for row in rows[:start])
        is_bare = start == 0 and all(sum(map(bool, row)) > 2 for row in gates)
        inputs = {word for row in rows for x in row[max(position + 1, 2) :] for word in x.split()}
        has_word = any(not folded(row[position])[0].isdigit() for row in gates)
        is_tree = has_word and len(set(names)) == len(names) and not inputs.isdisjoint(names)
        if is_headed or is_tree or (is_bare and has_word and not strays and _all_words(rows)):
            return position
    return None


def _all_words(rows: Sequence[Sequence[str]]) -> bool:
    return not any(is_state_word(cell) or cell in ("0", "1") for row in rows for cell in row)
