"""Results that no peer gives, each confirmed by a second variable order and by simulation."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

lazy from mdd.analysis.model.model import Model

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..fault_trees import HARD_FOR_SCRAM, SIX_DIGITS
from ..trial import Trial

_SHARE_OF_TIME_CAP = 4
_SHARE_OF_MEMORY_CAP = 2
_SCRAM_SECONDS = 30
_SAMPLES, _QUICK_SAMPLES = 1 << 22, 1 << 17
_RAISED_CHANCE = 0.03


class _Problem(NamedTuple):
    name: str
    path: Path
    top: str = "*"
    counts_cuts: bool = False


class _Limits(NamedTuple):
    time_limit: float
    memory_limit: int


def _cases(settings: Settings) -> Iterator[Case]:
    aralia = fault_trees.folder(settings, "aralia")
    looppc = fault_trees.folder(settings, "pwr") / "LOOPPC.xml"
    trees = {tree: _Problem(f"LOOPPC, {tree}", looppc, f"{tree}.*") for tree in HARD_FOR_SCRAM}
    counted = ("chinese",) if settings.quick else ("cea9601", "das9701")
    problems = [_Problem(tree, aralia / f"{tree}.xml", counts_cuts=True) for tree in counted]
    if not settings.quick:
        problems += [*trees.values(), _Problem("LOOPPC, all sequences", looppc, "S*")]
    limits = _Limits(
        settings.time_cap / _SHARE_OF_TIME_CAP, settings.memory_cap // _SHARE_OF_MEMORY_CAP
    )
    samples = _QUICK_SAMPLES if settings.quick else _SAMPLES
    for problem in problems:
        case = partial(Case, problem.name, needs=(problem.path,), repeats=1)
        yield case(OURS, partial(_solve, problem, limits), may_reach_cap=True)
        yield case("a second order", partial(_solve_in_another_order, problem, limits))
        yield case("simulation", partial(_simulate, problem, samples))
    for tree, problem in {} if settings.quick else trees.items():
        run = partial(fault_trees.on_trees, fault_trees.scram_probabilities, looppc, [tree], True)
        yield Case(
            problem.name,
            "scram",
            run,
            needs=(looppc,),
            relative_error=SIX_DIGITS,
            time_cap=_SCRAM_SECONDS,
        )


def _solve(problem: _Problem, limits: _Limits, trial: Trial) -> None:
    options = ["--top", problem.top, "--only", "probabilities" + ",cuts" * problem.counts_cuts]
    options += [f"--time-limit={limits.time_limit}", f"--memory-limit={limits.memory_limit}"]
    options += ["--rows", "0"]
    zeros = 0
    for system in fault_trees.analyze(trial, problem.path, *options, may_reach_limit=True):
        name = system["name"]
        if "state_probabilities" in system:
            probability = float(system["state_probabilities"][0])
            trial.answer(name, probability)
            if probability:
                trial.note(f"{name} =", probability)
            else:
                trial.note("exactly 0:", zeros := zeros + 1)
        elif "bounds" in system:
            low, high = system["bounds"][0]["unavailability"]
            trial.bounds(name, low, high)
            trial.note(f"{name} only bounded:", f"{low:.6g} to {high:.6g}")
        else:
            trial.note(name, "unsolved")
        for family in system.get("cut_vectors", ()):
            trial.answer("cut sets", family["count"])
            trial.note("cut sets", family["count"])


def _solve_in_another_order(problem: _Problem, limits: _Limits, trial: Trial) -> None:
    import mdd
    from mdd import analysis as ra

    from ..walks import heaviest_first

    models = _models(problem)
    confirmed = 0
    for model in models:
        try:
            names = [*heaviest_first(model.expression), *(each.name for each in model.components)]
            system = ra.System(model, order=list(dict.fromkeys(names)), **limits._asdict())
            trial.answer(model.name, system.state_probabilities()[0])
            raised = {name: [p, 1 - p] for name, p in _raised(_chances([model])).items()}
            trial.answer(f"{model.name}, raised", system.state_probabilities(raised)[0])
            if problem.counts_cuts:
                trial.answer("cut sets", ra.minimal_cut_vectors(system, 1).count())
            confirmed += 1
        except mdd.LimitError:
            continue
        finally:
            trial.note("finished in a second order:", f"{confirmed} of {len(models)}")


def _simulate(problem: _Problem, samples: int, trial: Trial) -> None:
    from .. import simulation

    models = _models(problem)
    tops, own = [model.expression for model in models], _chances(models)
    for suffix, chances, wanted in (("", own, samples), (", raised", _raised(own), samples // 4)):
        failures, drawn = simulation.count_failures(tops, chances, wanted, seed=1)
        for model, count in zip(models, failures, strict=True):
            low, high = simulation.confidence_interval(count, drawn)
            trial.bounds(model.name + suffix, low, high)
        if len(models) == 1 and not suffix:
            trial.note("simulated:", f"{low:.3g} to {high:.3g}")
        elif len(models) > 1:
            seen = sum(map(bool, failures))
            trial.note(f"seen in simulation{suffix}:", f"{seen} of {len(models)}")


def _models(problem: _Problem) -> list[Model]:
    from mdd.analysis.formats.registry import read_models

    return list(read_models(problem.path, top=problem.top))


def _chances(models: Sequence[Model]) -> dict[str, float]:
    rows = {event.name: event.probabilities for model in models for event in model.components}
    return {name: row[0] for name, row in rows.items() if row is not None}


def _raised(chances: dict[str, float]) -> dict[str, float]:
    return {name: max(p, _RAISED_CHANCE) if p else p for name, p in chances.items()}


SUITE = Suite(
    "Open problems",
    f"""Results that are not published, or that no peer confirms. `mdd analyze` runs as a whole
    process with 1/{_SHARE_OF_TIME_CAP} of the time cap and 1/{_SHARE_OF_MEMORY_CAP} of the memory
    cap as its limits; past them it gives guaranteed bounds. Each result is computed again in a
    second order, which owes nothing to the one that mdd chose: each of the file's gates shares its
    weight equally among its operands, and a depth-first walk takes the heaviest operand first. Each
    probability must also lie in the interval, at a risk of one in a million, of a numpy simulation
    of the file's gates with {_SAMPLES:,} samples. That says little of a rare event, so the second
    order and the simulation are also compared with every possible event's probability raised to at
    least {_RAISED_CHANCE}. SCRAM is stopped after {_SCRAM_SECONDS} s.""",
    _cases,
)
