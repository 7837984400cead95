"""Diagrams of counting and adding, laid out from the top. Gate by gate they would cost far more."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from mdd.errors import InputError, MemoryLimitError
from mdd.frozen import FrozenDiagram
from mdd.limits import Limits

_BYTES_PER_EDGE = 24


def counter(k: int, count: int, limits: Limits) -> FrozenDiagram:
    """1 where at least k of so many binary variables are 1."""
    _check_room(2 * k * (count - k + 1), limits)
    return _small_counter(k, count) if count <= 32 else _counter(k, count)


def _counter(k: int, count: int) -> FrozenDiagram:
    layers = []
    for read in range(count):
        fewest, fewest_after = max(0, k - count + read), max(0, k - count + read + 1)
        ones = np.arange(fewest, min(read + 1, k))[:, np.newaxis] + [0, 1]
        layers.append(
            np.where(ones == k, ~1, np.where(ones < fewest_after, ~0, ones - fewest_after))
        )
    return FrozenDiagram.from_layers(layers, [0, 1])


_small_counter = functools.cache(_counter)


def adder(terms: Sequence[Sequence[int]], limits: Limits) -> FrozenDiagram:
    """The sum of ``terms[v][state of v]`` over the variables v."""
    if sum(max(map(abs, values)) for values in terms) >= 2**63:
        raise InputError("a sum does not fit in 64 bits")
    layers, sums, edges = [], np.zeros(1, dtype=np.int64), 0
    for values in terms:
        _check_room(edges := edges + len(sums) * len(values), limits)
        limits.check_time()
        sums, targets = np.unique(np.add.outer(sums, values), return_inverse=True)
        layers.append(targets.astype(np.int32).reshape(-1, len(values)))
    return FrozenDiagram.from_layers(layers, sums)


def _check_room(edges: int, limits: Limits) -> None:
    if edges * _BYTES_PER_EDGE > limits.memory:
        raise MemoryLimitError(f"the memory limit of {limits.memory / 1e6:.5g} MB was reached")
