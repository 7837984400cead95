"""From a log, or from derivatives, to all that they say about the system."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from mdd import Manager
from mdd.errors import InputError, InputWarning, MemoryLimitError

from ..formats import observations
from ..formats.declared import Components
from ..formats.labels import Labels
from ..formats.observations import Log
from ..formats.table import Dialect, TableSource
from ..model.checks import checked_count
from ..model.component import MAX_STATES
from .bounds import Bounds, tightest, widened
from .complete import Derivatives, from_derivatives, from_log
from .contradictions import refuse_contradictions
from .facts import Evidence
from .result import Origin, Reconstruction

_FEW_PAIRS = 1 << 29


def reconstruct(
    log: TableSource | Derivatives,
    components: Components | None = None,
    *,
    complete: bool = False,
    skip_invalid: bool = False,
    levels: int | None = None,
    target: str | None = None,
    labels: Labels | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Reconstruction:
    """The lowest and the highest monotone system that fit what was observed.

    Parameters
    ----------
    log
        A file or a DataFrame of steps, or of states with their levels. With `complete`, also a
        dict of derivatives by ``(component, from, to, level)``.
    components
        A table of probabilities, or a list of components. Without it, a component has the states
        up to the highest in the log, and no probabilities.
    complete
        The log lists every step of one state that crosses a level: build the system by Table II,
        and raise `mdd.InputError` unless its own log is the same.
    skip_invalid
        Drop impossible rows with a warning. Rows that contradict each other are still an error.
    levels
        The number of levels; by default one more than the highest in the log.
    target, labels, encoding, delimiter, decimal, sheet, header
        As for `load`.
    memory_limit, time_limit, threads
        As for `System`. Derivatives keep the limits of their own manager.

    Examples
    --------
    >>> service = ra.example("service")
    >>> derivatives = {
    ...     (part.name, s, s - 1, j): ra.derivative(
    ...         service, {part.name: (s, s - 1)}, ra.drops_below(j)
    ...     )
    ...     for part in service.components
    ...     for s in range(1, part.state_count)
    ...     for j in range(1, service.levels)
    ... }
    >>> found = ra.reconstruct(derivatives, service.components, complete=True)
    >>> found.system.state_probabilities()
    array([0.248, 0.266, 0.374, 0.112])
    """
    levels = None if levels is None else checked_count("levels", levels, 1, MAX_STATES)
    if isinstance(log, Mapping):
        if not complete:
            raise InputError("a dict holds derivatives, and those need complete=True")
        return Reconstruction(from_derivatives(log, components, levels), Origin("system"))
    rows = observations.read(
        log,
        Dialect(encoding, delimiter, decimal, sheet, header),
        components=components,
        levels=levels,
        target=target,
        labels=labels,
        skip_invalid=skip_invalid,
    )
    name = Path(log).stem if isinstance(log, str | os.PathLike) else "system"
    origin = Origin(name, rows.level_names, len(rows.lines), rows.skipped)
    new_manager = partial(
        Manager, memory_limit=memory_limit, time_limit=time_limit, threads=threads
    )
    if complete:
        return Reconstruction(from_log(new_manager(), rows), origin)
    return _from_any_log(rows, origin, new_manager)


def _from_any_log(log: Log, origin: Origin, new_manager: Callable[[], Manager]) -> Reconstruction:
    evidence = Evidence.of(log)
    # Comparing all pairs of facts is quadratic, but if they are few it spares a long wait.
    has_few = len(evidence.floors.rows) * len(evidence.ceilings.rows) <= _FEW_PAIRS
    bounds = None if has_few else _if_they_fit(new_manager, log, evidence)
    refuse_contradictions(log, evidence, (bounds or evidence).lowest)
    if has_few:
        bounds = _if_they_fit(new_manager, log, evidence)
    if bounds:
        return Reconstruction(bounds, origin)
    bounds = widened(new_manager(), log.components, evidence)
    warnings.warn(
        f"{log.source}: the bounds do not fit the memory limit; the intervals of availability "
        "are guaranteed, but wider than the log allows",
        InputWarning,
        stacklevel=3,
    )
    return Reconstruction(bounds, origin, evidence)


def _if_they_fit(new_manager: Callable[[], Manager], log: Log, evidence: Evidence) -> Bounds | None:
    with suppress(MemoryLimitError):
        bounds = tightest(new_manager(), log.components, evidence)
        for diagram in (bounds.lower, bounds.upper):
            bounds.level_probabilities(diagram, bounds.weights)
        return bounds
    return None
