"""The method of Table II, from logs and from derivatives."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import (
    complete_rows,
    frame,
    moved,
    parts_of,
    systems,
    table_of,
)

steps = st.sampled_from([-1, 1])
SUM = np.add.outer(range(3), range(3))


def derivatives_of(system, step=-1, derive=ra.derivative):
    change = ra.drops_below if step < 0 else ra.reaches
    return {
        (part.name, s, s + step, j): derive(system, {part.name: (s, s + step)}, change(j))
        for part in system.components
        for s in range(part.state_count)
        for j in range(1, system.levels)
        if 0 <= s + step < part.state_count
    }


@given(systems(), steps, st.booleans())
def test_a_complete_log_returns_the_system(drawn, step, complete):
    table, parts, rng = drawn
    rows = complete_rows(table, step)
    shuffled_with_repeats = [rows[i % len(rows)] for i in rng.permutation(len(rows) + 3)]
    found = ra.reconstruct(frame(shuffled_with_repeats, table.ndim), parts, complete=complete)
    assert np.array_equal(table_of(found.system), table)
    assert found.system.components == tuple(parts)


@given(systems(), steps, st.sampled_from([ra.derivative, ra.extended_derivative]))
def test_derivatives_return_the_system(drawn, step, derive):
    table, parts, rng = drawn
    order = [parts[i].name for i in rng.permutation(len(parts))]
    system = ra.System(ra.table(table, *parts), order=order)
    found = ra.reconstruct(derivatives_of(system, step, derive), parts[::-1], complete=True)
    assert np.array_equal(table_of(found.system), table.T)
    state = tuple(rng.integers(table.shape))
    assert found.level_range(state[::-1]) == (table[state], table[state])


@given(systems(), steps)
def test_a_log_that_passes_is_the_complete_log_of_its_result(drawn, step):
    table, parts, rng = drawn
    rows = [row for row in complete_rows(table, step) if rng.random() < 0.9]
    assume(rows)
    try:
        outcome = ra.reconstruct(frame(rows, table.ndim), parts, complete=True)
    except mdd.InputError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert "not complete" in outcome
        assert len(rows) < len(complete_rows(table, step))
    else:
        assert complete_rows(table_of(outcome.system), step) == rows


@given(systems())
def test_each_step_may_be_a_failure_or_a_repair_with_its_levels(drawn):
    table, parts, rng = drawn
    rows = []
    for name, origin, target, _, *state in complete_rows(table):
        ends = [(origin, tuple(state)), (target, moved(state, int(name[1:]), target))]
        (origin, start), (target, end) = ends if rng.random() < 0.5 else ends[::-1]
        rows.append((name, origin, target, table[start], table[end], *start))
    log = frame(rows, table.ndim, ("component", "from", "to", "before", "after"))
    assert np.array_equal(table_of(ra.reconstruct(log, parts, complete=True).system), table)


def test_a_missing_row_is_listed():
    rows = complete_rows(np.minimum(np.indices((3, 3))[0], 1))
    rows.remove(("x0", 1, 0, 1, 1, 2))
    with pytest.raises(mdd.InputError, match=r"1 missing: .*\n  x0,1,0,1,1,2$"):
        ra.reconstruct(frame(rows, 2), parts_of((3, 3)), complete=True)


def test_an_extra_row_is_listed_by_its_line():
    rows = [("x0", 1, 0, 1, 1, 0, 0), ("x0", 1, 0, 1, 1, 1, 0), ("x1", 1, 0, 1, 0, 1, 1)]
    with pytest.raises(mdd.InputError, match=r"1 extra: .*\n  x1,1,0,1,0,1,1 \(line 2\)"):
        ra.reconstruct(frame(rows, 3), parts_of((2, 2, 2)), complete=True)


def test_longer_steps_are_held_against_the_result():
    rows, parts = complete_rows(SUM), parts_of(SUM.shape)
    agreeing = ra.reconstruct(frame([*rows, ("x0", 2, 0, 2, 2, 0)], 2), parts, complete=True)
    assert np.array_equal(table_of(agreeing.system), SUM)
    with pytest.raises(mdd.InputError, match=f"and {len(rows)} contradict each other"):
        ra.reconstruct(frame([*rows, ("x0", 2, 0, 3, 2, 0)], 2), parts, complete=True)


@pytest.mark.parametrize("step", [-1, 1])
def test_every_level_must_be_crossed(step):
    with pytest.raises(mdd.InputError, match="no step of one state crosses level 5"):
        ra.reconstruct(frame(complete_rows(SUM, step), 2), complete=True, levels=6)
    with pytest.raises(mdd.InputError, match="no step of one state crosses level 1"):
        ra.reconstruct(frame(complete_rows(SUM + 1, step), 2), complete=True)


def test_two_hundred_components_come_back_from_their_derivatives():
    parts = [ra.Component(f"c{i}", [0.1, 0.2, 0.7]) for i in range(200)]
    groups = [ra.parallel(*parts[i : i + 4]) for i in range(0, 200, 4)]
    system = ra.System(ra.parallel(ra.series(*groups[:25]), ra.series(*groups[25:])))
    found = ra.reconstruct(derivatives_of(system), parts, complete=True)
    manager = system.diagram.manager
    variables = [manager.variable(name) for name in found.system.diagram.manager.variables]
    assert manager.thaw(found.system.diagram.freeze(), variables).equals(system.diagram)


def test_derivatives_that_are_not_all_there_are_refused():
    derivatives = derivatives_of(ra.example("human-module"))
    del derivatives["x6", 1, 0, 3]
    with pytest.raises(mdd.InputError, match=r"(?s)not complete.* extra: .*\n  x1,1,0,3,"):
        ra.reconstruct(derivatives, complete=True)


@pytest.mark.parametrize(
    ("key", "scale", "options", "message"),
    [
        (("x", 1, 0, 1), 1, {"complete": False}, "need complete=True"),
        (("x", 1, 0), 1, {}, r"key is \(component, from, to, level\)"),
        (("z", 1, 0, 1), 1, {}, "unknown component 'z'"),
        (("x", 3, 2, 1), 1, {}, "from 0 to 2, not 3"),
        (("x", 2, 0, 1), 1, {}, "steps of one state"),
        (("x", 1, 0, 2), 1, {"levels": 2}, "from 1 to 1, not 2"),
        (("x", 1, 0, 1), 2, {}, "only take the values 0 and 1"),
        (("x", 1, 0, 1), 1, {"components": [ra.Component("x", 0.5)]}, "'x' has . states"),
    ],
)
def test_wrong_derivatives_are_explained(key, scale, options, message):
    manager = mdd.Manager()
    manager.variable("x", 3)
    with pytest.raises(mdd.InputError, match=message):
        ra.reconstruct({key: manager.variable("y", 2) * scale}, **{"complete": True, **options})
