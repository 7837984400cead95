"""The Markov chain of the states in which a system works, read off its diagram."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
lazy from scipy.sparse import csr_array
lazy from scipy.sparse.csgraph import connected_components, dijkstra

from mdd.errors import LimitError
from mdd.flat.frozen import FrozenDiagram, Layer
from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint

from ...model.laws.transient import Transient
from .processes import Process

type Indexes = NDArray[np.integer]

MOST_STATES = 1 << 21
_MOST_STEPS = 25 * MOST_STATES
_BYTES_FOR_A_STEP = 48


class Stretch(NamedTuple):
    """Layers of a diagram of 0 and 1, which every path to 1 enters by their first node."""

    layers: Sequence[Layer]
    zero: int

    @property
    def variables(self) -> list[int]:
        return [layer.variable for layer in self.layers]

    def working_vector(self) -> dict[int, int]:
        """A state of each variable with which the stretch is passed."""
        node, vector = self.layers[0].first, {}
        for variable, first, children in self.layers:
            row = children[node - first] if node < first + len(children) else [node]
            vector[variable] = int(np.flatnonzero(np.asarray(row) != self.zero)[-1])
            node = int(row[vector[variable]])
        return vector


def stretches(diagram: FrozenDiagram) -> Iterator[Stretch]:
    """Its parts in series, which have no variable in common."""
    zero, furthest, layers = diagram.node_count, 0, list[Layer]()
    for layer in diagram.layers():
        if layers and furthest <= layer.first:
            yield Stretch(layers, zero)
            layers = []
        layers.append(layer)
        furthest = max(furthest, int(layer.children[layer.children != zero].max()))
    if layers:
        yield Stretch(layers, zero)


class WorkingStates:
    """The combinations of the states of some processes with which a stretch is passed.

    They are the leaves of a tree that has a level for each process, and are numbered in its order.
    """

    def __init__(self, stretch: Stretch, factors: Sequence[tuple[Sequence[int], Process]]) -> None:
        """Each factor is some variables and their process; in the order of their first layers."""
        owners = {v: (f, i) for f, (some, _) in enumerate(factors) for i, v in enumerate(some)}
        _check(_count(stretch, factors, owners), MOST_STATES, "states")
        nodes: Indexes = np.array([stretch.layers[0].first])
        states, self._children = list[Indexes](), []
        above: list[Indexes] = []  # for each level, the branch of each combination so far
        for variable, first, children in stretch.layers:
            factor, place = owners[variable]
            seen = factors[factor][1].seen[:, place]
            if factor == len(states):
                count = len(nodes)
                _check(count * len(seen), 4 * MOST_STATES, "states")
                checkpoint(16 * count * len(seen) * (factor + 2))
                parents, added = np.divmod(np.arange(count * len(seen)), len(seen))
                nodes, states = (
                    nodes[parents],
                    [*(x[parents] for x in states), added.astype(np.int32)],
                )
            nodes = _descended(nodes, first, children, seen[states[factor]])
            if not (works := nodes != stretch.zero).all():
                nodes, states = nodes[works], [x[works] for x in states]
        self.count, self._states = len(nodes), states
        branches: Indexes = np.zeros(len(nodes), np.int32)
        for own, (_, process) in zip(states, factors, strict=True):
            above.append(branches)
            is_new = (np.diff(branches, prepend=-1) != 0) | (np.diff(own, prepend=-1) != 0)
            # The last row is where a combination that does not work stays, as -1.
            table = np.full((branches.max(initial=0) + 2, len(process.initial)), -1, np.int32)
            table[branches, own] = following = np.cumsum(is_new, dtype=np.int32) - 1
            self._children.append(table)
            branches = following
        self._branches = above

    def chain(self, processes: Sequence[Process]) -> tuple[float, Transient | None]:
        """The probability of being down at first; and the chain, unless that is certain."""
        down, initial = self._initial(processes)
        if not initial.any():
            return down, None
        steps = sum(
            int(np.diff(p.rates.indptr)[x].sum())
            for p, x in zip(processes, self._states, strict=True)
        )
        _check(steps, _MOST_STEPS, "steps")
        checkpoint(_BYTES_FOR_A_STEP * steps)
        leaks = np.zeros(self.count)
        sources: list[Indexes] = [np.zeros(0, np.int32)]
        targets, values = list(sources), list[Floats]([np.zeros(0)])
        for rows, reached, rates in self._steps(processes):
            leaks[rows[reached < 0]] += rates[reached < 0]
            kept = (reached >= 0) & (rates > 0)
            sources.append(rows[kept])
            targets.append(reached[kept])
            values.append(rates[kept])
        entries = np.concatenate(values), (np.concatenate(sources), np.concatenate(targets))
        matrix = csr_array(entries, (self.count, self.count))
        if connected_components(matrix, connection="strong")[0] > 1:
            distances = dijkstra(
                matrix, indices=np.flatnonzero(initial), min_only=True, unweighted=True
            )
            reached = np.flatnonzero(np.isfinite(distances))
            matrix, leaks, initial = matrix[reached][:, reached], leaks[reached], initial[reached]
        return down, Transient(matrix, leaks, initial, all(x.is_reversible for x in processes))

    def _initial(self, processes: Sequence[Process]) -> tuple[float, Floats]:
        down, masses = 0.0, np.ones(1)
        for table, process in zip(self._children, processes, strict=True):
            joint = np.outer(masses, process.initial)
            works = table[: len(masses)] >= 0
            down, masses = down + float(joint[~works].sum()), joint[works]
        return down, masses

    def _steps(self, processes: Sequence[Process]) -> Iterator[tuple[Indexes, Indexes, Floats]]:
        """Combinations, those that a step takes them to or else -1, and the rates of the steps."""
        for factor, process in enumerate(processes):
            starts, own = process.rates.indptr, self._states[factor]
            for slot in range(np.diff(starts).max()):
                checkpoint()
                rows = np.flatnonzero(np.diff(starts)[own] > slot).astype(np.int32)
                entries = starts[own[rows]] + slot
                reached = self._children[factor][
                    self._branches[factor][rows], process.rates.indices[entries]
                ]
                for table, states in zip(
                    self._children[factor + 1 :], self._states[factor + 1 :], strict=True
                ):
                    reached = table[reached, states if len(rows) == self.count else states[rows]]
                yield rows, reached, process.rates.data[entries]


def _count(
    stretch: Stretch,
    factors: Sequence[tuple[Sequence[int], Process]],
    owners: Mapping[int, tuple[int, int]],
) -> float:
    """Of the working states, unlisted: a factor's state is forgotten at its last layer."""
    nodes: Indexes = np.array([stretch.layers[0].first])
    ways, states = np.ones(1), dict[int, Indexes]()
    for variable, first, children in stretch.layers:
        factor, place = owners[variable]
        variables, process = factors[factor]
        if place == 0:
            size = len(nodes) * len(process.seen)
            _check(size, 4 * MOST_STATES, "states")
            checkpoint(16 * size * (len(states) + 3))
            parents, own = np.divmod(np.arange(size), len(process.seen))
            nodes, ways = nodes[parents], ways[parents]
            states = {other: x[parents] for other, x in states.items()} | {factor: own}
        nodes = _descended(nodes, first, children, process.seen[states[factor], place])
        if place == len(variables) - 1:
            del states[factor]
            works = nodes != stretch.zero
            rows = np.column_stack([nodes, *states.values()])[works]
            rows, numbers = np.unique(rows, axis=0, return_inverse=True)
            nodes, states = rows[:, 0], dict(zip(states, rows.T[1:], strict=True))
            ways = np.bincount(numbers.ravel(), ways[works]).astype(float)
    return float(ways.sum())


def _descended(nodes: Indexes, first: int, children: Indexes, states: Indexes) -> Indexes:
    """Past the layer that has these children, where its variable is in these states."""
    is_here = (first <= nodes) & (nodes < first + len(children))
    return np.where(is_here, children[np.where(is_here, nodes - first, 0), states], nodes)


def _check(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(f"the chain of the working states has more than {limit:,} {what}")
