"""Components: the independent random parts of a system."""

import math
import warnings
from array import array
from collections.abc import Iterable, Sequence
from itertools import pairwise
from numbers import Integral, Real
from typing import cast
lazy import fractions

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.errors import InputError, InputWarning, UnknownNameError, did_you_mean
from mdd.support.collector import untrack
from mdd.support.distributions import ROUNDING, checked_row, complement
from mdd.support.values import is_integer

from .expression import Expression, Gate, Kind, exact_number
lazy from .checks import checked_list, located
lazy from .laws import arguments
lazy from .laws.estimates import Interval
lazy from .laws.law import Law
lazy from .laws.quantity import Quantity

type Estimate = float | fractions.Fraction | Quantity | Interval

MAX_STATES = 1 << 16
_SURE = array("d", [1.0]).tobytes()
_PLAIN_NUMBERS = frozenset({float, int})


class Component(Expression):
    """A part with the states 0 (failed) up to its best, independent of all other parts.

    Parameters
    ----------
    name
        Any text; no two components of a system may share it.
    probabilities
        One for each state, worst first; or a single number, the availability of a part with two
        states. Without them only structural questions can be answered. One of a list may be
        None, for what the others leave.
    states
        The names of the states, worst first, or their number.
    performance
        What each state delivers, such as megawatts. In an expression the component then stands
        for its performance, and `state` for the number of its state. A list that falls gets a
        warning, since it may have been written best first.
    unavailability
        In place of `probabilities`: that of state 0, for a part with two states.
    lifetime
        Or a `scipy.stats` distribution of the time until it fails for good.
    failure_rate, repair_rate
        Or its constant rates. Without a repair rate it fails for good.
    test_interval, first_test, coverage, repair_time
        With a failure rate: its failures stay hidden until a proof test. The first test is after
        one interval by default. Tests find the share `coverage` of the failures, by default all,
        and never the rest. A part that is found failed is down for `repair_time` more.
    rate_matrix
        Or a generator: the entry ``[s][r]`` is the rate from state s to state r, and each row sums
        to 0. A diagonal entry may be None.
    initial
        With rates: its state at time 0, or the probability of each. By default the best.
    mission_time
        The time that its `probabilities` are taken at. Without one, they are those of the steady
        state if it is repaired, and otherwise it has none but those that `probabilities_at` gives.

    A probability or a rate may be uncertain: see `lognormal`, `beta`, `dirichlet` and `interval`.

    Raises
    ------
    InputError
        If the probabilities are no distribution, the arguments disagree on the number of states,
        or the probabilities are given in more than one way.

    Examples
    --------
    >>> ra.Component("valve", 0.95).probabilities
    array([0.05, 0.95])
    >>> ra.Component("pump", [0.1, 0.2, 0.7], states=["failed", "slow", "full"]).state_count
    3
    >>> ra.Component("fan", failure_rate=0.01, repair_rate=0.99).probabilities
    array([0.01, 0.99])
    """

    __slots__ = (
        "exact_performance",
        "exact_row",
        "labels",
        "law",
        "mission_time",
        "name",
        "packed_row",
        "state_count",
    )

    def __init__(
        self,
        name: str,
        probabilities: Estimate | Iterable[Estimate | None] | Law | None = None,
        *,
        states: int | Sequence[str] | None = None,
        performance: Iterable[float | fractions.Fraction] | None = None,
        unavailability: Estimate | None = None,
        lifetime: object = None,
        failure_rate: Estimate | None = None,
        repair_rate: Estimate | None = None,
        rate_matrix: Iterable[Iterable[float | Quantity | None]] | None = None,
        initial: int | str | Iterable[float | Quantity | None] | None = None,
        mission_time: float | None = None,
        test_interval: float | None = None,
        first_test: float | None = None,
        coverage: float | Quantity | None = None,
        repair_time: float | None = None,
    ) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"a component's name must be text, and not empty: {name!r}")
        self.name = name
        self.packed_row: bytes | None = None
        """The `row` as the machine's doubles, which take a third of the memory of Python's."""
        self.exact_row: tuple[fractions.Fraction, ...] | None = None
        self.exact_performance: tuple[int | fractions.Fraction, ...] | None = None
        self.law: Law | None = None
        self.mission_time = None if mission_time is None else checked_mission_time(mission_time)
        self.labels = (
            None if states is None or isinstance(states, Integral) else _labels(name, states)
        )
        no_rates = failure_rate is None and repair_rate is None and rate_matrix is None
        no_law = no_rates and initial is None and unavailability is None and lifetime is None
        no_law = no_law and test_interval is first_test is coverage is repair_time is None
        if no_law and states is None and performance is None and (row := _plain_row(probabilities)):
            self.packed_row, self.state_count = _packed(row), len(row)
            if type(self) is Component:
                untrack(self, ())
            return
        if not no_law or _is_uncertain(probabilities):
            self._follow(
                probabilities=probabilities,
                unavailability=unavailability,
                lifetime=lifetime,
                failure_rate=failure_rate,
                repair_rate=repair_rate,
                rate_matrix=rate_matrix,
                initial=initial,
                test_interval=test_interval,
                first_test=first_test,
                coverage=coverage,
                repair_time=repair_time,
            )
        elif probabilities is not None:
            given = _listed_probabilities(name, probabilities)
            self.packed_row = _packed(checked_row(name, given))
            if fractions.Fraction in map(type, given):
                self.exact_row = tuple(
                    p if isinstance(p, fractions.Fraction) else fractions.Fraction(repr(float(p)))
                    for p in given
                )
        if performance is not None:
            self.exact_performance = tuple(
                map(exact_number, checked_list(f"the performance of {name!r}", performance))
            )
        self.state_count = self._count_states(states)
        if self.exact_performance and (note := falling_performance(self)):
            warnings.warn(note, InputWarning, stacklevel=2)

    def _follow(self, **keywords: object) -> None:
        given = {key: value for key, value in keywords.items() if value is not None}
        with located(f"component {self.name!r}"):
            self.law = arguments.law_from(given, self.labels)
            row = arguments.point_row(self.law, self.mission_time)
        self.packed_row = None if row is None else _packed(row.tolist())

    def _count_states(self, states: object) -> int:
        counts = {len(x) for x in (self.row, self.labels, self.exact_performance) if x is not None}
        if self.law is not None:
            counts.add(self.law.state_count)
        if states is not None and isinstance(states, Integral):
            counts.add(int(states))
        if not counts:
            raise InputError(f"component {self.name!r} needs probabilities, or its states")
        if len(counts) > 1:
            raise InputError(
                f"the probabilities, states and performance of {self.name!r} must be equally "
                f"many, not {min(counts)} and {max(counts)}"
            )
        if not 1 <= (count := counts.pop()) <= MAX_STATES:
            raise InputError(f"{self.name!r} has {count} states; 1 to {MAX_STATES} are allowed")
        return count

    @property
    def row(self) -> tuple[float, ...] | None:
        return None if self.packed_row is None else tuple(array("d", self.packed_row))

    @property
    def sure_state(self) -> int | None:
        """The one of several states that its own probabilities leave, if they leave only one."""
        if self.packed_row is None or _SURE not in self.packed_row:
            return None
        possible = [state for state, p in enumerate(self.exact_row or self.row or ()) if p]
        return possible[0] if len(possible) == 1 < self.state_count else None

    @property
    def probabilities(self) -> NDArray[np.float64] | None:
        """The probability of each state, if they are known."""
        return None if self.row is None else np.array(self.row)

    @property
    def states(self) -> tuple[str, ...]:
        """The name of each state; its number if it was given none."""
        return self.labels or tuple(map(str, range(self.state_count)))

    @property
    def performance(self) -> NDArray[np.float64] | None:
        """What each state delivers, if that was given."""
        return (
            None
            if self.exact_performance is None
            else np.array(self.exact_performance, dtype=float)
        )

    @property
    def state(self) -> Expression:
        """The number of the component's state, as an expression."""
        return self if self.exact_performance is None else Gate(Kind.STATE, (self,))

    def state_number(self, state: int | str) -> int:
        """The number of a state that is given by its number or its name.

        Returns
        -------
        int

        Raises
        ------
        InputError
            If the component has no such state.

        Examples
        --------
        >>> ra.Component("pump", states=["off", "on"]).state_number("on")
        1
        """
        if isinstance(state, str):
            if state not in self.states:
                listed = ", ".join(self.states[:10]) + ", ..." * (self.state_count > 10)
                hint = did_you_mean(state, self.states) or f"; its states are {listed}"
                raise UnknownNameError(f"unknown state of {self.name!r}: {state!r}{hint}")
            return self.states.index(state)
        if not is_integer(state) or not 0 <= state < self.state_count:
            raise InputError(
                f"{self.name!r} has the states 0 to {self.state_count - 1}, not {state!r}"
            )
        return int(state)

    def __repr__(self) -> str:
        if self.row is None:
            return f"Component({self.name!r}, states={self.state_count})"
        return f"Component({self.name!r}, {list(self.row)})"


def falling_performance(component: Component) -> str | None:
    """What to tell of a component that delivers less in a better state, if it does."""
    for state, (worse, better) in enumerate(pairwise(component.exact_performance or ())):
        if better < worse:
            return (
                f"the performance of {component.name!r} falls from state {state} to state "
                f"{state + 1}, but states are listed worst first"
            )
    return None


def checked_mission_time(time: object) -> float:
    if isinstance(time, bool) or not isinstance(time, Real) or time < 0 or not time < 1e308:
        raise InputError(f"the mission time must be a finite number, 0 or more, not {time!r:.60}")
    return float(time)


def basic_event(name: str, probability: float) -> Component:
    """A component that is in state 0 of two with that probability, which the caller has checked.

    A file may hold a million, and the constructor would spend most of its time on its keywords.
    """
    event = Component.__new__(Component)
    event.name, event.state_count = name, 2
    event.packed_row = _packed((probability, complement(probability)))
    event.exact_row = event.exact_performance = event.labels = None
    event.law = event.mission_time = None
    untrack(event, ())
    return event


def _packed(row: Sequence[float]) -> bytes:
    return array("d", row).tobytes()


def _plain_row(probabilities: object) -> Sequence[float] | None:
    """Floats that are a distribution as they stand. A large model has a million of these."""
    row: Sequence[float]
    if type(probabilities) is list or type(probabilities) is tuple:
        row = probabilities
    else:
        if isinstance(probabilities, float) and 0.0 <= probabilities <= 1.0:
            return complement(float(probabilities)), float(probabilities)
        if getattr(probabilities, "ndim", 0) != 1 or not hasattr(probabilities, "tolist"):
            return None
        row = probabilities.tolist()
    for p in row:
        if type(p) is not float or not 0.0 <= p <= 1.0:
            return None
    return row if abs(math.fsum(row) - 1.0) < ROUNDING and len(row) <= MAX_STATES else None


def _is_uncertain(probabilities: object) -> bool:
    """Whether there is more to the probabilities than plain numbers."""
    entries = probabilities if isinstance(probabilities, list | tuple) else (probabilities,)
    if probabilities is None or _PLAIN_NUMBERS.issuperset(map(type, entries)):
        return False
    return any(map(arguments.needs_law, entries))


def _listed_probabilities(
    name: str, probabilities: object
) -> tuple[float | fractions.Fraction, ...]:
    if isinstance(probabilities, list | tuple) or not isinstance(probabilities, Real):
        return checked_list(f"the probabilities of {name!r}", cast("list[float]", probabilities))
    if not 0 <= cast(float, probabilities) <= 1:
        raise InputError(f"the availability of {name!r} must be from 0 to 1, not {probabilities}")
    if isinstance(probabilities, fractions.Fraction):
        return 1 - probabilities, probabilities
    return complement(float(probabilities)), float(probabilities)


def _labels(name: str, states: object) -> tuple[str, ...]:
    labels = tuple(map(str, checked_list(f"the states of {name!r}", states)))
    if len(set(labels)) < len(labels):
        raise InputError(f"two states of {name!r} have the same name")
    return labels
