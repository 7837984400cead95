"""The time until a system is first below a threshold.

The system is split into parts in series. One that cannot come back up has never been down if it is
up now. Each of the others is the Markov chain of its working states, with equal components lumped.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from mdd.errors import LimitError, MemoryLimitError, TimeLimitError
from mdd.support.arrays import Floats

from ...model.component import Component
from ...model.groups.symmetry import roles
from ...model.laws.chain import Chain
from ...model.laws.law import Law
from ...model.laws.lifetimes import Lifetime
from ...model.laws.quantity import Valuation
from ...model.laws.transient import Transient
from ...solve.query import Query
from ...solve.scenarios import Fixed
from .processes import Process, lumped, process_of
from .quadrature import area_under, horizon
from .recovery import restoring
from .rows import chunks, following_time, rows_of
from .working_states import Stretch, WorkingStates, stretches


class ChainOfCopies(NamedTuple):
    down_at_first: float
    chain: Transient | None
    copies: int = 1

    def at(self, times: Floats) -> Floats:
        """The probabilities that one of the copies has been down, and that none has."""
        found = np.zeros((len(times), 2)) if self.chain is None else self.chain.survival(times)
        lost, left = found[:, 0] + self.down_at_first, found[:, 1]
        with np.errstate(divide="ignore", invalid="ignore"):
            exponent = self.copies * np.where(lost < left, np.log1p(-lost), np.log(left))
        return np.array([-np.expm1(exponent), np.exp(exponent)])


class FirstFailure:
    def __init__(self, query: Query) -> None:
        self._query, self._components = query, following_time(query)
        self._restoring = set(restoring(query))
        if len(self._components) == 1 and isinstance(self._components[0].law, Chain):
            self._restoring = {0}  # its mean is then solved for, with no integral
        self._stretches: list[Stretch] = []
        self._passed: dict[str, Fixed] = {}
        """States with which the parts that can come back up all work."""
        self._is_all_chains = False
        self._states: dict[Hashable, WorkingStates] = {}
        if self._restoring:
            self._roles = roles(query.structure.model.expression)
            self._split()

    def _split(self) -> None:
        parts = list(stretches(self._query.diagram().freeze()))
        self._stretches = [x for x in parts if self._restoring.intersection(x.variables)]
        self._is_all_chains = len(self._stretches) == len(parts)
        vector = {v: s for part in self._stretches for v, s in part.working_vector().items()}
        self._passed = {self._components[v].name: Fixed(state) for v, state in vector.items()}

    def probabilities(self, times: Floats, valuation: Valuation) -> Floats:
        """Those of having been down by each time, and of not."""
        with _bounds_advised():
            return self._at(times, self._parts(self._stretches, valuation), valuation, {})

    def mean(self, valuation: Valuation) -> float:
        with _bounds_advised():
            parts = self._parts(self._stretches, valuation)
            if self._is_all_chains and sum(part.copies for part in parts) == 1:
                return _mean_of(*parts)
            lifetimes = {c.law for c in self._components if isinstance(c.law, Lifetime)}
            horizons: dict[Law | None, float] = {law: horizon(law) for law in lifetimes}
            try:
                return area_under(lambda times: self._at(times, parts, valuation, horizons)[1])
            except LimitError as error:
                if isinstance(error, MemoryLimitError | TimeLimitError) or not self._is_all_chains:
                    raise
            # A chain may be too stiff to follow in time, and yet have a mean that is easily found.
            layers = [layer for stretch in self._stretches for layer in stretch.layers]
            return _mean_of(*self._parts([Stretch(layers, self._stretches[0].zero)], valuation))

    def _at(
        self,
        times: Floats,
        parts: Sequence[ChainOfCopies],
        valuation: Valuation,
        horizons: dict[Law | None, float],
    ) -> Floats:
        found = np.empty((2, len(times)))
        others = [each for each in self._components if each.name not in self._passed]
        for chunk in chunks(others, len(times)):

            def valuation_of(component: Component, some: Floats = times[chunk]) -> Valuation:
                last = horizons.get(component.law, math.inf)
                valuation.move_to(np.where(some > last, math.inf, some))
                return valuation

            rows = rows_of(others, valuation_of, times[chunk].shape)
            found[0, chunk], found[1, chunk] = self._query.given(
                {**rows, **self._passed}
            ).distribution()
        for part in parts:
            lost, left = part.at(times)
            found = np.array([found[0] + found[1] * lost, found[1] * left])
        return found

    def _parts(self, chosen: Sequence[Stretch], valuation: Valuation) -> list[ChainOfCopies]:
        """Those of one shape, and with the same laws, are solved once."""
        shapes = list(map(self._shape, chosen))
        copies = Counter(shapes)
        return [
            ChainOfCopies(*self._chain(stretch, valuation), copies[shape])
            for shape, stretch in dict(zip(shapes, chosen, strict=True)).items()
        ]

    def _shape(self, stretch: Stretch) -> Hashable:
        first, last = stretch.layers[0].first, stretch.layers[-1]
        end = last.first + len(last.children)
        return tuple(
            (
                _behaviour(self._components[variable]),
                np.where(x == stretch.zero, -1, np.minimum(x, end).astype(int) - first).tobytes(),
            )
            for variable, _, x in stretch.layers
        )

    def _chain(self, stretch: Stretch, valuation: Valuation) -> tuple[float, Transient | None]:
        lumps: dict[Hashable, list[int]] = {}
        for variable in stretch.variables:
            component = self._components[variable]
            lumps.setdefault((self._roles[component], _behaviour(component)), []).append(variable)
        is_alone, processes = len(stretch.layers) == 1, list[Process]()
        for variables in lumps.values():
            component = self._components[variables[0]]
            if component.law is None and component.row is None:
                self._query.given(None)  # which says what is missing
            processes.append(lumped(process_of(component, valuation, is_alone), len(variables)))
        if (key := tuple(stretch.variables)) not in self._states:
            self._states[key] = WorkingStates(
                stretch, list(zip(lumps.values(), processes, strict=True))
            )
        return self._states[key].chain(processes)


def _behaviour(component: Component) -> Hashable:
    return component.law or component.row


def _mean_of(part: ChainOfCopies) -> float:
    return 0.0 if part.chain is None else part.chain.mean_time()


@contextmanager
def _bounds_advised() -> Iterator[None]:
    try:
        yield
    except MemoryLimitError, TimeLimitError:
        raise
    except LimitError as error:
        raise LimitError(
            f"{error}; reliability_bounds and mean_time_to_failure_bounds hold at any size"
        ) from None
