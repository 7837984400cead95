"""Is there enough capacity? The shortfalls over a curve of demands."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdd.errors import InputError
from mdd.support.arrays import Floats

from ...formats.decisions.demands import DemandCurve, Demands, demand_curve
from ...model.checks import checked_list
from ...solve.columns import named
from ...solve.query import Query
from ...solve.scenarios import Probabilities, fixed
from ...system import System, ask, checked_system

_KINDS_CREDITED = 20
_NEAR = 1e-10  # a demand this close above a performance may be that performance, rounded
_SAME = 1e-12  # expectations this close are equal
_HALVINGS = 50


class Adequacy(NamedTuple):
    """How a system meets a curve of demands. Times are in the unit of the durations.

    Attributes
    ----------
    loss_of_load_expectation
        LOLE: the expected time with a shortfall; without durations, the number of such periods.
    loss_of_load_probability
        LOLP: that, as a share of the whole `duration`.
    expected_shortfall
        EENS: the expected shortfall, times its duration.
    periods, duration, peak_demand
        The number of demands, the sum of their durations, and the highest of them.
    shares
        By component, largest first: the share of the expected shortfall that would go if it were
        always at its best. They need not sum to 1, since a shortfall often has several causes.
    capacity_credits
        ELCC, by component: the most that can be added to every demand before the loss of load
        expectation exceeds what it is with the component at its worst.
    """

    loss_of_load_expectation: float
    loss_of_load_probability: float
    expected_shortfall: float
    periods: int
    duration: float
    peak_demand: float
    shares: Mapping[str, float]
    capacity_credits: Mapping[str, float]


def adequacy(
    system: System,
    demands: Demands,
    durations: ArrayLike | None = None,
    *,
    credit: str | Iterable[str] | None = None,
    probabilities: Probabilities = None,
) -> Adequacy:
    """How often and how far the system's performance falls short of a curve of demands.

    Parameters
    ----------
    demands
        One for each period; or pairs of a demand and its duration, or a dict of them; or a table,
        as a path or a DataFrame.
    durations
        One for each demand. By default each is 1.
    credit
        The components whose capacity credit is wanted. By default the 20 with the largest shares,
        where equal units of a sum count as one.

    Returns
    -------
    Adequacy

    Raises
    ------
    InputError
        If a demand is not a finite number, a duration is negative, or probabilities are missing.
    LimitError
        If the work does not fit the system's limits.

    Examples
    --------
    >>> units = [ra.Component(name, 0.5, performance=[0, 10]) for name in "ab"]
    >>> found = ra.adequacy(ra.System(ra.total(*units)), [8, 15])
    >>> found.loss_of_load_expectation, found.expected_shortfall
    (1.0, 8.25)
    """
    checked_system(system)
    *_, found = drafts_of_adequacy(system, demand_curve(demands, durations), credit, probabilities)
    return found


def drafts_of_adequacy(
    system: System,
    curve: DemandCurve,
    credit: str | Iterable[str] | None = None,
    probabilities: Probabilities = None,
) -> Iterator[Adequacy]:
    """The totals; then with the shares; then with the credits."""
    query = ask(system, probabilities)
    if query.scenarios.size is not None:
        raise InputError("adequacy is for one scenario, not for a batch")
    curve, parts = curve.in_units_of(system.model), system.as_written.columns
    if credit is not None:
        asked = checked_list("credit=", [credit] if isinstance(credit, str) else credit)
        credit = [parts.components[parts.number(name)].name for name in asked]
    study = _Study(query, curve)
    expectation, shortfall = study.expectation(), study.shortfall()
    duration, periods, peak = math.fsum(curve.durations), len(curve.demands), max(curve.demands)
    chance = min(expectation / duration, 1.0)
    yield (found := Adequacy(expectation, chance, shortfall, periods, duration, peak, {}, {}))

    def forcing(name: str, state: int) -> _Study:
        """For a member of a group, which is no variable."""
        forced = ask(system, {**named(probabilities), name: fixed(state)})
        return _Study(forced._replace(limits=query.limits), curve)

    numbers, savings = query.columns.numbers, study.supply.savings(study.shortfalls())
    saved = {
        part.name: float(savings[numbers[part.name]])
        if part.name in numbers
        else shortfall - forcing(part.name, part.state_count - 1).shortfall()
        for part in parts.components
    }
    shares = {name: x / shortfall if shortfall else 0.0 for name, x in saved.items()}
    ranked = sorted(shares, key=lambda name: -float(f"{shares[name]:.9g}"))
    yield (found := found._replace(shares={name: shares[name] for name in ranked}))

    kinds: dict[Hashable, list[str]] = {}
    for name in ranked if credit is None else credit:
        kind = study.supply.kind(numbers[name]) if name in numbers else name
        kinds.setdefault(kind, []).append(name)
    chosen = list(kinds.values())[: _KINDS_CREDITED if credit is None else None]
    without = study.supply.without([numbers[x] for x, *_ in chosen if x in numbers])
    credits: dict[str, float] = {}
    for names in chosen:
        if names[0] in numbers:
            risk = study.expectation(next(without))
        else:
            risk = forcing(names[0], 0).expectation()
        credits |= dict.fromkeys(names, study.headroom(risk))
    yield found._replace(capacity_credits=credits)


class _Study:
    """A supply beside the demands, which rise."""

    def __init__(self, query: Query, curve: DemandCurve) -> None:
        self.supply, structure = query.supply(), query.structure
        self._performance = self.supply.values / float(structure.scale or 1)
        order = np.argsort(curve.demands)
        demands, durations = np.array(curve.demands)[order], np.array(curve.durations)[order]
        self._demands, self._durations = demands[durations > 0], durations[durations > 0]
        met, nearly = (self._meeting(-share * abs(self._demands)) for share in (0, _NEAR))
        for period in np.flatnonzero(met != nearly):
            threshold = structure.threshold_of_demand(float(self._demands[period]))
            if (place := np.searchsorted(self.supply.values, threshold)) < met[period]:
                self._demands[period] = self._performance[place]

    def expectation(self, distribution: Floats | None = None) -> float:
        below = _below(self.supply.distribution if distribution is None else distribution)
        return float(below[self._meeting(0)] @ self._durations)

    def shortfall(self) -> float:
        return float(self.supply.distribution @ self.shortfalls())

    def shortfalls(self) -> Floats:
        """At each performance: its shortfall over all periods, summed from the top."""
        points = np.union1d(self._performance, self._demands)
        ending = np.bincount(np.searchsorted(points, self._demands), self._durations, len(points))
        strips = np.cumsum(ending[:0:-1]) * np.diff(points)[::-1]
        above: Floats = np.append(np.cumsum(strips)[::-1], 0)
        return above[np.searchsorted(points, self._performance)]

    def headroom(self, expectation: float) -> float:
        """The most that can be added to every demand before that expectation is exceeded."""
        below, allowed = _below(self.supply.distribution), expectation * (1 + _SAME)
        if below[-1] * self._durations.sum() <= allowed:
            return math.inf
        size = abs(self._performance).max() + abs(self._demands).max() or 1.0
        low, high = -2 * size, 2 * size
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            fits = below[self._meeting(middle)] @ self._durations <= allowed
            low, high = (middle, high) if fits else (low, middle)
        return round(float(low), 12 - math.ceil(math.log10(size))) + 0.0

    def _meeting(self, added: float | Floats) -> NDArray[np.intp]:
        """For each demand, the first performance that meets it."""
        return self._performance.searchsorted(np.asarray(self._demands + added))


def _below(distribution: Floats) -> Floats:
    return np.append(0, np.cumsum(distribution))
