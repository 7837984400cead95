"""The components' probabilities at many times or in many samples, in chunks that bound memory."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError
from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint, paced

from ...model.checks import located
from ...model.component import Component
from ...model.criterion import phases_of
from ...model.laws.quantity import Valuation
from ...solve.query import Query
from ...solve.scenarios import Figure

_ENTRIES_AT_ONCE = 1 << 21

type Answer = Callable[[Query, Valuation], Figure]
"""Gives a figure for each of the query's scenarios, which the valuation has led to."""


def over_times(query: Query, times: ArrayLike, answer: Answer) -> Figure:
    """The answer for one time, or an array of them; asked in chunks that bound the memory."""
    instants, components = checked_times(times), following_time(query)
    flat = instants.reshape(-1)
    answers = np.empty(flat.shape)
    with query.limits.enforced():
        for chunk in chunks(components, len(flat)):
            valuation = Valuation(flat[chunk])
            answers[chunk] = answer(query.given(rows_in(components, valuation)), valuation)
    return answers if instants.ndim else float(answers[0])


def following_time(query: Query) -> Sequence[Component]:
    """Its components. Those of a mission are known at the ends of its phases, and at no time."""
    if phases_of(query.structure.model.level_names):
        raise InputError(
            "a mission has its own times, and a level for each phase completed; to learn of "
            "another time, end a phase there"
        )
    return query.columns.components


def availability(query: Query, _: Valuation) -> Figure:
    return query.distribution()[1]


def unavailability(query: Query, _: Valuation) -> Figure:
    return query.distribution()[0]


def chunks(components: Sequence[Component], count: int) -> Iterator[slice]:
    sizes = [component.state_count for component in components] or [1]
    length = max(16, _ENTRIES_AT_ONCE // max(sum(sizes), max(sizes) ** 2))
    for start in range(0, count, length):
        checkpoint()
        yield slice(start, min(start + length, count))


def checked_times(times: ArrayLike) -> Floats:
    try:
        # numpy would also convert text, and dates and durations in whatever unit it holds them in.
        if times is None or np.asarray(times).dtype.kind not in "iufO":
            raise TypeError
        instants = np.asarray(times, dtype=np.float64)
    except TypeError, ValueError, OverflowError:
        raise InputError(f"times must be numbers, not {times!r:.60}") from None
    if instants.ndim > 1:
        raise InputError(f"give one time or a list of them, not the shape {instants.shape}")
    if not (instants >= 0).all():
        raise InputError(f"a time must be 0 or more, not {instants[~(instants >= 0)][0]}")
    return instants


def rows_in(components: Sequence[Component], valuation: Valuation) -> dict[str, Floats]:
    """The rows of every component that has a law, for each of the valuation's times."""
    return rows_of(components, lambda _: valuation, valuation.now.shape)


def rows_of(
    components: Sequence[Component],
    valuation_of: Callable[[Component], Valuation],
    shape: tuple[int, ...],
) -> dict[str, Floats]:
    """The rows of those components that have a law, each with the `shape` before its states."""
    found: dict[str, Floats] = {}
    for component in paced(components):
        if component.law is not None:
            with about(component):
                rows = component.law.rows(valuation_of(component))
        elif found or (own := component.probabilities) is None:
            continue
        else:
            rows = own  # so that there is an answer for each row even if nothing varies
        found[component.name] = np.broadcast_to(rows, (*shape, component.state_count))
    return found


def about(component: Component) -> AbstractContextManager[None]:
    """Put the component's name to what its law finds wrong."""
    return located(f"component {component.name!r}")
