"""Many scenarios on one diagram."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ..case import OURS, Case, Settings, Suite, seeded_cases
from ..engines import SUBTRACTION_ERROR, Distributions, Mdd, Relibmss, listed
from ..structures import PathSets, Structure
from ..targets import Pick, Ratio
from ..trial import Trial

# With this seed, each of these has about 100,000 nodes.
_WORKLOADS, _STRUCTURE_SEED = (PathSets(22, 3, 22), PathSets(36, 2, 32)), 1
_SCENARIOS = 10_000
_QUICK, _QUICK_SCENARIOS = PathSets(8, 3, 6), 100
_LOOPED = 20
_PROBABILITIES, _SINGLE_PASS = "probabilities", "probabilities, singly"
_BIRNBAUM, _SINGLE_BIRNBAUM = "Birnbaum values", "Birnbaum values, singly"


def _cases(settings: Settings) -> Iterator[Case]:
    count = _QUICK_SCENARIOS if settings.quick else _SCENARIOS
    runs = {OURS: partial(_mdd, count), "relibmss": partial(_relibmss, count)}
    for workload in [_QUICK] if settings.quick else _WORKLOADS:
        # The seeds only change the numbers, so they are the repeats.
        yield from seeded_cases(
            workload, settings.seeds, runs, absolute_error=SUBTRACTION_ERROR, time_cap=40, repeats=1
        )


def _scenarios(
    structure: Structure, count: int, seed: int
) -> tuple[dict[str, Any], list[Distributions]]:
    """A batch; and a few of its scenarios, evenly spread, one by one."""
    import numpy as np

    rng = np.random.default_rng(seed)
    batch = {name: rng.dirichlet([4] * structure.states, count) for name in structure.names}
    chosen = range(0, count, count // _LOOPED)
    return batch, [{name: rows[i].tolist() for name, rows in batch.items()} for i in chosen]


def _mdd(count: int, workload: PathSets, seed: int, trial: Trial) -> None:
    from mdd import analysis as ra

    engine, structure = Mdd(), workload.generate(_STRUCTURE_SEED)
    engine.build(structure)
    system, change = engine.system(), ra.drops_below(1)
    batch, scenarios = _scenarios(structure, count, seed)
    for scenario in scenarios:
        changed = {"x0": scenario["x0"]}  # so that no earlier answer serves
        with trial.timed(_SINGLE_PASS):
            system.state_probabilities(changed)
        with trial.timed(_SINGLE_BIRNBAUM):
            ra.birnbaum(system, change, probabilities=changed)
    with trial.timed(_PROBABILITIES, per=count):
        probabilities = system.state_probabilities(batch)
    with trial.timed(_BIRNBAUM, per=count):
        table = ra.birnbaum(system, change, probabilities=batch)
    trial.note("nodes", engine.diagram.node_count)
    trial.answer(_PROBABILITIES, probabilities[:: count // _LOOPED].ravel())
    trial.answer(_BIRNBAUM, [steps[0] for steps in listed([table], structure.names)])


def _relibmss(count: int, workload: PathSets, seed: int, trial: Trial) -> None:
    engine, structure = Relibmss(), workload.generate(_STRUCTURE_SEED)
    engine.build(structure)
    _, scenarios = _scenarios(structure, count, seed)
    probabilities = []
    for scenario in scenarios:
        with trial.timed(_PROBABILITIES):
            probabilities += engine.level_probabilities(scenario)
    for scenario in scenarios[2::-1]:
        with trial.timed(_BIRNBAUM):
            values = engine.birnbaum_at(1, scenario)
    trial.answer(_PROBABILITIES, probabilities)
    trial.answer(_BIRNBAUM, values)


SUITE = Suite(
    "Batches",
    f"""The time for each scenario, on the same diagram. mdd is given {_SCENARIOS:,} scenarios at
    once, and relibmss some of them in a loop; those are compared. The rows marked "singly" are one
    call of mdd with new probabilities for one component. Birnbaum values are for
    `drops_below(1)`. The seed draws the scenarios.""",
    _cases,
    tuple(
        ratio
        for step, single in ((_PROBABILITIES, _SINGLE_PASS), (_BIRNBAUM, _SINGLE_BIRNBAUM))
        for ratio in (
            Ratio(
                f"Batch of {step}: cheaper than our single pass",
                Pick(single),
                Pick(step),
                at_least=3,
            ),
            Ratio(
                f"Batch of {step}: cheaper than relibmss",
                Pick(step, "relibmss"),
                Pick(step),
                at_least=30,
            ),
        )
    ),
)
