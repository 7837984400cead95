"""The interface of systems and results, and what it refuses."""

import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

a, b, c = (ra.Component(name, p) for name, p in zip("abc", (0.9, 0.8, 0.7), strict=True))
pump = ra.Component("pump", [0.1, 0.2, 0.7], states=["off", "slow", "full"])
plant = ra.System(ra.where(a, pump, 0))
drop = ra.drops_below(1)


def test_components_are_in_the_order_of_first_use_and_one_used_twice_is_one():
    system = ra.System(ra.parallel(ra.series(c, a), ra.series(b, a)))
    assert system.components == (c, a, b)
    assert system.components.index(b) == 2
    assert system.availability() == approx(0.9 * 0.94)


def test_k_out_of_n_counts_those_that_work():
    assert ra.System(ra.k_out_of_n(1, a, b, c)).unavailability() == approx(0.006)
    assert ra.System(ra.k_out_of_n(3, a, b, c)).availability() == approx(0.504)


def test_the_bridge():
    system = ra.System(ra.bridge(*(ra.Component(f"x{i}", 0.9) for i in range(1, 6))))
    assert system.availability() == approx(0.97848)
    cuts = ra.minimal_cut_vectors(system)
    assert set(cuts.sets()) == set(
        map(frozenset, ({"x1", "x4"}, {"x2", "x5"}, {"x1", "x3", "x5"}, {"x2", "x3", "x4"}))
    )
    assert len(cuts) == 4
    assert {"x1", "x4"} in cuts
    assert {"x1"} not in cuts


def test_vectors_are_minimal():
    system = ra.System(ra.parallel(ra.series(a, b), c))
    assert sorted(ra.minimal_path_vectors(system, 1)) == [(0, 0, 1), (1, 1, 0)]
    assert sorted(ra.minimal_cut_vectors(system, 1)) == [(0, 1, 0), (1, 0, 0)]


@pytest.mark.parametrize(("structure", "level"), [(a | ~a, 1), (a & ~a, 0), (1, 1), (0, 0)])
def test_a_system_that_always_or_never_works(structure, level):
    system = ra.System(structure, levels=2)
    assert system.state_probabilities().tolist() == [1 - level, level]
    assert ra.minimal_cut_vectors(system).count() == 1 - level
    assert ra.minimal_path_vectors(system).count() == level
    assert not any(ra.birnbaum(system, drop).values())
    assert system.diagram.values == (level,)


def test_odd_names_whole_probabilities_and_a_single_state():
    parts = ra.Component("True", 1), ra.Component("0", 0), ra.Component("a b", [1])
    system = ra.System(ra.total(*parts))
    assert system.state_probabilities().tolist() == [0, 1, 0]
    assert system.evaluate({"True": 1, "0": True, "a b": 0}) == 2
    assert math.isnan(ra.birnbaum(system, drop)["a b"])
    assert list(ra.minimal_cut_vectors(system, 1)) == [(0, 0, 0)]


def test_performance_is_exact_and_levels_are_its_ranks():
    small, large = (ra.Component(f"g{x}", 0.5, performance=[0, x]) for x in (0.1, 0.2))
    pipe = ra.Component("pipe", [0.5, 0.5], performance=[0.25, 1 / 3])
    system = ra.System(ra.series(ra.total(small, large), pipe))
    assert system.performance.tolist() == [0, 0.1, 0.2, 0.25, 0.3]
    assert system.availability(demand=0.3) == system.availability(4) == 0.125
    assert system.availability(demand=0.31) == system.unavailability(demand=-1) == 0
    assert (
        system.evaluate([1, 1, 0])
        == system.diagram.evaluate({"g0.1": 1, "g0.2": 1, "pipe": 0})
        == 3
    )
    assert list(ra.minimal_path_vectors(system, system.level_meeting(0.21))) == [(1, 1, 0)]
    assert ra.birnbaum(system, ra.transition(4, 3))["pipe"] == 0.25
    assert ra.System(ra.total(small, large) >= 0.3).state_probabilities().tolist() == [0.75, 0.25]
    assert ra.System(small.state + large.state).levels == 3


def test_what_if_needs_no_new_compilation():
    system = ra.System(ra.bridge(a, b, c, pump, ra.Component("e", 0.5)) >= 1)
    system.availability(1, {"b": ra.fixed(0)})
    work, before = system.statistics(), system.availability()
    assert (
        system.availability(1, {"pump": ra.fixed("off")})
        < before
        < system.availability(1, {"a": 1})
    )
    assert system.statistics() == work


def test_a_series_of_what_ifs_is_not_compiled_one_by_one():
    parts = [ra.Component(f"x{i}", 0.5) for i in range(12)]
    ring = ra.parallel(*map(ra.series, parts, [*parts[1:], parts[0]], strict=True))
    system = ra.System(ra.series(ring, ra.Component("house", 1)))
    found = [system.availability(1, {part.name: ra.fixed(0)}) for part in parts[:2]]
    work = system.statistics()
    found += [system.availability(1, {part.name: ra.fixed(0)}) for part in parts[2:]]
    assert system.statistics() == work
    assert found == [1 - 233 / 2**11] * 12  # Fibonacci: strings of 11 bits without two 1s in a row
    assert system.availability(1, {"house": 0}) == 0


@pytest.mark.parametrize("figures", [[1 / 3, 1 / 7, 1 / 11, 1 / 13], np.sqrt([2, 3, 50, 7000])])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.filterwarnings("ignore:the performance of .* falls from")
def test_a_computed_demand_is_met_by_the_performance_that_it_stands_for(figures, sign):
    figures = sign * np.array(figures)
    system = ra.System(
        ra.total(*(ra.Component(str(x), 0.5, performance=sorted([0, x])) for x in figures))
    )
    sums = sorted(figures @ state for state in np.ndindex(2, 2, 2, 2))
    for demands in (system.performance, sums):
        assert list(map(system.level_meeting, demands)) == list(range(16))
    assert system.level_meeting(sums[5] + 1e-8) == 6


def test_the_order_is_the_diagrams_whatever_was_asked_first():
    system = ra.System(ra.parallel(ra.series(a, b), ra.series(pump, 2 * c)))
    system.availability(2)
    assert system.diagram.manager.order == system.order


def test_a_numpy_level_does_not_wrap_round():
    assert (255, 0) in ra.transition(np.uint8(255), np.uint8(0))


def test_exact_figures_of_any_size_are_ranked_and_shown():
    rare = ra.Component("rare", [Fraction(1, 10**400), 1 - Fraction(1, 10**400)])
    worth = ra.risk_achievement_worth(ra.System(ra.parallel(a, rare)), exact=True)
    assert worth.ranked() == [("rare", 10**400), ("a", 10)]
    assert "e+400" in repr(worth)
    chain = ra.System(ra.series(*(ra.Component(f"x{i}", 0.123456789) for i in range(500))))
    assert "4.634e-454" in repr(ra.birnbaum(chain, drop, exact=True))


def test_components_may_stand_for_their_names():
    assert list(ra.minimal_cut_vectors(plant).filter(containing=a)) == [(0, 2)]
    assert ra.joint(plant, a, probabilities={a: np.eye(2)})["pump", 1] == 1


def test_a_pickled_system_keeps_what_it_compiled():
    system = ra.System(ra.k_out_of_n(2, a, b, pump))
    expected, _ = system.state_probabilities(), system.diagram
    for twin in (pickle.loads(pickle.dumps(system)), copy.deepcopy(system)):
        assert twin.statistics()["nodes"] == system.statistics()["nodes"] > 0
        assert twin.state_probabilities().tolist() == expected.tolist()
        assert twin.diagram.node_count == system.diagram.node_count


def test_an_importance_table():
    table = ra.birnbaum(plant, drop)
    assert table["pump", "slow"] == table["pump", 1] == 0.9
    assert [name for name, _ in table.ranked()] == ["a", "pump"]
    assert dict(table) == approx({"a": 0.9, "pump": 0.45})
    assert table.to_pandas().loc["pump"].tolist() == [0.45, 0.9, 0]
    assert "valve" not in table
    assert ("pump", 2) in table
    assert ("pump", 7) not in table
    batch = ra.birnbaum(plant, drop, probabilities={"a": [[0.5, 0.5], [1, 0]]})
    assert batch.to_pandas()["pump"].tolist() == [0.25, 0]
    assert "mean of 2 scenarios" in repr(batch)


def test_a_zero_denominator_says_so_and_names_stay_text():
    odd = ra.Component("<b>\x1b", 0.5)
    worth = ra.risk_reduction_worth(ra.System(odd))
    assert "infinite" in repr(worth)
    assert "\x1b" not in repr(worth)
    assert "&lt;b&gt;" in worth._repr_html_()
    assert "undefined" in repr(ra.criticality(ra.System(ra.Component("sure", 1)), drop))


def test_probabilities_that_nearly_sum_to_one_are_rescaled():
    with pytest.warns(mdd.InputWarning, match="rescaled"):
        part = ra.Component("x", [0.333333] * 3)
    assert part.probabilities == approx([1 / 3] * 3, rel=1e-15)


MISUSE = {
    "sum to 0.9": lambda: ra.Component("x", [0.4, 0.5]),
    "negative": lambda: ra.Component("x", [-0.1, 1.1]),
    "NaN": lambda: ra.Component("x", [math.nan, 1]),
    "from 0 to 1": lambda: ra.Component("x", 1.5),
    "must be from 0 to 1": lambda: ra.Component("x", 10**400),
    "18 digits": lambda: ra.System(2**0.5 * 1e-9 * a + 1e9 * b).availability(demand=1),
    "must be a list": lambda: ra.Component("x", "high"),
    "equally many": lambda: ra.Component("x", 0.5, performance=[0, 1, 2]),
    "both named 'a'": lambda: ra.System(ra.series(a, ra.Component("a", 0.9))),
    "k from 1 to 2": lambda: ra.k_out_of_n(3, a, b),
    "a whole number first": lambda: ra.k_out_of_n([a, b], 2),
    "unpack it": lambda: ra.series([a, b]),
    "neither true nor false": lambda: min(a, b),
    "never negative": lambda: ra.System(a - b).availability(),
    "said to have 2 levels": lambda: ra.System(pump, levels=2).state_probabilities(),
    "can be -1": lambda: ra.System(a - b).evaluate([0, 1]),
    "reaches level 2": lambda: ra.System(pump, levels=2).availability(),
    "reaches level 4": lambda: ra.System(2 * pump, levels=3).evaluate([2]),
    "a state must be a list": lambda: plant.evaluate(1),
    "order= must be a list": lambda: ra.System(a, order="a"),
    "components= must be a list": lambda: ra.System(a, components=a),
    "probabilities twice": lambda: plant.availability(1, {"a": np.eye(2), a: 0.5}),
    "not a number": lambda: plant.availability(1, {"a": [[math.inf, -math.inf]]}),
    "given as a dict": lambda: ra.joint(plant, "a", probabilities=0.5),
    "'worst' or 'all', not array": lambda: ra.birnbaum(plant, drop, np.array([1, -1])),
    "a key is": lambda: ra.birnbaum(plant, drop)["pump", 1, 0],
    "from 0 up, not -1": lambda: ra.birnbaum(plant, drop).ranked(-1),
    "step out of state": lambda: ra.diri(plant, drop, [1, 2]),
    "has 2 entries": lambda: ra.minimal_cut_vectors(plant).named([0]),
    "levels are allowed": lambda: ra.System(a * 10**9).state_probabilities(),
    "not among the components": lambda: ra.System(a & b, components=[a]).availability(),
    "every component once": lambda: ra.System(a & b, order=["a"]),
    "no probabilities": lambda: ra.System(ra.Component("x", states=2)).availability(),
    "from 0 to 2, not 3": lambda: plant.availability(3),
    "not both": lambda: plant.availability(1, demand=1),
    "did you mean 'pump'": lambda: plant.evaluate({"a": 1, "pmup": 0}),
    "no state was given for 'pump'": lambda: plant.evaluate({"a": 1}),
    "states 0 to 2, not 3": lambda: ra.derivative(plant, {"pump": (3, 0)}, drop),
    "another state": lambda: ra.derivative(plant, {"pump": (1, 1)}, drop),
    "with 3 levels": lambda: ra.birnbaum(plant, ra.transition(3, 0)),
    "make it a ra.System": lambda: ra.birnbaum(ra.series(a, b), drop),
    "read a file with ra.load": lambda: ra.birnbaum("plant.toml", drop),
    "expected a system, not None": lambda: ra.minimal_cut_vectors(None),
    "from 0 to 2, but the block": lambda: ra.System(ra.table([0, 1], a + b)).availability(),
    "depend on the system": lambda: (1, 0) in ra.drops_below(demand=1),
    "2 performance values": lambda: ra.System(0.5 * a, levels=3).state_probabilities(),
    "expected a change": lambda: ra.birnbaum(plant, 1),
    "a step is": lambda: ra.birnbaum(plant, drop, step=0),
    "no step of 'pump'": lambda: ra.birnbaum(plant, drop)["pump", 0],
    "equally long": lambda: plant.state_probabilities({"a": np.eye(2), "pump": np.eye(3)}),
    "need the shape": lambda: plant.state_probabilities({"pump": np.eye(2)}),
    "not for a batch": lambda: plant.state_probabilities({"a": np.eye(2)}, exact=True),
    "never at level 1": lambda: ra.posterior(ra.System(2 * a), 1),
}


@pytest.mark.parametrize("message", MISUSE)
def test_misuse_is_an_error(message):
    with pytest.raises(mdd.Error, match=message):
        MISUSE[message]()
