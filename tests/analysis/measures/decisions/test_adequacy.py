"""Adequacy against enumeration, a plain convolution and the IEEE test system's published values."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from tests.random_systems import systems
from tests.strategies import generators, random_distribution
from tests.tolerance import approx

RTS = pd.DataFrame(
    [
        *[(5, 12, 0.02), (4, 20, 0.1), (6, 50, 0.01), (4, 76, 0.02), (3, 100, 0.04)],
        *[(4, 155, 0.04), (3, 197, 0.05), (1, 350, 0.08), (2, 400, 0.12)],
    ],
    columns=["count", "capacity", "forced outage rate"],
).assign(name=lambda units: "U" + units["capacity"].astype(str))


def outcomes(function, rows):
    rows = [[Fraction(str(p)) for p in row] for row in rows]
    states = itertools.product(*(range(len(row)) for row in rows))
    return [
        (function(x), math.prod(row[s] for row, s in zip(rows, x, strict=True))) for x in states
    ]


def risk(supply, curve, added=0):
    return sum(time * p for demand, time in curve for value, p in supply if value < demand + added)


def shortfall(supply, curve):
    return sum(time * p * max(demand - value, 0) for demand, time in curve for value, p in supply)


def check(system, function, rows, rng):
    supply = outcomes(function, rows)
    highest = int(max(value for value, _ in supply))
    demands = rng.integers(0, 2 * highest + 3, 3).tolist()
    curve = [(Fraction(demand, 2), int(rng.integers(1, 4))) for demand in demands]
    found = ra.adequacy(system, curve)
    assert found.loss_of_load_expectation == approx(float(risk(supply, curve)))
    assert found.loss_of_load_probability == approx(risk(supply, curve) / sum(t for _, t in curve))
    whole = float(shortfall(supply, curve))
    assert found.expected_shortfall == approx(whole)
    for i, part in enumerate(system.components):
        worst, best = (
            outcomes(function, [*rows[:i], row, *rows[i + 1 :]])
            for row in np.eye(part.state_count, dtype=int)[[0, -1]].tolist()
        )
        share = 1 - shortfall(best, curve) / whole if whole else 0
        assert found.shares[part.name] == approx(float(share), abs=1e-12)
        allowed, credit = risk(worst, curve), found.capacity_credits[part.name]
        assert risk(supply, curve, min(credit, 1e9) - 1e-6) <= allowed
        assert credit == math.inf or risk(supply, curve, credit + 1e-6) > allowed


@given(systems(most_states=40))
def test_any_system_agrees_with_enumeration(case):
    system, oracle, rng = case
    check(system, oracle.phi.get, oracle.rows, rng)


@settings(max_examples=20)
@given(generators)
def test_a_sum_with_a_shared_part_agrees_with_enumeration(rng):
    sizes = [[0, *sorted(rng.integers(1, 9, rng.integers(1, 3)).tolist())] for _ in range(3)]
    rows = [random_distribution(rng, len(each)).tolist() for each in [*sizes, "ab"]]
    a, b, c = (ra.Component(f"x{i}", rows[i], performance=x) for i, x in enumerate(sizes))
    line = ra.Component("line", rows[3])
    plant = ra.total(ra.where(line, a, 0), ra.where(line, b, 1), 2 * c, 3)

    def output(x):
        return (sizes[0][x[0]] + sizes[1][x[1]] if x[3] else 1) + 2 * sizes[2][x[2]] + 3

    check(ra.System(plant, components=[a, b, c, line]), output, rows, rng)


def test_the_ieee_test_system(shared):
    plant, path = ra.load(RTS, units=True), shared / "tables" / "rts-load.csv"
    hourly = ra.adequacy(plant, path)
    assert hourly.loss_of_load_expectation == approx(9.394175489)
    assert hourly.expected_shortfall == approx(1176.298460)
    peaks = pd.read_csv(path)["load"].to_numpy().reshape(-1, 24).max(axis=1)
    assert ra.adequacy(plant, peaks).loss_of_load_expectation == approx(1.368862906)


def test_hundreds_of_units_need_no_diagram():
    rng = np.random.default_rng(1)
    sizes, table = rng.integers(10, 400, 250).tolist(), np.ones(1)
    for size in sizes:
        table = 0.05 * np.pad(table, (0, size)) + 0.95 * np.pad(table, (size, 0))
    units = (ra.Component(f"u{i}", 0.95, performance=[0, x]) for i, x in enumerate(sizes))
    plant, demand = ra.System(ra.total(*units)), int(0.9 * sum(sizes))
    found = ra.adequacy(plant, [demand], credit=[])
    assert found.loss_of_load_expectation == approx(table[:demand].sum())
    assert found.expected_shortfall == approx(table[:demand] @ np.arange(demand, 0, -1))
    assert plant.unavailability(demand=demand) == approx(table[:demand].sum())
    assert plant.statistics()["nodes"] == 0


def test_a_demand_that_is_a_rounded_sum_of_capacities_is_met():
    units = [ra.Component(f"u{x}", 0.5, performance=[0, x]) for x in (0.1, 0.2)]
    assert ra.adequacy(ra.System(ra.total(*units)), [0.1 + 0.2]).loss_of_load_expectation == 0.75


def test_members_of_a_group_have_shares_and_credits():
    units = [ra.Component(name, 0.9, performance=[0, 10]) for name in "ab"]
    a, b = ra.common_cause(units, beta=0.2)
    plant, alone = ra.System(ra.total(a, b)), ra.System(b).unavailability()
    found = ra.adequacy(plant, [15])
    assert found.expected_shortfall == approx(plant.expected_shortfall(15))
    assert found.shares["a"] == approx(1 - 5 * alone / found.expected_shortfall)
    assert found.capacity_credits["a"] == math.inf


def over_curve(folder, text):
    (path := folder / "load.csv").write_text(text)
    return ra.adequacy(ra.System(ra.Component("unit", 0.9, performance=[0, 150])), path)


@pytest.mark.parametrize(
    "text",
    [
        "load,% of time\n100,60\n200,40\n",
        "load,share of time\n100,0.6\n200,0.4\n",
        "load,Percent of the year\n100,60\n200,40\n",
    ],
)
def test_shares_of_time_are_durations(tmp_path, text):
    assert over_curve(tmp_path, text).loss_of_load_probability == approx(0.46)


@pytest.mark.parametrize("heading", ["percent of peak", "load_pu", "normalised load"])
def test_a_relative_load_is_refused(tmp_path, heading):
    with pytest.raises(mdd.InputError, match="is relative"):
        over_curve(tmp_path, f"week,{heading}\n1,0.86\n2,0.9\n")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("date,time,load\n1/2/2020,23:00,1\n1/2/2020,23:30,2\n2/2/2020,00:00,3\n", "0:30:00"),
        ("time,load\n01.02.2020 0:00,1\n01.02.2020 0:15,2\n", "0:15:00"),
        ("load,% of time\n100,100\n200,40\n", "exceeded"),
        ("hour,load\n1,100\n2,200\nPeak,200\n", "no time on line 4"),
        ("hour,load\n1,100\n2,200\n,300\n", "no time on line 4"),
    ],
)
def test_rows_that_are_no_usual_periods_get_a_warning(tmp_path, text, note):
    with pytest.warns(mdd.InputWarning, match=note):
        over_curve(tmp_path, text)


@pytest.mark.parametrize(
    ("demands", "durations", "cause"),
    [
        ([], None, "list of numbers"),
        ([1, math.nan], None, "finite"),
        ([1, 2], [1, 2, 3], "3 durations"),
        ([1, 2], [1, -1], "negative"),
    ],
)
def test_bad_demands_are_refused(demands, durations, cause):
    with pytest.raises(mdd.InputError, match=cause):
        ra.adequacy(ra.example("service"), demands, durations)
