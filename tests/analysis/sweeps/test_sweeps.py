import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.sweeps import executor_for
from mdd.analysis.sweeps.parcel import Parcel
from tests.analysis.sweeps.questions import dies_once, warns, who_answers
from tests.tolerance import approx

EXAMPLES = Path(__file__).parents[3] / "examples"
ROWS = np.random.default_rng(0).dirichlet([1, 2, 3], size=1000)


def new_system():
    parts = [ra.Component(f"c{i}", [0.1, 0.2, 0.7]) for i in range(12)]
    return ra.System(ra.parallel(*(ra.series(*parts[i : i + 3]) for i in range(10))))


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def client(cluster):
    with executor_for(scheduler=cluster.scheduler_address) as client:
        yield client


@pytest.fixture(scope="module")
def processes():
    with executor_for(jobs=2) as pool:
        yield pool


@pytest.fixture
def threads():
    with ThreadPoolExecutor(3) as pool:
        yield pool


@pytest.fixture(params=[None, "threads", "processes", "client"])
def executor(request):
    return request.param and request.getfixturevalue(request.param)


def test_a_batch_is_the_same_on_any_workers(executor):
    given = {"c0": ROWS, "c5": ROWS[::-1].tolist(), "c7": ra.fixed(2)}
    found = ra.sweep(new_system(), given, executor=executor)
    assert np.array_equal(found, ra.sweep(new_system(), given))
    assert found == approx(new_system().state_probabilities(given), rel=1e-13)


def test_scenarios_that_compile_other_diagrams_do_not_sway_the_rest(executor):
    scenarios = [
        {"c0": row} if i % 7 == 6 else {"c0": row, "c4": ra.fixed(1)}
        for i, row in enumerate(ROWS[:30])
    ]
    found = ra.sweep(new_system(), scenarios, executor=executor)
    assert np.array_equal(found, ra.sweep(new_system(), scenarios))
    assert np.allclose(found, [new_system().state_probabilities(x) for x in scenarios], 1e-13, 0)


@pytest.mark.parametrize("kind", ["processes", "client"])
def test_the_compiled_system_goes_to_each_worker_once(request, kind):
    scenarios = [{"c0": row} for row in ROWS[:100]]
    found = ra.sweep(new_system(), scenarios, who_answers, executor=request.getfixturevalue(kind))
    workers, copies, compiling, _ = map(set, zip(*found, strict=True))
    assert os.getpid() not in workers
    assert len(copies) == len(workers)
    assert compiling == {0}


class Recorder:
    """Runs tasks here; if `remote`, as if it could not see our files."""

    def __init__(self, remote):
        self.remote = remote
        self.sizes = []

    def submit(self, task, parcel):
        self.sizes.append(len(pickle.dumps((task, parcel))))
        with ThreadPoolExecutor(1) as fresh_worker:
            return fresh_worker.submit(task, parcel._replace(path="") if self.remote else parcel)


@pytest.mark.parametrize("remote", [False, True])
def test_tasks_carry_the_system_only_to_workers_that_cannot_fetch_it(remote):
    system, recorder = new_system(), Recorder(remote)
    found = ra.sweep(system, [{"c0": row} for row in ROWS[:3]], executor=recorder)
    assert np.allclose(found, system.state_probabilities({"c0": ROWS[:3]}), 1e-13, 0)
    heavy = [size > len(Parcel.of(system).content) / 2 for size in recorder.sizes]
    assert heavy == [False] * 3 + [True] * 3 * remote


def test_one_models_failure_does_not_lose_the_others(executor, tmp_path):
    (tmp_path / "bad.toml").write_text('system = "series(a,"')
    starved = ra.System(new_system().model, memory_limit=100)
    models = [tmp_path / "bad.toml", EXAMPLES / "plant.toml", starved, ra.example("service")]
    bad, plant, limited, service = ra.sweep_models(models, executor=executor)
    assert isinstance(limited.error, mdd.MemoryLimitError)
    with pytest.raises(mdd.InputError, match=r"bad\.toml:1"):
        bad.result()
    assert np.array_equal(plant.result(), ra.load(EXAMPLES / "plant.toml").state_probabilities())
    assert service.value == approx([0.248, 0.266, 0.374, 0.112])


def test_warnings_reach_the_caller(executor):
    with pytest.warns(mdd.InputWarning, match="system was adjusted"):
        assert ra.sweep_models([new_system()], warns, executor=executor) == [("system", None)]


def test_a_bad_scenario_raises(executor):
    with pytest.raises(mdd.InputError, match="unknown component 'x'"):
        ra.sweep(new_system(), [{}, {"x": 0.5}, {}], executor=executor)


def test_a_worker_is_lost_part_way(client, tmp_path):
    scenarios = [{"c0": row} for row in ROWS[:60]]
    scenarios[30] = {"c0": [0.125, 0.375, 0.5]}
    workers = set(client.run(os.getpid).values())
    question = partial(dies_once, tmp_path / "died")
    found = ra.sweep(new_system(), scenarios, question, executor=client)
    assert int((tmp_path / "died").read_text()) in workers
    assert found == ra.sweep(new_system(), scenarios, question)


def test_nothing_to_do():
    assert ra.sweep(new_system(), []) == []
    assert ra.sweep(new_system(), {"c0": ROWS[:0]}).shape == (0, 3)
    assert ra.sweep_models([]) == []


def test_mistakes():
    system = new_system()
    lifetime = SimpleNamespace(cdf=lambda t: -np.expm1(-t), sf=lambda t: np.exp(-t))
    unpicklable = ra.System(ra.Component("a", lifetime=lifetime))
    for call, message in [
        (lambda: ra.sweep(system, {"c0": ROWS[0]}), "no distribution is a batch"),
        (lambda: ra.sweep(system, {"c0": ROWS, "c1": ROWS[1:]}), "equally long"),
        (lambda: ra.sweep(system, {"c0": ROWS}, lambda *_: 1), "must return an array"),
        (lambda: ra.sweep(system, 3), "a dict of batches or a list"),
        (lambda: ra.sweep(system, [{}], executor=4), "expected an executor"),
        (lambda: ra.sweep(system, [{}], executor=ThreadPoolExecutor), "expected an executor"),
        (lambda: ra.sweep(unpicklable, [1], ra.availability_at), "can be pickled"),
        (lambda: ra.sweep_models({"plant": system}), "a list of systems or paths"),
        (lambda: ra.sweep("plant.toml", []), "sweep takes a system"),
        (lambda: ra.sweep_models("plant.toml"), "a list of systems or paths"),
        (executor_for(2, "nonsense://").__enter__, "not both"),
        (executor_for(scheduler=" ").__enter__, "needs an address"),
        (executor_for(scheduler="nonsense://").__enter__, "cannot reach a Dask scheduler"),
    ]:
        with pytest.raises(mdd.InputError, match=message):
            call()


def test_a_batch_may_force_a_member_of_a_group():
    a, b = ra.dependent([ra.Component(name, states=2) for name in "ab"], [[0.1, 0.1], [0.2, 0.6]])
    found = ra.sweep(ra.System(a | b), {"a": [[1, 0], [0.5, 0.5]]})
    assert found[:, 0] == approx([0.3, 0.15])
