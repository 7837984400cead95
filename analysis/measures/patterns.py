"""Questions about the states that parts are *in*, where some of them are members of groups.

A group's *pattern* says how many members of each of its pools work, or which state a lone member
is in. With its pattern in place of its variables, a group is one independent component, and a
state of the whole is one that could be seen, however many causes may lead to it.
"""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, combinations, islice, product

import numpy as np

from mdd.errors import InputWarning
from mdd.flat.cascade import Numbers

from ..model.component import Component
from ..model.expression import Expression, walk
from ..model.groups.group import Member
from ..model.model import Model
from ..model.structures import total
from ..model.substitution import Lookup, substituted
from ..solve.columns import named
from ..solve.scenarios import Figure, Given, Probabilities
from ..system import System, checked_system

_MOST_OF_CAUSES = 12  # members of a group whose causes are summed into patterns


class Pattern:
    def __init__(self, pools: Sequence[Sequence[Member]]) -> None:
        self.pools = pools
        self._sizes = [len(pool) * (pool[0].state_count - 1) + 1 for pool in pools]
        self._totals = list(product(*map(range, self._sizes)))
        self.variable = Component(pools[0][0].name, states=len(self._totals))

    def states(self) -> Iterator[tuple[Component, Expression]]:
        """Each member's, as far as the structure can tell."""
        for pool, totals in zip(self.pools, zip(*self._totals, strict=True), strict=True):
            working = Lookup(totals)(self.variable)
            for place, member in enumerate(pool):
                yield member, working > place if pool[1:] else working

    def row(
        self,
        system: System,
        actual: Mapping[Component, Expression],
        given: Mapping[str, Given],
        exact: bool,
    ) -> Figure:
        """Its probabilities, from the members' `actual` states over the system's variables."""
        number: Expression | int = 0
        for pool, size in zip(self.pools, self._sizes, strict=True):
            number = number * size + total(*(actual[member] for member in pool))
        assert isinstance(number, Expression)
        alone = system.with_model(number)
        own = {name: x for name, x in given.items() if name in alone.columns.numbers}
        found = alone.state_probabilities(own, exact=exact, tolerance=0)
        row = np.zeros((*found.shape[:-1], len(self._totals)), found.dtype)
        row[..., alone.performance.round().astype(int)] = found
        return row if row.ndim > 1 else row.tolist()

    def ways(self, known: Mapping[str, int]) -> list[int]:
        """For each pattern, the number of states of the members that agree with what is known."""

        def in_pool(pool: Sequence[Member], size: int) -> list[int]:
            seen = [known[x.name] for x in pool if x.name in known]
            if not pool[1:]:
                return [int(seen in ([], [state])) for state in range(size)]
            left = range(-sum(seen), size - sum(seen))
            return [math.comb(len(pool) - len(seen), up) if up >= 0 else 0 for up in left]

        return list(map(math.prod, product(*map(in_pool, self.pools, self._sizes, strict=False))))

    def by_member(self, row: Numbers, known: Mapping[str, int]) -> dict[str, Numbers]:
        """Each member's distribution, from one of the pattern that agrees with what is known."""
        found, ways = {}, self.ways(known)

        def given(name: str, state: int) -> Numbers:
            agreeing = self.ways({**known, name: state}) if known.get(name, state) == state else ()
            shares = [Fraction(x, y or 1) for x, y in zip(agreeing, ways, strict=False)]
            return np.asarray(row @ np.array(shares or [Fraction(0)] * len(ways), row.dtype))

        for pool in self.pools:
            alike: dict[int | None, Numbers] = {}
            for member in pool:
                if (seen := known.get(member.name)) not in alike:
                    states = range(member.state_count)
                    alike[seen] = np.stack([given(member.name, x) for x in states], axis=-1)
                found[member.name] = alike[seen].copy()
        return found

    def spelled_out(self, state: int, known: Mapping[str, int], most: int) -> list[dict[str, int]]:
        """Up to so many states of the members that make this pattern."""
        found: list[dict[str, int]] = [{}]
        for pool, working in zip(self.pools, self._totals[state], strict=True):
            found = _crossed(found, _sharing(pool, working, known), most)
        return found


def _crossed(
    firsts: Iterable[dict[str, int]], seconds: Iterable[dict[str, int]], most: int
) -> list[dict[str, int]]:
    return [x | y for x, y in islice(product(firsts, islice(seconds, most)), most)]


def _sharing(
    pool: Sequence[Member], working: int, known: Mapping[str, int]
) -> Iterator[dict[str, int]]:
    if not pool[1:]:
        yield {pool[0].name: working}
        return
    states = {x.name: known.get(x.name, 1) for x in pool}
    unknown = (name for name in states if name not in known)
    for down in combinations(unknown, sum(states.values()) - working):
        yield states | dict.fromkeys(down, 0)


class Patterned:
    """A system with a pattern for each of its groups, and the probabilities to ask it with."""

    def __init__(self, system: System, probabilities: Probabilities, exact: bool = False) -> None:
        self.system, self.probabilities = checked_system(system), probabilities
        self.parts = system.components
        """Those that results name."""
        self.patterns: dict[str, Pattern] = {}
        """By the name of its variable."""
        if (grouping := system.model.grouping) is None or not grouping.hidden:
            return
        given = named(probabilities)
        forced = grouping.hidden & given.keys()
        actual = grouping.states(forced)
        states, rows = dict(actual), {}
        parts: dict[str, Sequence[Component]] = {x.name: [x] for x in grouping.parts}
        variables = {x.name: grouping.variables_of(x) for x in grouping.parts}
        for name in forced:
            free = system.as_written.components[system.as_written.columns.number(name)]
            states[grouping.members[name]], variables[name] = free.state, [free]
        for group, definition in grouping.definitions.items():
            present = grouping.hidden - forced
            pools = [[x for x in pool.members if x.name in present] for pool in definition.pools]
            names = [x.name for pool in pools for x in pool]
            if group.has_causes and len(names) > _MOST_OF_CAUSES:
                note = f"{group.name} has over {_MOST_OF_CAUSES} members, so its causes are listed"
                warnings.warn(note, InputWarning, stacklevel=3)
                parts |= dict.fromkeys(names, definition.variables)
                continue
            if names:
                pattern = Pattern(list(filter(None, pools)))
                self.patterns[names[0]] = pattern
                rows[names[0]] = pattern.row(system, actual, given, exact)
                states |= pattern.states()
                variables |= dict.fromkeys(names, (pattern.variable,))
        expression = substituted(grouping.expression, states)
        self.parts = tuple(dict.fromkeys(chain(*parts.values())))
        used = (x for x in walk(expression) if isinstance(x, Component))
        components = tuple(dict.fromkeys(chain(*variables.values(), used)))
        self.system = system.with_model(
            Model(system.name, expression, components, system.model.levels)
        )
        gone = system.columns.numbers.keys() - self.system.columns.numbers.keys()
        self.probabilities = {name: x for name, x in given.items() if name not in gone} | rows

    def parts_in(self, component: str) -> list[str]:
        pattern = self.patterns.get(component)
        return [x.name for x in chain(*pattern.pools)] if pattern else [component]

    def spelled_out(
        self, vector: Sequence[int], known: Mapping[str, int], most: int
    ) -> Iterator[dict[str, int]]:
        """Up to so many states of the parts that make the vector, without those at their best."""
        found = [dict(zip(self.system.columns.numbers, vector, strict=True))]
        for name, state in [(name, found[0][name]) for name in self.patterns]:
            found = _crossed(found, self.patterns[name].spelled_out(state, known, most), most)
        for each in found:
            yield {x.name: each[x.name] for x in self.parts if each[x.name] < x.state_count - 1}

    def by_part(
        self, rows: Mapping[str, Numbers], known: Mapping[str, int] | None = None
    ) -> dict[str, Numbers]:
        """The distribution of each part, from those of the system's components."""
        found = dict(rows)
        for name, pattern in self.patterns.items():
            found |= pattern.by_member(rows[name], known or {})
        return {part.name: found[part.name] for part in self.parts}
