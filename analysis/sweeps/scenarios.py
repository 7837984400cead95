"""One question to one system, in many scenarios."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from typing import cast, overload

import numpy as np

from mdd.errors import InputError
from mdd.flat.cascade import Numbers

from ..solve.scenarios import Given
from ..system import System, ask
from .parcel import OutOfReachError, Parcel
from .tasks import Executor, outcomes

type Asker[Scenario, Answer] = Callable[[System, Scenario], Answer]
type Batch = Mapping[str, Given]

# The chunks never depend on the workers, so neither do the results.
_USUAL_CHUNKS = 128
_LEAST_ROWS = 256  # of a batch, to be worth a task


@overload
def sweep(  # type: ignore[overload-overlap]  # a dict is iterable too
    system: System,
    scenarios: Batch,
    question: Asker[Batch, Numbers] = ...,
    *,
    executor: Executor | None = None,
) -> Numbers: ...
@overload
def sweep[Scenario, Answer](
    system: System,
    scenarios: Iterable[Scenario],
    question: Asker[Scenario, Answer] = ...,
    *,
    executor: Executor | None = None,
) -> list[Answer]: ...
def sweep[Scenario, Answer](
    system: System,
    scenarios: Batch | Iterable[Scenario],
    question: Callable[..., Numbers | Answer] = System.state_probabilities,
    *,
    executor: Executor | None = None,
) -> Numbers | Sequence[Answer | Numbers]:
    """Ask one question in many scenarios. The compiled system goes to each worker once.

    Parameters
    ----------
    system
        It is compiled here, by asking about the first scenario.
    scenarios
        A batch: a dict from names to distributions with one to a row. Each task gets some of the
        rows, and the arrays that they return are joined. Or a list of anything, such as dicts of
        probabilities or times, which gives a list of answers.
    question
        Called with the system and the scenario. A pool of processes must be able to pickle it.
    executor
        A `concurrent.futures` executor or a Dask client. By default all is done in this process.

    Returns
    -------
    ndarray or list
        The answers, in the order of the scenarios.

    Raises
    ------
    InputError
        If the scenarios or the executor are not as described, or the system cannot be pickled.
    Exception
        Whatever the question raises.

    Examples
    --------
    >>> system = ra.System(ra.series(ra.Component("a", 0.5), ra.Component("b", 0.5)))
    >>> ra.sweep(system, {"a": [[0.5, 0.5], [0, 1]]})
    array([[0.75, 0.25],
           [0.5 , 0.5 ]])
    >>> ra.sweep(system, [{"a": 0.2}, {"b": 0.8}], lambda s, given: s.availability(1, given))
    [0.1, 0.4]
    """
    if not isinstance(system, System) or not callable(question):
        raise InputError("sweep takes a system, scenarios, and a function of the two")
    if isinstance(scenarios, Mapping):
        return _sweep_batch(system, scenarios, cast("Asker[Batch, Numbers]", question), executor)
    if isinstance(scenarios, str) or not isinstance(scenarios, Iterable):
        raise InputError(f"the scenarios are a dict of batches or a list, not {scenarios!r:.60}")
    listed = list(scenarios)
    if not listed:
        return []
    question(system, listed[0])
    chunks = [listed[part] for part in _slices(len(listed), 1)]
    return list(chain.from_iterable(_answers(system, chunks, question, executor)))


def _sweep_batch(
    system: System, given: Batch, question: Asker[Batch, Numbers], executor: Executor | None
) -> Numbers:
    checked = ask(system, given).scenarios
    if checked.size is None:
        raise InputError("no distribution is a batch; give single scenarios as a list of dicts")
    names = [component.name for component in checked.columns.components]
    batches = {names[number]: batch for number, batch in checked.batches.items()}

    def rows(part: slice) -> Batch:
        return {**given, **{name: batch[part] for name, batch in batches.items()}}

    first = question(system, rows(slice(1)))
    if not isinstance(first, np.ndarray) or first.shape[:1] != (min(checked.size, 1),):
        raise InputError("for a batch, the question must return an array with a row for each row")
    chunks = [[rows(part)] for part in _slices(checked.size, _LEAST_ROWS)]
    found = [array for (array,) in _answers(system, chunks, question, executor)]
    return np.concatenate(found) if found else first


def _slices(count: int, least: int) -> list[slice]:
    length = max(least, math.ceil(count / _USUAL_CHUNKS))
    return [slice(start, start + length) for start in range(0, count, length)]


def _answers[Scenario, Answer](
    system: System,
    chunks: list[list[Scenario]],
    question: Asker[Scenario, Answer],
    executor: Executor | None,
) -> list[list[Answer]]:
    parcel, answer = Parcel.of(system), partial(_ask, question)
    answers: dict[int, list[Answer]] = {}
    with parcel.sent_to(executor) as light:
        for way in (light, parcel):
            left = [number for number in range(len(chunks)) if number not in answers]
            with closing(outcomes(answer, [chunks[x] for x in left], executor, way)) as results:
                for number, outcome in zip(left, results, strict=True):
                    if not isinstance(outcome.error, OutOfReachError):
                        answers[number] = outcome.result()
    return [answers[number] for number in range(len(chunks))]


def _ask[Scenario, Answer](
    question: Asker[Scenario, Answer], chunk: list[Scenario], parcel: Parcel
) -> list[Answer]:
    system = parcel.opened()
    return [question(system, scenario) for scenario in chunk]
