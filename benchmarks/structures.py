"""Random structure functions, as plain data that any tool can be given."""

import random
from collections.abc import Callable, Iterable
from typing import NamedTuple


class Gate(NamedTuple):
    is_maximum: bool
    operands: tuple[int, ...]
    """Components by their numbers, and earlier gates by the numbers that follow those."""


class Structure(NamedTuple):
    """Minimums and maximums over components x0 (on top), x1, ...; the last gate is the system."""

    size: int
    states: int
    gates: list[Gate]
    probabilities: dict[str, list[float]]

    @property
    def names(self) -> list[str]:
        return list(self.probabilities)

    def fold[T](
        self, leaves: Iterable[T], minimum: Callable[..., T], maximum: Callable[..., T]
    ) -> T:
        """The system in some tool's terms. A gate's value is let go once it has been used."""
        components = list(leaves)
        pending: dict[int, T] = {}
        for number, gate in enumerate(self.gates, self.size):
            pending[number] = (maximum if gate.is_maximum else minimum)(
                *(components[i] if i < self.size else pending.pop(i) for i in gate.operands)
            )
        return pending.popitem()[1]


class PathSets(NamedTuple):
    """The maximum of terms, each the minimum of four random components."""

    size: int
    states: int
    terms: int

    def __str__(self) -> str:
        return f"path sets {self.size} × {self.states}, {self.terms} terms"

    def generate(self, seed: int) -> Structure:
        rng = random.Random(seed)
        terms = [rng.sample(range(self.size), 4) for _ in range(self.terms)]
        # The order that mdd would choose. It suits every tool, and not every tool would find it.
        terms.sort(key=lambda term: (max(term), min(term)), reverse=True)
        gates = [Gate(False, tuple(sorted(term, reverse=True))) for term in terms]
        gates.append(Gate(True, tuple(range(self.size, self.size + self.terms))))
        return Structure(self.size, self.states, gates, _probabilities(self, rng))


class SeriesParallel(NamedTuple):
    """A random binary tree of minimums and maximums over distinct components, left to right."""

    size: int
    states: int

    def __str__(self) -> str:
        return f"series-parallel {self.size:,} × {self.states}"

    def generate(self, seed: int) -> Structure:
        rng = random.Random(seed)
        gates: list[Gate] = []
        finished: list[int] = []
        spans: list[range | None] = [range(self.size)]  # None: join the last two finished
        while spans:
            span = spans.pop()
            if span is None:
                right, left = finished.pop(), finished.pop()
                gates.append(Gate(rng.random() < 0.5, (left, right)))
                finished.append(self.size + len(gates) - 1)
            elif len(span) == 1:
                finished.append(span[0])
            else:
                cut = rng.randrange(1, len(span))
                spans += [None, span[cut:], span[:cut]]
        return Structure(self.size, self.states, gates, _probabilities(self, rng))


type Workload = PathSets | SeriesParallel
TERNARY, BINARY = PathSets(28, 3, 24), PathSets(44, 2, 40)
LARGE_SEED = 1
"""With it, these two have 1.8 and 6.4 million nodes."""


def _probabilities(workload: Workload, rng: random.Random) -> dict[str, list[float]]:
    rows = ([rng.uniform(1, 3) for _ in range(workload.states)] for _ in range(workload.size))
    return {f"x{i}": [weight / sum(row) for weight in row] for i, row in enumerate(rows)}
