"""Carrying uncertain probabilities and rates through to the results, by seeded sampling."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError, InputWarning

from ..importance.result import Importance
from ..model.component import Component
from ..model.quantity import Numbers, Scenario
from ..system import System
from ..time.course import Question, chunks, rows_of
from ..time.frequency import frequency
from .instants import checked_time, time_of

_TIED_DIGITS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """The values that a result takes, one to a row, and their statistics."""

    values: Numbers

    @property
    def mean(self) -> Any:
        """The mean of the values."""
        return _plain(self.values.mean(axis=0))

    @property
    def deviation(self) -> Any:
        """Their standard deviation."""
        with np.errstate(invalid="ignore"):
            return _plain(self.values.std(axis=0, ddof=1))

    @property
    def standard_error(self) -> Any:
        """That of `mean`: how much it would vary from one seed to another."""
        return self.deviation / math.sqrt(len(self.values))

    def percentile(self, percent: ArrayLike) -> Any:
        """The least value that this percentage of the values do not exceed; or a list of them."""
        try:
            return _plain(
                np.percentile(self.values, np.array(percent, float), 0, method="inverted_cdf")
            )
        except (TypeError, ValueError):
            raise InputError(f"a percentile is from 0 to 100, not {percent!r}") from None

    def __repr__(self) -> str:
        mean, low, high = (
            np.array2string(np.asarray(x), formatter={"all": "{:.3g}".format})
            for x in (self.mean, *self.percentile([5, 95]))
        )
        return f"<Sample of {len(self.values):,}: mean {mean}, 90% from {low} to {high}>"


class Standing(NamedTuple):
    """Where one component stands in an importance ranking, over all samples."""

    figure: Sample
    rank: Sample
    """1 is the most important. Figures that agree to 10 digits share the better rank."""
    first: float
    """The share of the samples in which its rank is 1."""


class Uncertainty:
    """A system under samples of its uncertain probabilities and rates.

    Every question sees the same samples. They are drawn anew from the seed each time, in chunks,
    so only the answers take up memory.

    Parameters
    ----------
    system
        With components given by `lognormal`, `beta`, `dirichlet` and the like, or by the deviates
        of an Open-PSA file.
    samples
        How many to draw.
    seed
        The same seed gives the same results.
    time
        By default, each component is taken at its mission time, or in its steady state.

    Examples
    --------
    >>> q = ra.uniform(0, 0.2)
    >>> a, b = (ra.Component(name, unavailability=q) for name in "ab")
    >>> study = ra.Uncertainty(ra.System(ra.parallel(a, b)), samples=100_000, seed=1)
    >>> round(study.unavailability().mean, 3), round(study.unavailability().percentile(50), 3)
    (0.013, 0.01)
    """

    def __init__(
        self, system: System, samples: int = 10_000, *, seed: int = 0, time: float | None = None
    ) -> None:
        for name, number, least in (("samples", samples, 2), ("seed", seed, 0)):
            if not isinstance(number, Integral) or number < least:
                raise InputError(f"{name} must be a whole number from {least} up, not {number!r}")
        self._system = system
        self._samples = int(samples)
        self._seed = int(seed)
        self._time = checked_time(time)

    def state_probabilities(self) -> Sample:
        """The probability of each level."""
        return self.of(self._system.state_probabilities)

    def availability(self, level: int | None = None, *, demand: float | None = None) -> Sample:
        """The probability of being at the level (by default 1) or above."""
        return self.of(partial(self._system.availability, level, demand=demand))

    def unavailability(self, level: int | None = None, *, demand: float | None = None) -> Sample:
        """The probability of being below the level (by default 1)."""
        return self.of(partial(self._system.unavailability, level, demand=demand))

    def failure_frequency(self, level: int | None = None, *, demand: float | None = None) -> Sample:
        """The expected number of drops below the level in a unit of time."""
        timed = [c for c in self._system.components if c._law is not None and c._law.timed]
        if len({time_of(component, self._time) for component in timed}) > 1:
            raise InputError("the components have different mission times; give one time=")
        return self._ask(partial(frequency, self._system, level, demand))

    def of(self, measure: Callable[[dict[str, Numbers]], ArrayLike]) -> Sample:
        """Any other result: `measure` takes a batch of probabilities, and answers for each row."""
        return self._ask(lambda rows, _: measure(rows))

    def ranking(
        self, measure: Callable[..., Importance], *arguments: Any, **keywords: Any
    ) -> dict[str, Standing]:
        """How stable an importance ranking is; the components come in order of their mean rank.

        The arguments are the measure's, as in ``ranking(ra.birnbaum, ra.drops_below(1))``.
        """
        from scipy.stats import rankdata

        figures = self.of(
            lambda rows: measure(
                self._system, *arguments, probabilities=rows, **keywords
            ).to_numpy()
        ).values
        mantissas, exponents = np.frexp(np.where(np.isnan(figures), -np.inf, figures))
        ranks = rankdata(-np.ldexp(mantissas.round(_TIED_DIGITS), exponents), "min", axis=1)
        return {
            self._system.components[number].name: Standing(
                Sample(figures[:, number]),
                Sample(ranks[:, number]),
                float(np.mean(ranks[:, number] == 1)),
            )
            for number in np.argsort(ranks.mean(axis=0), kind="stable")
        }

    def _ask(self, question: Question) -> Sample:
        generator = np.random.default_rng(self._seed)
        # Components of one time go together, since moving to another forgets what depends on it.
        components = sorted(self._system.components, key=lambda c: time_of(c, self._time) or 0)
        answers, strays = [], 0
        for chunk in chunks(self._system, self._samples):
            count = chunk.stop - chunk.start
            scenario = Scenario(None, generator, count)
            rows = rows_of(components, partial(self._moved, scenario), (count,))
            strays += scenario.strays
            answer = np.asarray(question(rows, scenario))
            answers.append(np.broadcast_to(answer, (count, *answer.shape[1:])))
        if strays:
            message = (
                f"{strays:,} sampled probabilities or rates were out of range, and were clipped"
            )
            warnings.warn(message, InputWarning, stacklevel=4)
        return Sample(np.concatenate(answers))

    def _moved(self, scenario: Scenario, component: Component) -> Scenario:
        time = time_of(component, self._time)
        if component._law is not None and component._law.timed and time != scenario.time:
            scenario.move_to(time)
        return scenario


def _plain(numbers: Any) -> Any:
    return numbers if np.ndim(numbers) else float(numbers)
