"""The definitions of the event-tree layer, checked and linked by name."""

import math

from mdd.errors import UnknownNameError, did_you_mean
from mdd.support.limits import paced

from .elements import Element
from .names import defined_twice, spoken

_PARTS = ("define-functional-event", "define-sequence", "define-branch")


class Register:
    """Definitions by their kind and name."""

    def __init__(self) -> None:
        self._by_kind: dict[str, dict[str, Element]] = {}

    def add(self, element: Element) -> None:
        first = self.all(element.tag.removeprefix("define-")).setdefault(element.name, element)
        if first is not element:
            raise defined_twice(element, first)

    def all(self, kind: str) -> dict[str, Element]:
        return self._by_kind.setdefault(kind, {})

    def find(self, kind: str, name: str, reference: Element) -> Element:
        known = self.all(kind)
        if name not in known:
            hint = did_you_mean(name, known)
            raise UnknownNameError(f"{reference.where}: undefined {spoken(kind)} {name!r}{hint}")
        return known[name]


class EventTree(Register):
    """One <define-event-tree>, with its functional events, sequences and branches."""

    def __init__(self, element: Element) -> None:
        super().__init__()
        self.name = element.name
        starts = []
        for part in element.check(0, math.inf):
            if part.tag == "initial-state":
                starts.append(part)
            elif part.tag in _PARTS:
                part.check(0, 0 if part.tag == "define-functional-event" else math.inf)
                self.add(part)
            else:
                raise part.refusal("in an event tree", _PARTS)
        if len(starts) != 1:
            raise element.error(f"{element} needs one <initial-state>, not {len(starts)}")
        self.start = starts[0]


class EventTreeLayer(Register):
    """All event trees, initiating events and rules."""

    def __init__(self, elements: list[Element]) -> None:
        super().__init__()
        for element in elements:
            self.add(element)
        self.trees = {name: EventTree(tree) for name, tree in self.all("event-tree").items()}
        self._linked = set()
        self.states: dict[str, set[str | None]] = {}
        """Those that any fork gives each functional event."""
        for element in paced(below := list(elements)):
            below += element.children
            if element.tag == "event-tree":
                self._linked.add(element.name)
            elif element.tag == "fork":
                states = self.states.setdefault(element.text("functional-event"), set())
                states.update(path.attributes.get("state") for path in element.children)

    def tree(self, name: str, reference: Element) -> EventTree:
        return self.trees[self.find("event-tree", name, reference).name]

    def part(self, kind: str, reference: Element, tree: EventTree | None) -> Element:
        """A sequence or a functional event of the tree itself, or else of any other."""
        for owner in (tree, *self.trees.values()):
            if owner and reference.name in owner.all(kind):
                return owner.all(kind)[reference.name]
        return (tree or self).find(kind, reference.name, reference)

    def starts(self) -> list[tuple[str | None, EventTree]]:
        """Each initiating event with its tree; and alone, each tree that nothing leads to."""
        starts: list[tuple[str | None, EventTree]] = []
        for name, event in self.all("initiating-event").items():
            for part in event.check(0, 1):
                if part.tag != "frequency":  # OpenPRA's addition to the format
                    raise part.refusal("in an initiating event", ["frequency"])
            if "event-tree" in event.attributes:
                starts.append((name, self.tree(event.text("event-tree"), event)))
        reached = self._linked | {tree.name for _, tree in starts}
        starts += [(None, tree) for tree in self.trees.values() if tree.name not in reached]
        # Trees that only link to each other form a cycle, which walking one of them reports.
        return starts or [(None, tree) for tree in self.trees.values()]
