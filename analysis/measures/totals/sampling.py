"""A total under samples of its uncertain parameters, each drawn once for all sequences."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint, paced

from ...model.checks import checked_count
from ...model.component import Component
from ...model.laws.quantity import Valuation, is_random
from ...system import ask_structure
from ..time.rows import about, chunks
from ..uncertain.sample import Sample
from ..uncertain.sampling import warn_of_strays
from .terms import SequenceTerm


def is_uncertain(terms: Sequence[SequenceTerm]) -> bool:
    return any(_uncertain(term) or is_random(term.initiator.frequency or 0.0) for term in terms)


def sample(terms: Sequence[SequenceTerm], samples: int, seed: int) -> Sample:
    samples = checked_count("samples", samples, 2)
    generator = np.random.default_rng(checked_count("seed", seed))
    events = list(dict.fromkeys(chain.from_iterable(map(_uncertain, terms))))
    sums, strays = [], 0
    with ask_structure(terms[0].system).limits.enforced():
        checkpoint(16 * samples)  # for the sums, and for joining them
        for chunk in chunks(events, samples):
            valuation = Valuation(None, generator, chunk.stop - chunk.start)
            sums.append(_sum(terms, {x: _rows(x, valuation) for x in paced(events)}, valuation))
            strays += valuation.strays
    warn_of_strays(strays)
    return Sample(np.concatenate(sums))


def _uncertain(term: SequenceTerm) -> list[Component]:
    events = (x for x in term.system.components if x.name != term.initiator.event)
    return [x for x in events if x.law is not None and x.law.is_random]


def _rows(event: Component, valuation: Valuation) -> Floats:
    assert event.law is not None
    _move(valuation, event.mission_time)
    with about(event):
        return np.broadcast_to(event.law.rows(valuation), (valuation.samples, event.state_count))


def _sum(
    terms: Sequence[SequenceTerm], rows: dict[Component, Floats], valuation: Valuation
) -> Floats:
    total, frequencies = np.zeros(valuation.samples), {}
    for term in terms:
        if (start := term.initiator) not in frequencies:
            _move(valuation, start.mission_time)
            frequencies[start] = valuation.within(start.frequency or 0.0, "a frequency")
        given = {event.name: rows[event] for event in _uncertain(term)}
        total += frequencies[start] * term.system.unavailability(1, {**given, **term.started})
    return total


def _move(valuation: Valuation, time: float | None) -> None:
    time = np.inf if time is None else time  # the steady state
    if valuation.time != time:
        valuation.move_to(time)
