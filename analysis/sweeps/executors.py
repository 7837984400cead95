"""Running independent tasks in this process, on a `concurrent.futures` executor, or on Dask."""

from __future__ import annotations

import os
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any, NamedTuple

from mdd.errors import Error, InputError, InputWarning

_CONNECTING_SECONDS = 10
_IMPORT = os.urandom(8)


class Outcome(NamedTuple):
    """What came of one model in `sweep_models`: a value, or else an error.

    Examples
    --------
    >>> ra.Outcome(0.5).result()
    0.5
    """

    value: Any = None
    error: BaseException | None = None

    def result(self) -> Any:
        """The value; or raises the error."""
        if self.error is not None:
            raise self.error
        return self.value


@contextmanager
def executor_for(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Any]:
    """A client of the Dask scheduler at that address, a pool of so many processes, or None."""
    if scheduler is not None and jobs is not None:
        raise InputError("give --jobs or --scheduler, not both")
    if scheduler is not None:
        with _client(scheduler) as client:
            yield client
    elif jobs is None or jobs == 1:
        yield None
    else:
        with _pool(jobs) as pool:
            yield pool


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'mdd-reliability[dask]'") from None
    if not address.strip():  # Dask would start a cluster, or take one from its settings
        raise InputError("--scheduler needs an address, such as tcp://host:8786")
    try:
        return Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextmanager
def _pool(jobs: int) -> Iterator[Any]:
    import multiprocessing
    import signal
    from concurrent.futures import ProcessPoolExecutor

    # A fork would copy locks that other threads hold. Ctrl-C is for this process to handle.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def is_dask(executor: object) -> bool:
    return hasattr(executor, "scheduler_info")


def outcomes(
    function: Callable[..., Any], items: Iterable[Any], executor: Any, *shared: Any
) -> Generator[Outcome, None, None]:
    """What comes of ``function(item, *shared)`` for each item in turn, whichever others fail."""
    if executor is None:
        for item in items:
            yield _attempt(partial(function, item, *shared))
        return
    if not hasattr(executor, "submit"):
        raise InputError(f"expected an executor or a Dask client, not {type(executor).__name__}")
    # Dask would otherwise hash each task, and merge those that are alike.
    submit = partial(executor.submit, pure=False) if is_dask(executor) else executor.submit
    pending: deque[Outcome] = deque()
    try:
        for item in items:
            task = partial(_reply, _this_process(), function, item)
            pending.append(_attempt(partial(submit, task, *shared)))
        while pending:
            outcome = _attempt(partial(_collect, pending[0]))
            pending.popleft()
            yield outcome
    finally:
        for submitted in pending:
            if submitted.error is None:
                submitted.value.cancel()


def _attempt(task: Callable[[], Any]) -> Outcome:
    from concurrent.futures import CancelledError

    try:
        return Outcome(task())
    except Error as error:
        return Outcome(error=error.with_traceback(None))  # its frames hold a whole model
    except (Exception, CancelledError) as error:
        return Outcome(error=error)


def _this_process() -> tuple[int, bytes]:
    return os.getpid(), _IMPORT


class _Reply(NamedTuple):
    value: Any
    refusal: tuple[type[Error], str] | None
    """In parts, since Dask cannot pickle an exception that derives from MemoryError."""
    raised: list[Warning | str]
    """The warnings; nobody may be watching a worker's terminal."""


def _reply(caller: tuple[int, bytes], function: Callable[..., Any], *arguments: Any) -> _Reply:
    value = refusal = None
    is_remote = caller != _this_process()
    with warnings.catch_warnings(record=True) if is_remote else nullcontext([]) as caught:
        if is_remote:
            warnings.simplefilter("always", InputWarning)
        try:
            value = function(*arguments)
        except Error as error:
            refusal = type(error), str(error)
    return _Reply(value, refusal, [warning.message for warning in caught])


def _collect(submitted: Outcome) -> Any:
    reply: _Reply = submitted.result().result()
    for warning in reply.raised:
        warnings.warn(warning, stacklevel=2)
    if reply.refusal:
        kind, message = reply.refusal
        raise kind(message)
    return reply.value
