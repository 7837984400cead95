"""Diagrams of graphs against networkx, state by state."""

import itertools
import random
import signal
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd import _kernel
from mdd.flat.frozen import FrozenDiagram
from mdd.graphs import Link, Plan, Property, Topology, brackets, narrowing
from mdd.graphs.graph import useful_links
from mdd.graphs.link_order import Growth, link_order
from mdd.support.limits import Limits


def connected(manager, graph, mutually=False):
    return Plan(Property(graph, mutually=mutually), manager.limits.running()).diagram(manager)


def maximum_flow(manager, graph, capacities):
    return Plan(Property(graph, capacities), manager.limits.running()).diagram(manager)


@st.composite
def graphs(draw, most_links=8, most_terminals=6):
    rng = random.Random(draw(st.integers(0, 10**6)))
    count = rng.randint(2, 6)
    share_directed = rng.choice([0, 0.5, 1])
    ends = [(rng.randrange(vertex), vertex) for vertex in range(1, count)][rng.random() < 0.1 :]
    while len(ends) < most_links and rng.random() < 0.9:
        ends.append((rng.randrange(count), rng.randrange(count)))
    links = tuple(Link(*pair, rng.random() < share_directed) for pair in ends)
    sinks = rng.sample(range(1, count), rng.randint(1, min(count, most_terminals) - 1))
    return Topology(links, (0, *sinks), tuple(rng.sample(range(count), rng.choice([0, 0, 1, 2]))))


def surviving(graph, state, capacities):
    arcs = nx.DiGraph()
    arcs.add_nodes_from(graph.terminals)
    for (tail, head, directed), states, own in zip(graph.links, capacities, state, strict=False):
        for a, b in [(tail, head), (head, tail)][: 2 - directed] if states[own] else ():
            before = arcs.get_edge_data(a, b, {"capacity": 0})["capacity"]
            arcs.add_edge(a, b, capacity=before + states[own])
    absent = [v for v, own in zip(graph.optional, state[len(capacities) :], strict=True) if not own]
    arcs.remove_edges_from([arc for arc in arcs.edges if set(arc) & set(absent)])
    return arcs


def is_connected(graph, state, mutually=False):
    arcs = surviving(graph, state, [(0, 1)] * len(graph.links))
    sources = graph.terminals if mutually else graph.terminals[:1]
    return all(nx.has_path(arcs, a, b) for a in sources for b in graph.terminals)


def values(diagram, states):
    columns = [int(name) for name in diagram.manager.variables]
    diagram.manager.check()
    return diagram.evaluate_many(np.array(states)[:, columns]).tolist()


def all_states(sizes):
    return list(itertools.product(*map(range, sizes)))


def grid(side, directed=False):
    edges = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges
    return Topology(tuple(Link(*edge, directed) for edge in edges), (0, side * side - 1))


@settings(max_examples=80)
@given(graphs(), st.booleans())
def test_connection_in_every_state(graph, mutually):
    states = all_states([2] * (len(graph.links) + len(graph.optional)))
    diagram = connected(mdd.Manager(), graph, mutually=mutually)
    assert values(diagram, states) == [is_connected(graph, x, mutually) for x in states]


@settings(max_examples=40)
@given(graphs(most_links=6, most_terminals=2), st.integers(0, 999))
def test_flow_in_every_state(graph, seed):
    rng = random.Random(seed)
    capacities = [sorted(rng.choices(range(5), k=rng.choice([1, 2, 2, 3]))) for _ in graph.links]
    states = all_states([*map(len, capacities), *[2] * len(graph.optional)])
    expected = [
        nx.maximum_flow_value(surviving(graph, x, capacities), *graph.terminals) for x in states
    ]
    assert values(maximum_flow(mdd.Manager(), graph, capacities), states) == expected


@pytest.mark.parametrize("seed", range(12))
def test_larger_graphs_in_sampled_states(seed):
    rng = random.Random(seed)
    edges = nx.connected_watts_strogatz_graph(11, 4, 0.3, seed=seed).edges
    links = tuple(Link(*rng.sample(edge, 2), rng.random() < seed % 3 / 3) for edge in edges)
    terminals = tuple(rng.sample(range(11), rng.choice([2, 4, 11])))
    graph = Topology(links, terminals, tuple(rng.sample(range(11), 3)))
    states = [[int(rng.random() < 0.85) for _ in range(len(links) + 3)] for _ in range(100)]
    expected = [is_connected(graph, x) for x in states]
    assert values(connected(mdd.Manager(), graph), states) == expected

    graph = graph._replace(terminals=terminals[:2])
    unit = (1, 300, 10**5, 10**12)[seed % 4]
    capacities = [(0, unit * rng.randint(1, 3)) for _ in links]
    expected = [
        nx.maximum_flow_value(surviving(graph, x, capacities), *graph.terminals) for x in states
    ]
    assert values(maximum_flow(mdd.Manager(), graph, capacities), states) == expected


@pytest.mark.parametrize("width", [7, 8, 16, 17, 33, 61])
@pytest.mark.parametrize("directed", [False, True])
def test_a_wide_frontier(width, directed):
    """Links in a poor order, which the kernel is given directly: many vertices wait at once."""
    waiting = [(2 + i, 100 + i, directed) for i in range(width - 1)]
    spurs = [(2 + i, 200 + i, directed) for i in range(width - 1)]
    path = [(0, 1, directed), (1, 99, directed)]
    steps, limits = [*waiting, *path, *spurs], Limits.of().for_kernel()
    raw, _ = _kernel.sweep(steps, [0, 99], None, None, limits, None)
    states = np.random.default_rng(0).integers(2, size=(50, 2 * width))
    expected = states[:, width - 1] & states[:, width]
    assert (FrozenDiagram(raw).evaluate(states) == expected).all()


def test_a_dense_part_off_every_path_costs_nothing():
    clique = [Link(a, b) for a, b in itertools.combinations(range(1, 80), 2)]
    diagram = connected(mdd.Manager(), Topology((Link(0, 1), Link(1, 99), *clique), (0, 99)))
    assert sorted(diagram.support) == ["0", "1"]


@pytest.mark.parametrize(
    "graph", [nx.ladder_graph(2000), nx.balanced_tree(2, 11), nx.wheel_graph(3000)], ids=len
)
def test_thin_graphs_get_small_diagrams_however_their_links_are_listed(graph):
    links = [Link(*edge) for edge in graph.edges]
    random.Random(0).shuffle(links)
    diagram = connected(mdd.Manager(), Topology(tuple(links), tuple(graph)))
    assert len(links) <= diagram.node_count < 5 * len(links)


def test_an_acyclic_graph_is_taken_along_its_arcs():
    graph = grid(11, directed=True)
    links = random.Random(0).sample(graph.links, len(graph.links))
    diagram = connected(mdd.Manager(memory_limit=10**7), graph._replace(links=tuple(links)))
    states = (np.random.default_rng(0).random((40, len(links))) < 0.7).astype(int).tolist()
    assert values(diagram, states) == [is_connected(graph._replace(links=links), x) for x in states]


def test_a_beam_search_orders_each_link_once():
    links = [Link(*edge) for edge in nx.random_regular_graph(3, 70, seed=1).edges]
    assert sorted(link_order(links, [0, 1], Growth(3), Limits.of())) == list(range(len(links)))


@pytest.mark.parametrize("directed", [False, True])
def test_the_memory_limit_leaves_the_manager_good(directed):
    manager = mdd.Manager(memory_limit=100_000)
    with pytest.raises(mdd.MemoryLimitError):
        connected(manager, grid(14 if directed else 8, directed))
    manager.check()


def test_the_time_limit():
    with pytest.raises(mdd.TimeLimitError):
        maximum_flow(mdd.Manager(time_limit=0.05), grid(8), [range(4)] * 112)


def test_an_interrupt_stops_the_kernel():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    graph = grid(16)
    limits = Limits.of(memory=2e9).for_kernel()
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            _kernel.sweep(graph.links, graph.terminals, None, None, limits, None)
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_a_frontier_too_wide_for_the_kernel_is_a_limit():
    links = tuple(Link(*edge) for edge in nx.complete_graph(70).edges)
    with pytest.raises(mdd.LimitError, match="too densely meshed"):
        connected(mdd.Manager(), Topology(links, (0, 1)))


@given(graphs(most_links=9))
def test_the_useful_links_are_those_on_paths_between_terminals(graph):
    graph = graph._replace(links=tuple(Link(tail, head) for tail, head, _ in graph.links))
    drawn = nx.MultiGraph((*link[:2], number, {}) for number, link in enumerate(graph.links))
    drawn.add_nodes_from(graph.terminals)
    pairs = itertools.combinations(graph.terminals, 2)
    paths = [list(nx.all_simple_edge_paths(drawn, *pair)) for pair in pairs]
    on_paths = {number for each in paths for path in each for _, _, number in path}
    assert useful_links(graph) == (sorted(on_paths) if all(paths) else [])


def check_brackets(wanted, truth, seed):
    """Every round of both ways holds in every state, and the search of the whole ends exact."""
    rng, limits = np.random.default_rng(seed), Limits.of()
    states = np.array(list(itertools.product(*map(range, wanted.sizes))), dtype=int)
    values = np.array([truth(state) for state in states.tolist()])
    for row in rng.integers(len(states), size=5):
        assert wanted.value_in(states[row].tolist()) == values[row]
    chances = [
        (rng.dirichlet([1] * size) if rng.random() < 0.8 else np.eye(size)[-1]).tolist()
        for size in wanted.sizes
    ]
    with (
        patch.multiple(brackets, _FIRST_WIDTH=1, _WIDENING=2, _GAIN_OF_A_ROUND=1e-9),
        patch.object(narrowing, "_growing", lambda limit, first: range(min(first, 2), limit)),
    ):
        whole = list(brackets.of_whole(wanted, Plan(wanted, limits), chances, limits))
        parts = list(brackets.of_parts(wanted, chances, limits))
    for each in (*whole, *parts):
        for lower, upper, order in each.brackets:
            assert np.all((lower.evaluate(states) <= values) & (values <= upper.evaluate(states)))
            for side in (lower, upper):
                assert side.variables == [x for x in order if x in side.variables]
    lower, upper, _ = whole[-1].brackets[0]
    assert lower is upper


@given(graphs(), st.booleans(), st.integers(0, 999))
def test_brackets_enclose_a_connection_in_every_state(graph, mutually, seed):
    if graph.links:
        wanted = Property(graph, mutually=mutually)
        check_brackets(wanted, lambda state: is_connected(graph, state, mutually), seed)


@settings(max_examples=30)
@given(graphs(most_links=6, most_terminals=2), st.integers(0, 999))
def test_brackets_enclose_a_flow_in_every_state(graph, seed):
    rng = random.Random(seed)
    capacities = [sorted(rng.choices(range(5), k=rng.choice([2, 2, 3]))) for _ in graph.links]

    def flow(state):
        return nx.maximum_flow_value(surviving(graph, state, capacities), *graph.terminals)

    if graph.links:
        check_brackets(Property(graph, capacities), flow, seed)


def test_a_beam_keeps_no_more_nodes_than_its_width():
    graph, limits = grid(7), Limits.of().for_kernel()
    beam = 10, [[0.1, 0.9]] * len(graph.links)
    raw, _ = _kernel.sweep(graph.links, graph.terminals, None, beam, limits, None)
    assert max(raw.widths) == 10
    assert _kernel.UNKNOWN in FrozenDiagram(raw).codes
