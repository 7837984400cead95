"""The probability that a step is part of a cut vector that has occurred, without listing any.

In a monotone function, x lies at or below a minimal cut vector c with cᵢ = s − 1 exactly if
xᵢ < s and the derivative for the step s → s − 1 is 1 somewhere at or above x. So each step needs
one closure of its derivative. A cut of the whole is a cut of a module joined to a cut that names
the module, so the probabilities multiply down the cascade.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

lazy import numpy as np

import mdd
from mdd import Manager
from mdd.flat.cascade import Cascade, Numbers
from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import Limits, paced

from .scenarios import Scenarios


def cut_probabilities(cascade: Cascade, scenarios: Scenarios, limits: Limits) -> Numbers:
    """For the step down out of each state. The links of the cascade have two values."""
    rows, starts = scenarios.rows(), cascade.signal_starts
    signals = cascade.signals(rows, limits)
    found = np.zeros_like(signals)
    modules: list[tuple[int, list[int]]] = []  # the columns of its result's step, and of its inputs
    shapes = defaultdict[tuple[FrozenDiagram, tuple[int, ...]], list[list[int]]](list)
    for result, (diagram, feeds) in enumerate(paced(cascade.stages), len(cascade.state_counts)):
        if len(diagram.codes) > 1:
            spans = [range(starts[feed], starts[feed + 1]) for feed in feeds]
            modules.append((starts[result] + 1, own := [at for span in spans for at in span]))
            shapes[diagram, tuple(map(len, spans))].append(own)

    for (diagram, counts), listed in shapes.items():
        # The modules of one shape are one batch.
        columns, firsts = np.array(listed), [0, *accumulate(counts)]
        inputs = signals[:, columns].reshape(-1, firsts[-1])
        if cascade.monotone:
            events = diagram.pivotal_closures(limits)
        else:
            events = _events_unless_monotone(diagram, counts, limits)
        for variable, state, event in events:
            limits.check_time()
            if event.codes != (0,):
                chances = Cascade.of_one(event, counts).distribution(inputs, limits)[:, -1]
                found[:, columns[:, firsts[variable] + state]] = chances.reshape(len(rows), -1)

    found[:, -1] = 1
    for step, own in reversed(modules):
        found[:, own] *= found[:, [step]]
    found = found[:, : rows.shape[1]]
    return found * scenarios.columns.below(rows) if cascade.monotone else found


def _events_unless_monotone(
    diagram: FrozenDiagram, counts: Sequence[int], limits: Limits
) -> Iterator[tuple[int, int, FrozenDiagram]]:
    """For each step: that x lies at or below a cut vector with it, and the function is low."""
    manager = Manager.within(limits)
    order = list(dict.fromkeys([*diagram.variables, *range(len(counts))]))
    variables = manager.declare_all({str(v): count for v, count in enumerate(counts)}, order)
    works = manager.thaw(diagram, variables) > diagram.codes[0]
    closed = mdd.closure(works, "minimum", "above").freeze()
    for variable, state, closure in closed.pivotal_closures(limits):
        event = manager.thaw(closure, variables) & (variables[variable] < state) & ~works
        yield variable, state, event.freeze()
