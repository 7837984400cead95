"""Ever tighter enclosures of a threshold's function, by functions whose diagrams do fit.

The modules that are small are solved exactly. Three *methods* take turns on what remains: a relaxed
circuit for each side, and truncated diagrams for both. Whichever gained most lately gets most of
the steps, and none is left without. Where a block's search is too long, its brackets stand in.
"""

from collections.abc import Iterator
from typing import NamedTuple

from mdd.errors import MemoryLimitError

from ...compile.compiler import Question
from ..enclosure import Enclosure, Side
from ..query import Query
from .blocks import block_methods
from .relaxed import Relaxations
from .remainder import Progress, Remainder
from .truncated import truncations

_LEAST_PROMISE = 1 / 16
_SHARE_OF_TRUNCATION = 1 / 4


class Attempt(NamedTuple):
    enclosure: Enclosure
    steps: int
    """What it took; in the engine's steps, or in as many as would have taken the same time."""


def attempts(query: Query, question: Question) -> Iterator[Attempt]:
    """Each may take a few times the steps of the last. They end when the memory allows no better.

    They depend on the query alone. More time only adds later ones, and more memory only lets each
    method go further along its own sequence.
    """
    rest = Remainder(query, question)
    if rest.is_solved(rest.root):
        exact = Side.of(query, rest.assembly.cascade(monotone=False))
        yield Attempt(Enclosure(exact, exact), 0)
        return
    relaxations, best = Relaxations(rest), Enclosure.trivial(query)
    sides = relaxations.of_side(failed=True), relaxations.of_side(failed=False)
    methods = [_Method(each, 1) for each in block_methods(rest)] or [
        _Method(truncations(rest), _SHARE_OF_TRUNCATION),
        *(_Method(each, 1) for each in sides),
    ]
    while methods and best.sure is not best.possible:
        method = min(methods, key=lambda each: each.cost)
        try:
            found, steps = next(method.progress)
        except StopIteration, MemoryLimitError:
            methods.remove(method)
            continue
        method.steps += steps
        if found is not None:
            tighter = found if found.sure is found.possible else best.tightened(found)
            method.credit(best.gap, tighter.gap)
            best = tighter
        yield Attempt(best, steps)


class _Method:
    def __init__(self, progress: Iterator[Progress], share: float) -> None:
        self.progress = progress
        self.share = share
        self.steps = 0
        self.promise = 1.0
        """The share of the gap that its latest results closed."""

    @property
    def cost(self) -> float:
        return self.steps / (self.share * self.promise)

    def credit(self, gap_before: float, gap_after: float) -> None:
        closed = 1 - gap_after / gap_before if gap_before > 0 else 0
        self.promise = max(min(closed, 1), self.promise / 2, _LEAST_PROMISE)
