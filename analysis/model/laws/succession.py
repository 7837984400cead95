"""The law of units with any continuous lifetimes, of which each takes over when the last fails."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
lazy from scipy.stats import expon

from mdd.errors import InputError, LimitError
from mdd.support.arrays import Floats

from .integration import Indexes, integrals
from .law import Law, Markov, failing
from .lifetimes import Distribution, Lifetime
from .quantity import Valuation, Value

MOST_UNITS = 3  # each is one more level of nested integrals
_TOLERANCE = 1e-10  # of a panel beside its two parts, which are far better than that
_ROUNDING = 1e-14
_EDGES = np.array([-3.6, -1.7, 0, 1.7, 3.6])
_CASES_AT_ONCE = 1 << 11
_FAILED, _WORKING, _DENSITY = range(3)


class Unit(NamedTuple):
    """It ages at its `speed` while it runs. Arrays have an entry for each case."""

    distribution: Distribution
    speed: Floats
    dormancy: Floats
    switch: Floats

    def of(self, cases: Indexes | slice) -> Unit:
        return Unit(self.distribution, self.speed[cases], self.dormancy[cases], self.switch[cases])

    def call(self, older: str, newer: str, argument: Floats) -> Floats:
        """A method that scipy's two kinds of distribution name differently."""
        method = getattr(self.distribution, older, None) or getattr(self.distribution, newer)
        return np.asarray(method(argument))


class Succession(Law):
    """While it waits, a unit ages at its dormancy times the pace of a running one."""

    __match_args__ = ("laws", "dormancies", "switch")

    def __init__(
        self, laws: Sequence[Law | None], dormancies: Sequence[Value], switch: Value
    ) -> None:
        self.laws = tuple(law for law in laws if isinstance(law, Lifetime | Markov))
        self.dormancies = tuple(dormancies)
        self.switch = switch
        if len(self.laws) < len(laws) or not all(map(_is_continuous, self.laws)):
            raise InputError("for standby, a unit needs a failure_rate or a continuous lifetime")
        if len(laws) > MOST_UNITS:
            raise LimitError(
                f"{len(laws)} units stand by, and unless all have constant rates the limit is "
                f"{MOST_UNITS}"
            )

    @property
    def parameters(self) -> tuple[Value, ...]:
        return *(x for law in self.laws for x in law.parameters), *self.dormancies, self.switch

    def rows(self, valuation: Valuation) -> Floats:
        return self._outcomes(valuation, _DENSITY)

    def flows(self, valuation: Valuation) -> Floats:
        return failing(self._outcomes(valuation, _DENSITY + 1)[..., _DENSITY])

    def _outcomes(self, valuation: Valuation, wanted: int) -> Floats:
        times, switch = valuation.now, valuation.within(self.switch, "its switch", 1)
        rates = [law.rates[1][0] if isinstance(law, Markov) else 1.0 for law in self.laws]
        speeds = [valuation.within(rate, "its rate") for rate in rates]
        dormancies = [valuation.within(x, "its dormancy", 1) for x in self.dormancies]
        batch = np.broadcast_shapes(*(x.shape for x in (times, switch, *speeds, *dormancies)))
        units = [
            Unit(
                getattr(law, "distribution", expon),
                *(np.broadcast_to(x, batch).ravel() for x in (speed, dormancy, chance)),
            )
            for law, speed, dormancy, chance in zip(
                self.laws, speeds, dormancies, [np.ones(()), *[switch] * MOST_UNITS], strict=False
            )
        ]
        ends = np.minimum(np.broadcast_to(times, batch).ravel(), np.finfo(float).max)
        with np.errstate(all="ignore"):
            return _from(units, np.zeros(ends.shape), ends, wanted).reshape(*batch, wanted)


def _is_continuous(law: Lifetime | Markov) -> bool:
    if isinstance(law, Markov):
        return law.initial.row == (0, 1) and not law.may_recover
    return not law.is_discrete


def _from(units: Sequence[Unit], start: Floats, end: Floats, wanted: int) -> Floats:
    """The outcomes at the `end`, where these units are left when one fails at the `start`."""
    failed = np.eye(wanted)[_FAILED]
    if not units or not len(start):
        return np.tile(failed, (len(start), 1))
    if len(start) > _CASES_AT_ONCE and len(units) > 1:
        halves = slice(len(start) // 2), slice(len(start) // 2, None)
        return np.concatenate(
            [_from([unit.of(x) for unit in units], start[x], end[x], wanted) for x in halves]
        )
    unit, rest = units[0], units[1:]
    first_age = unit.speed * unit.dormancy * start
    last_age = first_age + unit.speed * (end - start)
    dead, over = (unit.call("cdf", "cdf", age) for age in (first_age, last_age))
    alive, left = (unit.call("sf", "ccdf", age) for age in (first_age, last_age))
    between = np.maximum(np.where(over < 0.5, over - dead, alive - left), 0)

    def after_it(nodes: Floats, cases: Indexes) -> Floats:
        # Over its probability of having failed, by tanh-sinh: no peak hides, and the ends are tame.
        lower, upper = (1 / (1 + np.exp(sign * np.pi * np.sinh(nodes))) for sign in (-1, +1))
        below, above = dead[cases] + between[cases] * lower, left[cases] + between[cases] * upper
        age, is_early = np.empty(nodes.shape), below < above
        age[is_early] = unit.call("ppf", "icdf", below[is_early])
        age[~is_early] = unit.call("isf", "iccdf", above[~is_early])
        time = np.fmin(start[cases] + (age - first_age[cases]) / unit.speed[cases], end[cases])
        later = _from([x.of(cases) for x in rest], np.fmax(time, start[cases]), end[cases], wanted)
        weights = np.pi * np.cosh(nodes) * lower * upper
        return np.asarray(np.where(np.isfinite(later), later, 0) * weights[:, np.newaxis])

    running = np.outer(between, failed)
    if rest:
        cases = np.repeat(np.arange(len(start)), len(_EDGES) - 1)
        lows, highs = (np.tile(x, len(start)) for x in (_EDGES[:-1], _EDGES[1:]))
        # A span that is short beside its end is known to fewer digits, and weighs as little.
        relative = np.fmax(_TOLERANCE, _ROUNDING * end / (end - start))[:, np.newaxis]
        areas = integrals(after_it, lows, highs, cases, relative=relative, absolute=1e-40)
        running = between[:, np.newaxis] * areas.values
    running[:, _WORKING] += left
    if wanted > _DENSITY:
        is_last = _from(rest, end, end, _DENSITY)[:, _FAILED]
        density = unit.speed * unit.call("pdf", "pdf", last_age) * is_last
        running[:, _DENSITY] += np.where(np.isnan(density), 0, density)
    outcomes = unit.switch[:, np.newaxis] * running + np.outer((1 - unit.switch) * alive, failed)
    lost = np.flatnonzero(dead > 0)
    without_it = _from([x.of(lost) for x in rest], start[lost], end[lost], wanted)
    outcomes[lost] += dead[lost, np.newaxis] * without_it
    return np.asarray(outcomes)
