import itertools
import math
import random

import networkx as nx
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from mdd.analysis.cli import main
from mdd.analysis.model.expression import Gate, walk
from tests.analysis.formats.openpsa.support import occurrence, scram
from tests.tolerance import approx


def parts(count=5, **keywords):
    return [ra.Component(f"x{i}", 0.5 + i / 13, **keywords) for i in range(count)]


@pytest.fixture
def round_trip(path):
    """SCRAM and our own reader must both find the system's unavailability in the file."""

    def check(system):
        system = system if isinstance(system, ra.System) else ra.System(system)
        ra.export(system, path)
        again = ra.load(path)
        assert again.unavailability() == approx(system.unavailability())
        assert list(scram(path).values()) == approx([system.unavailability()], rel=1e-5)
        return again

    return check


def random_truth(generator, pool):
    a, b, c = (generator.choice(pool) for _ in range(3))
    outputs = [generator.randrange(2) for _ in range(8)]
    return generator.choice(
        [
            ra.series(a, b, c),
            ra.parallel(a, b),
            ra.k_out_of_n(2, a, b, c),
            ra.k_out_of_n(3, a, a, b, c),
            ~a,
            a ^ b,
            ra.where(a, b, c),
            2 * a + 3 * b - c >= 2,
            a + b == c,
            a < b,
            ra.table([[outputs[:2], outputs[2:4]], [outputs[4:6], outputs[6:]]], a, b, c),
        ]
    )


@pytest.mark.parametrize("seed", range(25))
def test_any_function_of_two_states_keeps_its_truth_table(round_trip, seed):
    generator, pool = random.Random(seed), parts()
    for _ in range(7):
        pool.append(random_truth(generator, pool[-7:]))
    system = ra.System(pool[-1] ^ pool[-2], levels=2)
    again = round_trip(system)
    names = [x.name for x in system.components]
    for vector in itertools.product((0, 1), repeat=len(names)):
        states = dict(zip(names, vector, strict=True))
        used = {x.name: states[x.name] for x in again.components}
        assert again.evaluate(used) == system.evaluate(states)


def test_what_is_monotone_is_written_without_negation(round_trip, path):
    units = [ra.Component(f"u{i}", 0.9, performance=[0, 2.5 * i]) for i in range(1, 9)]
    for system in (ra.total(*units) >= 51, ra.network(nx.grid_2d_graph(3, 3), probability=0.9)):
        round_trip(system)
        assert "<not>" not in path.read_text()


def test_trivial_systems(round_trip):
    (x,) = parts(1)
    for structure in (x, ~x, x >= 0, x > 1, ra.Component("y", 0.7, performance=[5, 30])):
        round_trip(structure)


def test_awkward_names_become_distinct_and_stay_as_labels(round_trip, path):
    names = ["a b", "a_b", "A_b", "a.b", "1st", "-x--y-", "<&\"'>", "\x01", "Pümpe", "泵", "😀"]
    names += ["G1", "system", "x:y", " ", "²"]
    events = [ra.Component(name, 0.5 + i / 40) for i, name in enumerate(names)]
    again = round_trip(ra.k_out_of_n(10, ra.series(*events[:2]), *events[2:]))
    assert {"a_b", "Pümpe", "泵", "G1", "system"} < {x.name for x in again.components}
    assert "<label>&lt;&amp;\"'&gt;</label>" in path.read_text(encoding="utf-8")


LAWS = [
    {"failure_rate": 1e-4},
    {"failure_rate": 1e-3, "repair_rate": 0.01, "initial": 0},
    {"failure_rate": 0, "repair_rate": 1e-4, "initial": [0.3, 0.7]},
    {"failure_rate": ra.normal(1e-4, 1e-4), "repair_rate": ra.lognormal(1e-2, 3)},
    {"lifetime": stats.weibull_min(2, 10, scale=5000)},
    {"lifetime": stats.expon(scale=5000)},
    {"unavailability": ra.lognormal(0.3, 10)},
    {"unavailability": ra.lognormal(0.3, 1)},
    {"probabilities": ra.beta(8, 2)},
    {"probabilities": ra.dirichlet([1, 4])},
    {"failure_rate": 1e-4, "test_interval": 700},
    {"failure_rate": 1e-4, "test_interval": 700, "first_test": 20, "coverage": 0.8},
    {"failure_rate": ra.gamma(2, 1e-4), "test_interval": 70, "coverage": ra.beta(9, 1)},
]


@pytest.mark.filterwarnings("ignore:.*the mission time is 8760")
@pytest.mark.parametrize("time", [300, 8760])
@pytest.mark.parametrize("law", LAWS)
def test_a_law_is_written_with_its_deviates(round_trip, law, time):
    part = ra.Component("part", **law, mission_time=time)
    (again,) = round_trip(part).components
    assert (again.law is not None and again.law.is_random) == part.law.is_random or law is LAWS[7]


def test_without_a_mission_time_the_law_takes_the_readers(path):
    ra.export(ra.System(ra.Component("a", failure_rate=0.01)), path)
    assert ra.load(path, mission_time=50).availability() == approx(math.exp(-0.5))
    assert scram(path, "--mission-time", "50")["system"] == approx(1 - math.exp(-0.5), rel=1e-5)


def test_a_steady_state_and_a_shared_estimate(round_trip, path):
    rate = ra.lognormal(0.01, 3)
    round_trip(ra.parallel(*(ra.Component(x, failure_rate=rate, repair_rate=0.1) for x in "ab")))
    assert path.read_text().count("<lognormal-deviate>") == 1


def test_a_law_that_the_format_lacks_is_written_as_its_value(round_trip, path):
    with pytest.warns(mdd.InputWarning, match="not the law, of 'a'"):
        round_trip(ra.Component("a", lifetime=stats.gamma(2), mission_time=1))
    with pytest.raises(mdd.InputError, match="no form in Open-PSA; give a mission time"):
        ra.export(ra.System(ra.Component("a", lifetime=stats.gamma(2))), path)


def test_a_fault_tree_keeps_the_names_of_its_gates(round_trip, path):
    round_trip(system := ra.load("examples/cooling.xml", top="Damage", mission_time=72))
    named = {x.name for x in walk(system.model.expression) if isinstance(x, Gate) and x.name}
    assert named
    assert all(f'<define-gate name="{name}">' in path.read_text() for name in named)


def test_what_is_no_fault_tree_is_refused(path):
    a, b = parts(2)
    for subject, message in [
        (ra.example("service"), "has two states, but 'x3' has 4"),
        (ra.System(a + b), "two levels, but system has 3"),
        (ra.System(a).diagram, "only a system"),
        (ra.System(ra.Component("c", ra.interval(0.1, 0.2))), "'c' is known only within"),
    ]:
        with pytest.raises(mdd.InputError, match=message):
            ra.export(subject, path)
    assert not path.exists()


@pytest.mark.parametrize("flag", [("--demand", "2"), ("--level", "2")])
def test_the_command_writes_one_level_of_a_sum(path, flag):
    units = [ra.Component(x, 0.9, performance=[0, 1.5]) for x in "ab"]
    ra.System(ra.total(*units)).save(saved := path.with_suffix(".mdd"))
    assert main(["export", str(saved), "-o", str(path), *flag]) == 0
    assert occurrence(ra.load(path).model) == approx(0.19)
