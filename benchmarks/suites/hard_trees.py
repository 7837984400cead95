"""Fault trees whose exact diagram does not fit: how soon their bounds close."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..closing import CLOSING, MEMORY, close
from ..fault_trees import STEP
from ..targets import Finishes, Pick
from ..trial import Trial

_NUS9601 = 9.94453321e-06  # Kirill Shumilov's, from his solver nombrillo
_SEEDS = range(1, 11)
_SAMPLES = 1 << 18


class _Tree(NamedTuple):
    source: Path
    """The tree, or else the program that writes it from `arguments`."""
    arguments: tuple[str, ...] = ()

    def file(self, trial: Trial) -> Path:
        if not self.arguments:
            return self.source
        text = subprocess.check_output([sys.executable, self.source, *self.arguments])
        (path := trial.folder / "tree.xml").write_bytes(text)
        return path


def _cases(settings: Settings) -> Iterator[Case]:
    generator = fault_trees.folder(settings, "random-tree")
    sizes, seeds = ((100,), _SEEDS[:1]) if settings.quick else ((400, 1000), _SEEDS)
    for events, seed in ((events, seed) for events in sizes for seed in seeds):
        tree = _Tree(generator, (str(events), f"--seed={seed}"))
        case = partial(Case, f"random, {events:,} events", seed=seed, needs=(generator,), repeats=1)
        yield case(OURS, partial(_bound, tree, 1e-9, 30))
        yield case(OURS, partial(_analyze, tree), variant="the command")
        yield case("simulation", partial(_simulate, tree))
    if not settings.quick:
        path = fault_trees.folder(settings, "aralia") / "nus9601.xml"
        run, expected = partial(_bound, _Tree(path), 1e-3, 60), {"probability": _NUS9601}
        yield Case("nus9601", OURS, run, needs=(path,), expected=expected, repeats=1)


def _bound(tree: _Tree, tolerance: float, seconds: float, trial: Trial) -> None:
    from mdd import analysis as ra

    close(ra.load(tree.file(trial), time_limit=seconds, memory_limit=MEMORY), tolerance, trial)


def _analyze(tree: _Tree, trial: Trial) -> None:
    (system,) = fault_trees.analyze(trial, tree.file(trial))
    trial.answer("probability", system["state_probabilities"][0])


def _simulate(tree: _Tree, trial: Trial) -> None:
    from mdd.analysis.formats.registry import read_models

    from .. import simulation

    (model,) = read_models(tree.file(trial))
    chances = {x.name: x.probabilities[0] for x in model.components if x.probabilities is not None}
    (failures,), drawn = simulation.count_failures([model.expression], chances, _SAMPLES, seed=1)
    trial.bounds("probability", *simulation.confidence_interval(failures, drawn))


SUITE = Suite(
    "Hard fault trees",
    f"""`system.unavailability` with {MEMORY // 10**9} GB, on trees whose events are heavily
    shared. The time includes the exact diagram's turns. The random trees are those of
    `fault-trees/random-tree`, seeds 1 to 10, and have 30 s to reach the default tolerance of 1e-9.
    They also go through `mdd analyze` with no limit, which adds importance and cut sets.
    nus9601 has 60 s to reach 1e-3. The gap is the distance between the bounds, as a share of the
    upper. The bounds must hold nus9601's published value, and for the others overlap the interval
    of a simulation with {_SAMPLES:,} samples, which says little of a rare event.""",
    _cases,
    (
        Finishes("Random hard trees: nine digits", Pick(CLOSING, workloads="random*"), under=30),
        Finishes("Random hard trees: the command", Pick(STEP, workloads="random*"), under=5),
        Finishes("nus9601: three digits", Pick(CLOSING, workloads="nus9601"), under=60),
    ),
)
