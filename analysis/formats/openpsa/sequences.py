"""Sequences of event trees: each is the union of its paths, success branches included."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, Any

from ...model.component import Component
from ...model.expression import Expression, Gate, Kind
from .elements import Element
from .event_trees import Layer
from .events import Events
from .formulas import all_of, any_of, constant
from .names import Catalogue
from .paths import Fork, Leg, Paths
from .references import check_references

if TYPE_CHECKING:
    from ...model.quantity import Value

# Split fractions are often written to a few digits, and may then sum to a little over 1.
_ROUNDING = 1e-5


def sequences(
    catalogue: Catalogue, events: Events
) -> Iterator[tuple[str, Expression, str, tuple[str, ...]]]:
    """The name, expression, event tree and assumptions of each sequence that a path reaches."""
    layer, splits = Layer(catalogue.event_tree_layer), _Splits(events)
    check_references(layer, catalogue.root)
    defined = [x for tree in layer.trees.values() for x in tree.all("sequence").values()]
    position = {sequence: place for place, sequence in enumerate(defined)}
    found = []
    for initiator, tree in layer.starts():
        ends: dict[Element, list[Leg]] = {}
        for sequence, leg in Paths(layer, catalogue.root, events, initiator).ends(tree):
            ends.setdefault(sequence, []).append(leg)
        for sequence in sorted(ends, key=position.__getitem__):
            found.append((initiator, tree.name, sequence, splits.union(sequence, ends[sequence])))
    # A name that would stand for two things is qualified by where its paths start.
    uses = Counter(sequence.name for _, _, sequence, _ in found)
    uses.update(x.name for x in catalogue.definitions if x.kind == "gate")
    names = set()
    for initiator, tree_name, sequence, expression in found:
        name = sequence.name
        name = name if uses[name] == 1 else f"{initiator or tree_name}.{name}"
        if name in names:
            raise sequence.error(f"two linked event trees define a sequence {sequence.name!r}")
        names.add(name)
        given = (f"the initiating event {initiator} has occurred",) if initiator else ()
        yield name, expression, tree_name, given


class _Splits:
    """Turns the factors of <collect-expression> into components.

    Where all paths of a fork have factors that sum to at most 1, one component picks the path.
    Any other factor is an independent event.
    """

    def __init__(self, events: Events) -> None:
        self._events = events
        self._components: dict[Any, Component] = {}
        self._names: Counter[str] = Counter()
        self._taken: dict[Leg, Expression] = {}
        self._picked_by_component: set[Leg] = set()

    def union(self, sequence: Element, ends: list[Leg]) -> Expression:
        paths = [_legs_to(end) for end in ends]
        products = []
        for legs in paths:
            collected = []
            for leg in legs:
                collected += [self._chance(leg), *leg.formulas] if leg.factors else leg.formulas
            products.append(all_of(*collected) if collected else constant(True))
        if len(paths) > 1 and any(leg.factors for legs in paths for leg in legs):
            self._check_exclusive(sequence, {leg: None for legs in paths for leg in legs})
        return any_of(*products)

    def _chance(self, leg: Leg) -> Expression:
        """The event that has the product of the leg's factors as its probability."""
        if leg not in self._taken:
            self._split(leg.fork)
        return self._taken[leg]

    def _split(self, fork: Fork) -> None:
        from ...model.quantity import calculate

        # The paths of a fork run from success down to failure, and states the other way.
        legs = [leg for leg in reversed(fork.legs) if leg.factors]
        chances: list[Value] = [calculate("mul", *leg.factors) for leg in legs]
        key = (fork.element, *(tuple(leg.factors) for leg in fork.legs))
        left = 1 - sum(map(self._events.calculator.point, chances))
        if len(legs) == 1 or len(legs) < len(fork.legs) or left < -_ROUNDING:
            for leg, chance in zip(legs, chances, strict=True):
                if (key, leg.state) not in self._components:
                    name = self._name(f"{fork.name}.{leg.state}")
                    self._components[key, leg.state] = self._events.basic(
                        name, chance, fork.element
                    )
                self._taken[leg] = self._components[key, leg.state]
            return
        if key not in self._components:
            short = left > 1e-15
            states = [leg.state for leg in legs] + ["(no path)"] * short
            row: list[Value | None] = [*chances, None] if short else [*chances]
            name = self._name(fork.name)
            self._components[key] = self._events.choice(name, states, row, fork.element)
        for state, leg in enumerate(legs):
            self._taken[leg] = _in_state(self._components[key], state)
        self._picked_by_component.update(legs)

    def _name(self, name: str) -> str:
        self._names[name] += 1
        return name if self._names[name] == 1 else f"{name}#{self._names[name]}"

    def _check_exclusive(self, sequence: Element, legs: dict[Leg, None]) -> None:
        """Factors make paths add up, which their union does only if no two can occur together."""
        for leg in legs:
            if leg in self._picked_by_component:
                continue
            for one, other in combinations([x for x in leg.fork.legs if x in legs], 2):
                if not any(_opposite(a, b) for a in one.formulas for b in other.formulas):
                    raise leg.fork.element.error(
                        f"the paths {one.state!r} and {other.state!r} both reach {sequence.name!r} "
                        "with <collect-expression>, but need not exclude each other; give them "
                        "factors that sum to at most 1, or a formula and its negation"
                    )


def _legs_to(end: Leg) -> list[Leg]:
    legs = [end]
    while legs[-1].previous:
        legs.append(legs[-1].previous)
    return legs[::-1]


def _in_state(component: Component, state: int) -> Expression:
    if component.state_count == 2:
        return ~component if state else component
    return component != state


def _opposite(one: Expression, other: Expression) -> bool:
    return any(
        isinstance(a, Gate) and a.kind is Kind.NOT and _alike(a.operands[0], b)
        for a, b in ((one, other), (other, one))
    )


def _alike(one: Expression, other: Expression) -> bool:
    """Whether two formulas are written the same."""
    pairs, seen = [(one, other)], set()
    for a, b in pairs:
        if a is b or (id(a), id(b)) in seen:
            continue
        seen.add((id(a), id(b)))
        if not (isinstance(a, Gate) and isinstance(b, Gate)):
            return False
        if (a.kind, a.parameter, len(a.operands)) != (b.kind, b.parameter, len(b.operands)):
            return False
        pairs += zip(a.operands, b.operands, strict=True)
    return True
