"""Ways to say how well a probability or a rate is known."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass

from mdd.errors import InputError

from .quantity import Quantity, Scenario, Value, as_value, calculate


def lognormal(
    mean: Value | None = None,
    error_factor: Value | None = None,
    *,
    median: float | None = None,
    level: float = 0.95,
) -> Quantity:
    """An uncertain number, given by its mean or its median, and its error factor.

    The error factor is the 95th percentile, or that at `level`, divided by the median. Like every
    uncertain number, it has one value in each sample, however many components use it; and outside
    an `Uncertainty` it stands at its mean.

    Examples
    --------
    >>> ra.Component("valve", unavailability=ra.lognormal(1e-3, 3)).probabilities
    array([0.001, 0.999])
    """
    if (mean is None) == (median is None) or error_factor is None:
        raise InputError("lognormal needs an error factor, and either a mean or a median")
    if median is not None:
        from statistics import NormalDist

        if isinstance(level, Quantity):
            raise InputError("with a median, lognormal's level must be a fixed number")
        _, factor, _ = _deviate("lognormal", median, error_factor, level).operands
        sigma = calculate("div", calculate("log", factor), NormalDist().inv_cdf(level))
        mean = median * calculate("exp", sigma * sigma / 2)
    return _deviate("lognormal", mean, error_factor, level)


def beta(a: Value, b: Value) -> Quantity:
    """An uncertain probability with the mean a / (a + b).

    Examples
    --------
    >>> ra.Component("valve", ra.beta(49, 1)).probabilities
    array([0.02, 0.98])
    """
    return _deviate("beta", a, b)


def gamma(shape: Value, scale: Value) -> Quantity:
    """An uncertain rate with the mean shape × scale.

    Examples
    --------
    >>> ra.Component("pump", failure_rate=ra.gamma(2, 0.5), repair_rate=3).probabilities
    array([0.25, 0.75])
    """
    return _deviate("gamma", shape, scale)


def uniform(low: Value, high: Value) -> Quantity:
    """An uncertain number, equally likely anywhere from `low` to `high`.

    Examples
    --------
    >>> ra.Component("valve", ra.uniform(0.8, 1)).probabilities
    array([0.1, 0.9])
    """
    return _deviate("uniform", low, high)


def normal(mean: Value, deviation: Value) -> Quantity:
    """An uncertain number with a normal distribution.

    Examples
    --------
    >>> ra.Component("pump", failure_rate=1, repair_rate=ra.normal(9, 1)).probabilities
    array([0.1, 0.9])
    """
    return _deviate("normal", mean, deviation)


def dirichlet(weights: Iterable[float]) -> tuple[Value, ...]:
    """Uncertain probabilities of all states, with means in proportion to the `weights`.

    Examples
    --------
    >>> ra.Component("pump", ra.dirichlet([2, 4, 14])).probabilities
    array([0.1, 0.2, 0.7])
    """
    is_list = isinstance(weights, Iterable) and not isinstance(weights, Mapping | Set)
    given = [as_value(x, "a weight") for x in weights] if is_list else []
    alphas = [x for x in given if isinstance(x, float) and x > 0]
    if len(alphas) < max(2, len(given)):
        raise InputError("dirichlet needs a list of positive weights, one for each state")
    # Each state takes a beta share of what is left. The rare ones go first, to keep their digits.
    *rarer, commonest = sorted(range(len(alphas)), key=alphas.__getitem__)
    shares: dict[int, Value] = {}
    left: Value = 1.0
    for state in rarer:
        others = math.fsum(x for s, x in enumerate(alphas) if s != state and s not in shares)
        share = beta(alphas[state], others)
        shares[state], left = left * share, left * (1 - share)
    shares[commonest] = left
    return tuple(shares[state] for state in range(len(alphas)))


@dataclass(frozen=True)
class Interval:
    """A number of which only the bounds are known."""

    low: float
    high: float


def interval(low: float, high: float) -> Interval:
    """A probability, a failure rate or a repair rate of which only the bounds are known.

    No value in between is assumed, so the one thing to ask is `availability_bounds`.

    Examples
    --------
    >>> valve = ra.Component("valve", ra.interval(0.9, 0.95))
    >>> ra.availability_bounds(ra.System(valve))
    (0.9, 0.95)
    """
    least, most = as_value(low, "a bound"), as_value(high, "a bound")
    if not (isinstance(least, float) and isinstance(most, float) and 0 <= least <= most):
        raise InputError(f"an interval needs 0 <= low <= high, not {low!r} and {high!r}")
    return Interval(least, most)


def _deviate(kind: str, *parameters: object) -> Quantity:
    deviate = Quantity(f"{kind}-deviate", *(as_value(x, f"{kind}'s parameter") for x in parameters))
    Scenario().value(deviate)
    return deviate
