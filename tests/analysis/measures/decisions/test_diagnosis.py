"""Diagnosis against enumeration."""

import math

import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from tests.random_systems import systems
from tests.tolerance import approx


@settings(max_examples=200)
@given(systems())
def test_any_system_agrees_with_enumeration(case):
    system, oracle, rng = case
    level = int(rng.integers(oracle.levels))
    seen = {i: int(rng.integers(m)) for i, m in enumerate(oracle.counts) if rng.random() < 0.15}
    known = {f"x{i}": state for i, state in seen.items()}
    weights = {
        x: oracle.weight(x)
        for x in oracle.states
        if oracle.phi[x] == level and oracle.weight(x) and all(x[i] == s for i, s in seen.items())
    }
    if not weights:
        with pytest.raises(mdd.InputError, match="probability is 0"):
            ra.diagnose(system, level, known)
        return
    found, evidence = ra.diagnose(system, level, known, count=1000), sum(weights.values())
    best = {f"x{i}": count - 1 for i, count in enumerate(oracle.counts)}
    listed = {tuple((best | x.states).values()): x.probability for x in found.states}
    assert len(listed) == len(found.states)
    assert listed == approx({x: float(weight / evidence) for x, weight in weights.items()})
    assert list(listed.values()) == approx(sorted(listed.values(), reverse=True))
    for i, count in enumerate(oracle.counts):
        row = [sum(w for x, w in weights.items() if x[i] == s) / evidence for s in range(count)]
        assert found.posteriors[f"x{i}"] == approx(list(map(float, row)))
        if f"x{i}" not in found.information and i not in seen:
            assert row == oracle.rows[i]
        if f"x{i}" in found.information:
            entropy = -sum(p * math.log2(p) for p in row if p)
            assert found.information[f"x{i}"] == approx(entropy)
    most = max(found.information.values(), default=0)
    assert found.information.get(found.inspection, 0) == approx(most)


def test_a_component_that_does_not_matter_is_not_inspected():
    a, b, coin = ra.Component("a", 0.9), ra.Component("b", 0.99), ra.Component("coin", 0.5)
    found = ra.diagnose(ra.System(ra.series(a, b), components=[coin, a, b]))
    assert found.inspection == "b"
    assert found.posteriors["coin"] == (0.5, 0.5)


def test_nor_is_one_that_no_longer_matters():
    grid, spare, a, b = map(
        ra.Component, ["grid", "spare", "a", "b"], [0.99, 0.5, 0.9, 0.99], strict=True
    )
    system = ra.System(ra.series(ra.parallel(grid, spare), a, b))
    assert ra.diagnose(system, 0, {"grid": 1}).inspection == "b"
    assert ra.diagnose(system, 0, {"a": 0}).inspection is None


def test_evidence_that_is_too_unlikely_for_a_float():
    events = [ra.Component(f"e{i}", unavailability=1e-9) for i in range(40)]
    either = ra.series(*(ra.Component(x, unavailability=q) for x, q in (("a", 3e-9), ("b", 1e-9))))
    found = ra.diagnose(ra.System(ra.parallel(either, *events)))
    assert [x.probability for x in found.states[:2]] == approx([0.75, 0.25], rel=1e-8)
    assert found.posteriors["a"] == approx((0.75, 0.25), rel=1e-8)


def test_a_member_of_a_group_is_evidence_about_the_others():
    a, b = ra.common_cause([ra.Component(name, 0.9) for name in "ab"], beta=0.2)
    c = ra.Component("c", 0.95)
    found = ra.diagnose(ra.System(ra.series(b, c, ra.parallel(a, 1))), 0, {"a": 0})
    a_alone = ra.System(ra.series(ra.parallel(a, 0), ra.parallel(b, 1))).unavailability()
    both = ra.System(ra.parallel(a, b)).unavailability()
    assert found.posteriors["c"][0] == approx(0.05 * a_alone / (both + 0.05 * (a_alone - both)))


def test_a_known_component_needs_no_probabilities():
    system = ra.System(ra.series(ra.Component("a", states=["off", "on"]), ra.Component("b", 0.9)))
    assert ra.diagnose(system, 0, {"a": "on"}).states == [({"b": 0}, 1)]


@pytest.mark.parametrize("name", ["chinese", "das9601", "baobab1"])
def test_real_fault_trees(shared, name):
    tree = ra.load(shared / "fault-trees" / "aralia" / f"{name}.xml")
    found, down = ra.diagnose(tree), tree.unavailability()
    for states, probability in found.states:
        vector = [states.get(event.name, 1) for event in tree.components]
        weight = math.prod(x.probabilities[s] for x, s in zip(tree.components, vector, strict=True))
        assert (tree.evaluate(vector), probability) == (0, approx(weight / down))
    event = next(x for x in tree.components if x.name == found.inspection)
    joint = event.probabilities[0] * tree.unavailability(1, {event.name: ra.fixed(0)})
    assert found.posteriors[event.name][0] == approx(joint / down)


@pytest.mark.parametrize(
    ("level", "known", "cause"),
    [(9, {}, "from 0 to 3"), (0, {"x9": 0}, "x9"), (0, {"x1": 7}, "x1"), (0, ["x1"], "dict")],
)
def test_bad_evidence_is_refused(level, known, cause):
    with pytest.raises(mdd.InputError, match=cause):
        ra.diagnose(ra.example("service"), level, known)
