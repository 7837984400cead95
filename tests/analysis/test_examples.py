"""The shipped examples and a table of labels, against enumeration of their states in fractions."""

import itertools
import math
from fractions import Fraction

import pytest

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

ACTIONS = {
    ("low", "no"): "run",
    ("low", "yes"): "watch",
    ("medium", "no"): "watch",
    ("medium", "yes"): "watch",
    ("high", "no"): "watch",
    ("high", "yes"): "stop",
}


def levels_of(system):
    states = itertools.product(*(range(len(part.states)) for part in system.components))
    return {state: system.evaluate(state) for state in states}


def weight(system, state, without=None):
    rows = (part.probabilities for part in system.components)
    pairs = enumerate(zip(rows, state, strict=True))
    return math.prod(Fraction(row[s]) for i, (row, s) in pairs if i != without)


def moved(state, i, step):
    return (*state[:i], state[i] + step, *state[i + 1 :])


@pytest.mark.parametrize("name", ["human-module", "checkup", "service"])
@pytest.mark.parametrize("method", ["direct", "table-ii"])
def test_probabilities_and_minimal_vectors(name, method):
    system = ra.example(name)
    levels = levels_of(system)
    for level in range(1, system.levels):
        works = {state for state in levels if levels[state] >= level}
        fails = levels.keys() - works
        expected = float(sum(weight(system, state) for state in fails))
        assert system.unavailability(level) == approx(expected, rel=1e-12)
        for find, side, step in (
            (ra.minimal_path_vectors, works, -1),
            (ra.minimal_cut_vectors, fails, +1),
        ):
            edge = [x for x in side if all(moved(x, i, step) not in side for i in range(len(x)))]
            assert sorted(find(system, level, method=method)) == sorted(edge)


@pytest.mark.parametrize(("before", "after"), [(1, 0), (2, 1)])
def test_boundary_probabilities(before, after):
    system, change = ra.example("service"), ra.transition(before, after)
    levels = levels_of(system)
    expected = [
        float(
            sum(
                weight(system, x)
                for x in levels
                if x[i] == 1 and (levels[x], levels[moved(x, i, -1)]) == (before, after)
            )
        )
        for i in range(len(system.components))
    ]
    found = [ra.boundary_probability(system, {c.name: (1, 0)}, change) for c in system.components]
    assert found == approx(expected)
    assert ra.boundary_probabilities(system, change).sum(state=1) == approx(sum(expected))


def test_a_table_of_labels_ranks_alike_as_a_file_and_as_a_system(tmp_path):
    rows = [
        f"{w},{leak},{paint},{x}" for (w, leak), x in ACTIONS.items() for paint in ("grey", "red")
    ]
    (path := tmp_path / "actions.csv").write_text("\n".join(["wear,leak,paint,action", *rows]))
    with pytest.warns(mdd.InputWarning, match="wear: low < medium < high"):
        found, system = ra.rank_attributes(path, exact=True), ra.load(path)
    levels, expected = levels_of(system), {}
    for i, part in enumerate(system.components):
        differs = [levels[x] != levels[moved(x, i, -1)] for x in levels if x[i]]
        expected[part.name] = Fraction(sum(differs), len(differs))
    assert dict(found.importance) == expected
    assert dict(ra.attribute_importance(system)) == approx(expected, rel=1e-12)
    assert found.labels["wear"] == ("low", "medium", "high")
    assert (found.target, found.redundant, found.rows) == ("action", ("paint",), 12)
    assert set(found.coverage.values()) == {1}
