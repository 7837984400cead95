"""Systems far beyond a truth table, against closed forms."""

import itertools
import math
import operator
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import reduce
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.tolerance import approx


def close(expected, rel=1e-9):
    return approx(expected, rel=rel)


def test_500_out_of_1000_against_the_binomial_formula():
    row = [0.45, 0.07, 0.48]
    system = ra.System(ra.k_out_of_n(500, *(ra.Component(f"c{i}", row) for i in range(1000))))
    for level, p in ((1, 0.55), (2, 0.48)):
        table = ra.birnbaum(system, ra.drops_below(level))
        assert [table[name, level] for name in table] == close(
            [stats.binom.pmf(499, 999, p)] * 1000
        )
        assert table["c7", 3 - level] == 0
        assert system.unavailability(level) == close(stats.binom.cdf(499, 1000, p), 1e-12)
    assert system.state_probabilities()[2] == close(stats.binom.sf(499, 1000, 0.48), 1e-12)
    assert ra.minimal_cut_vectors(system, 1).count() == math.comb(1000, 501)
    assert system.statistics()["nodes"] < 1_000_000


@pytest.mark.parametrize("as_one_diagram", [False, True])
@pytest.mark.parametrize("order", [None, ["tiny", "a", "b", "c", "main"]])
def test_a_birnbaum_value_of_1e_30_beside_an_availability_of_0_7(as_one_diagram, order):
    main, tiny = ra.Component("main", 0.7), ra.Component("tiny", 0.5)
    rare = [ra.Component(name, [1 - 1e-10, 1e-10]) for name in "abc"]
    structure = ra.parallel(main, ra.series(tiny, *rare))
    if as_one_diagram:
        structure = ra.table(lambda m, *rest: max(m, min(rest)), main, tiny, *rare)
    system = ra.System(structure, order=order)
    assert system.availability() == close(0.7)
    assert ra.birnbaum(system, ra.drops_below(1))["tiny"] == close(3e-31)
    batch = {"main": [[0.3, 0.7], [0.9, 0.1]]}
    assert ra.birnbaum(system, ra.drops_below(1), probabilities=batch)["tiny"] == close(
        [3e-31, 9e-31]
    )


def test_a_rare_middle_level_keeps_its_digits():
    parts = [ra.Component(name, [0.5, 1e-20, 0.5]) for name in "abc"]
    system = ra.System(ra.k_out_of_n(2, *parts))
    assert system.state_probabilities() == close([0.5, 1.5e-20, 0.5], 1e-12)


def test_a_complement_is_taken_in_decimal():
    assert ra.System(ra.Component("a", 0.999999999)).unavailability() == 1e-9
    assert ra.System(ra.Component("a", Fraction(1, 3))).unavailability(exact=True) == Fraction(2, 3)


def test_ratios_of_probabilities_that_underflow():
    parts = [ra.Component(f"c{i}", 0.9) for i in range(3000)]
    in_series, in_parallel = ra.System(ra.series(*parts)), ra.System(ra.parallel(*parts))
    assert ra.structural(in_series, ra.drops(), conditional=True)["c5"] == close(1)
    assert ra.criticality(in_parallel, ra.drops_below(1))["c5"] == close(1)
    assert ra.risk_achievement_worth(in_parallel)["c5"] == close(10)
    assert ra.risk_reduction_worth(in_parallel)["c5"] == math.inf
    assert ra.irrelevant_components(in_series) == ()


def test_a_chain_deeper_than_any_stack():
    structure, availability = ra.Component("first", 0.5), 0.5
    for i in range(20_000):
        last = ra.Component(f"c{i}", 0.9 if i % 2 else 0.3)
        structure = ra.series(structure, last) if i % 2 else ra.parallel(structure, last)
        availability = availability * 0.9 if i % 2 else 1 - (1 - availability) * 0.7
    system = pickle.loads(pickle.dumps(ra.System(structure)))
    assert system.availability() == close(availability, 1e-12)
    assert ra.birnbaum(system, ra.drops())[last.name] == close(availability / 0.9)
    assert ra.minimal_cut_vectors(system).count() == 10_001
    assert system.diagram.node_count == 20_001


def test_a_large_sum_against_convolution():
    sizes = np.random.default_rng(1).integers(1, 40, 150)
    units = [ra.Component(f"g{i}", 0.9, performance=[0, size / 10]) for i, size in enumerate(sizes)]
    expected = np.ones(1)
    for size in sizes:
        expected = np.convolve(expected, [0.1, *[0] * (size - 1), 0.9])
    system, totals = ra.System(ra.total(*units)), np.arange(len(expected)) / 10
    assert system.unavailability(demand=250.3) == close(expected[:2503].sum(), 1e-12)
    assert system.performance.tolist() == totals[expected > 0].tolist()
    assert system.state_probabilities() == close(expected[expected > 0], 1e-12)
    assert system.expected_performance() == close(0.09 * sizes.sum())
    assert system.expected_shortfall(250.3) == close((250.3 - totals[:2503]) @ expected[:2503])


def tangled(**options):
    rng = np.random.default_rng(3)
    parts = [ra.Component(f"x{i}", rng.uniform(0.2, 0.8)) for i in range(38)]
    paths = [ra.series(*(parts[i] for i in rng.permutation(38)[:4])) for _ in range(40)]
    return ra.System(ra.parallel(*paths), components=parts, **options)


def test_results_depend_on_neither_the_order_nor_the_threads():
    names = [f"x{i}" for i in range(38)]
    first, *others = tangled(threads=1), tangled(threads=3), tangled(order=names, threads=2)
    for other in others:
        assert other.state_probabilities() == close(first.state_probabilities(), 1e-12)
        for change in (ra.drops(), ra.drops() | ra.rises()):
            assert ra.birnbaum(other, change).to_numpy() == close(
                ra.birnbaum(first, change).to_numpy()
            )
        assert (
            ra.minimal_path_vectors(other).most_probable()
            == ra.minimal_path_vectors(first).most_probable()
        )
    assert others[0].order == first.order
    assert others[1].order == others[1].diagram.manager.order == tuple(names)


def test_the_time_limit_is_for_the_whole_of_table_ii(monkeypatch):
    system = ra.System(ra.series(*(ra.Component(f"x{i}", 0.5) for i in range(40))), time_limit=20)
    assert system.diagram.node_count == 40
    monkeypatch.setattr(
        "mdd.support.limits.time", SimpleNamespace(monotonic=itertools.count().__next__)
    )
    with pytest.raises(mdd.TimeLimitError):
        ra.table_ii(system, 1)


def test_sifting_joins_the_race(monkeypatch):
    from mdd.analysis.compile import library, race

    left, right = ([ra.Component(f"{side}{i}", 0.5) for i in range(30)] for side in "ab")
    pairs = [ra.where(a, b, ~b) for a, b in zip(left, right, strict=True)]
    all_equal = pairs[0] & ra.parallel(*left, *right)
    for pair in pairs[1:]:
        all_equal = ra.where(pair, all_equal, 0)

    def far_apart(count, *_):
        return [[*range(0, count, 2), *range(1, count, 2)]]

    monkeypatch.setattr(library, "candidates", far_apart)
    monkeypatch.setattr(race, "_SIFTING_BUDGET", 0)
    monkeypatch.setattr(race, "_FIRST_SIFT", 500)
    system = ra.System(all_equal, memory_limit=3e8)
    assert system.availability(exact=True) == Fraction(2**30 - 1, 2**60)


@pytest.mark.parametrize(
    ("limit", "error"),
    [({"memory_limit": 2e5}, mdd.MemoryLimitError), ({"time_limit": 1e-4}, mdd.TimeLimitError)],
)
def test_a_limit_leaves_the_system_usable(limit, error):
    system = tangled(**limit)
    with pytest.raises(error):
        system.state_probabilities()
    assert system.evaluate([1] * 38) == 1


def test_the_rounding_in_a_large_module_does_not_spoil_a_difference():
    parts = [ra.Component(f"m{i}", [3e-9, 1 - 3e-9]) for i in range(3000)]
    x, y = ra.Component("x", 0.5), ra.Component("y", 0.3)
    order = [component.name for component in (x, *parts, y)]
    system = ra.System(ra.k_out_of_n(3, x, ra.series(*parts), y, y), order=order)
    expected = 0.3 * -math.expm1(3000 * math.log1p(-3e-9))
    assert ra.birnbaum(system, ra.drops_below(1))["x"] == close(expected)


def test_counts_by_order_of_long_vectors():
    pairs = [ra.parallel(*(ra.Component(f"{s}{i}", 0.5) for s in "ab")) for i in range(5000)]
    paths = ra.minimal_path_vectors(ra.System(ra.series(*pairs)))
    assert paths.counts_by_order() == {5000: 2**5000}


def test_a_demand_on_a_count_does_not_lay_out_the_whole_sum():
    system = ra.System(ra.total(*(ra.Component(f"c{i}", 0.001) for i in range(2000))))
    assert system.unavailability(demand=3) == close(stats.binom.cdf(2, 2000, 0.001))
    assert system.statistics()["steps"] < 20_000


def test_python_threads_may_share_a_system():
    def build():
        parts = [ra.Component(f"c{i}", [0.1, 0.2, 0.3, 0.2, 0.2]) for i in range(600)]
        return ra.System(ra.series(*map(ra.parallel, parts, parts[1:], parts[2:], strict=False)))

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(build().availability, (1, 2, 3, 4)))
    assert found == close(list(map(build().availability, (1, 2, 3, 4))))


def test_ctrl_c_in_the_middle_of_a_pass_leaves_the_system_usable(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    parts = [ra.Component(f"x{i}", [1e-5, 1 - 1e-5]) for i in range(70_000)]
    system = ra.System(ra.series(*parts))
    monkeypatch.setattr("mdd.analysis.compile.compiler.checkpoint", interrupt)
    with pytest.raises(KeyboardInterrupt):
        system.availability()
    monkeypatch.undo()
    assert system.availability() == close((1 - 1e-5) ** len(parts))


def test_the_diagram_of_a_long_parity_does_not_cost_its_square():
    parts = [ra.Component(f"x{i}", 0.9) for i in range(1000)]
    diagram = ra.System(reduce(operator.xor, parts)).diagram
    assert (diagram.node_count, diagram.count(1)) == (1999, 2**999)
    assert diagram.manager.statistics()["steps"] < 20 * len(parts)
