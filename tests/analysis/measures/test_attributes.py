import json
import math
from fractions import Fraction
from itertools import combinations, pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

CAR = {
    "Buying": Fraction(187, 1296),
    "Maint": Fraction(164, 1296),
    "Doors": Fraction(50, 1296),
    "Persons": Fraction(298, 1152),
    "Lug Boot": Fraction(146, 1152),
    "Safety": Fraction(394, 1152),
}
SIZES = st.lists(st.integers(2, 4), min_size=1, max_size=4)


def random_rows(sizes, seed, share=1.0):
    rng = np.random.default_rng(seed)
    states = list(product(*map(range, sizes)))
    kept = rng.permutation(len(states))[: math.ceil(share * len(states))]
    return {states[i]: int(rng.integers(3)) for i in kept}


def as_frame(rows):
    names = [f"x{i}" for i in range(len(next(iter(rows))))]
    return pd.DataFrame([(*state, y) for state, y in rows.items()], columns=[*names, "y"])


def compared(rows, i, unordered):
    """For each pair of values of attribute i, whether each known pair of rows differs."""
    values = sorted({state[i] for state in rows})
    return [
        [
            rows[state] != rows[other]
            for state in rows
            if state[i] == low and (other := (*state[:i], high, *state[i + 1 :])) in rows
        ]
        for low, high in (combinations(values, 2) if unordered else pairwise(values))
    ]


def test_car_evaluation(shared):
    path = shared / "tables" / "car.csv"
    with pytest.warns(mdd.InputWarning, match="Safety: low < med < high"):
        found, system = ra.rank_attributes(path, exact=True), ra.load(path)
    assert dict(found.importance) == CAR
    assert dict(ra.attribute_importance(system)) == approx(CAR, rel=1e-12)
    assert found.labels["Doors"] == ("2", "3", "4", "5more")
    assert (found.target, found.redundant, found.rows) == ("Evaluation", (), 1728)


def test_breast_cancer(shared):
    expected = json.loads((shared / "published" / "expected.json").read_text())["breast-cancer"]
    for source in (ra.example("breast-cancer"), shared / "published" / "breast-cancer.csv"):
        found = ra.rank_attributes(source)
        assert found.importance.to_numpy() == approx(expected["attribute_importance"])
        assert found.redundant == ("A3",)
        assert set(found.coverage.values()) == {1}


@given(SIZES, st.integers(0, 1000), st.sampled_from([0.2, 0.6, 1.0]), st.booleans())
def test_tables_against_enumeration(sizes, seed, share, unordered):
    rows = random_rows(sizes, seed, share)
    found = ra.rank_attributes(as_frame(rows), unordered=unordered, exact=True)
    counts = [len({state[i] for state in rows}) for i in range(len(sizes))]
    for i, name in enumerate(found.importance):
        steps = compared(rows, i, unordered)
        shares = [Fraction(sum(step), len(step)) for step in steps if step]
        if shares:
            assert found.importance[name] == sum(shares) / len(shares)
        else:
            assert math.isnan(found.importance[name])
        possible = len(steps) * math.prod(counts) // counts[i]
        assert found.known_pairs[name] == sum(map(len, steps))
        assert found.coverage[name] == (found.known_pairs[name] / possible if possible else 1)
        outcomes = {differs for step in compared(rows, i, True) for differs in step}
        assert (name in found.redundant) == (counts[i] == 1 or outcomes == {False})


@given(SIZES, st.integers(0, 1000), st.booleans(), st.booleans())
def test_a_complete_table_and_its_system_agree(sizes, seed, unordered, exact):
    frame = as_frame(random_rows(sizes, seed))
    by_rows, by_diagram = (
        ra.rank_attributes(source, unordered=unordered, exact=exact)
        for source in (frame, ra.load(frame))
    )
    for name in by_rows.importance:
        assert by_rows.importance[name] == approx(by_diagram.importance[name])
        assert isinstance(by_diagram.importance[name], Fraction if exact else float)
        assert by_rows.importance.steps(name) == approx(by_diagram.importance.steps(name))
    for field in ("redundant", "labels", "known_pairs", "coverage", "rows", "states"):
        assert getattr(by_rows, field) == getattr(by_diagram, field)


def test_the_order_of_labels_matters_unless_unordered():
    frame = pd.DataFrame({"y": [0, 1, 0], "colour": ["red", "green", "blue"]})
    for order, expected in ((["red", "green", "blue"], 1), (["red", "blue", "green"], 0.5)):
        found = ra.rank_attributes(frame, target="y", labels={"colour": order})
        assert (found.importance["colour"], list(found.labels["colour"])) == (expected, order)
    assert ra.attribute_importance(frame, target="y", unordered=True)["colour"] == 2 / 3


def test_a_few_rows_of_an_immense_table():
    base = np.random.default_rng(0).integers(0, 2, (20, 1200))
    states = np.vstack([base, 1 - base, base, base])
    states[40:60, 7] ^= 1
    states[60:, 1100] ^= 1
    frame = as_frame({tuple(state): state[7] for state in states.tolist()})
    found = ra.rank_attributes(frame)
    assert (found.rows, found.states, found.redundant) == (80, 2**1200, ("x1100",))
    assert found.importance.ranked(2) == [("x7", 1), ("x1100", 0)]
    assert (found.known_pairs["x7"], found.known_pairs["x8"]) == (20, 0)
    with pytest.warns(mdd.InputWarning, match="rows missing"):
        ra.attribute_importance(frame)


def test_options_that_do_not_apply():
    with pytest.raises(mdd.InputError, match="is for reading a table"):
        ra.attribute_importance(ra.example("service"), target="x1")
    with pytest.raises(mdd.InputError, match="did you mean 'target'"):
        ra.attribute_importance("table.csv", targte="x1")
