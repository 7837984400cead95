"""What tools that work from a list of cut sets give in place of the exact probability."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mdd.support.limits import paced

from ...model.checks import drained
from ...model.component import Component
from ...model.expression import Constant, Expression, Gate, Kind
from ...system import System

type _Trie = dict[int | None, _Trie]
"""Sets as paths of rising numbers, each closed by the key None."""


class Approximations(NamedTuple):
    """Upper bounds on the probability of the top event."""

    exact: float | None
    """For comparison, if it was reached."""
    rare_event: float
    min_cut_upper_bound: float | None
    """None where events are negated, since it is then no bound."""
    cut_sets: int
    """Those of the list that repeat or contain no other."""


def approximations(system: System, exact: float | None) -> Approximations:
    """For a model that `lists_cut_sets`."""
    top = system.model.expression
    assert isinstance(top, Gate)
    with system.structure.compiler.limits.enforced():
        numbers: dict[Expression, int] = {}
        sets = [
            sorted(numbers.setdefault(event, len(numbers)) for event in _members(each))
            for each in paced(top.operands)
        ]
        chances = list(map(_probability, paced(numbers)))
        products = [math.prod(chances[event] for event in each) for each in _minimal(sets)]
    none_occurs = math.fsum(math.log1p(-p) if p < 1 else -math.inf for p in products)
    is_monotone = not any(isinstance(event, Gate) for event in numbers)
    bound = 0.0 - math.expm1(none_occurs) if is_monotone else None
    return Approximations(exact, math.fsum(products), bound, len(products))


def _members(cut_set: Expression) -> tuple[Expression, ...]:
    is_product = isinstance(cut_set, Gate) and cut_set.kind is Kind.MAXIMUM
    return cut_set.operands if isinstance(cut_set, Gate) and is_product else (cut_set,)


def _probability(event: Expression, state: int = 0) -> float:
    if isinstance(event, Gate):
        return _probability(event.operands[0], 1 - state)
    if isinstance(event, Constant):
        return float(event.value == state)
    assert isinstance(event, Component)
    assert event.row is not None
    return event.row[state]


def _minimal(sets: Iterable[list[int]]) -> Iterator[list[int]]:
    kept: _Trie = {}
    for each in paced(sorted(sets, key=len)):
        if not _has_subset(kept, each):
            node = kept
            for key in (*each, None):
                node = node.setdefault(key, {})
            yield each


def _has_subset(kept: _Trie, events: list[int]) -> bool:
    stack = [(kept, 0)]
    for node, start in drained(stack):
        if None in node:
            return True
        stack += [
            (node[x], place + 1) for place, x in enumerate(events[start:], start) if x in node
        ]
    return False
