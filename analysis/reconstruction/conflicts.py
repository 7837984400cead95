"""The fewest claims to set aside, so that the rest fit a monotone system.

Write u → v if u puts the system higher than v allows in a state that is at least as good. That is
a strict partial order, and the claims that fit are its antichains. The heaviest comes from a
minimum cut, in a network where each claim has an *entry*, fed by the source, and an *exit*, which
feeds the sink, both with its count for a capacity. Unlimited edges lead from the entry of u to the
exit of v, and from each exit to its own entry. A cut keeps the claims whose entry is on the
source's side and whose exit is not.

One wrong claim may contradict most of the log, so edges are added only as they are needed. More
edges into an exit that the source can still reach would change neither the flow nor any cut.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
lazy from scipy.sparse import csgraph, csr_array

from mdd.support.arrays import Int64s
from mdd.support.limits import checkpoint

from .dominance import points_below, with_column
from .facts import Tally

type Mask = NDArray[np.bool_]

_FIRST_EDGES_TO_A_ROW = 8
_GROWTH = 8
_BYTES_TO_AN_EDGE = 150


class Conflicts(NamedTuple):
    """The masks are over the claims of a tally."""

    fewest: int
    is_wrong: Mask
    """Every best answer drops it."""
    is_doubtful: Mask
    """Only some do."""
    higher: Int64s
    lower: Int64s
    """Pairs of claims, higher → lower: at least one for each claim that is wrong or doubtful."""


def find_conflicts(tally: Tally) -> Conflicts:
    claims, counts, top = tally.claims, tally.counts, tally.levels - 1
    floors = np.flatnonzero(claims.low > 0)
    floors = floors[np.argsort(-counts[floors], kind="stable")]
    points = with_column(claims.best[floors], top - claims.low[floors])
    lacks_edges, edges_to_a_row = claims.high < top, _FIRST_EDGES_TO_A_ROW
    edges = _within_states(tally)
    found, is_exit_reached = _cut(counts, edges)
    while len(asked := np.flatnonzero(lacks_edges & ~is_exit_reached)):
        most = counts[asked] * edges_to_a_row
        states = with_column(claims.worst[asked], top - claims.high[asked] - 1)
        pairs = points_below(points, states, most)
        lacks_edges[asked] = np.bincount(pairs.states, minlength=len(asked)) == most
        more = floors[pairs.points] * len(counts) + asked[pairs.states]
        edges, edges_to_a_row = np.union1d(edges, more), edges_to_a_row * _GROWTH
        found, is_exit_reached = _cut(counts, edges)
    return found


def _within_states(tally: Tally) -> Int64s:
    """The edges between each claim and the commonest about its state, which are the most useful."""
    claims, states, size = tally.claims, tally.state_numbers, len(tally.counts)
    commonest = np.lexsort((-tally.counts, states))[np.searchsorted(states, states)]
    own = np.flatnonzero(commonest != np.arange(size))
    own = own[(claims.best[own] == claims.worst[own]).all(axis=1)]
    higher, lower = np.concatenate([[own, commonest[own]], [commonest[own], own]], axis=1)
    return np.asarray((higher * size + lower)[claims.low[higher] > claims.high[lower]])


def _cut(counts: Int64s, edges: Int64s) -> tuple[Conflicts, Mask]:
    """What all minimum cuts say, and the exits that are on the source's side in each."""
    higher, lower = np.divmod(edges, max(len(counts), 1))
    is_wrong, is_doubtful, is_exit_reached = np.zeros((3, len(counts)), dtype=np.bool_)
    fewest = 0
    if len(edges):
        checkpoint(_BYTES_TO_AN_EDGE * len(edges))
        involved, ends = np.unique([higher, lower], return_inverse=True)
        fewest, from_source, to_sink, groups = _flow(counts[involved], *ends.reshape(2, -1))
        is_never_kept = to_sink[0] | from_source[1] | (groups[0] == groups[1])
        is_wrong[involved], is_exit_reached[involved] = is_never_kept, from_source[1]
        is_doubtful[involved] = ~is_never_kept & ~(from_source[0] & to_sink[1])
    return Conflicts(fewest, is_wrong, is_doubtful, higher, lower), is_exit_reached


def _flow(counts: Int64s, higher: Int64s, lower: Int64s) -> tuple[int, Mask, Mask, Int64s]:
    """The maximum flow. Then, with a row for the entries and one for the exits: whether the
    residual graph leads there from the source, whether on to the sink, and its strong components.
    """
    size = len(counts)
    entries, exits, source, sink = np.arange(size), size + np.arange(size), 2 * size, 2 * size + 1
    tails = np.concatenate([np.full(size, source), exits, exits, higher], dtype=np.int32)
    heads = np.concatenate([entries, np.full(size, sink), entries, size + lower], dtype=np.int32)
    unlimited = np.full(size + len(higher), counts.sum() + 1)
    capacities = np.concatenate([counts, counts, unlimited], dtype=np.int32)
    network = csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    flow = csgraph.maximum_flow(network, source, sink)
    residual = network - flow.flow > 0
    reached = np.zeros((2, sink + 1), dtype=np.bool_)
    reached[0, csgraph.breadth_first_order(residual, source, return_predecessors=False)] = True
    reached[1, csgraph.breadth_first_order(residual.T, sink, return_predecessors=False)] = True
    _, groups = csgraph.connected_components(residual, connection="strong")
    from_source, to_sink = reached[:, :source].reshape(2, 2, size)
    return int(flow.flow_value), from_source, to_sink, groups[:source].reshape(2, size)
