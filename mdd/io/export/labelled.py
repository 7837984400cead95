"""A diagram or a family of vectors, with the names by which its user knows things."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from types import MappingProxyType
from typing import NamedTuple, Protocol

from ...errors import InputError, unknown_name
from ...flat.family import Family
from ...flat.frozen import FrozenDiagram
from ...support.values import Value

type StateNames = Mapping[str, Sequence[str]]


class _Variables(Protocol):
    @property
    def variables(self) -> dict[str, int]: ...


class Freezable(Protocol):
    """What an export needs of a `Diagram`."""

    @property
    def manager(self) -> _Variables: ...

    def freeze(self) -> FrozenDiagram: ...


class Node(NamedTuple):
    number: int
    variable: int
    children: list[int]
    """One for each state, worst first."""


class Labelled(NamedTuple):
    """What every export starts from. Variable v of the diagram is called ``names[v]``."""

    diagram: FrozenDiagram
    names: Sequence[str]
    states: Sequence[Sequence[str]]
    value_names: Mapping[Value, str] = MappingProxyType({})
    title: str = ""
    family: Family | None = None
    """Set if the diagram is this family's, and so is zero-suppressed."""
    descriptions: Mapping[str | Value, str] = MappingProxyType({})
    """For a drawing: what variables and values stand for."""

    @classmethod
    def of(cls, f: Freezable, states: StateNames | None = None) -> Labelled:
        counts = f.manager.variables
        return cls(f.freeze(), list(counts), _state_names(counts, states))

    @classmethod
    def of_family(
        cls, family: Family, names: Sequence[str], states: StateNames | None = None
    ) -> Labelled:
        counts = dict(zip(names, family.state_counts, strict=True))
        return cls(family.diagram, names, _state_names(counts, states), family=family)

    @property
    def skipped(self) -> str:
        """The state of a variable that a path does not test: any, or in a family best or worst."""
        if self.family is None:
            return "any"
        return "best" if self.family.from_top else "worst"

    def nodes(self) -> Iterator[Node]:
        """The nodes from the root down, without the terminals."""
        direction = -1 if self.skipped == "best" else 1
        for variable, first, children in self.diagram.layers():
            for number, row in enumerate(children, first):
                yield Node(number, variable, row[::direction].tolist())

    def terminals(self) -> dict[int, Value]:
        return dict(enumerate(self.diagram.values, self.diagram.node_count))

    def value_name(self, value: Value) -> str:
        return self.value_names.get(value, str(value))


def _state_names(counts: Mapping[str, int], given: StateNames | None) -> list[Sequence[str]]:
    given = given or {}
    if not isinstance(given, Mapping) or not all(isinstance(x, Sized) for x in given.values()):
        raise InputError(f"states= is a dict of lists of names, not {given!r:.60}")
    for name, labels in given.items():
        if name not in counts:
            raise unknown_name("variable", name, counts)
        if len(labels) != counts[name]:
            raise InputError(f"{name!r} has {counts[name]} states, but {len(labels)} names")
    return [tuple(map(str, given.get(name, range(count)))) for name, count in counts.items()]
