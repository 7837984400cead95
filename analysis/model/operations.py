"""What each operation on quantities computes, over arrays. The names are those of Open-PSA."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

Function = Callable[..., Any]


class Deviate(NamedTuple):
    """A kind of random number."""

    mean: Function
    draw: Function
    """Takes a generator and a count, and then the parameters."""


def _chained(function: Function) -> Function:
    return lambda *operands: reduce(function, operands)


def _switch(*operands: Any) -> Any:
    """Pairs of a condition and a value, and last the value if no condition holds."""
    result = operands[-1]
    for condition, value in zip(operands[-3::-2], operands[-2::-2], strict=True):
        result = np.where(condition != 0, value, result)
    return result


def _exponential(rate: Any, time: Any) -> Any:
    return -np.expm1(-rate * time)


def _repairable(on_demand: Any, failure: Any, repair: Any, time: Any) -> Any:
    rate = failure + repair
    settled = np.where(rate > 0, failure / rate * _exponential(rate, time), 0)
    return on_demand * np.exp(-rate * time) + settled


def _weibull(scale: Any, shape: Any, shift: Any, time: Any) -> Any:
    return -np.expm1(-((np.maximum(time - shift, 0) / scale) ** shape))


def _periodic_test(rate: Any, period: Any, first: Any, time: Any) -> Any:
    # At the very instant of a test, the failure has not been found yet.
    since_test = np.mod(time - first, period)
    since_test = np.where(since_test == 0, period, since_test)
    return _exponential(rate, np.where(time <= first, time, since_test))


def _draw_lognormal(generator: Any, count: int, mean: Any, factor: Any, level: Any) -> Any:
    from scipy.special import ndtri

    sigma = np.log(factor) / ndtri(level)
    return generator.lognormal(np.log(mean) - sigma**2 / 2, sigma, count)


def _bins(operands: tuple[Any, ...]) -> tuple[Any, Any]:
    """The bounds and the values of a histogram, given as a bound and then (bound, value) pairs."""
    arrays = np.array(np.broadcast_arrays(*operands))
    return np.concatenate([arrays[:1], arrays[1::2]]), arrays[2::2]


def _histogram_mean(*operands: Any) -> Any:
    bounds, values = _bins(operands)
    return np.average(values, axis=0, weights=np.diff(bounds, axis=0))


def _draw_histogram(generator: Any, count: int, *operands: Any) -> Any:
    bounds, values = _bins(tuple(np.broadcast_to(x, count) for x in operands))
    place = generator.uniform(bounds[0], bounds[-1])
    return values[(place > bounds[1:-1]).sum(axis=0), np.arange(count)]


_AS_IN_NUMPY = ("abs", "acos", "asin", "atan", "ceil", "cos", "cosh", "exp", "floor", "log")
FUNCTIONS: dict[str, Function] = {
    **{
        name: getattr(np, name)
        for name in (*_AS_IN_NUMPY, "log10", "pow", "sin", "sinh", "sqrt", "tan", "tanh")
    },
    "pi": lambda: np.pi,
    "neg": np.negative,
    "add": _chained(np.add),
    "sub": _chained(np.subtract),
    "mul": _chained(np.multiply),
    "div": _chained(np.divide),
    "mod": np.fmod,
    "min": _chained(np.minimum),
    "max": _chained(np.maximum),
    "mean": lambda *operands: sum(operands) / len(operands),
    "not": np.logical_not,
    "and": lambda *operands: reduce(np.logical_and, operands, np.True_),
    "or": lambda *operands: reduce(np.logical_or, operands, np.False_),
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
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
        np.multiply, lambda generator, count, shape, scale: generator.gamma(shape, scale, count)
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
        lambda rate, period, first, time: (rate >= 0) & (period > 0) & (first >= 0) & (time >= 0),
        "a positive period, and a rate and times that are not negative",
    ),
    "uniform-deviate": (np.less_equal, "its lower bound first, and then its upper bound"),
    "normal-deviate": (lambda _, deviation: deviation >= 0, "a deviation that is not negative"),
    "lognormal-deviate": (
        lambda mean, factor, level: (mean > 0) & (factor >= 1) & (level > 0.5) & (level < 1),
        "a positive mean, an error factor of 1 or more, and a level between 0.5 and 1",
    ),
    "gamma-deviate": (lambda shape, scale: (shape > 0) & (scale > 0), "a positive shape and scale"),
    "beta-deviate": (lambda a, b: (a > 0) & (b > 0), "two positive shapes"),
    "histogram": (lambda *operands: np.diff(_bins(operands)[0], axis=0) > 0, "rising bounds"),
}
