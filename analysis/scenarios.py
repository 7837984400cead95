"""The probabilities that a question is asked with: the components' own, a user's, or a batch."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdd.cascade import Numbers
from mdd.distributions import batch_size, checked_rows
from mdd.errors import InputError, unknown_name

from .model.component import Component

_CHUNK_ENTRIES = 1 << 22


class Fixed(NamedTuple):
    state: int | str


Probabilities: TypeAlias = "Mapping[str, ArrayLike | Fixed] | None"


def fixed(state: int | str) -> Fixed:
    """In place of a component's probabilities: it is known to be in this state.

    Examples
    --------
    >>> round(ra.example("service").availability(1, {"x1": ra.fixed(0)}), 9)
    0.64
    """
    return Fixed(state)


class Columns:
    """The layout of arrays that have a column for each state of each component."""

    def __init__(self, components: Sequence[Component]) -> None:
        self.components = components
        self.counts = np.array([component.state_count for component in components], dtype=np.intp)
        self.starts = np.cumsum(self.counts) - self.counts
        self.width = int(self.counts.sum())

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {component.name: number for number, component in enumerate(self.components)}

    @cached_property
    def states(self) -> NDArray[np.intp]:
        """The state that each column stands for."""
        return np.arange(self.width) - np.repeat(self.starts, self.counts)

    @cached_property
    def best(self) -> NDArray[np.intp]:
        """The best state of each column's component."""
        return np.repeat(self.counts - 1, self.counts)

    @cached_property
    def own_probabilities(self) -> NDArray[np.float64]:
        """NaN where a component has none."""
        rows = (c._row or (math.nan,) * c.state_count for c in self.components)
        return np.fromiter(chain.from_iterable(rows), dtype=np.float64, count=self.width)

    def number(self, component: str | Component) -> int:
        name = component.name if isinstance(component, Component) else component
        if not isinstance(name, str) or name not in self.numbers:
            raise unknown_name("component", name, self.numbers)
        return self.numbers[name]

    def by_number(self, given: Probabilities) -> dict[int, Any]:
        if given is None:
            return {}
        if not isinstance(given, Mapping):
            raise InputError("probabilities are given as a dict from names to distributions")
        numbered = {self.number(name): distribution for name, distribution in given.items()}
        if len(numbered) < len(given):
            raise InputError("a component is given probabilities twice, by name and as itself")
        return numbered

    def owner(self, column: int) -> int:
        """The number of the component that the column belongs to."""
        return int(np.searchsorted(self.starts, column, "right")) - 1

    def of(self, number: int) -> slice:
        return slice(self.starts[number], self.starts[number] + self.counts[number])


class Scenarios:
    """One or more rows of probabilities, in `Columns`: floats, or objects for exact results."""

    def __init__(
        self, columns: Columns, base: Numbers, batches: Mapping[int, Numbers] | None = None
    ) -> None:
        self.columns = columns
        self.base = base
        self.batches = batches or {}
        """For the components that differ between the scenarios, by number: a row for each."""
        self.size = batch_size(self.batches.values())
        """None unless this is a batch."""

    @classmethod
    def of(cls, columns: Columns, given: Probabilities = None, exact: bool = False) -> Scenarios:
        base, batches = columns.own_probabilities.copy(), {}
        components = list(columns.components)
        for number, distribution in columns.by_number(given).items():
            replaced = _replacement(components[number], distribution)
            if isinstance(replaced, Component):
                components[number], base[columns.of(number)] = replaced, replaced._row
            else:
                batches[number], base[columns.of(number)] = replaced, 0
        for column in np.flatnonzero(np.isnan(base))[:1]:
            raise _no_probabilities(components[columns.owner(column)])
        if not exact:
            return cls(columns, base, batches)
        if batches:
            raise InputError("exact results are for one scenario, not for a batch")
        return cls(columns, np.array([p for c in components for p in _fractions(c)], dtype=object))

    @classmethod
    def uniform(cls, columns: Columns, exact: bool = False) -> Scenarios:
        """All states alike, so that a probability is a share of the states."""
        counts = columns.best + 1
        return cls(columns, Fraction(1) / counts.astype(object) if exact else 1 / counts)

    @property
    def is_exact(self) -> bool:
        return bool(self.base.dtype == object)

    def certain_states(self) -> dict[int, int]:
        """The components, by number, that have one possible state; with that state.

        Only those that have no other by their own probabilities either: a what-if question must not
        call for diagrams of its own.
        """
        columns = self.columns
        possible = (self.base != 0) | (columns.own_probabilities != 0)
        for number in self.batches:
            possible[columns.of(number)] = True
        if not columns.width:
            return {}
        certain = (np.add.reduceat(possible, columns.starts) == 1) & (columns.counts > 1)
        states = columns.states[possible & np.repeat(certain, columns.counts)]
        return dict(zip(np.flatnonzero(certain).tolist(), states.tolist(), strict=True))

    def rows(self, start: int = 0, stop: int | None = None) -> Numbers:
        count = 1 if self.size is None else len(range(self.size)[start:stop])
        table = np.tile(self.base, (count, 1))
        for number, batch in self.batches.items():
            table[:, self.columns.of(number)] = batch[start:stop]
        return table

    def map(self, question: Callable[[Numbers], Numbers]) -> Numbers:
        """The answers for all rows, asked in chunks that bound the memory."""
        length = max(16, _CHUNK_ENTRIES // max(self.columns.width, 1))
        starts = range(0, self.size or 1, length)
        return np.concatenate([question(self.rows(start, start + length)) for start in starts])

    def result(self, answers: Numbers) -> Any:
        """Answers as a user gets them: without the axis of scenarios, unless this is a batch."""
        if self.is_exact:
            answers = _whole_as_fractions(answers)
        if self.size is not None:
            return answers
        return answers[0] if answers.ndim > 1 else answers.item()


_whole_as_fractions = np.frompyfunc(lambda x: Fraction(x) if isinstance(x, int) else x, 1, 1)


def _no_probabilities(component: Component) -> InputError:
    if component._law is not None:
        return InputError(
            f"component {component.name!r} depends on time or is an interval: give it a "
            "mission_time (--mission-time), or use availability_at, probabilities_at or "
            "availability_bounds"
        )
    return InputError(
        f"component {component.name!r} has no probabilities, so only structural questions can be "
        "answered; a truth table takes them with components= (--components)"
    )


def _replacement(component: Component, distribution: Any) -> Component | NDArray[np.float64]:
    """A component with the one distribution, or the checked rows of a batch."""
    name, count = component.name, component.state_count
    if isinstance(distribution, Fixed):
        state = component.state_number(distribution.state)
        distribution = [int(other == state) for other in range(count)]
    elif _is_batch(distribution):
        return checked_rows(name, distribution, count)
    return Component(name, distribution, states=count)


def _is_batch(distribution: Any) -> bool:
    if isinstance(distribution, list | tuple):
        return any(isinstance(row, list | tuple | np.ndarray) for row in distribution[:1])
    return getattr(distribution, "ndim", 0) > 1


def _fractions(component: Component) -> list[Fraction]:
    """The probabilities as they were written; the largest makes up what rounding left over."""
    exact = list(component._fractions or (Fraction(repr(p)) for p in component._row or ()))
    exact[exact.index(max(exact))] += 1 - sum(exact)
    return exact
