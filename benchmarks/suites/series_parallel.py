"""Large series-parallel systems, from their components to their figures."""

from collections.abc import Iterator
from typing import Any

from ..case import DEFAULT_REPEATS, OURS, Case, Settings, Suite, seeded_cases
from ..engines import SUBTRACTION_ERROR, Relibmss
from ..structures import SeriesParallel, Structure
from ..targets import TIME_AND_MEMORY, Finishes, Pick, Ratio
from ..trial import Trial

_BESIDE_PEER, _SMALLER, _LARGER = (SeriesParallel(size, 5) for size in (5000, 10**5, 10**6))
_QUICK = SeriesParallel(60, 5)
_LEVEL = 1
_STEP = "components to figures"
_PROBABILITIES, _BIRNBAUM = "level probabilities", "Birnbaum values, mean of each component's steps"


def _cases(settings: Settings) -> Iterator[Case]:
    for workload in [_QUICK] if settings.quick else [_BESIDE_PEER, _SMALLER, _LARGER]:
        runs = {OURS: _mdd, "relibmss": _relibmss, "the product formulas": _formulas}
        seeds, repeats = settings.seeds, 7  # Python's own speed can vary twofold between runs
        if workload in (_SMALLER, _LARGER):
            del runs["relibmss"]
            seeds, repeats = seeds[:1], DEFAULT_REPEATS
        yield from seeded_cases(
            workload, seeds, runs, absolute_error=SUBTRACTION_ERROR, repeats=repeats, time_cap=400
        )


def _mdd(workload: SeriesParallel, seed: int, trial: Trial) -> None:
    from mdd import analysis as ra

    def solve(structure: Structure) -> tuple[Any, Any]:
        # The input is let go as it is used, lest it count towards the peak of memory.
        rows = structure.probabilities
        components = (ra.Component(name, rows.pop(name)) for name in structure.names)
        expression: Any = structure.fold(components, ra.series, ra.parallel)
        structure.gates.clear()
        system = ra.System(expression)
        return system.state_probabilities(), ra.birnbaum(system, ra.drops_below(_LEVEL)).to_numpy()

    solve(SeriesParallel(3, 3).generate(seed))  # for the imports
    structure = workload.generate(seed)
    with trial.timed(_STEP):
        probabilities, means = solve(structure)
    trial.answer(_PROBABILITIES, probabilities)
    trial.answer(_BIRNBAUM, means)


def _relibmss(workload: SeriesParallel, seed: int, trial: Trial) -> None:
    engine, structure = Relibmss(), workload.generate(seed)
    with trial.timed(_STEP):
        engine.build(structure)
        probabilities = engine.level_probabilities(structure.probabilities)
        values = engine.birnbaum_at(_LEVEL, structure.probabilities)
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
    trial.answer(
        _BIRNBAUM, (slopes[: structure.size, _LEVEL - 1] / (structure.states - 1)).tolist()
    )


def _ours(workload: SeriesParallel) -> Pick:
    return Pick(_STEP, OURS, str(workload))


SUITE = Suite(
    "Series-parallel systems",
    f"""From lists of probabilities and gates to all level probabilities and the Birnbaum values of
    one level, for `drops_below({_LEVEL})`. Each tool goes its own way: relibmss builds one diagram,
    in the left-to-right order, and mdd solves modules. Both are checked against the product
    formulas. The two larger systems are drawn with the first seed only.""",
    _cases,
    headline=(
        Ratio(
            f"{str(_BESIDE_PEER).capitalize()}, components to figures: faster than relibmss",
            Pick(_STEP, "relibmss", str(_BESIDE_PEER)),
            _ours(_BESIDE_PEER),
            at_least=20,
        ),
        # The 85 s are extrapolated, from 85 µs for each of 5,000 components.
        Finishes(f"{str(_LARGER).capitalize()}: time", _ours(_LARGER), under=20, was=85),
        Finishes(
            f"{str(_LARGER).capitalize()}: peak memory",
            _ours(_LARGER),
            under=1e9,
            quantity="memory",
        ),
        *(
            Ratio(
                f"Series-parallel, {_LARGER.size:,} components against {_SMALLER.size:,}: {what}",
                _ours(_LARGER),
                _ours(_SMALLER),
                at_most=11,
                quantity=quantity,
            )
            for what, quantity in TIME_AND_MEMORY.items()
        ),
    ),
)
