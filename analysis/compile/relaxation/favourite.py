"""Building a run of like modules, each first in the kind of order that won the last long race.

A race costs several times what its winner would alone, and neighbouring rungs mostly have the same.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from mdd.errors import WorkLimitError
from mdd.support.limits import Limits

from ..library import Built, Library, Shape
from ..orders import candidates

_LONG_RACE = 400_000  # steps


class Favourite:
    def __init__(self, library: Library) -> None:
        self.steps = 0
        """All that it has spent, in vain as well."""
        self._library = library
        self._place: int | None = None
        """Among the candidates."""
        self._inputs = 0
        """How many the module had on which it won. One with far fewer is not like it."""

    def build(self, shape: Shape, limits: Limits) -> Built:
        """The favourite and the race each have all the steps of the limits."""
        inputs, program, given = shape
        if given is None and self._place is not None and 2 * len(inputs) > self._inputs:
            for order in islice(self._orders(shape), self._place, self._place + 1):
                with suppress(WorkLimitError):
                    return self._attempt((inputs, program, tuple(order)), limits)
        built = self._attempt(shape, limits)
        if given is None and built.steps > _LONG_RACE:
            self._place, self._inputs = self._winner(shape, built), len(inputs)
        return built

    def _attempt(self, shape: Shape, limits: Limits) -> Built:
        try:
            built = self._library.module(shape, limits)
        except WorkLimitError:
            self.steps += limits.steps
            raise
        self.steps += built.steps
        return built

    def _winner(self, shape: Shape, built: Built) -> int | None:
        """None if it was an order from sifting."""
        tested = dict.fromkeys(built.diagram.variables)
        for place, order in enumerate(self._orders(shape)):
            if [each for each in order if each in tested] == list(tested):
                return place
        return None

    def _orders(self, shape: Shape) -> Iterator[list[int]]:
        return candidates(len(shape[0]), shape[1], self._library.block_order)
