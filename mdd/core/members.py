"""A family as an ordinary diagram, for the formats that hold nothing else."""

from collections.abc import Sequence

lazy import numpy as np

from ..flat.family import Family
from .manager import Diagram, Manager

_OUTSIDE = ~0  # ends a path at the first of the values, 0


def membership(family: Family, names: Sequence[str]) -> Diagram:
    """1 at the family's vectors and 0 elsewhere, in a new manager."""
    diagram, counts = family.diagram, family.state_counts
    tested = {layer.variable: layer for layer in diagram.layers()}
    order = list(dict.fromkeys([*tested, *range(len(counts))]))
    pending, tables = np.zeros(1, dtype=np.int64), []
    for variable in order:
        # A node that waits for a later variable goes on only from this one's base state.
        children = np.full((len(pending), counts[variable]), _OUTSIDE)
        children[:, 0] = pending
        if (layer := tested.get(variable)) is not None:
            own = pending < layer.first + len(layer.children)
            children[own] = layer.children[pending[own] - layer.first]
        pending = np.unique(children[children != _OUTSIDE])
        table = np.where(children == _OUTSIDE, _OUTSIDE, np.searchsorted(pending, children))
        tables.append(table[:, ::-1] if family.from_top else table)
    values = [diagram.codes[terminal - diagram.node_count] for terminal in pending]
    manager = Manager.within(family.limits)
    manager.declare_all(dict(zip(names, counts, strict=True)), order)
    if not tables:
        return manager.constant(values[0])
    tables[-1] = np.where(tables[-1] == _OUTSIDE, _OUTSIDE, tables[-1] + 1)
    return manager.from_layers([names[variable] for variable in order], tables, [0, *values])
