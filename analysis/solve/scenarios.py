"""The probabilities that a question is asked with: the components' own, a user's, or a batch."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, cast
lazy import decimal
lazy import fractions

lazy import numpy as np
lazy from numpy.typing import ArrayLike, NDArray

from mdd.errors import InputError
from mdd.flat.cascade import Cascade, Numbers, Row
from mdd.support.distributions import batch_size, checked_rows
from mdd.support.limits import Limits
from mdd.support.records import NamedTuple

from ..model.component import Component
from .columns import Columns

_CHUNK_ENTRIES = 1 << 22


class Fixed(NamedTuple):
    state: int | str


type Given = ArrayLike | Fixed
"""What stands in for one component's probabilities."""
type Probabilities = Mapping[str, Given] | None
type Figure = Any
"""A float; a Fraction if it is exact; or for a batch, numpy's array with one for each scenario.

The values of the arguments decide which, so a union would make every caller narrow it.
"""


def fixed(state: int | str) -> Fixed:
    """In place of a component's probabilities: it is known to be in this state.

    Returns
    -------
    Fixed
        A value for the `probabilities` of any measure, which checks the state.

    Examples
    --------
    >>> round(ra.example("service").availability(1, {"x1": ra.fixed(0)}), 9)
    0.64
    """
    return Fixed(state)


class Scenarios(NamedTuple):
    """One or more rows of probabilities, in `Columns`: floats, or objects for exact results.

    The distribution of one scenario needs no numpy, which takes long to import.
    """

    columns: Columns
    base: Row
    batches: Mapping[int, Numbers]
    """For the components that differ between the scenarios, by number: a row for each."""
    size: int | None
    """None unless this is a batch."""
    replaced: Collection[int]
    """The components whose probabilities are not their own."""
    name: str | None = None
    """Only those that many measures ask with have one. Answers are kept under it."""

    @classmethod
    def of(cls, columns: Columns, given: Probabilities = None, exact: bool = False) -> Scenarios:
        distributions = columns.by_number(given)
        for number in columns.without_probabilities:
            if number not in distributions:
                raise _no_probabilities(columns.components[number])
        base: Row = columns.own_probabilities
        components, batches = columns.components, dict[int, Numbers]()
        if distributions:
            base, components, batches = _replaced(columns, distributions)
        if exact and batches:
            raise InputError("exact results are for one scenario, not for a batch")
        if exact:
            base = [p for component in components for p in _fractions(component)]
        name = None if distributions else "own"
        return cls(columns, base, batches, batch_size(batches.values()), set(distributions), name)

    @classmethod
    def uniform(cls, columns: Columns, exact: bool = False) -> Scenarios:
        """All states alike, so that a probability is a share of the states."""
        counts = columns.best + 1
        base: Row = array("d", (1 / counts).tobytes())
        if exact:
            base = [fractions.Fraction(1, count) for count in counts.tolist()]
        return cls(columns, base, {}, None, range(len(columns.components)), "uniform")

    @classmethod
    def none(cls, columns: Columns) -> Scenarios:
        """For questions about the structure alone."""
        return cls(columns, array("d"), {}, None, ())

    def in_decimals(self) -> Scenarios:
        """The same, in numbers whose range has no practical end."""
        as_decimals: Callable[[Numbers], Numbers] = np.frompyfunc(decimal.Decimal, 1, 1)
        batches = {number: as_decimals(batch) for number, batch in self.batches.items()}
        base: Row = [decimal.Decimal(p) for p in self.floats]
        return self._replace(base=base, batches=batches, name=None)

    @property
    def is_exact(self) -> bool:
        return isinstance(self.base, list)

    @property
    def floats(self) -> array[float]:
        """The `base`, of scenarios that are not exact."""
        assert isinstance(self.base, array)
        return self.base

    @property
    def dtype(self) -> type:
        return object if self.is_exact else float

    def distribution(self, cascade: Cascade, limits: Limits) -> Sequence[Figure]:
        """The probability of each of the cascade's values: a number, or for a batch an array."""
        if self.size is None:
            return cascade.distribution_of_one(self.base, limits)
        return list(self.map(partial(cascade.distribution, limits=limits)).T)

    def rows(self, start: int = 0, stop: int | None = None) -> Numbers:
        count = 1 if self.size is None else len(range(self.size)[start:stop])
        table: Numbers = np.tile(np.asarray(self.base, dtype=self.dtype), (count, 1))
        for number, batch in self.batches.items():
            table[:, self.columns.of(number)] = batch[start:stop]
        return table

    def map(self, question: Callable[[Numbers], Numbers]) -> Numbers:
        """The answers for all rows, asked in chunks that bound the memory."""
        if self.size is None:
            return question(np.asarray(self.base, dtype=self.dtype)[np.newaxis])
        length = max(16, _CHUNK_ENTRIES // max(self.columns.width, 1))
        starts = range(0, self.size or 1, length)
        return np.concatenate([question(self.rows(start, start + length)) for start in starts])

    def result(self, answers: Numbers) -> Figure:
        """Answers as a user gets them: without the axis of scenarios, unless this is a batch."""
        if self.is_exact:
            answers = np.frompyfunc(as_fraction_if_whole, 1, 1)(answers)
        if self.size is not None:
            return answers
        return answers[0] if answers.ndim > 1 else answers.item()


def as_fraction_if_whole(number: Figure) -> Figure:
    """An exact 0 or 1 may come out of the kernel as an integer."""
    return fractions.Fraction(number) if isinstance(number, int) else number


def float_unless_batch(numbers: Figure) -> Figure:
    return numbers if np.ndim(numbers) else float(numbers)


def _no_probabilities(component: Component) -> InputError:
    if component.law is not None and component.law.timetables:
        return InputError(
            f"component {component.name!r} is proof-tested: use average_unavailability, or for "
            "one instant give it a mission_time (--mission-time)"
        )
    if component.law is not None:
        return InputError(
            f"component {component.name!r} depends on time or is an interval: give it a "
            "mission_time (--mission-time), or use availability_at, probabilities_at or "
            "availability_bounds"
        )
    return InputError(
        f"component {component.name!r} has no probabilities, so only structural questions can be "
        "answered; give them in the model, or for a table with components= (--components)"
    )


def _replaced(
    columns: Columns, distributions: Mapping[int, Given]
) -> tuple[Row, Sequence[Component], dict[int, Numbers]]:
    base, components, batches = columns.own_probabilities[:], list(columns.components), {}
    for number, distribution in distributions.items():
        replaced = _replacement(components[number], distribution)
        if not isinstance(replaced, Component):
            batches[number] = replaced
        elif replaced.row is None:
            raise _no_probabilities(replaced)
        else:
            components[number], base[columns.of(number)] = replaced, array("d", replaced.row)
    return base, components, batches


def _replacement(component: Component, distribution: Given) -> Component | NDArray[np.float64]:
    """A component with the one distribution, or the checked rows of a batch."""
    name, count = component.name, component.state_count
    if isinstance(distribution, Fixed):
        state = component.state_number(distribution.state)
        distribution = [int(other == state) for other in range(count)]
    elif _is_batch(distribution):
        return checked_rows(name, distribution, count)
    return Component(name, cast("Sequence[float]", distribution), states=count)


def _is_batch(distribution: object) -> bool:
    if isinstance(distribution, list | tuple):
        return any(isinstance(row, list | tuple | np.ndarray) for row in distribution[:1])
    return getattr(distribution, "ndim", 0) > 1


def _fractions(component: Component) -> list[fractions.Fraction]:
    """The probabilities as they were written; the largest makes up what rounding left over."""
    exact = list(component.exact_row or (fractions.Fraction(repr(p)) for p in component.row or ()))
    exact[exact.index(max(exact))] += 1 - sum(exact)
    return exact
