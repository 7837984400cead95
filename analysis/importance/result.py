"""The result of an importance measure."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cached_property
from html import escape
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from mdd.cascade import Numbers
from mdd.errors import InputError, UnknownNameError

from ..model.checks import checked_count
from ..scenarios import Scenarios
from .arithmetic import divide, is_defined

if TYPE_CHECKING:
    import pandas as pd

Summary = Literal["mean", "total", "sum"]
_ROWS_SHOWN = 20
_LONGEST_FRACTION = 10**40


class Importance(Mapping[str, Any]):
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
        has_step: NDArray[np.bool_] | None,
        summary: Summary = "mean",
    ) -> None:
        """`figures` has a column for each state, or without `has_step` for each component."""
        self.title = title
        self._scenarios = scenarios
        self._columns = scenarios.columns
        self._figures = figures
        self._has_step = has_step
        self._summary = summary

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

    def __getitem__(self, key: str | tuple[str, int | str]) -> Any:
        if not isinstance(key, tuple):
            return self._scenarios.result(self._by_component[:, self._columns.number(key)])
        if len(key) != 2:
            raise UnknownNameError(f"a key is a name, or a name and a state, not {key!r}")
        number = self._columns.number(key[0])
        state = self._columns.components[number].state_number(key[1])
        column = self._columns.starts[number] + state
        if self._has_step is None or not self._has_step[column]:
            raise UnknownNameError(f"{self.title} has no step of {key[0]!r} out of state {key[1]}")
        return self._scenarios.result(self._figures[:, column])

    def __contains__(self, key: Any) -> bool:
        try:
            self[key]
        except InputError:
            return False
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns.numbers)

    def __len__(self) -> int:
        return len(self._columns.components)

    def steps(self, component: str) -> dict[int, Any]:
        """The figure of the step out of each of the component's states that has one."""
        if self._has_step is None:
            return {}
        states = np.flatnonzero(self._has_step[self._columns.of(self._columns.number(component))])
        return {state: self[component, state] for state in states.tolist()}

    def to_numpy(self) -> NDArray[Any]:
        """The components' figures, in the order of the system's components."""
        figures: NDArray[Any] = self._scenarios.result(self._by_component.copy())
        return figures

    def sum(self, state: int | None = None) -> Any:
        """The sum over all components: of their figures, or of their steps out of one state."""
        figures = self._by_component if state is None else self._of_state(state)
        return self._scenarios.result(np.where(is_defined(figures), figures, 0).sum(axis=1))

    def _of_state(self, state: int) -> Numbers:
        columns = self._columns.states == (state if isinstance(state, Integral) else -1)
        if self._has_step is None or not (columns & self._has_step).any():
            raise InputError(f"{self.title}: no component has a step out of state {state!r}")
        return self._figures[:, columns & self._has_step]

    def ranked(self, count: int | None = None) -> list[tuple[str, Any]]:
        """Pairs (name, figure), the highest first and the undefined last.

        Figures that agree to 10 digits keep the components' order. A batch goes by its mean.
        """
        count = None if count is None else checked_count("count", count)
        figures = self._by_component
        if self._scenarios.is_exact:  # a fraction may be beyond the range of a float
            figures = np.array([[math.inf if x > sys.float_info.max else x for x in figures[0]]])
        means = figures.astype(float).mean(axis=0) if len(figures) else []
        keys = [math.inf if math.isnan(mean) else -float(f"{mean:.9e}") for mean in means]
        names = list(self)
        best = sorted(range(len(keys)), key=keys.__getitem__)[:count]
        return [(names[number], self[names[number]]) for number in best]

    def to_pandas(self) -> pd.DataFrame:
        """A row for each component, with its figure and those of its steps.

        For a batch: a row for each scenario, and a column for each component.
        """
        import pandas as pd

        if self._scenarios.size is not None:
            return pd.DataFrame(self._by_component, columns=list(self)).rename_axis("scenario")
        rows = [
            {"figure": self[name]} | {f"from {s}": x for s, x in self.steps(name).items()}
            for name in self
        ]
        return pd.DataFrame(rows, index=pd.Index(list(self), name="component"))

    def _cells(self) -> list[list[str]]:
        shown = [(name, figure, self.steps(name)) for name, figure in self.ranked(_ROWS_SHOWN)]
        states = sorted({state for _, _, steps in shown for state in steps})[:8]
        rows = [["component", "figure", *(f"from {state}" for state in states)]]
        for name, figure, steps in shown:
            rows.append([name, _text(figure), *(_text(steps.get(state)) for state in states)])
        if len(self) > _ROWS_SHOWN:
            rows.append([f"and {len(self) - _ROWS_SHOWN:,} more"] + [""] * (len(states) + 1))
        return rows

    def _caption(self) -> str:
        size = self._scenarios.size
        return self.title if size is None else f"{self.title}, mean of {size:,} scenarios"

    def __repr__(self) -> str:
        rows = [[x if x.isprintable() else repr(x) for x in row] for row in self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([self._caption(), *lines])

    def _repr_html_(self) -> str:
        rows = "".join(
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for number, row in enumerate(self._cells())
            for tag in ["td" if number else "th"]
        )
        return f"<table><caption>{escape(self._caption())}</caption>{rows}</table>"


def _text(figure: Any) -> str:
    if figure is None:
        return ""
    if not isinstance(figure, float | np.ndarray):
        if max(abs(figure.numerator), figure.denominator) < _LONGEST_FRACTION:
            return str(figure)
        return f"{Decimal(figure.numerator) / figure.denominator:.4g}"
    mean = float(np.mean(figure))
    return "undefined" if math.isnan(mean) else "infinite" if math.isinf(mean) else f"{mean:.4g}"
