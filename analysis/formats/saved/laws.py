"""Laws as JSON. A quantity is listed once and then known by its number, so it stays shared."""

import functools
import math
from numbers import Integral, Real

import numpy as np
lazy from scipy import stats

from mdd.errors import InputError
from mdd.io.container import entry, expect, list_of
from mdd.support.limits import paced

from ...model.laws.arguments import checked_timetable
from ...model.laws.chain import MOST_SEEN, MOST_STATES, Chain
from ...model.laws.law import Between, Categorical, Law, Markov, Share
from ...model.laws.lifetimes import Distribution, Hazard, Lifetime, Weibull
from ...model.laws.operations import DEVIATES, FUNCTIONS, REQUIREMENTS
from ...model.laws.proof_tests import ProofTested
from ...model.laws.quantity import TIME, Quantity, Value, as_value
from ...model.laws.succession import Succession
from ...model.laws.trajectory import Trajectory
from ...model.mission import checked_duration


class LawWriter:
    def __init__(self) -> None:
        self.quantities: list[list[object]] = []
        self.version = 1
        """The earliest of the format that has all the laws so far."""
        self._numbers: dict[Quantity, int] = {}

    def describe(self, law: Law) -> list[object]:
        # A subclass may behave in any way.
        if type(law) is Categorical:
            return ["probabilities", [None if p is None else self.value(p) for p in law.row]]
        if type(law) is Markov:
            rates = [list(map(self.value, row)) for row in law.rates]
            return ["markov", rates, self.describe(law.initial)]
        if type(law) is Weibull:
            return ["weibull", *map(self.value, law.parameters)]
        if type(law) is Share:
            return ["share", self.value(law.share), self.describe(law.law)]
        if type(law) is Between:
            return ["between", self.describe(law.worst), self.describe(law.best)]
        if type(law) is Lifetime:
            return ["lifetime", *_describe_distribution(law.distribution)]
        self.version = 2
        if type(law) is ProofTested:
            return ["proof tested", *map(self.value, law.parameters), law.timetables]
        if type(law) is Hazard:
            return ["hazard", self.value(law.share), self.describe(law.law)]
        if type(law) is Chain:
            steps = [[*step, self.value(rate)] for *step, rate in law.transitions]
            return ["chain", law.seen, steps, law.state_count]
        if type(law) is Succession:
            settings = list(map(self.value, law.dormancies)), self.value(law.switch)
            return ["succession", list(map(self.describe, law.laws)), *settings]
        if type(law) is Trajectory:
            return ["trajectory", list(map(self.describe, law.laws)), law.durations]
        raise InputError(f"its law is a {type(law).__name__}")

    def value(self, value: Value) -> object:
        if not isinstance(value, Quantity):
            return float(value)
        stack = [value]
        while stack:
            quantity = stack.pop()
            if quantity in self._numbers:
                continue
            operands = [x for x in quantity.operands if isinstance(x, Quantity)]
            if missing := [x for x in operands if x not in self._numbers]:
                stack += [quantity, *missing]
            else:
                self.quantities.append([quantity.operation, *map(self.value, quantity.operands)])
                self._numbers[quantity] = len(self._numbers)
                if quantity.operation == "periodic-test" and len(quantity.operands) > 4:
                    self.version = 2
        return [self._numbers[value]]


class LawReader:
    def __init__(self, described: object) -> None:
        self._quantities: list[Quantity] = []
        for operation, *operands in paced(list_of(described, list)):
            _check_operation(expect(operation, str), len(operands))
            quantity = Quantity(operation, *map(self.value, operands))
            self._quantities.append(TIME if operation == "time" else quantity)

    def restore(self, described: object) -> Law:
        match described:
            case ["probabilities", list(row)] if row and row.count(None) <= min(1, len(row) - 1):
                return Categorical(tuple(None if p is None else self.value(p) for p in row))
            case ["markov", list(rows), ["probabilities", list(row)] as start]:
                rates = tuple(tuple(map(self.value, each)) for each in list_of(rows, list))
                initial = self.restore(start)
                if isinstance(initial, Categorical) and _are_rates(rates, len(row)):
                    return Markov(rates, initial)
            case ["weibull", scale, shape, shift]:
                return Weibull(*map(self.value, (scale, shape, shift)))
            case ["share", share, whole] if (law := self.restore(whole)).state_count == 2:
                return Share(self.value(share), law)
            case ["between", low, high]:
                worst, best = self.restore(low), self.restore(high)
                if worst.state_count == best.state_count:
                    return Between(worst, best)
            case ["lifetime", str(name), list(arguments), dict(keywords)]:
                return Lifetime(_restore_distribution(name, arguments, keywords))
        return self._restore_later(described)

    def _restore_later(self, described: object) -> Law:
        """Those that version 2 has added."""
        match described:
            case ["proof tested", rate, coverage, [_, *_] as tests]:
                timetables = tuple(checked_timetable(*each) for each in list_of(tests, list))
                return ProofTested(self.value(rate), self.value(coverage), timetables)
            case ["hazard", share, whole] if isinstance(
                law := self.restore(whole), Lifetime | Weibull
            ):
                return Hazard(self.value(share), law)
            case ["chain", list(seen), list(listed), int(count)]:
                steps = [(s, r, ways, self.value(x)) for s, r, ways, x in list_of(listed, list)]
                if _is_chain(list_of(seen, int), steps, count):
                    return Chain(seen, steps, count)
            case ["succession", [_, *_] as laws, list(shares), switch] if len(laws) == len(shares):
                dormancies = list(map(self.value, shares))
                return Succession(list(map(self.restore, laws)), dormancies, self.value(switch))
            case ["trajectory", [_, *_] as laws, list(times)] if len(laws) == len(times):
                return Trajectory(list(map(self.restore, laws)), list(map(checked_duration, times)))
        raise ValueError(f"{described!r:.60} is no law")

    def value(self, described: object) -> Value:
        if isinstance(described, list):
            (number,) = described
            return entry(self._quantities, number)
        return as_value(described, "a law's parameter")


def _are_rates(rates: tuple[tuple[Value, ...], ...], size: int) -> bool:
    is_square = len(rates) == size and all(len(row) == size for row in rates)
    return is_square and all(row[state] == 0 for state, row in enumerate(rates))


def _is_chain(seen: list[int], steps: list[tuple[int, int, int, Value]], count: int) -> bool:
    states = range(len(seen))
    fits = 0 < len(seen) <= MOST_STATES and count <= MOST_SEEN and set(seen) <= set(range(count))
    numbers = (list_of(list(step[:3]), int) for step in steps)
    return fits and all(
        s != r and s in states and r in states and 0 < n <= MOST_STATES for s, r, n in numbers
    )


@functools.lru_cache(maxsize=256)
def _check_operation(operation: str, operand_count: int) -> None:
    """Tries the operation out; too many or too few operands raise TypeError or ValueError."""
    operands = [np.float64(1 + place) for place in range(operand_count)]
    with np.errstate(all="ignore"):
        if operation in REQUIREMENTS:
            REQUIREMENTS[operation][0](*operands)
        if operation in FUNCTIONS:
            FUNCTIONS[operation](*operands)
        elif operation in DEVIATES:
            DEVIATES[operation].mean(*operands)
        elif operation != "time" or operands:
            raise ValueError(f"unknown operation {operation!r}")


def _family(name: object) -> Distribution | None:
    family = vars(stats).get(name) if isinstance(name, str) else None
    return family if isinstance(family, stats.rv_continuous | stats.rv_discrete) else None


def _describe_distribution(distribution: Distribution) -> list[object]:
    own: Distribution = getattr(distribution, "dist", distribution)
    family = _family(getattr(own, "name", None))
    if family is None or type(own) is not type(family) or (own.a, own.b) != (family.a, family.b):
        raise InputError(
            f"its lifetime is a {type(own).__name__}, and a file can hold only a named "
            "distribution of scipy.stats, such as weibull_min(2, scale=1000)"
        )
    arguments = list(map(_parameter, getattr(distribution, "args", ())))
    keywords = {key: _parameter(x) for key, x in getattr(distribution, "kwds", {}).items()}
    return [own.name, arguments, keywords]


def _parameter(given: object) -> object:
    if isinstance(given, Integral):
        return int(given)
    if isinstance(given, Real) and math.isinf(given):  # as the open end of a truncated normal
        return str(float(given))
    return as_value(given, "its lifetime's parameter")


def _restore_parameter(described: object) -> object:
    return float(str(described)) if described in ("inf", "-inf") else _parameter(described)


def _restore_distribution(
    name: str, arguments: list[object], keywords: dict[str, object]
) -> Distribution:
    if (family := _family(name)) is None:
        raise ValueError(f"scipy.stats has no distribution {name!r}")
    named = {key: _restore_parameter(x) for key, x in keywords.items()}
    return family(*map(_restore_parameter, arguments), **named)
