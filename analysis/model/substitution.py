"""An expression in which some components are replaced by functions of others."""

import math
from collections.abc import Mapping, Sequence

lazy import numpy as np

from mdd.support.limits import paced
lazy from mdd import Diagram, Manager

from .block import Block
from .component import Component
from .expression import Expression, Gate, Kind, walk


class Lookup(Block):
    """A function of one input: the value at each of its states."""

    def __init__(self, values: Sequence[int], performance_scale: int | None = None) -> None:
        self.values = tuple(values)
        self.sizes = (len(values),)
        self.monotone = sorted(values) == list(values)
        self.performance_scale = performance_scale

    def build(self, manager: Manager) -> Diagram:
        return manager.from_numpy(np.array(self.values), ["0"])


def substituted(expression: Expression, states: Mapping[Component, Expression]) -> Expression:
    """`states` gives the number of the state of each of those components."""
    numbers = {id(component): state for component, state in states.items()}
    images = {id(component): _value(component, state) for component, state in states.items()}
    return _rebuilt(expression, numbers, images)


def replaced(expression: Expression, components: Mapping[Component, Component]) -> Expression:
    """With other components, which bring their own performances."""
    numbers = {id(old): new.state for old, new in components.items()}
    return _rebuilt(expression, numbers, {id(old): new for old, new in components.items()})


def _rebuilt(
    expression: Expression, numbers: Mapping[int, Expression], images: dict[int, Expression]
) -> Expression:
    for part in paced(walk(expression)):
        if not isinstance(part, Gate) or not any(id(x) in images for x in part.operands):
            continue
        if part.kind is Kind.STATE:
            images[id(part)] = numbers[id(part.operands[0])]
            continue
        first = numbers if part.kind is Kind.BLOCK else images
        operands = tuple(first.get(id(x), images.get(id(x), x)) for x in part.operands)
        images[id(part)] = image = Gate(part.kind, operands, part.parameter)
        image.name = part.name
    return images.get(id(expression), expression)


def _value(component: Component, state: Expression) -> Expression:
    if (figures := component.exact_performance) is None:
        return state
    scale = math.lcm(*(figure.denominator for figure in figures))
    return Lookup([int(figure * scale) for figure in figures], scale)(state)
