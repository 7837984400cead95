"""Ways to say how well a probability or a rate is known."""

import math
from collections.abc import Iterable, Mapping, Set
lazy import statistics

from mdd.errors import InputError

from .quantity import Quantity, Valuation, Value, as_value, calculate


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

    Returns
    -------
    Quantity
        It serves wherever a `Component` takes a probability or a rate.

    Raises
    ------
    InputError
        Unless just one of mean and median is given and is positive, the error factor is 1 or more,
        and the level lies between 0.5 and 1.

    Examples
    --------
    >>> ra.Component("valve", unavailability=ra.lognormal(1e-3, 3)).probabilities
    array([0.001, 0.999])
    """
    if (mean is None) == (median is None) or error_factor is None:
        raise InputError("lognormal needs an error factor, and either a mean or a median")
    if median is not None:
        if isinstance(level, Quantity):
            raise InputError("with a median, lognormal's level must be a fixed number")
        _, factor, _ = _deviate("lognormal", median, error_factor, level).operands
        sigma = calculate("div", calculate("log", factor), statistics.NormalDist().inv_cdf(level))
        mean = median * calculate("exp", sigma * sigma / 2)
    return _deviate("lognormal", mean, error_factor, level)


def beta(a: Value, b: Value) -> Quantity:
    """An uncertain probability with the mean a / (a + b).

    Returns
    -------
    Quantity
        It serves wherever a `Component` takes a probability or a rate.

    Raises
    ------
    InputError
        If `a` or `b` is not a positive number.

    Examples
    --------
    >>> ra.Component("valve", ra.beta(49, 1)).probabilities
    array([0.02, 0.98])
    """
    return _deviate("beta", a, b)


def gamma(shape: Value, scale: Value) -> Quantity:
    """An uncertain rate with the mean shape × scale.

    Returns
    -------
    Quantity
        It serves wherever a `Component` takes a probability or a rate.

    Raises
    ------
    InputError
        If the shape or the scale is not a positive number.

    Examples
    --------
    >>> ra.Component("pump", failure_rate=ra.gamma(2, 0.5), repair_rate=3).probabilities
    array([0.25, 0.75])
    """
    return _deviate("gamma", shape, scale)


def uniform(low: Value, high: Value) -> Quantity:
    """An uncertain number, equally likely anywhere from `low` to `high`.

    Returns
    -------
    Quantity
        It serves wherever a `Component` takes a probability or a rate.

    Raises
    ------
    InputError
        If a bound is not a finite number, or `low` is above `high`.

    Examples
    --------
    >>> ra.Component("valve", ra.uniform(0.8, 1)).probabilities
    array([0.1, 0.9])
    """
    return _deviate("uniform", low, high)


def normal(mean: Value, deviation: Value) -> Quantity:
    """An uncertain number with a normal distribution.

    Returns
    -------
    Quantity
        It serves wherever a `Component` takes a probability or a rate.

    Raises
    ------
    InputError
        If an argument is not a finite number, or the deviation is negative.

    Examples
    --------
    >>> ra.Component("pump", failure_rate=1, repair_rate=ra.normal(9, 1)).probabilities
    array([0.1, 0.9])
    """
    return _deviate("normal", mean, deviation)


def dirichlet(weights: Iterable[float]) -> tuple[Value, ...]:
    """Uncertain probabilities of all states, with means in proportion to the `weights`.

    Returns
    -------
    tuple of Quantity
        One for each state. They sum to 1 in every sample.

    Raises
    ------
    InputError
        If there are fewer than two weights, or one is not a positive number.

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


class Interval:
    """A number of which only the bounds are known."""

    __slots__ = ("high", "low")

    def __init__(self, low: float, high: float) -> None:
        self.low = low
        self.high = high

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Interval) and (self.low, self.high) == (other.low, other.high)

    def __hash__(self) -> int:
        return hash((self.low, self.high))

    def __repr__(self) -> str:
        return f"Interval(low={self.low!r}, high={self.high!r})"


def interval(low: float, high: float) -> Interval:
    """A probability, a failure rate or a repair rate of which only the bounds are known.

    No value in between is assumed, so the one thing to ask is `availability_bounds`.

    Returns
    -------
    Interval
        It serves as a probability, a `failure_rate` or a `repair_rate` of a `Component`.

    Raises
    ------
    InputError
        Unless 0 <= `low` <= `high`.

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
    Valuation().value(deviate)
    return deviate
