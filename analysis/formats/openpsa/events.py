"""Basic events as components."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from mdd.distributions import complement
from mdd.errors import InputError

from ...model.component import Component
from .elements import Element
from .names import Definition

if TYPE_CHECKING:
    from ...model.quantity import Value
    from .stochastic import Calculator


class Events:
    """Makes the components of a model, and remembers their order and what they assume."""

    def __init__(self, mission_time: float | None) -> None:
        self._mission_time = mission_time
        self.positions: dict[Component, int] = {}
        self.assumptions: dict[Component, tuple[str, ...]] = {}

    @cached_property
    def calculator(self) -> Calculator:
        from .stochastic import Calculator

        return Calculator(self._mission_time)

    def define(self, definition: Definition) -> Component:
        """The component for a <define-basic-event>."""
        name, element = definition.name, definition.element
        if not element.check(0, 1):
            return self._add(Component(name, states=2))
        term = element.children[0]
        if term.tag == "float":
            term.check()
            return self.basic(name, term.number("value"), term)
        return self.basic(name, self.calculator.value(element, definition.scope), term)

    def basic(self, name: str, probability: Value, source: Element) -> Component:
        """An event that occurs with that probability."""
        point = (
            probability if isinstance(probability, float) else self.calculator.point(probability)
        )
        if not 0 <= point <= 1:
            raise source.error(f"the probability of {name!r} must be from 0 to 1, not {point!r}")
        if isinstance(probability, float):
            return self._add(Component(name, (point, complement(point))))
        return self._following(name, [probability, None], None, source)

    def choice(
        self, name: str, states: list[str], row: list[Value | None], source: Element
    ) -> Component:
        """Exactly one of several outcomes. A probability of None is what the others leave."""
        return self._following(name, row, states, source)

    def _following(
        self, name: str, row: list[Value | None], states: list[str] | None, source: Element
    ) -> Component:
        from .known_laws import law_of

        law = law_of(row)
        try:
            component = Component(name, law, states=states, mission_time=self.calculator.time)
        except InputError as error:
            raise source.error(str(error)) from None
        self.assumptions[component] = self.calculator.assumptions(p for p in row if p is not None)
        return self._add(component)

    def _add(self, component: Component) -> Component:
        self.positions[component] = len(self.positions)
        return component
