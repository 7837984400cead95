import math
import random
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from mdd.analysis.formats import saved
from mdd.analysis.formats.registry import read_models
from mdd.analysis.model.expression import Gate, Kind, walk
from mdd.analysis.model.laws.law import Categorical
from mdd.analysis.model.model import Model
from mdd.analysis.model.sequence import Initiator
from tests.analysis.formats.saved.samples import (
    GIVEN,
    SYSTEM_FILE,
    every_gate,
    every_law,
    sampled_rows,
    whole,
)
from tests.forging import forged, sealed, unsealed
from tests.tolerance import approx

EXAMPLES = Path(__file__).parents[4] / "examples"


@pytest.fixture
def again(tmp_path):
    def again(system):
        system.save(tmp_path / "system.mdd")
        loaded = ra.load(tmp_path / "system.mdd")
        assert whole(loaded) == whole(system)
        return loaded

    return again


def test_every_kind_of_gate(again):
    system = ra.System(every_gate())
    assert {x.kind for x in walk(system.model.expression) if isinstance(x, Gate)} == set(Kind)
    loaded = again(system)
    assert np.array_equal(loaded.diagram.to_numpy(), system.diagram.to_numpy())
    assert loaded.performance.tolist() == system.performance.tolist()
    exact = system.state_probabilities(exact=True)
    assert loaded.state_probabilities(exact=True).tolist() == exact.tolist()


def test_every_law_with_its_shared_estimates(again):
    system = ra.System(ra.series(*every_law()))
    assert sampled_rows(again(system)) == sampled_rows(system)


def test_a_lifetime_with_an_open_end(again):
    pump = ra.Component("pump", lifetime=stats.truncnorm(0, np.inf), mission_time=1)
    assert again(ra.System(pump)).availability() == approx(math.erfc(math.sqrt(0.5)))


def test_a_flow_in_very_small_units(again):
    system = ra.network(nx.path_graph(2), [0, 1], 0.9, capacity=1e-70)
    assert again(system).performance.tolist() == [0, 1e-70]


def test_levels_and_their_names_must_be_equally_many(tmp_path):
    document, words = unsealed(SYSTEM_FILE.read_bytes())
    document["level_names"].pop()
    (tmp_path / "f.mdd").write_bytes(sealed(document, words))
    with pytest.raises(mdd.InputError, match=r"f\.mdd: there are 2 names for 3 levels"):
        ra.load(tmp_path / "f.mdd")
    with pytest.raises(mdd.InputError, match="3 names for 4 levels"):
        ra.System(ra.load(SYSTEM_FILE).model, levels=4).save(tmp_path / "f.mdd")


def test_intervals(again):
    valve = ra.Component("valve", ra.interval(0.9, 0.95))
    assert again(ra.System(valve)).components[0].law == valve.law


def test_nothing_has_been_added_to_the_model_that_a_file_would_drop():
    stored = {"exact_row", "labels", "law", "mission_time", "exact_performance", "packed_row"}
    assert set(ra.Component.__slots__) == stored | {"name", "state_count"}
    # A sequence is saved without its tree, and groups as they were written.
    assert len(set(Model._fields) - {"end_state", "grouping"}) == 10


def test_a_model_is_written_without_a_system(tmp_path):
    a, b = ra.Component("a", 0.5), ra.Component("b", [0.25, 0.25, 0.5])
    model = Model(
        "m", ra.table([[0, 0, 1], [0, 1, 2]], a, b), (a, b), initiator=Initiator("I", 2.5)
    )
    saved.write(tmp_path / "m.mdd", model)
    loaded = ra.load(tmp_path / "m.mdd")
    assert loaded.state_probabilities().tolist() == [0.375, 0.375, 0.25]
    assert loaded.model.initiator[:2] == ("I", 2.5)


def test_a_key_that_is_not_known_is_not_passed_over(tmp_path):
    document, words = unsealed(SYSTEM_FILE.read_bytes())
    (tmp_path / "m.mdd").write_bytes(sealed(document | {"negated": True}, words))
    with pytest.raises(mdd.InputError, match="unknown key 'negated'"):
        ra.load(tmp_path / "m.mdd")


def test_names_assumptions_and_idle_components(again):
    a, idle = ra.Component("a", states=2), ra.Component("idle", 0.5)
    model = Model("<b>\n", a, (idle, a), 3, ("down", "up", "never"), ("Mission time 1 h.",))
    assert again(ra.System(model)).level_names == ("down", "up", "never")
    assert again(ra.System(2)).state_probabilities().tolist() == [0, 0, 1]


@pytest.mark.filterwarnings("ignore:.*the mission time is")
@pytest.mark.parametrize("name", ["plant.toml", "station.toml", "backbone.graphml", "cooling.xml"])
def test_the_examples(again, name):
    for system in map(ra.System, read_models(EXAMPLES / name)):
        loaded = again(system)
        assert loaded.state_probabilities() == approx(system.state_probabilities(), 1e-14)
        assert sampled_rows(loaded) == sampled_rows(system)


def test_a_deep_system_is_saved_without_its_diagram(again):
    components = [ra.Component(f"c{i}", [0.2, 0.3, 0.5]) for i in range(300)]
    rng, expression = random.Random(0), 0
    for _ in range(3000):
        expression = ra.parallel(expression, ra.series(*rng.sample(components, 4)))
    system = ra.System(expression, memory_limit=100_000)
    states = [[int(rng.random() < 0.14) for _ in system.components] for _ in range(8)]
    assert list(map(again(system).evaluate, states)) == list(map(system.evaluate, states))


class OwnLaw(Categorical):
    pass


@pytest.mark.parametrize(
    "arguments",
    [
        {"probabilities": OwnLaw((0.5, 0.5))},
        {"lifetime": stats.rv_histogram(([1, 2], [0, 1, 2]))},
        {"lifetime": stats.rv_discrete(name="poisson", values=([1, 2], [0.5, 0.5]))()},
    ],
)
def test_what_cannot_be_stored_is_refused_by_name(tmp_path, arguments):
    with pytest.raises(mdd.InputError, match="component 'pump' cannot be saved: its l"):
        ra.System(ra.Component("pump", **arguments)).save(tmp_path / "system.mdd")
    assert not list(tmp_path.iterdir())


def test_diagrams_and_systems_are_told_apart(tmp_path):
    manager = mdd.Manager()
    mdd.minimum(manager.variable("x", 3), manager.variable("y", 2)).save(tmp_path / "f.mdd")
    system = ra.load(tmp_path / "f.mdd")
    assert system.availability(1, {"x": [0.5, 0.25, 0.25], "y": 0.5}) == 0.25
    with pytest.raises(mdd.InputError, match=r"a saved system is read by mdd\.analysis\.load"):
        manager.load(SYSTEM_FILE)


def test_a_small_file_cannot_claim_a_huge_model(tmp_path):
    document, words = unsealed(SYSTEM_FILE.read_bytes())
    document["components"] += [{"name": str(i), "states": 65536} for i in range(20_000)]
    (tmp_path / "f.mdd").write_bytes(sealed(document, words))
    with pytest.raises(mdd.LimitError, match="states are more than the limit"):
        ra.load(tmp_path / "f.mdd")


def claiming_to_be_monotone(values, path):
    parts = [ra.Component(f"x{i}", [1 / size] * size) for i, size in enumerate(values.shape)]
    ra.System(ra.table(values, *parts)).save(path)
    document, words = unsealed(path.read_bytes())
    document["blocks"][0]["monotone"] = True
    path.write_bytes(sealed(document, words))
    return path


@pytest.mark.parametrize("seed", range(30))
def test_a_claim_to_be_monotone_is_tested_exactly(tmp_path, seed):
    rng = np.random.default_rng(seed)
    values = np.indices((3, 2, 4)).sum(axis=0) // 2
    values.flat[rng.integers(1, values.size - 1)] = rng.integers(4)
    path = claiming_to_be_monotone(values, tmp_path / "f.mdd")
    if all((np.diff(values, axis=axis) >= 0).all() for axis in range(3)):
        assert ra.load(path).model.expression.parameter.monotone
    else:
        with pytest.raises(mdd.InputError, match="said to be monotone"):
            ra.load(path)


def test_a_claim_that_is_too_costly_to_test_is_not_trusted(tmp_path, monkeypatch):
    path = claiming_to_be_monotone(np.array([[0, 1, 0, 1], [1, 1, 1, 1]]), tmp_path / "f.mdd")
    monkeypatch.setattr("mdd.analysis.formats.saved.monotonicity.BYTES_FOR_ANY", 1)
    monkeypatch.setattr("mdd.analysis.formats.saved.monotonicity.BYTES_PER_EDGE", 0)
    assert not ra.is_monotone(ra.load(path))


def test_saving_never_replaces_a_file_of_another_format(tmp_path):
    (tmp_path / "plant.toml").write_text("mine")
    with pytest.raises(mdd.InputError, match=r"must end in \.mdd"):
        ra.example("service").save(tmp_path / "plant.toml")
    assert (tmp_path / "plant.toml").read_text() == "mine"


def test_forged_content_gives_a_system_or_an_error(tmp_path):
    data, rng, solved = SYSTEM_FILE.read_bytes(), random.Random(0), 0
    for _ in range(700):
        (tmp_path / "f.mdd").write_bytes(forged(data, rng))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                system = ra.load(tmp_path / "f.mdd", memory_limit=10**7)
                assert system.state_probabilities(GIVEN).sum() == approx(1)
                sampled_rows(system)
                solved += 1
            except mdd.Error:
                pass
    assert 20 < solved < 350
