"""Random fault trees in which nearly everything is shared, each with its truth table."""

import itertools

import numpy as np

from mdd import analysis as ra

STATES = np.array(list(itertools.product((0, 1), repeat=8)))
GRADED_STATES = np.array(list(itertools.product((0, 1, 2), repeat=5)))


def tangle(rng):
    """A system over the columns of `STATES`, and its level in each row. Most have NOT gates."""
    parts = [ra.Component(f"x{i}", 1 - rng.random() ** 3) for i in range(STATES.shape[1])]
    nodes, negations = list(zip(parts, STATES.T, strict=True)), rng.choice([0, 0.15, 0.3])
    unused = []
    for _ in range(rng.integers(6, 20)):
        chosen = [nodes[i] for i in rng.integers(len(nodes), size=rng.integers(2, 5))]
        if unused and rng.random() < 0.7:
            chosen[0] = unused.pop(rng.integers(len(unused)))
        gate = _negating(rng, chosen) if rng.random() < negations else _vote(rng, chosen)
        nodes.append(gate)
        unused.append(gate)
    expression, table = _vote(rng, unused)
    return ra.System(expression, components=parts), table


def graded_tangle(rng):
    """The same over `GRADED_STATES`, with three levels. Some gates turn their levels round."""
    parts = [ra.Component(f"x{i}", rng.dirichlet([1, 2, 4]).tolist()) for i in range(5)]
    nodes = list(zip(parts, GRADED_STATES.T, strict=True))
    for _ in range(rng.integers(6, 16)):
        chosen = [nodes[-1], *(nodes[i] for i in rng.integers(len(nodes), size=rng.integers(1, 4)))]
        expression, table = _vote(rng, chosen)
        nodes.append((2 - expression, 2 - table) if rng.random() < 0.1 else (expression, table))
    expression, table = _vote(rng, nodes[-4:])
    return ra.System(expression, components=parts, levels=3), table


def _vote(rng, nodes):
    expressions, tables = zip(*nodes, strict=True)
    k = int(rng.integers(1, len(nodes) + 1))
    return ra.k_out_of_n(k, *expressions), np.sort(tables, axis=0)[-k]


def _negating(rng, nodes):
    (a, x), (b, y), (c, z) = nodes[0], nodes[1], nodes[-1]
    return [(~a, 1 - x), (a ^ b, x ^ y), (ra.where(a, b, c), np.where(x, y, z))][rng.integers(3)]
