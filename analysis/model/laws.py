"""Laws: how the probabilities of a component's states follow from time and from estimates."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mdd.distributions import REFUSED_BEYOND, WARNED_BEYOND
from mdd.errors import InputError, InputWarning

from . import markov
from .quantity import Numbers, Scenario, Value, is_random, uses


class Law(ABC):
    """The probabilities of a component's states in any scenario.

    An infinite time stands for the steady state. Arrays have the scenario's times or samples along
    their first axis, unless they are the same for all.
    """

    @property
    def state_count(self) -> int:
        return 2

    @property
    @abstractmethod
    def parameters(self) -> tuple[Value, ...]:
        """All the numbers and quantities that define it."""

    @property
    def timed(self) -> bool:
        """Whether the probabilities depend on time."""
        return True

    @property
    def is_random(self) -> bool:
        """Whether any parameter is known only by its distribution."""
        return is_random(*self.parameters)

    @property
    def may_recover(self) -> bool:
        """False only if the component is sure never to go to a better state."""
        return False

    @abstractmethod
    def rows(self, scenario: Scenario) -> Numbers:
        """The probability of each state."""

    @abstractmethod
    def flows(self, scenario: Scenario) -> Numbers:
        """At ``[s, r]``, the expected number of steps from state s to r in a unit of time."""


@dataclass(frozen=True)
class Probabilities(Law):
    """Probabilities given as they are. One may be None, for what the others leave."""

    row: tuple[Value | None, ...]

    @property
    def state_count(self) -> int:
        return len(self.row)

    @property
    def parameters(self) -> tuple[Value, ...]:
        return tuple(p for p in self.row if p is not None)

    @property
    def timed(self) -> bool:
        return "time" in uses(*self.parameters)

    @property
    def may_recover(self) -> bool:
        return self.timed  # a formula of time does not tell

    @property
    def _is_one_state(self) -> bool:
        """As most initial distributions are, which then need no checks."""
        return self.row.count(0) == len(self.row) - 1 and 1 in self.row

    def rows(self, scenario: Scenario) -> Numbers:
        if self._is_one_state:
            return np.array(self.row)
        columns = [scenario.within(p, "its probability", 1) for p in self.parameters]
        if None in self.row:
            columns.insert(self.row.index(None), np.maximum(1 - sum(columns), 0))
        rows = _stacked(*columns)
        totals = rows.sum(axis=-1, keepdims=True)
        astray = abs(totals - 1) > REFUSED_BEYOND
        if astray.any() and (scenario.generator is None or not totals.all()):
            raise InputError(f"its probabilities sum to {totals[astray].min():.12g}, not 1")
        if scenario.generator is None and (abs(totals - 1) > WARNED_BEYOND).any():
            warnings.warn(
                f"the probabilities {self.row} were rescaled to sum to 1", InputWarning, 2
            )
        scenario.strays += int(astray.sum())
        return np.asarray(rows / totals)

    def flows(self, scenario: Scenario) -> Numbers:
        if self.timed:
            raise InputError("a formula of time does not tell how often it fails; give its rates")
        return np.zeros((self.state_count, self.state_count))


@dataclass(frozen=True)
class Markov(Law):
    """Steps between states at constant rates: ``rates[s][r]`` from s to r, with a zero diagonal."""

    rates: tuple[tuple[Value, ...], ...]
    initial: Probabilities

    @property
    def state_count(self) -> int:
        return len(self.rates)

    @property
    def parameters(self) -> tuple[Value, ...]:
        return (*(rate for row in self.rates for rate in row), *self.initial.parameters)

    @property
    def may_recover(self) -> bool:
        return any(rate != 0 for state, row in enumerate(self.rates) for rate in row[state:])

    def matrix(self, scenario: Scenario) -> Numbers:
        rates = [scenario.within(x, "its rate") if x else 0.0 for row in self.rates for x in row]
        flat = _stacked(*rates)
        return flat.reshape(*flat.shape[:-1], self.state_count, self.state_count)

    def rows(self, scenario: Scenario) -> Numbers:
        return markov.distribution(self.matrix(scenario), self.initial.rows(scenario), scenario.now)

    def flows(self, scenario: Scenario) -> Numbers:
        return self.rows(scenario)[..., np.newaxis] * self.matrix(scenario)


@dataclass(frozen=True)
class Lifetime(Law):
    """Works for a time that has a `scipy.stats` distribution, and is never repaired."""

    distribution: Any

    @property
    def parameters(self) -> tuple[Value, ...]:
        return ()

    @cached_property
    def _is_discrete(self) -> bool:
        # Each of scipy's newer distributions has both a pmf and a pdf, whatever its kind.
        pmf = getattr(self.distribution, "pmf", None)
        return pmf is not None and (
            not hasattr(self.distribution, "pdf") or bool(pmf(self.distribution.median()) > 0)
        )

    def rows(self, scenario: Scenario) -> Numbers:
        survival = getattr(self.distribution, "sf", None) or self.distribution.ccdf
        time = scenario.now
        with np.errstate(all="ignore"):
            if self._is_discrete:
                # Some discrete distributions are right only at the points where they step.
                offset = np.nan_to_num(self.distribution.support()[0]) % 1
                time = np.floor(time - offset) + offset
            rows = _stacked(self.distribution.cdf(time), survival(time))
        # Far out in a tail, scipy may manage only one of the two.
        rows = np.where(np.isnan(rows), 1 - rows[..., ::-1], rows)
        if np.isnan(rows).any():
            raise InputError("its lifetime distribution gives NaN; check its parameters")
        return np.clip(rows, 0, 1)

    def flows(self, scenario: Scenario) -> Numbers:
        finite = np.isfinite(scenario.now)
        if not finite.any():
            return _failing(np.zeros(finite.shape))
        if self._is_discrete or not hasattr(self.distribution, "pdf"):
            raise InputError("its lifetime is discrete, and so has no frequency")
        with np.errstate(all="ignore"):
            return _failing(np.where(finite, self.distribution.pdf(scenario.now), 0))


@dataclass(frozen=True)
class Weibull(Law):
    """A Weibull lifetime that begins at `shift`, and whose parameters may be uncertain."""

    scale: Value
    shape: Value
    shift: Value

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.scale, self.shape, self.shift

    def _age_and_hazard(self, scenario: Scenario) -> tuple[Numbers, Numbers]:
        """The time since the shift, and the hazard accumulated in it."""
        scale, shape, shift = (scenario.within(x, "its parameter") for x in self.parameters)
        age = np.maximum(scenario.now - shift, 0)
        with np.errstate(all="ignore"):
            return age, np.where(age > 0, (age / scale) ** shape, 0)

    def rows(self, scenario: Scenario) -> Numbers:
        _, hazard = self._age_and_hazard(scenario)
        return _stacked(-np.expm1(-hazard), np.exp(-hazard))

    def flows(self, scenario: Scenario) -> Numbers:
        age, hazard = self._age_and_hazard(scenario)
        scale, shape, shift = map(scenario.value, self.parameters)
        with np.errstate(all="ignore"):
            density = shape / scale * (age / scale) ** (shape - 1) * np.exp(-hazard)
        return _failing(np.where((scenario.now >= shift) & np.isfinite(hazard), density, 0))


@dataclass(frozen=True)
class Share(Law):
    """Follows a two-state `law` with the probability `share`, and otherwise never fails."""

    share: Value
    law: Law

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.share, *self.law.parameters

    @property
    def may_recover(self) -> bool:
        return self.law.may_recover

    def rows(self, scenario: Scenario) -> Numbers:
        share = scenario.within(self.share, "its share", 1)[..., np.newaxis]
        return np.asarray(share * self.law.rows(scenario) + (1 - share) * np.array([0.0, 1.0]))

    def flows(self, scenario: Scenario) -> Numbers:
        share = scenario.within(self.share, "its share", 1)[..., np.newaxis, np.newaxis]
        return share * self.law.flows(scenario)


@dataclass(frozen=True)
class Between(Law):
    """Any law between two, of which `worst` is least likely to be at or above every state."""

    worst: Law
    best: Law

    @property
    def state_count(self) -> int:
        return self.worst.state_count

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.worst.parameters + self.best.parameters

    @property
    def timed(self) -> bool:
        return self.worst.timed

    @property
    def may_recover(self) -> bool:
        return self.best.may_recover

    def rows(self, scenario: Scenario) -> Numbers:
        raise InputError("it is known only within an interval; ask for availability_bounds")

    def flows(self, scenario: Scenario) -> Numbers:
        return self.rows(scenario)


def _stacked(*columns: Any) -> Numbers:
    shape = max((getattr(column, "shape", ()) for column in columns), key=len)
    stacked = np.empty((*shape, len(columns)))
    for place, column in enumerate(columns):
        stacked[..., place] = column
    return stacked


def _failing(density: Numbers) -> Numbers:
    flows = np.zeros((*density.shape, 2, 2))
    flows[..., 1, 0] = density
    return flows
