"""Systems from networkx graphs."""

from collections.abc import Hashable, Iterable

lazy import networkx

from mdd.support.limits import Limits

from .formats.network.graphs import read_graph
from .model.network import Capacity, Probability
from .system import TOLERANCE, System


def network(
    graph: networkx.Graph,
    terminals: Iterable[Hashable] | None = None,
    probability: Probability = "p",
    *,
    capacity: Capacity = None,
    node_probability: Probability = None,
    name: str | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    tolerance: float = TOLERANCE,
) -> System:
    """The system that works while a graph's terminals are connected, or that carries a flow.

    The components are the links, named as ``"a-b"``, ``"a->b"`` and ``"a-b#2"`` unless they have
    the attribute ``name``; and then the nodes that can fail.

    Parameters
    ----------
    graph
        A networkx graph, directed or not, with parallel links or not. The defaults of a GraphML
        file, which networkx keeps with the graph, hold where an attribute is absent.
    terminals
        The first must reach all the others. None means that every node must reach every other.
        A node may be given by its attribute ``label`` or ``name``.
    probability
        The attribute that holds each link's availability, or one value for all links. An attribute
        may also hold a `Component`, which several links can share. With None only structural
        questions can be answered. An attribute named as the probability of failure, such as
        ``"unavailability"``, is taken for that.
    capacity
        Makes the performance the maximum flow between two terminals. It is an attribute, or one
        value for all links: the capacity of a working link; or a list with one for each state,
        worst first, and then the probability is such a list too; or a dict from capacities to
        their probabilities.
    node_probability
        Like `probability`, for nodes; one without the attribute never fails. By default it is the
        links' attribute.
    name, memory_limit, time_limit, threads, tolerance
        As for `System`.

    Returns
    -------
    System
        With two levels; or, for a flow, with a level for each of its values.

    Raises
    ------
    mdd.InputError
        If a terminal is no node, or a link lacks its attribute or has an impossible value.
    mdd.LimitError
        If the graph is too large, or a limit is reached.

    Examples
    --------
    >>> import networkx as nx
    >>> ring = nx.cycle_graph("abcd")
    >>> ra.network(ring, ["a", "c"], 0.5).availability()
    0.4375
    >>> ra.network(ring, ["a", "c"], 0.5, capacity=10).performance
    array([ 0., 10., 20.])
    """
    with Limits.of(memory_limit, time_limit, threads).enforced():
        model = read_graph(graph, name, terminals, probability, capacity, node_probability)
    return System(
        model,
        memory_limit=memory_limit,
        time_limit=time_limit,
        threads=threads,
        tolerance=tolerance,
    )
