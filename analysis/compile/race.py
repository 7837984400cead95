"""Compiling one module: several variable orders race, and the first to finish wins.

The size of a diagram depends on its order, exponentially at worst, and no heuristic is best on all
models. So each candidate order is a *runner* that builds the module in a manager of its own:

1. **Heats.** Runners enter one by one, each with a small budget. Most modules end with the first.
2. **Rounds.** The budget triples each round. The runner that has done the most operations gets all
   of it, and the others a small share, since one that lags may be the only one that can finish. A
   leader that cannot complete a single operation in its turn loses its place.
3. **Latecomers.** The orders that win least often wait until the race has proved long.
4. **Sifting.** Once the budget is large, a copy of the leader joins that reorders as it builds.

The race so costs a small multiple of what its winner would alone. Budgets count the engine's steps,
not seconds, so the winner depends on neither the clock nor the threads.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import count, islice

from mdd import Diagram, Manager
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.support.limits import Limits
from mdd.support.records import NamedTuple

from . import turns
from .build import Blocks, Builder, declare
from .program import Program, operand_count

_HEATS = 4
_FIRST_BUDGET = 30_000
_BUDGET_PER_OPERAND = 80  # the next order costs more than that to make
_GROWTH = 3
_LEAD = 4  # the runner in place n gets the leader's budget divided by n times this
_LATE_ROUND = 2
_SIFTING_BUDGET = 100_000_000
_FIRST_SIFT = 10_000  # nodes


class Finish(NamedTuple):
    diagram: Diagram
    steps: int
    """Those of all runners together."""


def race(
    inputs: Sequence[Sequence[int]],
    program: Program,
    orders: Iterable[Sequence[int]],
    blocks: Blocks,
    limits: Limits,
    may_sift: bool,
    watch: Callable[[int], None] = lambda steps: None,
) -> Finish:
    """The program's diagram in the first order that finishes. `inputs` lists each one's values.

    The limits, of steps as well, are for all runners together. While the race goes on, `watch` is
    told how many steps it takes at the least.
    """

    def runner(order: Sequence[int], sifts: bool = False) -> _Runner:
        manager = Manager.within(limits)
        builder = Builder(manager, declare(manager, inputs, order), program, blocks)
        return _Runner(builder, order, sifts)

    field = _Field(limits, watch)
    budget = _FIRST_BUDGET + _BUDGET_PER_OPERAND * operand_count(program)
    waiting = iter(orders)
    for order in islice(waiting, _HEATS):
        field.runners.append(runner(order))
        if finish := field.give_turn(field.runners[-1], budget):
            return finish
    may_sift &= len(program) > 1
    for number in count(1):
        # An operation that is cut short starts anew, so a runner without rivals is not stopped.
        budget = budget * _GROWTH if len(field.runners) > 1 or may_sift else limits.steps
        field.runners.sort(key=lambda x: (not x.sifts, not x.is_stuck, x.standing), reverse=True)
        if may_sift and budget >= _SIFTING_BUDGET:
            field.runners.append(runner(field.runners[0].order, sifts=True))
            may_sift = False
        for place, each in enumerate(list(field.runners), 1):
            share = 1 if place == 1 else _LEAD if each.sifts else _LEAD * place
            if finish := field.give_turn(each, budget // share):
                return finish
        for order in waiting if number == _LATE_ROUND else ():
            field.runners.append(runner(order))
            if finish := field.give_turn(field.runners[-1], budget // _GROWTH):
                return finish
    raise AssertionError("the rounds do not end")


class _Field:
    """The runners that are still in the race, which share its limits."""

    def __init__(self, limits: Limits, watch: Callable[[int], None]) -> None:
        self.runners: list[_Runner] = []
        self._limits = limits
        self._watch = watch
        self._steps = 0
        self._pause_at = turns.next_pause(0)

    def give_turn(self, runner: _Runner, budget: int) -> Finish | None:
        """Lets it run until it has taken so many steps in all. Where the memory does not hold all
        the runners, the last placed leaves the race.
        """
        while runner in self.runners:
            try:
                return self._run(runner, budget)
            except MemoryLimitError:
                if len(self.runners) == 1:
                    raise
                self._drop_last()
        return None

    def _run(self, runner: _Runner, budget: int) -> Finish | None:
        builder, limits = runner.builder, self._limits
        manager, done = builder.manager, builder.done
        taken = manager.totals().steps
        of_others = self._steps - taken
        left = limits.steps - of_others
        held = sum(x.builder.manager.totals().bytes for x in self.runners if x is not runner)

        def look(steps: int, own_bytes: int) -> None:
            self._watch(steps := of_others + steps)
            if turns.is_due(self._pause_at, steps, builder.is_nearly_finished):
                self._pause_at = turns.next_pause(steps)
                turns.pause(steps, held + own_bytes)

        try:
            with manager.watched(look):
                memory = max(limits.memory - held, 0)
                runner.run(limits._replace(steps=min(budget, left), memory=memory))
        finally:
            self._steps = of_others + manager.totals().steps
        if builder.is_finished:
            return Finish(builder.finish(), self._steps)
        if manager.totals().steps > taken:
            runner.is_stuck = builder.done == done
        if left <= budget:
            self._watch(limits.steps + 1)
            raise WorkLimitError
        look(manager.totals().steps, manager.totals().bytes)
        return None

    def _drop_last(self) -> None:
        last = min(self.runners, key=lambda runner: runner.standing)
        self.runners.remove(last)
        del last.builder  # frees its nodes now, whoever still lists it


class _Runner:
    def __init__(self, builder: Builder, order: Sequence[int], sifts: bool) -> None:
        self.builder = builder
        self.order = order
        self.sifts = sifts
        self.standing = (0, 0)
        """Higher for more operations done; among equals, for fewer nodes."""
        self.is_stuck = False
        """Whether its last turn did not finish one operation."""
        self._sift_at = _FIRST_SIFT

    def run(self, limits: Limits) -> None:
        """Builds until it is done, or until the limit of steps."""
        builder, manager = self.builder, self.builder.manager
        if manager.totals().steps >= limits.steps:
            return
        manager.limits = limits
        try:
            while not builder.is_finished:
                if self.sifts and manager.totals().nodes >= self._sift_at:
                    self._sift(limits.steps)
                builder.advance()
        except WorkLimitError:
            manager.collect()
            self.standing = builder.done, -manager.totals().nodes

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
