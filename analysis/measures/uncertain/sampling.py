"""Carrying uncertain probabilities and rates through to the results, by seeded sampling."""

import inspect
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
lazy from scipy.stats import rankdata

from mdd.errors import InputError, InputWarning
from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint

from ...model.checks import checked_count
from ...model.component import Component
from ...model.laws.quantity import Valuation
from ...system import System, ask_structure, checked_system
from ..importance.result import Importance
from ..time.averages import sampled_average
from ..time.first_failure import FirstFailure
from ..time.frequency import frequency
from ..time.rows import chunks, rows_of
from .instants import checked_time, time_of
from .sample import Sample

_TIED_DIGITS = 10
_RANKING_BYTES = 64  # for each figure, while they are sorted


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

    Raises
    ------
    InputError
        If there are fewer than two samples, or the seed or the time is negative.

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
        self._system = checked_system(system)
        self._samples = checked_count("samples", samples, 2)
        self._seed = checked_count("seed", seed)
        self._time = checked_time(time)

    def state_probabilities(self) -> Sample:
        """The probability of each level.

        Returns
        -------
        Sample
            With a column for each level.

        Raises
        ------
        InputError
            If a component lacks probabilities.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> study = ra.Uncertainty(ra.System(ra.Component("a", ra.uniform(0.8, 1))))
        >>> study.state_probabilities().mean.round(2)
        array([0.1, 0.9])
        """
        return self.of(self._system.state_probabilities)

    def availability(self, level: int | None = None, *, demand: float | None = None) -> Sample:
        """The probability of being at the level (by default 1) or above.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            If the level does not exist, or a component lacks probabilities.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> study = ra.Uncertainty(ra.System(ra.Component("a", ra.uniform(0.8, 1))))
        >>> round(study.availability().mean, 2)
        0.9
        """
        return self.of(partial(self._system.availability, level, demand=demand))

    def unavailability(self, level: int | None = None, *, demand: float | None = None) -> Sample:
        """The probability of being below the level (by default 1).

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            If the level does not exist, or a component lacks probabilities.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> study = ra.Uncertainty(ra.System(ra.Component("a", ra.uniform(0.8, 1))))
        >>> round(study.unavailability().mean, 2)
        0.1
        """
        return self.of(partial(self._system.unavailability, level, demand=demand))

    def failure_frequency(self, level: int | None = None, *, demand: float | None = None) -> Sample:
        """The expected number of drops below the level in a unit of time.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            If the components are taken at different times, or a law does not tell its rates.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> pump = ra.Component("pump", failure_rate=ra.uniform(1, 3))
        >>> round(ra.Uncertainty(ra.System(pump), time=0).failure_frequency().mean, 1)
        2.0
        """
        timed = [c for c in self._system.components if c.law is not None and c.law.timed]
        if len({time_of(component, self._time) for component in timed}) > 1:
            raise InputError("the components have different mission times; give one time=")
        query = ask_structure(self._system).meeting(level, demand)
        return self._ask(lambda rows, valuation: frequency(query.given(rows), valuation))

    def average_unavailability(
        self,
        end: float,
        start: float = 0.0,
        level: int | None = None,
        *,
        demand: float | None = None,
    ) -> Sample:
        """The mean over a period of the probability of being below the level: PFDavg.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            As for the function `average_unavailability`.
        LimitError
            Likewise.

        Examples
        --------
        >>> pump = ra.Component("pump", failure_rate=ra.uniform(1, 3), test_interval=0.1)
        >>> round(ra.Uncertainty(ra.System(pump), 500).average_unavailability(end=1).mean, 1)
        0.1
        """
        query = ask_structure(self._system).meeting(level, demand, lowest=0)
        return self._over_time(lambda valuation: sampled_average(query, start, end, valuation))

    def unreliability(
        self, time: float, level: int | None = None, *, demand: float | None = None
    ) -> Sample:
        """The probability of having been below the level by the time.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            As for the function `unreliability`.
        LimitError
            Likewise.

        Examples
        --------
        >>> pump = ra.Component("pump", failure_rate=ra.uniform(1, 3))
        >>> round(ra.Uncertainty(ra.System(pump), 500).unreliability(0.1).mean, 1)
        0.2
        """
        times = np.array([checked_time(time)], float)
        return self._first_failure(level, demand, lambda x, one: x.probabilities(times, one)[0, 0])

    def mean_time_to_failure(
        self, level: int | None = None, *, demand: float | None = None
    ) -> Sample:
        """The mean time until the first drop below the level.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            As for the function `mean_time_to_failure`.
        LimitError
            Likewise.

        Examples
        --------
        >>> pump = ra.Component("pump", failure_rate=ra.uniform(1, 3), repair_rate=9)
        >>> round(ra.Uncertainty(ra.System(pump), 500).mean_time_to_failure().mean, 1)
        0.5
        """
        return self._first_failure(level, demand, FirstFailure.mean)

    def _first_failure(
        self,
        level: int | None,
        demand: float | None,
        answer: Callable[[FirstFailure, Valuation], float],
    ) -> Sample:
        """Each sample has a chain of its own to solve."""
        failure = FirstFailure(ask_structure(self._system).meeting(level, demand, lowest=0))
        return self._over_time(
            lambda valuation: [
                answer(failure, valuation.sample(i)) for i in range(valuation.samples)
            ]
        )

    def _over_time(self, question: Callable[[Valuation], ArrayLike]) -> Sample:
        return self._ask(lambda _, valuation: question(valuation), otherwise=0.0)

    def of(self, measure: Callable[[dict[str, Floats]], ArrayLike]) -> Sample:
        """Any other result: `measure` takes a batch of probabilities, and answers for each row.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            Unless the function returns numbers with a row for each row.

        Examples
        --------
        >>> study = ra.Uncertainty(ra.System(ra.Component("a", ra.uniform(0.8, 1))))
        >>> round(study.of(lambda rows: rows["a"][:, 1] ** 2).mean, 2)
        0.81
        """
        if not callable(measure):
            raise InputError(f"expected a function of probabilities, not {type(measure).__name__}")
        return self._ask(lambda rows, _: measure(rows))

    def ranking(
        self, measure: Callable[..., Importance], *arguments: object, **keywords: object
    ) -> dict[str, Standing]:
        """How stable an importance ranking is; the components come in order of their mean rank.

        The arguments are the measure's, as in ``ranking(ra.birnbaum, ra.drops_below(1))``. It
        must depend on the probabilities, which `structural` does not.

        Returns
        -------
        dict
            By each component's name: its `figure` and its `rank` as samples, and the share of the
            samples in which it comes `first`.

        Raises
        ------
        InputError
            If the measure gives no table of importance, or takes other arguments.

        Examples
        --------
        >>> a, b = ra.Component("a", ra.uniform(0.8, 1)), ra.Component("b", 0.5)
        >>> study = ra.Uncertainty(ra.System(ra.series(a, b)))
        >>> study.ranking(ra.criticality, ra.drops_below(1))["b"].first
        1.0
        """

        def table(rows: dict[str, Floats]) -> Floats:
            found = measure(self._system, *arguments, probabilities=rows, **keywords)
            if not isinstance(found, Importance):
                raise InputError(f"{_name(measure)} gives no table of importance to rank")
            return found.to_numpy()

        _check_takes_samples(measure, arguments, keywords)
        if not self._system.components:
            return {}
        with ask_structure(self._system).limits.enforced():
            checkpoint(_RANKING_BYTES * self._samples * len(self._system.components))
        figures = self.of(table).values
        mantissas, exponents = np.frexp(np.where(np.isnan(figures), -np.inf, figures))
        ranks = rankdata(-np.ldexp(mantissas.round(_TIED_DIGITS), exponents), "min", axis=1)
        return {
            self._system.as_written.components[number].name: Standing(
                Sample(figures[:, number]),
                Sample(ranks[:, number]),
                float(np.mean(ranks[:, number] == 1)),
            )
            for number in np.argsort(ranks.mean(axis=0), kind="stable")
        }

    def _ask(
        self,
        question: Callable[[dict[str, Floats], Valuation], ArrayLike],
        otherwise: float | None = None,
    ) -> Sample:
        """A component that has no time of its own is taken at the time `otherwise`."""
        generator = np.random.default_rng(self._seed)
        # Components of one time go together, since moving to another forgets what depends on it.
        components = sorted(self._system.components, key=lambda c: time_of(c, self._time) or 0)
        answers, strays = [], 0
        with ask_structure(self._system).limits.enforced():
            for chunk in chunks(components, self._samples):
                count = chunk.stop - chunk.start
                valuation = Valuation(None, generator, count)
                rows = rows_of(components, partial(self._moved, valuation, otherwise), (count,))
                strays += valuation.strays
                answers.append(_for_each_row(question(rows, valuation), count, is_batch=bool(rows)))
                # Room for the answers still to come, and for joining them all.
                checkpoint(answers[-1].nbytes // count * (2 * self._samples - chunk.stop))
        warn_of_strays(strays)
        return Sample(np.concatenate(answers))

    def _moved(
        self, valuation: Valuation, otherwise: float | None, component: Component
    ) -> Valuation:
        time = time_of(component, self._time)
        time = otherwise if time is None else time
        if component.law is not None and component.law.timed and time != valuation.time:
            valuation.move_to(time)
        return valuation


def warn_of_strays(count: int) -> None:
    if count:
        message = f"{count:,} sampled probabilities or rates were out of range, and were clipped"
        warnings.warn(message, InputWarning, stacklevel=5)


def _for_each_row(answer: ArrayLike, count: int, is_batch: bool) -> Floats:
    """A system with no components has no batch, and its one answer stands for every row."""
    numbers = np.asarray(answer)
    if numbers.dtype.kind not in "biuf" or (is_batch and numbers.shape[:1] != (count,)):
        raise InputError(
            "the function must return numbers with a row for each row of the probabilities; "
            "of a table of importance, take one component or to_numpy()"
        )
    return numbers if is_batch else np.broadcast_to(numbers, (count, *numbers.shape))


def _check_takes_samples(
    measure: object, arguments: tuple[object, ...], keywords: dict[str, object]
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


def _name(measure: object) -> str:
    return getattr(measure, "__name__", "the measure")
