"""The diagram of a sum, laid out from the top. Term by term it would cost far more."""

from __future__ import annotations

from collections.abc import Sequence

from mdd.arrays import np
from mdd.errors import InputError, MemoryLimitError
from mdd.frozen import FrozenDiagram
from mdd.limits import Limits

_BYTES_PER_EDGE = 24


def adder(terms: Sequence[Sequence[int]], limits: Limits) -> FrozenDiagram:
    """The sum of ``terms[v][state of v]`` over the variables v."""
    if sum(max(map(abs, values)) for values in terms) >= 2**63:
        raise InputError("a sum does not fit in 64 bits")
    layers, sums, edges = [], np.zeros(1, dtype=np.int64), 0
    for values in terms:
        edges += len(sums) * len(values)
        if edges * _BYTES_PER_EDGE > limits.memory:
            raise MemoryLimitError(f"the memory limit of {limits.memory / 1e6:.5g} MB was reached")
        limits.check_time()
        sums, targets = np.unique(np.add.outer(sums, values), return_inverse=True)
        layers.append(targets.astype(np.int32).reshape(-1, len(values)))
    return FrozenDiagram.from_layers(layers, sums)
