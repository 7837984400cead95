import csv
import itertools
import math
import pickle
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import topohub

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
BRIDGE = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]


def backbone(name):
    return nx.node_link_graph(topohub.get(name), edges="edges")


def test_the_published_networks(shared):
    with open(shared / "networks" / "expected.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6
    for row in rows:
        if row["network"].startswith("grid"):
            side = int(row["network"].rpartition("x")[2])
            graph, ends = nx.grid_2d_graph(side, side), [(0, 0), (side - 1, side - 1)]
        else:
            graph = nx.relabel_nodes(backbone(row["network"]), str)
            ends = [row["source"], row["target"]]
        for terminals, column in ((ends, "two_terminal"), (None, "all_terminal")):
            found = ra.network(graph, terminals, 0.9).availability()
            assert found == approx(float(row[column]), rel=1e-12)


def test_ta2_has_as_many_minimal_paths_as_kirchhoff_counts_spanning_trees():
    graph = backbone("sndlib/ta2")
    trees = np.linalg.det(nx.laplacian_matrix(graph, weight=None).toarray()[1:, 1:])
    paths = ra.minimal_path_vectors(ra.network(graph, None, 0.9), 1)
    assert paths.count() == approx(trees, rel=1e-10)


def random_network(kind, rng, links):
    graph = kind()
    graph.add_nodes_from(range(rng.randint(2, 4)))
    nx.add_path(graph, graph)
    while rng.random() < 0.95 and graph.number_of_edges() < links:
        graph.add_edge(*rng.choices(list(graph), k=2))
    for node in rng.sample(list(graph), rng.randint(0, 2)):
        graph.nodes[node]["p"] = rng.random()
    return graph


def enumerated(graph, outcomes_of, value_of):
    """`outcomes_of` gives a link's (capacity, probability) pairs."""
    links, found = list(graph.edges(data=True)), Counter()
    nodes = [[(x, 1 - p), (None, p)] for x, p in graph.nodes(data="p") if p is not None]
    for state in itertools.product(*(outcomes_of(data) for *_, data in links), *nodes):
        failed = {node for node, _ in state[len(links) :]}
        left = nx.DiGraph() if graph.is_directed() else nx.Graph()
        left.add_nodes_from(graph)
        for (a, b, _), (capacity, _) in zip(links, state, strict=False):
            if capacity and not failed & {a, b}:
                before = left.get_edge_data(a, b, {"capacity": 0})["capacity"]
                left.add_edge(a, b, capacity=before + capacity)
        found[value_of(left)] += math.prod(p for _, p in state)
    return found


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(12))
def test_connection_against_enumeration(kind, seed):
    rng = random.Random(seed)
    graph = random_network(kind, rng, 7)
    for *_, data in graph.edges(data=True):
        data["p"] = rng.random()
    terminals = rng.sample(list(graph), rng.randint(2, len(graph))) if seed % 3 else None
    pairs = list(itertools.product(terminals[:1] if terminals else graph, terminals or graph))
    expected = enumerated(
        graph,
        lambda data: [(0, 1 - data["p"]), (1, data["p"])],
        lambda left: all(nx.has_path(left, *pair) for pair in pairs),
    )
    found = ra.network(graph, terminals).state_probabilities()
    assert found == approx([expected[False], expected[True]], rel=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_flow_against_enumeration(kind, seed):
    rng = random.Random(seed)
    graph = random_network(kind, rng, 5)
    for *_, data in graph.edges(data=True):
        data["mw"] = sorted(rng.sample([0, 0, 0.25, 1, 1.5, 4], rng.randint(2, 3)))
        data["p"] = np.random.default_rng(rng.randrange(99)).dirichlet([1] * len(data["mw"]))
    expected = enumerated(
        graph,
        lambda data: list(zip(data["mw"], data["p"], strict=True)),
        lambda left: nx.maximum_flow_value(left, 0, len(graph) - 1),
    )
    system = ra.network(graph, [0, len(graph) - 1], capacity="mw")
    found = dict(zip(system.performance, system.state_probabilities(), strict=True))
    assert found == approx(dict(expected), rel=1e-12)


@pytest.mark.parametrize(
    ("probability", "capacity"), [(0.9, 1), ([0.1, 0.9], [0, 1]), (None, {1: 0.9, 0: 0.1})]
)
def test_the_flow_bridge(probability, capacity):
    system = ra.network(nx.Graph(BRIDGE), ["s", "t"], probability, capacity=capacity)
    assert system.state_probabilities() == approx([0.02152, 0.32238, 0.6561], rel=1e-12)
    assert system.expected_performance() == approx(0.32238 + 2 * 0.6561)


def test_the_ieee_reliability_test_system():
    kinds = [(5, 12, 0.98), (4, 20, 0.9), (6, 50, 0.99), (4, 76, 0.98), (3, 100, 0.96)]
    kinds += [(4, 155, 0.96), (3, 197, 0.95), (1, 350, 0.92), (2, 400, 0.88)]
    units = [
        ra.Component(f"{size} MW {i}", p, performance=[0, size])
        for count, size, p in kinds
        for i in range(count)
    ]
    system = ra.System(ra.total(*units))
    assert system.unavailability(demand=2850) == approx(0.08457806082601399, rel=1e-12)
    assert system.levels == 3180
    assert system.expected_performance() == approx(3196.37, rel=1e-12)


def test_the_cuts_of_a_bridge_are_named_for_its_links():
    system = ra.network(nx.Graph(BRIDGE), ["s", "t"], None)
    names = [component.name for component in system.components]
    cuts = {
        " ".join(sorted(name for name, state in zip(names, cut, strict=True) if not state))
        for cut in ra.minimal_cut_vectors(system, 1)
    }
    assert cuts == {"s-a s-b", "a-t b-t", "a-b b-t s-a", "a-b a-t s-b"}


def test_every_component_has_a_name_of_its_own():
    graph = nx.MultiDiGraph([(1, "1"), (1, "1"), ("1", 1, {"name": "1"})])
    system = ra.network(graph, [1, "1"], 0.5, node_probability=0.5)
    assert [c.name for c in system.components] == ["1->1", "1->1#2", "1", "1#2", "1#3"]
    assert system.availability() == 0.75 * 0.25


@pytest.mark.parametrize("blank", [None, math.nan, ""])
def test_a_link_with_a_blank_name_is_named_for_its_ends(blank):
    system = ra.network(nx.Graph([("a", "b", {"name": blank})]), None, 0.5)
    assert system.components[0].name == "a-b"


def test_links_in_one_duct_share_a_component():
    duct, graph = ra.Component("duct", 0.9), nx.MultiGraph()
    graph.add_edges_from([("a", "b"), ("a", "b")], p=duct)
    graph.add_edge("a", "b", p=0.5)
    system = ra.network(graph, ["a", "b"])
    assert system.components[0] is duct
    assert system.availability() == approx(0.95)
    flow = ra.network(graph, ["a", "b"], capacity=1)
    assert flow.state_probabilities() == approx([0.05, 0.05, 0.45, 0.45])


def test_terminals_with_no_path_have_two_levels_all_the_same():
    system = ra.network(nx.empty_graph(2), [0, 1])
    assert system.state_probabilities().tolist() == [1, 0]


def test_a_network_is_a_block_of_a_larger_system_and_pickles():
    network = ra.network(nx.Graph(BRIDGE), ["s", "t"], 0.9).model.expression
    system = ra.System(ra.series(network, ra.Component("power", 0.5)))
    assert pickle.loads(pickle.dumps(system)).availability() == approx(0.97848 / 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"graph": BRIDGE}, "expected a networkx graph, not list"),
        ({"terminals": "st"}, "must be a list of nodes"),
        ({"terminals": ["s"]}, "at least two terminals"),
        ({"terminals": ["s", "s"]}, "named twice"),
        ({"terminals": ["s", "T"]}, "unknown node 'T'; did you mean 't'"),
        ({"terminals": ["s", ("t", [])]}, "unknown node"),
        ({"capacity": {0, 1}}, r"must be finite and 0 or more, not \{0, 1\}"),
        ({"probability": "upp"}, "link 's-a' has no 'upp'; did you mean 'up'"),
        ({"probability": 1.5}, "availability of 's-a' must be from 0 to 1"),
        ({"probability": [0.1, 0.2, 0.7]}, "must have 2 states, not 3; for a flow give capacity="),
        ({"node_probability": "up"}, "no node has the attribute 'up'"),
        ({"capacity": -1}, "must be finite and 0 or more, not -1"),
        ({"capacity": math.inf}, "must be finite and 0 or more, not inf"),
        ({"capacity": True}, "must be finite and 0 or more, not True"),
        ({"capacity": 1e300}, "too large"),
        ({"capacity": [1, 0]}, "worst first"),
        ({"capacity": [0, 1, 2]}, "equally many"),
        ({"capacity": 1, "terminals": None}, "a flow needs two terminals"),
        ({"capacity": 1, "terminals": {"s", "t"}}, "not as a set"),
        ({"capacity": "size"}, "node 'a' has a 'size', but only links can limit a flow"),
    ],
)
def test_mistakes(arguments, message):
    graph = nx.Graph()
    graph.add_edges_from(BRIDGE, up=0.9, size=1)
    graph.nodes["a"]["size"] = 1
    with pytest.raises(mdd.InputError, match=message):
        ra.network(**{"graph": graph, "terminals": ["s", "t"], "probability": "up", **arguments})
