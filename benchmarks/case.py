"""What a suite is made of."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from .trial import Answer, Trial
lazy from .targets import Target

OURS = "mdd"
BASELINE = "baseline"
"""An earlier mdd, in a Python of its own."""
DEFAULT_REPEATS = 3


@dataclass(frozen=True)
class Case:
    """One tool on one workload. Cases of the same workload and seed must give the same answers."""

    workload: str
    tool: str
    """``"mdd"``, a peer, or the name of a check that is not timed."""
    run: Callable[[Trial], None]
    """Called in a new process: a function of a module, or a `functools.partial` of one."""
    seed: int | None = None
    variant: str = ""
    """One of several ways to use the tool. The fastest of them counts."""
    needs: tuple[Path | str, ...] = ()
    """Files, modules and programs without which the case is skipped."""
    expected: Mapping[str, Answer] = field(default_factory=dict)
    relative_error: float = 1e-9
    absolute_error: float = 0.0
    time_cap: float | None = None
    repeats: int = DEFAULT_REPEATS
    """Unless the user asks for another number."""
    may_reach_cap: bool = False
    """Whether even mdd may fail to finish without that being a failure of the run."""
    run_baseline: Callable[[Trial], None] | None = None
    """In place of `run`, where the baseline cannot read the same file."""


def seeded_cases(
    workload: object, seeds: Iterable[int], runs: Mapping[str, Callable[..., None]], **options: Any
) -> Iterator[Case]:
    """For each seed, a case of each tool, which calls ``run(workload, seed, trial)``."""
    for seed in seeds:
        for tool, run in runs.items():
            yield Case(str(workload), tool, partial(run, workload, seed), seed, **options)


@dataclass(frozen=True)
class Settings:
    """What the user asked for."""

    quick: bool = False
    """Tiny sizes, for the answers alone."""
    seeds: tuple[int, ...] = (1, 2, 3)
    shared: Path = Path(__file__).resolve().parents[2] / "shared"
    repeats: int | None = None
    """Of every timed case; by default each has its own number, and a slow one runs once."""
    time_cap: float = 120.0
    """In seconds, for each process whose case has no cap of its own."""
    memory_cap: int = 8 * 10**9
    installed: Path | None = None
    """The Python that runs our own cases, if not this one."""
    baseline: Path | None = None
    """The Python that runs the cases of `BASELINE`."""


@dataclass(frozen=True)
class Suite:
    title: str
    method: str
    """What is timed, and how each tool is used; it is printed above the figures."""
    cases: Callable[[Settings], Iterable[Case]]
    targets: tuple[Target, ...] = ()
    headline: tuple[Target, ...] = ()
    """Further targets: those that matter most, and that are quick to measure on their own."""
