"""Walks over a fault tree's gates as its file has them. They use nothing of mdd's compiler."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from mdd.analysis import Component, Expression
from mdd.analysis.model.expression import Gate


def operands_first(
    tops: Sequence[Expression], rank: Callable[[Expression], float] = lambda _: 0
) -> list[Expression]:
    """Everything under the tops, once each: depth first, by rising rank and then left to right."""
    done: dict[int, Expression] = {}
    stack = [(top, False) for top in reversed(tops)]
    while stack:
        expression, is_ready = stack.pop()
        if is_ready or not isinstance(expression, Gate):
            done.setdefault(id(expression), expression)
        elif id(expression) not in done:
            operands = sorted(expression.operands, key=rank)
            stack += [(expression, True), *((operand, False) for operand in reversed(operands))]
    return list(done.values())


def heaviest_first(top: Expression) -> list[str]:
    """A variable order: depth first, always into the operand of the greatest weight.

    The top weighs 1, and each gate shares its weight equally among its operands.
    """
    weights = defaultdict(float, {id(top): 1.0})
    for gate in reversed(operands_first([top])):
        if isinstance(gate, Gate):
            for operand in gate.operands:
                weights[id(operand)] += weights[id(gate)] / len(gate.operands)
    walked = operands_first([top], lambda operand: -weights[id(operand)])
    return [event.name for event in walked if isinstance(event, Component)]
