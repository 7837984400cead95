"""From the arguments of a `Component` to its law. Messages speak of the component as "it"."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Real

lazy import numpy as np

from mdd.errors import InputError
from mdd.support.arrays import Floats

from .estimates import Interval
from .law import Between, Categorical, Law, Markov, Timetable
from .lifetimes import Lifetime
from .proof_tests import ProofTested
from .quantity import Quantity, Valuation, Value, as_value

_WAYS = ("probabilities", "unavailability", "lifetime", "failure_rate", "rate_matrix")
_OF_TESTS = ("first_test", "coverage", "repair_time")
_GENERATOR_TOLERANCE = 1e-5


def needs_law(probability: object) -> bool:
    """Whether there is more to it than a number."""
    is_varying = isinstance(probability, Quantity | Interval | Law) or hasattr(probability, "cdf")
    return is_varying or probability is None


def law_from(given: dict[str, object], labels: tuple[str, ...] | None) -> Law:
    """The law for those keywords that were `given`; `labels` are the names of the states."""
    if "repair_rate" in given and "failure_rate" not in given:
        raise InputError("a repair_rate needs a failure_rate")
    if "test_interval" in given:
        return _proof_tested(given)
    for key in filter(given.__contains__, _OF_TESTS):
        raise InputError(f"a {key} goes with a test_interval")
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


def point_row(law: Law, mission_time: float | None) -> Floats | None:
    """The probabilities that plain measures use, if the law has any to offer."""
    if isinstance(law, Between) or (law.timed and point_time(law, mission_time) is None):
        return None
    return law.rows(Valuation(point_time(law, mission_time)))


def point_time(law: Law, mission_time: float | None) -> float | None:
    """The mission time; without one, the steady state for a component that is repaired."""
    if mission_time is None and isinstance(law, Between):
        law = law.best
    return math.inf if mission_time is None and law.has_steady_state else mission_time


def _listed(items: object, what: str) -> list[object]:
    if isinstance(items, str | bytes | dict | set) or not isinstance(items, Iterable):
        raise InputError(f"its {what} must be a list, not {items!r:.60}")
    if hasattr(items, "columns") and list(items.columns) != list(getattr(items, "index", ())):
        raise InputError(f"its {what} must have the same states as rows and as columns, in order")
    return list(np.atleast_1d(np.asarray(items)).tolist() if hasattr(items, "__array__") else items)


def _probabilities(row: Sequence[object]) -> Law:
    if sum(p is None for p in row) > 1:
        raise InputError("only one of its probabilities can be left as the rest")
    if all(p is None or isinstance(p, Real | Interval) for p in row):
        worst, best = _extreme_rows(row)
        return Between(worst, best) if any(isinstance(p, Interval) for p in row) else worst
    if any(isinstance(p, Interval) for p in row):
        raise InputError("its probabilities can be intervals or distributions, but not both")
    return Categorical(tuple(p if p is None else as_value(p, "its probability") for p in row))


def _extreme_rows(row: Sequence[object]) -> tuple[Categorical, Categorical]:
    """Within the intervals, the rows with the most and the least probability up to every state."""
    ends = [
        (0, 1) if p is None else (p.low, p.high) if isinstance(p, Interval) else (p, p) for p in row
    ]
    for bound in (bound for pair in ends for bound in pair):
        Valuation().within(as_value(bound, "its probability"), "its probability", 1)
    # Exact decimal arithmetic lets 0.999999999 leave 1e-9.
    lows, highs = ([Fraction(repr(float(x))) for x in side] for side in zip(*ends, strict=True))
    if sum(lows) > 1 + 1e-12 or sum(highs) < 1 - 1e-12:
        raise InputError("its probabilities cannot sum to 1")

    def filled(states: Iterable[int]) -> Categorical:
        chosen, spare = list(lows), max(1 - sum(lows), Fraction(0))
        for state in states:
            extra = min(spare, highs[state] - lows[state])
            chosen[state] += extra
            spare -= extra
        return Categorical(tuple(map(float, chosen)))

    return filled(range(len(row))), filled(reversed(range(len(row))))


def _lifetime(distribution: object) -> Lifetime:
    law = Lifetime(distribution)
    try:
        shape = law.rows(Valuation(1.0)).shape
    except AttributeError, TypeError:
        shape = ()
    if shape != (2,):
        raise InputError(
            "its lifetime must be one scipy.stats distribution with its parameters, "
            "such as weibull_min(2, scale=1000)"
        )
    return law


def _rate(given: object, what: str) -> Value:
    rate = as_value(given, what)
    Valuation().within(rate, what)
    return rate


def _two_states(failure: object, repair: object, initial: Categorical) -> Law:
    def law(failure: object, repair: object) -> Markov:
        down, up = _rate(failure, "its failure_rate"), _rate(repair, "its repair_rate")
        return Markov(((0.0, up), (down, 0.0)), initial)

    if not isinstance(failure, Interval) and not isinstance(repair, Interval):
        return law(failure, repair)
    (rare, often), (slow, fast) = (
        (x.low, x.high) if isinstance(x, Interval) else (x, x) for x in (failure, repair)
    )
    return Between(law(often, slow), law(rare, fast))


def _proof_tested(given: dict[str, object]) -> Law:
    for key in sorted(given.keys() - {"failure_rate", "test_interval", *_OF_TESTS}):
        advice = "; give the time from a test to the end of the repair as repair_time"
        raise InputError(
            f"a test_interval goes with a failure_rate, not with {key}"
            + advice * (key == "repair_rate")
        )
    if "failure_rate" not in given:
        raise InputError("a test_interval needs a failure_rate")
    interval = given["test_interval"]
    timetable = checked_timetable(
        interval, given.get("first_test", interval), given.get("repair_time", 0)
    )
    coverage = checked_share(given.get("coverage", 1), "its coverage")

    def law(rate: object) -> ProofTested:
        return ProofTested(_rate(rate, "its failure_rate"), coverage, (timetable,))

    if not isinstance(rate := given["failure_rate"], Interval):
        return law(rate)
    if timetable.repair_time:  # a part that fails sooner may be back sooner
        raise InputError("with a repair_time, its failure_rate cannot be an interval")
    return Between(law(rate.high), law(rate.low))


def checked_timetable(*times: object) -> Timetable:
    """From the interval, the time of the first test, and that of a repair."""
    numbers = []
    for name, time in zip(("test_interval", "first_test", "repair_time"), times, strict=True):
        if isinstance(time, bool) or not isinstance(time, Real) or time < 0 or not time < 1e308:
            raise InputError(f"its {name} must be a finite number, 0 or more, not {time!r:.60}")
        numbers.append(float(time))
    if (timetable := Timetable(*numbers)).interval == 0:
        raise InputError("its test_interval must be more than 0")
    if timetable.repair_time >= timetable.interval:
        raise InputError("its repair_time must be shorter than its test_interval")
    return timetable


def checked_share(given: object, what: str) -> Value:
    """A number from 0 to 1, which may be uncertain."""
    share = as_value(given, what)
    Valuation().within(share, what, 1)
    return share


def _rate_matrix(matrix: object) -> tuple[tuple[Value, ...], ...]:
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
    valuation = Valuation()
    means = np.array([[valuation.value(rate) for rate in row] for row in rates])
    for state, row in enumerate(rows):
        if row[state] is None:
            continue
        diagonal = float(valuation.value(as_value(row[state], "its rate_matrix's diagonal")))
        if not _cancel(diagonal, means[state].sum()):
            hint = "; is it transposed?" if _cancel(diagonal, means[:, state].sum()) else ""
            raise InputError(
                f"its rate_matrix is no generator: the row of state {state} sums to "
                f"{diagonal + means[state].sum():.6g}, not 0{hint}"
            )
    return rates


def _cancel(diagonal: float, outflow: float) -> bool:
    return abs(diagonal + outflow) <= _GENERATOR_TOLERANCE * outflow


def _initial(given: object, size: int, labels: tuple[str, ...] | None) -> Categorical:
    if isinstance(given, str | Real):
        states: Sequence[object] = labels if labels and isinstance(given, str) else range(size)
        if given not in states[:size]:
            raise InputError(f"its initial state must be one of {list(states)}, not {given!r}")
        return Categorical(tuple(float(state == states.index(given)) for state in range(size)))
    row = _listed(given, "initial probabilities")
    if len(row) != size or sum(p is None for p in row) > 1:
        raise InputError(f"it needs {size} initial probabilities")
    law = Categorical(tuple(p if p is None else as_value(p, "its probability") for p in row))
    law.rows(Valuation())
    return law
