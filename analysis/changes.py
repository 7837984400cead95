"""Changes of a system's level: the one concept behind every kind of derivative."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

import mdd
from mdd import Diagram
from mdd.errors import InputError

from .solver import MAX_LEVELS

if TYPE_CHECKING:
    from .system import System

_ALL = range(MAX_LEVELS)


class _Box(NamedTuple):
    """The pairs of a level before and a level after; with a sign, only the falls or the rises."""

    before: range
    after: range
    sign: int = 0


class Change:
    """A set of pairs (level before, level after). ``|`` unites two changes."""

    def __init__(
        self, text: str, boxes: Iterable[_Box], named: Iterable[int], threshold: int | None = None
    ) -> None:
        self._text = text
        self._boxes = tuple(boxes)
        self._highest_named = max(named, default=0)
        self.threshold = threshold
        """j, if all that matters is whether each level is below j."""

    def __or__(self, other: Change) -> Change:
        if not isinstance(other, Change):
            return NotImplemented
        threshold = self.threshold if self.threshold == other.threshold else None
        named = self._highest_named, other._highest_named
        return Change(f"{self} | {other}", self._boxes + other._boxes, named, threshold)

    def __contains__(self, pair: tuple[int, int]) -> bool:
        before, after = map(int, pair)
        return any(
            before in box.before and after in box.after and box.sign in (0, np.sign(after - before))
            for box in self._boxes
        )

    def __repr__(self) -> str:
        return self._text

    def levels_before(self, system: System) -> range | list[int]:
        """The levels that the change can start from."""
        return self._levels(system, [(box.before, box.after, box.sign) for box in self._boxes])

    def levels_after(self, system: System) -> range | list[int]:
        """The levels that the change can end in."""
        return self._levels(system, [(box.after, box.before, -box.sign) for box in self._boxes])

    def _levels(self, system: System, sides: list[tuple[range, range, int]]) -> range | list[int]:
        if self.threshold is not None and len(sides) == 1:
            return sides[0][0]
        levels: set[int] = set()
        count = max(system.levels, 2)
        for own, other, sign in sides:
            own, other = (range(side.start, min(side.stop, count)) for side in (own, other))
            if other:
                start = max(own.start, other.start + 1) if sign < 0 else own.start
                levels.update(range(start, min(own.stop, other[-1]) if sign > 0 else own.stop))
        return sorted(levels)

    def runs(self, levels: NDArray[np.int64]) -> NDArray[np.uint32]:
        """The change among these rising levels, as `mdd.cascade.Cascade.transitions` takes it."""
        found = [np.empty((0, 3), dtype=np.int64)]
        for box in self._boxes:
            before = np.arange(*np.searchsorted(levels, [box.before.start, box.before.stop]))
            first, end = np.searchsorted(levels, [box.after.start, box.after.stop])
            firsts = np.maximum(first, before + 1 if box.sign > 0 else 0 * before)
            lasts = np.minimum(end, before if box.sign < 0 else 0 * before + end) - 1
            found.append(np.stack([before, firsts, lasts], axis=1)[firsts <= lasts])
        return np.unique(np.concatenate(found), axis=0).astype(np.uint32)

    def between(self, before: Diagram, after: Diagram) -> Diagram:
        """1 in the states where the two diagrams' values make one of the pairs."""
        parts = [before.manager.constant(0)]
        for box in self._boxes:
            # Comparing first finds at once the many places where both are the same node.
            sign = box.sign or (box.after[0] > box.before[-1]) - (box.after[-1] < box.before[0])
            part = (
                after < before
                if sign < 0
                else after > before
                if sign
                else before.manager.constant(1)
            )
            for diagram, levels in ((before, box.before), (after, box.after)):
                if levels != _ALL:
                    part &= diagram.map(lambda level, levels=levels: level in levels)  # type: ignore[misc]
            parts.append(part)
        return mdd.maximum(*parts)


def checked(system: System, change: Change) -> Change:
    if not isinstance(change, Change):
        raise InputError(f"expected a change, such as ra.drops_below(1), not {change!r}")
    if change._highest_named > max(1, change._highest_named > 1 and system.levels - 1):
        raise InputError(f"{change} does not apply to a system with {system.levels} levels")
    return change


def transition(before: int, after: int) -> Change:
    """From exactly one level to exactly another.

    Examples
    --------
    >>> (2, 1) in ra.transition(2, 1), (2, 0) in ra.transition(2, 1)
    (True, False)
    """
    box = _Box(_only(before), _only(after))
    return Change(f"transition({before}, {after})", [box], (before, after))


def transitions(pairs: Iterable[tuple[int, int]]) -> Change:
    """Any of these pairs (level before, level after)."""
    try:
        listed = [(_level(before), _level(after)) for before, after in pairs]
    except (TypeError, ValueError):
        raise InputError("a change is a set of pairs of levels, such as {(2, 1), (2, 0)}") from None
    boxes = [_Box(_only(before), _only(after)) for before, after in listed]
    return Change(f"transitions({sorted(listed)})", boxes, map(max, listed))


def drops_below(level: int) -> Change:
    """From the level or above to below it."""
    box = _Box(_ALL[_level(level, 1) :], _ALL[:level])
    return Change(f"drops_below({level})", [box], [level], int(level))


def reaches(level: int) -> Change:
    """From below the level to it or above."""
    box = _Box(_ALL[: _level(level, 1)], _ALL[level:])
    return Change(f"reaches({level})", [box], [level], int(level))


def drops_from(level: int) -> Change:
    """From the level to any lower one."""
    return Change(f"drops_from({level})", [_Box(_only(level), _ALL, -1)], [level])


def rises_from(level: int) -> Change:
    """From the level to any higher one."""
    return Change(f"rises_from({level})", [_Box(_only(level), _ALL, +1)], [level])


def drops() -> Change:
    """To any lower level."""
    return Change("drops()", [_Box(_ALL, _ALL, -1)], [])


def rises() -> Change:
    """To any higher level."""
    return Change("rises()", [_Box(_ALL, _ALL, +1)], [])


def _only(level: int) -> range:
    return range(_level(level), int(level) + 1)


def _level(level: object, lowest: int = 0) -> int:
    if not isinstance(level, Integral) or not lowest <= int(level) < MAX_LEVELS:
        raise InputError(f"a level here is a whole number from {lowest} up, not {level!r}")
    return int(level)
