"""Components: the independent random parts of a system."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdd.distributions import checked_row, complement
from mdd.errors import InputError, unknown_name

from .expression import Expression, Gate, Kind, exact_number

MAX_STATES = 1 << 16


class Component(Expression):
    """A part with the states 0 (failed) up to its best, independent of all other parts.

    Parameters
    ----------
    name
        Any text; no two components of a system may share it.
    probabilities
        One for each state, worst first; or a single number, the availability of a part with two
        states. Without them only structural questions can be answered.
    states
        The names of the states, worst first, or their number.
    performance
        What each state delivers, such as megawatts. In an expression the component then stands
        for its performance, and `state` for the number of its state.

    Examples
    --------
    >>> ra.Component("valve", 0.95).probabilities
    array([0.05, 0.95])
    >>> ra.Component("pump", [0.1, 0.2, 0.7], states=["failed", "slow", "full"]).state_count
    3
    """

    __slots__ = ("_fractions", "_labels", "_performance", "_row", "name", "state_count")

    def __init__(
        self,
        name: str,
        probabilities: float | Fraction | Iterable[float | Fraction] | None = None,
        *,
        states: int | Sequence[str] | None = None,
        performance: Iterable[float | Fraction] | None = None,
    ) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"a component's name must be text, and not empty: {name!r}")
        self.name = name
        self._row: tuple[float, ...] | None = None
        self._fractions: tuple[Fraction, ...] | None = None
        if probabilities is not None:
            given = _listed_probabilities(name, probabilities)
            self._row = checked_row(name, given)
            if Fraction in map(type, given):
                self._fractions = tuple(Fraction(str(p)) for p in given)
        self._labels = (
            None if states is None or isinstance(states, Integral) else _labels(name, states)
        )
        self._performance = None
        if performance is not None:
            self._performance = tuple(map(exact_number, _listed(name, "performance", performance)))
        self.state_count = self._count_states(states)

    def _count_states(self, states: object) -> int:
        counts = [len(x) for x in (self._row, self._labels, self._performance) if x is not None]
        if states is not None and isinstance(states, Integral):
            counts.append(int(states))
        if not counts:
            raise InputError(f"component {self.name!r} needs probabilities, or its states")
        if min(counts) != max(counts):
            raise InputError(
                f"the probabilities, states and performance of {self.name!r} must be equally "
                f"many, not {min(counts)} and {max(counts)}"
            )
        if not 1 <= counts[0] <= MAX_STATES:
            raise InputError(f"{self.name!r} has {counts[0]} states; 1 to {MAX_STATES} are allowed")
        return counts[0]

    @property
    def probabilities(self) -> NDArray[np.float64] | None:
        """The probability of each state, if they are known."""
        return None if self._row is None else np.array(self._row)

    @property
    def states(self) -> tuple[str, ...]:
        """The name of each state; its number if it was given none."""
        return self._labels or tuple(map(str, range(self.state_count)))

    @property
    def performance(self) -> NDArray[np.float64] | None:
        """What each state delivers, if that was given."""
        return None if self._performance is None else np.array(self._performance, dtype=float)

    @property
    def state(self) -> Expression:
        """The number of the component's state, as an expression."""
        return self if self._performance is None else Gate(Kind.STATE, (self,))

    def state_number(self, state: int | str) -> int:
        """The number of a state that is given by its number or its name."""
        if isinstance(state, str):
            if state not in self.states:
                raise unknown_name(f"state of {self.name!r}:", state, self.states)
            return self.states.index(state)
        if not isinstance(state, int | np.integer | np.bool_) or not 0 <= state < self.state_count:
            raise InputError(
                f"{self.name!r} has the states 0 to {self.state_count - 1}, not {state!r}"
            )
        return int(state)

    def __repr__(self) -> str:
        if self._row is None:
            return f"Component({self.name!r}, states={self.state_count})"
        return f"Component({self.name!r}, {list(self._row)})"


def _listed_probabilities(name: str, probabilities: Any) -> tuple[Any, ...]:
    if isinstance(probabilities, list | tuple) or not isinstance(probabilities, Real):
        return _listed(name, "probabilities", probabilities)
    if not 0 <= float(probabilities) <= 1:
        raise InputError(f"the availability of {name!r} must be from 0 to 1, not {probabilities}")
    if isinstance(probabilities, Fraction):
        return 1 - probabilities, probabilities
    return complement(float(probabilities)), probabilities


def _labels(name: str, states: Any) -> tuple[str, ...]:
    labels = tuple(map(str, _listed(name, "states", states)))
    if len(set(labels)) < len(labels):
        raise InputError(f"two states of {name!r} have the same name")
    return labels


def _listed(name: str, what: str, items: Any) -> tuple[Any, ...]:
    if not isinstance(items, str | bytes | dict | set):
        try:
            return tuple(items)
        except TypeError:
            pass
    raise InputError(f"the {what} of {name!r} must be a list, not {items!r}")
