"""The probability of the boundary states of given steps."""

from __future__ import annotations

import math
from typing import Any

from mdd.cascade import Cascade

from .changes import Change, checked
from .derivatives import Steps, derivative, endpoints
from .scenarios import Probabilities
from .system import System


def boundary_probability(
    system: System,
    steps: Steps,
    change: Change,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Any:
    """The probability of the states from which the steps can be made, and cause the change.

    Examples
    --------
    >>> service = ra.example("service")
    >>> ra.boundary_probability(service, {"x1": (1, 0)}, ra.transition(1, 0), exact=True)
    Fraction(49, 500)
    """
    before, after = endpoints(system, steps)
    scenarios, limits = system._scenarios(probabilities, exact), system._solver.start()
    columns, rows = system._columns, scenarios.rows()
    starts = [columns.starts[columns.number(name)] + state for name, state in before.items()]
    if len(starts) == 1:  # modules answer this without the system's diagram
        distance = sum(after.values()) - sum(before.values())
        table = system._solver.transitions(checked(system, change), distance, scenarios, limits)
        caused = table[:, starts[0]]
    else:
        diagram = derivative(system, steps, change).freeze()
        cascade = Cascade.of_one(diagram, columns.counts.tolist())
        caused = cascade.distribution(rows, limits)[:, -1] * cascade.values[-1]
    return scenarios.result(math.prod((rows[:, column] for column in starts), start=caused))
