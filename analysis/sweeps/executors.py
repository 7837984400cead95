"""The executor that the command's ``--jobs`` or ``--scheduler`` asks for."""

import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager

from mdd.errors import InputError

from .tasks import Executor

_CONNECTING_SECONDS = 10


@contextmanager
def executor_for(
    jobs: int | None = None, scheduler: str | None = None
) -> Iterator[Executor | None]:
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


def _client(address: str) -> AbstractContextManager[Executor]:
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
def _pool(jobs: int) -> Iterator[Executor]:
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
