"""The components' probabilities and rates, and the system's availability, as a log shows them."""

from typing import NamedTuple

import numpy as np

from mdd.errors import InputError
from mdd.support.arrays import Floats, Int64s
from mdd.support.limits import checkpoint

from ..formats.logs.log import Log
from ..formats.tabular.table import listed
from ..model.component import Component
from ..model.laws.estimates import dirichlet, gamma
from ..model.laws.quantity import Value
from .dependence import Dependence, dependences

_MOST_STATES_WITH_RATES = 256


class Rate(NamedTuple):
    """A step was seen so many times, in so much time spent in the state that it leaves."""

    before: int
    after: int
    events: int
    exposure: float
    rate: float


class Estimate(NamedTuple):
    component: str
    probabilities: tuple[float, ...]
    observed: float
    """The number of rows, or the time, in which its state is known."""
    rates: tuple[Rate, ...] | None = None


class Estimates(NamedTuple):
    components: tuple[Component, ...]
    figures: tuple[Estimate, ...]
    level_shares: tuple[float, ...] | None
    """None if the system's own level was never seen for any length of time."""
    dependences: tuple[Dependence, ...]
    time_unit: str | None
    assumptions: tuple[str, ...]


def estimates_of(log: Log) -> Estimates:
    """From the plain observations. Steps are logged because they matter, and are no fair sample."""
    history = log.history
    weights = history.durations if history else (log.stepping < 0).astype(np.float64)
    if not weights.any():
        cause = "this history spans no time" if history else "a log of steps is no sample of states"
        raise InputError(f"{log.source}: nothing can be estimated: {cause}")
    components, figures = [], []
    for part, states, gaps in zip(log.components, log.states.T, log.gaps.T, strict=True):
        checkpoint()
        known = ~gaps & (weights > 0)
        if not known.any():
            raise InputError(
                f"{log.source}: the state of {part.name!r} is never known"
                f"{' for any length of time' if history else ''}, so it cannot be estimated"
            )
        totals = np.bincount(states[known], weights[known], part.state_count).astype(np.float64)
        rates = _rates(log, part, states[known].astype(np.int64), totals) if history else None
        shares = tuple((totals / totals.sum()).tolist())
        figures.append(Estimate(part.name, shares, float(totals.sum()), rates))
        components.append(_with_rates(part, rates) if rates else _with_counts(part, totals))
    levels = history.levels if history else log.before
    at_levels = np.bincount(levels[levels >= 0], weights[levels >= 0], log.levels)
    return Estimates(
        tuple(components),
        tuple(figures),
        tuple((at_levels / at_levels.sum()).tolist()) if at_levels.any() else None,
        dependences(log, weights, [each.probabilities for each in figures]),
        history.unit if history else None,
        _assumptions(log, figures),
    )


def _rates(log: Log, part: Component, states: Int64s, times: Floats) -> tuple[Rate, ...]:
    """The history is read as a loop, whose last state leads back to its first.

    Each state is then left as often as it is entered, so the steady state of these rates is just
    the share of the time, even for a component that is still down at the end.
    """
    if (size := part.state_count) > _MOST_STATES_WITH_RATES:
        raise InputError(f"{log.source}: {part.name!r} has {size:,} states, too many for rates")
    following = np.roll(states, -1)
    steps, counts = np.unique((states * size + following)[states != following], return_counts=True)
    return tuple(
        Rate(before, after, count, float(times[before]), count / float(times[before]))
        for (before, after), count in zip(
            (divmod(step, size) for step in steps.tolist()), counts.tolist(), strict=True
        )
    )


def _with_rates(part: Component, rates: tuple[Rate, ...]) -> Component:
    states = range(part.state_count)
    matrix: list[list[Value | None]] = [[None if r == s else 0.0 for r in states] for s in states]
    for before, after, count, exposure, _ in rates:
        matrix[before][after] = gamma(count, 1 / exposure)
    return Component(
        part.name,
        rate_matrix=matrix,
        initial=max(rate.before for rate in rates),
        states=part.labels,
        performance=part.exact_performance,
    )


def _with_counts(part: Component, counts: Floats) -> Component:
    seen = np.flatnonzero(counts).tolist()
    shares = dirichlet(counts[seen].tolist()) if len(seen) > 1 else (1.0,)
    by_state = dict(zip(seen, shares, strict=True))
    row = [by_state.get(state, 0.0) for state in range(part.state_count)]
    return Component(part.name, row, states=part.labels, performance=part.exact_performance)


def _assumptions(log: Log, figures: list[Estimate]) -> tuple[str, ...]:
    if log.history:
        notes = [f"Probabilities are shares of the time, and rates are per {log.history.unit}."]
    else:
        notes = ["Probabilities are shares of the rows, which are taken for independent samples."]
    unseen = [
        f"{part.name}={part.states[state]}"
        for part, estimate in zip(log.components, figures, strict=True)
        for state, share in enumerate(estimate.probabilities)
        if not share
    ]
    if unseen:
        notes.append(f"A state that the log never shows has the probability 0: {listed(unseen)}.")
    return tuple(notes)
