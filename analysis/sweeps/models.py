"""One question to many systems."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from mdd.errors import InputError

from ..loading import load
from ..system import System
from .tasks import Outcome, outcomes


def sweep_models(
    models: Iterable[System | str | os.PathLike[str]],
    question: Callable[[System], Any] = System.state_probabilities,
    *,
    executor: Any = None,
    **options: Any,
) -> list[Outcome]:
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


def _ask(question: Callable[[System], Any], options: dict[str, Any], model: Any) -> Any:
    return question(model if isinstance(model, System) else load(model, **options))
