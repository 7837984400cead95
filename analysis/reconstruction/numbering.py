"""Numbering the states in which a diagram is 1, to list or to draw them in bulk."""

import math
import random
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mdd import Diagram
from mdd.support.arrays import Int64s


class Numbering:
    """The states in which a diagram is 1, numbered from 0 as its paths rise."""

    def __init__(self, diagram: Diagram, names: Sequence[str]) -> None:
        frozen, sizes = diagram.freeze(), diagram.manager.variables
        declared = list(sizes)
        self._layers = {declared[layer.variable]: layer for layer in frozen.layers()}
        self._columns = {name: column for column, name in enumerate(names)}
        self._sizes = {name: sizes[name] for name in diagram.manager.order if name in self._columns}
        everything = math.prod(self._sizes.values())
        fits = everything * max(self._sizes.values()) < 1 << 63
        # A node's count is over all the variables, so that skipped levels need no correction.
        counts = np.zeros(frozen.node_count + len(frozen.codes), np.int64 if fits else object)
        counts[frozen.node_count :] = [everything * (code == 1) for code in frozen.codes]
        for _, first, children in reversed(self._layers.values()):
            counts[first : first + len(children)] = counts[children].sum(axis=1) // len(children.T)
        self._counts = counts
        self.count = int(counts[0])

    def states(self, numbers: ArrayLike) -> Int64s:
        """The states with these numbers, with a column for each of the names."""
        rest = np.array(numbers, dtype=self._counts.dtype)
        rows, nodes = np.arange(len(rest)), np.zeros(len(rest), dtype=np.int64)
        states, above = np.empty((len(rest), len(self._columns)), dtype=np.int64), 1
        for name, size in self._sizes.items():
            children = np.repeat(nodes[:, np.newaxis], size, axis=1)
            if layer := self._layers.get(name):
                here = nodes < layer.first + len(layer.children)
                children[here] = layer.children[nodes[here] - layer.first]
            above *= size
            shares = self._counts[children] // above
            ends = np.cumsum(shares, axis=1)
            chosen = (ends <= rest[:, np.newaxis]).sum(axis=1)
            rest -= (ends - shares)[rows, chosen]
            states[:, self._columns[name]], nodes = chosen, children[rows, chosen]
        return states


def draw(total: int, count: int, chance: random.Random) -> list[int]:
    """Distinct random numbers below a total of any size, rising; all if there are too few."""
    drawn: set[int] = set()
    # Floyd's method: unlike random.sample, it takes a total beyond 64 bits.
    for bound in range(max(total - count, 0), total):
        number = chance.randrange(bound + 1)
        drawn.add(bound if number in drawn else number)
    return sorted(drawn)
