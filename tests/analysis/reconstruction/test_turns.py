"""A log's two systems under the solver's turns."""

from contextlib import contextmanager
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.compile import turns
from mdd.analysis.reconstruction import batches, fitting
from mdd.analysis.reconstruction.extremes import ExtremeBlock
from mdd.analysis.reconstruction.facts import Evidence, Facts
from mdd.analysis.solve.enclosures import attempts, remainder
from mdd.analysis.system import ask
from tests.analysis.reconstruction.support import (
    bounds_by_enumeration,
    mixed_log,
    state_weights,
    systems,
)
from tests.tolerance import approx


@contextmanager
def by_batches(most):
    """No exact diagram fits, and a bound ends after so many batches, the first of one row."""

    def can_grow(bound, memory):
        bound.rounds = getattr(bound, "rounds", 0) + 1
        return bound.rounds <= most and not bound.is_exact

    with (
        patch.object(ExtremeBlock, "search", side_effect=mdd.MemoryLimitError("no room")),
        patch.object(batches, "_FIRST_BATCH", 1),
        patch.object(batches.GrowingBound, "can_grow", can_grow),
    ):
        yield


def scattered(size, rows):
    states = np.random.default_rng(1).integers(0, 2, (rows, size))
    parts = [ra.Component(f"x{i}", 0.5) for i in range(size)]
    log = pd.DataFrame(states, columns=[part.name for part in parts])
    return log.assign(system=2 * states.sum(axis=1) > size), parts


def test_a_log_with_one_level_determines_the_system():
    found = ra.reconstruct(pd.DataFrame({"a": [0, 1, 0], "b": [0, 0, 1], "system": [0, 0, 0]}))
    assert found.exact
    assert found.undetermined == 0


@pytest.mark.parametrize("level", [0, 1])
def test_the_side_with_most_facts_comes_last_and_gets_the_most_steps(level):
    log, parts = scattered(8, 60)
    log = pd.concat([log[log.system == level], log[log.system != level][:1]])
    with patch.object(fitting, "_solve", wraps=fitting._solve) as solve:  # noqa: SLF001
        assert ra.reconstruct(log, parts).exact
    (_, _, first), (block, _, last) = (call.args for call in solve.call_args_list)
    assert block.is_lowest == level
    assert last.steps > 2 * first.steps


@pytest.mark.filterwarnings("ignore:.*do not fit")
@settings(max_examples=60)
@given(systems(), st.sampled_from([0, 1, 2, 3, 100]))
def test_every_figure_from_batches_against_enumeration(system, most):
    table, parts, rng = system
    log, claims = mixed_log(table, rng, int(rng.integers(1, 30)))
    levels = int(table.max()) + 1
    with by_batches(most):
        found = ra.reconstruct(log, parts, levels=levels)
    lower, upper = bounds_by_enumeration(table.shape, levels, claims)
    if most == 100 and state_weights(parts).all():  # else the tolerance may be reached first
        assert found.exact
    for state in np.ndindex(table.shape):
        low, high = found.knowledge.bounds.level_range(state)
        assert low <= lower[state] <= upper[state] <= high
        assert not found.exact or (low, high) == (lower[state], upper[state])
    level, weights = int(rng.integers(1, levels)), state_weights(parts)
    low, high = found.availability(level)
    assert low - 1e-12 <= weights[lower >= level].sum()
    assert weights[upper >= level].sum() <= high + 1e-12
    assert all(upper[cut] < level for cut in found.confirmed_cut_vectors(level))
    ranges = found.importance(level, "birnbaum")
    for each in (table, lower, upper):
        fitting_system = ra.System(ra.table(each, *parts), components=parts, levels=levels)
        for name, figure in ra.birnbaum(fitting_system, ra.drops_below(level)).items():
            low, high = ranges[name]
            assert np.isnan(figure) or low - 1e-12 <= figure <= high + 1e-12


def test_batches_that_finish_within_a_turn_end_the_search():
    states = np.random.default_rng(1).random((30_000, 50)) < 0.95
    works = (states.reshape(-1, 10, 5).sum(axis=2) >= 4).all(axis=1)
    log, finished = pd.DataFrame(states).assign(system=works), []
    search = ExtremeBlock.search

    def watched(block, manager):
        diagram = search(block, manager)
        finished.append(block.is_lowest)
        return diagram

    with (
        patch.object(turns, "FIRST_TURN", 4_000_000),
        patch.object(ExtremeBlock, "search", watched),
    ):
        found = ra.reconstruct(log, estimate=True)
    assert (found.exact, finished) == (True, [True])
    assert found.availability() == ra.reconstruct(log, estimate=True).availability()


def test_the_steps_end_a_hard_log_alike_in_every_run():
    log, parts = scattered(60, 3000)
    with (
        patch.object(turns, "FIRST_TURN", 500_000),
        patch.object(fitting, "_BYTES_TO_A_STEP", 400),
        patch.object(batches, "_LEAST_STEPS_FOR_A_BATCH", 500_000),
        pytest.warns(mdd.InputWarning, match="do not fit"),
    ):
        first, second = (ra.reconstruct(log, parts, threads=n).availability() for n in (1, 2))
    assert first == second
    assert 0 < first.low < 0.45 < first.high < 1


def test_the_time_limit_holds():
    with pytest.raises(mdd.TimeLimitError):
        ra.reconstruct(*scattered(60, 3000), time_limit=0.5)


def test_blocks_of_different_kinds_are_bracketed_together():
    network = ra.network(nx.cycle_graph(5), [0, 2], 0.9)
    parts = network.components
    paths = Facts(np.array([[1, 0, 1, 0, 0], [0, 1, 0, 1, 1]]), np.array([1, 1]))
    block = ExtremeBlock([2] * 5, Evidence(paths, paths.pick(slice(0)), 2), is_lowest=True)
    system = ra.System(ra.series(network.model.expression, block(*parts)), components=parts)
    query = ask(system).at(1)
    with by_batches(100), patch.object(remainder, "_STEPS_FOR_A_MODULE", -1):
        found = [each.enclosure.unavailability for each in attempts(query, query.question)]
    truth = system.unavailability()
    assert all(low <= truth <= high for low, high in found)
    assert found[-1] == approx((truth, truth))
