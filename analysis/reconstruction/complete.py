"""The method of Table II: φ from all of its derivatives, and the proof that they were all."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

import mdd
from mdd import STAR, Diagram, Manager
from mdd.errors import InputError, MemoryLimitError, unknown_name

from ..formats.logs.log import Log
from ..formats.tabular.declared import Components, declared_components
from ..model.checks import checked_count
from ..model.component import MAX_STATES, Component
from .bounds import Bounds, declare, tightest
from .contradictions import refuse_contradictions
from .crossings import Crossing, Rows, UnitStep, crossings
from .facts import Claims, Evidence, Tally
from .wording import approximately

type Derivatives = Mapping[tuple[str, int, int, int], Diagram]
"""By component, state before, state after, and the level crossed."""
type Given = dict[tuple[str, int], Diagram]
"""By component and level: the states in which its step is said to cross the level."""

_MOST_LISTED = 20
_TO_EXPLAIN = 64 << 20


def from_log(manager: Manager, log: Log) -> Bounds:
    """The system whose complete log this is."""
    for row in np.flatnonzero(log.gaps.any(axis=1))[:1]:
        raise InputError(
            f"{log.source}:{log.lines[row]}: a state is unknown, so the log is not complete; "
            "without complete=True (--complete), it gives bounds"
        )
    names = declare(manager, log.components)
    step, given = _given_by_log(manager, log, names)
    _require_every_level(log.source, given, log.levels)
    phi = _by_table_ii(manager, given, names, log.levels, step)
    found = Bounds(log.components, log.levels, phi, phi)
    missing = _lacking(found, given, step)
    states, _, low, high, rows = Claims.of(log)
    levels = found.lowest(states)
    extra = np.unique(rows[(levels < low) | (levels > high)]).tolist()
    if not missing.count and not extra:
        return found
    refuse_contradictions(log, tally := Tally.of(log))
    lost = Rows((), names, step)
    # The bounds only sharpen the message, and those of a mere sample may be huge.
    manager.memory_limit = min(manager.memory_limit, 4 * manager.totals().peak_bytes + _TO_EXPLAIN)
    with suppress(MemoryLimitError):
        bounds = tightest(manager, log.components, Evidence.of(tally.claims, log.levels))
        lost = _lacking(bounds, given, step)
    quoted = ([_quoted(log, row)] for row in extra)
    raise _not_complete(
        log.source,
        _listing("missing: the result has them, and the log does not", missing.count, missing),
        _listing("extra: the log has them, and the result does not", len(extra), quoted),
        _listing("sure to be lost: the log's other rows imply them", lost.count, lost),
    )


def from_derivatives(
    derivatives: Derivatives, components: Components | None, levels: int | None
) -> Bounds:
    """The system that has these derivatives; one that is left out is 0 everywhere."""
    manager = _manager_of(derivatives)
    parts = _components_of(manager, components)
    names = [part.name for part in parts]
    step, given = _given_by_derivatives(manager, derivatives, levels)
    levels = levels or max(level for _, level in given) + 1
    _require_every_level("derivatives", given, levels)
    phi = _by_table_ii(manager, given, names, levels, step)
    found = Bounds(parts, levels, phi, phi)
    missing, surplus = [], []
    for name, level, states in crossings(phi, names, levels, step):
        if not states.equals(said := given.get((name, level), 0)):
            missing.append(Crossing(name, level, states > said))
            surplus.append(Crossing(name, level, states < said))
    if not missing:
        return found
    lacking, extra = Rows(missing, names, step), Rows(surplus, names, step)
    raise _not_complete(
        "derivatives",
        _listing("missing: the result has them, and the input does not", lacking.count, lacking),
        _listing("extra: the input has them, and the result does not", extra.count, extra),
    )


def _by_table_ii(
    manager: Manager, given: Given, names: Sequence[str], levels: int, step: UnitStep
) -> Diagram:
    """φ from the minimal path vectors of failures, or from the minimal cut vectors of repairs."""
    sizes = manager.variables
    cannot_step = {x: manager.variable(x) == (0 if step < 0 else sizes[x] - 1) for x in names}
    phi = manager.constant(0 if step < 0 else levels - 1)
    for level in range(1, levels):
        merged = (mdd.where(cannot_step[x], STAR, given.get((x, level), 0)) for x in names)
        vectors = mdd.intersect(*merged) == 1
        if step < 0:
            phi = mdd.where(mdd.closure(vectors, over="below"), level, phi)
        else:
            phi = mdd.where(mdd.closure(vectors, over="above"), mdd.minimum(phi, level - 1), phi)
    return phi


def _given_by_log(manager: Manager, log: Log, names: Sequence[str]) -> tuple[UnitStep, Given]:
    """The steps of one state. Among failures, a repair counts as the failure that undoes it."""
    rows = np.flatnonzero(log.stepping >= 0)
    distances = log.targets[rows] - log.states[rows, log.stepping[rows]]
    rows, distances = rows[abs(distances) == 1], distances[abs(distances) == 1]
    step: UnitStep = -1 if (distances < 0).any() else 1
    states, stepping, crossed = log.states[rows], log.stepping[rows], log.crossed[rows]
    turned = np.flatnonzero(distances != step)
    states[turned, stepping[turned]] = log.targets[rows[turned]]
    ends = np.sort([log.before[rows], log.after[rows]], axis=0)
    low, high = np.where(crossed > 0, [crossed - 1, crossed], ends)
    given = {}
    for number, name in enumerate(names):
        own = np.flatnonzero(stepping == number)
        for level in range(low[own].min(initial=log.levels) + 1, high[own].max(initial=0) + 1):
            crossing = states[own[(low[own] < level) & (level <= high[own])]]
            if len(crossing):
                given[name, level] = manager.from_rows(names, crossing, [1] * len(crossing), 0)
    return step, given


def _given_by_derivatives(
    manager: Manager, derivatives: Derivatives, levels: int | None
) -> tuple[UnitStep, Given]:
    sizes = manager.variables
    keys = [_checked_key(key, sizes, levels or MAX_STATES) for key in derivatives]
    step: UnitStep = -1 if any(target < origin for _, origin, target, _ in keys) else 1
    given: Given = {}
    for key, derivative in zip(keys, derivatives.values(), strict=True):
        name, origin, target, level = key
        ones = derivative.restrict({name: origin})
        if not ones.lies_within(0, 1):
            raise InputError(f"the derivative {key} may only take the values 0 and 1")
        at_start = manager.variable(name) == (origin if target - origin == step else target)
        given[name, level] = (at_start & ones) | given.get((name, level), 0)
    return step, given


def _checked_key(key: object, sizes: Mapping[str, int], levels: int) -> tuple[str, int, int, int]:
    if not isinstance(key, tuple) or len(key) != 4:
        raise InputError(f"a derivative's key is (component, from, to, level), not {key!r}")
    name = key[0].name if isinstance(key[0], Component) else key[0]
    if name not in sizes:
        raise unknown_name("component", name, sizes)
    origin, target = (checked_count(f"a state in {key}", s, 0, sizes[name] - 1) for s in key[1:3])
    if abs(origin - target) != 1:
        raise InputError(f"Table II takes steps of one state, unlike the derivative {key}")
    return name, origin, target, checked_count(f"the level in {key}", key[3], 1, levels - 1)


def _manager_of(derivatives: Derivatives) -> Manager:
    managers = {x.manager if isinstance(x, Diagram) else None for x in derivatives.values()}
    if len(managers) != 1 or (manager := managers.pop()) is None:
        raise InputError("the derivatives must be diagrams of one manager, and at least one")
    return manager


def _components_of(manager: Manager, components: Components | None) -> tuple[Component, ...]:
    sizes = manager.variables
    if components is None:
        return tuple(Component(name, states=count) for name, count in sizes.items())
    parts = declared_components(components)
    declared = {part.name: part.state_count for part in parts}
    for name, _ in sorted(declared.items() ^ sizes.items()):
        raise InputError(
            f"{name!r} has {declared.get(name, 'no')} states among the components, "
            f"but {sizes.get(name, 'none')} in the derivatives"
        )
    return parts


def _require_every_level(source: str, given: Given, levels: int) -> None:
    crossed = {level for (_, level), states in given.items() if not states.equals(0)}
    for level in range(1, max(levels, 2)):
        if level not in crossed:
            raise InputError(
                f"{source}: not complete: no step of one state crosses level {level}. Table II "
                "needs a system that runs from level 0 to its highest; "
                "without complete=True (--complete), any log gives bounds"
            )


def _lacking(bounds: Bounds, given: Given, step: UnitStep) -> Rows:
    """The rows that every system within the bounds has, but that were not given."""
    in_lower, in_upper = (
        crossings(phi, bounds.names, bounds.levels, step) for phi in (bounds.lower, bounds.upper)
    )
    absent = (
        Crossing(name, level, (states & other.states) > given.get((name, level), 0))
        for (name, level, states), other in zip(in_lower, in_upper, strict=True)
    )
    return Rows(absent, bounds.names, step)


def _quoted(log: Log, row: int) -> str:
    """A row with its line, in the form of the missing ones."""
    state, number = log.states[row].tolist(), log.stepping[row]
    step = [log.components[number].name, state[number], log.targets[row]] if number >= 0 else []
    levels = [each[row] for each in (log.crossed, log.before, log.after) if each[row] >= 0]
    return ",".join(map(str, [*step, *levels, *state])) + f" (line {log.lines[row]})"


def _listing(title: str, count: int, rows: Iterable[Iterable[object]]) -> str:
    lines = [",".join(map(str, row)) for row in islice(rows, _MOST_LISTED)]
    if count > len(lines):
        lines.append(f"and {approximately(count - len(lines))} more")
    return "\n  ".join([f"\n{approximately(count)} {title}", *lines]) if count else ""


def _not_complete(source: str, *listings: str) -> InputError:
    return InputError(
        f"{source}: not complete: the system that Table II builds from it has other rows. "
        "Without complete=True (--complete), a log gives bounds." + "".join(listings)
    )
