"""Ever simpler circuits that all fail wherever the first does, or only where it does.

What makes a diagram large is sharing, and most of it lies where it hardly matters to the top. So
each rung gives up the operands that lose least for the *ties* that go with them: the further uses
of nodes that are used already. The last rung has no tie that could go.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mdd.support.limits import paced

from .circuit import Circuit, Vote, fanouts, simplified
from .losses import losses


class Leaf(NamedTuple):
    probability: float
    """That it fails; an estimate will do."""
    ties: int
    """How many inputs it has in common with other leaves."""


class Rung(NamedTuple):
    circuit: Circuit
    ties: int


def rungs(
    circuit: Circuit, leaves: Mapping[int, Leaf], failed: bool, share: float
) -> Iterator[Rung]:
    """The circuit, and then its relaxations: with operands taken to be failed, or else to work.

    Each gives up at most about that share of the ties. A smaller one chooses better, in more time.
    """
    probabilities = {number: leaf.probability for number, leaf in leaves.items()}
    while True:
        circuit = simplified(circuit)
        uses = fanouts(circuit)
        ties = sum(n - 1 + (leaves[x].ties if x in leaves else 0) for x, n in uses.items())
        yield Rung(circuit, ties)
        if not ties:
            return
        gains = _gains(circuit, leaves)
        offers = [
            (loss / gains[each], gate, place)
            for gate, row in losses(circuit, probabilities, failed).items()
            if circuit[gate].quorum != (1 if failed else len(row))  # else the gate itself would go
            for place, (each, loss) in enumerate(zip(circuit[gate].operands, row, strict=True))
            if gains[each]
        ]
        if not offers:
            return
        circuit, touched, wanted = dict(circuit), set[int](), share
        for _, gate, place in sorted(offers):
            quorum, operands = circuit[gate]
            # An estimate no longer holds once the gate, or another use of the operand, has changed.
            if gate in touched or operands[place] in touched:
                continue
            touched |= {gate, operands[place]}
            circuit[gate] = Vote(quorum - failed, operands[:place] + operands[place + 1 :])
            if (wanted := wanted - gains[operands[place]]) <= 0:
                break


def _gains(circuit: Circuit, leaves: Mapping[int, Leaf]) -> dict[int, float]:
    """About what share of all ties goes with one use of each node, whose uses share those under it.

    A tie counts by the gates that it spans, since the diagram must remember it across them.
    """
    places = defaultdict(list)
    for place, vote in enumerate(paced(circuit.values())):
        for each in vote.operands:
            places[each].append(place)
    gains: dict[int, float] = {}
    total = 0.0
    for node in paced(sorted(places)):
        uses = places[node]
        if node in circuit:
            under = sum(map(gains.__getitem__, circuit[node].operands))
        else:
            total += (under := leaves[node].ties * len(circuit) / 2)
        gains[node] = under / len(uses)
        if len(uses) > 1:
            total += (span := uses[-1] - uses[0] + 1)
            gains[node] += span / (len(uses) - 1)
    return {node: gain / total for node, gain in gains.items()}
