"""Letting another way of solving take turns with a long build.

A build pauses at fixed counts of steps, whether or not anyone is waiting, so a rival changes
nothing in the diagram that it makes. A rival that has the answer ends the build with an exception.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

FIRST_TURN = 48_000_000
"""In steps: two or three seconds. Each later turn is as long as all before it."""

type Rival = Callable[[int, int], None]
"""Is told the steps that the build has taken, and the bytes that it holds."""

_rival: ContextVar[Rival | None] = ContextVar("rival", default=None)


@contextmanager
def taking_turns_with(rival: Rival | None) -> Iterator[None]:
    token = _rival.set(rival)
    try:
        yield
    finally:
        _rival.reset(token)


def next_pause(steps: int) -> int:
    """The count at which a build that has taken so many steps is to call `pause`."""
    return FIRST_TURN << (steps // FIRST_TURN).bit_length()


def is_due(pause_at: int, steps: int, is_nearly_finished: bool) -> bool:
    """A build that is nearly finished gets half a first turn more, since a rival that has only
    bounds could end it.
    """
    return steps >= pause_at + is_nearly_finished * FIRST_TURN // 2


def catch_up(steps: int) -> None:
    """Before a build that is known to take so many steps, its rival has the turns that it would get
    on the way. The outcome is the same, and may come without the build.
    """
    if steps >= FIRST_TURN:
        pause(next_pause(steps) // 2, 0)


def pause(steps: int, held: int) -> None:
    if rival := _rival.get():
        with taking_turns_with(None):
            rival(steps, held)
