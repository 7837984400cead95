"""From a structure over members to one over independent variables."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction

from mdd.errors import InputError

from ..component import Component
from ..expression import Expression, walk
from ..structures import where
from ..substitution import substituted
from .group import Group, GroupVariables, Member, Pool
from .symmetry import roles

DEPENDENCE = "not independent: "


class Grouping:
    """A structure as it was written, over parts of which some are members of groups."""

    def __init__(self, expression: Expression, parts: Sequence[Component]) -> None:
        self.expression = expression
        self.parts = tuple(parts)
        self.members = {part.name: part for part in parts if isinstance(part, Member)}
        groups = dict.fromkeys(member.group for member in self.members.values())
        _check_independent(groups, parts)
        alike = roles(expression)
        for part in alike.keys() - set(parts):
            raise InputError(f"{part.name!r} is used, but is not among the components")
        self.definitions: Mapping[Group, GroupVariables] = {x: x.define(alike) for x in groups}
        self.pools = {
            member.name: pool
            for definition in self.definitions.values()
            for pool in definition.pools
            for member in pool.members
        }
        variables = {x.name for each in self.definitions.values() for x in each.variables}
        self.hidden = frozenset(self.members.keys() - variables)
        """The members that are not variables themselves."""
        self.whole = self.resolved()

    @property
    def assumptions(self) -> list[str]:
        return [DEPENDENCE + group.assumption for group in self.definitions]

    def variables_of(self, part: Component) -> Sequence[Component]:
        return self.definitions[part.group].variables if isinstance(part, Member) else (part,)

    def in_variables(self, names: Sequence[str]) -> tuple[str, ...]:
        """An order, with a group's variables where its first member is."""
        groups: dict[Group, None] = {}
        order: list[str] = []
        for name in names:
            if not isinstance(name, str) or name not in self.hidden:
                order.append(name)
            elif (group := self.members[name].group) not in groups:
                groups[group] = None
                order += [variable.name for variable in self.definitions[group].variables]
        return tuple(order)

    def resolved(
        self, freed: Collection[str] = (), only_in: tuple[str, int] | None = None
    ) -> tuple[Expression, tuple[Component, ...]]:
        """The structure and its components. In place of each member that is `freed` stands a
        component without probabilities; the others behave as if it were still among them. With
        `only_in`, that member is free only where it would be in that state.
        """
        free = {name: _independent(self.members[name]) for name in freed}
        actual = self.states(freed)
        states = actual | {self.members[name]: part.state for name, part in free.items()}
        if only_in is not None:
            member = self.members[only_in[0]]
            states[member] = where(actual[member] == only_in[1], states[member], actual[member])
        expression = substituted(self.expression, states)
        listed = (
            variable
            for part in self.parts
            for variable in ([free[part.name]] if part.name in free else self.variables_of(part))
        )
        used = (part for part in walk(expression) if isinstance(part, Component))
        return expression, tuple(dict.fromkeys([*listed, *used]))

    def states(self, singled_out: Collection[str] = ()) -> dict[Component, Expression]:
        """Each member's state. Those of a pool fail in a fixed order, which the structure cannot
        tell from any other; but for those `singled_out`, each is any one of the pool by chance.
        """
        states: dict[Component, Expression] = {}
        for definition in self.definitions.values():
            for pool in definition.pools:
                states |= _states_in(pool, singled_out)
        return states


def _states_in(pool: Pool, singled_out: Collection[str]) -> dict[Component, Expression]:
    members, working = pool
    if len(members) == 1:
        return {members[0]: working}
    states: dict[Component, Expression] = {}
    for member in (each for each in members if each.name in singled_out):
        left = len(members) - len(states)
        place = Component(f"the place of {member.name}", [Fraction(1, left)] * left)
        states[member] = place < working
        working = working - states[member]
    rest = (each for each in members if each.name not in singled_out)
    return states | {member: working > place for place, member in enumerate(rest)}


def _independent(member: Member) -> Component:
    part = Component(member.name, states=member.labels or member.state_count)
    part.exact_performance = member.exact_performance
    return part


def _check_independent(groups: Iterable[Group], parts: Sequence[Component]) -> None:
    """A unit that is used beside its group would count as another part."""
    plain = {part.name for part in parts if not isinstance(part, Member)}
    taken: dict[str, Group] = {}
    for group in groups:
        for name in dict.fromkeys(each.name for each in (*group.units, *group.members)):
            if name in plain:
                raise InputError(
                    f"{name!r} is in a group, but is also used by itself; "
                    f"use only what {group.kind} returns"
                )
            if taken.setdefault(name, group) is not group:
                raise InputError(f"{name!r} is in two groups, and can be in only one")
