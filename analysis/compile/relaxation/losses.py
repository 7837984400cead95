"""Estimating how far the top's probability moves if one operand of one gate is made constant.

A pass up gives each gate's probability as if its operands were independent, and a pass down the
derivative of the top's. That alone takes redundant trains on one support system for far safer than
they are. So the passes also run once for each shared node, with that node held in its rarer state.
These runs are the columns of one array, after a first in which nothing is held.

The estimates only guide: the bounds hold however wrong they are.
"""

from collections import defaultdict
from collections.abc import Mapping

lazy import numpy as np

from mdd.flat.cascade import Numbers
from mdd.support.limits import checkpoint, paced

from .circuit import Circuit, Vote, fanouts

_MOST_HELD = 512
_MOST_FIGURES = 2_000_000
_BYTES_FOR_A_FIGURE = 32  # it has a place in several arrays


def losses(circuit: Circuit, leaves: Mapping[int, float], failed: bool) -> dict[int, list[float]]:
    """For each operand of each gate, the loss if it is taken to be failed, or else to work.

    `leaves` has the probability that each fails.
    """
    uses, figures = fanouts(circuit), sum(map(_figures, circuit.values()))
    checkpoint(_BYTES_FOR_A_FIGURE * figures)
    most = min(_MOST_HELD, _MOST_FIGURES // figures)
    held = [node for node, count in uses.most_common(most) if count > 1]
    columns = {node: column for column, node in enumerate(held, 1)}
    inputs = [node for node in uses if node not in circuit]
    rows = {node: row for row, node in enumerate([*inputs, *circuit])}
    chances, slopes = np.zeros((2, len(rows), len(held) + 1))

    def put(nodes: list[int], found: Numbers) -> None:
        for node, chance in zip(nodes, found, strict=True):
            if node in columns:
                chance[columns[node]] = chance[0] < 0.5
            chances[rows[node]] = chance

    put(inputs, np.outer([leaves[node] for node in inputs], np.ones(len(held) + 1)))
    batches = []
    for gates in paced(_alike(circuit)):
        operands = np.array([[rows[x] for x in circuit[gate].operands] for gate in gates]).T
        chance, pivotal = _tally(circuit[gates[0]].quorum, chances[operands])
        put(gates, chance)
        batches.append((gates, operands, pivotal))
    unheld = chances[[rows[node] for node in held], 0]
    rarities = np.array([0, *np.minimum(unheld, 1 - unheld)])

    changing = np.subtract(1, chances, out=chances) if failed else chances
    found: dict[int, list[float]] = {}
    slopes[-1] = 1
    for gates, operands, pivotal in paced(reversed(batches)):
        for gate in columns.keys() & gates:
            slopes[rows[gate], columns[gate]] = 0
        shares = pivotal * slopes[[rows[gate] for gate in gates]]
        are_gates = operands >= len(inputs)
        for row, share in zip(operands[are_gates].tolist(), shares[are_gates], strict=True):
            slopes[row] += share
        moves = shares * changing[operands]
        usual = moves[..., 0].copy()
        moves -= usual[..., None]
        excess = np.einsum("...i,i", np.maximum(moves, 0, out=moves), rarities)
        found.update(zip(gates, (usual + excess).T.tolist(), strict=True))
    return found


def _figures(vote: Vote) -> int:
    count = len(vote.operands)
    return count if vote.quorum == count else count * vote.quorum


def _alike(circuit: Circuit) -> list[list[int]]:
    """Gates of one height and one kind, which can share their arrays; from the lowest up."""
    heights: dict[int, int] = defaultdict(int)
    kinds = defaultdict(list)
    for gate, (quorum, operands) in paced(circuit.items()):
        heights[gate] = 1 + max(map(heights.__getitem__, operands))
        kinds[heights[gate], quorum, len(operands)].append(gate)
    return [kinds[kind] for kind in sorted(kinds)]


def _tally(quorum: int, failing: Numbers) -> tuple[Numbers, Numbers]:
    """The probability that a gate fails; and for each operand, a row, that its vote decides."""
    count, working = len(failing), 1 - failing
    if quorum == 1:
        before, after = _running_products(working)
        return np.minimum((before * failing).sum(axis=0), 1), before * after
    if quorum == count:
        before, after = _running_products(failing)
        return before[-1] * failing[-1], before * after
    before = _running_counts(quorum, failing, working)
    after = _running_counts(quorum, failing[::-1], working[::-1])[::-1, ::-1]
    return np.minimum((before[:, -1] * failing).sum(axis=0), 1), (before * after).sum(axis=1)


def _running_products(factors: Numbers) -> tuple[Numbers, Numbers]:
    """For each row, the product of the rows before it, and of those after it."""
    before, after = np.empty((2, *factors.shape))
    before[0] = after[-1] = 1
    for row in range(1, len(factors)):
        before[row] = before[row - 1] * factors[row - 1]
        after[-row - 1] = after[-row] * factors[-row]
    return before, after


def _running_counts(quorum: int, failing: Numbers, working: Numbers) -> Numbers:
    """For each row, the probability that 0, 1, ... quorum - 1 of the rows before it fail."""
    counts = np.zeros((len(failing), quorum, *failing.shape[1:]))
    counts[0, 0] = 1
    for row in range(1, len(failing)):
        counts[row] = counts[row - 1] * working[row - 1]
        counts[row, 1:] += counts[row - 1, :-1] * failing[row - 1]
    return counts
