"""The result of an importance measure."""

import math
import sys
from collections.abc import Iterator, Mapping
from functools import cached_property
from numbers import Integral
from typing import Literal

lazy import numpy as np
lazy import pandas as pd
lazy from numpy.typing import NDArray

from mdd.errors import InputError, UnknownNameError
from mdd.flat.cascade import Numbers

from ... import views
from ...model.checks import checked_count
from ...solve.scenarios import Figure, Scenarios
from .arithmetic import divide, is_defined

type Summary = Literal["mean", "total", "sum"]


class Importance(Mapping[str, Figure]):
    """A measure's figures: ``table["pump"]`` for a component, ``table["pump", 2]`` for its step
    out of state 2.

    A figure of 0/0 is NaN, and is left out of its component's mean; another ratio to 0 is
    infinite. For a batch of scenarios each figure is an array.

    Examples
    --------
    >>> ra.birnbaum(ra.example("service"), ra.drops_below(1))
    Birnbaum importance for drops_below(1)
    component  figure  from 1  from 2  from 3
    x3         0.3133  0.94    0       0
    x2         0.24    0.24
    x1         0.16    0.16
    """

    def __init__(
        self,
        title: str,
        scenarios: Scenarios,
        figures: Numbers,
        has_step: NDArray[np.bool_] | None = None,
        summary: Summary = "mean",
    ) -> None:
        """`figures` has a column for each state, or without `has_step` for each component."""
        self._title = title
        self.scenarios = scenarios
        self._columns = scenarios.columns
        self._figures = figures
        self._has_step = has_step
        self._summary = summary

    @property
    def title(self) -> str:
        return self._title

    def titled(self, title: str) -> Importance:
        return Importance(title, self.scenarios, self._figures, self._has_step, self._summary)

    @cached_property
    def _by_component(self) -> Numbers:
        if self._has_step is None or not self._columns.width:
            return self._figures
        defined, starts = is_defined(self._figures) & self._has_step, self._columns.starts
        sums = np.add.reduceat(np.where(defined, self._figures, 0), starts, axis=1)
        steps = np.add.reduceat(defined, starts, axis=1)
        if self._summary == "mean":
            return divide(sums, steps)
        if self._summary == "total":
            return divide(sums, np.where(steps, self._columns.counts - 1, 0))
        return sums

    def __getitem__(self, key: str | tuple[str, int | str]) -> Figure:
        if not isinstance(key, tuple):
            return self.scenarios.result(self._by_component[:, self._columns.number(key)])
        if len(key) != 2:
            raise UnknownNameError(f"a key is a name, or a name and a state, not {key!r}")
        number = self._columns.number(key[0])
        state = self._columns.components[number].state_number(key[1])
        column = self._columns.starts[number] + state
        if self._has_step is None or not self._has_step[column]:
            raise UnknownNameError(f"{self.title} has no step of {key[0]!r} out of state {key[1]}")
        return self.scenarios.result(self._figures[:, column])

    def __contains__(self, key: object) -> bool:
        try:
            self[key]  # type: ignore[index]
        except InputError:
            return False
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns.numbers)

    def __len__(self) -> int:
        return len(self._columns.components)

    def steps(self, component: str) -> dict[int, Figure]:
        """The figure of the step out of each of the component's states that has one.

        Returns
        -------
        dict
            By the number of the state.

        Raises
        ------
        InputError
            If there is no such component.

        Examples
        --------
        >>> table = ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)
        >>> table.steps("x2")
        {1: Fraction(6, 25)}
        """
        if self._has_step is None:
            return {}
        states = np.flatnonzero(self._has_step[self._columns.of(self._columns.number(component))])
        return {state: self[component, state] for state in states.tolist()}

    def to_numpy(self) -> Numbers:
        """The components' figures, in the order of the system's components.

        Returns
        -------
        ndarray
            For a batch, with a row for each scenario.

        Examples
        --------
        >>> table = ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)
        >>> table.to_numpy().astype(float).round(2)
        array([0.16, 0.24, 0.31])
        """
        figures: Numbers = self.scenarios.result(self._by_component.copy())
        return figures

    def sum(self, state: int | None = None) -> Figure:
        """The sum over all components: of their figures, or of their steps out of one state.

        Returns
        -------
        float
            Without the undefined figures.

        Raises
        ------
        InputError
            If no component has a step out of that state.

        Examples
        --------
        >>> table = ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)
        >>> table.sum(state=1)
        Fraction(67, 50)
        """
        figures = self._by_component if state is None else self.of_state(state)
        return self.scenarios.result(np.where(is_defined(figures), figures, 0).sum(axis=1))

    def of_state(self, state: int) -> Numbers:
        columns = self._columns.states == (state if isinstance(state, Integral) else -1)
        if self._has_step is None or not (columns & self._has_step).any():
            raise InputError(f"{self.title}: no component has a step out of state {state!r}")
        return self._figures[:, columns & self._has_step]

    def ranked(self, count: int | None = None) -> list[tuple[str, Figure]]:
        """The components, the highest figure first and the undefined last.

        Figures that agree to 10 digits keep the components' order. A batch goes by its mean.

        Returns
        -------
        list
            Pairs (name, figure): all of them, or the first `count`.

        Raises
        ------
        InputError
            If the count is not a whole number from 0 up.

        Examples
        --------
        >>> table = ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)
        >>> table.ranked(1)
        [('x3', Fraction(47, 150))]
        """
        count = None if count is None else checked_count("count", count)
        figures = self._by_component
        if self.scenarios.is_exact:  # a fraction may be beyond the range of a float
            figures = np.array([[math.inf if x > sys.float_info.max else x for x in figures[0]]])
        means = figures.astype(float).mean(axis=0) if len(figures) else []
        keys = [math.inf if math.isnan(mean) else -float(f"{mean:.9e}") for mean in means]
        names = list(self)
        best = sorted(range(len(keys)), key=keys.__getitem__)[:count]
        return [(names[number], self[names[number]]) for number in best]

    def to_pandas(self) -> pd.DataFrame:
        """The figures as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each component, with its figure and those of its steps. For a batch: a row
            for each scenario, and a column for each component.

        Examples
        --------
        >>> table = ra.birnbaum(ra.example("service"), ra.drops_below(1), exact=True)
        >>> list(table.to_pandas())
        ['figure', 'from 1', 'from 2', 'from 3']
        """
        if self.scenarios.size is not None:
            return pd.DataFrame(self._by_component, columns=list(self)).rename_axis("scenario")
        rows = [
            {"figure": self[name]} | {f"from {s}": x for s, x in self.steps(name).items()}
            for name in self
        ]
        return pd.DataFrame(rows, index=pd.Index(list(self), name="component"))

    def __repr__(self) -> str:
        return views.show("importance as text", self)

    def _repr_html_(self) -> str:
        return views.show("importance as HTML", self)
