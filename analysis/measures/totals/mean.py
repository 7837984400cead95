"""A total's mean over a period, which one instant between proof tests would hide."""

import math
from collections.abc import Iterable

import numpy as np

from mdd.flat.cascade import Numbers

from ...model.laws.quantity import Valuation
from ...solve.scenarios import Given
from ...system import ask_structure
from ..time.averages import average
from ..time.rows import chunks, rows_in
from .terms import SequenceTerm


def mean_frequency(terms: Iterable[SequenceTerm], start: float, end: float) -> float:
    return math.fsum(term.frequency * _mean_probability(term, start, end) for term in terms)


def _mean_probability(term: SequenceTerm, start: float, end: float) -> float:
    system = term.system

    def at(times: Numbers) -> Numbers:
        given: dict[str, Given] = {**rows_in(system.components, Valuation(times)), **term.started}
        return np.broadcast_to(system.unavailability(1, given), times.shape)

    def curve(times: Numbers) -> Numbers:
        pieces = [at(times[x]) for x in chunks(system.components, len(times))]
        return np.concatenate(pieces)[:, np.newaxis]

    return float(average(ask_structure(system), start, end, curve)[0])
