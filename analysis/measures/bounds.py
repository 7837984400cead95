"""Guaranteed bounds on the unavailability of a system that does not fit the limits."""

import math
from contextlib import suppress

from mdd.errors import InputError, LimitError

from ..solve.enclosure import rounding
from ..solve.scenarios import Probabilities
from ..system import System, ask_within

_MOST_STEPS = 1_000_000_000


def probability_bounds(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    tolerance: float | None = None,
) -> tuple[float, float]:
    """A lower and an upper bound on the unavailability, guaranteed at any size of system.

    If a probability has come from bounds, or has reached a limit, they are the best that were found
    then. Otherwise they are sought now, until they agree to the tolerance, or the exact value is
    found, or one of the system's limits is reached; without a time limit, after 10⁹ steps.

    Returns
    -------
    tuple of float
        The bounds at the level (by default 1), or at the demand.

    Raises
    ------
    InputError
        If the level does not exist, or the probabilities are missing or a batch.

    Examples
    --------
    >>> low, high = ra.probability_bounds(ra.example("service"), 1)
    >>> round(low, 9), round(high, 9)
    (0.248, 0.248)
    """
    query = ask_within(system, tolerance, probabilities).meeting(level, demand)
    if query.scenarios.size is not None:
        raise InputError("bounds are for one scenario, not for a batch")
    if tolerance is None and (known := system.solver.bounds_so_far(query)):
        return known.unavailability
    if query.limits.seconds == math.inf:
        query = query._replace(limits=query.limits._replace(steps=_MOST_STEPS))
    value, error = None, rounding(query)
    with suppress(LimitError):
        value = query._replace(tolerance=query.tolerance or error).distribution()[0]
    if known := system.solver.bounds_so_far(query):
        return known.unavailability
    return (0.0, 1.0) if value is None else (value * (1 - error), min(value * (1 + error), 1))
