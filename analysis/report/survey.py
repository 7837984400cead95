"""The analysis of any number of systems, none of whose failures loses the others."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import AbstractContextManager
from functools import partial

from mdd.errors import Error, InputError
from mdd.support.limits import deadline, time_left
from mdd.support.records import NamedTuple, TypedDict

from ..measures.findings.inquiry import Findings, Inquiry, Task
from ..measures.findings.levels import TASK, LevelBounds
from ..measures.findings.request import Request
from ..model.model import Model
from ..system import System, systems_of
from . import topics
lazy from .figures import bounds

_SHARE_FOR_PROBABILITIES = 0.8  # of the time until the deadline, if more is to follow


class SystemOptions(TypedDict):
    """Keyword arguments of `System`."""

    order: Sequence[str] | None
    memory_limit: float | None
    time_limit: float | None
    threads: int | None
    tolerance: float


class Watcher(NamedTuple):
    """Whoever shows the results as they come."""

    progress: Callable[[str | Callable[[], str]], AbstractContextManager[None]]
    """Surrounds each piece of work, and is given its name, or a way to ask how it stands."""
    catch_up: Callable[[int, Findings], None]
    """Is given a system's place, and its findings so far."""


class Survey:
    """`findings` has a place for each system, and is whole at every moment, even after Ctrl-C."""

    def __init__(self, request: Request, settings: SystemOptions) -> None:
        self.request, self.settings = request, settings
        self.findings: list[Findings] = []
        self.models: dict[int, Model] = {}
        self.kept: set[int] = set()
        """The places whose diagrams are needed again, once all are examined."""
        self._systems: dict[int, System] = {}
        self._groups: list[list[int]] = []

    def add(self, models: Sequence[Model], file: str | None = None) -> None:
        """Tops that were read together."""
        places = range(len(self.findings), len(self.findings) + len(models))
        self.findings += (Findings(model.name, self.request, file) for model in models)
        self.models.update(zip(places, models, strict=True))
        is_shared = self.settings["order"] is None  # an order may fit one top and not another
        self._groups += [list(places)] if is_shared else ([place] for place in places)

    def add_unreadable(self, file: str, error: Error) -> None:
        self.findings.append(Findings(file, self.request, file).stopped_by(error, "reading"))

    def ask(self, request: Request) -> None:
        """Put another request in the place of the first, before any system is examined."""
        self.request = request
        self.findings = [found._replace(request=request) for found in self.findings]

    def systems(self, places: Sequence[int]) -> list[System]:
        """Some of those that are `kept`. If other processes examined them, they are made anew."""
        for group in self._groups:
            if lacking := [x for x in group if x in self.kept and x not in self._systems]:
                made = systems_of([self.models[x] for x in lacking], **self.settings)
                self._systems.update(zip(lacking, made, strict=True))
        return [self._systems[place] for place in places]

    def run(self, watcher: Watcher) -> Generator[int]:
        """Examine the systems in this process, and give the place of each when it is done."""
        done = slow = 0
        for group in self._groups:
            try:
                systems = deque(systems_of([self.models[x] for x in group], **self.settings))
            except Error as error:
                yield from (self._stop(place, error) for place in group)
                continue
            for place in group:
                if place in self.kept:
                    self._systems[place] = systems[0]
                try:
                    with deadline(_share(time_left(), len(self.models) - done, done, slow)):
                        self._examine(place, systems.popleft(), watcher)  # and let its diagrams go
                except InputError as error:
                    self._stop(place, error)
                done, slow = done + 1, slow + bool(self.findings[place].limits)
                yield place

    def _examine(self, place: int, system: System, watcher: Watcher) -> None:
        inquiry = Inquiry(system, self.findings[place])
        for task in topics.tasks(inquiry):
            if inquiry.found.results:
                watcher.catch_up(place, inquiry.found)
            try:
                with watcher.progress(partial(_status, system.name, task)):
                    attempt(inquiry, task)
            except KeyboardInterrupt:
                if inquiry.found.results:
                    watcher.catch_up(place, inquiry.found)
                raise
            finally:
                self.findings[place] = inquiry.found

    def _stop(self, place: int, error: Error) -> int:
        if len(self.findings) == 1 and isinstance(error, InputError):
            raise error
        self.findings[place] = self.findings[place].stopped_by(error, "levels")
        return place


def attempt(inquiry: Inquiry, task: Task) -> None:
    """The probabilities would use all the time that there is, and must leave some to the rest."""
    leaves_time = task.name == TASK and not inquiry.request.is_plain
    with deadline(time_left() * _SHARE_FOR_PROBABILITIES if leaves_time else math.inf):
        inquiry.attempt(task)


def _share(seconds: float, waiting: int, done: int, slow: int) -> float:
    """For the next of so many systems. What quick ones leave goes to the others, so the time is
    split among as many as are likely to need it, judging by those that are done.
    """
    rivals = (waiting - 1) * (slow + 1) / (done + 1)
    return seconds / (1 + max(rivals, min(waiting - 1, 1)))


def _status(name: str, task: Task) -> str:
    found = (each.unavailability for each in task.so_far() if isinstance(each, LevelBounds))
    return ", ".join([f"{name}: {task.name}", *(" to ".join(bounds(*x)) for x in found)])
