"""Candidate orders for the inputs of a module."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from .graph import BLOCK
from .modules import Step


def candidates(
    input_count: int, steps: Sequence[Step], block_order: Callable[[Step], Sequence[int]]
) -> Iterator[list[int]]:
    """Distinct orders, the likeliest to be good first. A block keeps the order that it chose."""
    operands: list[Sequence[int]] = [()] * input_count
    operands += [block_order(step) if step[0] is BLOCK else step[1] for step in steps]
    fixed = {input_count + i for i, step in enumerate(steps) if step[0] is BLOCK}
    seen = []
    for key in _keys(input_count, operands):
        order = _depth_first(input_count, operands, key, fixed)
        if order not in seen:
            seen.append(order)
            yield order


def _keys(input_count: int, operands: list[Sequence[int]]) -> Iterator[Sequence[float]]:
    """Ways to rank a gate's operands; the lowest is visited first."""
    yield [0] * len(operands)
    weights = [1.0] * input_count
    for parts in operands[input_count:]:
        weights.append(sum(weights[part] for part in parts))
    yield [-weight for weight in weights]
    yield weights


def _depth_first(
    input_count: int, operands: list[Sequence[int]], key: Sequence[float], fixed: set[int]
) -> list[int]:
    order, seen, stack = [], set(), [len(operands) - 1]
    while stack:
        if (node := stack.pop()) in seen:
            continue
        seen.add(node)
        if node < input_count:
            order.append(node)
        elif node in fixed:
            stack += reversed(operands[node])
        else:
            stack += reversed(sorted(operands[node], key=key.__getitem__))
    return order
