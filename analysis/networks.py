"""Systems from networkx graphs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from mdd.errors import InputError

from .system import System


def network(
    graph: Any,
    terminals: Iterable[Hashable] | None = None,
    probability: str | float | Sequence[float] | None = "p",
    *,
    capacity: str | float | Sequence[float] | None = None,
    node_probability: str | float | None = None,
    name: str | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> System:
    """The system that works while a graph's terminals are connected, or that carries a flow.

    The components are the links, named as ``"a-b"``, ``"a->b"`` and ``"a-b#2"`` unless they have
    the attribute ``name``; and then the nodes that can fail.

    Parameters
    ----------
    graph
        A networkx graph, directed or not, with parallel links or not.
    terminals
        The first must reach all the others. None means that every node must reach every other.
    probability
        The attribute that holds each link's availability, or one value for all links. An attribute
        may also hold a `Component`, which several links can share. With None only structural
        questions can be answered.
    capacity
        Makes the performance the maximum flow between two terminals. It is an attribute, or one
        value for all links: the capacity of a working link; or a list with one for each state,
        worst first, and then the probability is such a list too; or a dict from capacities to
        their probabilities.
    node_probability
        Like `probability`, for nodes; one without the attribute never fails. By default it is the
        links' attribute.
    name, memory_limit, time_limit, threads
        As for `System`.

    Examples
    --------
    >>> import networkx as nx
    >>> ring = nx.cycle_graph("abcd")
    >>> ra.network(ring, ["a", "c"], 0.5).availability()
    0.4375
    >>> ra.network(ring, ["a", "c"], 0.5, capacity=10).performance
    array([ 0., 10., 20.])
    """
    from .model.network import Link, Network, Node, network_model

    if not all(hasattr(graph, each) for each in ("nodes", "edges", "is_directed")):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    directed = graph.is_directed()
    described = Network(
        str(name or graph.name or "network"),
        {node: Node(attributes) for node, attributes in graph.nodes(data=True)},
        [Link(tail, head, directed, data) for tail, head, data in graph.edges(data=True)],
    )
    model = network_model(described, terminals, probability, capacity, node_probability)
    return System(model, memory_limit=memory_limit, time_limit=time_limit, threads=threads)
