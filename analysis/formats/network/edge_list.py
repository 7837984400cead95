"""Edge lists: a table with a row for each link, or the bare lines that networkx writes."""

from __future__ import annotations

import re
import warnings
from collections.abc import Hashable, Iterator
from typing import Any

from mdd.errors import InputError, InputWarning

from ...model.network import Link, Network, Node
from ..table import Column, Table
from ..table.cells import folded
from ..table.table import listed

_END_COLUMNS = (("source", "target"), ("from", "to"), ("node1", "node2"), ("u", "v"))
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_COMMENT = re.compile(r"^(\S+\s+[^\s{]+(?:\s+[^\s{#]+)?)\s+#.*")
_LONGEST_DICT = 100_000


def of_table(table: Table, name: str, directed: bool) -> Network:
    """A row with no target describes a node."""
    tails, heads = _end_columns(table)
    directions = table.find("directed")
    others = [column for column in table.columns if column not in (tails, heads, directions)]
    nodes: dict[Hashable, Node] = {}
    links = []
    for row in range(len(table)):
        tail, head, where = tails[row], heads[row], table.where(row)
        attributes = {column.name: column[row] for column in others if column[row]}
        if not tail:
            raise table.cell_error(tails, "", "where a node is needed")
        if not head:
            if nodes.get(tail, Node({})).attributes:
                raise table.error(row, f"there are two rows for the node {tail!r}")
            nodes[tail] = Node(attributes, where)
            continue
        cell = directions[row] if directions else ""
        if directions and cell and folded(cell).removesuffix(".0") not in _TRUTH:
            raise table.cell_error(directions, cell, "where true or false is needed")
        is_directed = _TRUTH[folded(cell).removesuffix(".0")] if cell else directed
        links.append(Link(tail, head, is_directed, attributes, where))
        for end in (tail, head):
            nodes.setdefault(end, Node({}, where))
    linked = {end for link in links for end in (link.tail, link.head)}
    for key, node in nodes.items():
        if key not in linked:
            raise InputError(f"{node.where}: the row has no target, and no link ends at {key!r}")
    return Network(name, nodes, links, table.source)


def proofread(network: Network) -> Network:
    """Nothing declares the nodes of an edge list, so a slip in a name would cut a link silently."""
    spellings: dict[str, Hashable] = {}
    for key, node in network.nodes.items():
        first = spellings.setdefault(folded(str(key)).removesuffix(".0").rstrip(".,;"), key)
        if first != key:
            message = f"{node.where}: {key!r} and {first!r} are read as two different nodes"
            warnings.warn(message, InputWarning, stacklevel=2)
    return network


def _end_columns(table: Table) -> tuple[Column, Column]:
    for names in _END_COLUMNS:
        tails, heads = map(table.find, names)
        if tails and heads:
            return tails, heads
    raise table.error(
        None, f"an edge list needs the columns source and target, not {listed(table.header)}"
    )


def has_header(text: str) -> bool:
    words = set(re.findall(r"\w+", next((line for _, line in _lines(text)), "").lower()))
    return any(words.issuperset(names) for names in _END_COLUMNS if names != ("u", "v"))


def of_lines(text: str, file: str, name: str, directed: bool) -> Network:
    """Each line is ``a b``, then perhaps a probability, or attributes as a Python dict."""
    nodes: dict[Hashable, Node] = {}
    links = []
    for number, line in _lines(text):
        where = f"{file}:{number}"
        before, brace, rest = _COMMENT.sub(r"\1", line).partition("{")
        words = before.split()
        if not 2 <= len(words) <= (2 if brace else 3):
            raise InputError(
                f"{where}: expected two nodes and perhaps a probability, not {line[:80]!r}; "
                "for more, begin with a line of column names, such as: source target p capacity"
            )
        bare = {"p": words[2]} if len(words) > 2 else {}
        attributes = _literal(brace + rest, where) if brace else bare
        links.append(Link(words[0], words[1], directed, attributes, where))
        for end in words[:2]:
            nodes.setdefault(end, Node({}, where))
    return Network(name, nodes, links, file)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield number, line.strip()


def _literal(text: str, where: str) -> dict[str, Any]:
    from ast import literal_eval

    try:
        found = literal_eval(text) if len(text) <= _LONGEST_DICT else None
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise InputError(f"{where}: the attributes must be a dict of plain values: {text[:80]!r}")
    return {str(key): value for key, value in found.items()}
