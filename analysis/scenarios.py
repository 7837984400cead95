"""The probabilities that a question is asked with: the components' own, a user's, or a batch."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from mdd.arrays import np
from mdd.cascade import Cascade, Numbers, Row
from mdd.distributions import batch_size, checked_rows
from mdd.errors import InputError, unknown_name
from mdd.limits import Limits

from .model.checks import checked_list
from .model.component import Component

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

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
        self._edges = [0, *accumulate([component.state_count for component in components])]
        self.width = self._edges[-1]

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.diff(self._edges)

    @cached_property
    def starts(self) -> NDArray[np.intp]:
        return np.cumsum(self.counts) - self.counts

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
    def own_probabilities(self) -> array[float]:
        """NaN where a component has none."""
        rows = (c._row or (math.nan,) * c.state_count for c in self.components)
        return array("d", list(chain.from_iterable(rows)))

    @cached_property
    def without_probabilities(self) -> list[int]:
        return [number for number, each in enumerate(self.components) if each._row is None]

    @cached_property
    def certain(self) -> dict[int, int]:
        """The components whose own probabilities leave one of several states; with that state."""
        return {
            number: row.index(max(row))
            for number, component in enumerate(self.components)
            if (row := component._row) and 0 < row.count(0.0) == len(row) - 1
        }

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

    def vector(self, states: Any) -> list[int]:
        """The number of each component's state, from a dict by name or from a list."""
        if isinstance(states, Mapping):
            given = {self.number(name): state for name, state in states.items()}
            for number, component in enumerate(self.components):
                if number not in given:
                    raise InputError(f"no state was given for {component.name!r}")
            states = [given[number] for number in range(len(given))]
        if len(states := checked_list("a state", states)) != len(self.components):
            raise InputError(f"a state has {len(self.components)} entries, not {len(states)}")
        return list(map(Component.state_number, self.components, states))

    def owner(self, column: int) -> int:
        """The number of the component that the column belongs to."""
        return bisect_right(self._edges, column) - 1

    def of(self, number: int) -> slice:
        return slice(self._edges[number], self._edges[number + 1])


class Scenarios:
    """One or more rows of probabilities, in `Columns`: floats, or objects for exact results.

    The distribution of one scenario needs no numpy, which takes long to import.
    """

    def __init__(
        self, columns: Columns, base: Row, batches: Mapping[int, Numbers] | None = None
    ) -> None:
        self.columns = columns
        self.base = base
        self.batches = batches or {}
        """For the components that differ between the scenarios, by number: a row for each."""
        self.size = batch_size(self.batches.values())
        """None unless this is a batch."""

    @classmethod
    def of(cls, columns: Columns, given: Probabilities = None, exact: bool = False) -> Scenarios:
        base, batches = columns.own_probabilities[:], {}
        components, distributions = list(columns.components), columns.by_number(given)
        for number, distribution in distributions.items():
            replaced = _replacement(components[number], distribution)
            if not isinstance(replaced, Component):
                batches[number] = replaced
            elif replaced._row is None:
                raise _no_probabilities(replaced)
            else:
                components[number], base[columns.of(number)] = replaced, array("d", replaced._row)
        for number in columns.without_probabilities:
            if number not in distributions:
                raise _no_probabilities(components[number])
        if not exact:
            return cls(columns, base, batches)
        if batches:
            raise InputError("exact results are for one scenario, not for a batch")
        return cls(columns, [p for component in components for p in _fractions(component)])

    @classmethod
    def uniform(cls, columns: Columns, exact: bool = False) -> Scenarios:
        """All states alike, so that a probability is a share of the states."""
        counts = columns.best + 1
        if exact:
            return cls(columns, [Fraction(1, count) for count in counts.tolist()])
        return cls(columns, array("d", (1 / counts).tobytes()))

    @property
    def is_exact(self) -> bool:
        return isinstance(self.base, list)

    @property
    def dtype(self) -> type:
        return object if self.is_exact else float

    def certain_states(self) -> dict[int, int]:
        """The components, by number, that have one possible state; with that state.

        Only those that have no other by their own probabilities either: a what-if question must not
        call for diagrams of its own.
        """
        return {
            number: state
            for number, state in self.columns.certain.items()
            if number not in self.batches
            and [s for s, p in enumerate(self.base[self.columns.of(number)]) if p] == [state]
        }

    def distribution(self, cascade: Cascade, limits: Limits) -> Sequence[Any]:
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
        length = max(16, _CHUNK_ENTRIES // max(self.columns.width, 1))
        starts = range(0, self.size or 1, length)
        return np.concatenate([question(self.rows(start, start + length)) for start in starts])

    def result(self, answers: Numbers) -> Any:
        """Answers as a user gets them: without the axis of scenarios, unless this is a batch."""
        if self.is_exact:
            answers = np.frompyfunc(as_fraction_if_whole, 1, 1)(answers)
        if self.size is not None:
            return answers
        return answers[0] if answers.ndim > 1 else answers.item()


def as_fraction_if_whole(number: Any) -> Any:
    """An exact 0 or 1 may come out of the kernel as an integer."""
    return Fraction(number) if isinstance(number, int) else number


def float_unless_batch(numbers: Any) -> Any:
    return numbers if np.ndim(numbers) else float(numbers)


def _no_probabilities(component: Component) -> InputError:
    if component._law is not None:
        return InputError(
            f"component {component.name!r} depends on time or is an interval: give it a "
            "mission_time (--mission-time), or use availability_at, probabilities_at or "
            "availability_bounds"
        )
    return InputError(
        f"component {component.name!r} has no probabilities, so only structural questions can be "
        "answered; give them in the model, or for a table with components= (--components)"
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
