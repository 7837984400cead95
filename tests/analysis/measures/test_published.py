"""The papers' examples and the industrial fault trees, against their known values."""

import csv
import json
from fractions import Fraction

import pytest

from mdd import analysis as ra
from tests.conftest import SHARED
from tests.tolerance import approx


def close(expected, rel=1e-12):
    return approx(expected, rel=rel)


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "published/expected.json").read_text())


@pytest.mark.parametrize("name", ["human-module", "checkup", "service"])
@pytest.mark.parametrize("method", ["direct", "table-ii"])
def test_probabilities_and_minimal_vectors(expected, name, method):
    system, known = ra.example(name), expected[name]
    assert system.state_probabilities() == close(known["state_probabilities"])
    for level, availability in known["availability"].items():
        assert system.availability(int(level)) == close(availability)
        for find in (ra.minimal_path_vectors, ra.minimal_cut_vectors):
            vectors = sorted("".join(map(str, x)) for x in find(system, int(level), method=method))
            assert vectors == known[find.__name__][level].split()


def test_the_human_module_keeps_its_small_unavailability():
    system = ra.example("human-module")
    assert system.unavailability(1) == close(7.2e-10)
    assert system.unavailability(1, exact=True) == Fraction("7.2e-10")
    assert (ra.mttf(system, 1e10), ra.mttr(system, 1e10)) == close((1e10 - 7.2, 7.2))


@pytest.mark.parametrize(("before", "after"), [(1, 0), (2, 1), (2, 0)])
def test_importance_in_the_checkup(expected, before, after):
    system, change = ra.example("checkup"), ra.transition(before, after)
    known = expected["checkup"][f"{before}->{after}"]
    conditional = ra.structural(system, change, conditional=True)
    assert conditional.to_numpy() == close(known["structural_conditional"])
    for measure in (ra.birnbaum, ra.criticality, ra.cdri):
        assert measure(system, change).to_numpy() == close(known[measure.__name__])
    assert ra.diri(system, change) == close(known["diri"])


@pytest.mark.parametrize(
    ("key", "change"), [("1->0", ra.transition(1, 0)), ("drops_below_1", ra.drops_below(1))]
)
def test_boundary_probabilities_in_the_service(expected, key, change):
    system = ra.example("service")
    known = expected["service"][f"boundary_probability {key}, step 1->0"]
    found = [ra.boundary_probability(system, {c.name: (1, 0)}, change) for c in system.components]
    assert found == close(known)
    assert ra.boundary_probabilities(system, change).sum(state=1) == close(sum(known))


def aralia():
    path = SHARED / "fault-trees/aralia/expected.csv"
    rows = list(csv.DictReader(path.read_text().splitlines())) if path.exists() else [{}]
    return [pytest.param(row, id=row.get("tree")) for row in rows if row.get("top_probability", 1)]


@pytest.mark.parametrize("row", aralia())
def test_aralia(shared, row):
    system = ra.load(shared / f"fault-trees/aralia/{row['tree']}.xml")
    assert system.state_probabilities()[0] == close(float(row["top_probability"]), rel=5e-6)
    assert ra.minimal_cut_vectors(system, 1).count() == int(row["minimal_cut_sets"])


def test_a_failure_and_a_repair_both_matter_in_das9601(shared):
    system, change = ra.load(shared / "fault-trees/aralia/das9601.xml"), ra.drops_below(1)
    assert ra.birnbaum(system, change)["e10", 1] == approx(0.03385057, abs=5e-9)
    assert ra.birnbaum(system, change, +1)["e10", 0] == approx(0.00040970, abs=5e-9)
    assert ra.gradient(system, 1)["e10"] == approx(0.03344088, abs=5e-9)
    lower, higher = ra.monotonicity_violation(system)
    assert system.evaluate(lower) > system.evaluate(higher)


def test_the_likeliest_of_82_billion_cut_sets(shared):
    cuts = ra.minimal_cut_vectors(ra.load(shared / "fault-trees/aralia/das9209.xml"), 1)
    best = cuts.most_probable(5)
    lowest = min(cuts.counts_by_order())
    assert all(vector in cuts and len(cuts.named(vector)) == lowest for vector, _ in best)
    assert best == sorted(best)
    assert sum(cuts.counts_by_order().values()) == 82_000_000_000
    assert cuts.filter(order=lowest).count() == cuts.counts_by_order()[lowest]
