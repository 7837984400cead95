"""A module that is one long sum, or a threshold of one. Term by term it would cost far more."""

from __future__ import annotations

from collections.abc import Sequence

from mdd import Manager
from mdd.flat.frozen import FrozenDiagram
from mdd.support.records import NamedTuple

from .graph import AT_LEAST, MAP, SUM
from .program import Program

FEWEST_TERMS = 8


class LongSum(NamedTuple):
    terms: list[Sequence[int]]
    """What each input adds in each of its states."""
    threshold: int | None

    @classmethod
    def of(cls, inputs: Sequence[Sequence[int]], program: Program) -> LongSum | None:
        """The sum, if the module only adds up each input, or a map of it, once."""
        if len(inputs) < FEWEST_TERMS or not program:
            return None
        last, _, parameter = program[-1]
        threshold = parameter if last is AT_LEAST and isinstance(parameter, int) else None
        end = len(program) - (1 if threshold is None else 2)
        if (
            end < 0
            or program[end][0] is not SUM
            or any(op is not MAP for op, _, _ in program[:end])
        ):
            return None
        places = list(enumerate(inputs))
        for _, (place,), images in program[:end]:
            assert isinstance(images, tuple)
            source, values = places[place]
            places.append((source, [images[value] for value in values]))
        added = sorted(places[place] for place in program[end][1])
        if [source for source, _ in added] != list(range(len(inputs))):
            return None
        return cls([values for _, values in added], threshold)

    def build(self, manager: Manager) -> FrozenDiagram:
        """The largest terms go on top: the minimal vectors then take no more nodes than the sum."""
        terms = self.terms
        order = sorted(range(len(terms)), key=lambda i: min(terms[i]) - max(terms[i]))
        frozen = FrozenDiagram.adder(terms, manager.limits, self.threshold, order)
        if self.threshold is None and all(1 < len(term) == len(set(term)) for term in terms):
            return frozen  # reduced already
        states = manager.declare_all({str(i): len(term) for i, term in enumerate(terms)}, order)
        return manager.thaw(frozen, states).freeze()
