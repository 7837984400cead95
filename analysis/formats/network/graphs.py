"""Graphs of networkx."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Real

lazy import networkx

from mdd.errors import InputError
from mdd.support.limits import paced

from ...model.model import Model
from ...model.network import Capacity, Network, NetworkLink, NetworkNode, Probability, network_model
from .. import limits
from .availability import from_unavailability, is_unavailability
from .directions import IN_A_GRAPH, with_directions
from .terminals import by_id_or_label


def read_graph(
    graph: networkx.Graph,
    name: str | None,
    terminals: Iterable[Hashable] | None,
    probability: Probability,
    capacity: Capacity,
    node_probability: Probability,
) -> Model:
    """The model that `ra.network` describes."""
    if not all(hasattr(graph, each) for each in ("nodes", "edges", "is_directed")):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    count = graph.number_of_nodes() + graph.number_of_edges()
    limits.check_limit("graph", "links and nodes", count, limits.MAX_COMPONENTS)
    failures = {x for x in (probability, node_probability) if isinstance(x, str)}
    failures = set(filter(is_unavailability, failures))

    def completed(own: Mapping[str, object], kind: str) -> dict[str, object]:
        # networkx leaves GraphML's defaults with the graph, and reads an empty <data> as "".
        defaults = graph.graph.get(f"{kind}_default")
        given = dict(defaults) if isinstance(defaults, Mapping) else {}
        given |= {k: x for k, x in own.items() if not (isinstance(x, str) and not x)}
        for key in failures.intersection(given):
            if isinstance(given[key], Real | list | tuple):
                given[key] = from_unavailability(key, given[key])
        return given

    directed = graph.is_directed()
    network = Network(
        str(name or graph.name or "network"),
        {node: NetworkNode(completed(own, "node")) for node, own in paced(graph.nodes(data=True))},
        [
            NetworkLink(tail, head, directed, completed(own, "edge"))
            for tail, head, own in paced(graph.edges(data=True))
        ],
    )
    network = with_directions(network, IN_A_GRAPH)
    for link in (link for link in network.links if link.directed and not directed):
        raise InputError(
            f"the link between {link.tail!r} and {link.head!r} is marked as directed, "
            "but an undirected graph does not keep which way; use a DiGraph"
        )
    if isinstance(terminals, list | tuple):
        terminals = by_id_or_label(network, terminals)
    return network_model(network, terminals, probability, capacity, node_probability)
