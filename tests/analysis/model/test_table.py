import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import mdd
from mdd import analysis as ra
from mdd.analysis.model.table import TableBlock

A, B = ra.Component("a", 0.9), ra.Component("b", [0.2, 0.3, 0.5])


@given(arrays(np.int64, array_shapes(max_dims=3, max_side=3), elements=st.integers(0, 2)))
def test_an_array_or_its_function_is_the_system(array):
    components = [ra.Component(f"x{i}", states=size) for i, size in enumerate(array.shape)]
    for values in (array, lambda *state: array[state]):
        assert np.array_equal(ra.System(ra.table(values, *components)).diagram.to_numpy(), array)
    states = list(np.ndindex(array.shape))
    assert TableBlock(array).monotone == all(
        array[x] <= array[y] for x in states for y in states if np.less_equal(x, y).all()
    )


def test_a_block_over_expressions_that_share_a_component():
    block = ra.table(lambda x, y: (x + 2 * y) % 3, ra.series(A, B), B, sizes=(2, 3))
    system = ra.System(ra.parallel(block, A))
    for a, b in np.ndindex(2, 3):
        assert system.evaluate({"a": a, "b": b}) == max((min(a, b) + 2 * b) % 3, a)


def test_an_operand_that_leaves_the_table():
    with pytest.raises(mdd.InputError):
        ra.System(ra.table([0, 1], A + B)).availability()


def test_later_changes_to_the_array_do_not_count():
    array = np.array([0, 1])
    expression = ra.table(array, A)
    array[:] = 0
    assert ra.System(expression).availability() == 0.9


@pytest.mark.parametrize(
    ("values", "operands", "message"),
    [
        ([0, 1], [], "1 to 64 operands"),
        ([0, 1], [A, B], "1 axes, but 2 operands"),
        ([0, 1], [B], "'b' has 3 states"),
        ([[0, 1], [1]], [A, A], "equally long"),
        ([0, 0.5], [A], "not 0.5"),
        ([0, np.nan], [A], "not nan"),
        (lambda a: None, [A], "a whole number for every state"),
        (lambda a: (a, a), [A], "one whole number"),
        (lambda a: a, [A + B], "sizes="),
    ],
)
def test_wrong_tables(values, operands, message):
    with pytest.raises(mdd.InputError, match=message):
        ra.table(values, *operands)


@pytest.mark.parametrize("values", [[0, 1], lambda a: a])
@pytest.mark.parametrize("sizes", [2, [], [2, 2], [0], [2.0]])
def test_wrong_sizes(values, sizes):
    with pytest.raises(mdd.InputError, match="one for each operand"):
        ra.table(values, A, sizes=sizes)


def test_a_function_of_too_many_states_is_never_called():
    with pytest.raises(mdd.LimitError):
        ra.table(pytest.fail, *[A] * 40)
