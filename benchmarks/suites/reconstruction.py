"""Finding a system from its derivatives, from a sampled log, and by asking questions."""

import random
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

lazy from mdd.analysis import System

from ..case import OURS, Case, Settings, Suite, seeded_cases
from ..engines import pairwise
from ..structures import PathSets, SeriesParallel, Workload
from ..targets import Finishes, Pick, Ratio
from ..trial import Trial

_STATES = 3
_ROW = (0.2, 0.3, 0.5)
_TABLE_II, _BOUNDS, _LOOP = "Table II", "bounds", "active loop"


class SampledLog(NamedTuple):
    """Random states of three-state components, each with the level of a weighted sum."""

    size: int
    rows: int

    def __str__(self) -> str:
        return f"{self.rows:,} rows of {self.size} × {_STATES}"

    @property
    def names(self) -> list[str]:
        return [f"x{i}" for i in range(self.size)]

    def generate(self, seed: int) -> list[list[int]]:
        rng = random.Random(seed)
        weights = [rng.randint(1, 5) for _ in range(self.size)]
        states = (rng.choices(range(_STATES), k=self.size) for _ in range(self.rows))
        loads = ((x, sum(w * s for w, s in zip(weights, x, strict=True))) for x in states)
        mean = sum(weights)
        return [[*state, (load >= 0.9 * mean) + (load >= 1.1 * mean)] for state, load in loads]

    def write(self, path: Path, seed: int) -> None:
        rows: list[Sequence[object]] = [[*self.names, "system"], *self.generate(seed)]
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")


_TREE, _LOG = SeriesParallel(200, _STATES), SampledLog(20, 10_000)


def _cases(settings: Settings) -> Iterator[Case]:
    trees = (SeriesParallel(20, _STATES), _TREE)
    logs = (SampledLog(20, 1_000), _LOG)
    asked: tuple[Workload, ...] = (SeriesParallel(20, _STATES), PathSets(12, _STATES, 6))
    same = {"same system": 1}
    for seed in settings.seeds:
        for tree in (SeriesParallel(6, _STATES),) if settings.quick else trees:
            yield Case(
                f"derivatives of {tree}", OURS, partial(_table_ii, tree, seed), seed, expected=same
            )
        for system in (SeriesParallel(5, _STATES),) if settings.quick else asked:
            run = partial(_active_loop, system, seed)
            yield Case(f"questions about {system}", OURS, run, seed, expected=same, repeats=1)
    runs = {OURS: _both_bounds, "relibmss": _union_of_rows}
    for log in (SampledLog(6, 40),) if settings.quick else logs:
        seeds = settings.seeds[:1] if log == _LOG else settings.seeds
        yield from seeded_cases(log, seeds, runs, repeats=1, time_cap=300)


def _system(workload: Workload, seed: int) -> System:
    from mdd import analysis as ra

    structure = workload.generate(seed)
    parts = [ra.Component(name, row) for name, row in structure.probabilities.items()]
    expression = structure.fold(parts, ra.series, ra.parallel)
    return ra.System(expression, components=parts, order=structure.names)


def _table_ii(workload: Workload, seed: int, trial: Trial) -> None:
    from mdd import analysis as ra
    from mdd.analysis import reconstruct

    system = _system(workload, seed)
    derivatives = {
        (part.name, s, s - 1, j): ra.derivative(system, {part.name: (s, s - 1)}, ra.drops_below(j))
        for part in system.components
        for s in range(1, len(part.states))
        for j in range(1, system.levels)
    }
    with trial.timed(_TABLE_II):
        found = reconstruct(derivatives, system.components, complete=True)
    trial.note("derivatives", len(derivatives))
    trial.answer("same system", _are_same(found.system, system, trial))


def _active_loop(workload: Workload, seed: int, trial: Trial) -> None:
    from mdd import analysis as ra
    from mdd.analysis import learn

    system = _system(workload, seed)
    with trial.timed(_LOOP):
        found = learn(system.evaluate, system.components, levels=system.levels)
    trial.note("questions", len(found.answers))
    for kind, vectors in (("path", ra.minimal_path_vectors), ("cut", ra.minimal_cut_vectors)):
        count = sum(vectors(system, level).count() for level in range(1, system.levels))
        trial.note(f"minimal {kind} vectors", count)
    trial.answer("same system", _are_same(found.system, system, trial))


def _are_same(found: System, system: System, trial: Trial) -> int:
    found.diagram.save(path := trial.folder / "found.mdd")
    return int(system.diagram.manager.load(path).equals(system.diagram))


def _both_bounds(log: SampledLog, seed: int, trial: Trial) -> None:
    from mdd.analysis import Component, reconstruct

    small, path = trial.folder / "small.csv", trial.folder / "log.csv"
    log._replace(rows=10).write(small, seed)
    log.write(path, seed)
    parts = [Component(name, _ROW) for name in log.names]
    reconstruct(small, parts, levels=_STATES)  # for the imports
    with trial.timed(_BOUNDS):
        found = reconstruct(path, parts, levels=_STATES)
    with trial.timed("count of undetermined states"):
        trial.note("undetermined", found.undetermined)
    trial.answer("least availability", [found.availability(j).low for j in range(1, _STATES)])
    trial.answer("nodes of the lower bound", nodes := found.lower.diagram.node_count)
    trial.note("nodes of the lower bound", nodes)


def _union_of_rows(log: SampledLog, seed: int, trial: Trial) -> None:
    import relibmss

    rows = sorted(row for row in log.generate(seed) if row[-1])
    with trial.timed(_BOUNDS):
        manager = relibmss.MDD()
        bottom_up = [manager.defvar(name, _STATES) for name in reversed(log.names)]
        at_least = [[variable >= state for state in range(_STATES)] for variable in bottom_up]
        cones = (
            manager.And([own[s] for own, s in zip(at_least, row[-2::-1], strict=True)]).ifelse(
                row[-1], 0
            )
            for row in rows
        )
        lower = pairwise(lambda *two: manager.Max(two))(*cones)
    odds = {name: list(_ROW) for name in log.names}
    levels = range(1, _STATES)
    trial.answer("least availability", [lower.prob(odds, list(range(j, _STATES))) for j in levels])
    trial.answer("nodes of the lower bound", lower.size()[0])


SUITE = Suite(
    "Reconstruction",
    """Table II is timed from the finished derivatives to the system, and includes deriving them
    again as a check. The sampled logs are random states, each with its level: how many of two
    thresholds a weighted sum of the states reaches. mdd is timed from the file to both bounds,
    checked for contradictions and with their availabilities. relibmss builds the lower bound only,
    as the maximum of the rows, which are sorted and folded pairwise. The larger log is drawn with
    the first seed alone, since relibmss takes long over it. The active loop asks a compiled system,
    and its questions are shown beside the minimal vectors of all levels.""",
    _cases,
    (
        Finishes(
            "Reconstruction: Table II on 200 components",
            Pick(_TABLE_II, OURS, f"derivatives of {_TREE}"),
        ),
        Finishes(
            "Reconstruction: both bounds from 10,000 rows, peak memory",
            Pick(_BOUNDS, OURS, str(_LOG)),
            under=1e9,
            quantity="memory",
        ),
        Ratio(
            "Reconstruction: both bounds faster than relibmss builds the lower",
            Pick(_BOUNDS, "relibmss", str(_LOG)),
            Pick(_BOUNDS, OURS, str(_LOG)),
            at_least=1,
        ),
    ),
)
