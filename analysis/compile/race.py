"""Compiling one module: several variable orders race under a growing budget of steps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from mdd import Diagram, Manager
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.limits import Limits

from .build import Blocks, Builder
from .modules import Step

_FIRST_BUDGET = 30_000
_BUDGET_PER_OPERAND = 20
# The leader's budget grows by this factor each round. The others follow with a small share of it,
# since an order that lags may still be the only one that can finish.
_GROWTH = 3
_LEAD = 4
_SIFTING_BUDGET = 100_000_000
_FIRST_SIFT = 10_000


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
    may_sift: bool,
) -> Diagram:
    """The module's diagram in the first order that finishes. `inputs` lists each one's values.

    Budgets are counted in steps, so the winner depends on neither the clock nor the threads.
    """

    def enter(order: Sequence[int], sifts: bool = False) -> _Runner:
        manager = Manager.within(limits)
        return _Runner(
            Builder(manager, declare(manager, inputs, order), steps, blocks), order, sifts
        )

    budget = _FIRST_BUDGET + _BUDGET_PER_OPERAND * sum(len(step[1]) for step in steps)
    field: list[_Runner] = []
    for order in orders:
        field.append(enter(order))
        if _finishes(field[-1], field, budget, limits):
            return field[-1].builder.finish()
    may_sift &= len(steps) > 1
    while len(field) > 1 or may_sift:
        if budget >= limits.steps:
            raise WorkLimitError
        budget *= _GROWTH
        field.sort(key=lambda x: (not x.sifts, not x.is_stuck, x.standing), reverse=True)
        if may_sift and budget >= _SIFTING_BUDGET:
            field.append(enter(field[0].order, sifts=True))
            may_sift = False
        for place, runner in enumerate(list(field)):
            share = 1 if place == 0 else _LEAD if runner.sifts else _LEAD * (place + 1)
            if runner in field and _finishes(runner, field, budget // share, limits):
                return runner.builder.finish()
    if not field[0].run(limits):
        raise WorkLimitError
    return field[0].builder.finish()


def _finishes(runner: _Runner, field: list[_Runner], budget: int, limits: Limits) -> bool:
    """Runs within the memory that the others leave. If that is too little, the last placed goes."""
    while runner in field:
        others = sum(other.builder.manager.totals().bytes for other in field if other is not runner)
        try:
            return runner.run(limits._replace(steps=budget, memory=max(limits.memory - others, 0)))
        except MemoryLimitError:
            if len(field) == 1:
                raise
            last = min(field, key=lambda each: each.standing)
            field.remove(last)
            del last.builder  # frees its nodes now, whoever still lists it
    return False


class _Runner:
    def __init__(self, builder: Builder, order: Sequence[int], sifts: bool) -> None:
        self.builder = builder
        self.order = order
        self.sifts = sifts
        self.standing = (0, 0)
        """Higher for more operations done; among equals, for fewer nodes."""
        self.is_stuck = False
        """Whether its last turn did not finish one operation. Then another takes the lead."""
        self._sift_at = _FIRST_SIFT

    def run(self, limits: Limits) -> bool:
        builder, manager = self.builder, self.builder.manager
        if manager.totals().steps >= limits.steps:
            return False
        manager.limits = limits
        try:
            while not builder.is_finished:
                if self.sifts and manager.totals().nodes >= self._sift_at:
                    self._sift(limits.steps)
                builder.advance()
        except WorkLimitError:
            manager.collect()
            self.is_stuck = builder.done == self.standing[0]
            self.standing = builder.done, -manager.totals().nodes
        return builder.is_finished

    def _sift(self, budget: int) -> None:
        manager = self.builder.manager
        manager.collect()
        totals = manager.totals()
        if 2 * totals.nodes < self._sift_at:
            return
        # A sift that is cut short gains nothing, so it waits for a budget that will do.
        if totals.steps + totals.nodes * len(self.order) > budget:
            raise WorkLimitError
        manager.sift()
        self._sift_at = max(self._sift_at, 4 * manager.totals().nodes)
