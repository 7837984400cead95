"""Walking every path of an event tree, and obeying the instructions on the way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from mdd.support.records import NamedTuple

from ...model.checks import drained
from ...model.expression import Expression
from ...model.laws.quantity import Value
from ...model.sequence import Turn
from ..limits import check_limit
from .elements import Element
from .event_trees import EventTree, EventTreeLayer
from .formulas import formula
from .variants import SETTERS, Settings, Situation, Variants

MAX_STEPS = 1_000_000
_END_STATES = ("fork", "sequence", "branch")
_INSTRUCTIONS = ("block", "if", "rule", "collect-formula", "collect-expression", *SETTERS)


class Fork(NamedTuple):
    """One arrival at a fork; or the start of a tree, as a fork with one way on."""

    element: Element
    name: str
    legs: list[Leg]


class Leg:
    """What is collected from one fork up to the next, or up to the end."""

    def __init__(self, fork: Fork, state: str, previous: Leg | None) -> None:
        self.fork = fork
        self.state = state
        self.previous = previous
        self.turn: Turn | None = None
        """None at the start."""
        if previous:
            self.turn = Turn(len(fork.legs), fork.element.text("functional-event"), state)
        self.formulas: list[Expression] = []
        self.factors: list[Value] = []

    def back(self) -> Iterator[Leg]:
        """This leg, and those before it."""
        leg: Leg | None = self
        while leg:
            yield leg
            leg = leg.previous


class _Walker:
    """All that depends on the path taken so far. Paths share what they have in common."""

    def __init__(self, tree: EventTree, entry: Leg, leg: Leg, settings: Settings) -> None:
        self.tree = tree
        self.entry = entry
        """The leg on which the tree was entered. Earlier forks are those of other trees."""
        self.leg = leg
        self.settings = settings
        self.links: tuple[Element, ...] = ()

    def state_of(self, functional_event: str) -> str | None:
        """None if the path has not forked on it in this tree."""
        leg = self.leg
        while leg is not self.entry and leg.previous:
            if leg.fork.element.text("functional-event") == functional_event:
                return leg.state
            leg = leg.previous
        return None


class Paths:
    """The paths from one initiating event."""

    def __init__(
        self, layer: EventTreeLayer, variants: Variants, initiator: str | None, settings: Settings
    ) -> None:
        self._layer, self._variants, self._initiator = layer, variants, initiator
        self._calculator, self._settings = variants.events.calculator, settings
        self._steps = 0
        self.frequency: Value | None = None
        """The initiator's own; or else, once it is walked, the first factor before any fork."""
        self.collected_at: Element | None = None
        """The <collect-expression> that gave it, if any did."""
        for part in layer.all("initiating-event")[initiator].children if initiator else ():
            situation = Situation(settings, partial(self._test, None))
            self.frequency = variants.evaluate(part, situation, self._calculator.frequency)

    @property
    def _lacks_frequency(self) -> bool:
        return self._initiator is not None and self.frequency is None

    def ends(self, tree: EventTree) -> Iterator[tuple[Element, Leg]]:
        """The sequence in which each path ends, and its last leg."""
        self._check_size(tree)
        start = Fork(tree.start, self._initiator or tree.name, [])
        start.legs.append(Leg(start, "occurs", None))
        # Beside each branch to walk is its depth, so that `entered` can be cut back to its path.
        stack = [(tree.start, _Walker(tree, start.legs[0], start.legs[0], self._settings), 0)]
        entered: dict[Element, None] = {}
        for branch, walker, depth in drained(stack):
            while len(entered) > depth:
                entered.popitem()
            if branch in entered:
                raise branch.error(f"a cycle in the event tree {walker.tree.name!r}, at {branch}")
            entered[branch] = None
            *instructions, end = branch.check(1, math.inf)
            if end.tag not in _END_STATES:
                raise end.error(f"{branch} must end in <fork>, <sequence> or <branch>, not {end}")
            self._obey(instructions, walker)
            if walker.links:
                raise walker.links[0].refusal("outside the definition of a sequence")
            if end.tag == "fork":
                stack += [(*way, depth + 1) for way in reversed(self._fork(end, walker))]
                continue
            end.check()
            if end.tag == "branch":
                stack.append((walker.tree.find("branch", end.name, end), walker, depth + 1))
                continue
            sequence = self._layer.part("sequence", end, walker.tree)
            self._obey(sequence.children, walker)
            if not walker.links:
                yield sequence, walker.leg
                continue
            link, *more = walker.links
            if more:
                raise more[0].refusal("after another link")
            linked = self._layer.tree(link.name, link)
            stack.append(
                (linked.start, _Walker(linked, walker.leg, walker.leg, walker.settings), depth + 1)
            )

    def _check_size(self, tree: EventTree) -> None:
        """Refuse a tree at once if even the steps that no condition can spare are too many."""
        steps: dict[tuple[Element, EventTree], int] = {}
        stack = [((tree.start, tree), False)]
        for place, is_ready in drained(stack):
            if is_ready:
                own = place[0].tag == "path" or place[0].tag in _INSTRUCTIONS
                steps[place] = own + sum(steps[x] for x in self._following(*place))
                _check_steps(place[0], steps[place])
            elif place not in steps:
                steps[place] = 0  # a cycle is reported by the walk itself
                stack += [(place, True), *((x, False) for x in self._following(*place))]

    def _following(self, element: Element, tree: EventTree) -> list[tuple[Element, EventTree]]:
        match element.tag:
            case "if" | "collect-formula" | "collect-expression":
                return []
            case "branch":
                return [(tree.find("branch", element.name, element), tree)]
            case "rule":
                return [(self._layer.find("rule", element.name, element), tree)]
            case "sequence":
                return [(self._layer.part("sequence", element, tree), tree)]
            case "event-tree":
                linked = self._layer.tree(element.name, element)
                return [(linked.start, linked)]
        return [(child, tree) for child in element.children]

    def _fork(self, element: Element, walker: _Walker) -> list[tuple[Element, _Walker]]:
        event = walker.tree.find("functional-event", element.text("functional-event"), element)
        fork = Fork(element, f"{walker.tree.name}.{event.name}", [])
        ways: dict[str, tuple[Element, _Walker]] = {}
        for path in element.check(1, math.inf):
            if path.tag != "path":
                raise path.refusal("in a fork")
            state = path.text("state")
            if state in ways:
                raise path.error(f"the fork on {event.name!r} has two paths for {state!r}")
            fork.legs.append(Leg(fork, state, walker.leg))
            ways[state] = path, _Walker(walker.tree, walker.entry, fork.legs[-1], walker.settings)
        self._count(element, len(ways))
        return list(ways.values())

    def _count(self, element: Element, steps: int) -> None:
        # Branches and rules that each use the next one twice make a short file endless.
        self._steps += steps
        _check_steps(element, self._steps)

    def _obey(self, instructions: list[Element], walker: _Walker) -> None:
        if not instructions:
            return
        stack = [(instruction, 0) for instruction in reversed(instructions)]
        rules: dict[Element, None] = {}
        for instruction, depth in drained(stack):
            self._count(instruction, 1)
            while len(rules) > depth:
                rules.popitem()
            if instruction.tag == "rule":
                instruction.check()
                rule = self._layer.find("rule", instruction.name, instruction)
                if rule in rules:
                    raise instruction.error(f"a cycle of rules, at {rule.name!r}")
                rules[rule] = None
                inner = rule.check(0, math.inf)
            else:
                inner = self._perform(instruction, walker)
            stack += [(following, len(rules)) for following in reversed(inner)]

    def _perform(self, instruction: Element, walker: _Walker) -> list[Element]:
        """Carry out one instruction, or return those that it stands for."""
        match instruction.tag:
            case "block":
                return instruction.check(0, math.inf)
            case "if":
                condition, then, *otherwise = instruction.check(2, 3)
                value = self._value(instruction.holding(condition), walker)
                if not isinstance(value, float):
                    raise condition.refusal("as a condition, since it is random or depends on time")
                return [then] if value else otherwise
            case "collect-formula":
                self._collect(instruction, walker)
            case "collect-expression" if self._lacks_frequency and walker.leg.previous is None:
                situation, read = self._situation(walker), self._calculator.frequency
                self.frequency = self._variants.evaluate(instruction, situation, read)
                self.collected_at = instruction
            case "collect-expression":
                value = self._value(instruction, walker)
                if not 0 <= (point := self._calculator.point(value)) <= 1:
                    raise instruction.error(
                        f"<collect-expression> must give a probability from 0 to 1, not {point!r}"
                    )
                walker.leg.factors.append(value)
            case tag if tag in SETTERS:
                walker.settings = self._variants.after(instruction, self._situation(walker))
            case "event-tree":
                instruction.check()
                walker.links += (instruction,)
            case _:
                raise instruction.refusal("as an instruction of an event tree")
        return []

    def _value(self, holder: Element, walker: _Walker) -> Value:
        return self._variants.evaluate(holder, self._situation(walker), self._calculator.value)

    def _situation(self, walker: _Walker) -> Situation:
        return Situation(walker.settings, partial(self._test, walker))

    def _test(self, walker: _Walker | None, question: Element) -> bool:
        if question.tag == "test-initiating-event":
            return question.name == self._initiator
        return walker is not None and walker.state_of(question.name) == question.text("state")

    def _collect(self, instruction: Element, walker: _Walker) -> None:
        collected = self._variants.evaluate(instruction, self._situation(walker), formula)
        walker.leg.formulas.append(collected)
        if name := self._variants.clash(x for leg in walker.leg.back() for x in leg.formulas):
            raise instruction.error(
                f"this path has already collected {name!r} with another probability; "
                "set it before its first use, or use another event here"
            )


def _check_steps(element: Element, steps: int) -> None:
    if steps > MAX_STEPS:
        check_limit(element.where, "steps along event trees", steps, MAX_STEPS)
