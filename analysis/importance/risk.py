"""Measures that compare a probability with what it is when a component's state is known."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdd.cascade import Numbers
from mdd.errors import InputError

from ..scenarios import Probabilities, Scenarios
from ..system import System
from .arithmetic import ratio
from .result import Importance


def risk_achievement_worth(
    system: System, level: int = 1, *, probabilities: Probabilities = None, exact: bool = False
) -> Importance:
    """The factor by which the unavailability grows when the component is at its worst.

    Examples
    --------
    >>> ra.risk_achievement_worth(ra.example("service"), 1, exact=True)["x3"]
    Fraction(125, 31)
    """
    scenarios, worst = system._scenarios(probabilities, exact), system._columns.starts
    figures = ratio(lambda odds: _given_and_overall(system, level, worst, odds), scenarios)
    return Importance(f"Risk achievement worth at level {level}", scenarios, figures, None)


def risk_reduction_worth(
    system: System, level: int = 1, *, probabilities: Probabilities = None, exact: bool = False
) -> Importance:
    """The factor by which the unavailability shrinks when the component is at its best."""
    scenarios = system._scenarios(probabilities, exact)
    best = system._columns.starts + system._columns.counts - 1
    figures = ratio(lambda odds: _given_and_overall(system, level, best, odds)[::-1], scenarios)
    return Importance(f"Risk reduction worth at level {level}", scenarios, figures, None)


def posterior(
    system: System,
    level: int | Iterable[int],
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> dict[str, NDArray[Any]]:
    """The probabilities of each component's states, given that the system is at the level.

    With several levels, such as ``range(2)``, given that it is at one of them.

    Examples
    --------
    >>> ra.posterior(ra.example("service"), 0)["x1"].round(4)
    array([0.4355, 0.5645])
    """
    solver, columns, limits = system._solver, system._columns, system._solver.start()
    given = level if isinstance(level, Iterable) else [level]
    levels = sorted({solver.checked_level(each, lowest=0) for each in given})
    chosen = range(len(levels)) if levels == list(range(len(levels))) else levels

    def terms(odds: Scenarios) -> tuple[Numbers, Numbers]:
        together = solver.conditional(chosen, odds, limits) * odds.rows()
        return together, solver.probability_of(chosen, odds, limits)

    scenarios = system._scenarios(probabilities, exact)
    figures = ratio(terms, scenarios)
    if scenarios.size is None and np.isnan(figures.astype(float)).any():
        raise InputError(f"the system is never at level {' or '.join(map(str, levels))}")
    return {
        name: scenarios.result(figures[:, columns.of(i)]) for name, i in columns.numbers.items()
    }


def _given_and_overall(
    system: System, level: int, columns: NDArray[np.intp], scenarios: Scenarios
) -> tuple[Numbers, Numbers]:
    solver, limits = system._solver, system._solver.start()
    below = range(solver.checked_level(level))
    given = solver.conditional(below, scenarios, limits)[:, columns]
    return given, solver.probability_of(below, scenarios, limits)
