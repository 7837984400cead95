"""Changes of a system's level: the one concept behind every kind of derivative."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral
from typing import Protocol

lazy import numpy as np
lazy from numpy.typing import NDArray

import mdd
from mdd import Diagram
from mdd.errors import InputError
from mdd.support.records import NamedTuple

from ..compile.structure import MAX_LEVELS
from ..model.expression import exact_number

type Levels = range | list[int]
_ALL = range(MAX_LEVELS)


class HasLevels(Protocol):
    @property
    def levels(self) -> int: ...

    def level_meeting(self, demand: float) -> int: ...


class _Box(NamedTuple):
    """The pairs of a level before and a level after; with a sign, only the falls or the rises."""

    before: range
    after: range
    sign: int = 0


class Change:
    """A set of pairs (level before, level after). ``|`` unites two changes.

    Examples
    --------
    >>> (2, 0) in ra.transition(2, 1) | ra.drops_below(1)
    True
    """

    def __init__(
        self,
        text: str,
        boxes: Iterable[_Box],
        named: Iterable[int],
        threshold: int | None = None,
        demands: Iterable[tuple[float, int]] = (),
    ) -> None:
        self._text = text
        self.boxes = tuple(boxes)
        self.highest_named = max(named, default=0)
        self.threshold = threshold
        """j, if all that matters is whether each level is below j."""
        self.demands = tuple(demands)
        """Crossings whose level only a system can tell: each a demand, and -1 or +1 for its way."""

    def __or__(self, other: Change) -> Change:
        if not isinstance(other, Change):
            return NotImplemented
        threshold = self.threshold if self.threshold == other.threshold else None
        named = self.highest_named, other.highest_named
        return Change(
            f"{self} | {other}",
            self.boxes + other.boxes,
            named,
            threshold,
            self.demands + other.demands,
        )

    def __contains__(self, pair: tuple[int, int]) -> bool:
        if self.demands:
            raise InputError(f"the levels of {self} depend on the system; see its level_meeting")
        before, after = map(int, pair)
        return any(
            before in box.before
            and after in box.after
            and box.sign in (0, (after > before) - (after < before))
            for box in self.boxes
        )

    def __repr__(self) -> str:
        return self._text

    def levels_before(self, system: HasLevels) -> Levels:
        """The levels that the change can start from.

        Returns
        -------
        range or list of int
            Rising. A range may run past the system's highest level.

        Examples
        --------
        >>> ra.drops().levels_before(ra.example("service"))
        [1, 2, 3]
        """
        return self._levels(system, is_after=False)

    def levels_after(self, system: HasLevels) -> Levels:
        """The levels that the change can end in.

        Returns
        -------
        range or list of int
            Rising. A range may run past the system's highest level.

        Examples
        --------
        >>> ra.drops().levels_after(ra.example("service"))
        [0, 1, 2]
        """
        return self._levels(system, is_after=True)

    def in_levels_of(self, system: HasLevels) -> Change:
        """The same change, with each demand as the level that meets it."""
        if not self.demands:
            return self
        levels = [system.level_meeting(demand) for demand, _ in self.demands]
        boxes = [
            _crossing(level, way) for level, (_, way) in zip(levels, self.demands, strict=True)
        ]
        thresholds = {*levels, self.threshold} if self.boxes else set(levels)
        threshold = thresholds.pop() if len(thresholds) == 1 else None
        return Change(self._text, [*self.boxes, *boxes], [self.highest_named], threshold)

    def _levels(self, system: HasLevels, is_after: bool) -> Levels:
        change = self.in_levels_of(system)
        sides = [(b, a, -sign) if is_after else (a, b, sign) for a, b, sign in change.boxes]
        if change.threshold is not None and len(sides) == 1:
            return sides[0][0]
        levels: set[int] = set()
        count = max(system.levels, 2)
        for own, other, sign in sides:
            own, other = (range(side.start, min(side.stop, count)) for side in (own, other))
            if other:
                start = max(own.start, other.start + 1) if sign < 0 else own.start
                levels.update(range(start, min(own.stop, other[-1]) if sign > 0 else own.stop))
        return sorted(levels)

    def across_threshold(self) -> Change:
        """The same change of the function that is 1 from `threshold` up, and else 0."""
        assert self.threshold is not None
        falls = (self.threshold, self.threshold - 1) in self
        climbs = (self.threshold - 1, self.threshold) in self
        return FALL | CLIMB if falls and climbs else FALL if falls else CLIMB

    def runs(self, levels: NDArray[np.int64]) -> NDArray[np.uint32]:
        """The change among these rising levels, as `Cascade.transitions` takes it."""
        found = [np.empty((0, 3), dtype=np.int64)]
        for box in self.boxes:
            before = np.arange(*np.searchsorted(levels, [box.before.start, box.before.stop]))
            first, end = np.searchsorted(levels, [box.after.start, box.after.stop])
            firsts = np.maximum(first, before + 1 if box.sign > 0 else 0 * before)
            lasts = np.minimum(end, before if box.sign < 0 else 0 * before + end) - 1
            found.append(np.stack([before, firsts, lasts], axis=1)[firsts <= lasts])
        runs = np.concatenate(found)
        return (np.unique(runs, axis=0) if len(self.boxes) > 1 else runs).astype(np.uint32)

    def between(self, before: Diagram, after: Diagram) -> Diagram:
        """1 in the states where the two diagrams' values make one of the pairs."""
        parts = [before.manager.constant(0)]
        for box in (box for box in self.boxes if box.before and box.after):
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


def transition(before: int, after: int) -> Change:
    """From exactly one level to exactly another.

    Returns
    -------
    Change

    Raises
    ------
    InputError
        If a level is not a whole number from 0 up.

    Examples
    --------
    >>> (2, 1) in ra.transition(2, 1), (2, 0) in ra.transition(2, 1)
    (True, False)
    """
    box = _Box(_only(before), _only(after))
    return Change(f"transition({before}, {after})", [box], (before, after))


def transitions(pairs: Iterable[tuple[int, int]]) -> Change:
    """Any of these pairs (level before, level after).

    Returns
    -------
    Change

    Raises
    ------
    InputError
        If they are not pairs of whole numbers from 0 up.

    Examples
    --------
    >>> (2, 0) in ra.transitions({(2, 0), (1, 0)})
    True
    """
    try:
        listed = [(_level(before), _level(after)) for before, after in pairs]
    except TypeError, ValueError:
        raise InputError("a change is a set of pairs of levels, such as {(2, 1), (2, 0)}") from None
    boxes = [_Box(_only(before), _only(after)) for before, after in listed]
    return Change(f"transitions({sorted(listed)})", boxes, map(max, listed))


def drops_below(level: int | None = None, *, demand: float | None = None) -> Change:
    """From the level or above to below it; or from meeting a demand to falling short.

    Returns
    -------
    Change

    Raises
    ------
    InputError
        Unless it is given either a whole number from 1 up, or a finite demand.

    Examples
    --------
    >>> (3, 0) in ra.drops_below(2), (3, 2) in ra.drops_below(2)
    (True, False)
    """
    return _across("drops_below", level, demand, -1)


def reaches(level: int | None = None, *, demand: float | None = None) -> Change:
    """From below the level to it or above; or from falling short of a demand to meeting it.

    Returns
    -------
    Change

    Raises
    ------
    InputError
        Unless it is given either a whole number from 1 up, or a finite demand.

    Examples
    --------
    >>> (0, 3) in ra.reaches(2), (2, 3) in ra.reaches(2)
    (True, False)
    """
    return _across("reaches", level, demand, +1)


def drops_from(level: int) -> Change:
    """From the level to any lower one.

    Returns
    -------
    Change

    Raises
    ------
    InputError
        If the level is not a whole number from 0 up.

    Examples
    --------
    >>> (2, 0) in ra.drops_from(2), (3, 0) in ra.drops_from(2)
    (True, False)
    """
    return Change(f"drops_from({level})", [_Box(_only(level), _ALL, -1)], [level])


def rises_from(level: int) -> Change:
    """From the level to any higher one.

    Returns
    -------
    Change

    Raises
    ------
    InputError
        If the level is not a whole number from 0 up.

    Examples
    --------
    >>> (1, 3) in ra.rises_from(1), (0, 3) in ra.rises_from(1)
    (True, False)
    """
    return Change(f"rises_from({level})", [_Box(_only(level), _ALL, +1)], [level])


def drops() -> Change:
    """To any lower level.

    Returns
    -------
    Change

    Examples
    --------
    >>> (2, 1) in ra.drops(), (1, 2) in ra.drops()
    (True, False)
    """
    return Change("drops()", [_Box(_ALL, _ALL, -1)], [])


def rises() -> Change:
    """To any higher level.

    Returns
    -------
    Change

    Examples
    --------
    >>> (1, 2) in ra.rises(), (2, 2) in ra.rises()
    (True, False)
    """
    return Change("rises()", [_Box(_ALL, _ALL, +1)], [])


def _across(name: str, level: int | None, demand: float | None, way: int) -> Change:
    if demand is None:
        number = _level(level, 1)
        return Change(f"{name}({number})", [_crossing(number, way)], [number], number)
    if level is not None:
        raise InputError("give a level or a demand, not both")
    text = f"{name}(demand={float(exact_number(demand)):.12g})"
    return Change(text, [], [], demands=[(demand, way)])


def _crossing(level: int, way: int) -> _Box:
    return _Box(_ALL[level:], _ALL[:level]) if way < 0 else _Box(_ALL[:level], _ALL[level:])


def _only(level: int) -> range:
    return range(_level(level), int(level) + 1)


def _level(level: object, lowest: int = 0) -> int:
    if not isinstance(level, Integral) or not lowest <= int(level) < MAX_LEVELS:
        raise InputError(f"a level here is a whole number from {lowest} up, not {level!r}")
    return int(level)


FALL, CLIMB = drops_below(1), reaches(1)
"""The two ways to cross a threshold."""
