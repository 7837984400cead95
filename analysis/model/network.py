"""Networks: from nodes and links with attributes to a model."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from mdd import graphs
from mdd.errors import InputError, did_you_mean, unknown_name
from mdd.graphs.brackets import of_parts, of_whole
from mdd.support.distributions import complement
from mdd.support.limits import Limits, paced
lazy from mdd import Diagram, Manager
lazy from mdd.core.bracket import Round

from .block import SearchedBlock
from .checks import located
from .component import Component
from .expression import exact_number
from .model import Model

type Probability = str | float | Sequence[float] | Component | None
"""The name of an attribute, or one value for all."""
type Capacity = str | float | Sequence[float] | Mapping[float, float] | None
type Attribute = Any
"""As a file or a networkx graph gives it. It is checked here, as it becomes part of a component."""

_MOST_CAPACITY = 1 << 60


class NetworkNode(NamedTuple):
    attributes: Mapping[str, Attribute]
    where: str = ""
    """``path:line``, if it is from a file."""


class NetworkLink(NamedTuple):
    tail: Hashable
    head: Hashable
    directed: bool
    attributes: Mapping[str, Attribute]
    where: str = ""


class Network(NamedTuple):
    name: str
    nodes: Mapping[Hashable, NetworkNode]
    links: Sequence[NetworkLink]
    where: str = ""


class NetworkBlock(SearchedBlock):
    """A property of a graph. The inputs are the links, then the nodes that can fail."""

    def __init__(self, wanted: graphs.Property, performance_scale: int | None = None) -> None:
        self.wanted = wanted
        self.sizes = wanted.sizes
        self.ceiling = wanted.ceiling
        self.performance_scale = performance_scale
        self._plan: graphs.Plan | None = None

    @classmethod
    def of_flow(
        cls, graph: graphs.Topology, capacities: Sequence[Sequence[int | Fraction]]
    ) -> NetworkBlock:
        scale = math.lcm(*(each.denominator for states in capacities for each in states))
        whole = [[int(each * scale) for each in states] for states in capacities]
        wanted = graphs.Property(graph, whole)
        if max([wanted.ceiling // 2, *(states[-1] for states in whole)]) > _MOST_CAPACITY:
            raise InputError("the capacities are too large, or too finely divided, to add exactly")
        return cls(wanted, scale)

    def plan(self, limits: Limits) -> graphs.Plan:
        if self._plan is None:
            self._plan = graphs.Plan(self.wanted, limits)
        return self._plan

    def brackets(
        self, chances: Sequence[Sequence[float]], limits: Limits, peers: Sequence[SearchedBlock]
    ) -> Sequence[Iterator[Round]]:
        """A search of the whole network, and searches of its parts."""
        wanted, networks = self.wanted, (x for x in peers if isinstance(x, NetworkBlock))
        if twin := next((x for x in networks if x.wanted.graph.links == wanted.graph.links), None):
            plan = graphs.Plan(wanted, limits, like=twin.plan(limits))
        else:
            plan = self.plan(limits)
        return of_whole(wanted, plan, chances, limits), of_parts(wanted, chances, limits)

    def value_in(self, states: Sequence[int]) -> int:
        return self.wanted.value_in(states)

    def search(self, manager: Manager) -> Diagram:
        return self.plan(manager.limits.running()).diagram(manager)


def network_model(
    network: Network,
    terminals: Iterable[Hashable] | None,
    probability: Probability,
    capacity: Capacity = None,
    node_probability: Probability = None,
) -> Model:
    """The model that `ra.network` describes."""
    numbers = {node: number for number, node in enumerate(network.nodes)}
    with located(network.where):
        ends = _terminals(network, terminals, is_flow=capacity is not None)
        fallible = _fallible_nodes(network, probability, node_probability)
    parts = _Parts([*network.links, *fallible.values()], probability)
    capacities = []
    for link in paced(network.links):
        with located(link.where):
            capacities.append(parts.add_link(link, probability, capacity))
    for key, node in paced(network.nodes.items()):
        with located(node.where):
            if isinstance(capacity, str) and capacity in node.attributes:
                raise InputError(
                    f"node {key!r} has a {capacity!r}, but only links can limit a flow; "
                    "make it two nodes with a link between them"
                )
            if key in fallible:
                parts.add_node(key, fallible[key].attributes["probability"])
    graph = graphs.Topology(
        tuple(graphs.Link(numbers[x.tail], numbers[x.head], x.directed) for x in network.links),
        tuple(numbers[end] for end in ends),
        tuple(numbers[node] for node in fallible),
    )
    with located(network.where):
        block = (
            NetworkBlock(graphs.Property(graph, mutually=terminals is None))
            if capacity is None
            else NetworkBlock.of_flow(graph, capacities)
        )
    return Model(
        network.name,
        block(*parts.inputs),
        tuple(dict.fromkeys(parts.inputs)),
        levels=2 if capacity is None else None,
        assumptions=(_criterion(graph, ends, terminals is None, capacity is not None),),
    )


def _terminals(network: Network, given: Iterable[Hashable] | None, is_flow: bool) -> list[Hashable]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable | None):
        raise InputError(f"terminals must be a list of nodes, not {given!r:.60}")
    has_source = is_flow or any(link.directed for link in network.links)
    if has_source and isinstance(given, set | frozenset):
        raise InputError("the first terminal is the source, so give them as a list, not as a set")
    ends = list(network.nodes if given is None else given)
    for end in ends:
        if not _is_node(end, network):
            for alike in (node for node in network.nodes if str(node) == str(end)):
                raise InputError(f"unknown node {end!r}; did you mean {alike!r}?")
            raise unknown_name("node", end, map(str, network.nodes))
    if is_flow and (given is None or len(ends) != 2):
        raise InputError("a flow needs two terminals (--terminals): the source and the sink")
    if len(set(ends)) < len(ends):
        raise InputError("a terminal is named twice")
    if len(ends) < 2:
        raise InputError(f"a network needs at least two terminals, not {len(ends)}")
    return ends


def _is_node(end: Hashable, network: Network) -> bool:
    try:
        return end in network.nodes
    except TypeError:  # it cannot be hashed
        return False


def _fallible_nodes(
    network: Network, of_links: Probability, of_nodes: Probability
) -> dict[Hashable, NetworkNode]:
    """The nodes that can fail, each with just the attribute "probability"."""
    key = of_links if of_nodes is None and isinstance(of_links, str) else of_nodes
    given = {
        name: NetworkNode(
            {"probability": node.attributes.get(key) if isinstance(key, str) else key}
        )
        for name, node in network.nodes.items()
    }
    found = {name: x for name, x in given.items() if x.attributes["probability"] is not None}
    if isinstance(of_nodes, str) and not found:
        known = {str(name) for node in network.nodes.values() for name in node.attributes}
        raise InputError(f"no node has the attribute {of_nodes!r}{did_you_mean(of_nodes, known)}")
    return found


class _Parts:
    """The component of each link and node in turn; those that we make get names of their own."""

    def __init__(
        self, described: Iterable[NetworkLink | NetworkNode], probability: Probability
    ) -> None:
        given = (value for each in described for value in each.attributes.values())
        self.inputs: list[Component] = []
        self._uses = {x.name: 1 for x in (probability, *given) if isinstance(x, Component)}

    def add_link(
        self, link: NetworkLink, probability: Probability, capacity: Capacity
    ) -> Sequence[int | Fraction]:
        """Returns the link's capacity in each state, if the network carries a flow."""
        name = _name_of(link)
        if capacity is None:
            self._add_binary(
                name, _attribute(link, name, probability), "; for a flow give capacity="
            )
            return ()
        states = _attribute(link, name, capacity)
        if isinstance(states, Mapping):
            pairs = sorted((_capacity(name, each), p) for each, p in states.items())
            states, chances = [each for each, _ in pairs], [p for _, p in pairs]
        else:
            chances = _attribute(link, name, probability)
        capacities = _capacities(name, states)
        if isinstance(chances, Component):
            component = chances
        elif chances is None:
            component = Component(self._fresh(name), performance=capacities)
        else:
            component = Component(self._fresh(name), chances, performance=capacities)
        if component.state_count != len(capacities):
            raise InputError(
                f"link {name!r} has {component.state_count} states, "
                f"but {len(capacities)} capacities"
            )
        self.inputs.append(component)
        return capacities

    def add_node(self, node: Hashable, probability: Attribute) -> None:
        self._add_binary(str(node), probability)

    def _add_binary(self, name: str, given: Attribute, hint: str = "") -> None:
        if type(given) is float and 0 <= given <= 1:
            given = [complement(given), given]  # which a component takes with the fewest checks
        if not isinstance(given, Component):
            given = Component(self._fresh(name), given, states=2 if given is None else None)
        if given.state_count != 2:
            raise InputError(f"{name!r} must have 2 states, not {given.state_count}{hint}")
        self.inputs.append(given)

    def _fresh(self, name: str) -> str:
        fresh = name
        while fresh in self._uses:
            self._uses[name] += 1
            fresh = f"{name}#{self._uses[name]}"
        self._uses[fresh] = 1
        return fresh


def _name_of(link: NetworkLink) -> str:
    given = link.attributes.get("name")
    # A table of links has None or NaN where one has no name.
    is_blank = given is None or (isinstance(given, float) and math.isnan(given)) or not str(given)
    return f"{link.tail}{'->' if link.directed else '-'}{link.head}" if is_blank else str(given)


def _attribute(link: NetworkLink, name: str, key: Probability | Capacity) -> Attribute:
    """The link's attribute if the key is text; any other key is itself the value for all links."""
    if not isinstance(key, str):
        return key
    if link.attributes.get(key) is None:
        hint = "" if key in link.attributes else did_you_mean(key, map(str, link.attributes))
        raise InputError(f"link {name!r} has no {key!r}{hint}")
    return link.attributes[key]


def _capacities(name: str, given: object) -> list[int | Fraction]:
    is_list = not isinstance(given, str | bytes | Set)
    states = given if is_list and isinstance(given, Iterable) else (0, given)
    capacities = [_capacity(name, each) for each in states]
    if any(better < worse for worse, better in pairwise(capacities)):
        raise InputError(f"the capacities of link {name!r} must be listed worst first")
    return capacities


def _capacity(name: str, given: object) -> int | Fraction:
    try:
        if not isinstance(given, bool) and (number := exact_number(given)) >= 0:
            return number
    except InputError:
        pass
    raise InputError(f"a capacity of link {name!r} must be finite and 0 or more, not {given!r:.60}")


def _criterion(graph: graphs.Topology, ends: list[Hashable], is_all: bool, is_flow: bool) -> str:
    first, *others = (repr(str(end)) for end in ends[:8])
    rest = ", ".join(others) + (f" and {len(ends) - 8} more" if len(ends) > 8 else "")
    if is_flow:
        return f"The performance is the maximum flow from {first} to {rest}."
    if is_all:
        return "The network works if every node reaches every other."
    return (
        f"The network works if {first} {'reaches' if graph.is_directed else 'is joined to'} {rest}."
    )
