"""What stands in for a function whose own diagram does not fit."""

from collections.abc import Sequence
from typing import NamedTuple

from ..flat.frozen import FrozenDiagram
from .manager import Manager


class Bracket(NamedTuple):
    """Two diagrams between which a function lies in every state; one object if that is exact."""

    lower: FrozenDiagram
    upper: FrozenDiagram
    order: Sequence[int]
    """Some variables in an order that suits both, with all that either tests."""

    @classmethod
    def trivial(cls, ceiling: int) -> Bracket:
        ends = {value: Manager().constant(value).freeze() for value in (0, ceiling)}
        return cls(ends[0], ends[ceiling], ())


class Round(NamedTuple):
    """One piece of a search for brackets."""

    brackets: tuple[Bracket, ...]
    """As many in each round. One that has not changed is the same object."""
    steps: int
