"""Running independent tasks in this process, on a `concurrent.futures` executor, or on Dask."""

import os
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple, Protocol, TypeGuard, cast

from mdd.errors import Error, InputError, InputWarning

_TOKEN = os.urandom(8)  # a worker on another machine may have our process id


class Future[T](Protocol):
    def result(self) -> T: ...

    def cancel(self) -> object: ...


class Executor(Protocol):
    """What those of `concurrent.futures` and a Dask client have in common."""

    def submit[T](self, task: Callable[..., T], /, *arguments: object) -> Future[T]: ...


class DaskClient(Protocol):
    def submit[T](
        self, task: Callable[..., T], /, *arguments: object, pure: bool = True
    ) -> Future[T]: ...


class Outcome[T](NamedTuple):
    """What came of one model in `sweep_models`: a value, or else an error.

    Examples
    --------
    >>> ra.Outcome(0.5).result()
    0.5
    """

    value: T | None = None
    error: BaseException | None = None

    def result(self) -> T:
        """The value.

        Returns
        -------
        object
            What the question returned.

        Raises
        ------
        Exception
            The error, if there is one.

        Examples
        --------
        >>> ra.Outcome(0.5).result()
        0.5
        """
        if self.error is not None:
            raise self.error
        return cast("T", self.value)


def is_dask(executor: object) -> TypeGuard[DaskClient]:
    return hasattr(executor, "scheduler_info")


def outcomes[Item, *Arguments, T](
    function: Callable[[Item, *Arguments], T],
    items: Iterable[Item],
    executor: Executor | None,
    *shared: *Arguments,
) -> Generator[Outcome[T]]:
    """What comes of ``function(item, *shared)`` for each item in turn, whichever others fail."""
    if executor is None:
        for item in items:
            yield _attempt(partial(function, item, *shared))
        return
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(f"expected an executor or a Dask client, not {executor!r:.60}")
    # Dask would otherwise hash each task, and merge those that are alike.
    submit = partial(executor.submit, pure=False) if is_dask(executor) else executor.submit
    pending: deque[Outcome[Future[_Reply[T]]]] = deque()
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
                submitted.result().cancel()


def _attempt[T](task: Callable[[], T]) -> Outcome[T]:
    try:
        return Outcome(task())
    except Error as error:
        return Outcome(error=error.with_traceback(None))  # its frames hold a whole model
    except (Exception, CancelledError) as error:
        return Outcome(error=error)


def _this_process() -> tuple[int, bytes]:
    return os.getpid(), _TOKEN


class _Reply[T](NamedTuple):
    value: T | None
    refusal: tuple[type[Error], str] | None
    """In parts, since Dask cannot pickle an exception that derives from MemoryError."""
    raised: list[Warning | str]
    """The warnings; nobody may be watching a worker's terminal."""


def _reply[*Arguments, T](
    caller: tuple[int, bytes], function: Callable[[*Arguments], T], *arguments: *Arguments
) -> _Reply[T]:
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


def _collect[T](submitted: Outcome[Future[_Reply[T]]]) -> T:
    reply = submitted.result().result()
    for warning in reply.raised:
        warnings.warn(warning, stacklevel=2)
    if reply.refusal:
        kind, message = reply.refusal
        raise kind(message)
    return cast("T", reply.value)
