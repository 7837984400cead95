"""Learning a system by asking for its level in well-chosen states."""

import random
from collections.abc import Callable
from contextlib import suppress
from typing import Literal

import numpy as np

from mdd import Manager
from mdd.errors import InputError

from ..formats.tabular.declared import Components, declared_components
from ..model.checks import checked_count
from ..model.component import MAX_STATES
from .border import Vector, trace_border
from .bounds import Bounds, declare
from .knowledge import Origin
from .questions import suggest
from .result import Reconstruction
from .wording import describe

type Ask = Callable[[dict[str, int]], int | str | None]
_CANDIDATES = 128


def learn(
    ask: Ask,
    start: Components | Reconstruction,
    *,
    levels: int | None = None,
    questions: int | None = None,
    goal: Literal["system", "availability"] = "system",
) -> Reconstruction:
    """Learn a monotone system from a simulator or an expert, with few questions.

    Parameters
    ----------
    ask
        Takes a dict of the components' states, and returns the system's level, or None to stop.
        It is never asked about a state that earlier answers have determined.
    start
        The components, as for `reconstruct`; or a `Reconstruction` to go on from, unchanged.
    levels
        The number of levels, if the start is components; 2 by default.
    questions
        The most to ask.
    goal
        ``"system"`` determines every state with few questions in all. ``"availability"`` always
        asks what `Reconstruction.suggest` would, which narrows the intervals fastest at first,
        but takes far longer to finish.

    Returns
    -------
    Reconstruction
        All that is known by now, with the `answers` that were given.

    Raises
    ------
    mdd.InputError
        If an answer is no level, or contradicts what a monotone system is known to do.
    mdd.MemoryLimitError
        If the bounds do not fit the memory limit.

    Examples
    --------
    >>> parts = [ra.Component(name, 0.9) for name in "abc"]
    >>> found = ra.learn(lambda state: sum(state.values()) >= 2, parts)
    >>> round(found.system.availability(), 3)
    0.972
    """
    if not callable(ask):
        raise InputError(f"ask must be a function of a state, not {type(ask).__name__}")
    most = None if questions is None else checked_count("questions", questions)
    known = start if isinstance(start, Reconstruction) else _nothing_known(start, levels)
    if levels not in (None, known.levels):
        raise InputError(f"the start has {known.levels} levels, not {levels!r}")
    if goal not in ("system", "availability"):
        raise InputError(f"the goal is 'system' or 'availability', not {goal!r}")
    interview = _Interview(ask, known, most)
    with suppress(_NoMoreAnswersError):
        if goal == "system":
            for level in range(1, known.levels):
                trace_border(interview, level)
        else:
            chance = random.Random(0)
            while best := suggest(interview.bounds, 1, _CANDIDATES, chance):
                interview.ask(best[0].state)
    origin = known.knowledge.origin._replace(answers=(*known.answers, *interview.answers))
    return Reconstruction(interview.bounds, origin)


class _NoMoreAnswersError(Exception):
    pass


class _Interview:
    def __init__(self, ask: Ask, known: Reconstruction, most: int | None) -> None:
        self.bounds = known.knowledge.tightest_bounds()
        self.answers: list[tuple[Vector, int]] = []
        self._ask, self._known, self._most = ask, known, most

    def reaches(self, level: int, state: Vector) -> bool:
        lowest, highest = self.bounds.level_range(state)
        return (self.ask(state) if lowest < level <= highest else lowest) >= level

    def ask(self, state: Vector) -> int:
        named = dict(zip(self.bounds.names, state, strict=True))
        if len(self.answers) == self._most or (answer := self._ask(named)) is None:
            raise _NoMoreAnswersError
        is_whole = isinstance(answer, np.bool_ | np.floating | float) and float(answer).is_integer()
        level = self._known.knowledge.level_number(int(answer) if is_whole else answer)
        lowest, highest = self.bounds.level_range(state)
        if not lowest <= level <= highest:
            raise InputError(
                f"the answer {answer!r} for the state {describe(self.bounds.components, state)} "
                f"contradicts what is known: a monotone system has a level from {lowest} "
                f"to {highest} there"
            )
        self.answers.append((state, level))
        self.bounds = self.bounds.with_answer(state, level)
        return level


def _nothing_known(components: Components, levels: int | None) -> Reconstruction:
    parts, manager = declared_components(components), Manager()
    levels = 2 if levels is None else checked_count("levels", levels, 1, MAX_STATES)
    declare(manager, parts)
    bounds = Bounds(parts, levels, manager.constant(0), manager.constant(levels - 1))
    return Reconstruction(bounds, Origin("system"))
