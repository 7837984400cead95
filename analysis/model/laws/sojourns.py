"""How long a large Markov chain stays in each state, and where it ends.

Solving for that at once would lose as many digits as a leak is rare. So each class of states that
reach each other has an *anchor*, its most visited state. The visits between two returns to it are a
well-conditioned system, and the number of returns is a ratio of sums of non-negative terms.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
lazy from scipy.sparse import csr_array, diags_array, eye_array
lazy from scipy.sparse.csgraph import connected_components
lazy from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from mdd.errors import WorkLimitError
from mdd.support.arrays import Booleans, Floats
from mdd.support.limits import checkpoint

from .integration import Indexes

_MOST_FACTORISED = 3000
_WORK_FOR_ANCHORS = 2e8
_MOST_RINGS = 64
_SWEEPS = 75
_CLOSELY, _ROUGHLY = 1e-13, 1e-3
_ROUNDS = 6
_RESIDUAL = 1e-15
_ACCURACY = 5e-9
_TINY = 1e-280


def sojourns(rates: csr_array, leaks: Floats, initial: Floats) -> tuple[Floats, Floats]:
    """The expected time in each state that is left for good; and the limit in all the others."""
    count, classes = connected_components(rates, connection="strong")
    if count == 1:
        return within(rates, leaks, classes)(initial)
    edges = rates.tocoo()
    crosses = classes[edges.row] != classes[edges.col]
    sources, targets, crossing = edges.row[crosses], edges.col[crosses], edges.data[crosses]
    exits = leaks + np.bincount(sources, crossing, len(leaks))
    times, kept, is_pending = np.zeros(len(leaks)), np.zeros(len(leaks)), np.ones(count, bool)
    while is_pending.any():  # all the classes at once into which nothing more can flow
        is_ready = is_pending.copy()
        is_ready[classes[targets[is_pending[classes[sources]]]]] = False
        is_pending &= ~is_ready
        some = np.flatnonzero(is_ready[classes])
        inflow = initial + np.bincount(targets, times[sources] * crossing, len(leaks))
        numbers = np.unique(classes[some], return_inverse=True)[1]
        times[some], kept[some] = within(rates[some][:, some], exits[some], numbers)(inflow[some])
    return times, kept


def within(
    rates: csr_array, exits: Floats, classes: Indexes
) -> Callable[[Floats], tuple[Floats, Floats]]:
    """The same as a function of what flows in, for classes between which nothing flows."""
    outflows = rates.sum(axis=1) + exits
    outflows[outflows == 0] = 1
    jumps = (diags_array(1 / outflows) @ rates).T.tocsr()
    is_anchor = _anchors(jumps, classes)
    into_anchors = jumps[np.flatnonzero(is_anchor)]
    jumps.data[np.repeat(is_anchor, np.diff(jumps.indptr))] = 0
    solve = _solver(jumps, is_anchor, int(np.bincount(classes).max()))
    at_anchors = is_anchor.astype(float)
    cycle = solve(at_anchors, at_anchors) / outflows
    escapes, lengths = (np.bincount(classes, x)[classes] for x in (cycle * exits, cycle))
    is_closed = escapes == 0
    guess = np.zeros(len(exits))  # from the last answer, for an inflow of 1

    def given(inflow: Floats) -> tuple[Floats, Floats]:
        first = solve(inflow * ~is_anchor, guess * inflow.sum())
        guess[:] = first / max(inflow.sum(), _TINY)
        arrivals = np.bincount(classes[is_anchor], inflow[is_anchor] + into_anchors @ first)[
            classes
        ]
        with np.errstate(all="ignore"):
            times = np.where(is_closed, 0, first / outflows + arrivals / escapes * cycle)
        return times, np.where(is_closed, arrivals * cycle / lengths, 0)

    return given


def _anchors(jumps: csr_array, classes: Indexes) -> Booleans:
    sweeps = min(4 * np.bincount(classes).max(), max(_WORK_FOR_ANCHORS / (jumps.nnz + 5000), 30))
    visits = np.ones(len(classes))
    for _ in range(int(sweeps)):
        checkpoint()
        visits = visits / 4 + jumps @ visits
        visits /= np.bincount(classes, visits)[classes]
    order = np.lexsort((-visits, classes))
    is_anchor = np.zeros(len(classes), bool)
    is_anchor[order[np.unique(classes[order], return_index=True)[1]]] = True
    return is_anchor


def _solver(
    onward: csr_array, is_anchor: Booleans, largest_class: int
) -> Callable[[Floats, Floats], Floats]:
    """For visits = starts + onward @ visits, with each entry accurate however small it is.

    It takes the starts, and a guess.
    """
    if largest_class * onward.shape[0] > _MOST_FACTORISED**2:
        solve = partial(_iterated, onward, _rings(onward, is_anchor))
    else:
        # Pivots on the diagonal keep all the other entries of one sign.
        system = (eye_array(onward.shape[0]) - onward).tocsc()
        try:
            solve = partial(_factorised, splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve)
        except RuntimeError:
            raise _too_stiff(onward) from None

    def checked(starts: Floats, guess: Floats) -> Floats:
        if not starts.any():
            return starts
        visits = solve(starts, guess, _CLOSELY)
        residual = abs(starts + onward @ visits - visits) + _RESIDUAL / 8 * abs(visits)
        if not (abs(solve(residual, residual, _ROUGHLY)) <= _ACCURACY * visits + _TINY).all():
            raise _too_stiff(onward)
        return visits

    return checked


def _factorised(solve: Callable[[Floats], Floats], starts: Floats, *_: object) -> Floats:
    return solve(starts)


def _rings(onward: csr_array, is_anchor: Booleans) -> list[tuple[Indexes, csr_array]]:
    """The states by their distance from an anchor, with their rows: outward, and then back."""
    rings, is_seen = [np.flatnonzero(is_anchor)], is_anchor.copy()
    while not is_seen.all():
        checkpoint()
        is_next = (onward @ (1.0 * is_seen) > 0) & ~is_seen
        rings.append(np.flatnonzero(is_next if len(rings) < _MOST_RINGS else ~is_seen))
        is_seen[rings[-1]] = True
    outward = [(ring, onward[ring]) for ring in rings]
    return outward + outward[-2:0:-1]


def _iterated(
    onward: csr_array,
    rings: Sequence[tuple[Indexes, csr_array]],
    starts: Floats,
    guess: Floats,
    tolerance: float,
) -> Floats:
    """Gauss-Seidel, with no negative term; if that is slow, BiCGSTAB for the relative errors."""
    visits = guess.copy()
    for _ in range(_SWEEPS):
        checkpoint()
        before = visits.copy()
        for ring, rows in rings:
            visits[ring] = starts[ring] + rows @ visits
        if (abs(visits - before) <= tolerance * visits).all():
            return visits

    def relative(errors: Floats) -> Floats:
        checkpoint()
        return np.asarray(errors - onward @ (errors * scale) / scale)

    operator = LinearOperator(onward.shape, relative, dtype=float)
    for _ in range(_ROUNDS):
        scale = np.maximum(visits, _TINY)
        residual = (starts + onward @ visits - visits) / scale
        if (worst := abs(residual).max()) <= _RESIDUAL:
            break
        errors = bicgstab(operator, residual / worst, rtol=1e-8, maxiter=4 * _SWEEPS)[0] * worst
        visits = starts + onward @ abs(visits + errors * scale)
    return visits


def _too_stiff(onward: csr_array) -> WorkLimitError:
    return WorkLimitError(f"a chain of {onward.shape[0]:,} states cannot be solved to 8 digits")
