"""Following a system's bounds as they close."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

lazy from mdd.analysis import System

from .trial import Trial

CLOSING = "to the tolerance"
MEMORY = 4 * 10**9
_SECONDS_BETWEEN_LOOKS = 0.05


def close(system: System, tolerance: float, trial: Trial) -> None:
    """Times the unavailability, and takes its bounds as the answer."""
    import numpy  # noqa: F401  (not to be timed)

    import mdd
    from mdd import analysis as ra

    with suppress(mdd.LimitError), _watched(system, trial), trial.timed(CLOSING):
        system.unavailability(tolerance=tolerance)
    low, high = ra.probability_bounds(system)
    trial.bounds("probability", low, high)
    trial.note("gap", f"{_gap(low, high):.0e}")


@contextmanager
def _watched(system: System, trial: Trial) -> Iterator[None]:
    """Takes down the gap whenever it has changed, as the command's progress line does."""
    from mdd import analysis as ra
    from mdd.analysis.system import ask

    query, done, started = ask(system).at(1), threading.Event(), time.perf_counter()

    def watch() -> None:
        last = None
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            if (known := system.solver.bounds_so_far(query)) and known.unavailability != last:
                last = known.unavailability
                trial.gap(time.perf_counter() - started, _gap(*last))

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
        trial.gap(time.perf_counter() - started, _gap(*ra.probability_bounds(system)))


def _gap(low: float, high: float) -> float:
    return (high - low) / high if high else 0.0
