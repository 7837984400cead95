"""Probabilities and Birnbaum importance on a large diagram."""

from collections.abc import Iterator

from ..case import OURS, Case, Settings, Suite, seeded_cases
from ..engines import SUBTRACTION_ERROR, Mdd, Relibmss, birnbaum_tables, listed
from ..structures import BINARY, TERNARY, PathSets
from ..targets import Pick, Ratio
from ..trial import Trial

_QUICK = (PathSets(8, 3, 6), PathSets(14, 2, 10))
_BUILD = "build"
_PROBABILITIES = "all level probabilities"
_BIRNBAUM = "all Birnbaum values"
_PASS = "a further probability pass"
_BELOW = "Birnbaum for `drops_below(1)`"
_BELOW_AGAIN = "the same, asked again"
_ANY_DROP = "Birnbaum for `drops()`"
_TRANSITION = "Birnbaum for `transition(2, 1)`"


def _cases(settings: Settings) -> Iterator[Case]:
    runs = {OURS: _mdd, "relibmss": _relibmss}
    for workload in _QUICK if settings.quick else (TERNARY, BINARY):
        yield from seeded_cases(workload, settings.seeds, runs, absolute_error=SUBTRACTION_ERROR)


def _mdd(workload: PathSets, seed: int, trial: Trial) -> None:
    from mdd import analysis as ra

    engine, structure = Mdd(), workload.generate(seed)
    with trial.timed(_BUILD):
        engine.build(structure)
    engine.diagram.manager.constant(0).probabilities({})  # for the imports
    with trial.timed(_PROBABILITIES):
        probabilities = engine.diagram.probabilities(structure.probabilities)
    trial.answer(_PROBABILITIES, list(map(float, probabilities.values())))
    trial.note("nodes", engine.diagram.node_count)

    system = engine.system()
    with trial.timed(_BIRNBAUM):
        tables = birnbaum_tables(system)
    trial.answer(_BIRNBAUM, listed(tables, structure.names))

    system = engine.system()  # anew, so that nothing above is reused
    for name in structure.names[1:4]:
        changed = {"x0": structure.probabilities[name]}  # so that no earlier answer serves
        with trial.timed(_PASS):
            system.state_probabilities(changed)
    for step in (_BELOW, _BELOW_AGAIN):
        with trial.timed(step):
            ra.birnbaum(system, ra.drops_below(1), probabilities=changed)
    if workload.states == 2:
        return
    for step, change in ((_ANY_DROP, ra.drops()), (_TRANSITION, ra.transition(2, 1))):
        system = engine.system()
        with trial.timed(step):
            table = ra.birnbaum(system, change)
        trial.answer(step, listed([table], structure.names))


def _relibmss(workload: PathSets, seed: int, trial: Trial) -> None:
    engine, structure = Relibmss(), workload.generate(seed)
    with trial.timed(_BUILD):
        engine.build(structure)
    with trial.timed(_PROBABILITIES):
        probabilities = engine.level_probabilities(structure.probabilities)
    trial.answer(_PROBABILITIES, probabilities)
    with trial.timed(_BIRNBAUM):
        values = engine.birnbaum()
    trial.answer(_BIRNBAUM, values)
    if workload.states == 3:  # in path sets, a step of one state crosses one threshold at most
        below_1, below_2 = values[: len(values) // 2], values[len(values) // 2 :]
        trial.answer(_ANY_DROP, [a + b for a, b in zip(below_1, below_2, strict=True)])
        trial.answer(_TRANSITION, below_2)


SUITE = Suite(
    "Probabilities and importance",
    """On the same diagram, just built. mdd's time for the probabilities includes laying the diagram
    out as flat arrays, which later questions reuse. relibmss takes a pass for each level but the
    first, which it is given by subtraction. All Birnbaum values are those of every step of every
    component, for the drop below each level. With two states no change differs from
    `drops_below(1)`, so the other changes are timed with three, each on a new system. They come
    from the thresholds' diagrams.""",
    _cases,
    (
        Ratio(
            "All level probabilities: faster than relibmss",
            Pick(_PROBABILITIES, "relibmss"),
            Pick(_PROBABILITIES),
            at_least=8,
        ),
        Ratio(
            "All Birnbaum values: faster than relibmss",
            Pick(_BIRNBAUM, "relibmss"),
            Pick(_BIRNBAUM),
            at_least=20,
        ),
        Ratio(f"{_BELOW}, first time, in probability passes", Pick(_BELOW), Pick(_PASS), at_most=4),
        Ratio(f"{_BELOW}, again, in passes", Pick(_BELOW_AGAIN), Pick(_PASS), at_most=4),
        *(
            Ratio(
                f"{step}, in builds of the diagram",
                Pick(step, OURS, str(TERNARY)),
                Pick(_BUILD, OURS, str(TERNARY)),
                at_most=4,
            )
            for step in (_ANY_DROP, _TRANSITION)
        ),
    ),
)
