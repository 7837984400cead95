"""One question to many systems."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Unpack, overload

from mdd.errors import InputError
from mdd.flat.cascade import Numbers
from mdd.support.files import FilePath

from ..formats.registry import ReadOptions
from ..loading import load
from ..system import System
from .tasks import Executor, Outcome, outcomes


class LoadOptions(ReadOptions, total=False):
    """The keywords of `load`."""

    order: Sequence[str] | None
    memory_limit: float | None
    time_limit: float | None
    threads: int | None
    tolerance: float


@overload
def sweep_models(
    models: Iterable[System | FilePath],
    *,
    executor: Executor | None = None,
    **options: Unpack[LoadOptions],
) -> list[Outcome[Numbers]]: ...
@overload
def sweep_models[T](
    models: Iterable[System | FilePath],
    question: Callable[[System], T],
    *,
    executor: Executor | None = None,
    **options: Unpack[LoadOptions],
) -> list[Outcome[T]]: ...
def sweep_models(
    models: Iterable[System | FilePath],
    question: Callable[[System], object] = System.state_probabilities,
    *,
    executor: Executor | None = None,
    **options: Unpack[LoadOptions],
) -> Sequence[object]:
    """Ask one question of many systems. One that fails does not lose the others.

    Parameters
    ----------
    models
        Systems, or paths, which the workers load. Each is compiled on its worker.
    question
        Called with each system. A pool of processes must be able to pickle it.
    executor
        A `concurrent.futures` executor or a Dask client. By default all is done in this process.
    options
        For `load`.

    Returns
    -------
    list of Outcome
        One for each model, in their order.

    Raises
    ------
    InputError
        If the models are no list, or the question is no function.

    Examples
    --------
    >>> good, bad = ra.sweep_models([ra.example("service"), "absent.toml"], ra.System.availability)
    >>> round(good.value, 3)
    0.752
    >>> print(bad.error)
    absent.toml: cannot read: No such file or directory
    """
    if (
        isinstance(models, str | Mapping)
        or not isinstance(models, Iterable)
        or not callable(question)
    ):
        raise InputError(
            "sweep_models takes a list of systems or paths, and a function of a system"
        )
    return list(outcomes(partial(_ask, question, options), models, executor))


def _ask[T](question: Callable[[System], T], options: LoadOptions, model: System | FilePath) -> T:
    return question(model if isinstance(model, System) else load(model, **options))
