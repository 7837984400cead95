"""A part that is tested at intervals, and whose repair takes time.

It is working, failed unnoticed, or in repair. A test and the time up to the next one each move it
among these states by a matrix, and the product of the two is raised to the number of periods.
"""

from __future__ import annotations

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd.support.arrays import Floats
from mdd.support.records import NamedTuple

_WORKING, _FAILED, _IN_REPAIR = range(3)


class Schedule(NamedTuple):
    """The arguments of Open-PSA's longest <periodic-test>, in their order, without the time."""

    rate: Floats
    rate_in_test: Floats
    repair_rate: Floats
    period: Floats
    first: Floats
    failure_by_test: Floats
    duration: Floats
    available_in_test: Floats
    coverage: Floats
    bad_restart: Floats

    @classmethod
    def of(cls, *arguments: Floats) -> Schedule:
        """From all ten, or from the four of a test that is instant and perfect."""
        if len(arguments) == 4:
            rate, repair_rate, period, first = arguments
            never, always = np.array(0.0), np.array(1.0)
            return cls(rate, never, repair_rate, period, first, never, never, always, always, never)
        return cls(*arguments)

    @property
    def is_valid(self) -> NDArray[np.bool_]:
        chances = self.failure_by_test, self.coverage, self.bad_restart
        conditions = [
            *(x >= 0 for x in self),
            *(x <= 1 for x in chances),
            (self.period > 0) & (self.duration <= self.period),
        ]
        return np.asarray(np.all(np.broadcast_arrays(*conditions), axis=0))

    def unavailability(self, time: Floats, rounding: Floats) -> Floats:
        """Times that are no further apart than `rounding` are one instant."""
        elapsed = np.maximum(time - self.first, 0)
        periods = np.floor((elapsed + rounding) / self.period)
        since = np.maximum(elapsed - periods * self.period, 0)
        cycle = self._test(self.duration) @ self._service(self.period - self.duration)
        start = _after(self._service(self.first)[..., [_WORKING], :], cycle, periods)
        test = self._test(np.minimum(since, self.duration))
        row = (start @ test @ self._service(np.maximum(since - self.duration, 0)))[..., 0, :]
        is_withdrawn = (self.available_in_test == 0) & (since <= self.duration + rounding)
        withdrawn = is_withdrawn * start[..., 0, _WORKING] * test[..., _WORKING, _WORKING]
        down = np.minimum(row[..., _FAILED] + row[..., _IN_REPAIR] + withdrawn, 1)
        return np.where(elapsed <= rounding, -np.expm1(-self.rate * time), down)

    def _service(self, time: Floats) -> Floats:
        hazard = self.rate * time
        return _matrix(
            (np.exp(-hazard), -np.expm1(-hazard), 0.0), (0.0, 1.0, 0.0), self._repair(time)
        )

    def _test(self, time: Floats) -> Floats:
        """A part that is in repair is not tested."""
        hazard, spared = self.rate_in_test * time, 1 - self.failure_by_test
        fails = self.failure_by_test - spared * np.expm1(-hazard)
        found, missed = self.coverage, 1 - self.coverage
        working = spared * np.exp(-hazard), fails * missed, fails * found
        return _matrix(working, (0.0, missed, found), self._repair(time))

    def _repair(self, time: Floats) -> tuple[Floats, Floats, Floats]:
        repair, failure = self.repair_rate * time, self.rate * time
        gap = abs(repair - failure)
        mean_decay = np.where(gap > 0, -np.expm1(-gap) / gap, 1)
        works = (1 - self.bad_restart) * repair * np.exp(-np.minimum(repair, failure)) * mean_decay
        return works, np.maximum(-np.expm1(-repair) - works, 0), np.exp(-repair)


def _matrix(*rows: tuple[float | Floats, ...]) -> Floats:
    entries = np.stack(np.broadcast_arrays(*(entry for row in rows for entry in row)), axis=-1)
    return entries.reshape(*entries.shape[:-1], 3, 3)


def _after(row: Floats, step: Floats, count: Floats) -> Floats:
    """The row after so many steps, by squaring; the count may differ along a batch."""
    row = row * np.where(np.isfinite(count), 1, np.nan)[..., np.newaxis, np.newaxis]
    count = np.where(np.isfinite(count), count, 0)
    while (count > 0).any():
        row = np.where((count % 2 == 1)[..., np.newaxis, np.newaxis], row @ step, row)
        step, count = step @ step, count // 2
        step /= step.sum(axis=-1, keepdims=True)
    return row
