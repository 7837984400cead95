"""What each operation on quantities computes, over arrays. The names are those of Open-PSA."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

lazy import numpy as np
lazy from numpy.random import Generator
lazy from numpy.typing import ArrayLike
lazy from scipy.special import ndtri

from mdd.support.arrays import Floats
from mdd.support.records import NamedTuple

from .periodic_tests import Schedule

type Function = Callable[..., ArrayLike]
"""Each takes its own number of arrays."""

# Times this close, relatively, are one instant: in floats, 50 periods of 175.2 just miss 8760.
SAME_INSTANT = 2.0**-46


class Deviate(NamedTuple):
    """A kind of random number."""

    mean: Function
    draw: Function
    """Takes a generator and a count, and then the parameters."""


def _numpy(name: str) -> Function:
    """Looked up when it is called, so that a model without laws never imports numpy."""
    return lambda *operands: getattr(np, name)(*operands)


def _chained(name: str) -> Function:
    return lambda *operands: reduce(getattr(np, name), operands)


def _switch(*operands: Floats) -> Floats:
    """Pairs of a condition and a value, and last the value if no condition holds."""
    result = operands[-1]
    for condition, value in zip(operands[-3::-2], operands[-2::-2], strict=True):
        result = np.where(condition != 0, value, result)
    return result


def _exponential(rate: Floats, time: Floats) -> Floats:
    return -np.expm1(-rate * time)


def _repairable(on_demand: Floats, failure: Floats, repair: Floats, time: Floats) -> Floats:
    rate = failure + repair
    settled = np.where(rate > 0, failure / rate * _exponential(rate, time), 0)
    remaining: Floats = on_demand * np.exp(-rate * time)
    return remaining + settled


def _weibull(scale: Floats, shape: Floats, shift: Floats, time: Floats) -> Floats:
    return -np.expm1(-((np.maximum(time - shift, 0) / scale) ** shape))


def _periodic_test(*operands: Floats) -> Floats:
    if len(operands) == 4:
        return _exponential(operands[0], time_since_test(*operands[1:]))
    return Schedule.of(*operands[:-1]).unavailability(operands[-1], SAME_INSTANT * operands[-1])


def _is_periodic_test(*operands: Floats) -> ArrayLike:
    if len(operands) == 4:
        rate, period, first, time = operands
        return (rate >= 0) & (period > 0) & (first >= 0) & (time >= 0)
    return Schedule.of(*operands[:-1]).is_valid & (operands[-1] >= 0)


def time_since_test(period: Floats, first: Floats, time: Floats) -> Floats:
    # At the very instant of a test, the failure has not been found yet.
    rounding = SAME_INSTANT * time
    since_test = np.mod(time - first, period)
    since_test = np.where(since_test <= rounding, period, since_test)
    untested = (time <= first) | (time - first < rounding)
    return np.where(untested, time, since_test)


def _draw_lognormal(
    generator: Generator, count: int, mean: Floats, factor: Floats, level: Floats
) -> Floats:
    sigma = np.log(factor) / ndtri(level)
    return generator.lognormal(np.log(mean) - sigma**2 / 2, sigma, count)


def _bins(operands: tuple[Floats, ...]) -> tuple[Floats, Floats]:
    """The bounds and the values of a histogram, given as a bound and then (bound, value) pairs."""
    arrays = np.array(np.broadcast_arrays(*operands))
    return np.concatenate([arrays[:1], arrays[1::2]]), arrays[2::2]


def _histogram_mean(*operands: Floats) -> Floats:
    bounds, values = _bins(operands)
    return np.asarray(np.average(values, axis=0, weights=np.diff(bounds, axis=0)))


def _draw_histogram(generator: Generator, count: int, *operands: Floats) -> Floats:
    bounds, values = _bins(tuple(np.broadcast_to(x, count) for x in operands))
    place = generator.uniform(bounds[0], bounds[-1])
    return np.asarray(values[(place > bounds[1:-1]).sum(axis=0), np.arange(count)])


_AS_IN_NUMPY = ("abs", "acos", "asin", "atan", "ceil", "cos", "cosh", "exp", "floor", "log")
FUNCTIONS: dict[str, Function] = {
    **{
        name: _numpy(name)
        for name in (*_AS_IN_NUMPY, "log10", "pow", "sin", "sinh", "sqrt", "tan", "tanh")
    },
    "pi": lambda: np.pi,
    "neg": _numpy("negative"),
    "add": _chained("add"),
    "sub": _chained("subtract"),
    "mul": _chained("multiply"),
    "div": _chained("divide"),
    "mod": _numpy("fmod"),
    "min": _chained("minimum"),
    "max": _chained("maximum"),
    "mean": lambda *operands: sum(operands) / len(operands),
    "not": _numpy("logical_not"),
    "and": lambda *operands: reduce(np.logical_and, operands, np.True_),
    "or": lambda *operands: reduce(np.logical_or, operands, np.False_),
    "eq": _numpy("equal"),
    "df": _numpy("not_equal"),
    "lt": _numpy("less"),
    "gt": _numpy("greater"),
    "leq": _numpy("less_equal"),
    "geq": _numpy("greater_equal"),
    "ite": _switch,
    "switch": _switch,
    "exponential": _exponential,
    "GLM": _repairable,
    "Weibull": _weibull,
    "periodic-test": _periodic_test,
}

DEVIATES: dict[str, Deviate] = {
    "uniform-deviate": Deviate(
        lambda low, high: (low + high) / 2,
        lambda generator, count, low, high: generator.uniform(low, high, count),
    ),
    "normal-deviate": Deviate(
        lambda mean, _: mean,
        lambda generator, count, mean, deviation: generator.normal(mean, deviation, count),
    ),
    "lognormal-deviate": Deviate(lambda mean, *_: mean, _draw_lognormal),
    "gamma-deviate": Deviate(
        _numpy("multiply"),
        lambda generator, count, shape, scale: generator.gamma(shape, scale, count),
    ),
    "beta-deviate": Deviate(
        lambda a, b: a / (a + b), lambda generator, count, a, b: generator.beta(a, b, count)
    ),
    "histogram": Deviate(_histogram_mean, _draw_histogram),
}

REQUIREMENTS: dict[str, tuple[Function, str]] = {
    "exponential": (
        lambda rate, time: (rate >= 0) & (time >= 0),
        "a rate and a time that are not negative",
    ),
    "GLM": (
        lambda on_demand, failure, repair, time: (
            (on_demand >= 0) & (on_demand <= 1) & (failure >= 0) & (repair >= 0) & (time >= 0)
        ),
        "a probability from 0 to 1, and then two rates and a time that are not negative",
    ),
    "Weibull": (
        lambda scale, shape, shift, time: (scale > 0) & (shape > 0) & (shift >= 0) & (time >= 0),
        "a positive scale and shape, and a shift and a time that are not negative",
    ),
    "periodic-test": (
        _is_periodic_test,
        "a positive period that is no shorter than a test, rates and times that are not "
        "negative, and probabilities from 0 to 1",
    ),
    "uniform-deviate": (_numpy("less_equal"), "its lower bound first, and then its upper bound"),
    "normal-deviate": (lambda _, deviation: deviation >= 0, "a deviation that is not negative"),
    "lognormal-deviate": (
        lambda mean, factor, level: (mean > 0) & (factor >= 1) & (level > 0.5) & (level < 1),
        "a positive mean, an error factor of 1 or more, and a level between 0.5 and 1",
    ),
    "gamma-deviate": (lambda shape, scale: (shape > 0) & (scale > 0), "a positive shape and scale"),
    "beta-deviate": (lambda a, b: (a > 0) & (b > 0), "two positive shapes"),
    "histogram": (lambda *operands: np.diff(_bins(operands)[0], axis=0) > 0, "rising bounds"),
}
