"""The law of a group: a Markov chain, of whose states the structure sees only a summary."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Self

import numpy as np
lazy from scipy.sparse import csr_array

from mdd.errors import LimitError
from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint, paced

from . import markov
from .law import Law, stacked
from .quantity import Valuation, Value
from .transient import Transient

type Move[State: Hashable] = tuple[State, int, Value]
"""The state that it reaches, in how many ways, and the rate of each way."""

MOST_STATES = 20_000
MOST_SEEN = 1024
_MOST_DENSE = 64
_CELLS_AT_ONCE = 1 << 21


class Chain(Law):
    """It starts in its state 0. The component's state is `seen` of the chain's."""

    __match_args__ = ("seen", "transitions")

    def __init__(
        self, seen: Sequence[int], transitions: Sequence[tuple[int, int, int, Value]], count: int
    ) -> None:
        self.seen = tuple(seen)
        self.transitions = tuple(transitions)
        """From which state to which, in how many ways, and at what rate."""
        self._count = count
        numbers: dict[Value, int] = {}
        table = [(*step, numbers.setdefault(rate, len(numbers))) for *step, rate in transitions]
        self._sources, self._targets, self._ways, self._kinds = (
            np.array(table, int).reshape(-1, 4).T
        )
        self._rates = tuple(numbers)

    @classmethod
    def explored[State: Hashable](
        cls,
        start: State,
        steps: Callable[[State], Iterable[Move[State]]],
        seen: Callable[[State], int],
        count: int,
    ) -> Self:
        """The chain of all the states that can be reached. The component has `count` states."""
        states, numbers, transitions = [start], {start: 0}, []
        for source, state in enumerate(paced(states)):
            for reached, ways, rate in steps(state):
                if rate == 0 or reached == state:
                    continue
                if (target := numbers.setdefault(reached, len(states))) == len(states):
                    states.append(reached)
                transitions.append((source, target, ways, rate))
            if len(states) > MOST_STATES:
                raise LimitError(f"more states than the limit of {MOST_STATES:,}")
        return cls(list(map(seen, states)), transitions, count)

    @property
    def state_count(self) -> int:
        return self._count

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self._rates

    @property
    def steps(self) -> Iterable[tuple[int, int]]:
        pairs = {(self.seen[source], self.seen[target]) for source, target, *_ in self.transitions}
        return sorted((s, r) for s, r in pairs if s != r)

    @property
    def may_recover(self) -> bool:
        return any(reached > state for state, reached in self.steps)

    @property
    def has_steady_state(self) -> bool:
        return self.may_recover

    def matrix(self, valuation: Valuation) -> csr_array:
        """The rates between the chain's own states, in one scenario."""
        return self._sparse(self._values(valuation))

    def rows(self, valuation: Valuation) -> Floats:
        return self._summed(valuation, np.arange(len(self.seen)), np.array(self.seen), self._count)

    def flows(self, valuation: Valuation) -> Floats:
        before, after = (np.array(self.seen)[ends] for ends in (self._sources, self._targets))
        bins, count = before * self._count + after, self._count
        flows = self._summed(valuation, self._sources, bins, count**2, are_flows=True)
        return np.asarray(flows.reshape(*flows.shape[:-1], count, count) * (1 - np.eye(count)))

    def _values(self, valuation: Valuation) -> Floats:
        return stacked(*(valuation.within(rate, "its rate") for rate in self._rates), 0.0)

    def _sparse(self, values: Floats) -> csr_array:
        rates, shape = values[self._kinds] * self._ways, (len(self.seen),) * 2
        return csr_array((rates, (self._sources, self._targets)), shape)

    def _summed(
        self,
        valuation: Valuation,
        states: Iterable[int],
        bins: Iterable[int],
        count: int,
        are_flows: bool = False,
    ) -> Floats:
        """The probabilities of the `states`, or the flows of the transitions, added up in bins."""
        values, times = self._values(valuation), valuation.now
        batch, size = np.broadcast_shapes(values.shape[:-1], times.shape), len(self.seen)
        is_one_chain = values.ndim == 1
        values = np.broadcast_to(values, (*batch, values.shape[-1])).reshape(-1, values.shape[-1])
        times = np.broadcast_to(times, batch).reshape(-1)
        sums, length = np.zeros((len(times), count)), max(1, _CELLS_AT_ONCE // size**2)
        if size > _MOST_DENSE:
            length = _CELLS_AT_ONCE // size if is_one_chain else 1
        for first in range(0, len(times), length):
            checkpoint()
            some = slice(first, first + length)
            terms = self._distribution(values[some], times[some])[:, np.asarray(states)]
            if are_flows:
                terms = terms * values[some, self._kinds] * self._ways
            np.add.at(sums[some].T, np.asarray(bins), terms.T)
        return sums.reshape(*batch, count)

    def _distribution(self, values: Floats, times: Floats) -> Floats:
        size = len(self.seen)
        initial = np.eye(1, size)[0]
        if size > _MOST_DENSE:
            return Transient(self._sparse(values[0]), np.zeros(size), initial).distribution(times)
        rates = np.zeros((size, size, len(values)))
        np.add.at(rates, (self._sources, self._targets), (values[:, self._kinds] * self._ways).T)
        return markov.distribution(np.moveaxis(rates, -1, 0), initial, times)
