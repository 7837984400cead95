"""The sequences of a total, each as a frequency times a probability given its start."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from ...model.component import Component
from ...model.sequence import Initiator
from ...solve.scenarios import Fixed, fixed
from ...system import System
from .selection import checked_weight


class SequenceTerm(NamedTuple):
    system: System
    initiator: Initiator
    frequency: float
    """Of the initiating event."""

    @classmethod
    def of(cls, system: System) -> Self:
        checked_weight(system.model)
        initiator = system.model.initiator or Initiator(system.name)
        return cls(system, initiator, initiator.point_frequency or 0.0)

    @property
    def started(self) -> dict[str, Fixed]:
        """The probabilities under which the initiating event has occurred."""
        return {self.initiator.event: fixed(0)} if self.initiator.event else {}


def events_of(terms: Iterable[SequenceTerm]) -> tuple[Component, ...]:
    """One for each name, and none for an initiating event."""
    events: dict[str, Component] = {}
    for term in terms:
        for event in term.system.components:
            if event.name != term.initiator.event:
                events.setdefault(event.name, event)
    return tuple(events.values())
