"""The law of a part whose failures stay hidden until a test finds them."""

from collections import deque
from collections.abc import Sequence

lazy import numpy as np

from mdd.errors import InputError, LimitError
from mdd.support.arrays import Floats
from mdd.support.limits import paced

from .law import Law, Timetable, failing, stacked
from .operations import SAME_INSTANT, time_since_test
from .quantity import Valuation, Value

MOST_TESTS = 200_000


def tests_between(timetable: Timetable, start: float, end: float) -> Floats:
    """The instants of its tests, from the last one before the start."""
    interval, first, _ = timetable
    earliest, last = max((start - first) // interval, 0), (end - first) // interval
    if (count := last - earliest) > MOST_TESTS:
        raise LimitError(f"{count:,.0f} proof tests are more than the limit of {MOST_TESTS:,}")
    return np.asarray(first + interval * np.arange(earliest, last + 1))


class ProofTested(Law):
    """Fails at a constant rate. A test of any of the `timetables` finds the share `coverage` of the
    failures, and the part is then down until it is repaired. The others are never found.

    At the very instant of a test, the failure has not been found yet.
    """

    __match_args__ = ("rate", "coverage", "timetables")

    def __init__(self, rate: Value, coverage: Value, timetables: tuple[Timetable, ...]) -> None:
        self.rate = rate
        self.coverage = coverage
        self._timetables = timetables

    @property
    def parameters(self) -> tuple[Value, ...]:
        return self.rate, self.coverage

    @property
    def may_recover(self) -> bool:
        return self.coverage != 0

    @property
    def timetables(self) -> Sequence[Timetable]:
        return self._timetables

    def rows(self, valuation: Valuation) -> Floats:
        time = valuation.now
        if np.isinf(time).any():
            raise InputError("it is proof-tested, and has no steady state; ask for the average")
        rate = valuation.within(self.rate, "its rate")
        coverage = valuation.within(self.coverage, "its coverage", 1)
        down, up, age = self._at_last_jump(coverage * rate, time)
        hazard = rate * (coverage * age + (1 - coverage) * time)
        return stacked(down - up * np.expm1(-hazard), up * np.exp(-hazard))

    def _at_last_jump(self, rate: Floats, time: Floats) -> tuple[Floats, Floats, Floats]:
        """How likely a failure that tests find had it down then, and up; and how long ago."""
        if not any(each.repair_time for each in self.timetables):
            ages = [
                time_since_test(np.array(each.interval), np.array(each.first), time)
                for each in self.timetables
            ]
            return np.zeros(()), np.ones(()), np.min(ages, axis=0)
        repair_time, end = max(x.repair_time for x in self.timetables), float(time.max(initial=0))
        tests = {float(t) for each in self.timetables for t in tests_between(each, 0, end)}
        events = sorted([(t, True) for t in tests] + [(t + repair_time, False) for t in tests])
        instants = np.array([0, *(instant for instant, _ in events)])
        last = np.maximum(np.searchsorted(instants, time * (1 - SAME_INSTANT)) - 1, 0)
        hidden, up, repairs = 0 * rate, 1 + 0 * rate, deque[Floats]()
        history = [(hidden, up)]
        passed = zip(events[: last.max(initial=0)], np.diff(instants), strict=False)
        for (_, is_test), gap in paced(passed):
            hidden, up = hidden - up * np.expm1(-rate * gap), up * np.exp(-rate * gap)
            if is_test:
                repairs.append(hidden)
                hidden = 0 * rate
            else:
                up = up + repairs.popleft()
            history.append((sum(repairs, hidden), up))
        down, up = np.moveaxis(np.array(history), 1, 0)[:, last]
        return down, up, time - instants[last]

    def flows(self, valuation: Valuation) -> Floats:
        return failing(valuation.within(self.rate, "its rate") * self.rows(valuation)[..., 1])
