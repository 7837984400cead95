import math

import pytest
from scipy import stats

import mdd
from mdd import analysis as ra
from tests.tolerance import approx


@pytest.fixture
def load(tmp_path):
    def one_component(entry, parameters="", **options):
        path = tmp_path / "model.toml"
        path.write_text(
            f'system = "a"\n[components]\na = {{ {entry} }}\n[parameters]\n{parameters}'
        )
        return ra.load(path, **options)

    return one_component


def test_the_example_equals_the_same_model_in_python(pytestconfig):
    loaded = ra.load(pytestconfig.rootpath / "examples" / "ageing.toml")
    rate = ra.lognormal(1e-3, 3)
    wear = [[-0.05, 0, 0.05], [0.01, -0.11, 0.1], [0.001, 0.004, -0.005]]
    parts = [
        ra.Component("left", failure_rate=rate, repair_rate=0.1),
        ra.Component("right", failure_rate=rate, repair_rate=0.1, initial=0),
        ra.Component("valve", unavailability=ra.beta(1, 9999)),
        ra.Component("bearing", lifetime=stats.weibull_min(2, scale=40000)),
        ra.Component("diesel", rate_matrix=wear),
    ]
    left, right, valve, bearing, diesel = parts
    built = ra.System(ra.series(valve, bearing, ra.parallel(left, right, diesel)), components=parts)
    assert loaded.availability() == approx(ra.availability_at(built, 720), rel=1e-14)
    for measure in (ra.unavailability_at, ra.failure_frequency):
        assert measure(loaded, [1, 50]) == approx(measure(built, [1, 50]), rel=1e-12)
    found, expected = ra.Uncertainty(loaded, 50), ra.Uncertainty(built, 50, time=720)
    assert found.unavailability().values == approx(expected.unavailability().values)
    assert set(loaded.model.assumptions) == {
        "the mission time is 720",
        "uncertain parameters stand at their means",
    }


def test_which_time_applies(load):
    assert load("failure_rate = 1", mission_time=2).availability() == approx(math.exp(-2))
    own = load("failure_rate = 1, mission_time = 3", mission_time=2)
    assert own.availability() == approx(math.exp(-3))
    steady = load("failure_rate = 1, repair_rate = 'mu'", "mu = 3")
    assert steady.availability() == 0.75
    assert steady.model.assumptions == ("repaired components are in their steady state",)


def test_rows_of_estimates(load):
    counts = '{ distribution = "dirichlet", weights = [1, 1, 2] }'
    for system in (load(f"probabilities = {counts}"), load("probabilities = 'p'", f"p = {counts}")):
        assert system.state_probabilities() == approx([0.25, 0.25, 0.5])
    bounded = load('probabilities = [{ distribution = "interval", low = 0.1, high = 0.2 }, "rest"]')
    assert ra.availability_bounds(bounded) == (0.8, 0.9)


def test_laws_survive_saving(pytestconfig, tmp_path):
    system = ra.load(pytestconfig.rootpath / "examples" / "ageing.toml")
    system.save(tmp_path / "ageing.mdd")
    found = ra.load(tmp_path / "ageing.mdd")
    assert ra.failure_frequency(found, 9) == ra.failure_frequency(system, 9)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("failure_rate = -1", "failure_rate must be 0 or more"),
        ("failure_rate = true", "must be a finite number"),
        ("failure_rate = 'rat'", "did you mean 'rate'"),
        ("failure_rate = 1, mission_time = -1", "mission time must be"),
        ("failure_rate = 1, initial = 'new'", "initial state must be"),
        ("failure_rate = { mean = 1 }", "needs the key 'distribution'"),
        ("failure_rate = { distribution = 'lognorml' }", "did you mean 'lognormal'"),
        ("failure_rate = { distribution = 'gamma', shape = 1 }", "needs the key 'scale'"),
        ("failure_rate = { distribution = 'gamma', shape = 0, scale = 1 }", "positive shape"),
        ("availability = { distribution = 'dirichlet', weights = [1, 2] }", "takes one number"),
        ("rate_matrix = [[-1, 1], [1, 0]]", "no generator"),
        ("rate_matrix = [1, 2]", "must be a list"),
        ("rate_matrix = [[0, 'rest'], [0, 0]]", "must be a finite number"),
        ("lifetime = 5", "must be a table"),
        ("lifetime = { distribution = 'describe' }", "unknown distribution"),
        ("lifetime = { distribution = 'weibull_min', shape = 2 }", "unknown key 'shape'"),
        ("lifetime = { distribution = 'weibull_min', c = -2 }", "check its parameters"),
    ],
)
def test_mistakes_name_their_line(load, entry, message):
    with pytest.raises(mdd.InputError, match=f"model.toml:3: .*{message}"):
        load(entry, "rate = 1")
