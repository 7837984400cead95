"""From the figure of one step to a measure's table, for whatever the user means by a step."""

from collections.abc import Callable
from numbers import Integral
from typing import Literal

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.errors import InputError
from mdd.flat.cascade import Numbers

from ...solve.columns import Columns
from ...solve.query import Query
from .arithmetic import is_defined
from .result import Importance, Summary

type Step = int | Literal["both", "best", "worst", "all"]


def by_step(
    title: str,
    query: Query,
    step: Step,
    figures_of: Callable[[int], Numbers],
    summary: Summary = "mean",
) -> Importance:
    """Adds up, for each state, the figures of the distances that the step stands for."""
    scenarios, width = query.scenarios, query.columns.width
    shape = 1 if scenarios.size is None else scenarios.size, width
    figures: Numbers = np.broadcast_to(np.array(np.nan, dtype=scenarios.dtype), shape)
    has_step = np.zeros(width, dtype=bool)
    for distance, applies in _distances(query.columns, step).items():
        with np.errstate(invalid="ignore"):
            found = np.where(applies, figures_of(distance), np.nan)
            if has_step.any():
                summed = np.where(is_defined(found), figures + found, figures)
                found = np.where(is_defined(figures), summed, found)
        figures, has_step = found, has_step | applies
    if summary == "mean" and step in ("both", "all"):
        summary = "total"
    if step != -1:
        title += f", step {step if isinstance(step, str) else f'{step:+}'}"
    return Importance(title, scenarios, figures, has_step, summary)


def _distances(columns: Columns, step: Step) -> dict[int, NDArray[np.bool_]]:
    """Each distance that the step stands for, with the states from which it applies."""
    states, best = columns.states, columns.best
    widest = int(best.max(initial=0))
    word = step if isinstance(step, str) else None
    if word in ("all", "best", "worst"):
        distances = [distance for distance in range(-widest, widest + 1) if distance]
    elif word == "both":
        distances = [-1, +1]
    elif isinstance(step, Integral) and step != 0:
        distances = [int(step)] if abs(step) <= widest else []
    else:
        raise InputError(
            f"a step is -1, +1, -2, ..., 'both', 'best', 'worst' or 'all', not {step!r}"
        )
    lowest, highest = best if step == "best" else 0, 0 if step == "worst" else best
    found = {d: (lowest <= states + d) & (states + d <= highest) for d in distances}
    return {distance: applies for distance, applies in found.items() if applies.any()}
