"""From a log, or from derivatives, to all that they say about the system."""

import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path

from mdd import Manager
from mdd.errors import InputError, InputWarning
from mdd.support.limits import Limits

from ..formats.logs.log import Log
from ..formats.logs.reader import read_log
from ..formats.tabular import Dialect, TableSource
from ..formats.tabular.declared import Components
from ..formats.tabular.labels import Labels
from ..model.checks import checked_count
from ..model.component import MAX_STATES
from .complete import Derivatives, from_derivatives, from_log
from .contradictions import LAGGING, UPSIDE_DOWN, Noise, refuse_contradictions, set_aside
from .estimation import estimates_of
from .facts import Evidence, Tally
from .fitting import USUAL_MEMORY, fitted
from .knowledge import Origin
from .result import Reconstruction

_MOST_WARNINGS = 10


def reconstruct(
    log: TableSource | Derivatives,
    components: Components | None = None,
    *,
    complete: bool = False,
    skip_invalid: bool = False,
    noisy: bool = False,
    estimate: bool = False,
    settle: float | None = None,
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
        A file or a DataFrame of steps, of states with their levels, or of changes over time.
        With `complete`, also a dict of derivatives by ``(component, from, to, level)``.
    components
        A table of probabilities, or a list of components. Without it, a component has the states
        up to the highest in the log, and no probabilities.
    complete
        The log lists every step of one state that crosses a level: build the system by Table II,
        and raise `mdd.InputError` unless its own log is the same.
    skip_invalid
        Drop impossible rows with a warning. Rows that contradict each other are still an error.
    noisy
        Set aside the fewest rows that leave no contradiction, and all that could be among them.
    estimate
        Take the components' probabilities from the log, and from a history their rates too, each
        with its uncertainty. `components` then only names the states.
    settle
        In a history, ignore the system's level in states that last no more than so many seconds.
        With it, even 0, a table of states that has a column of times is a history too.
    levels
        The number of levels; by default one more than the highest in the log.
    target, labels, encoding, delimiter, decimal, sheet, header
        As for `load`. In a history, `target` is the system's own signal.
    memory_limit, time_limit, threads
        As for `System`, but the bounds are made to fit 2 GB unless there is another `memory_limit`.
        Derivatives keep the limits of their own manager.

    Returns
    -------
    Reconstruction
        The two bounds, and what follows from them.

    Raises
    ------
    mdd.InputError
        If the log cannot be read, a row is impossible, or, without `noisy`, two rows contradict
        each other.
    mdd.LimitError
        If the log is too large, or the time limit is reached.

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
    if settle is not None and not (isinstance(settle, Real) and 0 <= settle < math.inf):
        raise InputError(f"settle must be a number of seconds, 0 or more, not {settle!r:.60}")
    if complete and noisy:
        raise InputError("a complete log has no wrong rows: give complete or noisy, not both")
    if isinstance(log, Mapping):
        if estimate or settle is not None:
            raise InputError("estimate and settle need a log, not derivatives")
        if not complete:
            raise InputError("a dict holds derivatives, and those need complete=True")
        return Reconstruction(from_derivatives(log, components, levels), Origin("system"))
    limits = Limits.of(memory_limit, time_limit, threads)
    with limits.enforced():
        rows = read_log(
            log,
            Dialect(encoding, delimiter, decimal, sheet, header),
            components=components,
            levels=levels,
            target=target,
            labels=labels,
            skip_invalid=skip_invalid,
            settle=settle,
            is_sample=estimate,
        )
        name = Path(log).stem if isinstance(log, str | os.PathLike) else "system"
        origin = Origin(name, rows.level_names, rows.rows, rows.skipped, (), rows.assumptions)
        cautions = rows.cautions
        if estimate:
            origin = origin._replace(estimates=(estimates := estimates_of(rows)))
            rows = replace(rows, components=estimates.components)
        if not complete:
            evidence, noise = _evidence(rows, noisy)
            origin = origin._replace(noise=noise)
            if noise and (noise.is_upside_down or (noise.seems_to_lag and not settle)):
                caution = UPSIDE_DOWN if noise.is_upside_down else LAGGING
                cautions = caution, *cautions
                if not (noise.is_upside_down and noise.reversals):  # which have their own warnings
                    warnings.warn(f"{rows.source}: {caution}", InputWarning, stacklevel=2)
    origin = origin._replace(assumptions=(*cautions, *origin.assumptions), cautions=cautions)
    for doubt in origin.doubts[:_MOST_WARNINGS]:
        warnings.warn(f"{rows.source}: {doubt}", InputWarning, stacklevel=2)
    if complete:
        return Reconstruction(from_log(Manager.within(limits), rows), origin)
    memory = min(limits.memory, USUAL_MEMORY) if memory_limit is None else limits.memory
    bounds, is_tightest = fitted(rows.components, evidence, limits, memory)
    if is_tightest:
        return Reconstruction(bounds, origin)
    warnings.warn(
        f"{rows.source}: the bounds do not fit {memory / 1e6:,.5g} MB and the work that goes with "
        "them; the intervals are guaranteed, but wider than the log allows; memory_limit= "
        "(--memory-limit) gives more room",
        InputWarning,
        stacklevel=2,
    )
    return Reconstruction(bounds, origin, evidence)


def _evidence(log: Log, noisy: bool) -> tuple[Evidence, Noise | None]:
    tally = Tally.of(log)
    if not noisy:
        refuse_contradictions(log, tally)
        return Evidence.of(tally.claims, log.levels), None
    rows, noise = set_aside(log, tally)
    return Evidence.of(tally.without(rows), log.levels), noise
