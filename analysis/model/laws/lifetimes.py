"""Laws of components that work for a random time, and are never repaired."""

from functools import cached_property
from typing import Any

lazy import numpy as np

from mdd.errors import InputError
from mdd.support.arrays import Floats

from .law import Law, failing, stacked
from .operations import SAME_INSTANT
from .quantity import Valuation, Value

type Distribution = Any
"""Of `scipy.stats`, whose kinds have no common base and name their methods differently."""


class Lifetime(Law):
    """Works for a time that has a `scipy.stats` distribution, and is never repaired."""

    __match_args__ = ("distribution",)

    def __init__(self, distribution: Distribution) -> None:
        self.distribution = distribution

    @property
    def parameters(self) -> tuple[Value, ...]:
        return ()

    @cached_property
    def is_discrete(self) -> bool:
        # Each of scipy's newer distributions has both a pmf and a pdf, whatever its kind.
        pmf = getattr(self.distribution, "pmf", None)
        return pmf is not None and (
            not hasattr(self.distribution, "pdf") or bool(pmf(self.distribution.median()) > 0)
        )

    def rows(self, valuation: Valuation) -> Floats:
        with np.errstate(all="ignore"):
            tails = _discrete_tails if self.is_discrete else _tails
            rows = stacked(*tails(self.distribution, valuation.now))
        # Far out in a tail, scipy may manage only one of the two.
        rows = np.where(np.isnan(rows), 1 - rows[..., ::-1], rows)
        if np.isnan(rows).any():
            raise InputError("its lifetime distribution gives NaN; check its parameters")
        return np.clip(rows, 0, 1)

    def flows(self, valuation: Valuation) -> Floats:
        finite = np.isfinite(valuation.now)
        if not finite.any():
            return failing(np.zeros(finite.shape))
        if self.is_discrete or not hasattr(self.distribution, "pdf"):
            raise InputError("its lifetime is discrete, and so has no frequency")
        with np.errstate(all="ignore"):
            return failing(np.where(finite, self.distribution.pdf(valuation.now), 0))


class Weibull(Law):
    """A Weibull lifetime that begins at `shift`, and whose parameters may be uncertain."""

    __match_args__ = ("scale", "shape", "shift")

    def __init__(self, scale: Value, shape: Value, shift: Value) -> None:
        self.scale = scale
        self.shape = shape
        self.shift = shift

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.scale, self.shape, self.shift

    def _age_and_hazard(self, valuation: Valuation) -> tuple[Floats, Floats]:
        """The time since the shift, and the hazard accumulated in it."""
        scale, shape, shift = (valuation.within(x, "its parameter") for x in self.parameters)
        age = np.maximum(valuation.now - shift, 0)
        with np.errstate(all="ignore"):
            return age, np.where(age > 0, (age / scale) ** shape, 0)

    def rows(self, valuation: Valuation) -> Floats:
        _, hazard = self._age_and_hazard(valuation)
        return stacked(-np.expm1(-hazard), np.exp(-hazard))

    def flows(self, valuation: Valuation) -> Floats:
        age, hazard = self._age_and_hazard(valuation)
        scale, shape, shift = map(valuation.value, self.parameters)
        with np.errstate(all="ignore"):
            density = shape / scale * (age / scale) ** (shape - 1) * np.exp(-hazard)
        return failing(np.where((valuation.now >= shift) & np.isfinite(hazard), density, 0))


class Hazard(Law):
    """Fails at the `share` of the rate at which a lifetime does, at every age."""

    __match_args__ = ("share", "law")

    def __init__(self, share: Value, law: Law) -> None:
        self.share = share
        self.law = law

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.share, *self.law.parameters

    def rows(self, valuation: Valuation) -> Floats:
        over, left = np.moveaxis(self.law.rows(valuation), -1, 0)
        share = valuation.within(self.share, "its share", 1)
        with np.errstate(all="ignore"):
            whole = np.where(over < left, np.log1p(-over), np.log(left))
            exponent = np.where(share > 0, share * whole, 0)
        return stacked(-np.expm1(exponent), np.exp(exponent))

    def flows(self, valuation: Valuation) -> Floats:
        left, density = self.law.rows(valuation)[..., 1], self.law.flows(valuation)[..., 1, 0]
        rate = valuation.within(self.share, "its share", 1) * density / np.where(left > 0, left, 1)
        return failing(rate * self.rows(valuation)[..., 1])


def _tails(distribution: Distribution, time: Floats) -> tuple[Floats, Floats]:
    """The probabilities that the lifetime is over by that time, and that it is not."""
    survival = getattr(distribution, "sf", None) or distribution.ccdf
    return distribution.cdf(time), survival(time)


def _discrete_tails(distribution: Distribution, time: Floats) -> tuple[Floats, Floats]:
    """scipy may be right only at the very points where it steps, which its own shift can miss."""
    family: Distribution = getattr(distribution, "dist", distribution)
    arguments, keywords = getattr(distribution, "args", ()), dict(getattr(distribution, "kwds", {}))
    count = getattr(family, "numargs", 0)
    shift = arguments[count] if len(arguments) > count else keywords.pop("loc", 0)
    age = time - shift + SAME_INSTANT * (time + abs(shift))
    if hasattr(family, "xk"):  # a list of values, which need not be whole
        passed = np.searchsorted(family.xk, age, side="right")
        over, left = np.cumsum([0, *family.pk]), np.cumsum([0, *family.pk[::-1]])[::-1]
        return over[passed] / over[-1], left[passed] / left[0]
    if family is not distribution:
        steps, shapes = np.floor(age), arguments[:count]
        return family.cdf(steps, *shapes, **keywords), family.sf(steps, *shapes, **keywords)
    is_of_scipy = any(kind.__module__.startswith("scipy.") for kind in type(family).__mro__)
    return _tails(distribution, np.floor(age) if is_of_scipy else time)
