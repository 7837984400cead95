"""The probability of a vector's states among the members of groups, which is no product."""

import math
from collections.abc import Callable, Hashable, Mapping

from ...model.expression import Expression
from ...model.structures import series
from ...solve.scenarios import Given
from ...system import System
lazy from ...model.groups.group import Group
lazy from ...model.groups.resolution import Grouping


class Joint:
    """How likely it is that the state of each of some members has the `relation` to a number."""

    def __init__(
        self,
        grouping: Grouping,
        relation: Callable[[Expression, int], Expression],
        given: Mapping[str, Given],
    ) -> None:
        self._grouping, self._relation, self._given = grouping, relation, given
        self._known: dict[Hashable, float] = {}

    def of(self, states: Mapping[str, int]) -> float:
        by_group: dict[Group, dict[str, int]] = {}
        for name, state in states.items():
            by_group.setdefault(self._grouping.members[name].group, {})[name] = state
        return math.prod(map(self._in_one_group, by_group.values()))

    def _in_one_group(self, states: Mapping[str, int]) -> float:
        grouping = self._grouping
        key = tuple(sorted((id(grouping.pools[name]), state) for name, state in states.items()))
        if key not in self._known:
            actual = grouping.states(states)
            holds = series(
                *(self._relation(actual[grouping.members[x]], states[x]) for x in states)
            )
            system = System(holds)
            given = {x: row for x, row in self._given.items() if x in system.columns.numbers}
            self._known[key] = float(system.availability(None, given, demand=1))
        return self._known[key]
