"""What a suite is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .trial import Answer, Trial

if TYPE_CHECKING:
    from .targets import Target

OURS = "mdd"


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
    """Files and modules without which the case is skipped."""
    expected: Mapping[str, Answer] = field(default_factory=dict)
    relative_error: float = 1e-9
    absolute_error: float = 0.0
    time_cap: float | None = None
    repeats: int | None = None
    may_reach_cap: bool = False
    """Whether even mdd may fail to finish without that being a failure of the run."""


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
    repeats: int = 3
    time_cap: float = 120.0
    """In seconds, for each process whose case has no cap of its own."""
    memory_cap: int = 8 * 10**9


@dataclass(frozen=True)
class Suite:
    title: str
    method: str
    """What is timed, and how each tool is used; it is printed above the figures."""
    cases: Callable[[Settings], Iterable[Case]]
    targets: tuple[Target, ...] = ()
