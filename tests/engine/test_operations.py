"""Every operation against numpy on truth tables."""

import itertools
import math
import operator

import numpy as np
from hypothesis import given

import mdd
from tests.strategies import generators, random_distribution, random_table, shapes
from tests.tolerance import approx


def setting(shape, rng, count=2):
    manager = mdd.Manager()
    names = [f"x{i}" for i in range(len(shape))]
    tables = [random_table(rng, shape) - rng.integers(0, 2) for _ in range(count)]
    return manager, names, tables, [manager.from_numpy(table, names) for table in tables]


ARITHMETIC = [operator.add, operator.sub, operator.mul]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
OPERATORS = [(op, op) for op in ARITHMETIC + COMPARISONS] + [
    (mdd.minimum, np.minimum),
    (mdd.maximum, np.maximum),
    (operator.and_, np.logical_and),
    (operator.or_, np.logical_or),
    (operator.xor, np.logical_xor),
]


@given(shapes, generators)
def test_binary_operators_give_the_canonical_diagram(shape, rng):
    manager, names, (a, b), (f, g) = setting(shape, rng)
    constant = int(rng.integers(-1, 4))
    pairs = [(f, g, a, b), (f, f, a, a), (f, constant, a, constant), (constant, g, constant, b)]
    pairs += [(f > 0, g > 1, (a > 0) * 1, (b > 1) * 1), (f > 0, constant, (a > 0) * 1, constant)]
    for (ours, theirs), (left, right, x, y) in itertools.product(OPERATORS, pairs):
        result = ours(left, right)
        assert np.array_equal(result.to_numpy(), theirs(x, y))
        assert result.equals(manager.from_numpy(theirs(x, y), names))
    manager.check()


@given(shapes, generators)
def test_other_operations(shape, rng):
    _, _, (a, b, c), (f, g, h) = setting(shape, rng, 3)
    assert np.array_equal(mdd.where(f, g, h).to_numpy(), np.where(a, b, c))
    assert np.array_equal(mdd.where(f > 0, 7, h).to_numpy(), np.where(a > 0, 7, c))
    assert np.array_equal(mdd.maximum(f, 1, g, h).to_numpy(), np.max([a, b, c], 0).clip(1))
    assert np.array_equal((~f).to_numpy(), a == 0)
    assert np.array_equal((-f).to_numpy(), -a)
    assert np.array_equal(f.map(lambda v: v * v % 3).to_numpy(), a * a % 3)
    table = rng.integers(0, 3, (5, 5))
    table[0], table[:, 1] = 0, np.arange(5)
    for left, right, x, y in ((f, g, a, b), (f, f, a, a)):
        result = mdd.Operator(table)(left + 1, right + 1)
        assert np.array_equal(result.to_numpy(), table[x + 1, y + 1])


@given(shapes, generators)
def test_restrict_and_compose(shape, rng):
    _, names, (a, b), (f, g) = setting(shape, rng)
    grid = list(np.indices(shape))
    fixed = {i: int(rng.integers(count)) for i, count in enumerate(shape) if rng.random() < 0.4}
    expected = a[tuple(np.full(shape, fixed[i]) if i in fixed else x for i, x in enumerate(grid))]
    assert np.array_equal(f.restrict({names[i]: s for i, s in fixed.items()}).to_numpy(), expected)

    replaced = {names[i]: g.map(lambda v, i=i: v % shape[i]) for i in fixed}
    expected = a[tuple(b % shape[i] if i in fixed else x for i, x in enumerate(grid))]
    assert np.array_equal(f.compose(replaced).to_numpy(), expected)


@given(shapes, generators)
def test_closures(shape, rng):
    _, _, (a,), (f,) = setting(shape, rng, 1)
    for name, extremum in (("maximum", np.maximum), ("minimum", np.minimum)):
        below, above = a, np.flip(a)
        for axis in range(a.ndim):
            below, above = extremum.accumulate(below, axis), extremum.accumulate(above, axis)
        assert np.array_equal(mdd.closure(f, name, "below").to_numpy(), below)
        assert np.array_equal(mdd.closure(f, name, "above").to_numpy(), np.flip(above))


@given(shapes, generators)
def test_questions(shape, rng):
    _, names, (a,), (f,) = setting(shape, rng, 1)
    states = list(np.ndindex(shape))
    assert f.values == tuple(np.unique(a))
    assert f.support == tuple(n for i, n in enumerate(names) if np.ptp(a, axis=i).any())
    assert f.evaluate_many(states).tolist() == a.ravel().tolist()
    assert f.evaluate(dict(zip(names, states[-1], strict=True))) == a[states[-1]]
    for value in range(-1, 5):
        assert f.count(value) == np.count_nonzero(a == value)
        assert list(f.states(value)) == [state for state in states if a[state] == value]


@given(shapes, generators)
def test_node_count_is_the_number_of_distinct_cofactors(shape, rng):
    _, _, (a,), (f,) = setting(shape, rng, 1)
    expected = 0
    for level in range(a.ndim):
        cofactors = np.unique(a.reshape(math.prod(shape[:level]), shape[level], -1), axis=0)
        expected += np.count_nonzero(np.ptp(cofactors, axis=1).any(axis=1))
    assert f.node_count == expected


@given(shapes, generators)
def test_probabilities_and_gradient(shape, rng):
    _, names, (a,), (f,) = setting(shape, rng, 1)
    rows = [random_distribution(rng, count) for count in shape]
    given_rows = dict(zip(names, rows, strict=True))

    def probability(value, distributions):
        return math.prod(np.ix_(*distributions))[a == value].sum()

    expected = {value: probability(value, rows) for value in f.values}
    assert f.probabilities(given_rows) == approx(expected, rel=1e-13)
    value = f.values[-1]
    for i, derivatives in enumerate(f.gradient(given_rows, value).values()):
        sure = [probability(value, [*rows[:i], one, *rows[i + 1 :]]) for one in np.eye(shape[i])]
        assert derivatives == approx(sure, rel=1e-13)


@given(shapes, generators)
def test_a_batch_equals_the_loop(shape, rng):
    _, names, _, (f,) = setting(shape, rng, 1)
    fixed = {name: random_distribution(rng, n) for name, n in zip(names, shape, strict=True)}
    batch = rng.dirichlet(np.ones(shape[0]), 11)
    together = f.probabilities(fixed | {"x0": batch})
    gradient = f.gradient(fixed | {"x0": batch}, f.values[0])
    for i, row in enumerate(batch):
        alone = fixed | {"x0": row}
        assert f.probabilities(alone) == approx({v: p[i] for v, p in together.items()})
        assert f.gradient(alone, f.values[0])[names[-1]] == approx(gradient[names[-1]][i])


@given(shapes, generators)
def test_construction_in_another_order(shape, rng):
    manager, names, (a,), (f,) = setting(shape, rng, 1)
    axes = rng.permutation(len(shape))
    shuffled = [names[axis] for axis in axes]
    assert manager.from_numpy(a.transpose(axes), shuffled).equals(f)
    rows = np.argwhere(a != 0)
    assert manager.from_rows(shuffled, rows[:, axes], a[a != 0], 0).equals(f)


def test_layers_are_reduced_and_may_end_early():
    manager = mdd.Manager()
    y = manager.variable("y", 2)
    f = manager.from_layers(["x", "y"], [[[~1, 0, 1]], [[0, 1], [0, 0]]], [5, 7])
    x = manager.variable("x")
    assert f.equals(mdd.where(x == 0, 7, mdd.where(x == 1, 5 + 2 * y, 5)))


def test_table_ii():
    manager = mdd.Manager()
    symbols = [mdd.STAR, 0, 1]
    left, right = (manager.variable(name, 3).map(symbols) for name in "ab")
    both = mdd.intersect(left, right)
    assert both.to_numpy().tolist() == [[mdd.STAR, 0, 1], [0, 0, 0], [1, 0, 1]]
    assert both.evaluate({"a": 0, "b": 0}) is mdd.STAR
    assert both.count(mdd.STAR) == (both == mdd.STAR).count(1) == 1
    assert (both.restrict({"a": 2}) + 1).values == (1, 2)
    assert manager.from_numpy(both.to_numpy(), ["a", "b"]).equals(both)


@given(generators)
def test_extrema_of_many_states_with_values_of_any_size(rng):
    manager, names, shape = mdd.Manager(), ["x", "y", "z"], (4, 5, 6)
    values = np.sort(rng.integers(-2, 11, 5))
    a, b = (values[random_table(rng, shape, 5)] for _ in "ab")
    f, g = manager.from_numpy(a, names), manager.from_numpy(b, names)
    for constant in range(-3, 12):
        manager.collect()
        clipped = mdd.maximum(mdd.minimum(f, constant), g.restrict({"x": 0}))
        assert np.array_equal(clipped.to_numpy(), np.maximum(np.minimum(a, constant), b[0]))
        assert np.array_equal((f < constant).to_numpy(), a < constant)
        assert np.array_equal((f == constant).to_numpy(), a == constant)
    manager.check()
