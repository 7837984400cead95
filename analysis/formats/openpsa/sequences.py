"""Sequences of event trees: each is the union of its paths, success branches included."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations

from mdd.support.limits import paced

from ...model.component import Component
from ...model.expression import Expression, Gate, Kind
from ...model.laws.quantity import Value, calculate
from ...model.sequence import EndState, Initiator, Path
from ..fault_tree.connectives import all_of, any_of, constant
from .consequences import consequences_of
from .elements import Element
from .event_trees import EventTreeLayer
from .events import Events
from .factors import is_timed_pair, left_over_time
from .formulas import in_state
from .names import Catalogue
from .paths import Fork, Leg, Paths
from .references import check_references
from .variants import Settings, Variants

# Split fractions are often written to a few digits, and may then sum to a little over 1.
_ROUNDING = 1e-5


def sequences(
    catalogue: Catalogue, variants: Variants, splits: Splits, settings: Settings
) -> Iterator[tuple[str, Expression, str, Initiator | None, EndState]]:
    """Each sequence that a path reaches: its name, expression, event tree, start and end."""
    layer = EventTreeLayer(catalogue.event_tree_layer)
    check_references(layer, catalogue.root, variants.tests)
    defined = [x for tree in layer.trees.values() for x in tree.all("sequence").values()]
    position = {sequence: place for place, sequence in enumerate(defined)}
    found = []
    for start, tree in layer.starts():
        paths = Paths(layer, variants, start, settings)
        ends: dict[Element, list[Leg]] = {}
        for sequence, leg in paths.ends(tree):
            ends.setdefault(sequence, []).append(leg)
        initiator, factors = splits.initiator(start, paths)
        splits.note_meetings(ends.values())
        for sequence in paced(sorted(ends, key=position.__getitem__)):
            expression = all_of(*factors, splits.union(sequence, ends[sequence]))
            end = EndState(sequence.name, tree.name, tuple(map(_path, ends[sequence])), len(ends))
            found.append((start, sequence, expression, initiator, end))
    consequences = consequences_of(catalogue.consequences, layer, [x[:2] for x in found])
    # A name that would stand for two things is qualified by where its paths start.
    uses = Counter(sequence.name for _, sequence, *_ in found)
    uses.update(x.name for x in catalogue.definitions if x.kind == "gate")
    names = set()
    for start, sequence, expression, initiator, end in found:
        name = end.name if uses[end.name] == 1 else f"{start or end.tree}.{end.name}"
        if name in names:
            raise sequence.error(f"two linked event trees define a sequence {sequence.name!r}")
        names.add(name)
        end = end._replace(consequences=tuple(consequences[start, sequence]))
        yield name, expression, end.tree, initiator, end


def _path(end: Leg) -> Path:
    return tuple(leg.turn for leg in _legs_to(end) if leg.turn)


class Splits:
    """Turns the factors of <collect-expression> into components.

    Where all paths of a fork have factors that sum to at most 1, one component picks the path.
    Any other factor is an independent event.
    """

    def __init__(self, events: Events) -> None:
        self._events = events
        self._components: dict[object, Component] = {}
        self._names: Counter[str] = Counter()
        self._taken: dict[Leg, Expression] = {}
        self._picked_by_component: set[Leg] = set()
        self._meeting: set[Element] = set()

    def note_meetings(self, sequences: Iterable[list[Leg]]) -> None:
        """Remember the forks of which several paths lead to one sequence."""
        for ends in paced(sequences):
            legs = {leg for end in ends for leg in end.back()} if len(ends) > 1 else ()
            self._meeting.update(
                x.fork.element for x in legs if any(y is not x and y in legs for y in x.fork.legs)
            )

    def initiator(
        self, start: str | None, paths: Paths
    ) -> tuple[Initiator | None, list[Component]]:
        """And its event, if a collected frequency is at most 1: the format makes it a factor."""
        frequency, calculator = paths.frequency, self._events.calculator
        if start is None or frequency is None:
            return Initiator(start) if start else None, []
        initiator = Initiator(start, frequency, calculator.time)
        if paths.collected_at is None or calculator.point(frequency) > 1:
            return initiator, []
        if (key := (start, frequency)) not in self._components:
            name = self._name(f"{start}.occurs")
            self._components[key] = self._events.basic(name, frequency, paths.collected_at)
        event = self._components[key]
        return initiator._replace(event=event.name), [event]

    def union(self, sequence: Element, ends: list[Leg]) -> Expression:
        paths = [_legs_to(end) for end in paced(ends)]
        products = []
        for legs in paced(paths):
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
        # The paths of a fork run from success down to failure, and states the other way.
        legs = [leg for leg in reversed(fork.legs) if leg.factors]
        chances = [calculate("mul", *x.factors) if x.factors[1:] else x.factors[0] for x in legs]
        key = (fork.element, *(tuple(leg.factors) for leg in fork.legs))
        left = 1 - sum(map(self._events.calculator.point, chances))
        least_left, most_left = left_over_time(chances, self._events.calculator.time, left)
        # Paths that meet must exclude each other, even if that holds only for some of the time.
        overlap = -(left if fork.element in self._meeting else least_left)
        if len(legs) == 1 or len(legs) < len(fork.legs) or overlap > _ROUNDING:
            for leg, chance in zip(legs, chances, strict=True):
                if (key, leg.state) not in self._components:
                    name = self._name(f"{fork.name}.{leg.state}")
                    self._components[key, leg.state] = self._events.basic(
                        name, chance, fork.element
                    )
                self._taken[leg] = self._components[key, leg.state]
            return
        if key not in self._components:
            short = most_left > 1e-15
            states = [leg.state for leg in legs] + ["(no path)"] * short
            row: list[Value | None] = [*chances, None] if short else [*chances]
            if is_timed_pair(chances):  # the law then tells how often the first occurs
                row[1] = None
            name = self._name(fork.name)
            self._components[key] = self._events.choice(name, states, row, fork.element)
        for state, leg in enumerate(legs):
            self._taken[leg] = in_state(self._components[key], state)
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
    return list(end.back())[::-1]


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
