"""Diagnosis and posteriors name the members of groups. The joint laws here are worked by hand."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

STATES = list(product((0, 1), repeat=3))


def with_common_cause():
    members = ra.common_cause([ra.Component(name, 0.8) for name in "abc"], beta=0.25)
    alone = {x: math.prod(0.85 if up else 0.15 for up in x) for x in STATES}
    return members, {x: 0.95 * p + 0.05 * (not any(x)) for x, p in alone.items()}


def with_one_crew():
    pumps = [ra.Component(name, failure_rate=1, repair_rate=4) for name in "abc"]
    down = [1, 3 / 4, 6 / 16, 6 / 64]
    joint = {x: down[3 - sum(x)] / sum(down) / math.comb(3, sum(x)) for x in STATES}
    return ra.shared_repair(pumps, crews=1), joint


def with_a_table():
    table = np.arange(1, 9) / 36
    members = ra.dependent([ra.Component(name, states=2) for name in "abc"], table)
    return members, dict(zip(STATES, table, strict=True))


STRUCTURES = {
    "alike": lambda a, b, c, d: a + b + c + d,
    "partly alike": lambda a, b, c, d: (a + b) * d + c,
    "not monotone": lambda a, b, c, d: a * (1 - b) + c * d,
}


@pytest.mark.parametrize("group", [with_common_cause, with_one_crew, with_a_table])
@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=STRUCTURES)
@pytest.mark.parametrize("known", [{}, {"a": 0}, {"b": 1, "c": 0}])
@pytest.mark.parametrize("given", [{}, {"b": 0.4, "d": 0.6}])
def test_members_agree_with_enumeration(group, structure, known, given):
    members, joint = group()
    parts = (*members, ra.Component("d", 0.7))
    system = ra.System(structure(*parts), components=parts)
    chances = {"d": 0.7} | given
    weights = {}
    for actual, free in product(joint, product((0, 1), repeat=len(chances))):
        x = dict(zip("abc", actual, strict=True)) | dict(zip(chances, free, strict=True))
        if structure(**x) < 2 and known.items() <= x.items():
            weight = joint[actual] * math.prod(p if x[n] else 1 - p for n, p in chances.items())
            down = frozenset(name for name in x if not x[name])
            weights[down] = weights.get(down, 0) + weight
    evidence = sum(weights.values())
    found = ra.diagnose(system, known=known, demand=2, probabilities=given, count=100)
    listed = {frozenset(x.states): x.probability for x in found.states}
    assert len(listed) == len(found.states)
    assert listed == approx({x: weight / evidence for x, weight in weights.items()})
    assert list(listed.values()) == approx(sorted(listed.values(), reverse=True))
    assert list(found.posteriors) == list("abcd")
    for name, row in found.posteriors.items():
        assert row[0] == approx(sum(p for down, p in listed.items() if name in down))
    if not known:
        posteriors = ra.posterior(system, demand=2, probabilities=given)
        assert np.array([*posteriors.values()]) == approx(np.array([*found.posteriors.values()]))


def test_a_posterior_is_exact_or_a_batch():
    a, b = ra.common_cause([ra.Component(name, 0.5) for name in "ab"], beta=0.5)
    system = ra.System(a & b & ra.Component("c", 0.5))
    assert ra.posterior(system, 0, exact=True)["a"].tolist() == [
        Fraction(56, 101),
        Fraction(45, 101),
    ]
    batch = ra.posterior(system, 0, probabilities={"CCF[a b]": [[0.25, 0.75], [1, 0]]})
    assert batch["a"][:, 0] == approx([56 / 101, 1])


def test_fifty_lumped_pumps_are_named_one_by_one():
    pumps = [ra.Component(f"P{i}", failure_rate=1e-3, repair_rate=0.1) for i in range(50)]
    system = ra.System(ra.k_out_of_n(49, *ra.shared_repair(pumps, crews=2)))
    found = ra.diagnose(system, 0, {"P7": 0, "P0": 1}, count=3)
    assert [list(x.states) for x in found.states] == [["P1", "P7"], ["P2", "P7"], ["P3", "P7"]]
    assert found.inspection == "P1"


def test_a_group_that_no_longer_matters_is_not_inspected():
    a, b = ra.common_cause([ra.Component(name, 0.5) for name in "ab"], beta=0.5)
    c, d = ra.Component("c", 0.9), ra.Component("d", 0.99)
    found = ra.diagnose(ra.System((a | b) & c & d), 0, {"a": 1})
    assert set(found.information) == {"c", "d"}


def test_a_large_common_cause_group_says_that_it_lists_its_causes():
    members = ra.common_cause([ra.Component(f"x{i}", 0.99) for i in range(20)], beta=0.1)
    with pytest.warns(mdd.InputWarning, match="its causes are listed"):
        found = ra.diagnose(ra.System(ra.parallel(*members)))
    assert [len(x.states) for x in found.states[:2]] == [1, 2]


def test_members_that_are_never_so_together_are_refused():
    a, b = ra.dependent([ra.Component(name, states=2) for name in "ab"], [[0, 0.1], [0.1, 0.8]])
    with pytest.raises(mdd.InputError, match="probability is 0"):
        ra.diagnose(ra.System(a & b), 0, {"a": 0, "b": 0})


def test_priors_are_those_of_the_members():
    members, joint = with_one_crew()
    found = ra.diagnose(ra.System(ra.series(*members)), 0, {"a": 0})
    assert found.priors["b"][0] == approx(sum(p for x, p in joint.items() if not x[1]))


def test_a_unit_of_a_standby_group_cannot_be_known():
    units = [ra.Component(name, failure_rate=1, mission_time=1) for name in "ab"]
    with pytest.raises(mdd.InputError, match="'a' is a unit of 'pair'"):
        ra.diagnose(ra.System(ra.standby(units, name="pair")), 0, {"a": 0})
