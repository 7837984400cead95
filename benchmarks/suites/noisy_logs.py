"""Logs with wrong rows, drawn from a known system: how good the answer is, and how fast."""

import json
import os
import sysconfig
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

lazy from numpy.random import Generator
lazy from numpy.typing import NDArray

from ..case import OURS, Case, Settings, Suite
from ..targets import Finishes, Pick
from ..trial import Trial

_GROUP, _WORKING = 5, 0.95
_GROUP_WORKS = _WORKING**_GROUP + _GROUP * _WORKING ** (_GROUP - 1) * (1 - _WORKING)
_LOGS, _SAMPLES = 100, 400
_MEAN_HOURS_DOWN, _LAG_SECONDS = 0.5, 2
_COMMAND = "the whole command"


class Plant(NamedTuple):
    """Groups of five components in series, each of which needs four, and a log of so many rows."""

    size: int
    rows: int
    wrong: float
    """The share of rows in which the system's level is flipped."""

    def __str__(self) -> str:
        return f"{self.rows:,} rows of {self.size}, {self.wrong:.0%} wrong"

    @property
    def signals(self) -> list[str]:
        return [*(f"x{i}" for i in range(self.size)), "system"]

    @property
    def unavailability(self) -> float:
        return 1 - _GROUP_WORKS ** (self.size // _GROUP)

    def levels(self, states: NDArray[Any], rng: Generator) -> NDArray[Any]:
        works = (states.reshape(len(states), -1, _GROUP).sum(axis=2) >= _GROUP - 1).all(axis=1)
        levels: NDArray[Any] = works ^ (rng.random(len(states)) < self.wrong)
        return levels.astype("u1")

    def sample(self, rng: Generator) -> NDArray[Any]:
        import numpy as np

        states = rng.random((self.rows, self.size), np.float32) < _WORKING
        return np.column_stack([states, self.levels(states, rng)])


def _write_states(plant: Plant, path: Path, rng: Generator) -> None:
    import numpy as np

    text = np.full((plant.rows, 2 * plant.size + 2), ord(","), np.uint8)
    text[:, ::2], text[:, -1] = plant.sample(rng) + ord("0"), ord("\n")
    path.write_bytes(f"{','.join(plant.signals)}\n".encode() + text.tobytes())


def _write_history(plant: Plant, path: Path, rng: Generator) -> None:
    """The system's signal follows a little after the change that moves it."""
    import numpy as np

    shape = plant.size, plant.rows // plant.size // 2, 2
    means = 3600 * _MEAN_HOURS_DOWN * np.array([_WORKING / (1 - _WORKING), 1])
    times = (1 + rng.exponential(means, shape)).reshape(plant.size, -1).cumsum(axis=1).astype(int)
    order = np.argsort(times, axis=None)[: np.sum(times < times[:, -1].min())]
    seconds, (signals, turns) = times.ravel()[order], np.divmod(order, times.shape[1])
    steps = np.zeros((len(order), plant.size), np.int8)
    steps[np.arange(len(order)), signals] = 2 * (turns % 2) - 1
    levels = plant.levels(1 + steps.cumsum(axis=0, dtype=np.int8), rng)
    moved = np.flatnonzero(np.diff(levels, prepend=1))
    rows = np.column_stack(
        [
            [[0] * (plant.size + 1), range(plant.size + 1), [1] * (plant.size + 1)],
            [seconds, signals, turns % 2],
            [seconds[moved] + _LAG_SECONDS, np.full(len(moved), plant.size), levels[moved]],
        ]
    )
    seconds, signals, states = rows[:, np.argsort(rows[0], kind="stable")[: plant.rows]]
    stamps, names = (np.datetime64("2010-01-01T00:00:00") + seconds).astype(str), plant.signals
    with path.open("w", encoding="utf-8") as file:
        file.write("time;component;state\n")
        for stamp, signal, state in zip(stamps.tolist(), signals, states, strict=True):
            file.write(f"{stamp};{names[signal]};{'up' if state else 'down'}\n")


_FORMS = {"states": (_write_states, ()), "history": (_write_history, ("--settle", "5"))}
_LARGE = Plant(50, 10**6, 0.01)


def _cases(settings: Settings) -> Iterator[Case]:
    logs, large = (2, Plant(10, 20_000, 0.01)) if settings.quick else (_LOGS, _LARGE)
    for rows in (300,) if settings.quick else (100, 1000, 10_000):
        for wrong in (0,) if settings.quick else (0, 0.01, 0.05):
            plant = Plant(10, rows, wrong)
            expected = {} if wrong else {"misses": 0}
            run = partial(_intervals, plant, logs)
            yield Case(str(plant), OURS, run, expected=expected, repeats=1)
    for form, (write, flags) in _FORMS.items():
        run = partial(_command, large, write, flags)
        truth = {"unavailability": large.unavailability}
        yield Case(f"{form}: {large}", OURS, run, expected=truth, repeats=1, time_cap=300)


def _intervals(plant: Plant, logs: int, trial: Trial) -> None:
    import numpy as np
    import pandas as pd

    from mdd import InputWarning
    from mdd import analysis as ra

    warnings.simplefilter("ignore", InputWarning)
    rng, truth = np.random.default_rng(1), plant.unavailability
    true_odds = dict.fromkeys(plant.signals[:-1], _WORKING)
    ends = []
    for _ in range(logs):
        log = pd.DataFrame(plant.sample(rng), columns=plant.signals)
        found = ra.reconstruct(log, noisy=True, estimate=True)
        pairs = (found.upper, 5), (found.lower, 95)
        given = [system.unavailability(1, true_odds) for system, _ in pairs]
        drawn = [ra.Uncertainty(x, _SAMPLES).unavailability().percentile(p) for x, p in pairs]
        ends.append([given, drawn])
    kinds = "true probabilities", "estimates"
    for kind, (low, high) in zip(kinds, np.transpose(ends, (1, 2, 0)), strict=True):
        holding = np.sum((low <= truth * (1 + 1e-12)) & (truth * (1 - 1e-12) <= high))
        width = np.median(high - low) / truth
        trial.note(f"with {kind}:", f"width {width:.1%}, holds in {holding} of {logs}")
        if not plant.wrong and kind == kinds[0]:
            trial.answer("misses", int(logs - holding))


def _command(
    plant: Plant,
    write: Callable[[Plant, Path, Generator], None],
    flags: tuple[str, ...],
    trial: Trial,
) -> None:
    import numpy as np

    write(plant, path := trial.folder / "log.csv", np.random.default_rng(1))
    program = Path(sysconfig.get_path("scripts"), "mdd")
    words = program, "reconstruct", path, "--noisy", "--estimate", "--json"
    found = json.loads(trial.command(_COMMAND, [*words, *flags]))
    (ends,) = found.get("likely_unavailability") or found["unavailability"]
    used = os.times()
    trial.note("seconds of CPU", round(used.children_user + used.children_system))
    trial.note("fewest errors", found["fewest_errors"])
    trial.note("unavailability", f"{ends['low']:.4g} to {ends['high']:.4g}")
    trial.note("truth", f"{plant.unavailability:.4g}")
    # The log is a sample, so its estimates are off by about this much.
    slack = 10 / plant.rows**0.5
    trial.bounds("unavailability", ends["low"] * (1 - slack), ends["high"] * (1 + slack))


_MILLION_ROWS = Pick(_COMMAND, OURS, f"*: {_LARGE}")

SUITE = Suite(
    "Noisy logs",
    f"""The system is a series of groups, each of which needs four of its five components, and each
    component works with probability {_WORKING}. In a wrong row the system's level is flipped. For
    ten components, {_LOGS} logs of each kind are reconstructed with `noisy` and `estimate`. The
    notes give the median width of the interval of the unavailability, over the true value, and how
    often it holds that value: first with the true probabilities, and then from the 5th to the 95th
    percentile of the estimates. For fifty components, `mdd reconstruct --noisy --estimate --json`
    is timed as a whole, on a table of states and on a history with dates and words.""",
    _cases,
    (
        Finishes("Noisy logs: a million rows of 50 components, time", _MILLION_ROWS, under=60),
        Finishes(
            "Noisy logs: a million rows of 50 components, peak memory",
            _MILLION_ROWS,
            under=2e9,
            quantity="memory",
        ),
    ),
)
