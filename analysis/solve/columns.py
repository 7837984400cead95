"""Where each state of each component lies in a row of numbers."""

import math
from array import array
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate
lazy from bisect import bisect_right

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.errors import InputError, unknown_name
from mdd.flat.cascade import Numbers

from ..model.component import Component
lazy from ..model.checks import checked_list

_UNKNOWN = array("d", [math.nan]).tobytes()


class Columns:
    """The layout of arrays that have a column for each state of each component."""

    def __init__(
        self, components: Sequence[Component], descriptions: Mapping[str, str] | None = None
    ) -> None:
        self.components, self.descriptions = components, descriptions or {}
        self._edges = array("q", accumulate([x.state_count for x in components], initial=0))
        self.width = self._edges[-1]

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.diff(self._edges)

    @cached_property
    def starts(self) -> NDArray[np.intp]:
        return np.asarray(self._edges, dtype=np.intp)[:-1]

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {component.name: number for number, component in enumerate(self.components)}

    @property
    def states(self) -> NDArray[np.int32]:
        """The state that each column stands for."""
        return (np.arange(self.width) - np.repeat(self.starts, self.counts)).astype(np.int32)

    @property
    def best(self) -> NDArray[np.int32]:
        """The best state of each column's component."""
        return np.repeat(self.counts.astype(np.int32) - 1, self.counts)

    @cached_property
    def own_probabilities(self) -> array[float]:
        """NaN where a component has none."""
        row = array("d")
        for component in self.components:
            row.frombytes(component.packed_row or _UNKNOWN * component.state_count)
        return row

    @cached_property
    def without_probabilities(self) -> list[int]:
        return [number for number, each in enumerate(self.components) if not each.packed_row]

    def number(self, component: str | Component) -> int:
        name = component.name if isinstance(component, Component) else component
        if not isinstance(name, str) or name not in self.numbers:
            raise unknown_name("component", name, self.numbers)
        return self.numbers[name]

    def by_number[T](self, given: Mapping[str, T] | None) -> dict[int, T]:
        return {self.number(name): distribution for name, distribution in named(given).items()}

    def vector(self, states: Mapping[str, int | str] | Sequence[int | str]) -> list[int]:
        """The number of each component's state, from a dict by name or from a list."""
        if isinstance(states, Mapping):
            given = {self.number(name): state for name, state in states.items()}
            for number, component in enumerate(self.components):
                if number not in given:
                    raise InputError(f"no state was given for {component.name!r}")
            states = [given[number] for number in range(len(given))]
        if len(states := checked_list("a state", states)) != len(self.components):
            raise InputError(f"a state has {len(self.components)} entries, not {len(states)}")
        return list(map(Component.state_number, self.components, states, strict=True))

    def below(self, rows: Numbers) -> Numbers:
        """For each state, the probability of the component's lower states."""
        sums = np.zeros_like(rows)
        for state in range(1, self.counts.max(initial=0)):
            columns = self.starts[self.counts > state] + state
            sums[:, columns] = sums[:, columns - 1] + rows[:, columns - 1]
        return sums

    def owner(self, column: int) -> int:
        """The number of the component that the column belongs to."""
        return bisect_right(self._edges, column) - 1

    def of(self, number: int) -> slice:
        return slice(self._edges[number], self._edges[number + 1])


def named[T](probabilities: Mapping[str, T] | None) -> dict[str, T]:
    """The same, with each component by its name."""
    if not isinstance(given := {} if probabilities is None else probabilities, Mapping):
        raise InputError("probabilities are given as a dict from names to distributions")
    by_name = {
        key.name if isinstance(key, Component) else key: distribution
        for key, distribution in given.items()
    }
    if len(by_name) < len(given):
        raise InputError("a component is given probabilities twice, by name and as itself")
    return by_name
