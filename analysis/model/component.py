"""Components: the independent random parts of a system."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeGuard, cast

from mdd.arrays import np
from mdd.distributions import checked_row, complement
from mdd.errors import InputError, unknown_name
from mdd.values import is_integer

from .checks import checked_list, located
from .expression import Expression, Gate, Kind, exact_number

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .estimates import Interval
    from .laws import Law
    from .quantity import Quantity

    Estimate = float | Fraction | Quantity | Interval

MAX_STATES = 1 << 16
_FLOAT = frozenset({float})
_PLAIN_NUMBERS = frozenset({float, int, Fraction})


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
        for its performance, and `state` for the number of its state.
    unavailability
        In place of `probabilities`: that of state 0, for a part with two states.
    lifetime
        Or a `scipy.stats` distribution of the time until it fails for good.
    failure_rate, repair_rate
        Or its constant rates. Without a repair rate it fails for good.
    rate_matrix
        Or a generator: the entry ``[s][r]`` is the rate from state s to state r, and each row sums
        to 0. A diagonal entry may be None.
    initial
        With rates: its state at time 0, or the probability of each. By default the best.
    mission_time
        The time that its `probabilities` are taken at. Without one, they are those of the steady
        state if it is repaired, and otherwise it has none but those that `probabilities_at` gives.

    A probability or a rate may be uncertain: see `lognormal`, `beta`, `dirichlet` and `interval`.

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
        "_fractions",
        "_labels",
        "_law",
        "_mission_time",
        "_performance",
        "_row",
        "name",
        "state_count",
    )

    def __init__(
        self,
        name: str,
        probabilities: Estimate | Iterable[Estimate | None] | Law | None = None,
        *,
        states: int | Sequence[str] | None = None,
        performance: Iterable[float | Fraction] | None = None,
        unavailability: Estimate | None = None,
        lifetime: Any = None,
        failure_rate: Estimate | None = None,
        repair_rate: Estimate | None = None,
        rate_matrix: Iterable[Iterable[float | Quantity | None]] | None = None,
        initial: int | str | Iterable[float | Quantity | None] | None = None,
        mission_time: float | None = None,
    ) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"a component's name must be text, and not empty: {name!r}")
        self.name = name
        self._row: tuple[float, ...] | None = None
        self._fractions: tuple[Fraction, ...] | None = None
        self._law: Law | None = None
        self._mission_time = None if mission_time is None else checked_mission_time(mission_time)
        self._labels = (
            None if states is None or isinstance(states, Integral) else _labels(name, states)
        )
        no_rates = failure_rate is None and repair_rate is None and rate_matrix is None
        no_law = no_rates and initial is None and unavailability is None and lifetime is None
        if no_law and _is_list_of_floats(probabilities):
            self._row = checked_row(name, probabilities)
        elif not no_law or _is_uncertain(probabilities):
            self._follow(
                probabilities=probabilities,
                unavailability=unavailability,
                lifetime=lifetime,
                failure_rate=failure_rate,
                repair_rate=repair_rate,
                rate_matrix=rate_matrix,
                initial=initial,
            )
        elif probabilities is not None:
            given = _listed_probabilities(name, probabilities)
            self._row = checked_row(name, given)
            if Fraction in map(type, given):
                self._fractions = tuple(
                    p if isinstance(p, Fraction) else Fraction(repr(float(p))) for p in given
                )
        self._performance = None
        if performance is not None:
            self._performance = tuple(
                map(exact_number, checked_list(f"the performance of {name!r}", performance))
            )
        self.state_count = self._count_states(states)

    def _follow(self, **keywords: Any) -> None:
        from .law_arguments import law_from, point_row

        given = {key: value for key, value in keywords.items() if value is not None}
        with located(f"component {self.name!r}"):
            self._law = law_from(given, self._labels)
            row = point_row(self._law, self._mission_time)
        self._row = None if row is None else tuple(row.tolist())

    def _count_states(self, states: object) -> int:
        counts = {len(x) for x in (self._row, self._labels, self._performance) if x is not None}
        if self._law is not None:
            counts.add(self._law.state_count)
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
        if not is_integer(state) or not 0 <= state < self.state_count:
            raise InputError(
                f"{self.name!r} has the states 0 to {self.state_count - 1}, not {state!r}"
            )
        return int(state)

    def __repr__(self) -> str:
        if self._row is None:
            return f"Component({self.name!r}, states={self.state_count})"
        return f"Component({self.name!r}, {list(self._row)})"


def checked_mission_time(time: Any) -> float:
    if isinstance(time, bool) or not isinstance(time, Real) or time < 0 or not time < 1e308:
        raise InputError(f"the mission time must be a finite number, 0 or more, not {time!r:.60}")
    return float(time)


def _is_list_of_floats(probabilities: object) -> TypeGuard[list[float]]:
    return type(probabilities) is list and _FLOAT.issuperset(map(type, probabilities))


def _is_uncertain(probabilities: Any) -> bool:
    """Whether there is more to the probabilities than plain numbers."""
    entries = probabilities if isinstance(probabilities, list | tuple) else (probabilities,)
    if probabilities is None or _PLAIN_NUMBERS.issuperset(map(type, entries)):
        return False
    from .estimates import Interval
    from .laws import Law
    from .quantity import Quantity

    return any(
        x is None or isinstance(x, Quantity | Interval | Law) or hasattr(x, "cdf") for x in entries
    )


def _listed_probabilities(name: str, probabilities: Any) -> tuple[Any, ...]:
    if isinstance(probabilities, list | tuple) or not isinstance(probabilities, Real):
        return checked_list(f"the probabilities of {name!r}", probabilities)
    if not 0 <= cast(float, probabilities) <= 1:
        raise InputError(f"the availability of {name!r} must be from 0 to 1, not {probabilities}")
    if isinstance(probabilities, Fraction):
        return 1 - probabilities, probabilities
    return complement(float(probabilities)), probabilities


def _labels(name: str, states: Any) -> tuple[str, ...]:
    labels = tuple(map(str, checked_list(f"the states of {name!r}", states)))
    if len(set(labels)) < len(labels):
        raise InputError(f"two states of {name!r} have the same name")
    return labels
