"""What makes a model a sequence of an event tree: where it starts, and how it is reached."""

from __future__ import annotations

from collections.abc import Iterator

from mdd.support.records import NamedTuple

from .laws.quantity import Quantity, Valuation


class Turn(NamedTuple):
    """The way that a path takes at one fork."""

    place: int
    """Among the ways from that fork, so that paths sort as their file has them."""
    event: str
    state: str


type Path = tuple[Turn, ...]


class Initiator(NamedTuple):
    """The initiating event from which a sequence starts."""

    name: str
    frequency: float | Quantity | None = None
    """In a year, if it is known."""
    mission_time: float | None = None
    """For a frequency that depends on time."""
    event: str | None = None
    """The component that stands for it, where a file has made it a factor of the sequence's
    probability. Otherwise that probability is conditional on it."""

    @property
    def point_frequency(self) -> float | None:
        if isinstance(self.frequency, Quantity):
            return float(Valuation(self.mission_time).value(self.frequency))
        return self.frequency

    def assumptions(self) -> Iterator[str]:
        if self.event is None:
            yield f"the initiating event {self.name} has occurred"
        if self.event is None and self.frequency is not None:
            yield (
                f"probabilities are conditional on {self.name}: its frequency of "
                f"{self.point_frequency:.12g} a year is not in them"
            )


class Consequence(NamedTuple):
    """A set of sequences with a like outcome, or a group of such sets."""

    name: str
    size: int
    """How many sequences it has, of which fewer may have been picked."""


class EndState(NamedTuple):
    """A sequence's place in its event tree."""

    name: str
    """As the tree has it. The model's name may be qualified by its start."""
    tree: str
    paths: tuple[Path, ...]
    tree_size: int
    """How many sequences its start leads to."""
    consequences: tuple[Consequence, ...] = ()
