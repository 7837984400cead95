"""A component's rates, lifetime or uncertain probabilities, in a line."""

from collections.abc import Sequence
from itertools import groupby

from ..model.component import Component
from ..model.groups.group import Member
from ..model.laws import law as laws
from ..model.laws import lifetimes
from ..model.laws.chain import Chain
from ..model.laws.proof_tests import ProofTested
from ..model.laws.quantity import Valuation, Value, is_random, uses
from ..model.laws.succession import Succession
from ..model.laws.trajectory import Trajectory
from .figures import figure, listing

_MOST_NUMBERS = 12


def given_as(part: Component) -> str:
    """Nothing if it has plain probabilities."""
    if part.law is not None:
        return law_text(part.law, part.states)
    if not isinstance(part, Member):
        return ""
    unit = part.group.units[part.group.members.index(part)]
    own = given_as(unit) or listing([*map(figure, unit.row or ())], _MOST_NUMBERS)
    return "in a group" + (f"; by itself, {own}" if own and part.group.kind != "dependent" else "")


def law_text(law: laws.Law, states: Sequence[str]) -> str:
    match law:
        case laws.Markov(rates, initial):
            steps = [
                f"{states[before]}→{states[after]} at {_value(rate)}"
                for before, row in enumerate(rates)
                for after, rate in enumerate(row)
                if rate != 0
            ]
            if len(rates) == 2:
                named = {"failure": rates[1][0], "repair": rates[0][1]}
                steps = [f"{kind} rate {_value(x)}" for kind, x in named.items() if x != 0]
            start = "" if initial.row[-1] == 1 else f"; at first {law_text(initial, states)}"
            return f"{'rates ' * (len(rates) > 2)}{listing(steps, _MOST_NUMBERS) or 'none'}{start}"
        case laws.Categorical(row):
            each = ["the rest" if p is None else _value(p) for p in row]
            return f"probabilities {listing(each, _MOST_NUMBERS)}"
        case lifetimes.Weibull(scale, shape, shift):
            return f"Weibull scale {_value(scale)}, shape {_value(shape)}, shift {_value(shift)}"
        case lifetimes.Lifetime(distribution):
            return f"lifetime {_distribution(distribution)}"
        case laws.Share(share, followed):
            return f"with probability {_value(share)}, {law_text(followed, states)}"
        case laws.Between(worst, best):
            return f"between {law_text(worst, states)} and {law_text(best, states)}"
        case lifetimes.Hazard(share, followed):
            return f"{_value(share)} of the hazard of the {law_text(followed, states)}"
        case ProofTested(rate, coverage, timetables):
            tests = "; ".join(map(_timetable, timetables))
            found = "all" if coverage == 1 else _value(coverage)
            return f"fails at {_value(rate)}; {found} of that is found by {tests}"
        case Chain(seen):
            return f"a Markov chain of {len(seen):,} states"
        case Succession(each_law) | Trajectory(each_law):
            numbers = list(map(str, range(each_law[0].state_count)))
            return "; then ".join(law_text(x, numbers) for x, _ in groupby(each_law))
    raise NotImplementedError(type(law))


def _timetable(tests: laws.Timetable) -> str:
    repair = f", with {tests.repair_time:g} to repair" if tests.repair_time else ""
    return f"tests every {tests.interval:g} from {tests.first:g}{repair}"


def _value(value: Value) -> str:
    if "time" in uses(value):
        return "a formula of time"
    return figure(float(Valuation().value(value))) + " (uncertain)" * is_random(value)


def _distribution(distribution: lifetimes.Distribution) -> str:
    """As it is written in scipy, whose older kind of distribution does not show itself."""
    if not hasattr(distribution, "kwds"):
        return str(distribution)
    named = (f"{name}={value}" for name, value in distribution.kwds.items())
    return f"{distribution.dist.name}({', '.join([*map(str, distribution.args), *named])})"
