"""Sums, and the families of their thresholds, against enumeration."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd.errors import WorkLimitError
from mdd.flat.cascade import Cascade, Stage
from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import Limits

LIMITS = Limits.of()


def all_states(counts):
    return list(itertools.product(*map(range, counts)))


def total(terms, state):
    return sum(values[s] for values, s in zip(terms, state, strict=True))


def extremes(diagram, counts, highest):
    stage = Stage(diagram, range(len(counts)))
    return Cascade(counts, [stage], monotone=True).extreme_vectors(highest, LIMITS)


def declared(counts, order):
    return mdd.Manager().declare_all({str(i): count for i, count in enumerate(counts)}, order)


@given(
    st.lists(st.lists(st.integers(-9, 9), min_size=1, max_size=4), min_size=1, max_size=5),
    st.none() | st.integers(-30, 30),
    st.randoms(),
)
def test_the_adder(terms, threshold, random):
    states = all_states(map(len, terms))
    sums = [total(terms, state) for state in states]
    expected = sums if threshold is None else [int(x >= threshold) for x in sums]
    order = random.sample(range(len(terms)), len(terms))
    assert (
        FrozenDiagram.adder(terms, LIMITS, threshold, order).evaluate(states).tolist() == expected
    )


def test_a_sum_that_does_not_fit_is_refused():
    with pytest.raises(mdd.InputError, match="64 bits"):
        FrozenDiagram.adder([[0, 2**62]] * 2, LIMITS)


@settings(max_examples=150)
@given(st.integers(0, 2**32), st.booleans(), st.booleans(), st.booleans())
def test_the_extreme_vectors_of_a_threshold(seed, highest, falling, reduced):
    rng = np.random.default_rng(seed)
    counts = rng.choice([2, 2, 2, 2, 3], rng.integers(1, 9)).tolist()
    terms = [[0, *rng.integers(1, 12, count - 1).cumsum().tolist()] for count in counts]
    if falling:
        terms.sort(key=max, reverse=True)
    counts, demand = list(map(len, terms)), int(rng.integers(1, sum(map(max, terms)) + 1))
    diagram = FrozenDiagram.adder(terms, LIMITS, demand)
    if reduced:
        inputs = declared(counts, range(len(counts)))
        diagram = inputs[0].manager.thaw(diagram, inputs).freeze()
    inside = {x for x in all_states(counts) if (total(terms, x) >= demand) != highest}
    step = 1 if highest else -1
    expected = [
        x
        for x in inside
        if not any((*x[:i], x[i] + step, *x[i + 1 :]) in inside for i in range(len(x)))
    ]
    family = extremes(diagram, counts, highest)
    assert sorted(family) == sorted(expected)
    orders = Counter(sum(a != b for a, b in zip(x, family.base, strict=True)) for x in expected)
    assert (family.count, family.counts_by_order()) == (len(expected), orders)


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.booleans())
def test_ties_go_by_the_states_in_any_order_of_the_levels(seed, from_top):
    rng = np.random.default_rng(seed)
    counts = rng.integers(2, 4, rng.integers(1, 7)).tolist()
    table = rng.random(counts) < rng.choice([0.1, 0.5, 0.95])
    inputs = declared(counts, rng.permutation(len(counts)).tolist())
    f = inputs[0].manager.from_numpy(table, [str(i) for i in range(len(counts))])
    tenths = [rng.choice([0, 1, 2, 4, 4, 4, 4, 8], count).tolist() for count in counts]
    expected = sorted(
        (x for x in all_states(counts) if table[x]),
        key=lambda x: (-math.prod(Fraction(row[s]) for row, s in zip(tenths, x, strict=True)), x),
    )
    weights = [[weight / 10 for weight in row] for row in tenths]
    assert f.family(1, from_top).heaviest(weights, len(expected) + 1) == expected


@pytest.mark.parametrize("order", [list, reversed, np.random.default_rng(0).permutation])
def test_thousands_of_equal_pairs_tie_in_order(order):
    pairs = 4000
    levels = [int(2 * pair + side) for pair in order(range(pairs)) for side in (0, 1)]
    x = declared([2] * 2 * pairs, levels)
    works = mdd.minimum(*map(mdd.maximum, x[::2], x[1::2], strict=True)).freeze()
    weights = [[1.0, 0.3]] * 2 * pairs
    paths = extremes(works, [2] * 2 * pairs, highest=False)
    endings = [(0, 1, 0, 1), (0, 1, 1, 0), (1, 0, 0, 1), (1, 0, 1, 0)]
    assert paths.heaviest(weights, 4) == [(0, 1) * (pairs - 2) + ending for ending in endings]
    assert paths.counts_by_order() == {pairs: 2**pairs}
    cuts = extremes(works, [2] * 2 * pairs, highest=True).heaviest(weights, 3)
    assert cuts == [(1, 1) * i + (0, 0) + (1, 1) * (pairs - 1 - i) for i in range(3)]


@pytest.mark.parametrize("count", [63, 64, 65, 128, 200])
def test_counts_carry_from_word_to_word(count):
    everything = declared([2] * count, range(count))[0].manager.constant(1).family()
    assert everything.count == 2**count
    assert everything.counts_by_order() == {k: math.comb(count, k) for k in range(count + 1)}


def test_the_search_for_minimal_vectors_keeps_to_its_steps():
    counts = [2] * 12
    x = declared(counts, range(12))
    diagram = mdd.maximum(*(x[i] & x[i + 6] for i in range(6))).freeze()
    cascade = Cascade(counts, [Stage(diagram, range(12))], monotone=True)
    with pytest.raises(WorkLimitError):
        cascade.extreme_vectors(False, LIMITS._replace(steps=diagram.node_count))
    assert cascade.extreme_vectors(False, LIMITS._replace(steps=10_000)).count == 6
