"""The most probable states of a cascade's inputs in which it takes one of some values.

A state's *cost* is minus the logarithm of its probability, and its *regret* is how far that lies
above the cost of its signal's likeliest state. A variable that a path skips so costs nothing. One
pass up finds the least regret from each node to each value. With that, a walk down follows a best
path, and notes each turn that it did not take. The next best state begins with the cheapest of all
turns noted so far (Lawler's partition), so each state takes one walk.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Floats
from ..support.limits import Limits
from .cascade import Cascade

type _Place = tuple[int, int, int, int, _Place] | None
"""A stage, the value that it must take, a step and a node in it; and where to go on after it."""
type _Taken = tuple[int, int, _Taken] | None
"""A signal, its state, and those that were taken before."""


class _Step(NamedTuple):
    signal: int
    nodes: range = range(0)
    """Those that test it."""
    children: NDArray[np.uint32] = np.empty((0, 0), np.uint32)


def likeliest_states(
    cascade: Cascade, chosen: Sequence[bool], rows: Sequence[Floats], limits: Limits
) -> Iterator[list[int]]:
    """All that are possible, the likeliest first. `rows` has each input's probabilities."""
    search, ticks = _Search(cascade, chosen, rows, limits), count()
    start: _Place = len(cascade.stages), 0, 0, 0, None
    untried: list[tuple[float, int, _Place, _Taken]] = []
    if search.is_possible:
        untried.append((0.0, next(ticks), start, None))
    while untried:
        limits.check_time()
        regret, _, place, taken = heapq.heappop(untried)
        while place:
            (least, state, signal, place), *others = sorted(search.turns(place))
            for more, other, _, onward in others:
                turn = regret + (more - least), next(ticks), onward, (signal, other, taken)
                heapq.heappush(untried, turn)
            taken = signal, state, taken
        states: dict[int, int] = {}
        while taken:
            signal, states[signal], taken = taken
        yield [states[number] for number in range(len(rows))]


class _Search:
    """A last stage is added, which asks for a chosen value and then for the unused inputs."""

    def __init__(
        self, cascade: Cascade, chosen: Sequence[bool], rows: Sequence[Floats], limits: Limits
    ) -> None:
        with np.errstate(divide="ignore"):
            self._regrets = [_regrets(-np.log(row)) for row in rows]
        self._inputs = len(rows)
        self._steps: list[list[_Step]] = []
        self._to_go: list[Floats] = []
        last = len(cascade.stages) - 1
        for number, (diagram, feeds) in enumerate(cascade.stages):
            steps = [
                _Step(feeds[variable], range(first, first + len(children)), children)
                for variable, first, children in diagram.layers()
            ]
            ends = np.array([chosen]).T if number == last else np.eye(len(diagram.codes))
            self._add(steps, np.where(ends, 0, math.inf), limits)
        self.is_possible = self._to_go[-1][0, 0] < math.inf
        used = {step.signal for steps in self._steps for step in steps}
        self._steps.append([_Step(x) for x in range(len(self._regrets))[::-1] if x not in used])
        self._to_go.append(np.zeros((1, 1)))

    def _add(self, steps: list[_Step], ends: Floats, limits: Limits) -> None:
        inner = sum(len(step.nodes) for step in steps)
        limits.check_memory(8 * inner * ends.shape[1])
        to_go = np.concatenate([np.full((inner, ends.shape[1]), math.inf), ends])
        for signal, nodes, children in reversed(steps):
            limits.check_time()
            own = to_go[nodes.start : nodes.stop]
            for regret, targets in zip(self._regrets[signal], children.T, strict=True):
                np.minimum(own, to_go[targets] + regret, out=own)
        self._steps.append(steps)
        self._to_go.append(to_go)
        self._regrets.append(_regrets(to_go[0]))

    def turns(self, place: _Place) -> Iterator[tuple[float, int, int, _Place]]:
        """For each state that can be taken: the least regret, it, its signal, and what follows."""
        assert place
        stage, value, step, node, after = place
        signal, nodes, children = self._steps[stage][step]
        for state, regret in enumerate(self._regrets[signal]):
            child = children.item(node - nodes.start, state) if node in nodes else node
            if (total := regret + self._to_go[stage].item(child, value)) < math.inf:
                onward = self._going_on(stage, value, step + 1, child, after)
                if signal >= self._inputs:
                    onward = self._going_on(signal - self._inputs, state, 0, 0, onward)
                yield total, state, signal, onward

    def _going_on(self, stage: int, value: int, step: int, node: int, after: _Place) -> _Place:
        return (stage, value, step, node, after) if step < len(self._steps[stage]) else after


def _regrets(costs: Floats) -> list[float]:
    least = costs.min()
    return list((costs - least if least < math.inf else costs).tolist())
