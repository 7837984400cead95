"""Allocation against exhaustive search."""

import itertools
import math
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from mdd.analysis.solve.fronts import combined, designs, module
from tests.random_systems import systems
from tests.strategies import generators, random_distribution
from tests.tolerance import approx

# Random options are now and then all better than the component.
pytestmark = pytest.mark.filterwarnings("ignore:every design pays to improve")

STAGES = {"a": (0.8, 2), "b": (0.9, 3), "c": (0.85, 4), "d": (0.7, 1.5)}
FOUR = ra.System(ra.series(*(ra.Component(name, p) for name, (p, _) in STAGES.items())))
COPIES = {
    name: {k: {"cost": k * cost, "copies": k} for k in range(1, 6)}
    for name, (_, cost) in STAGES.items()
}


@contextmanager
def cramped(**work):
    """So little room that small systems take the ways of large ones."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"_CELLS": 12, "_COARSE_BANDS": 2, "_PAIRS_AT_ONCE": 8}.items():
            patch.setattr(module, name, value)
        patch.setattr(designs, "_BLOCK", 2)
        patch.setattr(designs, "_FEW", 2)
        patch.setattr(designs, "_ROWS_OF_A_BAND", 2)
        for name, value in work.items():
            patch.setattr(combined, name, value)
        yield


def random_problem(oracle, rng):
    """Options, a level, and the exact cost and availability of every choice."""
    level, options, each = int(rng.integers(1, max(oracle.levels, 2))), {}, []
    for i, count in enumerate(oracle.counts):
        offered = [
            (int(rng.integers(30)), random_distribution(rng, count), int(rng.choice([1, 1, 2])))
            for _ in range(rng.integers(1, 4) if i == 0 or rng.random() < 0.8 else 0)
        ]
        own = {}
        for name, (cost, row, copies) in zip("ABC", offered, strict=False):
            given = {"cost": cost / 10, "probabilities": row, "copies": copies}
            options.setdefault(f"x{i}", {})[name] = given
            at_most = np.cumsum([0, *(Fraction(str(p)) for p in row)]) ** copies
            own[name] = cost, np.diff(at_most).astype(float)
        each.append(own or {None: (0, np.array(oracle.rows[i], float))})
    works = np.array([oracle.phi[x] >= level for x in oracle.states]).reshape(oracle.counts)
    table = {}
    for names in itertools.product(*each):
        chances, picked = works, [own[name] for own, name in zip(each, names, strict=True)]
        for _, row in reversed(picked):
            chances = chances @ row
        table[tuple(filter(None, names))] = sum(x for x, _ in picked) / 10, round(chances, 13)
    return options, level, table


def front_by_search(table):
    front = []
    for cost, availability in sorted(table.values(), key=lambda pair: (pair[0], -pair[1])):
        if not front or availability > front[-1][1]:
            front.append((cost, availability))
    return front


def check(case):
    system, oracle, rng = case
    options, level, table = random_problem(oracle, rng)
    front = front_by_search(table)
    cost, availability = front[rng.integers(len(front))]
    target = max(availability - 1e-13, 0)
    for goal in ({"budget": cost}, {"budget": cost + 0.05}, {"target": target}):
        try:
            found = ra.allocate(system, options, level=level, **goal)
        except mdd.LimitError:
            yield False
            continue
        for point in (found, *found.front):
            claimed = point.cost, point.availability
            assert claimed == approx(table[tuple(point.choices.values())], abs=1e-12)
            assert point.unavailability == approx(1 - point.availability, abs=1e-12)
        if found.optimal:
            assert (found.cost, found.availability) == approx((cost, availability), abs=1e-12)
        elif "budget" in goal:
            assert found.cost <= goal["budget"]
            assert found.availability - 1e-12 <= availability <= found.bound + 1e-12
        else:
            assert found.bound <= cost <= found.cost
        if found.front_is_complete:
            assert np.array([x[:2] for x in found.front]) == approx(np.array(front), abs=1e-12)
        yield found.optimal and found.front_is_complete


@given(systems(most_states=64))
def test_any_system_agrees_with_exhaustive_search(case):
    assert list(check(case)) == [True] * 3


@settings(max_examples=100)
@given(systems(most_states=64))
def test_branch_and_bound_agrees_with_exhaustive_search(case):
    with cramped():
        assert list(check(case)) == [True] * 3


def test_the_bound_holds_at_a_limit():
    proved = []

    @settings(max_examples=100)
    @given(systems(most_states=64))
    def run(case):
        with cramped(_USUAL_WORK=int(case[2].integers(60))):
            proved.extend(check(case))

    run()
    assert not all(proved)


@settings(max_examples=3)
@given(generators)
def test_two_bridges_that_share_a_link_agree_with_a_batch_of_all_designs(rng):
    x = [ra.Component(f"x{i}", 0.9) for i in range(9)]
    system = ra.System(ra.series(ra.bridge(*x[:5]), ra.bridge(*x[4:])), components=x)
    costs, ups = np.sort(rng.uniform(1, 9, (9, 3))), np.sort(rng.uniform(0.6, 0.99, (9, 3)))
    options = {
        f"x{i}": {k: {"cost": costs[i, k], "availability": ups[i, k]} for k in range(3)}
        for i in range(9)
    }
    picks = np.indices([3] * 9).reshape(9, -1)
    batch = {f"x{i}": np.stack([1 - ups[i, k], ups[i, k]], 1) for i, k in enumerate(picks)}
    pairs = zip(
        np.take_along_axis(costs, picks, 1).sum(0), system.availability(1, batch), strict=True
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_MOST_COMPARED", 20)
        found = ra.allocate(system, options, budget=math.inf)
    expected = front_by_search(dict(enumerate(pairs)))
    assert np.array([point[:2] for point in found.front]) == approx(np.array(expected))


def test_four_stages_in_series():
    found = ra.allocate(FOUR, COPIES, budget=25)
    assert found.choices == {"a": "3", "b": "2", "c": "2", "d": "3"}
    assert (found.cost, found.availability, found.optimal) == (24.5, approx(0.9340636536), True)
    assert ra.allocate(FOUR, COPIES, target=0.9340636536).choices == found.choices


def test_a_hundred_stages_agree_with_a_knapsack():
    rng = np.random.default_rng(2)
    ups, costs, budget = rng.uniform(0.6, 0.95, 100), rng.integers(1, 6, 100).tolist(), 900
    best = np.ones(budget + 1)
    for up, cost in zip(ups, costs, strict=True):
        moved = (
            np.pad(best, (k * cost, 0))[: budget + 1] * (1 - (1 - up) ** k) for k in range(1, 6)
        )
        best = np.max(list(moved), axis=0)
    system = ra.System(ra.series(*(ra.Component(f"s{i}", up) for i, up in enumerate(ups))))
    options = {
        f"s{i}": {k: {"cost": k * cost, "copies": k} for k in range(1, 6)}
        for i, cost in enumerate(costs)
    }
    found = ra.allocate(system, options, budget=budget)
    assert found.availability == approx(best[budget])
    assert found.front[0].availability == approx(np.prod(ups))


def test_designs_are_told_apart_where_their_availability_rounds_to_one():
    system = ra.System(ra.parallel(*(ra.Component(x, unavailability=1e-9) for x in "ab")))
    copies = {k: {"cost": k, "copies": k} for k in (1, 2, 3)}
    found = ra.allocate(system, {"a": copies}, budget=3)
    assert [x.unavailability for x in found.front] == approx([1e-18, 1e-27, 1e-36])


def test_a_demand():
    units = [ra.Component(x, 0.5, performance=[0, size]) for x, size in (("a", 10), ("b", 20))]
    overhaul = {"no": {"cost": 0}, "yes": {"cost": 1, "availability": 0.9}}
    found = ra.allocate(
        ra.System(ra.total(*units)), dict.fromkeys("ab", overhaul), budget=1, demand=15
    )
    assert (found.choices, found.availability) == ({"a": "no", "b": "yes"}, approx(0.9))


@pytest.mark.parametrize(
    ("options", "goal", "cause"),
    [
        (COPIES, {}, "either a budget or a target"),
        (COPIES, {"budget": 10}, "cheapest design costs 10.5"),
        (COPIES, {"target": 0.9999}, "highest availability is 0.997"),
        (COPIES, {"target": 99}, "from 0 to 1"),
        ({"e": COPIES["a"]}, {"budget": 9}, "option 1 of 'e'.*component"),
        ({"a": {"x": {"cost": -1}}}, {"budget": 9}, "from 0 up"),
        ({"a": {"x": {"cost": 1, "availabilty": 1}}}, {"budget": 9}, "expected a dict"),
        ({"a": {"x": {"cost": 1, "probabilities": [0, 0, 1]}}}, {"budget": 9}, "option 'x' of 'a'"),
    ],
)
def test_what_cannot_be_answered_is_refused(options, goal, cause):
    with pytest.raises(mdd.InputError, match=cause):
        ra.allocate(FOUR, options, **goal)


@pytest.mark.parametrize("need", [{"demand": 25}, {"demand": 45}, {"level": 3}])
def test_copies_of_a_term_of_a_sum_add_up(need):
    def unit(name):
        return ra.Component(name, [0.1, 0.2, 0.7], performance=[0, 7.5, 20])

    pair = [ra.Component(name, 0.9, performance=[0, 5]) for name in "xy"]
    others = ra.common_cause(pair, beta=0.1)
    system = ra.System(ra.total(unit("a"), *others))
    copies = {k: {"cost": k, "copies": k} for k in range(4)}
    front = ra.allocate(system, {"a": copies}, budget=3, **need).front
    demand = need.get("demand") or system.performance[need["level"]]
    built = (ra.System(ra.total(*map(unit, "abc"[:k]), *others)) for k in range(4))
    expected = [each.availability(demand=demand) for each in built]
    assert front[-1].cost == 3
    assert [x.availability for x in front] == approx([expected[int(x.cost)] for x in front])


def test_of_other_copies_with_a_performance_the_best_counts():
    a, b = (ra.Component(name, 0.5, performance=[0, 10]) for name in "ab")
    two = {"a": {"two": {"cost": 2, "copies": 2}}}
    with pytest.warns(mdd.InputWarning, match="the best counts"):
        found = ra.allocate(ra.System(ra.series(a, b)), two, budget=2, demand=10)
    assert found.availability == approx(0.375)


def test_a_standby_group_has_options_as_a_whole():
    units = [ra.Component(name, failure_rate=1, mission_time=1) for name in "ab"]
    two = {"pair": {"two": {"cost": 2, "copies": 2}}}
    found = ra.allocate(ra.System(ra.standby(units, name="pair")), two, budget=2)
    assert found.unavailability == approx((1 - 2 / np.e) ** 2)
