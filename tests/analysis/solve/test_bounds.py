from contextlib import suppress
from decimal import Decimal
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings

from mdd import LimitError, Manager
from mdd import analysis as ra
from mdd.analysis.compile import library
from mdd.analysis.compile.build import declare
from mdd.analysis.compile.compiler import Question
from mdd.analysis.compile.program import extract
from mdd.analysis.compile.truncation import Truncation
from mdd.analysis.solve.enclosures import attempts, remainder, truncated
from mdd.analysis.solve.enclosures.relaxed import Relaxations
from mdd.analysis.system import ask
from mdd.errors import WorkLimitError
from tests.random_circuits import GRADED_STATES, STATES, graded_tangle, tangle
from tests.random_systems import systems
from tests.strategies import generators


@settings(max_examples=300)
@given(systems())
def test_truncated_diagrams_enclose_the_function_in_every_state(case):
    system, oracle, rng = case
    compiler, root = system.structure.compiler, system.structure.root
    graph = compiler.graph
    module = extract(graph, root)
    if not module.inputs or not module.program:
        return
    values = [range(oracle.counts[i]) for i in module.inputs]
    inputs = declare(Manager(), values, rng.permutation(len(values)).tolist())
    chances = [float(p) for i in module.inputs for p in oracle.rows[i]]
    size = int(rng.integers(6))
    ends = Truncation(graph, compiler.library.block, chances, size).ends(module, inputs)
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
    assert gaps[1] < 0.1 < gaps[0] < 1


def failures(side, query, states):
    """How many of the side's functions are 0 in each state."""
    counts = query.structure.state_counts
    rows = np.hstack([np.eye(count)[states[:, i]] for i, count in enumerate(counts)])
    failing = (x.distribution(rows, query.limits)[:, 0] for x in side.cascades if x.values[0] == 0)
    return sum(failing, np.zeros(len(states)))


def check_methods(system, level, states, below):
    """Nothing is solved beforehand, and each method goes on alone until it is exact."""
    query = ask(system).at(level)
    with (
        patch.object(remainder, "_STEPS_FOR_A_MODULE", 0),
        patch.object(truncated, "_FIRST_SIZE", 1),
    ):
        rest = remainder.Remainder(query, query.question)
        if rest.is_solved(rest.root) or not rest.module(rest.root).inputs:
            return
        sides = (Relaxations(rest).of_side(failed) for failed in (True, False))
        for method in (truncated.truncations(rest), *sides):
            found = [each.enclosure for each in method if each.enclosure]
            for sure, possible in found:
                assert np.all(failures(sure, query, states) <= below)
                assert np.all(below <= failures(possible, query, states))
            assert not found or found[-1].gap == 0


@settings(max_examples=60)
@given(systems())
def test_every_method_encloses_a_level_of_any_system_in_every_state(case):
    system, oracle, rng = case
    level = int(rng.integers(1, max(oracle.levels, 2)))
    below = np.array(list(oracle.phi.values())) < level
    check_methods(system, level, np.array(oracle.states), below)


@settings(max_examples=15)
@given(generators)
def test_every_method_encloses_a_tangled_tree_in_every_state(rng):
    system, table = tangle(rng)
    check_methods(system, 1, STATES, table == 0)


@settings(max_examples=15)
@given(generators)
def test_every_method_encloses_each_level_of_a_multi_state_tangle_in_every_state(rng):
    system, table = graded_tangle(rng)
    for level in (1, 2):
        check_methods(system, level, GRADED_STATES, table < level)


def test_the_causes_at_the_top_are_summed_rather_than_truncated():
    """The sum of the cuts' probabilities is a bound that needs no large diagram."""
    query = ask(ra.System(tangled_cuts())).at(1)
    with patch.object(remainder, "_STEPS_FOR_A_MODULE", 0):
        first, _ = next(attempts(query, query.question))
    assert first.sure.unavailability < first.possible.unavailability <= 70 * 0.05**3


def test_a_module_is_not_raced_again_with_as_few_steps_as_have_failed():
    structure = ra.System(tangled_cuts()).structure

    def races(steps):
        with patch.object(library, "race", wraps=library.race) as race, suppress(WorkLimitError):
            structure.cascade(Question(1), structure.start()._replace(steps=steps))
        return race.call_count

    assert [races(steps) for steps in (2000, 2000, 1000, 3000)] == [1, 0, 0, 1]
    assert list(structure.cascade(Question(1), structure.start()).values) == [0, 1]


def test_the_allowance_for_rounding_grows_with_the_system():
    count, chance = 20_000, 1 - 2**-30 * 1.1
    parts = [ra.Component(f"x{i}", unavailability=chance) for i in range(count)]
    low, high = ra.probability_bounds(ra.System(ra.parallel(*parts)))
    assert low <= Decimal(chance) ** count <= high
    assert high - low > count * 2**-52
