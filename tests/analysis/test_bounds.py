import numpy as np
import pytest
from hypothesis import given, settings

from mdd import LimitError, Manager
from mdd import analysis as ra
from mdd.analysis import bounds
from mdd.analysis.compile.bounding import build_bounds
from mdd.analysis.compile.modules import extract
from mdd.analysis.compile.race import declare
from mdd.errors import MemoryLimitError
from tests.random_systems import systems


@settings(max_examples=300)
@given(systems())
def test_truncated_diagrams_enclose_the_function_in_every_state(case):
    system, oracle, rng = case
    compiler = system._solver.compiler
    graph, root, _ = compiler.lowered
    module = extract(graph, root)
    if not module.inputs or not module.steps:
        return
    values = [range(oracle.counts[i]) for i in module.inputs]
    inputs = declare(Manager(), values, rng.permutation(len(values)).tolist())
    odds = [float(p) for i in module.inputs for p in oracle.rows[i]]
    size = int(rng.integers(6))
    ends = build_bounds(graph, module, inputs, odds, compiler.block, size)
    lower, upper = (end.evaluate_many(np.array(oracle.states)[:, module.inputs]) for end in ends)
    assert np.all((lower <= list(oracle.phi.values())) & (list(oracle.phi.values()) <= upper))
    assert max(end.node_count for end in ends) <= size


@given(systems())
def test_the_bounds_of_a_small_system_meet(case):
    system, oracle, _ = case
    low, high = ra.probability_bounds(system)
    assert low <= oracle.unavailability(1) <= high <= low * (1 + 1e-11)


def tangled_cuts():
    rng = np.random.default_rng(5)
    parts = [ra.Component(f"x{i}", 0.95) for i in range(52)]
    return ra.series(
        *(ra.parallel(*(parts[i] for i in rng.permutation(52)[:3])) for _ in range(70))
    )


def test_bounds_hold_where_the_memory_does_not_suffice():
    exact = ra.System(tangled_cuts()).unavailability()
    gaps = []
    for memory in (6e5, 6e6):
        cramped = ra.System(tangled_cuts(), memory_limit=memory)
        with pytest.raises(LimitError):
            cramped.unavailability()
        low, high = ra.probability_bounds(cramped)
        assert 0 < low < exact < high < 1
        gaps.append((high - low) / exact)
    assert gaps[1] < gaps[0] / 10


@pytest.mark.parametrize("room", [100, 256, 600, 1000, 3000])
def test_bounds_use_most_of_the_room_and_survive_an_order_that_has_none(room, monkeypatch):
    attempt, orders, fitted = bounds._attempt, [], []

    def cramped(compiler, module, inputs, order, size, limits):
        orders.append(order)
        if size > room or order == orders[0]:
            raise MemoryLimitError("no room")
        fitted.append(size)
        return attempt(compiler, module, inputs, order, size, limits)

    monkeypatch.setattr(bounds, "_attempt", cramped)
    low, high = ra.probability_bounds(ra.System(tangled_cuts(), memory_limit=6e6))
    assert 0 < low < high < 1
    assert room / 1.5 < max(fitted) <= room
