"""Bounds from any log, and contradictions."""

import re
from itertools import islice, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.reconstruction import bounds
from tests.analysis.reconstruction.support import (
    bounds_by_enumeration,
    complete_rows,
    frame,
    mixed_log,
    parts_of,
    state_weights,
    systems,
    table_of,
)
from tests.tolerance import approx


@given(systems(), st.integers(0, 12))
def test_any_log_gives_the_bounds_of_enumeration(drawn, count):
    table, parts, rng = drawn
    levels = table.max() + 1
    log, claims = mixed_log(table, rng, count)
    lower, upper = bounds_by_enumeration(table.shape, levels, claims)
    found = ra.reconstruct(log, parts, levels=levels)
    assert np.array_equal(table_of(found.lower), lower)
    assert np.array_equal(table_of(found.upper), upper)
    assert found.undetermined == np.count_nonzero(lower != upper)
    assert list(found.undetermined_states()) == list(map(tuple, np.argwhere(lower != upper)))
    state = tuple(rng.integers(table.shape))
    assert found.level_range(state) == (lower[state], upper[state])
    assert found.level_range(dict(zip(parts, state, strict=True))) == found.level_range(state)
    weights = state_weights(parts)
    for j in range(levels):
        expected = weights[lower >= j].sum(), weights[upper >= j].sum()
        assert found.availability(j) == approx(expected, rel=1e-12)
        expected = weights[upper < j].sum(), weights[lower < j].sum()
        assert found.unavailability(j) == approx(expected, rel=1e-12)


@given(systems())
def test_bounds_contain_the_system_and_only_narrow(drawn):
    table, parts, rng = drawn
    rows = complete_rows(table) + complete_rows(table, 1)
    rows = [rows[i] for i in rng.permutation(len(rows))]
    lower, upper = 0, table.max()
    for count in np.linspace(0, len(rows), 4, dtype=int):
        found = ra.reconstruct(frame(rows[:count], table.ndim), parts, levels=table.max() + 1)
        assert (lower <= (lower := table_of(found.lower))).all()
        assert (upper >= (upper := table_of(found.upper))).all()
        assert (lower <= table).all()
        assert (table <= upper).all()
    assert found.determined


@pytest.mark.parametrize("shape", [(3, 3), (2, 2, 2)])
def test_bounds_are_the_extremes_of_all_monotone_systems_that_fit(shape):
    tables = np.array(list(product(range(3), repeat=np.prod(shape)))).reshape(-1, *shape)
    for axis in range(1, tables.ndim):
        tables = tables[(np.diff(tables, axis=axis) >= 0).reshape(len(tables), -1).all(axis=1)]
    rng = np.random.default_rng(4)
    for table in rng.choice([table for table in tables if table.max() == 2], 20):
        log, claims = mixed_log(table, rng, rng.integers(1, 6))
        fitting = tables
        for state, low, high in (claim for row in claims for claim in row):
            fitting = fitting[(low <= fitting[:, *state]) & (fitting[:, *state] <= high)]
        found = ra.reconstruct(log, parts_of(shape), levels=3)
        assert np.array_equal(table_of(found.lower), fitting.min(axis=0))
        assert np.array_equal(table_of(found.upper), fitting.max(axis=0))


def test_a_long_log_that_is_worked_in_pieces(monkeypatch):
    monkeypatch.setattr(bounds, "_NODES_TO_A_PIECE", 100)
    shape = (2, 3, 4, 3, 3, 3, 3, 3, 3)
    table = np.indices(shape).sum(axis=0) // 4
    log, claims = mixed_log(table, np.random.default_rng(1), 4000)
    lower, upper = bounds_by_enumeration(shape, 5, claims)
    found = ra.reconstruct(log, parts_of(shape), levels=5)
    assert np.array_equal(table_of(found.lower), lower)
    assert np.array_equal(table_of(found.upper), upper)
    assert found.undetermined == np.count_nonzero(lower != upper) > 0
    assert list(found.undetermined_states()) == list(map(tuple, np.argwhere(lower != upper)))


def test_undetermined_states_are_counted_exactly_and_listed_lazily():
    found = ra.reconstruct(frame([("x0", 1, 0, 1, *[1] * 100)], 100), parts_of([3] * 100))
    assert found.undetermined == 3**100 - 2**100 - 2**99
    assert list(islice(found.undetermined_states(), 1)) == [(*[0] * 99, 2)]
    assert all(found.level_range(each.state) == (0, 1) for each in found.suggest(2))


@given(systems())
def test_a_log_is_refused_just_if_two_rows_clash_and_those_are_named(drawn):
    table, parts, rng = drawn
    levels = table.max() + 1
    one, claims = mixed_log(table, rng, 4)
    other, more = mixed_log(np.where(table > 0, table.max(), 0), rng, 4)
    log, claims = pd.concat([one, other], ignore_index=True), claims + more
    if np.less_equal(*bounds_by_enumeration(table.shape, levels, claims)).all():
        assert ra.reconstruct(log, parts, levels=levels).rows == 8
        return
    with pytest.raises(mdd.InputError) as caught:
        ra.reconstruct(log, parts, levels=levels, skip_invalid=True)
    lines = re.search(r"lines (\d+) and (\d+) contradict", str(caught.value)).groups()
    pair = [claims[int(line)] for line in lines]
    assert np.greater(*bounds_by_enumeration(table.shape, levels, pair)).any()


def test_a_contradiction_among_very_many_rows():
    states = np.indices([2] * 16).reshape(16, -1).T
    log = pd.DataFrame(states).assign(system=states.sum(axis=1) >= 8)
    assert ra.reconstruct(log).determined
    log.loc[0b111111111, "system"] = False
    with pytest.raises(mdd.InputError, match="lines 255 and 511 contradict"):
        ra.reconstruct(log)


def test_a_contradiction_says_why(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("component,from,to,level,a,b,c\na,1,0,1,1,0,0\n\nb,0,1,1,1,0,1\n")
    with pytest.raises(mdd.InputError) as caught:
        ra.reconstruct(path)
    assert str(caught.value) == (
        f"{path}:4: lines 2 and 4 contradict each other: by line 2 the level is at least 1 in the "
        "state (a=1, b=0, c=0), but by line 4 it is at most 0 in the state (a=1, b=0, c=1), "
        "although no component is worse there\n"
        "The log fits a monotone system without 1 row, which noisy=True (--noisy) sets aside"
    )


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda found: found.availability(), "'x0' has no probabilities"),
        (lambda found: found.availability(2), "from 0 to 1, not 2"),
        (lambda found: found.level_range([0]), "a state has 2 entries"),
        (lambda found: found.level_range({"x0": 0}), "no state was given for 'x1'"),
        (lambda found: found.level_range({"x0": 0, "x1": 0, "y": 0}), "unknown component 'y'"),
        (lambda found: found.level_range([[0], [0, 1]]), "has the states 0 to 1"),
        (lambda found: found.suggest(10**12), "count must be a whole number from 0 to"),
        (lambda found: found.level_range([0, 2]), "has the states 0 to 1"),
        (lambda found: found.suggest(-1), "count must be a whole number"),
    ],
)
def test_wrong_questions_are_explained(ask, message):
    with pytest.raises(mdd.InputError, match=message):
        ask(ra.reconstruct(frame([("x0", 1, 0, 1, 1, 1)], 2)))
