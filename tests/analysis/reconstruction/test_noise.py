"""Wrong rows and gaps, against trying every subset of the rows."""

import re
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from mdd.analysis.reconstruction.dominance import points_below
from tests.analysis.reconstruction.support import (
    bounds_by_enumeration,
    mixed_log,
    parts_of,
    systems,
    table_of,
)

NOT_MONOTONE = "ignore:.*not be monotone"


def log_of(states, levels):
    columns = [f"x{i}" for i in range(np.shape(states)[1])]
    return pd.DataFrame(states, columns=columns).assign(system=levels)


def bounds_of(shape, levels, facts):
    """Each fact is a worst and a best state, and a least and a greatest level."""
    top = levels - 1
    rows = [[(best, low, top), (worst, 0, high)] for worst, best, low, high in facts]
    return bounds_by_enumeration(shape, levels, rows)


def by_brute_force(shape, levels, facts):
    """The fewest facts to drop, those in every such choice, and those in any."""
    lower, upper = np.swapaxes([bounds_of(shape, levels, [fact]) for fact in facts], 0, 1)
    clash = (lower[:, None] > upper).reshape(len(facts), len(facts), -1).any(axis=2)
    pairs = list(map(set, np.argwhere(clash).tolist()))
    for fewest in range(len(facts) + 1):
        dropped = map(set, combinations(range(len(facts)), fewest))
        choices = [choice for choice in dropped if all(pair & choice for pair in pairs)]
        if choices:
            return fewest, set.intersection(*choices), set.union(*choices)
    raise AssertionError


@settings(max_examples=50)
@given(systems())
def test_plain_rows_with_repeats_and_gaps(system):
    table, parts, rng = system
    shape, levels = table.shape, int(rng.integers(2, 5))
    pool = rng.integers(shape, size=(6, len(shape)))
    states, seen = pool[rng.integers(6, size=9)], rng.integers(levels, size=9)
    gaps = rng.random(states.shape) < rng.choice([0, 0.2])
    worst, best = np.where(gaps, 0, states), np.where(gaps, np.array(shape) - 1, states)
    facts = list(zip(worst, best, seen, seen, strict=True))
    log = log_of(np.where(gaps, np.nan, states), seen)
    found = ra.reconstruct(log, parts, levels=levels, noisy=True)
    fewest, always, ever = by_brute_force(shape, levels, facts)
    assert found.fewest_errors == fewest
    assert (found.wrong_lines, found.doubtful_lines) == (
        tuple(sorted(always)),
        tuple(sorted(ever - always)),
    )
    lower, upper = bounds_of(shape, levels, [x for i, x in enumerate(facts) if i not in ever])
    assert np.array_equal(table_of(found.lower), lower)
    assert np.array_equal(table_of(found.upper), upper)
    for line, rival, *_ in found.knowledge.origin.noise.contradictions:
        assert np.greater(*bounds_of(shape, levels, [facts[line], facts[rival]])).any()
    if fewest:
        with pytest.raises(mdd.InputError, match=rf"(?s)contradict.*without {fewest} row.*--noisy"):
            ra.reconstruct(log, parts, levels=levels)


@settings(max_examples=40)
@given(systems())
def test_the_two_ends_of_a_step_count_apart(system):
    table, parts, rng = system
    other = np.where(rng.random() < 0.5, table.max() * (table > 0), table // table.max() * table)
    (first, some), (second, more) = mixed_log(table, rng, 3), mixed_log(other, rng, 3)
    owned = [(row, (x, x, *ends)) for row, own in enumerate(some + more) for x, *ends in own]
    levels = table.max() + 1
    found = ra.reconstruct(pd.concat([first, second]), parts, levels=levels, noisy=True)
    fewest, always, ever = by_brute_force(table.shape, levels, [fact for _, fact in owned])
    wrong, aside = ({owned[i][0] for i in each} for each in (always, ever))
    assert (found.fewest_errors, set(found.wrong_lines)) == (fewest, wrong)
    assert set(found.doubtful_lines) == aside - wrong
    rest = [fact for row, fact in owned if row not in aside]
    assert np.array_equal(table_of(found.lower), bounds_of(table.shape, levels, rest)[0])


def test_three_levels_in_one_state_are_all_doubtful_until_one_repeats():
    found = ra.reconstruct(log_of([[1], [1], [1], [0]], [0, 1, 2, 0]), noisy=True)
    assert (found.fewest_errors, found.wrong_lines, found.doubtful_lines) == (2, (), (0, 1, 2))
    found = ra.reconstruct(log_of([[1], [1], [1], [1], [0]], [0, 1, 2, 1, 0]), noisy=True)
    assert (found.fewest_errors, found.wrong_lines, found.doubtful_lines) == (2, (0, 2), ())


@pytest.mark.filterwarnings(NOT_MONOTONE)
@pytest.mark.parametrize("seed", range(3))
def test_many_conflicts_against_a_matching(seed):
    """By Dilworth and Kőnig, as many rows must go as a largest matching has pairs."""
    rng = np.random.default_rng(seed)
    states = rng.integers(3, size=(250, 4))
    seen = np.where(rng.random(250) < 0.4, rng.integers(4, size=250), states.sum(axis=1) // 3)
    conflicts = (states[:, None] <= states).all(axis=2) & (seen[:, None] > seen)
    graph = nx.Graph((int(u), int(v) + 250) for u, v in np.argwhere(conflicts))
    matching = nx.bipartite.maximum_matching(graph, [node for node in graph if node < 250])
    assert ra.reconstruct(log_of(states, seen), noisy=True).fewest_errors == len(matching) // 2


@pytest.mark.parametrize(("size", "top"), [(14, 1), (5, 6), (2, 400)])
def test_the_search_for_lower_points_against_all_pairs(size, top):
    rng = np.random.default_rng(size)
    points, states = (rng.integers(top + 1, size=(n, size), dtype=np.uint16) for n in (9000, 2500))
    expected = np.ones((9000, 2500), dtype=bool)
    for own, other in zip(points.T, states.T, strict=True):
        expected &= own[:, None] <= other
    most = rng.choice([1, 30, 200], size=2500)
    pairs = points_below(points, states, most)
    assert expected[pairs].all()
    assert len(np.unique(pairs.points * 2500 + pairs.states)) == len(pairs.points)
    counts = np.bincount(pairs.states, minlength=2500)
    assert np.array_equal(counts, np.minimum(expected.sum(axis=0), most))


def noisy_log(function, size, working, rows, noise, seed):
    rng = np.random.default_rng(seed)
    states = (rng.random((rows, size)) < working).astype(int)
    flipped = rng.random(rows) < noise
    return log_of(states, function(states.T).astype(int) ^ flipped), np.flatnonzero(flipped)


def bridge(x):
    return x[0] & x[1] | x[3] & x[4] | x[0] & x[2] & x[4] | x[1] & x[2] & x[3]


def test_the_wrong_rows_of_a_long_log_are_those_that_were_flipped():
    log, flipped = noisy_log(bridge, 5, 0.6, 2000, 0.02, seed=1)
    found = ra.reconstruct(log, noisy=True)
    assert (found.wrong_lines, found.doubtful_lines) == (tuple(flipped), ())
    assert np.array_equal(table_of(found.system), bridge(np.indices((2,) * 5)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [5, 9, 16])
@pytest.mark.parametrize("working", [0.5, 0.9, "mixed"])
@pytest.mark.parametrize("noise", [0.01, 0.1])
def test_noise_is_not_taken_for_a_reversal_or_a_dependence(size, working, noise):
    working = np.linspace(0.4, 0.97, size) if working == "mixed" else working
    log, flipped = noisy_log(bridge, size, working, 2000, noise, seed=size)
    found = ra.reconstruct(log, noisy=True, estimate=True)
    assert 0 < found.fewest_errors <= len(flipped)


@pytest.mark.parametrize("size", [4, 8, 14])
@pytest.mark.parametrize("working", [0.5, 0.85])
@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize(
    ("function", "culprit"),
    [
        (lambda x: x[0] & (1 - x[2]) | x[1] & x[3], "x2"),
        (lambda x: x[0] & x[1] & (1 - x[3]), "x3"),
        (lambda x: x[0] ^ x[1], "x[01]"),
    ],
)
def test_a_system_that_is_not_monotone_does_not_pass_as_noise(
    function, culprit, size, working, noise
):
    log, _ = noisy_log(function, size, working, 2000, noise, seed=size)
    with pytest.warns(mdd.InputWarning) as caught:
        ra.reconstruct(log, noisy=True)
    for warning in caught:
        assert re.search(f"not be monotone.*'{culprit}' goes from 0 up to 1", str(warning.message))


def test_the_step_that_harms_is_named():
    states = np.random.default_rng(0).integers(4, size=(500, 2))
    log = log_of(states, np.array([0, 1, 2, 0])[states[:, 0]] * (states[:, 1] > 0))
    with pytest.warns(mdd.InputWarning, match="'x0' goes from 2 up to 3"):
        ra.reconstruct(log, noisy=True)


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "NaN", "null", "?", "-"])
@pytest.mark.parametrize("words", [("0", "1"), ("down", "up")])
def test_a_row_with_a_gap_says_what_holds_for_all_its_completions(tmp_path, gap, words):
    text = "x0,x1,system\n0,_,0\n_,1,1\n1,0,_\n".translate(
        str.maketrans({"0": words[0], "1": words[1], "_": gap})
    )
    (tmp_path / "log.csv").write_text(text.replace("xdown", "x0").replace("xup", "x1"))
    found = ra.reconstruct(tmp_path / "log.csv")
    assert (found.rows, found.skipped) == (3, ())
    assert table_of(found.lower).tolist() == [[0, 0], [0, 1]]
    assert table_of(found.upper).tolist() == [[0, 1], [1, 1]]


def test_a_step_may_have_gaps_but_then_the_log_is_not_complete(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "component,from,to,level,x0,x1\nx0,1,0,1,1,\nx1,0,1,,1,0\n"
    )
    found = ra.reconstruct(path, parts_of((2, 2)))
    assert list(found.undetermined_states()) == [(0, 1), (1, 0)]
    with pytest.raises(mdd.InputError, match=r"log\.csv:2: a state is unknown"):
        ra.reconstruct(path, parts_of((2, 2)), complete=True)
    with pytest.raises(mdd.InputError, match="complete or noisy, not both"):
        ra.reconstruct(path, complete=True, noisy=True)
