"""The distribution of a Markov chain, at any time and in the limit.

Only non-negative terms are summed, so a probability of 1e-30 is as accurate as one of 0.5.
A matrix of rates has a zero diagonal, and every argument may be a batch along its first axis.
"""

lazy import numpy as np

from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint

MOST_REDUCED = 320
"""The states of a chain whose limit is still quick to find here."""
_NEGLIGIBLE = 2.0**-60
_CELLS_AT_ONCE = 1 << 21


def distribution(rates: Floats, initial: Floats, time: Floats) -> Floats:
    """The probability of each state at the `time`, which may be infinite."""
    size = rates.shape[-1]
    if size == 2:
        return _of_two_states(rates.sum(axis=-2), initial, time)
    batch = np.broadcast_shapes(rates.shape[:-2], initial.shape[:-1], time.shape)
    rates = np.broadcast_to(rates, (*batch, size, size)).reshape(-1, size, size)
    initial = np.broadcast_to(initial, (*batch, size)).reshape(-1, size)
    time = np.broadcast_to(time, batch).reshape(-1)
    rows = np.empty(initial.shape)
    step = max(1, _CELLS_AT_ONCE // size**2)
    for start in range(0, len(time), step):
        checkpoint()
        part = np.arange(start, min(start + step, len(time)))
        ever, now = part[np.isinf(time[part])], part[np.isfinite(time[part])]
        if len(ever):
            rows[ever] = _limit(rates[ever], initial[ever])
        if len(now):
            rows[now] = np.einsum("bs,bsr->br", initial[now], _exponential(rates[now], time[now]))
    return rows.reshape(*batch, size)


def _of_two_states(inflows: Floats, initial: Floats, time: Floats) -> Floats:
    total = inflows.sum(axis=-1, keepdims=True)
    moves = total > 0
    with np.errstate(over="ignore"):
        exponent = total * np.where(moves, time[..., np.newaxis], 0)
    limit = inflows / np.where(moves, total, 1) * initial.sum(axis=-1, keepdims=True)
    return np.asarray(initial * np.exp(-exponent) - limit * np.expm1(-exponent))


def _exponential(rates: Floats, time: Floats) -> Floats:
    """The matrices of transition probabilities: a series for a short step, which is then doubled.

    The series is that of the generator plus its largest outflow on the diagonal. That has no
    negative entry, and its exponential differs only by a factor, which rescaling the rows removes.
    """
    identity = np.eye(rates.shape[-1])
    outflows = rates.sum(axis=-1, keepdims=True)
    fastest = outflows.max(axis=-2, keepdims=True)
    doublings = np.maximum(np.frexp(fastest[:, 0, 0])[1] + np.frexp(time)[1] + 3, 0)
    shifted = (rates + (fastest - outflows) * identity) * np.ldexp(time, -doublings)[:, None, None]
    term, series, order = shifted, identity + shifted, 1
    while (term > _NEGLIGIBLE * series).any():
        order += 1
        term = term @ shifted / order
        series += term
    steps = _rescaled(series)
    for done in range(doublings.max()):
        short = doublings > done
        steps[short] = _rescaled(steps[short] @ steps[short])
    return steps


def _limit(rates: Floats, initial: Floats) -> Floats:
    """State reduction after Grassmann, Taksar and Heyman, for chains that may be reducible.

    Each state in turn is bypassed. One that has no way out by then is the last of a closed class:
    it stays, gathers the probability of ending in that class, and anchors the class's weights.
    """
    rates, mass = rates.copy(), initial.copy()
    size = mass.shape[-1]
    weights, feeds = np.zeros(rates.shape), []
    for state in range(size):
        rates[:, state, state] = 0
        outflow = rates[:, state].sum(axis=-1, keepdims=True)
        leaves = outflow > 0
        outflow = np.where(leaves, outflow, 1)
        jumps, inflows = rates[:, state] / outflow, rates[:, :, state] * leaves
        rates[:, state] = 0
        rates[:, :, state] *= ~leaves
        rates += inflows[:, :, np.newaxis] * jumps[:, np.newaxis]
        mass += mass[:, [state]] * jumps
        mass[:, [state]] *= ~leaves
        weights[:, state, [state]] = ~leaves
        feeds.append(inflows / outflow)
    for state in reversed(range(size)):
        weights[:, :, state] += np.einsum("bcs,bs->bc", weights, feeds[state])
        weights = _rescaled(weights)
    return np.asarray(np.einsum("bc,bcs->bs", mass, weights))


def _rescaled(rows: Floats) -> Floats:
    totals = rows.sum(axis=-1, keepdims=True)
    return np.asarray(rows / np.where(totals > 0, totals, 1))
