"""It is down: what do I check first? The states of the components, given the system's level."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError
from mdd.flat.cascade import Numbers
from mdd.flat.likeliest import likeliest_states

from ...model.checks import checked_count
from ...solve.columns import named
from ...solve.query import AT_OR_ABOVE, BELOW, Query
from ...solve.scenarios import Given, Probabilities, fixed
from ...system import System, ask, ask_as_written, checked_system
from ..patterns import Patterned

_MOST_STATES = 100_000
_RESOLUTION = 10**12
_SMALLEST = 1e-250  # below this, the terms of a sum of floats may have underflowed


class State(NamedTuple):
    states: Mapping[str, int]
    probability: float


class Diagnosis(NamedTuple):
    """What is likely in a system that is seen at one level. All is given that and what is known.

    Attributes
    ----------
    level, known, demand
        The evidence, with states as numbers. The level is None if a demand was missed instead.
    states
        The most probable whole states, the likeliest first. Each has its ``probability``, and as
        ``states`` those of the components that are not at their best.
    posteriors
        By component: the probability of each of its states.
    priors
        The same with no evidence, for those that have probabilities.
    information
        By component, largest first: what an inspection of it is expected to tell about the whole
        state, in bits. That is the entropy of its posterior. Those that are seen not to bear on
        the level, given what is known, are left out.
    inspection
        The component that tells most; None if no doubt about the cause is left.
    """

    level: int | None
    known: Mapping[str, int]
    states: Sequence[State]
    posteriors: Mapping[str, Sequence[float]]
    information: Mapping[str, float]
    inspection: str | None
    priors: Mapping[str, Sequence[float]]
    demand: float | None


def diagnose(
    system: System,
    level: int | None = None,
    known: Mapping[str, int | str] | None = None,
    *,
    demand: float | None = None,
    count: int = 10,
    probabilities: Probabilities = None,
) -> Diagnosis:
    """The likeliest states of a system that is seen at exactly this level, and what to inspect.

    Parameters
    ----------
    level
        By default 0.
    known
        The states that components have been found in, by number or by name.
    demand
        In place of a level: the system is seen to fall short of this.
    count
        How many whole states to list.

    Returns
    -------
    Diagnosis

    Raises
    ------
    InputError
        If the level, a component or a state does not exist, or the evidence is impossible.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> pump, valve = ra.Component("pump", 0.9), ra.Component("valve", 0.99)
    >>> found = ra.diagnose(ra.System(ra.series(pump, valve)), 0)
    >>> found.states[0].states, round(found.states[0].probability, 3)
    ({'pump': 0}, 0.908)
    """
    count = checked_count("count", count, 0, _MOST_STATES)
    found_in = _checked(checked_system(system), known)
    whole = Patterned(system, probabilities)
    (query, priors), levels = _given(whole, found_in), BELOW
    if demand is None:
        level = query.structure.checked_level(0 if level is None else level, lowest=0)
        is_top = 0 < level == query.structure.levels - 1
        levels, seen = range(level, AT_OR_ABOVE.stop if is_top else level + 1), f"at level {level}"
    else:
        query = query.meeting(level, demand)
        seen = f"short of {query.subject}"
    columns = query.columns
    rows = np.split(query.scenarios.rows()[0], columns.starts[1:])
    given = query.conditional(levels)[0]
    if (np.concatenate(rows) * given).max() < _SMALLEST:
        query = query.under(query.scenarios.in_decimals())
        given = query.conditional(levels)[0]
    joint = query.scenarios.rows()[0] * given
    if not (evidence := joint[columns.of(0)].sum()):
        besides = " with what is known" if found_in else ""
        raise InputError(f"{system.name} cannot be {seen}{besides}: its probability is 0")
    totals = np.repeat(np.add.reduceat(joint, columns.starts), columns.counts)
    split = np.split((joint / totals).astype(float), columns.starts[1:])
    posteriors = whole.by_part(dict(zip(columns.numbers, split, strict=True)), found_in)

    cascade, chosen = query.modules(levels)
    mattering = cascade.tested_inputs()
    is_monotone = cascade.monotone or (
        whole.patterns and ask_as_written(system).is_monotone_by_form
    )
    if is_monotone and chosen in (sorted(chosen), sorted(chosen, reverse=True)):
        mattering = [x for x in mattering if _varies(given[columns.of(x)][rows[x] > 0])]
    names = (name for x in mattering for name in whole.parts_in(columns.components[x].name))
    bits = {name: _entropy(posteriors[name]) for name in names}
    ranked = sorted((x for x in posteriors if x in bits), key=lambda x: -float(f"{bits[x]:.9g}"))

    for name, pattern in whole.patterns.items():  # of one of the states that make each pattern
        shares = [1 / max(ways, 1) for ways in pattern.ways(found_in)]
        rows[columns.number(name)] = rows[columns.number(name)] * shares
    states: list[State] = []
    vectors = likeliest_states(cascade, chosen, rows, query.limits)
    while len(states) < count and (vector := next(vectors, None)):
        logarithm = math.fsum(math.log(row[x]) for row, x in zip(rows, vector, strict=True))
        probability = min(math.exp(logarithm - float(Decimal(evidence).ln())), 1.0)
        alike = whole.spelled_out(vector, found_in, count - len(states))
        states += [State(degraded, probability) for degraded in alike]
    return Diagnosis(
        level,
        found_in,
        states,
        {name: tuple(row.tolist()) for name, row in posteriors.items()},
        {name: bits[name] for name in ranked},
        next((name for name in ranked if bits[name] > 0), None),
        priors,
        None if demand is None else float(demand),
    )


def _checked(system: System, known: Mapping[str, int | str] | None) -> dict[str, int]:
    if not isinstance(known, Mapping | None):
        raise InputError("what is known is given as a dict from names to states")
    found = {}
    groups = system.model.grouping.definitions if system.model.grouping else ()
    wholes = {x.name: group.members[0].name for group in groups for x in group.units}
    for name, state in named(known).items():
        if name in wholes and name not in system.as_written.columns.numbers:
            raise InputError(f"{name!r} is a unit of {wholes[name]!r}, which is known only whole")
        columns = system.columns if name in system.columns.numbers else system.as_written.columns
        found[name] = columns.components[columns.number(name)].state_number(state)
    return found


def _given(whole: Patterned, known: Mapping[str, int]) -> tuple[Query, dict[str, Sequence[float]]]:
    """A query whose probabilities are those given what is known, and the parts' own."""
    system, given = whole.system, named(whole.probabilities)
    if not system.components:
        raise InputError(f"{system.name} has no components")
    for name in sorted(known.keys() - {part.name for part in whole.parts}):
        raise InputError(f"{name!r} cannot be known: the diagnosis does not list it")
    seen = (known.keys() & system.columns.numbers.keys()) - whole.patterns.keys()
    lacking = {system.components[x].name for x in system.columns.without_probabilities}
    before = ask(system, {name: fixed(known[name]) for name in seen & lacking} | given)
    if before.scenarios.size is not None:
        raise InputError("a diagnosis is for one scenario, not for a batch")

    table = before.scenarios.rows()

    def prior(name: str) -> Numbers:
        return table[0, before.columns.of(before.columns.number(name))]

    for name in sorted(seen):
        if not prior(name)[known[name]]:
            raise InputError(f"{name!r} cannot be in state {known[name]}: its probability is 0")
    now: dict[str, Given] = {name: fixed(known[name]) for name in seen}
    for name, pattern in whole.patterns.items():
        ways = zip(pattern.ways(known), pattern.ways({}), strict=True)
        row = prior(name) * [agreeing / every for agreeing, every in ways]
        if not row.any():
            group = pattern.pools[0][0].group.name
            raise InputError(f"what is known of {group} cannot be: its probability is 0")
        now[name] = (row / row.sum()).tolist()
    priors = whole.by_part({name: prior(name) for name in system.columns.numbers})
    stated = priors.keys() - (lacking - given.keys())
    return ask(system, given | now), {x: tuple(priors[x].tolist()) for x in priors if x in stated}


def _varies(chances: Numbers) -> bool:
    """Across one threshold of a monotone function, a component bears on the evidence only if its
    states do not all make that equally likely.
    """
    return bool((chances.max() - chances.min()) * _RESOLUTION > chances.max())


def _entropy(posterior: Numbers) -> float:
    *others, largest = sorted(posterior[posterior > 0].tolist())
    nats = math.fsum(p * math.log(p) for p in others) + largest * math.log1p(-math.fsum(others))
    return abs(float(nats)) / math.log(2)
