"""Exact where that fits, and guaranteed digits where it does not."""

import json
import math
import subprocess
import sys
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given

import mdd
from mdd import analysis as ra
from mdd.analysis.cli import main
from mdd.analysis.compile import turns
from mdd.analysis.compile.compiler import Question
from mdd.analysis.measures.importance.risk import removable_share
from mdd.analysis.measures.logic.likeliest import likeliest_cuts
from mdd.analysis.solve.bounding import BoundingSolver
from mdd.analysis.solve.enclosure import Enclosure, Side
from mdd.analysis.solve.refinement import Bounded
from mdd.analysis.system import ask
from mdd.flat.cascade import Cascade
from mdd.support import limits
from tests.oracle import quotient
from tests.random_systems import systems
from tests.tolerance import approx


@pytest.fixture
def short_turns(monkeypatch):
    monkeypatch.setattr(turns, "FIRST_TURN", 20_000)
    monkeypatch.setattr("mdd.analysis.solve.enclosures.remainder._STEPS_FOR_A_MODULE", 20_000)
    # The systems here are lists of rare cuts, and so small that the bounds must not lose time.
    monkeypatch.setattr("mdd.analysis.solve.enclosures._SHARE_OF_TRUNCATION", 100)


def cuts(count=48):
    rng = np.random.default_rng(5)
    return [rng.permutation(count)[: rng.integers(2, 5)].tolist() for _ in range(count + 20)]


def tangled(row=(1e-5, 1 - 1e-5), **options):
    rng = np.random.default_rng(1)
    scaled = [[*(x := np.array(row[:-1]) * rng.uniform(1, 2)), 1 - x.sum()] for _ in range(48)]
    parts = [ra.Component(f"x{i}", each) for i, each in enumerate(scaled)]
    structure = ra.series(*(ra.parallel(*(parts[i] for i in cut)) for cut in cuts()))
    return ra.System(structure, components=parts, **options)


@pytest.fixture(scope="module")
def exact():
    return tangled(tolerance=0)


@pytest.mark.usefixtures("short_turns")
def test_bounds_that_agree_give_the_probability_and_can_be_read_back(exact):
    system, truth = tangled(), exact.unavailability()
    found = system.unavailability()
    low, high = ra.probability_bounds(system)
    assert system.statistics()["modules"] == 0
    assert low <= min(found, truth) <= max(found, truth) <= high <= low * (1 + 1e-9)
    assert system.state_probabilities() == approx(exact.state_probabilities())
    assert found == tangled(threads=1).unavailability()


@pytest.mark.usefixtures("short_turns")
@pytest.mark.parametrize("insist", [{"tolerance": 0}, {"exact": True}])
def test_the_exact_value_can_be_insisted_on(exact, insist):
    system = tangled()
    assert system.unavailability(**insist) == approx(exact.unavailability(), 1e-12)
    assert system.statistics()["modules"] > 0


@pytest.mark.usefixtures("short_turns")
def test_each_level_of_a_system_with_several_is_within_the_tolerance():
    row = 1e-6, 1e-4, None
    system, truth = tangled(row, tolerance=1e-6), tangled(row).state_probabilities(tolerance=0)
    assert system.state_probabilities() == approx(truth, 1e-6)
    assert system.statistics()["modules"] == 0
    low, high = ra.probability_bounds(system, 2)
    assert low <= truth[:2].sum() <= high


@pytest.mark.usefixtures("short_turns")
def test_a_tiny_availability_is_not_taken_from_bounds_on_the_unavailability():
    truth = tangled((0.45, 0.55)).availability(tolerance=0)
    assert tangled((0.45, 0.55), tolerance=1e-3).availability() == approx(truth, 1e-3)
    assert truth < 1e-3


@pytest.mark.usefixtures("short_turns")
def test_a_system_with_a_negation_needs_no_diagram_to_count_its_levels():
    plain = tangled()
    first, second = plain.components[:2]
    structure = ra.parallel(plain.model.expression, ra.series(~first, ~second))
    system = ra.System(structure, components=plain.components)
    found = system.state_probabilities()
    assert system.statistics()["modules"] == 0
    assert found == approx(system.state_probabilities(tolerance=0))


@pytest.mark.usefixtures("short_turns")
def test_a_race_that_is_known_to_be_long_gives_way_at_once_with_the_same_outcome(monkeypatch):
    others = {"x0": [3e-5, 1 - 3e-5]}
    expected = tangled().unavailability(probabilities=others)
    (system := tangled()).unavailability()
    monkeypatch.setattr(turns, "pause", pause := Mock(wraps=turns.pause))
    assert system.unavailability(probabilities=others) == expected
    assert pause.call_args_list[0].args[1] == 0  # nothing was built yet


@pytest.mark.parametrize(
    ("seed", "value"), [(7, 1.3526561403809466e-28), (9, 6.996205795239244e-43)]
)
def test_a_build_at_its_last_gate_is_left_to_finish(seed, value, shared, tmp_path):
    # Their bounds would close in the first pause, which is due a little before the build ends.
    generator = [sys.executable, shared / "fault-trees" / "random-tree", "300", f"--seed={seed}"]
    text = subprocess.check_output([*generator, "--low=1e-4", "--high=1e-3"])
    (path := tmp_path / "tree.xml").write_bytes(text)
    system = ra.load(path)
    assert system.unavailability() == approx(value)
    assert system.solver.bounds_so_far(ask(system).at(1)) is None


def test_pauses_cost_a_build_no_steps(exact, monkeypatch):
    exact.unavailability()
    monkeypatch.setattr(turns, "FIRST_TURN", 20_000)
    monkeypatch.setattr(turns, "pause", pause := Mock())
    (paused := tangled(tolerance=0)).unavailability()
    assert pause.call_count > 2
    assert paused.statistics()["steps"] == exact.statistics()["steps"]


def test_bounds_take_over_at_the_memory_limit_and_more_memory_never_widens_them():
    assert tangled(memory_limit=3e6, tolerance=1e-4).unavailability() > 0
    widths = []
    for memory in (2e5, 3e5, 5e5, 9e5):
        system = tangled((0.04, 0.96), memory_limit=memory)
        with pytest.raises(mdd.MemoryLimitError):
            system.unavailability()
        low, high = ra.probability_bounds(system)
        widths.append(high - low)
    assert widths == sorted(widths, reverse=True)
    assert widths[-1] < widths[0]


def loose_bounds(system, rng):
    """An enclosure that is wrong, in the allowed direction, in a random share of the states."""
    query = ask(system).at(1)
    works = query.diagram()
    names = list(works.manager.variables)
    noise = works.manager.from_numpy(rng.random(works.to_numpy().shape) < 0.1, names)
    counts = query.structure.state_counts
    sides = (
        Side.of(query, Cascade.of_one(x.freeze(), counts)) for x in (works | noise, works & ~noise)
    )
    return system.answered_by(BoundingSolver(query, Bounded(Enclosure(*sides), frozenset())))


@given(systems())
def test_bounds_on_importance_enclose_the_oracle(case):
    system, oracle, rng = case
    bounded, whole = loose_bounds(system, rng), oracle.unavailability(1)
    falls = {(before, 0) for before in range(1, oracle.levels)}
    climbs = {pair[::-1] for pair in falls}
    expected = [
        (ra.birnbaum(bounded, ra.drops_below(1)), lambda i, s: oracle.birnbaum(i, s, s - 1, falls)),
        (ra.birnbaum(bounded, ra.reaches(1)), lambda i, s: oracle.birnbaum(i, s, s - 1, climbs)),
        (ra.gradient(bounded), lambda i, s: oracle.gradient(i, s, 1)),
    ]
    for (table, truth), (i, s, _) in ((x, step) for x in expected for step in oracle.steps()):
        low, high = table[f"x{i}", s]
        assert low <= truth(i, s) <= high
    for i, count in enumerate(oracle.counts) if whole else ():
        worst, best = (oracle.unavailability(1, {i: s}) for s in (0, count - 1))
        for measure, truth in (
            (ra.risk_achievement_worth, worst / whole),
            (ra.risk_reduction_worth, quotient(whole, best)),
            (removable_share, 1 - best / whole),
        ):
            low, high = measure(bounded)[f"x{i}"]
            assert not low > truth
            assert not high < truth


@given(systems())
def test_proved_cut_vectors_of_small_systems(case):
    system, oracle, _ = case
    *_, proved = [[], *likeliest_cuts(system, ask(system).at(1), 3, 10**6)]
    expected = [x for x in ra.minimal_cut_vectors(system).most_probable(3) if x[1] > 0]
    has_binary_links = system.structure.cascade(Question(1), ask(system).limits).widest_link <= 2
    assert proved == expected or not (proved or has_binary_links)
    assert {vector for vector, _ in proved} <= set(oracle.cut_vectors(1))


@pytest.mark.parametrize("row", [(1e-3, 0.999), (0.3, 0.7)])
def test_proved_cut_vectors_without_the_exact_diagram(row):
    system = tangled(row, memory_limit=2e6)
    minimal = {x for x in map(frozenset, cuts()) if not any(set(y) < x for y in cuts())}
    weights = (math.prod(system.components[i].probabilities[0] for i in cut) for cut in minimal)
    expected = sorted(weights, reverse=True)[:10]
    drafts = list(likeliest_cuts(system, ask(system).at(1), 10, 10**7))
    assert len(drafts[-1]) == 10
    for draft in drafts:
        assert [weight for _, weight in draft] == approx(expected[: len(draft)])
    assert system.statistics()["modules"] == 0


def test_cut_vectors_far_lighter_than_the_first_are_proved_too(monkeypatch):
    monkeypatch.setattr("mdd.analysis.solve.enclosures.remainder._STEPS_FOR_A_MODULE", 0)
    plain = tangled((1e-4, 1 - 1e-4))
    single = ra.Component("single", unavailability=0.05)
    system = ra.System(ra.series(single, plain.model.expression))
    *_, proved = likeliest_cuts(system, ask(system).at(1), 5, 10**7)
    assert system.statistics()["modules"] == 0
    assert proved == ra.minimal_cut_vectors(system).most_probable(5)


def analyze(system, path, capsys, *flags):
    system.save(path / "model.mdd")
    status = main(["analyze", str(path / "model.mdd"), *flags])
    return status, capsys.readouterr().out


@pytest.mark.usefixtures("short_turns")
def test_the_command_succeeds_with_bounds_on_everything(exact, tmp_path, capsys):
    status, out = analyze(
        tangled(), tmp_path, capsys, "--json", "--report", str(tmp_path / "x.html")
    )
    (found,) = json.loads(out)["systems"]
    assert status == 0
    assert found.keys().isdisjoint({"importance", "path_vectors", "limits"})
    assert found["state_probabilities"] == approx(exact.state_probabilities())
    low, high = found["bounds"][0]["unavailability"]
    assert low <= exact.unavailability() <= high
    truth = ra.criticality(exact, ra.drops_below(1))
    for name, (low, high) in found["importance_bounds"][0]["measures"]["criticality"].items():
        assert low <= truth[name] <= high < low + 1e-8
    (listed,) = found["cut_vectors"]
    best = ra.minimal_cut_vectors(exact).most_probable()
    assert "count" not in listed
    assert [x["probability"] for x in listed["most_probable"]] == approx([p for _, p in best])
    status, out = analyze(tangled(), tmp_path, capsys, "--full")
    assert "BOUNDS ONLY" not in out
    assert f"{truth.ranked(1)[0][0]:9}  1 " in out
    assert "proved to be the 10 most probable" in out
    assert analyze(tangled(), tmp_path, capsys, "--measure", "fussell-vesely")[0] == 3
    assert "bounds" not in analyze(tangled(), tmp_path, capsys, "--json", "--tolerance", "0")[1]


def test_ctrl_c_prints_the_best_bounds_so_far(tmp_path, capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(turns, "FIRST_TURN", 20_000)

    monkeypatch.setattr("mdd.analysis.solve.refinement.Search.take_turn", interrupt)
    system = tangled((0.04, 0.96))
    status, out = analyze(system, tmp_path, capsys)
    assert (status, "BOUNDS ONLY" in out) == (130, True)


def test_a_deadline_cuts_every_clock_short():
    system = tangled(time_limit=1000)
    with limits.deadline(100):
        assert 99 < ask(system).limits.seconds <= 100
        with limits.deadline(0), pytest.raises(mdd.TimeLimitError):
            system.structure.cascade(Question(), ask(system).limits)
    assert ask(system).limits.seconds == 1000


def test_the_command_keeps_a_deadline_that_has_passed(tmp_path, capsys):
    status, out = analyze(tangled(), tmp_path, capsys, "--deadline", "1e-6", "--json")
    assert status == 3
    assert "state_probabilities" not in out
    assert "its share of the time has run out" in out


def test_a_family_that_takes_too_long_leaves_the_likeliest_cuts(tmp_path, capsys, monkeypatch):
    system = ra.System(ra.bridge(*(ra.Component(f"x{i}", 0.9 + i / 100) for i in range(5))))
    (whole,) = json.loads(analyze(system, tmp_path, capsys, "--json")[1])["systems"]
    monkeypatch.setattr("mdd.analysis.measures.findings.vectors._MOST_STEPS_FOR_A_PROGRAM", 1)
    status, out = analyze(system, tmp_path, capsys, "--json")
    (found,) = json.loads(out)["systems"]
    assert (status, found["omitted"]) == (0, ["path_vectors"])
    likeliest = whole["cut_vectors"][0]["most_probable"]
    assert found["cut_vectors"] == [{"level": 1, "most_probable": likeliest}]
