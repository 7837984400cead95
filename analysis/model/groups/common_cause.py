"""Common cause: each member fails alone, or together with others of its group.

Every set of members that can fail together has a *cause*, and the causes are independent.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Literal

from mdd.errors import InputError, InputWarning, LimitError
from mdd.support.distributions import complement
from mdd.support.limits import paced

from ..checks import checked_list
from ..component import Component
from ..expression import Expression
from ..laws.arguments import checked_share
from ..laws.law import Categorical, Law, Markov
from ..laws.lifetimes import Hazard, Lifetime, Weibull
from ..laws.proof_tests import ProofTested
from ..laws.quantity import Quantity, Valuation, Value, calculate
from ..structures import series
from .group import Group, GroupVariables, Pool, rates_of, size_text

type Parametrisation = Literal["beta", "mgl", "alpha", "phi"]

MOST_CAUSES = 1_000_000
_SUM_TOLERANCE = 1e-4
_ROUNDED_SUM = 0.02


def shares(
    model: Parametrisation, factors: Sequence[Value], size: int, point: Callable[[Value], float]
) -> dict[int, Value]:
    """For each k, the part of a member's failures that is due to one given set of k members."""
    parts: list[Value] = []
    if model == "beta":
        parts = [calculate("sub", 1.0, factors[0]), *[0.0] * (size - 2), factors[0]]
    elif model == "mgl":
        reached: Value = 1.0
        for factor in [*factors, 0.0]:
            parts.append(calculate("mul", reached, calculate("sub", 1.0, factor)))
            reached = calculate("mul", reached, factor)
    elif model == "alpha":
        weights = [calculate("mul", float(k), alpha) for k, alpha in enumerate(factors, 1)]
        whole = calculate("add", *weights)
        if point(whole) == 0:
            raise InputError("are all 0")
        parts = [calculate("div", weight, whole) for weight in weights]
    else:
        if abs((total := point(calculate("add", *factors))) - 1) > _SUM_TOLERANCE:
            raise InputError(f"sum to {total:.6g}, not 1")
        return {k: factor for k, factor in enumerate(factors, 1) if factor != 0}
    return {
        k: calculate("div", part, float(min(math.comb(size - 1, k - 1), 10**300)))
        for k, part in enumerate(parts, 1)
        if part != 0
    }


def cause_count(sizes: Iterable[int], members: int) -> int:
    return sum(math.comb(members, together) for together in sizes)


def causes(group: str, names: Sequence[str], together: int) -> Iterator[tuple[str, Sequence[int]]]:
    """The name of the cause of each set of so many members, and their places."""
    for places in paced(combinations(range(len(names)), together)):
        yield f"{group}[{' '.join(names[place] for place in places)}]", places


class CommonCause(Group):
    kind = "common_cause"
    has_causes = True

    def __init__(self, units: Iterable[Component], name: str, **given: object) -> None:
        given = {key: value for key, value in given.items() if value is not None}
        super().__init__(units)
        if len(given) != 1:
            raise InputError("common_cause takes one of beta, mgl, alpha and phi")
        if not isinstance(name, str):
            raise InputError(f"a group's name must be text, not {name!r:.60}")
        size, models = len(self.units), tuple[Parametrisation, ...](("beta", "mgl", "alpha", "phi"))
        self.model = next(model for model in models if model in given)
        listed = given[self.model]
        listed = [listed] if self.model == "beta" else checked_list(self.model, listed)
        if not 1 <= len(listed) <= (most := size - (self.model == "mgl")):
            raise InputError(
                f"{size} parts take 1 to {most} {self.model} factors, not {len(listed)}"
            )
        factors = [checked_share(each, f"a factor of {self.model}") for each in listed]
        self.settings = {"name": name, self.model: factors[0] if self.model == "beta" else factors}
        try:
            self._shares = shares(self.model, factors, size, lambda x: float(Valuation().value(x)))
        except InputError as error:
            raise InputError(f"the {self.model} factors {error}") from None
        total = sum(float(Valuation().value(x)) for x in factors)
        if self.model == "alpha" and abs(total - 1) > _ROUNDED_SUM:
            note = (
                f"the alpha factors of {self.name!r} sum to {total:.6g}, and are scaled to 1; the "
                "first is the share of the failures that strike one part"
            )
            warnings.warn(note, InputWarning, stacklevel=1)
        if (count := cause_count(self._shares, size)) > MOST_CAUSES:
            raise LimitError(
                f"the group {self.name!r} has {size_text(count)} causes, and the limit is "
                f"{MOST_CAUSES:,}"
            )
        self.is_repaired = any(unit.law and unit.law.may_recover for unit in self.units)
        self._definition = self._split(name)

    @property
    def assumption(self) -> str:
        names = ", ".join(unit.name for unit in self.units)
        return f"{names} have common causes of failure, by the {self.model} model"

    def define(self, alike: Mapping[Component, object]) -> GroupVariables:
        return self._definition

    def _split(self, group: str) -> GroupVariables:
        """The shares are of the least intensity; what a member has beyond that is its own."""
        intensities = _intensities(self.units)
        least = _least(intensities)
        variables, by_member = [], [list[Expression]() for _ in self.units]
        for together, share in ({1: 0.0} | self._shares).items():
            for name, places in causes(group, [unit.name for unit in self.units], together):
                intensity = calculate("mul", share, least)
                if together == 1 and (own := intensities[places[0]]) != least:
                    intensity = calculate("add", intensity, calculate("sub", own, least))
                law = _law([self.units[place] for place in places], intensity)
                variables.append(Component(name, law, mission_time=self.mission_time))
                for place in places:
                    by_member[place].append(variables[-1])
        pools = [Pool([x], series(*by_member[place])) for place, x in enumerate(self.members)]
        return GroupVariables(variables, pools)


def _intensities(units: Sequence[Component]) -> list[Value]:
    """What the shares are shares of: rates, probabilities, or all of one lifetime's hazard."""
    kinds, found = set(), list[Value]()
    for unit in units:
        law = unit.law
        if rates := rates_of(unit):
            kind, intensity = "rates", rates[0]
        elif isinstance(law, ProofTested):
            kind, intensity = "proof tests", law.rate
        elif isinstance(law, Lifetime | Weibull) and law == units[0].law:
            kind, intensity = "a lifetime", 1.0
        elif isinstance(law, Categorical) and law.state_count == 2:
            down, up = law.row
            kind, intensity = (
                "probabilities",
                calculate("sub", 1.0, up or 0.0) if down is None else down,
            )
        elif law is None and unit.row and unit.state_count == 2:
            kind, intensity = "probabilities", unit.row[0]
        else:
            raise InputError(
                f"for a common cause, {unit.name!r} needs two states, and a probability, a "
                "failure_rate with no other initial state, or the same lifetime as the others"
            )
        kinds.add(kind)
        found.append(intensity)
    if len(kinds) > 1:
        mixed = " and by ".join(sorted(kinds))
        raise InputError(f"parts with a common cause must be given alike, not by {mixed}")
    return found


def _law(units: Sequence[Component], intensity: Value) -> Law | list[float]:
    """That of a cause. Any member's test reveals it, and it is repaired as the slowest is."""
    first = units[0].law
    if tested := [unit.law for unit in units if isinstance(unit.law, ProofTested)]:
        timetables = tuple(dict.fromkeys(each for law in tested for each in law.timetables))
        return ProofTested(intensity, _least([x.coverage for x in tested]), timetables)
    if isinstance(first, Markov):
        repair = _least([rates[1] for rates in map(rates_of, units) if rates])
        return Markov(((0.0, repair), (intensity, 0.0)), first.initial)
    if isinstance(first, Lifetime | Weibull):
        return Hazard(intensity, first)
    if isinstance(intensity, Quantity):
        return Categorical((intensity, None))
    return [intensity, complement(intensity)]


def _least(values: Sequence[Value]) -> Value:
    distinct = list(dict.fromkeys(values))
    return distinct[0] if len(distinct) == 1 else calculate("min", *distinct)


def common_cause(
    parts: Iterable[Component],
    *,
    beta: Value | None = None,
    mgl: Sequence[Value] | None = None,
    alpha: Sequence[Value] | None = None,
    phi: Sequence[Value] | None = None,
    name: str = "CCF",
) -> tuple[Component, ...]:
    """Parts of which some failures strike several at once. Each keeps its rate, or its probability.

    Parameters
    ----------
    parts
        With two states each. Where they differ, the common failures are a share of the least.
    beta
        The share of a part's failures that strike all the parts.
    mgl
        Or the multiple Greek letters β, γ, ...: the share that strikes two or more, of those the
        share that strikes three or more, and so on.
    alpha
        Or the shares of all failure events that strike one part, two, and so on.
    phi
        Or, as in Open-PSA, the share for each single cause that strikes one part, two, and so on.
        They sum to 1, so with three parts or more a part may fail more often than by itself.
    name
        The causes are components of the system, with names such as ``CCF[A]`` and ``CCF[A B]``.

    Returns
    -------
    tuple
        A member for each part, to use in its place.

    Raises
    ------
    InputError
        If the parts are not given alike, or the factors do not fit them.
    LimitError
        If more than a million sets of parts can fail together.

    Examples
    --------
    >>> a, b = ra.common_cause([ra.Component(name, 0.99) for name in "AB"], beta=0.1)
    >>> round(ra.System(ra.parallel(a, b)).unavailability(), 6)
    0.001081
    """
    return CommonCause(parts, name, beta=beta, mgl=mgl, alpha=alpha, phi=phi).members
