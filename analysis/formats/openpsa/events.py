"""Basic events as components."""

from mdd.errors import InputError

from ...model.component import Component, basic_event
from .elements import BasicEvent, Element
from .names import Definition
lazy from ...model.laws.quantity import Value
lazy from . import known_laws, stochastic
lazy from .stochastic import Calculator


class Events:
    """Makes the components of a model, and remembers their order and what they assume."""

    def __init__(self, mission_time: float | None) -> None:
        self._mission_time = mission_time
        self._calculator: Calculator | None = None
        self.components: list[Component] = []
        self.assumptions: dict[Component, tuple[str, ...]] = {}

    @property
    def calculator(self) -> Calculator:
        """Made on first use: many models give nothing but plain probabilities."""
        if self._calculator is None:
            self._calculator = stochastic.Calculator(self._mission_time)
        return self._calculator

    @property
    def has_tests(self) -> bool:
        """Whether an expression has tested an initiating or a functional event."""
        return bool(self._calculator and self._calculator.tests)

    @property
    def conversions(self) -> tuple[str, ...]:
        """What was assumed about units."""
        return tuple(self._calculator.units.assumptions) if self._calculator else ()

    def define(self, definition: Definition) -> Component:
        """The component for a <define-basic-event>."""
        name, element = definition.name, definition.element
        if isinstance(element, BasicEvent) and element.probability is not None:
            if element.attributes:
                element.check_attributes()
            return self._add(basic_event(name, element.probability))
        if not element.check(0, 1):
            return self._add(Component(name, states=2))
        term = element.children[0]
        if term.tag == "float":
            term.check()
            return self.basic(name, term.number("value"), term)
        return self.basic(name, self.calculator.value(element, definition.scope), term)

    def basic(self, name: str, probability: Value, source: Element) -> Component:
        """An event that occurs with that probability."""
        point = self.calculator.point(probability)
        if not 0 <= point <= 1:
            raise source.error(f"the probability of {name!r} must be from 0 to 1, not {point!r}")
        if isinstance(probability, float):
            return self._add(basic_event(name, probability))
        return self._following(name, [probability, None], None, source)

    def choice(
        self, name: str, states: list[str], row: list[Value | None], source: Element
    ) -> Component:
        """Exactly one of several outcomes. A probability of None is what the others leave."""
        return self._following(name, row, states, source)

    def _following(
        self, name: str, row: list[Value | None], states: list[str] | None, source: Element
    ) -> Component:
        law = known_laws.law_of(row)
        try:
            component = Component(name, law, states=states, mission_time=self.calculator.time)
        except InputError as error:
            raise source.error(str(error)) from None
        self.assumptions[component] = self.calculator.assumptions(p for p in row if p is not None)
        return self._add(component)

    def _add(self, component: Component) -> Component:
        self.components.append(component)
        return component
