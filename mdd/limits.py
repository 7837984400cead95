"""How much memory, time and how many threads a computation may use."""

from __future__ import annotations

import functools
import math
import os
import resource
import time
from numbers import Integral, Real
from typing import NamedTuple

from . import _kernel
from .errors import InputError, TimeLimitError

_MEMORY_SHARE = 0.6
# Each thread reads all of a level's requests, so more than this gain little.
_MOST_DEFAULT_THREADS = 8
_UNLIMITED = 2**63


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
        return self if self.started is not None else self._replace(started=time.monotonic())

    def check_time(self) -> None:
        if self.started is not None and time.monotonic() - self.started > self.seconds:
            raise TimeLimitError(f"the time limit of {self.seconds:.5g} s was reached")

    def for_kernel(self) -> _kernel.Limits:
        spent = None if self.started is None else time.monotonic() - self.started
        return _kernel.Limits(self.memory, self.seconds, self.threads, self.steps, spent)


@functools.cache
def _default_memory() -> int:
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    container = _cgroup("memory.max")[:1] + _cgroup("memory/memory.limit_in_bytes")
    process = resource.getrlimit(resource.RLIMIT_AS)[0]
    return int(_MEMORY_SHARE * min(cap for cap in (machine, process, *container) if cap > 0))


@functools.cache
def _default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quota = _cgroup("cpu.max")
    allowed = math.ceil(quota[0] / quota[1]) if len(quota) == 2 else _MOST_DEFAULT_THREADS
    return min(cores or 1, allowed, _MOST_DEFAULT_THREADS)


def _cgroup(name: str) -> list[int]:
    """The numbers in one of the container's control files; none if it sets no limit."""
    try:
        with open(f"/sys/fs/cgroup/{name}", encoding="ascii") as file:
            return [int(word) for word in file.read().split()]
    except (OSError, ValueError):
        return []
