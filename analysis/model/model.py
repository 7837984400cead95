"""What a file reader returns."""

from __future__ import annotations

from collections.abc import Mapping

from mdd.support.records import NamedTuple

from .component import Component
from .expression import Expression
lazy from .groups import group, resolution
lazy from .groups.resolution import Grouping
lazy from .sequence import EndState, Initiator


class Model(NamedTuple):
    """One named structure function, with all that a file says about it."""

    name: str
    expression: Expression
    components: tuple[Component, ...]
    """In order of definition: all that the expression uses, and perhaps more."""
    levels: int | None = None
    """The number of levels, where that is known even if the highest never occurs."""
    level_names: tuple[str, ...] | None = None
    assumptions: tuple[str, ...] = ()
    """What a reader of the results should know, such as the mission time."""
    initiator: Initiator | None = None
    end_state: EndState | None = None
    lists_cut_sets: bool = False
    """Whether the operands of the expression are cut sets, as a user listed them."""
    grouping: Grouping | None = None
    """Once its groups are `resolved`: the structure as it was written, over their members."""
    descriptions: Mapping[str, str] | None = None
    """What components and gates stand for, by their names."""
    level_descriptions: tuple[str, ...] | None = None

    def resolved(self) -> Model:
        """The same over independent components: those of a group stand for its members."""
        if self.grouping is not None and self.grouping.whole[0] is self.expression:
            return self
        kinds = set(map(type, self.components))
        if kinds <= {Component} or group.Member not in kinds:
            return self if self.grouping is None else self._replace(grouping=None)
        grouping = resolution.Grouping(self.expression, self.components)
        return self._replace(
            expression=grouping.whole[0],
            components=grouping.whole[1],
            assumptions=tuple(dict.fromkeys([*self.assumptions, *grouping.assumptions])),
            grouping=grouping,
        )

    @property
    def parts_and_variables(self) -> tuple[Component, ...]:
        """All that a result may name: the parts as they were written, and then the groups' own."""
        if self.grouping is None:
            return self.components
        return tuple({x.name: x for x in (*self.grouping.parts, *self.components)}.values())

    def as_written(self) -> Model:
        if (grouping := self.grouping) is None:
            return self
        return self._replace(
            expression=grouping.expression, components=grouping.parts, grouping=None
        )
