"""Logs and bounds by enumeration, sharing no code with the product."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from mdd import analysis as ra
from tests.strategies import generators, monotone_table, random_distribution


def parts_of(shape, rng=None):
    return [
        ra.Component(f"x{i}", None if rng is None else random_distribution(rng, m), states=m)
        for i, m in enumerate(shape)
    ]


@st.composite
def systems(draw):
    """A monotone table that runs from 0 to at least 1, its components, and a generator."""
    shape = (draw(st.integers(2, 4)), *draw(st.lists(st.integers(1, 4), max_size=3)))
    rng = draw(generators)
    table = monotone_table(rng, shape)
    table -= table.min()
    table.flat[-1] = max(table.max(), 1)
    return table, parts_of(shape, rng), rng


def moved(state, axis, target):
    return (*state[:axis], target, *state[axis + 1 :])


def complete_rows(table, step=-1):
    rows = []
    for state in np.ndindex(table.shape):
        for axis, origin in enumerate(state):
            if 0 <= origin + step < table.shape[axis]:
                low, high = sorted((table[state], table[moved(state, axis, origin + step)]))
                levels = range(low + 1, high + 1)
                rows += [(f"x{axis}", origin, origin + step, j, *state) for j in levels]
    return rows


def frame(rows, size, columns=("component", "from", "to", "level")):
    return pd.DataFrame(rows, columns=[*columns, *(f"x{i}" for i in range(size))])


def mixed_log(table, rng, count):
    """Rows of every kind, each with its claims: a state, its least and its greatest level."""
    rows, claims, top = [], [], int(table.max())
    for _ in range(count):
        state = tuple(int(rng.integers(m)) for m in table.shape)
        axis = int(rng.integers(table.ndim))
        reached = moved(state, axis, int(rng.integers(table.shape[axis])))
        before, after, kind = table[state], table[reached], rng.integers(4)
        step = f"x{axis}", state[axis], reached[axis]
        if kind == 0:
            rows.append((None, None, None, before, None, None, *state))
            claims.append([(state, before, before)])
        elif kind == 1 or before == after:
            rows.append((*step, None, before, after, *state))
            claims.append([(state, before, before), (reached, after, after)])
        else:
            level = int(rng.integers(min(before, after), max(before, after))) + 1
            rows.append((*step, level, None, None, *state))
            claims.append([(max(state, reached), level, top), (min(state, reached), 0, level - 1)])
    return frame(rows, table.ndim, ("component", "from", "to", "level", "before", "after")), claims


def bounds_by_enumeration(shape, levels, claims):
    lower, upper = np.zeros(shape, int), np.full(shape, levels - 1)
    for state, low, high in (claim for row in claims for claim in row):
        above, below = tuple(np.s_[s:] for s in state), tuple(np.s_[: s + 1] for s in state)
        lower[above], upper[below] = np.maximum(lower[above], low), np.minimum(upper[below], high)
    return lower, upper


def state_weights(parts):
    weights = np.ones(())
    for part in parts:
        weights = np.multiply.outer(weights, part.probabilities)
    return weights


def simulated_changes(rates, hours, rng):
    """Hour, component and state, for two-state components with a failure and a repair rate."""
    changes = []
    for name, (failure, repair) in rates.items():
        hour, state = 0.0, 1
        while hour < hours:
            changes.append((hour, name, state))
            hour, state = hour + rng.exponential(1 / (failure if state else repair)), 1 - state
    return sorted(changes)


def with_system(changes, function, lag=0.0):
    """A history, in which the system's signal follows its components so many hours later."""
    states, level, own = {name: 1 for _, name, _ in changes}, None, []
    for hour, name, state in changes:
        states[name] = state
        if (now := int(function(**states))) != level:
            own.append((hour and hour + lag, "system", level := now))
    return pd.DataFrame(sorted(changes + own), columns=["time (h)", "component", "state"])


def table_of(system):
    return system.diagram.to_numpy()
