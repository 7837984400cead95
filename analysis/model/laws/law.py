"""Laws: how the probabilities of a component's states follow from time and from estimates."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

lazy import numpy as np

from mdd.errors import InputError, InputWarning
from mdd.support.arrays import Floats
from mdd.support.distributions import REFUSED_BEYOND, WARNED_BEYOND

from . import markov
from .quantity import TIME, Quantity, Valuation, Value, is_random, uses


class Timetable(NamedTuple):
    """Proof tests at `first`, and then after every `interval`.

    What a test finds is put right at once, or after `repair_time`.
    """

    interval: float
    first: float
    repair_time: float = 0.0


class Law(ABC):
    """The probabilities of a component's states in any valuation.

    An infinite time stands for the steady state. Arrays have the valuation's times or samples along
    their first axis, unless they are the same for all.
    """

    # Not a dataclass, whose import would slow the start of every command.
    @property
    def fields(self) -> tuple[object, ...]:
        """The attributes in its ``__match_args__``. Laws of a kind are equal if these are."""
        return tuple(getattr(self, name) for name in getattr(self, "__match_args__", ()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Law) or type(other) is not type(self) or not self.fields:
            return self is other
        return self.fields == other.fields

    def __hash__(self) -> int:
        return hash(self.fields)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.fields))})"

    @property
    def state_count(self) -> int:
        return 2

    @property
    @abstractmethod
    def parameters(self) -> tuple[Value, ...]:
        """All the numbers and quantities that define it."""

    @property
    def timed(self) -> bool:
        """Whether the probabilities depend on time."""
        return True

    @property
    def is_random(self) -> bool:
        """Whether any parameter is known only by its distribution."""
        return is_random(*self.parameters)

    @property
    def may_recover(self) -> bool:
        """False only if the component is sure never to go to a better state."""
        return False

    @property
    def has_steady_state(self) -> bool:
        """Whether it is taken in the limit where there is no mission time."""
        return False

    @property
    def steps(self) -> Iterable[tuple[int, int]]:
        """All the pairs of states between which it may step."""
        may_recover, states = self.may_recover, range(self.state_count if self.timed else 0)
        return ((s, r) for s, r in permutations(states, 2) if r < s or may_recover)

    @property
    def timetables(self) -> Sequence[Timetable]:
        """Those of its proof tests, at which its probabilities jump."""
        return ()

    @abstractmethod
    def rows(self, valuation: Valuation) -> Floats:
        """The probability of each state."""

    @abstractmethod
    def flows(self, valuation: Valuation) -> Floats:
        """At ``[s, r]``, the expected number of steps from state s to r in a unit of time."""


class Categorical(Law):
    """Probabilities given as they are. One may be None, for what the others leave."""

    __match_args__ = ("row",)

    def __init__(self, row: tuple[Value | None, ...]) -> None:
        self.row = row

    @property
    def state_count(self) -> int:
        return len(self.row)

    @property
    def parameters(self) -> tuple[Value, ...]:
        return tuple(p for p in self.row if p is not None)

    @property
    def timed(self) -> bool:
        return "time" in uses(*self.parameters)

    @property
    def may_recover(self) -> bool:
        return self.timed  # a formula of time does not tell

    @property
    def timetables(self) -> Sequence[Timetable]:
        found, seen, stack = [], set(), list(self.parameters)
        while stack:
            value = stack.pop()
            if isinstance(value, Quantity) and "periodic-test" in value.uses and value not in seen:
                seen.add(value)
                stack += value.operands
                if value.operation == "periodic-test" and value.operands[-1] is TIME:
                    found += _timetable_of(value.operands[:-1])
        return found

    @property
    def _is_one_state(self) -> bool:
        """As most initial distributions are, which then need no checks."""
        return self.row.count(0) == len(self.row) - 1 and 1 in self.row

    def rows(self, valuation: Valuation) -> Floats:
        if self._is_one_state:
            return np.array(self.row)
        columns = [valuation.within(p, "its probability", 1) for p in self.parameters]
        if None in self.row:
            columns.insert(self.row.index(None), np.maximum(1 - sum(columns), 0))
        rows = stacked(*columns)
        totals = rows.sum(axis=-1, keepdims=True)
        astray = abs(totals - 1) > REFUSED_BEYOND
        if astray.any() and (valuation.generator is None or not totals.all()):
            raise InputError(f"its probabilities sum to {totals[astray].min():.12g}, not 1")
        if valuation.generator is None and (abs(totals - 1) > WARNED_BEYOND).any():
            warnings.warn(
                f"the probabilities {self.row} were rescaled to sum to 1", InputWarning, 2
            )
        valuation.strays += int(astray.sum())
        return np.asarray(rows / totals)

    def flows(self, valuation: Valuation) -> Floats:
        if self.timed:
            raise InputError("a formula of time does not tell how often it fails; give its rates")
        return np.zeros((self.state_count, self.state_count))


class Markov(Law):
    """Steps between states at constant rates: ``rates[s][r]`` from s to r, with a zero diagonal."""

    __match_args__ = ("rates", "initial")

    def __init__(self, rates: tuple[tuple[Value, ...], ...], initial: Categorical) -> None:
        self.rates = rates
        self.initial = initial

    @property
    def state_count(self) -> int:
        return len(self.rates)

    @property
    def parameters(self) -> tuple[Value, ...]:
        return (*(rate for row in self.rates for rate in row), *self.initial.parameters)

    @property
    def may_recover(self) -> bool:
        return any(rate != 0 for state, row in enumerate(self.rates) for rate in row[state:])

    @property
    def has_steady_state(self) -> bool:
        return self.may_recover

    @property
    def steps(self) -> Iterable[tuple[int, int]]:
        return ((s, r) for s, row in enumerate(self.rates) for r, x in enumerate(row) if x != 0)

    def matrix(self, valuation: Valuation) -> Floats:
        rates = [valuation.within(x, "its rate") if x else 0.0 for row in self.rates for x in row]
        flat = stacked(*rates)
        return flat.reshape(*flat.shape[:-1], self.state_count, self.state_count)

    def rows(self, valuation: Valuation) -> Floats:
        return markov.distribution(
            self.matrix(valuation), self.initial.rows(valuation), valuation.now
        )

    def flows(self, valuation: Valuation) -> Floats:
        return self.rows(valuation)[..., np.newaxis] * self.matrix(valuation)


class Share(Law):
    """Follows a two-state `law` with the probability `share`, and otherwise never fails."""

    __match_args__ = ("share", "law")

    def __init__(self, share: Value, law: Law) -> None:
        self.share = share
        self.law = law

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.share, *self.law.parameters

    @property
    def may_recover(self) -> bool:
        return self.law.may_recover

    @property
    def timetables(self) -> Sequence[Timetable]:
        return self.law.timetables

    def rows(self, valuation: Valuation) -> Floats:
        share = valuation.within(self.share, "its share", 1)[..., np.newaxis]
        return np.asarray(share * self.law.rows(valuation) + (1 - share) * np.array([0.0, 1.0]))

    def flows(self, valuation: Valuation) -> Floats:
        share = valuation.within(self.share, "its share", 1)[..., np.newaxis, np.newaxis]
        return share * self.law.flows(valuation)


class Between(Law):
    """Any law between two, of which `worst` is least likely to be at or above every state."""

    __match_args__ = ("worst", "best")

    def __init__(self, worst: Law, best: Law) -> None:
        self.worst = worst
        self.best = best

    @property
    def state_count(self) -> int:
        return self.worst.state_count

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.worst.parameters + self.best.parameters

    @property
    def timed(self) -> bool:
        return self.worst.timed

    @property
    def may_recover(self) -> bool:
        return self.best.may_recover

    @property
    def timetables(self) -> Sequence[Timetable]:
        return self.best.timetables

    def rows(self, valuation: Valuation) -> Floats:
        raise InputError("it is known only within an interval; ask for availability_bounds")

    def flows(self, valuation: Valuation) -> Floats:
        return self.rows(valuation)


def failing(density: Floats) -> Floats:
    """The flows of two states between which there are only failures."""
    flows = np.zeros((*density.shape, 2, 2))
    flows[..., 1, 0] = density
    return flows


def _timetable_of(arguments: tuple[Value, ...]) -> list[Timetable]:
    """That of a periodic test whose times are fixed. A test that takes time ends in a jump too."""
    times = (*arguments[3:5], arguments[6]) if len(arguments) == 10 else arguments[-2:]
    fixed = [x for x in times if isinstance(x, float)]
    return [Timetable(*fixed)] if len(fixed) == len(times) else []


def stacked(*columns: float | Floats) -> Floats:
    """The columns side by side; a single number fills its column."""
    shape = max((getattr(column, "shape", ()) for column in columns), key=len)
    table = np.empty((*shape, len(columns)))
    for place, column in enumerate(columns):
        table[..., place] = column
    return table
