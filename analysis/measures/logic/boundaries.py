"""The probability of the boundary states of given steps."""

import math

from mdd.errors import InputError
from mdd.flat.cascade import Cascade

from ...solve.changes import Change
from ...solve.scenarios import Figure, Probabilities
from ...system import System, ask
from .derivatives import Steps, derivative, endpoints


def boundary_probability(
    system: System,
    steps: Steps,
    change: Change,
    *,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Figure:
    """The probability of the states from which the steps can be made, and cause the change.

    Returns
    -------
    float
        A fraction with `exact`, and an array for a batch.

    Raises
    ------
    InputError
        If the change or the step does not suit the system, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> service = ra.example("service")
    >>> ra.boundary_probability(service, {"x1": (1, 0)}, ra.transition(1, 0), exact=True)
    Fraction(49, 500)
    """
    query = ask(system, probabilities, exact)
    columns, rows = query.columns, query.scenarios.rows()
    before, after = endpoints(system.as_written.columns, steps)
    for name in before.keys() - columns.numbers.keys():
        raise InputError(f"{name!r} is a member of a group; ask for boundary_probabilities")
    starts = [columns.starts[columns.number(name)] + state for name, state in before.items()]
    if len(starts) == 1:  # modules answer this without the system's diagram
        distance = sum(after.values()) - sum(before.values())
        caused = query.causing(query.checked(change), distance)[:, starts[0]]
    else:
        diagram = derivative(system, steps, change).freeze()
        cascade = Cascade.of_one(diagram, columns.counts.tolist())
        caused = cascade.distribution(rows, query.limits)[:, -1] * cascade.values[-1]
    return query.scenarios.result(math.prod((rows[:, column] for column in starts), start=caused))
