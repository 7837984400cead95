"""The most frequent minimal cut sets of a total."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ...model.component import Component
from ...model.model import Model
from ...model.structures import series
from ...system import System, ask_structure
from ..logic.vectors import minimal_cut_vectors
from .terms import SequenceTerm


class CutSet(NamedTuple):
    """An initiating event, and the fewest failures that then lead to one of the sequences."""

    initiator: str
    events: tuple[str, ...]
    frequency: float
    """That of the initiating event, times the probabilities of the events."""


def most_frequent(terms: Sequence[SequenceTerm], count: int) -> list[CutSet]:
    """A set is listed once, and only if no part of it is enough for another of the sequences."""
    by_start: dict[object, list[SequenceTerm]] = {}
    for term in filter(_can_occur, terms):
        read_with = term.system.structure.compiler  # files that were read apart share no event
        by_start.setdefault((term.initiator.name, read_with), []).append(term)
    found = chain.from_iterable(_of_one_start(each, count) for each in by_start.values())
    return sorted((cut for cut in found if cut.frequency), key=lambda cut: -cut.frequency)[:count]


def _can_occur(term: SequenceTerm) -> bool:
    """A cut set ignores what must succeed, and so has a frequency even if that never does."""
    return bool(term.frequency and term.system.unavailability(1, term.started or None))


def _of_one_start(terms: list[SequenceTerm], count: int) -> Iterator[CutSet]:
    first = terms[0]
    system = first.system if len(terms) == 1 else _union([term.system for term in terms])
    family = minimal_cut_vectors(system)
    for vector, probability in family.most_probable(count, first.started):
        events = (
            _spoken(event, state)
            for event, state in zip(system.components, vector, strict=True)
            if state < event.state_count - 1 and event.name != first.initiator.event
        )
        yield CutSet(first.initiator.name, tuple(events), first.frequency * probability)


def _spoken(event: Component, state: int) -> str:
    """A fork with several ways is one component, and a cut set holds a way and those after it."""
    if event.state_count == 2:
        return event.name
    return f"{event.name} {'<=' if state else '='} {event.states[state]}"


def _union(systems: list[System]) -> System:
    """The event that any of the sequences occurs."""
    components = tuple(dict.fromkeys(chain.from_iterable(x.components for x in systems)))
    model = Model("union", series(*(x.model.expression for x in systems)), components, levels=2)
    return System.sharing([model], ask_structure(systems[0]).limits, tolerance=0)[0]
