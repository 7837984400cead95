"""Carrying uncertain probabilities and rates through to the results, by seeded sampling."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError, InputWarning

from ..importance.result import Importance
from ..model.checks import checked_count
from ..model.component import Component
from ..model.quantity import Numbers, Scenario
from ..system import System
from ..time.frequency import frequency
from ..time.rows import Question, chunks, rows_of
from .instants import checked_time, time_of
from .sample import Sample

_TIED_DIGITS = 10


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
        if not isinstance(system, System):
            raise InputError(f"a study of uncertainty takes a System, not {type(system).__name__}")
        self._system = system
        self._samples = checked_count("samples", samples, 2)
        self._seed = checked_count("seed", seed)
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
        if not callable(measure):
            raise InputError(f"expected a function of probabilities, not {type(measure).__name__}")
        return self._ask(lambda rows, _: measure(rows))

    def ranking(
        self, measure: Callable[..., Importance], *arguments: Any, **keywords: Any
    ) -> dict[str, Standing]:
        """How stable an importance ranking is; the components come in order of their mean rank.

        The arguments are the measure's, as in ``ranking(ra.birnbaum, ra.drops_below(1))``. It
        must depend on the probabilities, which `structural` does not.
        """
        from scipy.stats import rankdata

        def table(rows: dict[str, Numbers]) -> Numbers:
            found = measure(self._system, *arguments, probabilities=rows, **keywords)
            if not isinstance(found, Importance):
                raise InputError(f"{_name(measure)} gives no table of importance to rank")
            return found.to_numpy()

        _check_takes_samples(measure, arguments, keywords)
        if not self._system.components:
            return {}
        figures = self.of(table).values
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
            answers.append(_for_each_row(question(rows, scenario), count, is_batch=bool(rows)))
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


def _for_each_row(answer: Any, count: int, is_batch: bool) -> Numbers:
    """A system with no components has no batch, and its one answer stands for every row."""
    numbers = np.asarray(answer)
    if numbers.dtype.kind not in "biuf" or (is_batch and numbers.shape[:1] != (count,)):
        raise InputError(
            "the function must return numbers with a row for each row of the probabilities; "
            "of a table of importance, take one component or to_numpy()"
        )
    return numbers if is_batch else np.broadcast_to(numbers, (count, *numbers.shape))


def _check_takes_samples(
    measure: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]
) -> None:
    if not callable(measure):
        raise InputError(f"expected a measure, such as ra.birnbaum, not {measure!r:.60}")
    if "probabilities" in keywords:
        raise InputError("a ranking takes its probabilities from the samples")
    signature = inspect.signature(measure)
    try:
        signature.bind_partial(probabilities=None)
    except TypeError:
        raise InputError(
            f"{_name(measure)} takes no probabilities, so its ranking is the same in every sample"
        ) from None
    try:
        signature.bind(None, *arguments, probabilities=None, **keywords)
    except TypeError as error:
        raise InputError(f"{_name(measure)}: {error}") from None


def _name(measure: Any) -> str:
    return getattr(measure, "__name__", "the measure")
