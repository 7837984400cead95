"""Delete terms, recovery rules and exchange events, which apply to every top.

Without a source, a substitution is the constraint that its hypothesis implies its target. With
one it has no meaning in logic, and rewrites minimal cut sets.
"""

import math
from collections.abc import Iterator

from ...model.checks import drained
from ...model.component import Component
from ...model.expression import Expression, walk
from ...model.rewriting import Rewrite, rewritten
from ..fault_tree.connectives import all_of, any_of, negated
from .elements import Element
from .formulas import EVENTS, formula, truth_of
from .names import Definition, Scope, defined_twice, known_as
from .variants import Settings, Situation, Variants

_PARTS = ("hypothesis", "source", "target")
_COHERENT = ("and", "or", "atleast")
_SHAPES = {
    "delete-terms": "the target false and no source",
    "recovery-rule": "a basic event as its target",
    "exchange-event": "a source, and a basic event as its target",
}


class Substitution:
    """One <define-substitution>."""

    def __init__(self, element: Element, scope: Scope) -> None:
        self.element, self.scope = element, scope
        parts: dict[str, Element] = {}
        for part in element.check(0, math.inf):
            if part.tag not in _PARTS or parts.setdefault(part.tag, part) is not part:
                raise part.refusal("here: a substitution has <hypothesis>, <source> and <target>")
        for tag in ("hypothesis", "target"):
            if tag not in parts:
                raise element.error(f"{element} needs a <{tag}>")
        self.hypothesis = parts["hypothesis"]
        self.source = self._events(parts["source"]) if "source" in parts else []
        first = parts["target"].check(1, math.inf)[0]
        is_constant = first.tag in ("constant", "bool")
        self.discards = is_constant and not truth_of(parts["target"])
        self.target = [] if is_constant else self._events(parts["target"])
        self.events = [*self._events_of_hypothesis(), *self.source, *self.target]
        formula(self.hypothesis, scope)
        self._check_type()

    def _events(self, holder: Element) -> list[Definition]:
        return [self._event(mention) for mention in holder.check(1, math.inf)]

    def _event(self, mention: Element) -> Definition:
        if mention.tag in EVENTS and (found := self.scope.resolve(mention)).kind == "basic-event":
            return found
        raise mention.error(f"a substitution takes only basic events, and {mention} is none")

    def _events_of_hypothesis(self) -> Iterator[Definition]:
        stack = [self.hypothesis.only_child()]
        for term in drained(stack):
            if term.tag in EVENTS:
                yield self._event(term)
            elif self.source and (term.tag not in _COHERENT or term.attributes.get("min") == "0"):
                raise term.refusal("in the hypothesis of a substitution that has a source")
            stack += term.children

    def _check_type(self) -> None:
        kind = self.element.attributes.get("type", "")
        fits = {
            "delete-terms": self.discards and not self.source,
            "recovery-rule": bool(self.target),
            "exchange-event": bool(self.source and self.target),
        }
        if not fits.get(kind, True):
            raise self.element.error(f"the type {kind} of {self.element} needs {_SHAPES[kind]}")
        for event in self.events if self.source else ():
            if not isinstance(event.value, Component) or event.value.name != event.name:
                raise self.element.error(
                    f"{self.element} rewrites cut sets, but none holds {event.name!r}, "
                    "which is a member of a common-cause group"
                )


class Substitutions:
    def __init__(self, elements: list[tuple[Element, Scope]], variants: Variants) -> None:
        by_name: dict[str, Element] = {}
        for element, _ in elements:
            first = by_name.setdefault(element.given_name, element)
            if element.given_name and first is not element:
                raise defined_twice(element, first)
        self._all = [Substitution(*each) for each in elements]
        self._variants = variants
        self._rules: dict[Settings, tuple[list[Expression], list[Rewrite]]] = {}
        self._applied: dict[tuple[int, ...], tuple[Expression, Expression]] = {}

    @property
    def assumptions(self) -> Iterator[str]:
        if not all(each.source for each in self._all):
            yield "no state counts in which a substitution's hypothesis holds without its target"
        if any(each.source for each in self._all):
            yield "substitutions that have a source rewrite the minimal cut sets"

    def apply(self, top: Expression, settings: Settings) -> Expression:
        if not self._all:
            return top
        if self._variants.origins:
            self._check_versions(top, settings)
        if settings not in self._rules:
            self._rules[settings] = self._read(Situation(settings))
        constraints, rewrites = self._rules[settings]
        mentioned = [x for each in self._all for x in each.events]
        key = id(top), *map(id, self._variants.values(mentioned, Situation(settings)))
        if key not in self._applied:  # the top is kept, so that its id stays its own
            self._applied[key] = top, rewritten(all_of(top, *constraints), rewrites)
        return self._applied[key][1]

    def _read(self, situation: Situation) -> tuple[list[Expression], list[Rewrite]]:
        constraints, rewrites = [], []
        for each in self._all:
            hypothesis = self._variants.evaluate(each.hypothesis, situation, formula, each.scope)
            source, target = (self._events(x, situation) for x in (each.source, each.target))
            if source:
                old, new = ([known_as(Component, x) for x in side] for side in (source, target))
                rewrites.append(Rewrite(hypothesis, old, None if each.discards else new))
            elif each.discards:
                constraints.append(negated(hypothesis))
            elif target:
                constraints.append(any_of(negated(hypothesis), all_of(*target)))
        return constraints, rewrites

    def _events(self, definitions: list[Definition], situation: Situation) -> list[Expression]:
        return [known_as(Expression, x) for x in self._variants.values(definitions, situation)]

    def _check_versions(self, top: Expression, settings: Settings) -> None:
        """A substitution knows the events as a phase has them, but not as a path has."""
        origins = self._variants.origins
        used = {x: origins.get(x, x.name) for x in walk(top) if isinstance(x, Component)}
        for each in self._all:
            events = any_of(*self._events(each.events, Situation(settings)))
            own = {origins.get(x, x.name): x for x in walk(events) if isinstance(x, Component)}
            for event, name in used.items():
                if own.get(name, event) is not event:
                    raise each.element.refusal(
                        f"for {name!r}, whose probability a path of an event tree changes"
                    )
