"""Which undetermined states are the most worth observing."""

import random
from typing import NamedTuple

import numpy as np

from mdd import Diagram
from mdd.support.arrays import Floats, Int64s

from .bounds import Bounds
from .numbering import Numbering, draw

_MOST_CANDIDATES, _FEWEST_CANDIDATES = 256, 32
_NODE_VISITS = 1 << 28


class Suggestion(NamedTuple):
    """An undetermined state, and what is to be gained by observing it."""

    state: tuple[int, ...]
    lowest: int
    highest: int
    settles: float
    """Whatever the answer, the bounds narrow in states of at least this probability."""


def suggest(bounds: Bounds, count: int, candidates: int, chance: random.Random) -> list[Suggestion]:
    """The best of so many candidates: half are drawn, and the rest lie next to the best."""
    if not count or bounds.lower.equals(bounds.upper):
        return []
    candidates = max(candidates, count)
    states = _drawn(bounds, candidates, chance)
    if len(states) > candidates:
        states = states[: max(candidates // 2, count, 1)]
    scores = sure_to_settle(bounds, states)
    nearby = _neighbours(bounds, states[np.argsort(-scores)], candidates - len(states))
    if len(nearby):
        states = np.concatenate([states, nearby])
        scores = np.concatenate([scores, sure_to_settle(bounds, nearby)])
    best = np.lexsort((*states.T[::-1], -scores))[:count]
    states, scores = states[best], scores[best]
    columns = bounds.lowest(states).tolist(), bounds.highest(states).tolist(), scores.tolist()
    return list(map(Suggestion, map(tuple, states.tolist()), *columns, strict=True))


def affordable_candidates(bounds: Bounds) -> int:
    """Each candidate costs a pass over both bounds."""
    nodes = 1 + bounds.lower.node_count + bounds.upper.node_count
    return min(max(_NODE_VISITS // nodes, _FEWEST_CANDIDATES), _MOST_CANDIDATES)


def sure_to_settle(bounds: Bounds, states: Int64s) -> Floats:
    """For each state, the least over its answers of the probability where the bounds narrow."""
    above = _within_cones(bounds, bounds.lower, states, np.greater_equal)
    below = _within_cones(bounds, bounds.upper, states, np.less_equal)
    raised, lowered = np.zeros_like(above), np.zeros_like(below)
    raised[:, 1:] = np.cumsum(above, axis=1)[:, :-1]
    lowered[:, :-1] = np.cumsum(below[:, ::-1], axis=1)[:, -2::-1]
    answers = np.arange(bounds.levels)
    lowest, highest = bounds.lowest(states)[:, np.newaxis], bounds.highest(states)[:, np.newaxis]
    # An answer strictly inside moves both bounds of the state itself, which counts only once.
    own = np.prod([row[x] for row, x in zip(bounds.weights, states.T, strict=True)], axis=0)
    narrowed = raised + lowered - own[:, np.newaxis] * ((lowest < answers) & (answers < highest))
    is_possible = (lowest <= answers) & (answers <= highest)
    return np.asarray(np.where(is_possible, narrowed, np.inf).min(axis=1))


def _within_cones(bounds: Bounds, diagram: Diagram, states: Int64s, side: np.ufunc) -> Floats:
    """The probability of being on one side of each state while the diagram has each level."""
    mass, rows = np.ones(len(states)), []
    for weights, column in zip(bounds.weights, states.T, strict=True):
        kept = weights * side(np.arange(len(weights)), column[:, np.newaxis])
        totals = kept.sum(axis=1, keepdims=True)
        mass *= totals[:, 0]
        rows.append(np.divide(kept, totals, out=np.tile(weights, (len(kept), 1)), where=totals > 0))
    return mass[:, np.newaxis] * bounds.level_probabilities(diagram, rows)


def _drawn(bounds: Bounds, wanted: int, chance: random.Random) -> Int64s:
    """More than the wanted number of undetermined states, or all; likely ones come early."""
    generator = np.random.default_rng(chance.getrandbits(64))
    # From the components' own probabilities, through ever flatter ones, to equal ones.
    flatness = np.linspace(1, 0, 8 * wanted)[:, np.newaxis]
    columns = []
    for weights in bounds.weights:
        ends = np.cumsum(weights**flatness, axis=1)
        columns.append(
            (ends[:, :-1] <= generator.random(flatness.shape) * ends[:, -1:]).sum(axis=1)
        )
    states = _undetermined(bounds, np.transpose(columns))
    for gap in bounds.gaps() if len(states) <= wanted else ():
        numbering = Numbering(gap, bounds.names)
        numbers = draw(numbering.count, wanted + 1, chance)
        chance.shuffle(numbers)
        likeliest = _likeliest(bounds, gap, wanted // 4) if numbering.count > wanted else states[:0]
        states = _distinct(np.concatenate([likeliest, states, numbering.states(numbers)]))
        if len(states) > wanted:
            break
    return states


def _likeliest(bounds: Bounds, gap: Diagram, count: int) -> Int64s:
    weights = dict(zip(bounds.names, bounds.weights, strict=True))
    declared = list(bounds.manager.variables)
    found = gap.family(1).heaviest([weights[name].tolist() for name in declared], count)
    states = np.array(found, dtype=np.int64).reshape(-1, len(declared))
    return states[:, [declared.index(name) for name in bounds.names]]


def _neighbours(bounds: Bounds, states: Int64s, wanted: int) -> Int64s:
    """Other undetermined states that are one step from the first of these."""
    sizes = np.array([component.state_count for component in bounds.components])
    moves = np.arange(min(4 * wanted, 2 * states.size))
    nearby = states[moves // (2 * len(sizes))]
    nearby[moves, moves // 2 % len(sizes)] += 2 * (moves % 2) - 1
    nearby = nearby[((nearby >= 0) & (nearby < sizes)).all(axis=1)]
    return _undetermined(bounds, np.concatenate([states, nearby]))[len(states) :][:wanted]


def _undetermined(bounds: Bounds, states: Int64s) -> Int64s:
    return _distinct(states[bounds.lowest(states) < bounds.highest(states)])


def _distinct(states: Int64s) -> Int64s:
    """Each state once, in the order in which they first come."""
    whole = np.ascontiguousarray(states).view(f"V{states.itemsize * states.shape[1]}")
    return states[np.sort(np.unique(whole.ravel(), return_index=True)[1])]
