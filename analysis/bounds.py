"""Guaranteed bounds on the unavailability of a system that does not fit the limits."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress

from mdd import Manager
from mdd.cascade import Cascade
from mdd.errors import InputError, LimitError, MemoryLimitError, WorkLimitError
from mdd.frozen import FrozenDiagram
from mdd.limits import Limits

from .compile.bounding import build_bounds
from .compile.compiler import MOST_MODULE_VALUES, Compiler
from .compile.modules import Module, extract
from .compile.orders import candidates
from .compile.race import declare
from .scenarios import Probabilities, Scenarios
from .system import System

_STEPS_FOR_A_MODULE = 2_000_000
_STEPS_FOR_AN_ATTEMPT = 500_000_000
_FIRST_SIZE = 256
_ROUNDING = 1e-12

_Signal = tuple[Sequence[int], list[float]]
"""The values of a component or a module, and their probabilities."""


def probability_bounds(
    system: System, level: int = 1, *, probabilities: Probabilities = None
) -> tuple[float, float]:
    """A lower and an upper bound on the unavailability, for a system too large to solve exactly.

    Modules that fit are solved exactly. In the rest each gate is bounded by two diagrams that
    lack its least probable nodes. They are allowed to grow until the bounds meet, or one of the
    system's limits is reached, or an attempt takes more than 5·10⁸ steps.

    Examples
    --------
    >>> low, high = ra.probability_bounds(ra.example("service"), 1)
    >>> round(low, 9), round(high, 9)
    (0.248, 0.248)
    """
    solver, scenarios = system._solver, system._scenarios(probabilities)
    if scenarios.size is not None:
        raise InputError("bounds are for one scenario, not for a batch")
    compiler, limits = solver.compiler, solver.start()
    question = compiler.at_least(solver.value_at(solver.checked_level(level)))
    question = compiler.given(question, scenarios.certain_states())
    low, high = 0.0, 1.0
    with suppress(LimitError):
        for lower, upper in _ever_tighter(compiler, question, scenarios, limits):
            low, high = max(low, lower * (1 - _ROUNDING)), min(high, upper * (1 + _ROUNDING))
    return low, high


def _ever_tighter(
    compiler: Compiler, question: int, scenarios: Scenarios, limits: Limits
) -> Iterator[tuple[float, float]]:
    signals, rest = _solve_what_fits(compiler, question, scenarios, limits)
    if rest.root in signals:
        values, row = signals[rest.root]
        yield (row[0], row[0]) if values[0] == 0 else (0, 0)
        return
    inputs = [signals[node] for node in rest.inputs]
    orders = list(candidates(len(inputs), rest.steps, compiler.block_order))
    # The size grows fourfold while it fits the memory, and then closes in on the most that does.
    fits, too_large = _FIRST_SIZE // 4, math.inf
    while too_large > 1.5 * fits:
        size = int(min(4 * fits, math.sqrt(fits * too_large)))
        gaps = []
        for order in orders:
            try:
                lower, upper = _attempt(compiler, rest, inputs, order, size, limits)
            except MemoryLimitError:
                continue
            yield lower, upper
            if upper - lower <= _ROUNDING * upper:
                return
            gaps.append((upper - lower, order))
        if gaps:
            fits, orders = size, [order for _, order in sorted(gaps)[: max(len(gaps) // 2, 1)]]
        else:
            too_large = size


def _solve_what_fits(
    compiler: Compiler, question: int, scenarios: Scenarios, limits: Limits
) -> tuple[dict[int, _Signal], Module]:
    """The components and the small modules, by node; and the steps from those to the question."""
    signals: dict[int, _Signal] = {
        number: (range(count), list(scenarios.base[scenarios.columns.of(number)]))
        for number, count in enumerate(compiler.state_counts)
    }
    brief = limits._replace(steps=_STEPS_FOR_A_MODULE)
    for module in compiler.modules(question, MOST_MODULE_VALUES):
        if all(node in signals for node in module.inputs):
            inputs = [signals[node] for node in module.inputs]
            with suppress(WorkLimitError, MemoryLimitError):
                values = tuple(values for values, _ in inputs)
                diagram = compiler.build(values, module.steps, None, brief)
                signals[module.root] = diagram.codes, _distribution(diagram, inputs, limits)
    return signals, extract(compiler.lowered.graph, module.root, signals)


def _attempt(
    compiler: Compiler,
    module: Module,
    inputs: list[_Signal],
    order: list[int],
    size: int,
    limits: Limits,
) -> tuple[float, float]:
    manager = Manager.within(limits._replace(steps=_STEPS_FOR_AN_ATTEMPT))
    variables = declare(manager, [values for values, _ in inputs], order)
    flat = [p for _, row in inputs for p in row]
    works = build_bounds(compiler.lowered.graph, module, variables, flat, compiler.block, size)
    lower, upper = (
        _distribution(diagram.freeze(), inputs, limits)[0] if diagram.values[0] == 0 else 0.0
        for diagram in (works.upper, works.lower)
    )
    return lower, upper


def _distribution(diagram: FrozenDiagram, inputs: list[_Signal], limits: Limits) -> list[float]:
    cascade = Cascade.of_one(diagram, [len(row) for _, row in inputs])
    return cascade.distribution_of_one(array("d", (p for _, row in inputs for p in row)), limits)
