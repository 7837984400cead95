"""Rewriting the minimal cut sets of a fault tree, all at once and without listing them.

An event occurs where its expression is 0. The cut sets are held as the diagram that is 1 exactly
where the events of one of them occur, and no others.
"""

from collections.abc import Sequence
from functools import reduce
from operator import xor
from typing import NamedTuple

import mdd
from mdd import Diagram, Manager
from mdd.core.members import membership
from mdd.flat.cascade import Cascade
from mdd.flat.frozen import FrozenDiagram

from .block import Block
from .checks import drained
from .component import Component
from .expression import Constant, Expression, Gate, Kind, walk

_MONOTONE = (Kind.MINIMUM, Kind.MAXIMUM, Kind.KTH_LARGEST)
_LOGIC = (*_MONOTONE, Kind.NOT, Kind.XOR)


class Rewrite(NamedTuple):
    """A cut set that satisfies the hypothesis loses the source, and gains the target."""

    hypothesis: Expression
    """Monotone, and false where no event occurs."""
    source: Sequence[Component]
    target: Sequence[Component] | None
    """None discards the cut set."""


def rewritten(top: Expression, rewrites: Sequence[Rewrite]) -> Expression:
    """The union of the top's minimal cut sets after each rewrite in turn.

    Cut sets hold no negations, so what the top excludes by them is excluded again.
    """
    if not rewrites:
        return top
    events, relevant = _events(top), []
    for rewrite in rewrites:
        if not events.keys().isdisjoint(own := _events(rewrite.hypothesis)):
            relevant.append(rewrite)
            events |= own | {id(x): x for x in (*rewrite.source, *(rewrite.target or ()))}
    if not relevant:
        return top
    return _Rewritten(top, relevant, list(events.values()))(*events.values())


def _events(top: Expression) -> dict[int, Expression]:
    """By their ids. That a component with more states is in one of them is an event too."""
    events, seen, stack = {}, set(), [top]
    for part in drained(stack):
        if id(part) in seen or isinstance(part, Constant):
            continue
        seen.add(id(part))
        if isinstance(part, Gate) and part.kind in _LOGIC:
            stack += reversed(part.operands)
        else:
            events[id(part)] = part
    return events


class _Rewritten(Block):
    def __init__(self, top: Expression, rewrites: list[Rewrite], events: list[Expression]) -> None:
        # As one gate, since pickle would make copies of what several gates share.
        self._parts = Gate(Kind.AND, (top, *(x.hypothesis for x in rewrites), *events))
        number = {id(event): str(place) for place, event in enumerate(events)}
        self._exchanges = [
            (
                [number[id(x)] for x in source],
                None if target is None else [number[id(x)] for x in target],
            )
            for _, source, target in rewrites
        ]
        self.sizes = (2,) * len(events)
        self.monotone = all(x.kind in _MONOTONE for x in walk(top) if isinstance(x, Gate))

    def build(self, manager: Manager) -> Diagram:
        count = len(self.sizes)
        names = list(map(str, range(count)))
        variables = manager.declare_all(dict.fromkeys(names, 2), range(count))
        formulas, events = self._parts.operands[:-count], self._parts.operands[-count:]
        known = {id(event): x for event, x in zip(events, variables, strict=True)}
        top, *hypotheses = (_diagram(x, known, manager) for x in formulas)
        cascade = Cascade.of_one(top.freeze(), self.sizes)
        cuts = membership(cascade.extreme_vectors(True, manager.limits), names)
        old = new = manager.thaw(cuts.freeze(), variables)
        for hypothesis, (source, target) in zip(hypotheses, self._exchanges, strict=True):
            changed, new = new & ~hypothesis, new & hypothesis
            if target is not None:
                new |= _setting(_setting(changed, source, 1), target, 0)
        occurs = _supersets(new)
        if not self.monotone:
            occurs &= mdd.closure(~top) & (~top | ~_supersets(old))
        return ~occurs


def _supersets(sets: Diagram) -> Diagram:
    return mdd.closure(sets, "maximum", "above")


def _setting(sets: Diagram, names: list[str], state: int) -> Diagram:
    """The sets, each with these events put in (state 0) or taken out (1)."""
    for name in names:
        either = sets.restrict({name: 0}) | sets.restrict({name: 1})
        sets = either & (sets.manager.variable(name) == state)
    return sets


def _diagram(formula: Expression, known: dict[int, Diagram], manager: Manager) -> Diagram:
    stack = [formula]
    for part in drained(stack):
        if id(part) in known:
            continue
        if isinstance(part, Constant):
            known[id(part)] = manager.constant(int(part.value))
            continue
        assert isinstance(part, Gate)
        if missing := [x for x in part.operands if id(x) not in known]:
            stack += [part, *missing]
        else:
            known[id(part)] = _gate(part, [known[id(x)] for x in part.operands], manager)
    return known[id(formula)]


def _gate(gate: Gate, operands: list[Diagram], manager: Manager) -> Diagram:
    match gate.kind:
        case Kind.MINIMUM:
            return mdd.minimum(*operands)
        case Kind.MAXIMUM:
            return mdd.maximum(*operands)
        case Kind.NOT:
            return ~operands[0]
        case Kind.XOR:
            return reduce(xor, operands)
    counter = FrozenDiagram.counter(gate.k, len(operands), manager.limits)
    return manager.thaw(counter, sorted(operands, key=lambda x: x.top_level))
