"""From a network's file and the user's options to a model."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TypedDict, Unpack

from mdd.errors import InputError, InputWarning, did_you_mean
from mdd.support.files import FilePath
from mdd.support.limits import paced

from ...model.checks import located
from ...model.model import Model
from ...model.network import Capacity, Network, NetworkLink, NetworkNode, Probability, network_model
from .. import limits
from ..tabular import Dialect, TableSource, read_table
from ..tabular.cells import folded, heading
from ..tabular.reader import read_content, read_grid, table_of
from ..tabular.table import listed
from ..tabular.words import seems_to_matter
from ..text import read_text, stem
from . import bare_lines, edge_list, graphml
from .availability import availability_of, is_unavailability, usual_attributes
from .directions import IN_A_GRAPH, IN_A_LIST, with_directions
from .numbers import NumberReader, as_figure, parse_numbers, refuse_thousands
from .terminals import Terminals, find_terminals, terminal_names

_BARE_SUFFIXES = (".edges", ".edgelist")
_TEXT = frozenset({str, type(None)})


class NetworkOptions(TypedDict, total=False):
    """As for `ra.network`, but a number may be given as text."""

    terminals: Terminals
    probability: Probability
    capacity: Capacity
    node_probability: Probability


def read_graphml(
    path: FilePath, encoding: str | None = None, **options: Unpack[NetworkOptions]
) -> Model:
    """The model of the one graph in a GraphML file."""
    named = [given for given in options.values() if isinstance(given, str)]
    network = graphml.parse(read_text(path, encoding), os.fspath(path), stem(path), named)
    return _model(with_directions(network, IN_A_GRAPH), ".", options)


def read_edge_list(
    source: TableSource, dialect: Dialect, directed: bool = False, **options: Unpack[NetworkOptions]
) -> Model:
    """The model of an edge list. `directed` is for the links that do not say so themselves."""
    if not isinstance(directed, bool):
        raise InputError(f"directed must be True or False, not {directed!r:.60}")
    terminals = terminal_names(options.get("terminals"))
    if isinstance(source, str | os.PathLike):
        network = _read_links(os.fspath(source), dialect, directed, terminals)
    else:
        network = edge_list.of_table(read_table(source, dialect), "network", directed, terminals)
    network = with_directions(edge_list.proofread(network), IN_A_LIST)
    model = _model(network, dialect.decimal, options)
    notes = edge_list.mirrored_links(network)
    # Such a row may also be a link that has lost its target.
    if described := [str(key) for key, node in network.nodes.items() if node.attributes]:
        notes += (f"A row with no target describes a node, not a link: {listed(described)}.",)
    return model._replace(assumptions=(*model.assumptions, *notes))


def _read_links(path: str, dialect: Dialect, directed: bool, terminals: list[str]) -> Network:
    dialect.check()
    content = read_content(path, dialect, rows_are="links and nodes")
    if isinstance(content, str):
        # Even with a header, the nodes make up for it.
        limits.check_limit(path, "links and nodes", content.count("\n"), limits.MAX_COMPONENTS)
        is_edges = path.lower().endswith(_BARE_SUFFIXES)
        # In CSV, a name may well hold a "#".
        is_csv = not path.lower().endswith(".txt") or bare_lines.is_delimited(content)
        anywhere = is_edges or not is_csv
        text = bare_lines.without_comments(content, anywhere)
        if not dialect.header and bare_lines.is_bare(text, terminals, path, by_default=is_edges):
            return bare_lines.of_lines(text, path, stem(path), directed, dialect)
        content = text if anywhere else bare_lines.with_commented_header(content)
    grid = read_grid(content, path, dialect, key="source")
    table = table_of(
        grid, dialect, key=edge_list.header_key(grid), names=set(map(folded, terminals))
    )
    return edge_list.of_table(table, stem(path), directed, terminals)


def _model(network: Network, decimal: str | None, options: NetworkOptions) -> Model:
    count = len(network.links) + len(network.nodes)
    limits.check_limit(network.where, "links and nodes", count, limits.MAX_COMPONENTS)
    with located(network.where):
        numbers = _Numbers(network, decimal, options)
    ends = find_terminals(network, options.get("terminals"))
    network = network._replace(
        nodes={key: numbers.of_node(node) for key, node in paced(network.nodes.items())},
        links=list(map(numbers.of_link, paced(network.links))),
    )
    return network_model(network, ends, *numbers.settings)


class _Numbers:
    """Puts the figures of each link and node under the names that `settings` gives."""

    def __init__(self, network: Network, decimal: str | None, options: NetworkOptions) -> None:
        of_links = _attribute_names(network.links)
        of_nodes = _attribute_names(network.nodes.values())
        self._link_keys, probability = _setting(of_links, options.get("probability"))
        self._capacity_keys, capacity = _setting(of_links, options.get("capacity"))
        self._node_keys, node_probability = _setting(of_nodes, options.get("node_probability"))
        if probability is None and not self._link_keys:
            self._link_keys = usual_attributes(of_links, "links", "probability")
        if node_probability is None and not self._node_keys:
            named = set(map(heading, self._link_keys)) if "probability" in options else set()
            self._node_keys = [name for name in of_nodes if heading(name) in named]
            self._node_keys = self._node_keys or usual_attributes(
                of_nodes, "nodes", "node_probability"
            )
        self._name_keys = [name for name in of_links if folded(name) == "name"]
        self._states = len(probability) if isinstance(probability, list | tuple) else 1
        if isinstance(text := options.get("capacity"), str) and not self._capacity_keys:
            refuse_thousands("capacity", text, self._states)
        self.settings: tuple[Probability, Capacity, Probability] = (
            next(iter(self._link_keys), probability),
            next(iter(self._capacity_keys), capacity),
            next(iter(self._node_keys), node_probability),
        )
        keys = [*self._link_keys, *self._capacity_keys, *self._node_keys]
        parts: list[NetworkLink | NetworkNode] = [*network.links, *network.nodes.values()]
        self._availabilities: dict[tuple[object, ...], object] = {}
        self._read = NumberReader((x.attributes.get(key) for x in parts for key in keys), decimal)
        if unused := [x for x in of_links | of_nodes if seems_to_matter(x) and x not in keys]:
            message = f"{network.where}: {listed(unused)} has no effect on the network; ignored"
            warnings.warn(message, InputWarning, stacklevel=2)

    def of_link(self, link: NetworkLink) -> NetworkLink:
        given = link.attributes
        found = {"name": next((given[key] for key in self._name_keys if key in given), "")}
        states = self._states
        with located(link.where):
            if (chances := self._availability(given)) is not None:
                found[self._link_keys[0]] = chances
                if isinstance(chances, list) and not any(map(is_unavailability, self._link_keys)):
                    states = len(chances)
            for key in (key for key in self._capacity_keys if key in given):
                refuse_thousands(key, str(given[key]), states)
                found[self._capacity_keys[0]] = self._read(key, given[key])
        return NetworkLink(link.tail, link.head, link.directed, found, link.where)

    def _availability(self, given: Mapping[str, object]) -> object:
        """Many links have the same text, which is read once."""
        cells = tuple(map(given.get, self._link_keys))
        if not _TEXT.issuperset(map(type, cells)):
            return availability_of(given, self._link_keys, self._read)
        if cells not in self._availabilities:
            self._availabilities[cells] = availability_of(given, self._link_keys, self._read)
        return self._availabilities[cells]

    def of_node(self, node: NetworkNode) -> NetworkNode:
        if not (given := node.attributes):
            return node
        found = dict.fromkeys(self._capacity_keys[:1] if given.keys() & self._capacity_keys else ())
        with located(node.where):
            if (chances := availability_of(given, self._node_keys, self._read)) is not None:
                found[self._node_keys[0]] = chances
        return node._replace(attributes=found)


def _attribute_names(parts: Iterable[NetworkLink | NetworkNode]) -> dict[str, None]:
    return dict.fromkeys(name for part in paced(parts) for name in part.attributes)


def _setting[Setting](
    names: Iterable[str], given: Setting
) -> tuple[list[str], Setting | float | list[float] | None]:
    """The spellings of the attribute that an option names, or else the option's own value."""
    if not isinstance(given, str):
        return [], given
    if keys := [name for name in names if folded(given) in (folded(name), heading(name))]:
        return [given] if given in keys else keys, None
    for decimal in ".,":
        if (numbers := parse_numbers(given, decimal)) is not None:
            return [], as_figure(numbers)
    known = list(names)
    hint = did_you_mean(given, known) or (f"; there are {listed(known)}" if known else "")
    raise InputError(f"{given!r} is no attribute, and no number{hint}")
