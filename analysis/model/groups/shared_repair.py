"""Parts that wait for one of a few repair crews, in the order in which they failed."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from mdd.errors import InputError, LimitError

from ..checks import checked_count
from ..component import Component
from ..laws.chain import MOST_SEEN, MOST_STATES, Chain, Move
from ..substitution import Lookup
from .group import Group, GroupVariables, Member, Pool, rates_of, size_text

_MOST_COUNTED = 64  # members; of more, it takes long to count the orders of the queue


class Workshop(NamedTuple):
    """The parts that are down, each known by the number of its pool."""

    in_repair: tuple[int, ...]
    """Sorted."""
    queue: tuple[int, ...]


class SharedRepair(Group):
    kind = "shared_repair"
    is_repaired = True

    def __init__(self, units: Iterable[Component], crews: int) -> None:
        self.crews = checked_count("crews", crews, 1)
        super().__init__(units, crews=self.crews)
        self._rates = {}
        for unit, member in zip(self.units, self.members, strict=True):
            if (rates := rates_of(unit)) is None or rates[1] == 0:
                raise InputError(
                    f"to share repair, {unit.name!r} needs a failure_rate and a repair_rate, and "
                    "must work at first"
                )
            self._rates[member] = rates
        self._pooled({})  # no structure makes it smaller than this

    @property
    def assumption(self) -> str:
        crews = "one repair crew" if self.crews == 1 else f"{self.crews} repair crews"
        return f"the parts of {self.name} share {crews}: first come, first served"

    def _pooled(self, alike: Mapping[Component, object]) -> list[list[Member]]:
        pools: dict[object, list[Member]] = {}
        for member, rates in self._rates.items():
            pools.setdefault((rates, alike.get(member)), []).append(member)
        sizes = list(map(len, pools.values()))
        seen = math.prod(size + 1 for size in sizes)
        is_counted = seen <= MOST_SEEN or len(self.units) <= _MOST_COUNTED
        states = _state_count(sizes, self.crews) if is_counted else seen
        if states > MOST_STATES or seen > MOST_SEEN:
            raise LimitError(
                f"the group {self.name!r} has {'at least ' * (not is_counted)}{size_text(states)} "
                f"states, in {size_text(seen)} combinations of failed parts, and the limits are "
                f"{MOST_STATES:,} and {MOST_SEEN:,}; only parts with the same rates, which the "
                "structure treats alike, are lumped"
            )
        return list(pools.values())

    def define(self, alike: Mapping[Component, object]) -> GroupVariables:
        pools = self._pooled(alike)
        rates = [self._rates[pool[0]] for pool in pools]
        working = list(product(*(range(len(pool) + 1) for pool in pools)))
        numbers = {counts: number for number, counts in enumerate(working)}

        def up_in(state: Workshop) -> tuple[int, ...]:
            down = Counter(state.in_repair + state.queue)
            return tuple(len(members) - down[pool] for pool, members in enumerate(pools))

        def steps(state: Workshop) -> Iterator[Move[Workshop]]:
            busy, queue = state
            for pool, count in enumerate(up_in(state)):
                if count and len(busy) < self.crews:
                    yield Workshop(tuple(sorted((*busy, pool))), ()), count, rates[pool][0]
                elif count:
                    yield Workshop(busy, (*queue, pool)), count, rates[pool][0]
            for pool, count in Counter(busy).items():
                rest = [*busy, *queue[:1]]
                rest.remove(pool)
                yield Workshop(tuple(sorted(rest)), queue[1:]), count, rates[pool][1]

        law = Chain.explored(Workshop((), ()), steps, lambda x: numbers[up_in(x)], len(working))
        labels = [_label(pools, counts) for counts in working]
        variable = Component(self.name, law, states=labels, mission_time=self.mission_time)
        totals = (Lookup(counts)(variable) for counts in zip(*working, strict=True))
        return GroupVariables([variable], list(map(Pool, pools, totals, strict=True)))


def _label(pools: Sequence[Sequence[Member]], working: Sequence[int]) -> str:
    down = [
        pool[0].name if len(pool) == 1 else f"{len(pool) - up} like {pool[0].name}"
        for pool, up in zip(pools, working, strict=True)
        if up < len(pool)
    ]
    return f"{', '.join(down) or 'none'} down"


def _state_count(sizes: Sequence[int], crews: int) -> int:
    ways = Counter({(0, 0): 1})  # by the numbers in repair and in the queue
    for size in sizes:
        before, ways = ways, Counter()
        for (busy, waiting), count in before.items():
            for taken in range(min(size, crews - busy) + 1):
                for queued in range(size - taken + 1):
                    places = math.comb(waiting + queued, queued)
                    ways[busy + taken, waiting + queued] += count * places
    return sum(count for (busy, waiting), count in ways.items() if busy == crews or not waiting)


def shared_repair(parts: Iterable[Component], crews: int = 1) -> tuple[Component, ...]:
    """Parts that share repair crews: first come, first served.

    Parameters
    ----------
    parts
        Each with a failure rate and a repair rate.
    crews
        How many parts can be in repair at one time.

    Returns
    -------
    tuple
        A member for each part, to use in its place.

    Raises
    ------
    InputError
        If a part lacks its rates.
    LimitError
        If the group has too many states. A `System` raises it too, where its structure tells
        apart too many parts with the same rates.

    Examples
    --------
    >>> pumps = [ra.Component(name, failure_rate=1, repair_rate=2) for name in "AB"]
    >>> round(ra.System(ra.parallel(*ra.shared_repair(pumps, crews=1))).unavailability(), 9)
    0.2
    """
    return SharedRepair(parts, crews).members
