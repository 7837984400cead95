"""What a model's definitions come to once a path or a phase has set some of them.

A definition is read again wherever something that it mentions has another value than at first, and
only once for each choice of such values. All else stays the very same gate, event or quantity.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import cast

from mdd.support.records import NamedTuple

from ...model.checks import drained
from ...model.component import Component
from ...model.expression import Constant, Expression, Gate, walk
from ...model.laws.quantity import Value
from ..fault_tree.connectives import constant
from .elements import Element
from .events import Events
from .formulas import EVENTS, formula, truth_of
from .names import PARAMETER, Definition, Scope, known_as
from .stochastic import TESTS
from .units import labelled
lazy from .common_cause import CcfGroup

type Settings = frozenset[tuple[Definition, Definition]]
"""Each definition that is set, with the one that takes its place."""

SETTERS = ("set-gate", "set-house-event", "set-basic-event", "set-parameter")
_RENAMED = "a name that ends as in pump#2 is that event with a probability set by a path or a phase"


class Situation(NamedTuple):
    settings: Settings = frozenset()
    test: Callable[[Element], bool] = lambda _: False
    """Answers a <test-initiating-event> or a <test-functional-event>."""


class _Mentions(NamedTuple):
    definitions: list[Definition]
    tests: list[Element]


class Variants:
    """Is made once every definition has its first value."""

    def __init__(self, events: Events, scope: Scope, groups: Mapping[Definition, CcfGroup]) -> None:
        self.events = events
        self.tests = tuple(events.calculator.tests)
        """Those that stand in definitions."""
        self.origins: dict[Component, str] = {}
        """Each event that has been given another probability, with the name of the first."""
        self._scope, self._groups = scope, groups
        self._group_of = {x: key for key, group in groups.items() for x in group.members}
        self._mentions: dict[Element, _Mentions] = {}
        self._values: dict[Hashable, dict[Definition, Hashable]] = {}
        self._results: dict[Hashable, object] = {}
        self._stand_ins: dict[Hashable, Definition] = {}
        self._replaced: dict[Definition, dict[Definition, Definition]] = {}
        """Inside a <set-gate>, the gate's own name means what it meant before."""
        self._events_by_value: dict[tuple[Definition, Value], Component] = {}
        self._events_in: dict[int, list[Component]] = {}
        self._names: Counter[str] = Counter()

    def evaluate[Result](
        self,
        holder: Element,
        situation: Situation,
        read: Callable[[Element, Scope], Result],
        scope: Scope | None = None,
    ) -> Result:
        """What `read` makes of the one term inside an instruction."""
        term, scope = holder.only_child(), scope or self._scope
        if term not in self._mentions:
            self._mentions[term] = _mentions_in([term], scope)
        mentioned, tests = self._mentions[term]
        inputs = dict(zip(mentioned, self.values(mentioned, situation), strict=True))
        holding = tuple(filter(situation.test, tests))
        return self._once((term, read), inputs, holding, lambda: read(holder, scope))

    def after(self, instruction: Element, situation: Situation) -> Settings:
        """The settings once one of the `SETTERS` is obeyed."""
        if instruction.attributes.get("direction", "forward") != "forward":
            raise instruction.refusal(f"in the direction {instruction.text('direction')!r}")
        target = self._scope.search(instruction, instruction.tag.removeprefix("set-"))
        settings = dict(situation.settings)
        previous = settings.pop(target, target)
        if target.kind == "gate":
            stand_in = self._stand_in((instruction, previous), target, instruction, None)
            self._replaced[stand_in] = {target: previous}
            return frozenset({**settings, target: stand_in}.items())
        value = self._assigned(instruction, target, situation)
        if _key(value) != _key(target.value):
            settings[target] = self._stand_in((target, _key(value)), target, instruction, value)
        return frozenset(settings.items())

    def clash(self, formulas: Iterable[Expression]) -> str | None:
        """The name of an event that the formulas hold with two probabilities, if any."""
        if not self.origins:
            return None
        held: dict[str, Component] = {}
        for each in formulas:
            if id(each) not in self._events_in:
                self._events_in[id(each)] = [x for x in walk(each) if isinstance(x, Component)]
            for event in self._events_in[id(each)]:
                name = self.origins.get(event, event.name)
                if held.setdefault(name, event) is not event:
                    return name
        return None

    def values(self, definitions: list[Definition], situation: Situation) -> list[Hashable]:
        holding = frozenset(filter(situation.test, self.tests))
        if not situation.settings and not holding:
            return [x.value for x in definitions]
        settings = dict(situation.settings)
        known = self._values.setdefault((situation.settings, holding), {})
        wanted = [settings.get(x, x) for x in definitions]
        stack, under_way = [(x, False) for x in wanted], dict[Definition, None]()
        for definition, is_ready in drained(stack):
            if definition in known:
                continue
            mentioned, tests = self._mentions_of(definition)
            own = self._replaced.get(definition, {})
            meant = {x: own.get(x) or settings.get(x, x) for x in mentioned}
            if is_ready:
                del under_way[definition]
                inputs = {x: known[meaning] for x, meaning in meant.items()}
                held = tuple(x for x in tests if x in holding)
                known[definition] = self._value(definition, inputs, held)
            elif definition in under_way:
                culprit = next(x for x in reversed(under_way) if x in self._replaced)
                raise culprit.element.error(f"{culprit.element} makes a cycle of gates")
            else:
                under_way[definition] = None
                stack += [(definition, True), *((x, False) for x in meant.values())]
        return [known[x] for x in wanted]

    def _assigned(self, instruction: Element, target: Definition, situation: Situation) -> Hashable:
        calculator = self.events.calculator
        if target.kind == "house-event":
            value = constant(truth_of(instruction))
            is_first = value.value == known_as(Constant, target.value).value
            return (
                target.value if is_first else self._results.setdefault((target, "opposite"), value)
            )
        if target.kind == PARAMETER:
            return labelled(self.evaluate(instruction, situation, calculator.term), target.element)
        if target in self._group_of:
            group = self._group_of[target].name
            raise instruction.refusal(f"for {target.name!r}, a member of the group {group!r}")
        return self._event(
            target, self.evaluate(instruction, situation, calculator.value), instruction
        )

    def _stand_in(
        self, key: Hashable, target: Definition, instruction: Element, value: object
    ) -> Definition:
        if key not in self._stand_ins:
            self._stand_ins[key] = Definition(target.kind, target.name, instruction, self._scope)
            self._stand_ins[key].value = value
        return self._stand_ins[key]

    def _mentions_of(self, definition: Definition) -> _Mentions:
        element = definition.element
        if definition in self._group_of:
            return _Mentions([self._group_of[definition]], [])
        if element.tag in SETTERS and definition.kind != "gate":
            return _Mentions([], [])  # it took its value when it was set
        if element not in self._mentions:
            terms = [x for x in element.children if x.tag != "members"]
            self._mentions[element] = _mentions_in(terms, definition.scope)
        return self._mentions[element]

    def _value(
        self,
        definition: Definition,
        inputs: dict[Definition, Hashable],
        holding: tuple[Element, ...],
    ) -> Hashable:
        is_same = all(_key(value) == _key(x.value) for x, value in inputs.items())
        if is_same and not holding and definition not in self._replaced:
            return definition.value
        return self._once(definition, inputs, holding, lambda: self._read_again(definition))

    def _once[Result](
        self,
        subject: Hashable,
        inputs: dict[Definition, Hashable],
        holding: tuple[Element, ...],
        read: Callable[[], Result],
    ) -> Result:
        """Read with the `inputs` as the values of their definitions, and those tests true."""
        key = subject, holding, *map(_key, inputs.values())
        if key not in self._results:
            first = {definition: definition.value for definition in inputs}
            _assign(inputs)
            self.events.calculator.holding = holding
            self._results[key] = read()
            self.events.calculator.holding = ()
            _assign(first)
        return cast("Result", self._results[key])

    def _read_again(self, definition: Definition) -> object:
        element, scope, calculator = definition.element, definition.scope, self.events.calculator
        if definition in self._group_of:
            return known_as(_Members, self._group_of[definition].value).of[definition]
        if definition in self._groups:
            return self._expand(self._groups[definition])
        if definition.kind == PARAMETER:
            return calculator.term(element, scope)
        if definition.kind == "basic-event":
            return self._event(definition, calculator.value(element, scope), element)
        gate = formula(element, scope)
        if isinstance(gate, Gate) and not gate.name:
            gate.name = definition.name
        return gate

    def _event(self, definition: Definition, probability: Value, source: Element) -> Component:
        first = known_as(Component, definition.value)
        if first.law is None and first.row and first.row[0] == probability:
            return first
        if (key := (definition, probability)) not in self._events_by_value:
            self._events_by_value[key] = self.events.basic(definition.name, probability, source)
            self._rename(self._events_by_value[key])
        return self._events_by_value[key]

    def _expand(self, group: CcfGroup) -> _Members:
        first, count = {x: x.value for x in group.members}, len(self.events.components)
        group.expand(self.events)
        for event in self.events.components[count:]:
            self._rename(event)
        members = _Members({x: x.value for x in group.members})
        _assign(first)
        return members

    def _rename(self, event: Component) -> None:
        self.origins[event] = name = event.name
        self._names[name] += 1
        event.name = f"{name}#{self._names[name] + 1}"
        self.events.assumptions[event] = (*self.events.assumptions.get(event, ()), _RENAMED)


class _Members:
    """The value of a common-cause group."""

    def __init__(self, of: dict[Definition, Hashable]) -> None:
        self.of = of


def _mentions_in(terms: list[Element], scope: Scope) -> _Mentions:
    definitions, tests = dict[Definition, None](), []
    for element in drained(terms):
        if element.tag in EVENTS or element.tag == PARAMETER:
            definitions[scope.resolve(element)] = None
        elif element.tag in TESTS:
            tests.append(element)
        terms += reversed(element.children)
    return _Mentions(list(definitions), tests)


def _key(value: Hashable) -> Hashable:
    """== on expressions makes a gate."""
    return id(value) if isinstance(value, Expression) else value


def _assign(values: Mapping[Definition, object]) -> None:
    for definition, value in values.items():
        definition.value = value
