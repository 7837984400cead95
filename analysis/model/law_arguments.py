"""From the arguments of a `Component` to its law. Messages speak of the component as "it"."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from mdd.errors import InputError

from .estimates import Interval
from .laws import Between, Law, Lifetime, Markov, Probabilities
from .quantity import Numbers, Quantity, Scenario, Value, as_value

_WAYS = ("probabilities", "unavailability", "lifetime", "failure_rate", "rate_matrix")
_GENERATOR_TOLERANCE = 1e-5


def law_from(given: dict[str, Any], labels: tuple[str, ...] | None) -> Law:
    """The law for those keywords that were `given`; `labels` are the names of the states."""
    if "repair_rate" in given and "failure_rate" not in given:
        raise InputError("a repair_rate needs a failure_rate")
    ways = [way for way in _WAYS if way in given]
    if len(ways) != 1:
        found = f", not {' and '.join(ways)}" if ways else ""
        raise InputError(f"give it one of {', '.join(_WAYS)}{found}")
    way, value = ways[0], given[ways[0]]
    if "initial" in given and way not in ("failure_rate", "rate_matrix"):
        raise InputError("an initial state goes with a failure_rate or a rate_matrix")
    match way:
        case "probabilities" if isinstance(value, Law):
            return value
        case "probabilities" if hasattr(value, "cdf"):
            raise InputError("give a distribution of its time to failure as lifetime=")
        case "probabilities":
            single = isinstance(value, Real | Quantity | Interval)
            return _probabilities([None, value] if single else _listed(value, way))
        case "unavailability":
            return _probabilities([value, None])
        case "lifetime":
            return _lifetime(value)
        case "failure_rate":
            initial = _initial(given.get("initial", 1), 2, labels)
            return _two_states(value, given.get("repair_rate", 0), initial)
    rates = _rate_matrix(value)
    return Markov(rates, _initial(given.get("initial", len(rates) - 1), len(rates), labels))


def point_row(law: Law, mission_time: float | None) -> Numbers | None:
    """The probabilities that plain measures use, if the law has any to offer."""
    if isinstance(law, Between) or (law.timed and point_time(law, mission_time) is None):
        return None
    return law.rows(Scenario(point_time(law, mission_time)))


def point_time(law: Law, mission_time: float | None) -> float | None:
    """The mission time; without one, the steady state for a component that is repaired."""
    if mission_time is None and isinstance(law, Between):
        law = law.best
    return (
        math.inf
        if mission_time is None and isinstance(law, Markov) and law.may_recover
        else mission_time
    )


def _listed(items: Any, what: str) -> list[Any]:
    if isinstance(items, str | bytes | dict | set) or not isinstance(items, Iterable):
        raise InputError(f"its {what} must be a list, not {items!r:.60}")
    if hasattr(items, "columns") and list(items.columns) != list(getattr(items, "index", ())):
        raise InputError(f"its {what} must have the same states as rows and as columns, in order")
    return list(np.atleast_1d(np.asarray(items)).tolist() if hasattr(items, "__array__") else items)


def _probabilities(row: list[Any]) -> Law:
    if sum(p is None for p in row) > 1:
        raise InputError("only one of its probabilities can be left as the rest")
    if all(p is None or isinstance(p, Real | Interval) for p in row):
        worst, best = _extreme_rows(row)
        return Between(worst, best) if any(isinstance(p, Interval) for p in row) else worst
    if any(isinstance(p, Interval) for p in row):
        raise InputError("its probabilities can be intervals or distributions, but not both")
    return Probabilities(tuple(p if p is None else as_value(p, "its probability") for p in row))


def _extreme_rows(row: list[Any]) -> tuple[Probabilities, Probabilities]:
    """Within the intervals, the rows with the most and the least probability up to every state."""
    ends = [
        (0, 1) if p is None else (p.low, p.high) if isinstance(p, Interval) else (p, p) for p in row
    ]
    for bound in (bound for pair in ends for bound in pair):
        Scenario().within(as_value(bound, "its probability"), "its probability", 1)
    # Exact decimal arithmetic lets 0.999999999 leave 1e-9.
    lows, highs = ([Fraction(repr(float(x))) for x in side] for side in zip(*ends, strict=True))
    if sum(lows) > 1 + 1e-12 or sum(highs) < 1 - 1e-12:
        raise InputError("its probabilities cannot sum to 1")

    def filled(states: Iterable[int]) -> Probabilities:
        chosen, spare = list(lows), max(1 - sum(lows), Fraction(0))
        for state in states:
            extra = min(spare, highs[state] - lows[state])
            chosen[state] += extra
            spare -= extra
        return Probabilities(tuple(map(float, chosen)))

    return filled(range(len(row))), filled(reversed(range(len(row))))


def _lifetime(distribution: Any) -> Lifetime:
    law = Lifetime(distribution)
    try:
        shape = law.rows(Scenario(1.0)).shape
    except (AttributeError, TypeError):
        shape = ()
    if shape != (2,):
        raise InputError(
            "its lifetime must be one scipy.stats distribution with its parameters, "
            "such as weibull_min(2, scale=1000)"
        )
    return law


def _rate(given: Any, what: str) -> Value:
    rate = as_value(given, what)
    Scenario().within(rate, what)
    return rate


def _two_states(failure: Any, repair: Any, initial: Probabilities) -> Law:
    def law(failure: Any, repair: Any) -> Markov:
        down, up = _rate(failure, "its failure_rate"), _rate(repair, "its repair_rate")
        return Markov(((0.0, up), (down, 0.0)), initial)

    if not isinstance(failure, Interval) and not isinstance(repair, Interval):
        return law(failure, repair)
    (rare, often), (slow, fast) = (
        (x.low, x.high) if isinstance(x, Interval) else (x, x) for x in (failure, repair)
    )
    return Between(law(often, slow), law(rare, fast))


def _rate_matrix(matrix: Any) -> tuple[tuple[Value, ...], ...]:
    rows = [_listed(row, "rate_matrix's row") for row in _listed(matrix, "rate_matrix")]
    if not rows or any(len(row) != len(rows) for row in rows):
        raise InputError("its rate_matrix must be square, with a row for each state")
    rates = tuple(
        tuple(
            0.0 if r == s else _rate(x, f"its rate from state {s} to {r}")
            for r, x in enumerate(row)
        )
        for s, row in enumerate(rows)
    )
    scenario = Scenario()
    means = np.array([[scenario.value(rate) for rate in row] for row in rates])
    for state, row in enumerate(rows):
        if row[state] is None:
            continue
        diagonal = float(scenario.value(as_value(row[state], "its rate_matrix's diagonal")))
        if not _cancel(diagonal, means[state].sum()):
            hint = "; is it transposed?" if _cancel(diagonal, means[:, state].sum()) else ""
            raise InputError(
                f"its rate_matrix is no generator: the row of state {state} sums to "
                f"{diagonal + means[state].sum():.6g}, not 0{hint}"
            )
    return rates


def _cancel(diagonal: float, outflow: float) -> bool:
    return abs(diagonal + outflow) <= _GENERATOR_TOLERANCE * outflow


def _initial(given: Any, size: int, labels: tuple[str, ...] | None) -> Probabilities:
    if isinstance(given, str | Real):
        states: Sequence[object] = labels if labels and isinstance(given, str) else range(size)
        if given not in states[:size]:
            raise InputError(f"its initial state must be one of {list(states)}, not {given!r}")
        return Probabilities(tuple(float(state == states.index(given)) for state in range(size)))
    row = _listed(given, "initial probabilities")
    if len(row) != size or sum(p is None for p in row) > 1:
        raise InputError(f"it needs {size} initial probabilities")
    law = Probabilities(tuple(p if p is None else as_value(p, "its probability") for p in row))
    law.rows(Scenario())
    return law
