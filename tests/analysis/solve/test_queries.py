"""What holds for every question: its order, its tops, its demand and its limits."""

import inspect
import itertools
import math
import pickle
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

import mdd
from mdd import analysis as ra
from mdd.analysis.measures.importance.risk import removable_share
from mdd.analysis.model.model import Model
from mdd.analysis.system import systems_of
from tests.random_systems import systems
from tests.tolerance import approx

QUESTIONS = [
    lambda system: system.state_probabilities().tolist(),
    lambda system: system.unavailability(system.levels - 1),
    lambda system: system.availability(demand=1),
    lambda system: ra.birnbaum(system, ra.drops()).to_numpy().tolist(),
    lambda system: ra.criticality(system, ra.drops_below(1)).to_numpy().tolist(),
    lambda system: list(ra.minimal_cut_vectors(system)),
    lambda system: system.order,
    lambda system: system.diagram.node_count,
]


@given(systems())
def test_no_bit_of_a_result_depends_on_the_order_of_questions(case):
    system, _, rng = case
    blank = pickle.dumps(system)
    alone = [repr(question(pickle.loads(blank))) for question in QUESTIONS]
    for number in rng.permutation(len(QUESTIONS)):
        assert repr(QUESTIONS[number](system)) == alone[number]


@given(systems(), systems())
def test_tops_on_one_graph_give_what_each_gives_alone(first, second):
    (one, _, rng), (other, _, _) = first, second
    sure = ra.Component("sure", 1)
    flag = ra.series(one.model.expression >= 1, sure)
    parts = (*one.components, sure)
    models = [
        one.model,
        other.model,
        Model("flag", flag, parts),
        Model("without", ~flag & (one.components[0] >= 1), parts),
    ]
    together = systems_of(models)
    for number in rng.permutation(len(models)):
        shared, alone = together[number], ra.System(models[number])
        exact = shared.state_probabilities(exact=True).tolist()
        assert exact == alone.state_probabilities(exact=True).tolist()
        tables = [ra.birnbaum(x, ra.drops(), exact=True) for x in (shared, alone)]
        assert dict(tables[0]) == dict(tables[1])
        assert set(ra.minimal_cut_vectors(shared)) == set(ra.minimal_cut_vectors(alone))
        assert shared.diagram.count(0) == alone.diagram.count(0)


def test_a_module_that_tops_share_is_built_once():
    parts = [ra.Component(f"x{i}", 0.9) for i in range(40)]
    ring = ra.parallel(
        *map(ra.series, parts, parts[3:] + parts[:3], parts[7:] + parts[:7], strict=True)
    )
    own = [ra.Component(f"y{i}", 0.5) for i in range(10)]
    tops = systems_of([Model(x.name, ra.series(ring, x), (*parts, x)) for x in own])
    first, steps = tops[0].availability(), tops[0].statistics()["steps"]
    assert [top.availability() for top in tops] == [first] * 10
    assert tops[0].statistics()["steps"] == steps > 100


units = [ra.Component(f"g{size}", 0.9, performance=[0, size]) for size in (10, 20, 25)]
plant = ra.System(ra.total(*units))
AT_A_LEVEL = [
    lambda **at: ra.gradient(plant, **at).to_numpy(),
    lambda **at: ra.joint(plant, "g10", **at).to_numpy()[1:],
    lambda **at: ra.risk_achievement_worth(plant, **at).to_numpy(),
    lambda **at: ra.risk_reduction_worth(plant, **at).to_numpy(),
    lambda **at: ra.fussell_vesely(plant, **at).to_numpy(),
    lambda **at: ra.birnbaum(plant, ra.drops_below(**at)).to_numpy(),
    lambda **at: ra.criticality(plant, ra.reaches(**at), +1).to_numpy(),
    lambda **at: ra.structural(plant, ra.drops_below(**at) | ra.rises(), "both").to_numpy(),
    lambda **at: ra.derivative(plant, {"g20": (1, 0)}, ra.drops_below(**at)).to_numpy(),
    lambda **at: sorted(ra.minimal_cut_vectors(plant, **at)),
    lambda **at: sorted(ra.minimal_path_vectors(plant, method="table-ii", **at)),
    lambda **at: ra.merged_derivative(plant, "g10", **at).count(1),
    lambda **at: ra.table_ii(plant, **at).count(1),
    lambda **at: ra.probability_bounds(plant, **at),
    lambda **at: [ra.mttf(plant, 100, **at), ra.mttr(plant, 100, **at)],
]


@pytest.mark.parametrize("question", AT_A_LEVEL)
def test_a_demand_is_the_level_that_meets_it(question):
    assert np.array(question(demand=27)) == approx(np.array(question(level=4)))
    with pytest.raises(mdd.InputError, match="not both"):
        question(level=4, demand=27)


def test_a_demand_that_is_always_or_never_met():
    for demand, cuts in ((0, []), (56, [(1, 1, 1)])):
        assert list(ra.minimal_cut_vectors(plant, demand=demand)) == cuts
        assert not any(ra.birnbaum(plant, ra.drops_below(demand=demand)).values())
    assert ra.posterior(plant, demand=27)["g25"] == approx(ra.posterior(plant, range(4))["g25"])


def test_every_function_of_a_system_that_takes_a_level_takes_a_demand():
    functions = (getattr(ra, name) for name in ra.__all__)
    takes = {f: inspect.signature(f).parameters for f in functions if inspect.isfunction(f)}
    assert not [f for f, x in takes.items() if {"system", "level"} <= {*x} and "demand" not in x]


@pytest.mark.parametrize("given", ["plant.toml", None, units[0]])
def test_every_measure_refuses_what_is_no_system(given):
    examples = {"change": ra.drops(), "times": 1, "mtbf": 1, "steps": {"g10": (1, 0)}, "end": 1}
    for function in filter(inspect.isfunction, (getattr(ra, name) for name in ra.__all__)):
        first, *others = inspect.signature(function).parameters.values() or [None]
        if first and first.name == "system":
            named = (x for x in others if x.kind is not x.VAR_KEYWORD)
            needed = {x.name: examples.get(x.name, "g10") for x in named if x.default is x.empty}
            with pytest.raises(mdd.InputError, match=r"(?i)system"):
                function(given, **needed)


@given(systems())
def test_the_share_that_a_perfect_component_removes(case):
    system, oracle, _ = case
    table, whole = removable_share(system, exact=True), oracle.unavailability(1)
    for i, count in enumerate(oracle.counts) if whole else ():
        assert table[f"x{i}"] == 1 - oracle.unavailability(1, {i: count - 1}) / whole


def test_a_tiny_removable_share_keeps_its_digits():
    parts = ra.Component("a", 0.5), ra.Component("b", [1e-20, 0.5, 0.5])
    assert removable_share(ra.System(ra.series(*parts)))["b"] == approx(1e-20)


def test_a_table_takes_an_operand_whose_bounds_are_loose():
    a, b = ra.Component("a", 0.9), ra.Component("b", 0.8)
    assert ra.System(ra.table([0, 1], a * b + ~a)).availability() == approx(0.82)


@pytest.mark.parametrize(
    "figures", [(2**0.5, 3**0.5), (123456789012, 999999999999), (1.23456789012e-7, -9.87654321098)]
)
def test_the_product_of_long_performances_is_held_to_12_digits(figures):
    a, b = (ra.Component(f"x{i}", 0.5, performance=sorted([0, x])) for i, x in enumerate(figures))
    system, product = ra.System(a * b + a * b), 2 * math.prod(figures)
    assert system.performance == approx(sorted([0, product]), 2e-11)
    assert sorted(system.state_probabilities(exact=True)) == [Fraction(1, 4), Fraction(3, 4)]
    assert system.evaluate([1, 1]) == 1
    assert system.availability(demand=max(product, 0)) == (0.25 if product > 0 else 0.75)


def test_a_chain_that_is_repaired_but_fails_for_good_has_a_mean_time_to_failure():
    unit = ra.Component("unit", rate_matrix=[[0, 0, 0], [1, None, 10], [0, 2, None]])
    assert ra.mean_time_to_failure(ra.System(unit)) == approx(6.5)
    with pytest.raises(mdd.InputError, match="ask for mean_time_to_failure"):
        ra.mean_up_time(ra.System(unit))


@pytest.mark.parametrize(
    "question",
    [
        lambda system: ra.availability_at(system, np.linspace(0, 1, 10**6)),
        lambda system: ra.Uncertainty(system, 10**7, time=1).availability(),
    ],
)
def test_the_time_limit_is_for_all_times_and_samples(question, monkeypatch):
    parts = [ra.Component(f"x{i}", failure_rate=ra.uniform(1, 2)) for i in range(200)]
    system = ra.System(ra.parallel(*parts), time_limit=40)
    clock = SimpleNamespace(monotonic=itertools.count().__next__)
    ra.availability_at(ra.System(ra.parallel(*parts)), 1)
    monkeypatch.setattr("mdd.support.limits.time", clock)
    with pytest.raises(mdd.TimeLimitError):
        question(system)


def test_samples_that_cannot_fit_the_memory_are_refused_at_once():
    system = ra.System(ra.Component("a", ra.uniform(0, 1)), memory_limit=1e8)
    with pytest.raises(mdd.MemoryLimitError):
        ra.Uncertainty(system, 10**10).availability()


def test_lowering_keeps_to_the_time_limit():
    chain = ra.series(*(~ra.Component(f"x{i}", 0.5) for i in range(5000)))
    with pytest.raises(mdd.TimeLimitError):
        ra.System(chain, time_limit=1e-9).evaluate([0] * 5000)
