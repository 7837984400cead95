"""How much memory, time and how many threads a computation may use."""

from __future__ import annotations

import functools
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from numbers import Integral, Real

from .. import _kernel
from ..errors import InputError, MemoryLimitError, TimeLimitError, WorkLimitError
from . import machine
from .records import NamedTuple

_MEMORY_SHARE = 0.6
# Each thread reads all of a level's requests, so more than this gain little.
_MOST_DEFAULT_THREADS = 8
_UNLIMITED = 2**63
_ITEMS_BETWEEN_CHECKS = 2048
# A limit is for the model, not for the libraries that Python loads on the way.
_LIBRARY_BYTES = 100_000_000

type Watch = Callable[[int, int], None]
"""Is told, from within a long operation, the steps so far and the bytes that are held.

It may raise, or work with other managers; the operation then goes on where it was.
"""


class Limits(NamedTuple):
    memory: int
    seconds: float
    threads: int
    steps: int = _UNLIMITED
    started: float | None = None
    """If set, the seconds are for all work since then, not for each operation."""

    @classmethod
    def of(
        cls, memory: float | None = None, seconds: float | None = None, threads: int | None = None
    ) -> Limits:
        """The limits that a user asked for; None stands for the default."""
        for name, number in (("memory_limit", memory), ("time_limit", seconds)):
            if number is not None and not (isinstance(number, Real) and number > 0):
                raise InputError(f"{name} must be a positive number, not {number!r}")
        if threads is not None and not (isinstance(threads, Integral) and 1 <= threads <= 1024):
            raise InputError(f"threads must be a whole number from 1 to 1024, not {threads!r}")
        return cls(
            _default_memory() if memory is None else int(min(memory, _UNLIMITED)),
            math.inf if seconds is None else float(seconds),
            _default_threads() if threads is None else int(threads),
        )

    def running(self) -> Limits:
        """These limits with the clock started, unless it is running already."""
        if self.started is not None:
            return self
        now = time.monotonic()
        return self._replace(started=now, seconds=min(self.seconds, max(time_left(now), 1e-9)))

    def check_time(self) -> None:
        if self.started is not None and time.monotonic() - self.started > self.seconds:
            raise TimeLimitError(f"the time limit of {self.seconds:.5g} s was reached")

    def check_steps(self, needed: int) -> None:
        if needed > self.steps:
            raise WorkLimitError

    def check_memory(self, needed: int) -> None:
        if needed > self.memory:
            raise MemoryLimitError(f"the memory limit of {self.memory / 1e6:.5g} MB was reached")

    @contextmanager
    def enforced(self) -> Iterator[Limits]:
        """Hold the Python code in the block to these limits, at each `checkpoint` in it."""
        running = self.running()
        token = _enforced.set((running, machine.resident_bytes()))
        try:
            yield running
        finally:
            _enforced.reset(token)

    def for_kernel(self) -> _kernel.Limits:
        memory, seconds, threads, steps, started = (
            self if _end.get() == math.inf else self.running()
        )
        spent = None if started is None else time.monotonic() - started
        return _kernel.Limits(memory, seconds, threads, steps, spent)


_enforced: ContextVar[tuple[Limits, int] | None] = ContextVar("limits", default=None)
_end: ContextVar[float] = ContextVar("end", default=math.inf)


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Every clock that starts in the block runs out after so long from now, at the latest."""
    token = _end.set(min(_end.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _end.reset(token)


def time_left(now: float | None = None) -> float:
    """Until the `deadline`."""
    return _end.get() - (time.monotonic() if now is None else now)


def checkpoint(more_bytes: int = 0) -> None:
    """Raise if the limits that are `enforced` are used up, or would be by so many more bytes."""
    if enforced := _enforced.get():
        limits, resident_at_first = enforced
        limits.check_time()
        limits.check_memory(
            machine.resident_bytes() - resident_at_first + more_bytes - _LIBRARY_BYTES
        )


def paced[T](items: Iterable[T]) -> Iterator[T]:
    """The items, with a `checkpoint` after every few thousand. None is read ahead."""
    rest = iter(items)

    def runs() -> Iterator[Iterable[T]]:
        for number, first in enumerate(rest):
            if number:
                checkpoint()
            yield (first,)
            yield islice(rest, _ITEMS_BETWEEN_CHECKS)

    return chain.from_iterable(runs())


@functools.cache
def _default_memory() -> int:
    return int(_MEMORY_SHARE * machine.memory())


@functools.cache
def _default_threads() -> int:
    return min(machine.cores(), _MOST_DEFAULT_THREADS)
