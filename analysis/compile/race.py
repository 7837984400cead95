"""Compiling one module: several variable orders race under a growing budget of steps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from mdd import Diagram, Manager
from mdd.errors import WorkLimitError
from mdd.limits import Limits

from .build import Blocks, Builder
from .modules import Step

_FIRST_BUDGET = 100_000


def declare(
    manager: Manager, inputs: Sequence[Sequence[int]], order: Sequence[int]
) -> list[Diagram]:
    """A variable for each input, with a state for each of its values; as diagrams of the values."""
    variables = manager.declare_all({str(i): len(values) for i, values in enumerate(inputs)}, order)
    return [
        variable if values[0] == 0 and values[-1] == len(values) - 1 else variable.map(values)
        for variable, values in zip(variables, inputs, strict=True)
    ]


def race(
    inputs: Sequence[Sequence[int]],
    steps: Sequence[Step],
    orders: Iterable[Sequence[int]],
    blocks: Blocks,
    limits: Limits,
) -> Diagram:
    """The module's diagram in the first order that finishes. `inputs` lists each one's values."""
    field = []
    budget = _FIRST_BUDGET
    for order in orders:
        manager = Manager.within(limits)
        field.append(Builder(manager, declare(manager, inputs, order), steps, blocks))
        if _run(field[-1], limits._replace(steps=budget)):
            return field[-1].finish()
    while len(field) > 1:
        budget *= 2
        for builder in field:
            if _run(builder, limits._replace(steps=budget)):
                return builder.finish()
    field[0].manager.limits = limits
    return field[0].finish()


def _run(builder: Builder, limits: Limits) -> bool:
    builder.manager.limits = limits
    try:
        builder.finish()
    except WorkLimitError:
        return False
    return True
