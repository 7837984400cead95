import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.core.members import membership


@given(st.lists(st.integers(1, 3), min_size=1, max_size=4), st.integers(0, 999))
def test_a_family_as_a_diagram_has_just_its_vectors(shape, seed):
    parts = [ra.Component(f"x{i}", states=size) for i, size in enumerate(shape)]
    chance = np.random.default_rng(seed)
    order = chance.permutation([part.name for part in parts]).tolist()
    system = ra.System(ra.table(chance.integers(0, 2, shape), *parts), order=order)
    for family in (ra.minimal_cut_vectors(system), ra.minimal_path_vectors(system)):
        members = membership(family.family, [part.name for part in parts]).to_numpy()
        assert list(map(tuple, np.argwhere(members))) == sorted(family)


def test_no_name_is_a_formula_in_a_table(tmp_path):
    formula = ra.Component("=SUM(A1)", [0.5, 0.5], states=["@off", "+on"])
    system = ra.System(
        ra.series(formula, ra.Component('a"b\\', 0.5), ra.Component("čerpadlo", 0.5))
    )
    derivative = ra.derivative(system, {"čerpadlo": (1, 0)}, ra.drops())
    for subject in (ra.minimal_cut_vectors(system), derivative, system):
        ra.export(subject, tmp_path / "t.csv")
        with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
            rows = list(csv.reader(file))
        assert rows[0][:3] == ["'=SUM(A1)", 'a"b\\', "čerpadlo"]
        assert not any(cell[0] in "=+-@" for row in rows for cell in row)
    assert ra.load(tmp_path / "t.csv").components[0].name == "=SUM(A1)"


def test_a_derivative_takes_the_names_of_its_system():
    pump = ra.Component("pump", states=["off", "slow", "full"])
    system = ra.System(ra.series(pump, ra.Component("valve", states=2)))
    derivative = ra.derivative(system, {"valve": (1, 0)}, ra.drops())
    assert "slow–full" in ra.draw(derivative, system=system).source
    with pytest.raises(mdd.InputError, match="not the components"):
        ra.draw(derivative, system=ra.example("service"))
    with pytest.raises(mdd.InputError, match="not str"):
        ra.draw("plant.toml")
    with pytest.raises(mdd.InputError, match="only for a diagram"):
        ra.draw(system, system=ra.example("service"))


def test_in_a_family_only_a_vector_has_a_path_to_highlight():
    system = ra.System(ra.k_out_of_n(2, *(ra.Component(name, states=2) for name in "abc")))
    for family, state in (
        (ra.minimal_cut_vectors(system), 0),
        (ra.minimal_path_vectors(system), 1),
    ):
        lines = ra.draw(family, highlight=dict.fromkeys("ab", state)).source.splitlines()
        assert any("label=1" in line and "#c2410c" in line and "->" not in line for line in lines)
        for names in ("a", "abc"):
            with pytest.raises(mdd.InputError, match="not one of the vectors"):
                ra.draw(family, highlight=dict.fromkeys(names, state))


def test_tables_that_are_too_long_are_refused_at_once(tmp_path):
    system = ra.System(ra.k_out_of_n(50, *(ra.Component(f"x{i}", 0.5) for i in range(100))))
    for subject in (system, ra.minimal_cut_vectors(system)):
        with pytest.raises(mdd.LimitError, match=r"\.mdd"):
            ra.export(subject, tmp_path / "t.csv")
    assert not list(tmp_path.iterdir())


def test_systems_and_families_show_themselves_in_jupyter():
    system = ra.System(ra.series(ra.Component("<b>", 0.75), ra.Component("c", 0.5)), name="<i>")
    pieces = system._repr_html_(), ra.minimal_cut_vectors(system)._repr_html_()
    assert all(text in pieces[0] for text in ("&lt;i&gt;", "0.375", "<svg"))
    assert "Minimal cut vectors: 2" in pieces[1]
    assert all(
        "&lt;b&gt;" in piece and "<b>" not in piece and "<i>" not in piece for piece in pieces
    )
    boundary = ra.boundary_states(system, {"c": (1, 0)}, ra.drops())
    assert "Boundary states: 1" in boundary._repr_html_()


def test_a_system_without_probabilities_or_beyond_its_limits_still_shows():
    assert "<svg" in ra.example("breast-cancer")._repr_html_()
    parts = [ra.Component(f"x{i}", 0.5) for i in range(400)]
    shown = ra.System(ra.k_out_of_n(200, *parts), memory_limit=10_000)._repr_html_()
    assert "400 components" in shown
    assert "<svg" not in shown
