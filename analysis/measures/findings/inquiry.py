"""Gathering the results about one system, task by task, whatever limits are reached."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Self

from mdd.errors import Error, LimitError, TimeLimitError
from mdd.flat.cascade import keeping_pairs
from mdd.support.limits import time_left
from mdd.support.records import NamedTuple

from ...system import System
from .outline import Outline
from .request import Request


class Task(NamedTuple):
    name: str
    """As the progress line, the statistics and a limit's message give it."""
    find: Callable[[], object]
    """Returns a result. Or yields ever fuller drafts of one, so that a limit loses the least."""
    so_far: Callable[[], Sequence[object]] = tuple
    """Further results, which the progress line shows, and which count however the task ends."""


class Limit(NamedTuple):
    part: str
    message: str


class Findings(NamedTuple):
    """All that was found about one system."""

    name: str
    request: Request
    file: str | None = None
    """Only where there are several models' files."""
    results: tuple[object, ...] = ()
    limits: tuple[Limit, ...] = ()
    error: str | None = None
    """The bad input that stopped this system, if others could go on."""

    def of[Result](self, kind: type[Result]) -> list[Result]:
        """The results of one type, in the order in which they were found."""
        return [result for result in self.results if isinstance(result, kind)]

    @property
    def outline(self) -> Outline:
        return next((x for x in self.results if isinstance(x, Outline)), Outline())

    def stopped_by(self, error: BaseException, part: str) -> Self:
        if isinstance(error, LimitError | MemoryError):
            cause = str(error) or "the memory has run out"
            if isinstance(error, TimeLimitError) and time_left() < math.inf:
                cause = "its share of the time has run out"  # the seconds are none that were given
            return self._replace(limits=(*self.limits, Limit(part, cause)))
        is_expected = isinstance(error, Error)
        return self._replace(error=str(error) if is_expected else f"its {part} failed: {error!r}")


class Inquiry:
    """The analysis of one system. `found` is whole at every moment, even after Ctrl-C."""

    def __init__(self, system: System, found: Findings) -> None:
        self.system, self.request, self.found = system, found.request, found
        self.seconds: dict[str, float] = {}

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The levels to look into."""
        return self.request.chosen_levels(self.system)

    def attempt(self, task: Task) -> None:
        """Add the task's result to `found`, and the limit if it reaches one."""
        started, earlier = time.perf_counter(), self.found.results
        try:
            with keeping_pairs():
                outcome = task.find()
                for draft in outcome if isinstance(outcome, Iterator) else [outcome]:
                    self.found = self.found._replace(results=(*earlier, draft))
        except (LimitError, MemoryError) as error:
            self.found = self.found.stopped_by(error, task.name)
        finally:
            self.found = self.found._replace(results=(*self.found.results, *task.so_far()))
        self.seconds[task.name] = time.perf_counter() - started
