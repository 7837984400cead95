"""Bounds on networks that are too wide, against enumeration and against exact diagrams."""

import itertools
from contextlib import contextmanager
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from mdd import LimitError
from mdd import analysis as ra
from mdd.analysis.compile import turns
from mdd.analysis.solve.enclosures import attempts, remainder
from mdd.analysis.system import ask
from mdd.graphs import brackets
from tests.analysis.solve.test_bounds import failures
from tests.strategies import generators

CORNERS = [(0, 0), (8, 8)]
QUESTIONS = {
    "two terminals": lambda **more: ra.network(grid(9), CORNERS, 0.9, **more),
    "four terminals": lambda **more: ra.network(grid(9), [*CORNERS, (0, 8), (4, 4)], 0.9, **more),
    "all terminals": lambda **more: ra.network(grid(10), None, 0.95, **more),
    "directed": lambda **more: ra.network(grid(6).to_directed(), [(0, 0), (5, 5)], 0.9, **more),
    "failing nodes": lambda **more: ra.network(
        grid(9), CORNERS, 0.9, node_probability=0.99, **more
    ),
}


def grid(side):
    return nx.grid_2d_graph(side, side)


@contextmanager
def short_turns():
    with (
        patch.object(turns, "FIRST_TURN", 200_000),
        patch.object(remainder, "_STEPS_FOR_A_MODULE", 100_000),
    ):
        yield


@settings(max_examples=40)
@given(generators)
def test_networks_inside_a_model_are_enclosed_in_every_state(rng):
    """They share links with each other and with the rest, and are negated or compared."""
    parts = [ra.Component(f"x{i}", float(rng.choice([0.3, 0.9, 0.99]))) for i in range(8)]
    states = np.array(list(itertools.product(range(2), repeat=8)))

    def network():
        graph = nx.gnm_random_graph(5, 8, seed=int(rng.integers(999)))
        owners = dict(zip(graph.edges, rng.integers(8, size=8).tolist(), strict=True))
        nx.set_edge_attributes(graph, {edge: parts[i] for edge, i in owners.items()}, "p")
        working = ([edge for edge, i in owners.items() if state[i]] for state in states)
        truth = [nx.has_path(nx.Graph([(0, 0), (4, 4), *edges]), 0, 4) for edges in working]
        return ra.network(graph, [0, 4]).model.expression, np.array(truth)

    (a, in_a), (b, in_b), x, in_x = network(), network(), parts[0], states[:, 0] == 1
    top, works = [
        (a, in_a),
        (ra.series(a, b, x), in_a & in_b & in_x),
        (ra.parallel(ra.series(a, x), b), in_a & in_x | in_b),
        (ra.series(a, ~b), in_a & ~in_b),
        (a ^ x, in_a ^ in_x),
    ][rng.integers(5)]
    system = ra.System(top)
    columns = states[:, [parts.index(each) for each in system.components]]
    query = ask(system).at(1)
    with (
        patch.object(remainder, "_STEPS_FOR_A_MODULE", -1),
        patch.object(brackets, "_FIRST_WIDTH", 1),
    ):
        found = [each.enclosure for each in attempts(query, query.question)]
    for sure, possible in found:
        assert np.all(failures(sure, query, columns) <= ~works)
        assert np.all(~works <= failures(possible, query, columns))
    assert found[-1].gap == 0


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_bounds_settle_around_the_exact_value(question):
    exact = QUESTIONS[question](tolerance=0).unavailability()
    with short_turns():
        system = QUESTIONS[question](tolerance=0.05)
        value = system.unavailability()
    low, high = ra.probability_bounds(system)
    assert low < exact < high <= 1.05 * low
    assert value == (low + high) / 2


def test_a_flow_is_bounded_at_a_demand():
    def flow(tolerance):
        return ra.network(grid(6), [(0, 0), (5, 5)], 0.9, capacity=2.5, tolerance=tolerance)

    exact = flow(0).unavailability(demand=5)
    with short_turns():
        (system := flow(0.05)).unavailability(demand=5)
    low, high = ra.probability_bounds(system, demand=5)
    assert low < exact < high <= 1.05 * low


def test_a_wide_network_is_one_block_of_a_larger_model():
    mesh = ra.network(grid(20), [(0, 0), (19, 19)], 0.9).model.expression
    with short_turns():
        system = ra.System(ra.series(mesh, ra.Component("supply", 0.99)), tolerance=1e-2)
        assert system.levels == 2
        assert system.evaluate([1] * 761) == 1
        system.unavailability()
    low, high = ra.probability_bounds(system)
    # Grids from 10 x 10 up agree to seven digits; that one's value is Graphillion's.
    assert low < 1 - 0.99 * 0.9756616231415566 < high <= 1.01 * low


def test_a_frontier_that_the_kernel_cannot_hold_is_bounded_too():
    system = ra.network(nx.complete_graph(70), [0, 1], 0.5, memory_limit=3e6)
    with pytest.raises(LimitError):
        system.unavailability()
    low, high = ra.probability_bounds(system)
    assert 0 < low < 2 * 0.5**69 < high < 1e-2


def test_bounds_outlast_the_memory_limit_and_narrow_with_it():
    gaps = []
    for memory in (1e6, 8e6):
        system = ra.network(grid(10), [(0, 0), (9, 9)], 0.9, memory_limit=memory, tolerance=1e-14)
        with pytest.raises(LimitError):
            system.unavailability()
        low, high = ra.probability_bounds(system)
        assert low < 1 - 0.9756616231415566 < high
        gaps.append(high - low)
    assert gaps[1] < gaps[0] < 1e-3


def test_two_questions_about_one_wide_network_are_joined():
    """Both pairs are joined wherever all four corners are, and nearly nowhere else."""
    graph, corners = grid(9), [*CORNERS, (0, 8), (8, 0)]
    nx.set_edge_attributes(graph, {x: ra.Component(str(x), 0.95) for x in graph.edges}, "p")
    pairs = (ra.network(graph, ends).model.expression for ends in (corners[:2], corners[2:]))
    with short_turns():
        (system := ra.System(ra.series(*pairs), tolerance=0.05)).unavailability()
    low, high = ra.probability_bounds(system)
    assert low < ra.network(graph, corners, tolerance=0).unavailability() < high <= 1.05 * low
