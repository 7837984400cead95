"""Turning tables of values into layers of nodes, and a diagram back into a table."""

from collections.abc import Sequence

lazy import numpy as np
lazy from numpy.typing import NDArray

from ..errors import InputError
from ..flat.frozen import FrozenDiagram

type Table = NDArray[np.int64]


def of_array(array: Table) -> tuple[list[Table], Table]:
    """The complete tree of an array, with a layer for each axis, and its values."""
    values, ranks = np.unique(array, return_inverse=True)
    layers, width = [], 1
    for count in array.shape[:-1]:
        layers.append(np.arange(width * count).reshape(width, count))
        width *= count
    if array.ndim:
        layers.append(ranks.reshape(width, -1))
    return layers, values


def of_rows(
    states: Table, state_counts: Sequence[int], codes: Table, default: int
) -> tuple[list[Table], Table]:
    """The prefix tree of some rows, in which all other states lead to the default."""
    values, ranks = np.unique(np.append(codes, default), return_inverse=True)
    layers, width = [], 1
    nodes = np.zeros(len(states), dtype=np.int64)
    for column, count in zip(states.T, state_counts, strict=True):
        edges, nodes = np.unique(nodes * count + column, return_inverse=True)
        layers.append(np.full((width, count), ~ranks[-1]))
        layers[-1].flat[edges] = np.arange(width := len(edges))
    leaves = np.empty(width, dtype=np.int64)
    leaves[nodes] = ranks[:-1]
    if np.any(leaves[nodes] != ranks[:-1]):
        raise InputError("two rows have the same states and different values")
    layers[-1].flat[edges] = leaves
    return layers, values


def to_array(diagram: FrozenDiagram, order: Sequence[int], state_counts: Sequence[int]) -> Table:
    """The code of the value in every state, with axis v for variable v."""
    layers = {layer.variable: layer for layer in diagram.layers()}
    nodes = np.zeros(1, dtype=np.uint32)
    for variable in order:
        children = np.repeat(nodes[:, np.newaxis], state_counts[variable], axis=1)
        if layer := layers.get(variable):
            here = np.flatnonzero(nodes < layer.first + len(layer.children))
            children[here] = layer.children[nodes[here] - layer.first]
        nodes = children.ravel()
    codes: Table = np.array(diagram.codes, dtype=np.int64)[nodes - diagram.node_count]
    return codes.reshape([state_counts[v] for v in order]).transpose(np.argsort(order).tolist())
