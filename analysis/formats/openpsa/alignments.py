"""Alignments: the phases in which a plant spends its time, each with settings of its own."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...model.checks import drained
from ...model.expression import Expression
from ...model.laws.quantity import Value
from ..fault_tree.connectives import all_of, any_of
from .elements import Element
from .event_trees import Register
from .formulas import in_state
from .variants import SETTERS, Settings, Situation, Variants


class AlignmentPhase(NamedTuple):
    name: str
    settings: Settings


class Alignment:
    """One added component picks the phase, so a probability is the mean over the phases."""

    def __init__(self, element: Element, variants: Variants) -> None:
        self.element, self.name = element, element.name
        parts = Register()
        fractions: list[Value | None] = []
        for part in element.check(1, math.inf):
            if part.tag != "define-phase":
                raise part.refusal("in an alignment", ["define-phase"])
            parts.add(part)
            if not 0 <= (fraction := part.number("time-fraction")) <= 1:
                raise part.error(f"the time-fraction of {part} must be from 0 to 1, not {fraction}")
            fractions.append(fraction)
        self.phases = [AlignmentPhase(x.name, _settings(x, variants)) for x in element.children]
        # The first phase is the usual one, and so the best state.
        names = [phase.name for phase in reversed(self.phases)]
        self._picker = variants.events.choice(f"{self.name}.phase", names, fractions[::-1], element)

    def mean(self, events: Sequence[Expression]) -> Expression:
        """The event which in each phase is the one that is given for that phase."""
        if all(event is events[0] for event in events):
            return events[0]
        by_state = enumerate(reversed(events))
        return any_of(*(all_of(in_state(self._picker, state), x) for state, x in by_state))


def alignments(elements: list[Element], variants: Variants) -> list[Alignment]:
    register = Register()
    for element in elements:
        register.add(element)
    return [Alignment(element, variants) for element in elements]


def _settings(phase: Element, variants: Variants) -> Settings:
    settings: Settings = frozenset()
    stack = phase.check(0, math.inf)[::-1]
    for instruction in drained(stack):
        if instruction.tag == "block":
            stack += reversed(instruction.check(0, math.inf))
        elif instruction.tag in SETTERS:
            settings = variants.after(instruction, Situation(settings))
        else:
            raise instruction.refusal("in a phase", SETTERS)
    return settings
