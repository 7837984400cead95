"""Ever tighter bounds on a property of a graph whose frontier is too wide for its diagram.

A search that keeps only the likeliest nodes of each level gives a lower and an upper diagram.
`of_whole` widens such a search. `of_parts` runs it on smaller graphs, one for each side, which does
far better where few terminals lie in a large mesh, and also works where the whole has no frontier
that the kernel can hold.
"""

from array import array
from collections.abc import Callable, Iterator
from itertools import chain

from ..core.bracket import Bracket, Round
from ..core.manager import Manager
from ..errors import MemoryLimitError, WorkLimitError
from ..flat.cascade import Cascade
from ..flat.frozen import FrozenDiagram
from ..support.limits import Limits
from .diagrams import Plan, Probabilities
from .graph import Property
from .narrowing import Subproblem, corridors, surroundings

_FIRST_WIDTH = 32
_WIDENING = 3
_FIRST_BUDGET = 4_000_000
_STEPS_IN_ONE = 2  # a narrow search stays in the cache, so its steps are quicker
_STEPS_FOR_A_VARIABLE = 100  # what Python does for it
_STEPS_TO_ORDER_A_VARIABLE = 500
_STEPS_FOR_A_ROUND = 1_000_000
_GAIN_OF_A_ROUND = 4
_FADING = 16
_LEAST_SHARE = 1 / 256
_SHARE_THAT_FAILS = 1 / 8  # a guess, of the states whose nodes were given up


def of_whole(
    wanted: Property, plan: Plan, probabilities: Probabilities, limits: Limits
) -> Iterator[Round]:
    """One bracket, until it is exact or the memory allows no wider search."""
    search = _BeamSearch(wanted, probabilities, limits, iter(()))
    search.planned = Subproblem(wanted, range(len(wanted.sizes))), plan
    while search.can_widen:
        steps = search.widen()
        yield Round((search.bracket,), steps)


def of_parts(wanted: Property, probabilities: Probabilities, limits: Limits) -> Iterator[Round]:
    """A bracket for the lower side, and one for the upper."""
    below = _BeamSearch(wanted, probabilities, limits, corridors(wanted, probabilities))
    above = _BeamSearch(wanted, probabilities, limits, surroundings(wanted))
    trivial = lower = upper = Bracket.trivial(wanted.ceiling)
    least, most = 0.0, float(wanted.ceiling)
    enough = _STEPS_FOR_A_ROUND
    while any(each.can_widen or each.can_grow for each in (below, above)):
        steps, goal = 0, (most - least) / _GAIN_OF_A_ROUND
        while steps < enough and (move := _next_move(below, above)):
            steps += move()
            if below.shortfall[1] < most:
                most, lower = below.shortfall[1], below.bracket._replace(upper=trivial.upper)
            if above.shortfall[0] > least:
                least, upper = above.shortfall[0], above.bracket._replace(lower=trivial.lower)
            if most - least < goal:
                break
        enough += steps // 4
        yield Round((lower, upper), steps)


def _next_move(below: _BeamSearch, above: _BeamSearch) -> Callable[[], int] | None:
    """The one that promises most for its steps. The sides are apart by the nodes that the searches
    gave up, and by the rest of the graph, which is shared out as the latest parts have gained.
    """
    between = max(below.shortfall[0] - above.shortfall[0], 0)
    moves = []
    for side, lost in ((below, below.doubt), (above, _SHARE_THAT_FAILS * above.doubt)):
        if side.can_grow and side.planned is None:
            return side.grow
        share = side.gain / ((below.gain + above.gain) or 1)
        promise = between * max(share, _LEAST_SHARE) if side.can_grow else 0
        if side.can_widen and lost >= promise:
            moves.append((lost / (_WIDENING * side.cost), side.widen))
        elif side.can_grow:
            moves.append((promise / side.cost, side.grow))
    return max(moves, key=lambda move: move[0])[1] if moves else None


class _BeamSearch:
    """Searches of one width, on one of a sequence of parts. Either can be taken further.

    A search that runs out of steps changes nothing, and has more of them the next time.
    """

    def __init__(
        self,
        wanted: Property,
        probabilities: Probabilities,
        limits: Limits,
        parts: Iterator[Subproblem],
    ) -> None:
        self.planned: tuple[Subproblem, Plan] | None = None
        self.bracket = Bracket.trivial(wanted.ceiling)
        """That of the part, in the variables of the whole graph."""
        self.shortfall = 0.0, float(wanted.ceiling)
        """Bounds on the mean distance of the part's value from the ceiling."""
        self._earlier = 0.0, float(_FADING * wanted.ceiling)
        """The last part's least shortfall, and its gain."""
        self.cost = 1
        """The steps of the latest search."""
        self.can_grow = True
        self._ceiling, self._probabilities, self._limits = wanted.ceiling, probabilities, limits
        self._parts = parts
        self._next: tuple[Subproblem, Plan] | None = None
        self._width = _FIRST_WIDTH
        self._budget = _FIRST_BUDGET
        self._has_room = True

    @property
    def doubt(self) -> float:
        return self.shortfall[1] - self.shortfall[0]

    @property
    def gain(self) -> float:
        """By how much the latest parts have moved the shortfall."""
        shortfall, gain = self._earlier
        return max(abs(self.shortfall[0] - shortfall), gain / _FADING)

    @property
    def can_widen(self) -> bool:
        is_exact = self.bracket.lower is self.bracket.upper
        return self.planned is not None and self._has_room and not is_exact

    def widen(self) -> int:
        assert self.planned is not None
        try:
            return self._attempt(*self.planned, _WIDENING * self._width)
        except MemoryLimitError:
            self._has_room = self.can_grow = False
            return 0

    def grow(self) -> int:
        steps, before = 0, (self.shortfall[0], self.gain)
        try:
            if self._next is None:
                part = next(self._parts)
                count = len(part.variables)
                self._next = part, Plan(part.wanted, self._limits, count * self._width)
                steps += _STEPS_TO_ORDER_A_VARIABLE * count
            steps += self._attempt(*self._next, self._width)
        except StopIteration, MemoryLimitError:
            self.can_grow = False
            return steps
        if self.planned == self._next:
            self._next, self._earlier = None, before
        return steps

    def _attempt(self, part: Subproblem, plan: Plan, width: int) -> int:
        manager = Manager.within(self._limits._replace(steps=self._budget))
        probabilities = [self._probabilities[variable] for variable in part.variables]
        try:
            ends = plan.ends(manager, probabilities, width)
        except WorkLimitError:
            self.cost, self._budget = self._budget // _STEPS_IN_ONE, 2 * self._budget
            return self.cost
        numbers = part.variables
        lower = upper = ends.lower.freeze().renumbered(numbers)
        if not ends.upper.equals(ends.lower):
            upper = ends.upper.freeze().renumbered(numbers)
        self.shortfall = self._shortfall(upper), self._shortfall(lower)
        self.bracket = Bracket(lower, upper, [numbers[x] for x in plan.order])
        self.planned, self._width = (part, plan), width
        steps = ends.steps + manager.totals().steps
        self._budget = max(self._budget, 2 * _WIDENING * steps)
        self.cost = steps // _STEPS_IN_ONE + _STEPS_FOR_A_VARIABLE * (len(numbers) + 1)
        return self.cost

    def _shortfall(self, diagram: FrozenDiagram) -> float:
        alone = Cascade.of_one(diagram, list(map(len, self._probabilities)))
        each = alone.distribution_of_one(array("d", chain(*self._probabilities)), self._limits)
        return float(sum(p * (self._ceiling - x) for x, p in zip(alone.values, each, strict=True)))
