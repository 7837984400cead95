"""The solver of every system: exact where that fits, and to guaranteed digits where it does not.

The exact diagram has the first turn. If it is not finished by then, it takes turns with ever
tighter bounds, until it is finished or they agree to the query's tolerance. Turns are counted in
steps, so the outcome is the same on every machine. Only a limit depends on the clock.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from mdd.errors import LimitError

from ..compile.structure import Structure
from ..compile.turns import taking_turns_with
from .exact import ExactSolver
from .query import Query
from .scenarios import Figure
lazy from . import refinement

_MOST_LEVELS = 64  # each needs bounds of its own
_SHARE_FOR_EXACT = 2 / 3  # of a time limit; the rest is for the bounds alone


class _SettledError(Exception):
    """The bounds agree, and the exact diagram is no longer needed."""


class AnytimeSolver(ExactSolver):
    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        self._known: refinement.Known = {}

    def __getstate__(self) -> dict[str, object]:
        return super().__getstate__() | {"_known": {}}

    def distribution(self, query: Query) -> Sequence[Figure]:
        exactly = super().distribution
        if not query.tolerance or not self._can_bound(query):
            return exactly(query)
        constants = self.structure.constants(query.scenarios.replaced)
        return self._solve(query, constants, exactly, lambda search: search.distribution())

    def bounds_so_far(self, query: Query) -> refinement.Bounded | None:
        """The best for the query's threshold; None if it is solved exactly, or not yet asked."""
        if not self._known:
            return None
        constants = self.structure.constants(query.scenarios.replaced)
        return self._known.get(refinement.key(query, constants))

    def prepare(self, query: Query) -> None:
        """Builds the threshold's diagram for measures beyond probability, or bounds instead.

        That diagram may be far larger than the probability's, where certain events are constants.
        """
        if query.tolerance and not self.bounds_in_place_of_diagram(query):
            self._solve(query, frozenset(), self._view, lambda _: None)

    def bounds_in_place_of_diagram(self, query: Query) -> refinement.Bounded | None:
        if not self._known:
            return None
        return self.bounds_so_far(query) or self._known.get(refinement.key(query, frozenset()))

    def bounds_alone(self, query: Query) -> refinement.Bounded:
        """The best that the limits allow without a turn for the exact diagram."""
        constants = self.structure.constants(query.scenarios.replaced)
        search = refinement.Search(query, constants, self._known)
        with suppress(LimitError):
            search.finish()
        return self._known[refinement.key(query, constants)]

    def _can_bound(self, query: Query) -> bool:
        if query.scenarios.is_exact or query.scenarios.size is not None:
            return False
        structure = self.structure
        return query.threshold is not None or (
            structure.scale is None and 1 < structure.levels <= _MOST_LEVELS
        )

    def _solve[T](
        self,
        query: Query,
        constants: frozenset[int],
        exactly: Callable[[Query], T],
        within_bounds: Callable[[refinement.Search], T],
    ) -> T:
        searches: list[refinement.Search] = []

        def search() -> refinement.Search:
            if not searches:
                searches.append(refinement.Search(query, constants, self._known))
            return searches[0]

        def take_turn(steps: int, held: int) -> None:
            if search().take_turn(steps, held):
                raise _SettledError

        if self._known and refinement.is_settled(query, constants, self._known):
            return within_bounds(search())
        limits = query.limits._replace(seconds=query.limits.seconds * _SHARE_FOR_EXACT)
        try:
            with taking_turns_with(take_turn):
                answer = exactly(query._replace(limits=limits, tolerance=0))
        except _SettledError:
            return within_bounds(search())
        except LimitError as error:
            obstacle = error.with_traceback(None)  # its frames hold the diagrams
        else:
            if self._known:
                search().forget()
            return answer
        search().finish(obstacle)
        return within_bounds(search())
