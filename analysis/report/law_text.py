"""A component's rates, lifetime or uncertain probabilities, in a line."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..model import laws
from ..model.quantity import Scenario, Value, is_random, uses
from .figures import figure, listing

_MOST_NUMBERS = 12


def law_text(law: laws.Law, states: Sequence[str]) -> str:
    match law:
        case laws.Markov(rates, initial):
            steps = [
                f"{states[before]}→{states[after]} at {_value(rate)}"
                for before, row in enumerate(rates)
                for after, rate in enumerate(row)
                if rate != 0
            ]
            start = "" if initial.row[-1] == 1 else f"; at first {law_text(initial, states)}"
            return f"rates {listing(steps, _MOST_NUMBERS) or 'of 0'}{start}"
        case laws.Probabilities(row):
            each = ["the rest" if p is None else _value(p) for p in row]
            return f"probabilities {listing(each, _MOST_NUMBERS)}"
        case laws.Weibull(scale, shape, shift):
            return f"Weibull scale {_value(scale)}, shape {_value(shape)}, shift {_value(shift)}"
        case laws.Lifetime(distribution):
            return f"lifetime {_distribution(distribution)}"
        case laws.Share(share, followed):
            return f"with probability {_value(share)}, {law_text(followed, states)}"
        case laws.Between(worst, best):
            return f"between {law_text(worst, states)} and {law_text(best, states)}"
    raise NotImplementedError(type(law))


def _value(value: Value) -> str:
    if "time" in uses(value):
        return "a formula of time"
    return figure(float(Scenario().value(value))) + " (uncertain)" * is_random(value)


def _distribution(distribution: Any) -> str:
    """As it is written in scipy, whose older kind of distribution does not show itself."""
    if not hasattr(distribution, "kwds"):
        return str(distribution)
    named = (f"{name}={value}" for name, value in distribution.kwds.items())
    return f"{distribution.dist.name}({', '.join([*map(str, distribution.args), *named])})"
