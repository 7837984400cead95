"""Large series-parallel systems, from their components to all their figures."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..case import OURS, Case, Settings, Suite, seeded_cases
from ..engines import SUBTRACTION_ERROR, Relibmss, birnbaum_tables
from ..structures import SeriesParallel, Structure
from ..targets import TIME_AND_MEMORY, Pick, Ratio
from ..trial import Trial

_BESIDE_PEER, _SMALLER, _LARGER = (SeriesParallel(size, 5) for size in (5000, 10_000, 100_000))
_QUICK = SeriesParallel(60, 5)
_STEP = "components to figures"
_PROBABILITIES, _BIRNBAUM = "level probabilities", "Birnbaum values, mean of each component's steps"


def _cases(settings: Settings) -> Iterator[Case]:
    repeats = None if settings.quick else 7  # Python's own speed can vary twofold between runs
    for workload in [_QUICK] if settings.quick else [_BESIDE_PEER, _SMALLER, _LARGER]:
        runs = {OURS: _mdd, "relibmss": _relibmss, "the product formulas": _formulas}
        if workload in (_SMALLER, _LARGER):
            del runs["relibmss"]
        yield from seeded_cases(
            workload, settings.seeds, runs, absolute_error=SUBTRACTION_ERROR, repeats=repeats
        )


def _mdd(workload: SeriesParallel, seed: int, trial: Trial) -> None:
    from mdd import analysis as ra

    def solve(structure: Structure) -> tuple[Any, Any]:
        components: list[Any] = [ra.Component(*pair) for pair in structure.probabilities.items()]
        system = ra.System(structure.fold(components, ra.series, ra.parallel))
        return system.state_probabilities(), birnbaum_tables(system)

    solve(SeriesParallel(3, 3).generate(seed))  # for the imports
    structure = workload.generate(seed)
    with trial.timed(_STEP):
        probabilities, tables = solve(structure)
    trial.answer(_PROBABILITIES, probabilities)
    trial.answer(_BIRNBAUM, [mean for table in tables for mean in table.to_numpy().tolist()])


def _relibmss(workload: SeriesParallel, seed: int, trial: Trial) -> None:
    engine, structure = Relibmss(), workload.generate(seed)
    with trial.timed(_STEP):
        engine.build(structure)
        probabilities = engine.level_probabilities(structure.probabilities)
        values = engine.birnbaum()
    trial.answer(_PROBABILITIES, probabilities)
    steps = structure.states - 1
    means = [sum(values[i : i + steps]) / steps for i in range(0, len(values), steps)]
    trial.answer(_BIRNBAUM, means)


def _formulas(workload: SeriesParallel, seed: int, trial: Trial) -> None:
    """No component is used twice, so availabilities multiply, and so do their derivatives."""
    import numpy as np

    structure = workload.generate(seed)
    rows = np.array(list(structure.probabilities.values()))
    at_least = list(rows[:, :0:-1].cumsum(axis=1)[:, ::-1])
    for is_maximum, (left, right) in structure.gates:
        a, b = at_least[left], at_least[right]
        at_least.append(a + b - a * b if is_maximum else a * b)
    slopes = np.ones_like(at_least)
    for number in reversed(range(structure.size, len(at_least))):
        is_maximum, operands = structure.gates[number - structure.size]
        for one, other in (operands, operands[::-1]):
            slopes[one] = slopes[number] * (1 - at_least[other] if is_maximum else at_least[other])
    trial.answer(_PROBABILITIES, (-np.diff([1, *at_least[-1], 0])).tolist())
    # Only the step out of state j can take the system below level j.
    trial.answer(_BIRNBAUM, (slopes[: structure.size].T / (structure.states - 1)).ravel().tolist())


SUITE = Suite(
    "Series-parallel systems",
    """From lists of probabilities and gates to all level probabilities and all Birnbaum values, for
    the drop below each level. Each tool goes its own way: relibmss builds one diagram, in the
    left-to-right order, and mdd solves modules. Both are checked against the product formulas.""",
    _cases,
    (
        Ratio(
            f"{str(_BESIDE_PEER).capitalize()}, components to figures: faster than relibmss",
            Pick(_STEP, "relibmss", str(_BESIDE_PEER)),
            Pick(_STEP, OURS, str(_BESIDE_PEER)),
            at_least=20,
        ),
        *(
            Ratio(
                f"Series-parallel, {_LARGER.size:,} components against {_SMALLER.size:,}: {what}",
                Pick(_STEP, OURS, str(_LARGER)),
                Pick(_STEP, OURS, str(_SMALLER)),
                at_most=13,
                quantity=quantity,
            )
            for what, quantity in TIME_AND_MEMORY.items()
        ),
    ),
)
