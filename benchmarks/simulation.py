"""Monte Carlo simulation of fault trees. It shares their reader with mdd, and nothing else."""

import functools
import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import beta

from mdd.analysis import Component, Expression
from mdd.analysis.model.expression import Constant, Gate, Kind

from .walks import operands_first

type Bits = NDArray[np.uint8]
"""A bit for each sample: 1 where something works."""

_CHUNK = 1 << 17
_RISK = 1e-6
_BITWISE: dict[Kind, Any] = {
    Kind.MINIMUM: np.bitwise_and,
    Kind.AND: np.bitwise_and,
    Kind.MAXIMUM: np.bitwise_or,
    Kind.OR: np.bitwise_or,
    Kind.XOR: np.bitwise_xor,
}


def count_failures(
    tops: Sequence[Expression], chances: Mapping[str, float], samples: int, seed: int
) -> tuple[list[int], int]:
    """How often each top failed, given each event's chance; and in how many samples, rounded up."""
    chunks = -(-samples // _CHUNK)
    rng, steps = np.random.default_rng(seed), operands_first(tops)
    failures = np.zeros(len(tops), dtype=np.int64)
    for _ in range(chunks):
        bits: dict[int, Bits] = {}
        for step in steps:
            if isinstance(step, Gate):
                bits[id(step)] = _gate(step, [bits[id(operand)] for operand in step.operands])
            elif isinstance(step, Component):
                bits[id(step)] = _event(chances[step.name], rng)
            elif isinstance(step, Constant):
                bits[id(step)] = _everywhere(bool(step.value))
        failures += [int(np.bitwise_count(~bits[id(top)]).sum()) for top in tops]
    return failures.tolist(), chunks * _CHUNK


def confidence_interval(failures: int, samples: int) -> tuple[float, float]:
    """The Clopper-Pearson interval, which misses the probability once in a million times."""
    low = beta.ppf(_RISK / 2, failures, samples - failures + 1) if failures else 0
    high = beta.isf(_RISK / 2, failures + 1, samples - failures) if failures < samples else 1
    return float(low), float(high)


def _event(fails: float, rng: np.random.Generator) -> Bits:
    works = np.ones(_CHUNK, dtype=bool)
    works[rng.choice(_CHUNK, rng.binomial(_CHUNK, fails), replace=False, shuffle=False)] = False
    return np.packbits(works)


def _gate(gate: Gate, operands: list[Bits]) -> Bits:
    if gate.kind is Kind.NOT:
        return ~operands[0]
    if gate.kind is Kind.KTH_LARGEST:
        at_least = [_everywhere(True)] + [_everywhere(False)] * gate.parameter
        for works in operands:
            at_least[1:] = [
                enough | (short & works) for short, enough in itertools.pairwise(at_least)
            ]
        return at_least[-1]
    return functools.reduce(_BITWISE[gate.kind], operands)


def _everywhere(works: bool) -> Bits:
    return np.full(_CHUNK // 8, 255 * works, dtype=np.uint8)
