"""The importance of each event for a sum of frequencies, F = Σ f·P.

F is linear in each event's probabilities, so its value given an event's state is the same sum of
the sequences' conditional probabilities. A sequence without the event keeps its own.
"""

from collections.abc import Sequence

lazy import numpy as np

from mdd.flat.cascade import Numbers

from ...solve.columns import Columns
from ...solve.query import BELOW, Query
from ...solve.scenarios import Scenarios
from ...system import ask
from ..importance.arithmetic import divide
from ..importance.gradients import slopes
from ..importance.result import Importance
from .terms import SequenceTerm, events_of

TOTAL_MEASURES = ("removable-share", "birnbaum", "raw", "rrw")
_ROUNDING = 1e-13  # of the frequencies that a difference is taken between


def importance(terms: Sequence[SequenceTerm], name: str) -> dict[str, Importance]:
    """A table for each of the `TOTAL_MEASURES`."""
    columns = Columns(events_of(terms))
    total, sums = 0.0, np.zeros((6, len(columns.components)))
    for term in terms:
        query = ask(term.system, term.started or None).at(1)
        own = float(query.unavailability()[0, 0])
        figures = np.zeros_like(sums)
        figures[:2] = own
        names = [each.name for each in term.system.components]
        if kept := [place for place, name in enumerate(names) if name != term.initiator.event]:
            figures[:, [columns.numbers[names[x]] for x in kept]] = _figures(query, own)[:, kept]
        total += term.frequency * own
        sums += term.frequency * figures
    at_worst, at_best, gain, slope, *doubts = sums
    # An event that only moves frequency between the total's sequences has none of its own.
    gain, slope = np.where(abs(sums[2:4]) > _ROUNDING * np.array(doubts), (gain, slope), 0)
    whole = np.array([total])
    tables = {
        "Removable share": divide(gain, whole),
        "Birnbaum importance": slope,
        "Risk achievement worth": divide(at_worst, whole),
        "Risk reduction worth": divide(whole, at_best),
    }
    return {
        measure: Importance(f"{title} for {name}", Scenarios.none(columns), figures[np.newaxis])
        for measure, (title, figures) in zip(TOTAL_MEASURES, tables.items(), strict=True)
    }


def _figures(query: Query, own: float) -> Numbers:
    """A row each: the probability with an event at its worst, and at its best; what its best state
    saves, on the mean and on the worst; and the size of what was subtracted to find those two.
    """
    columns, given = query.columns, query.conditional(BELOW)[0]
    at_worst, at_best = given[columns.starts], given[columns.starts + columns.counts - 1]
    if not query.is_monotone_by_form:
        savings = own - at_best, at_worst - at_best
        return np.array([at_worst, at_best, *savings, own + at_best, at_worst + at_best])
    steps = slopes(query)[0]
    weighted = steps * columns.below(query.scenarios.rows())[0]
    gain, slope = np.add.reduceat([weighted, steps], columns.starts, axis=1)
    return np.array([at_worst, at_best, gain, slope, gain, slope])
