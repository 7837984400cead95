"""Measures that give a figure to each step of each component."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mdd.cascade import Numbers
from mdd.errors import InputError

from ..changes import Change, checked, drops_below, reaches
from ..scenarios import Columns, Fixed, Probabilities, Scenarios
from ..system import System
from .arithmetic import divide, is_defined, ratio
from .crossings import probability_of_change
from .result import Importance, Summary

Step: TypeAlias = int | Literal["both", "best", "worst", "all"]


def birnbaum(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The probability that the other components are in states where the step causes the change.

    Parameters
    ----------
    system, change
        The system, and the change of its level, such as ``drops_below(1)``.
    step
        How many states the component moves: -1 is a degradation, +1 an improvement. "both" gives
        the totals of the two, for systems that are not monotone. "best" is a full repair, "worst"
        a full failure, and "all" the sum of the steps to every other state.
    probabilities, exact
        As for `System`.

    Examples
    --------
    >>> ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)["x3", 1]
    Fraction(47, 50)
    """
    scenarios = system._scenarios(probabilities, exact)
    caused = _caused(system, change)
    return _table(
        f"Birnbaum importance for {change}", scenarios, step, lambda d: caused(d, scenarios)
    )


def structural(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    conditional: bool = False,
    exact: bool = False,
) -> Importance:
    """The share of the other components' states in which the step causes the change.

    With `conditional`, the share among the states whose level the change can start from.
    """
    scenarios = Scenarios.uniform(system._columns, exact)
    if conditional:
        title = f"Conditional structural importance for {change}"
        return _table(title, scenarios, step, _conditional_share(system, change, exact))
    caused = _caused(system, change)
    return _table(
        f"Structural importance for {change}", scenarios, step, lambda d: caused(d, scenarios)
    )


def criticality(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The share of the changed system's probability that each component's step accounts for."""
    scenarios, caused, solver = (
        system._scenarios(probabilities, exact),
        _caused(system, change),
        system._solver,
    )

    def terms(distance: int, odds: Scenarios) -> tuple[Numbers, Numbers]:
        accounted = caused(distance, odds) * _of_state_reached(odds, distance)
        return accounted, solver.probability_of(change.levels_after(system), odds, solver.start())

    title = f"Criticality importance for {change}"
    return _table(title, scenarios, step, lambda d: ratio(lambda odds: terms(d, odds), scenarios))


def cdri(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """Component dynamic reliability index: the conditional structural importance of the step,
    times the probability of the state that it reaches.
    """
    scenarios, share = (
        system._scenarios(probabilities, exact),
        _conditional_share(system, change, exact),
    )
    return _table(
        f"CDRI for {change}", scenarios, step, lambda d: share(d) * _of_state_reached(scenarios, d)
    )


def diri(
    system: System,
    change: Change,
    state: int = 1,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Any:
    """Dynamic integrated reliability index: the probability that exactly one component's step out
    of the state causes the change, with each CDRI taken as an independent probability.
    """
    table = cdri(system, change, step, probabilities=probabilities, exact=exact)
    indexes = table._of_state(state)
    none, one = (
        np.ones(len(indexes), dtype=indexes.dtype),
        np.zeros(len(indexes), dtype=indexes.dtype),
    )
    for index in np.where(is_defined(indexes), indexes, 0).T:
        none, one = none * (1 - index), one * (1 - index) + none * index
    return table._scenarios.result(one)


def gradient(
    system: System, level: int = 1, *, probabilities: Probabilities = None, exact: bool = False
) -> Importance:
    """The availability with the component in a state, minus that in the state below; with a sign.

    In a monotone system it is the Birnbaum importance for ``drops_below(level)``.
    """
    scenarios = system._scenarios(probabilities, exact)
    return _table(
        f"Gradient of level {level}", scenarios, -1, lambda _: _slopes(system, level, scenarios)
    )


def joint(
    system: System,
    other: str,
    level: int = 1,
    *,
    state: int | str | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """Each component's gradient with `other` in the state, minus that with it one state lower.

    Positive figures mark complements and negative ones substitutes. Without a state, it is the
    mean over the steps of `other`. The figure of `other` itself is undefined.
    """
    number = system._columns.number(other)
    component = system.components[number]
    upper = component.state_count - 1 if state is None else component.state_number(state)
    lower = 0 if state is None else upper - 1
    if upper == 0:
        raise InputError(f"{component.name!r} has no step down out of state 0")
    numbered = system._columns.by_number(probabilities)
    given = {system.components[i].name: distribution for i, distribution in numbered.items()}
    high, low = (
        system._scenarios(given | {component.name: Fixed(end)}, exact) for end in (upper, lower)
    )
    figures = divide(
        _slopes(system, level, high) - _slopes(system, level, low), np.array(upper - lower)
    )
    figures[:, system._columns.of(number)] = np.nan
    return _table(
        f"Joint importance with {component.name} at level {level}", high, -1, lambda _: figures
    )


def boundary_probabilities(
    system: System,
    change: Change,
    step: Step = -1,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The probability of the boundary states of every step. A component's figure is their sum.

    Examples
    --------
    >>> table = ra.boundary_probabilities(ra.example("service"), ra.transition(1, 0), exact=True)
    >>> float(table["x1", 1]), float(table.sum(state=1))
    (0.098, 0.494)
    """
    scenarios, caused = system._scenarios(probabilities, exact), _caused(system, change)
    title = f"Probability of boundary states for {change}"
    return _table(title, scenarios, step, lambda d: caused(d, scenarios) * scenarios.rows(), "sum")


def _caused(system: System, change: Change) -> Callable[[int, Scenarios], Numbers]:
    solver, limits = system._solver, system._solver.start()
    checked(system, change)
    return lambda distance, odds: probability_of_change(solver, change, distance, odds, limits)


def _conditional_share(system: System, change: Change, exact: bool) -> Callable[[int], Numbers]:
    caused, solver = _caused(system, change), system._solver

    def terms(distance: int, odds: Scenarios) -> tuple[Numbers, Numbers]:
        starting = solver.conditional(change.levels_before(system), odds, solver.start())
        return caused(distance, odds), starting

    uniform = Scenarios.uniform(system._columns, exact)
    return lambda distance: ratio(lambda odds: terms(distance, odds), uniform)


def _slopes(system: System, level: int, scenarios: Scenarios) -> Numbers:
    falls = _caused(system, drops_below(level))(-1, scenarios)
    if system._solver.view(level, system._solver.start()).cascade.monotone:
        return falls
    return falls - _caused(system, reaches(level))(-1, scenarios)


def _of_state_reached(scenarios: Scenarios, distance: int) -> Numbers:
    return np.roll(scenarios.rows(), -distance, axis=1)


@np.errstate(invalid="ignore")
def _table(
    title: str,
    scenarios: Scenarios,
    step: Step,
    figures_of: Callable[[int], Numbers],
    summary: Summary = "mean",
) -> Importance:
    """Adds up, for each state, the figures of the distances that the step stands for."""
    shape = 1 if scenarios.size is None else scenarios.size, scenarios.columns.width
    figures: Numbers = np.full(shape, np.nan, dtype=scenarios.dtype)
    has_step = np.zeros(scenarios.columns.width, dtype=bool)
    for distance, applies in _distances(scenarios.columns, step).items():
        found = np.where(applies, figures_of(distance), np.nan)
        if has_step.any():
            summed = np.where(is_defined(found), figures + found, figures)
            found = np.where(is_defined(figures), summed, found)
        figures, has_step = found, has_step | applies
    if summary == "mean" and step in ("both", "all"):
        summary = "total"
    named = (
        title if step == -1 else f"{title}, step {step if isinstance(step, str) else f'{step:+}'}"
    )
    return Importance(named, scenarios, figures, has_step, summary)


def _distances(columns: Columns, step: Step) -> dict[int, NDArray[np.bool_]]:
    """Each distance that the step stands for, with the states from which it applies."""
    states, best = columns.states, columns.best
    widest = int(best.max(initial=0))
    word = step if isinstance(step, str) else None
    if word in ("all", "best", "worst"):
        distances = [distance for distance in range(-widest, widest + 1) if distance]
    elif word == "both":
        distances = [-1, +1]
    elif isinstance(step, Integral) and step != 0:
        distances = [int(step)] if abs(step) <= widest else []
    else:
        raise InputError(
            f"a step is -1, +1, -2, ..., 'both', 'best', 'worst' or 'all', not {step!r}"
        )
    lowest, highest = best if step == "best" else 0, 0 if step == "worst" else best
    found = {d: (lowest <= states + d) & (states + d <= highest) for d in distances}
    return {distance: applies for distance, applies in found.items() if applies.any()}
