import dd.autoref
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import mdd


@pytest.fixture(params=["autoref", "cudd"], scope="module")
def new_bdd(request):
    module = pytest.importorskip(f"dd.{request.param}")
    small = {"memory_estimate": 2**26, "initial_cache_size": 2**8}
    return lambda: module.BDD(**small) if request.param == "cudd" else module.BDD()


def bits(names, counts, state):
    assignment = {}
    for name, count, own in zip(names, counts, state, strict=True):
        for place in range((count - 1).bit_length()):
            assignment[name if count == 2 else f"{name}_{place}"] = bool(own >> place & 1)
    return assignment


@given(arrays(np.int64, array_shapes(max_dims=3, max_side=6), elements=st.integers(0, 2)))
def test_a_bdd_has_exactly_the_states_and_comes_back(new_bdd, table):
    names, bdd, manager = list("abc")[: table.ndim], new_bdd(), mdd.Manager()
    diagram = manager.from_numpy(table, names)
    function = diagram.to_dd(bdd, value=2)
    assert bdd.count(function, len(bdd.vars)) == (table == 2).sum()
    for state in np.ndindex(table.shape):
        assert (function & bdd.cube(bits(names, table.shape, state)) != bdd.false) == (
            table[state] == 2
        )
    assert manager.from_dd(function).equals(diagram == 2)
    assert manager.from_dd(~function).equals(diagram != 2)
    assert mdd.Manager().from_dd(function, manager.variables).count(1) == (table == 2).sum()


def test_a_variable_that_is_skipped_brings_no_phantom_states():
    manager = mdd.Manager()
    manager.variable("x", 3), manager.variable("y", 5)
    assert manager.constant(1).to_dd().count(5) == 15


def test_a_bdd_in_its_own_order_with_interleaved_bits(new_bdd):
    bdd = new_bdd()
    bdd.declare("x_0", "on", "y_0", "x_1", "y_1")
    equal = bdd.add_expr(r"on /\ (x_0 <=> y_0) /\ (x_1 <=> y_1)")
    manager = mdd.Manager()
    found = manager.from_dd(equal, {"x": 3, "y": 3})
    x, on, y = map(manager.variable, manager.order)
    assert found.equals(on & (x == y))
    assert found.count(1) == 3


def test_a_bdd_deeper_than_the_stack(new_bdd):
    manager, names = mdd.Manager(), [f"v{i}" for i in range(1500)]
    chain = mdd.minimum(*(manager.variable(name, 2) for name in names))
    bdd = new_bdd()
    if isinstance(bdd, dd.autoref.BDD):  # its own operations recurse
        function = bdd.true
        bdd.declare(*names)
        for name in reversed(names):
            function = bdd.var(name) & function
    else:
        function = chain.to_dd(bdd)
    assert manager.from_dd(function).equals(chain)


def test_mistakes():
    manager, bdd = mdd.Manager(), dd.autoref.BDD()
    x = manager.variable("x", 3)
    bdd.declare("x")
    with pytest.raises(mdd.InputError, match="one bit in the BDD, but has 3 states"):
        manager.from_dd(bdd.var("x"))
    with pytest.raises(mdd.InputError, match="expected a function"):
        manager.from_dd(1)
    with pytest.raises(mdd.InputError, match="expected the BDD manager"):
        x.to_dd("cudd")
    manager.variable("x_1", 2)
    with pytest.raises(mdd.InputError, match="'x_1' would name a bit of two variables"):
        x.to_dd(bdd)
