"""What every kind of group has in common, and must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import ClassVar, NamedTuple

from mdd.errors import InputError

from ..checks import checked_list
from ..component import Component
from ..expression import Expression
from ..laws.law import Between, Markov
from ..laws.quantity import Value

_NAMES_SHOWN = 3
_MOST_SPELLED_OUT = 10**15


class Member(Component):
    """A part of a group, as a structure names it. It has states, but no law of its own."""

    __slots__ = ("group",)

    def __init__(self, like: Component, group: Group) -> None:
        super().__init__(like.name, states=like.labels or like.state_count)
        self.exact_performance = like.exact_performance
        self.group = group


class Pool(NamedTuple):
    """Members that nothing tells apart, so that it only matters how many of them work."""

    members: Sequence[Member]
    total: Expression
    """The sum of their states, over the group's variables. Several members have two states each."""


class GroupVariables(NamedTuple):
    variables: Sequence[Component]
    """They are independent of each other, and of all else."""
    pools: Sequence[Pool]


class Group(ABC):
    """Made from `units`, which are plain components, and from `settings`."""

    kind: ClassVar[str]
    """The name of the public function that makes it, which files use too."""
    has_causes: ClassVar[bool] = False
    """Whether its variables are events that a cut set can name."""
    is_repaired = False

    def __init__(self, units: Iterable[Component], **settings: object) -> None:
        self.units: tuple[Component, ...] = checked_list(f"the parts for {self.kind}", units)
        self.settings: Mapping[str, object] = settings
        for unit in self.units:
            if isinstance(unit, Member):
                raise InputError(f"{unit.name!r} is already in a group, and can be in only one")
            if not isinstance(unit, Component):
                raise InputError(f"{self.kind} takes components, not {unit!r:.60}")
            if isinstance(unit.law, Between):
                raise InputError(f"{unit.name!r} is known within an interval, and joins no group")
        if len({unit.name for unit in self.units}) < max(len(self.units), 2):
            raise InputError(f"{self.kind} takes two components or more, each with its own name")
        times = {unit.mission_time for unit in self.units} - {None}
        if len(times) > 1:
            raise InputError(f"the parts of {self.name!r} have different mission times")
        self.mission_time = next(iter(times), None)
        self.members = tuple(Member(unit, self) for unit in self.units)

    @property
    def name(self) -> str:
        names = [unit.name for unit in self.units]
        return "+".join(names if len(names) <= _NAMES_SHOWN else [names[0], "...", names[-1]])

    @property
    @abstractmethod
    def assumption(self) -> str:
        """How its members depend on each other, for a reader of the results."""

    @abstractmethod
    def define(self, alike: Mapping[Component, object]) -> GroupVariables:
        """Members that the structure treats alike have the same value in `alike`."""


def size_text(count: int) -> str:
    return f"{count:,}" if count < _MOST_SPELLED_OUT else f"{Decimal(count):.2e}"


def rates_of(unit: Component) -> tuple[Value, Value] | None:
    """The rates of failure and of repair, if it has just those and works at first."""
    if isinstance(law := unit.law, Markov) and law.initial.row == (0, 1):
        return law.rates[1][0], law.rates[0][1]
    return None
