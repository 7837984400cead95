"""Relaxed circuits and decomposed orders, against the truth tables of random circuits."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

from mdd import Manager
from mdd import analysis as ra
from mdd.analysis.compile.build import Builder, declare
from mdd.analysis.compile.decomposition import decomposed_orders
from mdd.analysis.compile.graph import Op
from mdd.analysis.compile.library import Library
from mdd.analysis.compile.program import extract
from mdd.analysis.compile.relaxation.circuit import Vote, circuit_of, node_of, simplified
from mdd.analysis.compile.relaxation.favourite import Favourite
from mdd.analysis.compile.relaxation.ladder import Leaf, rungs
from mdd.analysis.compile.relaxation.losses import losses
from mdd.support.limits import Limits
from tests.random_circuits import STATES, tangle
from tests.strategies import generators
from tests.tolerance import approx


def truth_table(graph, node):
    manager, module = Manager(), extract(graph, node)
    count = STATES.shape[1]
    variables = declare(manager, [(0, 1)] * count, range(count))
    inputs = [variables[each] for each in module.inputs]
    return Builder(manager, inputs, module.program, None).finish().evaluate_many(STATES)


@settings(max_examples=60)
@given(generators)
def test_each_rung_is_a_bound_on_the_last_in_every_state(rng):
    system, table = tangle(rng)
    graph = system.structure.compiler.graph
    circuit, literals = circuit_of(graph, system.structure.root, lambda _: False)
    leaves = {x: Leaf(rng.random(), 1) for x in range(len(literals)) if x not in circuit}
    for failed, holds in (True, np.less_equal), (False, np.greater_equal):
        ladder = list(rungs(circuit, leaves, failed, rng.random()))
        tables = [truth_table(graph, node_of(graph, x.circuit, literals)) for x in ladder]
        assert tables[0].tolist() == table.tolist()
        assert holds(tables[1:], tables[:-1]).all()


def test_a_shared_cause_is_known_under_the_gate_that_needs_it():
    both_fail = {3: Vote(2, (0, 1)), 4: Vote(1, (3, 2)), 5: Vote(2, (4, 0))}
    assert simplified(both_fail) == {4: Vote(1, (2, 1)), 5: Vote(2, (0, 4))}


@pytest.mark.parametrize("failed", [True, False])
def test_losses_are_exact_where_nothing_is_shared(failed):
    tree = {6: Vote(2, (0, 1, 2)), 7: Vote(2, (3, 4)), 8: Vote(1, (5, 6, 7))}
    chances = dict(enumerate([0.1, 0.2, 0.3, 0.4, 0.5, 0.6]))

    def top(p):
        two = p[0] * p[1] + p[0] * p[2] + p[1] * p[2] - 2 * p[0] * p[1] * p[2]
        return 1 - (1 - p[5]) * (1 - two) * (1 - p[3] * p[4])

    found = losses(tree, chances, failed)
    moves = [abs(top(chances | {leaf: float(failed)}) - top(chances)) for leaf in chances]
    assert [*found[6], *found[7], found[8][0]] == approx(moves, rel=1e-9)


def test_losses_see_a_cause_that_two_trains_share():
    # The top needs both trains and leaf 3; either train fails with the support, leaf 0.
    trains = {4: Vote(1, (0, 1)), 5: Vote(1, (0, 2)), 6: Vote(3, (4, 5, 3))}
    loss = losses(trains, {0: 1e-3, 1: 1e-6, 2: 1e-6, 3: 0.5}, failed=True)[6][2]
    assert loss == approx(0.5e-3, rel=0.01)


def test_a_decomposition_orders_a_shuffled_chain_and_declines_a_tangle():
    rng = np.random.default_rng(1)

    def program(groups):
        gates = [(Op.MAXIMUM, tuple(map(int, group)), None) for group in groups]
        return (*gates, (Op.MINIMUM, tuple(range(200, 200 + len(gates))), None))

    names = rng.permutation(200)
    chain = program(names[i : i + 3] for i in rng.permutation(198))
    orders = list(decomposed_orders(200, chain))
    assert len(orders) == 2
    for order in orders:
        manager = Manager()
        diagram = Builder(manager, declare(manager, [(0, 1)] * 200, order), chain, None).finish()
        assert diagram.node_count < 3000
    assert not list(decomposed_orders(200, program(rng.permutation(200)[:3] for _ in range(400))))


def test_the_order_that_won_a_race_builds_the_next_module_alone(monkeypatch):
    def shuffled_grid(seed):
        rng = np.random.default_rng(seed)
        names = rng.permutation(200).reshape(40, 5).tolist()
        pairs = [pair for line in (*names, *zip(*names, strict=True)) for pair in pairwise(line)]
        cuts = [(Op.MAXIMUM, pairs[i], None) for i in rng.permutation(len(pairs))]
        top = Op.MINIMUM, tuple(range(200, 200 + len(cuts))), None
        return ((0, 1),) * 200, (*cuts, top), None

    monkeypatch.setattr("mdd.analysis.compile.relaxation.favourite._LONG_RACE", 0)
    limits = Limits.of()._replace(steps=10**7)
    favourite = Favourite(Library(limits))
    first, alone = (favourite.build(shuffled_grid(seed), limits) for seed in (1, 2))
    raced = Library(limits).module(shuffled_grid(2), limits)
    assert favourite.steps == first.steps + alone.steps
    assert alone.steps < raced.steps
    states = (np.random.default_rng(3).random((200, 200)) > 0.05).astype(int)
    assert alone.diagram.evaluate(states).tolist() == raced.diagram.evaluate(states).tolist()


def test_a_narrow_tangle_that_defeats_the_first_orders_is_solved():
    """Each cut joins three neighbours on a ring, and the cuts are listed at random."""
    rng = np.random.default_rng(2)
    parts = [ra.Component(f"x{i}", 0.5) for i in range(300)]
    cuts = [ra.parallel(parts[i - 2], parts[i - 1], parts[i]) for i in rng.permutation(300)]
    # The words without three failures in a row are counted by the powers of this matrix.
    steps = np.array([[0.5, 0.5, 0], [0.5, 0, 0.5], [0.5, 0, 0]])
    expected = np.trace(np.linalg.matrix_power(steps, 300))
    assert ra.System(ra.series(*cuts)).availability() == approx(expected, rel=1e-9)
