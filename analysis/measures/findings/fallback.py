"""Going over from exact results to bounds, where a diagram does not fit."""

from collections.abc import Callable, Iterator

from mdd.errors import LimitError

from ...solve.query import Query
from ...system import System, ask, ask_within
from .inquiry import Inquiry, Task
from .levels import TASK, LevelBounds, LevelProbabilities, levels_of
from .request import Request
lazy from ...solve.refinement import Bounded

_SHARE_AFTER_A_LIMIT = 1 / 6  # of the time limit, for what bounds can still tell
_SECONDS_AFTER_CTRL_C = 0.3


def levels_or_bounds(inquiry: Inquiry) -> Task:
    """The probabilities; and unless they are exact, bounds for each level looked into."""
    system = inquiry.system

    def so_far() -> list[LevelBounds]:
        known = ((x, system.solver.bounds_so_far(ask(system).at(x))) for x in inquiry.levels)
        is_settled = bool(inquiry.found.of(LevelProbabilities))
        return [
            LevelBounds(level, each.unavailability, is_settled) for level, each in known if each
        ]

    def bound_briefly(seconds: float) -> None:
        """For what has had no turn yet."""
        for level in inquiry.levels:
            query = ask_within(system, None).at(level)
            if not (known := system.solver.bounds_so_far(query)) or not known.steps:
                system.solver.bounds_alone(within(query, seconds / len(inquiry.levels)))

    def find() -> LevelProbabilities:
        try:
            return levels_of(system, inquiry.request.exact)
        except LimitError as error:
            obstacle: BaseException = error.with_traceback(None)  # its frames hold the diagrams
            bound_briefly(_SHARE_AFTER_A_LIMIT * system.structure.compiler.limits.seconds)
        except KeyboardInterrupt as error:
            obstacle = error.with_traceback(None)
            bound_briefly(_SECONDS_AFTER_CTRL_C)
        raise obstacle

    return Task(TASK, find, so_far)


def within(query: Query, seconds: float) -> Query:
    return query._replace(limits=query.limits._replace(seconds=min(seconds, query.limits.seconds)))


def after_a_limit(system: System, level: int) -> Query:
    query = ask(system).at(level)
    return within(query, _SHARE_AFTER_A_LIMIT * query.limits.seconds)


def known_bounds(system: System, level: int) -> Bounded | None:
    """Those that stand in for the level's exact diagram, if any do."""
    if not system.has_probabilities:
        return None
    return system.solver.bounds_in_place_of_diagram(ask(system).at(level))


def exact_or_bounded[T](
    system: System,
    request: Request,
    level: int,
    exact: Callable[[], Iterator[T]],
    bounded: Callable[[Query, Bounded], Iterator[T]],
) -> Iterator[T]:
    """The drafts of a result from the level's exact diagram, or else from its bounds."""
    obstacle = None
    if system.has_probabilities and not request.exact:
        try:
            system.solver.prepare(ask_within(system, None).at(level))
        except LimitError as error:
            obstacle = error.with_traceback(None)
    if known := known_bounds(system, level):
        yield from bounded(
            after_a_limit(system, level) if obstacle else ask(system).at(level), known
        )
    elif not obstacle:
        yield from exact()
    if obstacle:
        raise obstacle
