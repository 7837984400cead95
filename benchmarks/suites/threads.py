"""What a second thread gains on a batch of scenarios."""

from collections.abc import Iterator
from functools import partial

from ..case import OURS, Case, Settings, Suite
from ..engines import Mdd
from ..structures import LARGE_SEED, PathSets
from ..targets import Pick, Ratio
from ..trial import Trial

_STEPS = {1: "one thread", 2: "two threads"}
_WORKLOADS, _QUICK = (PathSets(22, 3, 22), PathSets(36, 2, 32)), PathSets(14, 2, 10)
_SCENARIOS, _COMPARED = 4000, 20


def _cases(settings: Settings) -> Iterator[Case]:
    for workload in [_QUICK] if settings.quick else _WORKLOADS:
        for threads, step in _STEPS.items():
            yield Case(str(workload), OURS, partial(_batch, workload, threads), variant=step)


def _batch(workload: PathSets, threads: int, trial: Trial) -> None:
    import numpy as np

    engine, structure = Mdd(threads), workload.generate(LARGE_SEED)
    engine.build(structure)
    system, rng = engine.system(), np.random.default_rng(LARGE_SEED)
    batch = {name: rng.dirichlet([4] * structure.states, _SCENARIOS) for name in structure.names}
    with trial.timed(_STEPS[threads]):
        probabilities = system.state_probabilities(batch)
    trial.answer("probabilities", probabilities[:: _SCENARIOS // _COMPARED].ravel())
    trial.note("nodes", engine.diagram.node_count)


SUITE = Suite(
    "Threads",
    f"""The probabilities of {_SCENARIOS:,} scenarios on a finished diagram, with `threads=1` and
    with `threads=2`. It needs two idle cores. Building a diagram always takes one thread.""",
    _cases,
    headline=(
        Ratio(
            "Batches: two threads faster than one", Pick(_STEPS[1]), Pick(_STEPS[2]), at_least=1.5
        ),
    ),
)
