"""Edge lists as tables, with a row for each link."""

import re
import warnings
from collections.abc import Collection, Hashable

from mdd.errors import InputError, InputWarning
from mdd.support.limits import paced

from ...model.network import Network, NetworkLink, NetworkNode
from ..tabular import Column, Table
from ..tabular.cells import folded, is_error, is_missing, quoted
from ..tabular.grid import SAMPLED_ROWS, Grid
from ..tabular.table import listed

_COMMENT = re.compile(r"(?<=.)#\D.*")
END_COLUMNS = (
    ("source", "target"),
    ("from", "to"),
    ("node1", "node2"),
    ("fromnode", "tonode"),
    ("from_node", "to_node"),
    ("from_bus", "to_bus"),
    ("source", "destination"),
    ("origin", "destination"),
    ("nodea", "nodeb"),
    ("node_a", "node_b"),
    ("src", "dst"),
    ("u", "v"),
)


def of_table(table: Table, name: str, directed: bool, terminals: Collection[str]) -> Network:
    """A row with no target describes a node."""
    tails, heads = _end_columns(table)
    others = [
        column.blanked(set(filter(is_missing, column.cells)))
        for column in table.columns
        if column not in (tails, heads)
    ]
    if absent := set(filter(is_missing, heads.cells)).difference(tails.cells, terminals):
        row = heads.first_row(min(absent))
        message = f"{table.where(row)}: the target {heads[row]!r} is taken for none, not for a node"
        warnings.warn(message, InputWarning, stacklevel=2)
        heads = heads.blanked(absent)
    for column in (tails, heads):
        for cell in paced(column.cells):
            if is_error(cell) or cell == "?" or (not cell and column is tails):
                raise table.cell_error(column, cell, "where a node is needed")
    nodes: dict[Hashable, NetworkNode] = {}
    links = []
    for row in paced(range(len(table))):
        tail, head, where = tails[row], heads[row], table.where(row)
        attributes = {column.name: cell for column in others if (cell := column[row])}
        if not head:
            if nodes.get(tail, NetworkNode({})).attributes:
                raise table.error(row, f"there are two rows for the node {tail!r}")
            nodes[tail] = NetworkNode(attributes, where)
            continue
        links.append(NetworkLink(tail, head, directed, attributes, where))
        for end in (tail, head):
            nodes.setdefault(end, NetworkNode({}, where))
    linked = {end for link in links for end in (link.tail, link.head)}
    for key, node in nodes.items():
        if key not in linked:
            raise InputError(f"{node.where}: the row has no target, and no link ends at {key!r}")
    return Network(name, nodes, links, table.source)


def header_key(grid: Grid) -> str | None:
    """A cell that marks the header: the first to name an end. Later ones may name nodes."""
    for row in range(len(grid.lines))[:SAMPLED_ROWS]:
        cells = set(map(folded, grid.texts(row)))
        for names in END_COLUMNS:
            if cells.issuperset(names):
                return names[0]
    return None


def refuse_as_node(cell: str, where: str) -> None:
    """Raise if the cell is empty, or a spreadsheet's error."""
    if not cell or is_error(cell):
        raise InputError(f"{where}: a node is needed, not {quoted(cell) if cell else 'a blank'}")


def proofread(network: Network) -> Network:
    """Nothing declares the nodes of an edge list, so a slip in a name would cut a link silently."""
    spellings: dict[str, Hashable] = {}
    for key, node in paced(network.nodes.items()):
        word = _COMMENT.sub("", folded(str(key)))
        first = spellings.setdefault(word.removesuffix(".0").rstrip(".,;"), key)
        if first != key:
            message = f"{node.where}: {key!r} and {first!r} are read as two different nodes"
            warnings.warn(message, InputWarning, stacklevel=2)
    return network


def mirrored_links(network: Network) -> tuple[str, ...]:
    """The assumption about a list that has every link from both its ends, as a matrix does."""
    links = [link for link in paced(network.links) if link.tail != link.head]
    ends = {(link.tail, link.head) for link in paced(links)}
    if not links or any(x.directed or (x.head, x.tail) not in ends for x in paced(links)):
        return ()
    text = (
        "Every link is listed in both directions, and is read as two parallel links; "
        "if it is one, list it once, or give directed=True (--directed)."
    )
    warnings.warn(f"{network.where}: {text}", InputWarning, stacklevel=2)
    return (text,)


def _end_columns(table: Table) -> tuple[Column, Column]:
    for names in END_COLUMNS:
        tails, heads = map(table.find, names)
        if tails and heads:
            return tails, heads
    raise table.error(
        None, f"an edge list needs the columns source and target, not {listed(table.header)}"
    )
