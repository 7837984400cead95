"""Fussell-Vesely importance, exactly, without listing the cut vectors.

In a monotone function, x lies at or below a minimal cut vector c with cᵢ = s − 1 exactly if
xᵢ < s and the derivative for the step s → s − 1 is 1 somewhere at or above x. So each step needs
one closure of its derivative. A cut of the whole is a cut of a module joined to a cut that names
the module, so the probabilities multiply down the cascade.
"""

from __future__ import annotations

import numpy as np

import mdd
from mdd import Manager
from mdd.cascade import Cascade, Numbers
from mdd.frozen import FrozenDiagram
from mdd.limits import Limits

from ..scenarios import Probabilities, Scenarios
from ..system import System
from .arithmetic import ratio
from .result import Importance

_Events = list[tuple[int, int, FrozenDiagram]]


def fussell_vesely(
    system: System, level: int = 1, *, probabilities: Probabilities = None, exact: bool = False
) -> Importance:
    """The probability, given that the system is below the level, that it lies at or below a minimal
    cut vector in which the component has made the step.

    Examples
    --------
    >>> ra.fussell_vesely(ra.example("service"), 1, exact=True)["x1"]
    Fraction(15, 62)
    """
    solver, limits = system._solver, system._solver.start()
    scenarios = system._scenarios(probabilities, exact)
    question = solver.compiler.at_least(solver.value_at(solver.checked_level(level)))
    most_values = 2 if solver.compiler.lowered.graph.monotone[question] else 0
    cascade = solver.compiler.cascade(question, limits, most_values)

    def terms(odds: Scenarios) -> tuple[Numbers, Numbers]:
        unavailability = solver.probability_of(range(level), odds, limits)
        return _cut_probabilities(cascade, odds, limits), unavailability

    title = f"Fussell-Vesely importance at level {level}"
    return Importance(title, scenarios, ratio(terms, scenarios), system._columns.states > 0)


def _cut_probabilities(cascade: Cascade, scenarios: Scenarios, limits: Limits) -> Numbers:
    columns, rows = scenarios.columns, scenarios.rows()
    count = len(columns.counts)
    signals = [rows[:, columns.of(number)] for number in range(count)]
    for diagram, feeds in cascade.stages:
        alone = Cascade.of_one(diagram, [signals[feed].shape[1] for feed in feeds])
        signals.append(
            alone.distribution(np.hstack([rows[:, :0], *(signals[f] for f in feeds)]), limits)
        )

    found, known = np.zeros_like(rows), dict[FrozenDiagram, _Events]()
    outside = {len(signals) - 1: np.ones(len(rows), dtype=rows.dtype)}
    for stage, (diagram, feeds) in reversed(list(enumerate(cascade.stages))):
        if count + stage not in outside or not diagram.node_count:
            continue
        inputs = np.hstack([signals[feed] for feed in feeds])
        counts = [signals[feed].shape[1] for feed in feeds]
        if diagram not in known:
            known[diagram] = _events(diagram, counts, cascade.monotone, limits)
        for variable, state, event in known[diagram]:
            feed = feeds[variable]
            limits.check_time()
            chances = Cascade.of_one(event, counts).distribution(inputs, limits)
            others = outside[count + stage] * chances[:, -1]
            if feed >= count:
                outside[feed] = others
            else:
                own = signals[feed][:, :state].sum(axis=1) if cascade.monotone else 1
                found[:, columns.starts[feed] + state] = others * own
    return found


def _events(diagram: FrozenDiagram, counts: list[int], monotone: bool, limits: Limits) -> _Events:
    """For each step that is in some cut vector: that the other variables lie at or below one.

    Unless the function is monotone, also that the variable itself does, and the function is low.
    """
    manager = Manager.within(limits)
    order = list(dict.fromkeys([*diagram.variables, *range(len(counts))]))
    variables = manager.declare_all({str(v): count for v, count in enumerate(counts)}, order)
    works = manager.thaw(diagram, variables) > diagram.codes[0]
    closed = works if monotone else mdd.closure(works, "minimum", "above")
    events = []
    for variable in diagram.variables:
        for state in range(1, counts[variable]):
            upper, lower = (closed.restrict({str(variable): s}) for s in (state, state - 1))
            event = mdd.closure(upper > lower, "maximum", "above")
            if not monotone:
                event &= (variables[variable] < state) & ~works
            if not event.equals(0):
                events.append((variable, state, event.freeze()))
    return events
