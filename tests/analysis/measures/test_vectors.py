"""Derivatives, minimal vectors, families and structure checks against brute force."""

import math
from collections import Counter

from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from tests.oracle import at_or_below, put
from tests.random_systems import random_change, systems


def levels_of(oracle):
    return range(1, max(oracle.levels, 2))


@settings(max_examples=300)
@given(systems(most_states=200))
def test_minimal_vectors_by_both_routes(case):
    system, oracle, _ = case
    for level in levels_of(oracle):
        cuts, paths = oracle.cut_vectors(level), oracle.path_vectors(level)
        for method in ("direct", "table-ii"):
            assert sorted(ra.minimal_cut_vectors(system, level, method=method)) == cuts
            assert sorted(ra.minimal_path_vectors(system, level, method=method)) == paths


@given(systems(monotone=True))
def test_table_ii_of_the_merged_derivatives(case):
    system, oracle, _ = case
    for level in levels_of(oracle):
        for direction, distance, vectors, end in (
            ("down", -1, oracle.path_vectors(level), oracle.states[0]),
            ("up", +1, oracle.cut_vectors(level), oracle.states[-1]),
        ):
            merged = [
                ra.merged_derivative(system, c.name, level, direction) for c in system.components
            ]
            for x, value in zip(oracle.states, merged[0].evaluate_many(oracle.states), strict=True):
                after = oracle.phi.get(put(x, 0, x[0] + distance))
                assert value == (
                    mdd.STAR if after is None else (after < level) != (oracle.phi[x] < level)
                )
            table = mdd.intersect(*merged)
            assert table.equals(ra.table_ii(system, level, direction))
            assert sorted(table.states(1)) == [x for x in vectors if x != end]
            assert list(table.states(mdd.STAR)) == [end]


@settings(max_examples=200)
@given(systems())
def test_derivatives_and_boundary_states(case):
    system, oracle, rng = case
    change, pairs = random_change(rng, oracle.levels)
    moving = rng.permutation(len(oracle.counts))[: rng.integers(1, 3)]
    steps = {int(i): tuple(map(int, rng.permutation(oracle.counts[i])[:2])) for i in moving}
    named = {f"x{i}": step for i, step in steps.items()}

    def end(x, side):
        return tuple(steps[i][side] if i in steps else s for i, s in enumerate(x))

    values = [int((oracle.phi[end(x, 0)], oracle.phi[end(x, 1)]) in pairs) for x in oracle.states]
    extended = [
        v if x == end(x, 0) else mdd.STAR for x, v in zip(oracle.states, values, strict=True)
    ]
    boundary = [x for x, value in zip(oracle.states, extended, strict=True) if value == 1]
    assert ra.derivative(system, named, change).to_numpy().ravel().tolist() == values
    assert ra.extended_derivative(system, named, change).to_numpy().ravel().tolist() == extended
    family = ra.boundary_states(system, named, change)
    assert sorted(family) == boundary
    assert ra.boundary_probability(system, named, change, exact=True) == sum(
        map(oracle.weight, boundary)
    )
    assert_ranking(family, {x: oracle.weight(x) for x in boundary}, rng)


def assert_ranking(family, probabilities, rng):
    count = int(rng.integers(len(probabilities) + 3))
    expected = sorted(probabilities, key=lambda x: (-probabilities[x], x))[:count]
    found = family.most_probable(count)
    assert [vector for vector, _ in found] == expected
    assert all(math.isclose(p, probabilities[vector]) for vector, p in found)


@settings(max_examples=200)
@given(systems(most_states=200))
def test_families(case):
    system, oracle, rng = case
    level = int(rng.choice(levels_of(oracle)))
    for family, vectors, base, covers in (
        (
            ra.minimal_cut_vectors(system, level),
            oracle.cut_vectors(level),
            oracle.states[-1],
            at_or_below,
        ),
        (
            ra.minimal_path_vectors(system, level),
            oracle.path_vectors(level),
            oracle.states[0],
            lambda x, y: at_or_below(y, x),
        ),
    ):
        sets = {x: {f"x{i}" for i, s in enumerate(x) if s != base[i]} for x in vectors}
        assert (family.count(), bool(family)) == (len(vectors), bool(vectors))
        assert [x for x in oracle.states if x in family] == vectors
        assert list(family.sets()) == [sets[x] for x in family]
        assert family.counts_by_order() == Counter(map(len, sets.values()))
        order = int(rng.integers(4))
        assert sorted(family.filter(order=order)) == [x for x in vectors if len(sets[x]) == order]
        assert sorted(family.filter(max_order=order, containing="x0")) == [
            x for x in vectors if len(sets[x]) <= order and "x0" in sets[x]
        ]
        assert sorted(family.filter(excluding=["x1"])) == [
            x for x in vectors if "x1" not in sets[x]
        ]
        assert sorted(family.filter(containing=["x0", "x1"])) == [
            x for x in vectors if {"x0", "x1"} <= sets[x]
        ]
        weights = {
            c: oracle.probability(lambda x, c=c, covers=covers: covers(x, c)) for c in vectors
        }
        assert_ranking(family, weights, rng)


@settings(max_examples=200)
@given(systems())
def test_structure_checks(case):
    system, oracle, _ = case
    assert ra.is_monotone(system) == oracle.is_monotone()
    if violation := ra.monotonicity_violation(system):
        lower, higher = violation
        assert at_or_below(lower, higher)
        assert oracle.phi[lower] > oracle.phi[higher]
    assert (violation is None) == oracle.is_monotone()
    irrelevant = [c.name for i, c in enumerate(system.components) if not oracle.is_relevant(i)]
    assert list(ra.irrelevant_components(system)) == irrelevant
