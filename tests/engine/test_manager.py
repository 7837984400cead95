"""Invariants, limits, size and misuse."""

import functools
import gc
import operator
import pickle
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from dd import autoref
from hypothesis import given

import mdd
from tests.strategies import generators, random_table, shapes


def path_terms(manager, count, states, terms, seed=1):
    rng = random.Random(seed)
    variables = [manager.variable(f"x{i}", states) for i in range(count)]
    return [mdd.minimum(*rng.sample(variables, 4)) for _ in range(terms)]


def far_pairs(manager, count):
    """Terms whose maximum takes 2**count nodes in this order."""
    variables = [manager.variable(f"x{i}", 2) for i in range(2 * count)]
    return [a & b for a, b in zip(variables[:count], variables[count:], strict=True)]


def assert_usable(manager, kept):
    manager.check()
    assert kept.evaluate(dict.fromkeys(kept.support, 1)) == 1
    assert (kept | ~kept).equals(1)


@given(shapes, generators)
def test_random_operations_collections_and_sifting_keep_every_diagram(shape, rng):
    manager, names = mdd.Manager(), [f"x{i}" for i in range(len(shape))]
    tables = [random_table(rng, shape) for _ in range(4)]
    pool = [(manager.from_numpy(table, names), table) for table in tables]
    choices = [(mdd.minimum, np.minimum), (mdd.maximum, np.maximum), (operator.sub, np.subtract)]
    for _ in range(25):
        (f, a), (g, b) = (pool[i] for i in rng.integers(len(pool), size=2))
        ours, theirs = choices[rng.integers(len(choices))]
        pool[rng.integers(len(pool))] = ours(f, g), theirs(a, b)
        [manager.collect, manager.sift, manager.check, manager.check][rng.integers(4)]()
    manager.check()
    for f, table in pool:
        assert np.array_equal(f.to_numpy(), table)
        assert f.equals(manager.from_numpy(table, names))
        assert sorted(f.states(0)) == [tuple(row) for row in np.argwhere(table == 0)]


@given(generators)
def test_agreement_with_dd(rng):
    manager, bdd, names = mdd.Manager(), autoref.BDD(), [f"x{i}" for i in range(12)]
    bdd.declare(*names)
    pool = [(manager.variable(name, 2), bdd.var(name)) for name in names]
    for _ in range(40):
        (f, u), (g, v) = (pool[i] for i in rng.integers(len(pool), size=2))
        pool += [
            [(f & g, u & v), (f | ~g, u | ~v), (f ^ g, bdd.apply("xor", u, v))][rng.integers(3)]
        ]
    for (f, u), (g, v) in zip(pool[12:], pool[11:], strict=False):
        assert f.count(1) == bdd.count(u, nvars=12)
        assert set(f.support) == u.support
        assert f.equals(g) == (u == v)


@pytest.mark.parametrize(("count", "states", "terms"), [(38, 2, 36), (26, 3, 22), (22, 5, 16)])
def test_wide_levels_give_the_same_diagram_in_any_order_of_operations(count, states, terms):
    rows = np.random.default_rng(0).integers(states, size=(2000, count))
    manager = mdd.Manager(threads=2)
    parts = path_terms(manager, count, states, terms)
    f = mdd.maximum(*parts)
    assert f.equals(functools.reduce(mdd.maximum, parts))
    manager.check()
    expected = np.max([part.evaluate_many(rows) for part in parts], axis=0)
    assert np.array_equal(f.evaluate_many(rows), expected)
    assert max(f.freeze().to_arrays()[2]) > 70_000  # wide enough for its queue to be split


def test_garbage_is_collected_without_being_asked():
    manager = mdd.Manager()
    terms = far_pairs(manager, 15)
    f = mdd.maximum(*terms)
    for factor in range(2, 40):
        assert (f * factor).values == (0, factor)
    assert manager.statistics()["collections"] > 0
    assert manager.statistics()["nodes"] < 12 * f.node_count


def test_sifting_finds_the_interleaved_order():
    manager = mdd.Manager()
    f = mdd.maximum(*far_pairs(manager, 8))
    assert f.node_count == 2**9 - 2
    manager.sift()
    assert f.node_count == 16
    assert f.count(0) == 3**8
    assert list(manager.variables) == [f"x{i}" for i in range(16)] != list(manager.order)


def test_depth_beyond_any_stack_and_counts_beyond_any_float():
    manager, count = mdd.Manager(), 70_000
    f = mdd.minimum(*(manager.variable(f"x{i}", 3) for i in range(count)))
    assert f.node_count == 2 * count - 1
    assert (f + f).equals(2 * f)
    assert f.count(1) == 2**count - 1
    assert manager.statistics()["steps"] < 50 * count  # a chain does not cost n²


def test_the_memory_limit_leaves_the_manager_usable():
    manager = mdd.Manager(memory_limit=3e6)
    terms = far_pairs(manager, 18)
    with pytest.raises(mdd.MemoryLimitError, match="3 MB"):
        mdd.maximum(*terms)
    assert manager.statistics()["peak_memory"] <= 3e6
    assert_usable(manager, terms[0])
    manager.memory_limit = None
    assert mdd.maximum(*terms).count(0) == 3**18


@pytest.mark.parametrize("limit", range(2_000, 120_000, 3_701))
def test_memory_may_run_out_anywhere(limit):
    manager = mdd.Manager()
    terms = far_pairs(manager, 9)
    manager.memory_limit = manager.statistics()["memory"] + limit
    for attempt in (lambda: mdd.maximum(*terms).node_count, manager.sift):
        try:
            attempt()
        except mdd.MemoryLimitError:
            continue
    manager.memory_limit = None
    assert_usable(manager, terms[0])
    assert mdd.maximum(*terms).count(0) == 3**9


def test_the_time_limit_leaves_the_manager_usable():
    manager = mdd.Manager(time_limit=0.02)
    terms = far_pairs(manager, 40)
    with pytest.raises(mdd.TimeLimitError):
        mdd.maximum(*terms)
    manager.time_limit = None
    assert_usable(manager, terms[0])


def test_a_watch_looks_into_an_operation_and_may_end_it():
    manager, seen = mdd.Manager(), []
    terms = far_pairs(manager, 40)

    def watch(steps, held):
        seen.append(steps)
        assert mdd.maximum(*far_pairs(mdd.Manager(), 3)).count(0) == 3**3
        if len(seen) == 3:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError), manager.watched(watch):
        mdd.maximum(*terms)
    assert seen == sorted(set(seen))
    assert mdd.maximum(*terms[:19]).count(0) == 3**19 * 4**21
    assert len(seen) == 3


def test_ctrl_c_leaves_the_manager_usable():
    manager = mdd.Manager(memory_limit=4e9)
    terms = far_pairs(manager, 40)
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        mdd.maximum(*terms)
    assert_usable(manager, terms[0])


def test_python_threads_may_share_a_manager():
    manager = mdd.Manager()

    def work(seed):
        f = mdd.maximum(*path_terms(manager, 20, 3, 10, seed))
        manager.sift() if seed == 3 else manager.collect()
        return f.count(0)

    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(work, range(12)))
    manager.check()
    assert counts == [
        mdd.maximum(*path_terms(mdd.Manager(), 20, 3, 10, seed)).count(0) for seed in range(12)
    ]


def test_a_diagram_outlives_its_manager_and_its_frozen_form_outlives_both():
    f = mdd.Manager().variable("x", 3) + 1
    gc.collect()
    assert (f * f).values == (1, 4, 9)
    layer = next(f.freeze().layers())
    copy = pickle.loads(pickle.dumps(f.freeze()))
    del f
    gc.collect()
    assert layer.children.tolist() == [[1, 2, 3]]
    assert copy.evaluate([[2], [0]]).tolist() == [3, 1]


MISUSE = {
    "states are given as a dict": lambda _, x: x.evaluate([1]),
    "replacements are given as a dict": lambda _, x: x.compose(x),
    "probabilities are given as a dict": lambda _, x: x.probabilities([0.5, 0.5, 0]),
    "a mapping is": lambda _, x: x.map(1),
    "rows of a layer": lambda manager, _: manager.from_layers(["x"], [[[0, 1, 1], [0]]], [0, 1]),
    "different managers": lambda m, x: x + mdd.Manager().variable("x", 3),
    "different managers$": lambda m, x: x.equals(mdd.Manager().constant(1)),
    "states 0 to 2, not 3": lambda m, x: x.restrict({"x": 3}),
    "states 0 to 2, not -1": lambda m, x: x.evaluate_many([[-1]]),
    "states 0 to 2, not 0.5": lambda m, x: x.evaluate({"x": 0.5}),
    "did you mean 'x'": lambda m, x: x.evaluate({"X": 0}),
    "given no state": lambda m, x: x.evaluate({}),
    "has 3 states, not 4": lambda m, x: m.variable("x", 4),
    "may have 1 to": lambda m, x: m.variable("y", 0),
    "neither true nor false": lambda m, x: bool(x == 1),
    "integers or mdd.STAR": lambda m, x: x + 0.5,
    "64 bits": lambda m, x: x * 2**62,
    "fit in 64": lambda m, x: x + 2**64,
    "is not a number": lambda m, x: x.map([mdd.STAR, 0, 1]) + 1,
    "lacks the value 2": lambda m, x: mdd.Operator([[0, 0], [0, 0]])(0, x),
    r"no entry for \(0, 1\)": lambda m, x: mdd.Operator({(0, 0): 0, (1, 1): 1})(x > 1, x > 0),
    "no entry for the value 2": lambda m, x: x.map({0: 1, 1: 0}),
    "cannot stand for": lambda m, x: x.compose({"x": x + 1}),
    "not as a list": lambda m, x: mdd.minimum([x, x]),
    "does not exist": lambda m, x: m.from_layers(["x"], [[[0, 1, 2]]], [0, 1]),
    "different values": lambda m, x: m.from_rows(["x"], [[1], [1]], [0, 1], 0),
    "named twice": lambda m, x: m.from_numpy(np.eye(3), ["x", "x"]),
    "no probabilities": lambda m, x: x.probabilities({}),
    "sum to 0.9": lambda m, x: x.probabilities({"x": [0.3, 0.3, 0.3]}),
    "negative": lambda m, x: x.probabilities({"x": [-0.5, 0.5, 1]}),
    "NaN": lambda m, x: x.probabilities({"x": [np.nan, 0, 1]}),
    "positive number": lambda m, x: mdd.Manager(memory_limit=-1),
    "cannot be pickled": lambda m, x: pickle.dumps(x),
    "cannot be copied": lambda m, x: pickle.dumps(m),
}


@pytest.mark.parametrize("message", MISUSE)
def test_misuse_is_an_error(message):
    manager = mdd.Manager()
    with pytest.raises(mdd.Error, match=message):
        MISUSE[message](manager, manager.variable("x", 3))
    manager.check()


def run_python(code):
    return subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True)


def test_python_may_end_while_a_daemon_thread_is_in_the_kernel():
    ended = run_python("""
import threading, time, mdd
manager = mdd.Manager()
variables = [manager.variable(f"x{i}", 3) for i in range(8)]
def work():
    while True:
        sum(variables)
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
""")
    assert (ended.returncode, ended.stderr) == (0, "")


def test_building_a_diagram_does_not_import_numpy():
    ended = run_python("""
import sys, mdd
f = mdd.minimum(mdd.Manager().variable("x", 3), 1)
print(f.node_count, f.count(1), "numpy" in sys.modules)
""")
    assert ended.stdout == "1 2 False\n"
