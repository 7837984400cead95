"""Walking every path of an event tree, and obeying the instructions on the way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from ...model.expression import Expression, Gate
from ..limits import check_limit
from .elements import Element
from .event_trees import EventTree, Layer
from .events import Events
from .formulas import constant, formula, truth_of
from .names import Scope

if TYPE_CHECKING:
    from ...model.quantity import Value

MAX_STEPS = 1_000_000
_END_STATES = ("fork", "sequence", "branch")


class Fork(NamedTuple):
    """One arrival at a fork; or the start of a tree, as a fork with one way on."""

    element: Element
    name: str
    legs: list[Leg]


@dataclass(eq=False)
class Leg:
    """What is collected from one fork up to the next, or up to the end."""

    fork: Fork = field(repr=False)
    state: str
    previous: Leg | None = field(repr=False)
    formulas: list[Expression] = field(default_factory=list)
    factors: list[Value] = field(default_factory=list)


@dataclass
class _Walker:
    """All that depends on the path taken so far. Paths share what they have in common."""

    tree: EventTree
    leg: Leg
    houses: frozenset[tuple[Expression, bool]] = frozenset()
    links: tuple[Element, ...] = ()


class Paths:
    """The paths from one initiating event."""

    def __init__(self, layer: Layer, scope: Scope, events: Events, initiator: str | None) -> None:
        self._layer, self._scope, self._events, self._initiator = layer, scope, events, initiator
        self._formulas: dict[Element, Expression] = {}
        self._flavours: dict[Any, dict[Expression, Expression]] = {}
        self._steps = 0

    def ends(self, tree: EventTree) -> Iterator[tuple[Element, Leg]]:
        """The sequence in which each path ends, and its last leg."""
        start = Fork(tree.start, self._initiator or tree.name, [])
        start.legs.append(Leg(start, "occurs", None))
        # Beside each branch to walk is its depth, so that `entered` can be cut back to its path.
        stack = [(tree.start, _Walker(tree, start.legs[0]), 0)]
        entered: dict[Element, None] = {}
        while stack:
            branch, walker, depth = stack.pop()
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
            stack.append((linked.start, replace(walker, tree=linked, links=()), depth + 1))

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
            ways[state] = path, replace(walker, leg=fork.legs[-1])
        self._count(element, len(ways))
        return list(ways.values())

    def _count(self, element: Element, steps: int) -> None:
        # Branches and rules that each use the next one twice make a short file endless.
        self._steps += steps
        check_limit(element.where, "steps along event trees", self._steps, MAX_STEPS)

    def _obey(self, instructions: list[Element], walker: _Walker) -> None:
        stack = [(instruction, 0) for instruction in reversed(instructions)]
        rules: dict[Element, None] = {}
        while stack:
            instruction, depth = stack.pop()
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
                if instruction not in self._formulas:
                    self._formulas[instruction] = formula(instruction, self._scope)
                walker.leg.formulas.append(self._flavoured(self._formulas[instruction], walker))
            case "collect-expression":
                value = self._value(instruction, walker)
                if not 0 <= (point := self._events.calculator.point(value)) <= 1:
                    raise instruction.error(
                        f"<collect-expression> must give a probability from 0 to 1, not {point!r}"
                    )
                walker.leg.factors.append(value)
            case "set-house-event":
                if instruction.attributes.get("direction", "forward") != "forward":
                    raise instruction.refusal(f"in the direction {instruction.text('direction')!r}")
                house = self._scope.search(instruction, "house-event").value
                walker.houses = frozenset(
                    {**dict(walker.houses), house: truth_of(instruction)}.items()
                )
            case "event-tree":
                instruction.check()
                walker.links += (instruction,)
            case _:
                raise instruction.refusal("as an instruction of an event tree")
        return []

    def _value(self, holder: Element, walker: _Walker) -> Value:
        def test(question: Element) -> bool:
            if question.tag == "test-initiating-event":
                return question.name == self._initiator
            leg = walker.leg
            while leg.previous and leg.fork.element.text("functional-event") != question.name:
                leg = leg.previous
            return leg.previous is not None and leg.state == question.text("state")

        return self._events.calculator.value(holder, self._scope, test)

    def _flavoured(self, collected: Expression, walker: _Walker) -> Expression:
        """The formula with the house events as this path has set them."""
        if not walker.houses:
            return collected
        known = self._flavours.setdefault(
            walker.houses, {house: constant(occurs) for house, occurs in walker.houses}
        )
        stack = [collected]
        while stack:
            gate = stack.pop()
            if not isinstance(gate, Gate) or gate in known:
                continue
            if missing := [x for x in gate.operands if isinstance(x, Gate) and x not in known]:
                stack += [gate, *missing]
                continue
            operands = tuple(known.get(x, x) for x in gate.operands)
            same = all(new is old for new, old in zip(operands, gate.operands, strict=True))
            known[gate] = gate if same else Gate(gate.kind, operands, gate.parameter)
        return known.get(collected, collected)
