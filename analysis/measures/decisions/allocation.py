"""Where should the money go? The best choice of one option for each of some components."""

import math
import warnings
from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from itertools import repeat
from numbers import Real
from typing import NamedTuple

import numpy as np

from mdd.errors import InputError, InputWarning, LimitError
from mdd.support.arrays import Floats

from ...formats.decisions.options import Option, Options, read
from ...formats.tabular.table import listed
from ...model.checks import located
from ...model.component import Component
from ...model.copies import sum_of_copies, terms_of_sums, with_totals
from ...model.model import Model
from ...solve.columns import Columns, named
from ...solve.fronts.combined import Combined
from ...solve.fronts.designs import UNBEATABLE, Designs, Integers, Offers, merit
from ...solve.fronts.module import Bar
from ...solve.query import AT_OR_ABOVE, Query
from ...solve.scenarios import Given, Probabilities, Scenarios
from ...system import System, ask, ask_structure, checked_system

_DIGITS = Context(15)  # those of a computed cost that are not noise
_WHOLE_DIGITS = 17  # of the dearest design, once costs are integers
_SLACK = 1e-12
_ONE_SCENARIO = "an allocation is for one scenario, not for a batch"
_MOST_CHOICES = 100_000  # on the whole front


class Point(NamedTuple):
    cost: float
    availability: float
    unavailability: float
    choices: Mapping[str, str] | None


class Allocation(NamedTuple):
    """The best design for a budget or a target, and the best for any other.

    Attributes
    ----------
    choices
        The name of the option for each listed component.
    cost, availability, unavailability
        With those options.
    optimal
        Whether it is proved that no design is better. It is False only at a limit.
    bound
        For a budget, an availability that no design within it exceeds. For a target, a cost below
        which no design reaches it. It is the design's own if that is `optimal`.
    front
        The designs that are more available than any that costs no more, the cheapest first. Each
        has a ``cost``, an ``availability``, an ``unavailability`` and its ``choices``; these are
        None if the front would hold over 100,000 of them.
    front_is_complete
        False if a limit left it open whether some of them can be beaten.
    """

    choices: Mapping[str, str]
    cost: float
    availability: float
    unavailability: float
    optimal: bool
    bound: float
    front: Sequence[Point]
    front_is_complete: bool


def allocate(
    system: System,
    options: Options,
    *,
    budget: float | None = None,
    target: float | None = None,
    level: int | None = None,
    demand: float | None = None,
    probabilities: Probabilities = None,
) -> Allocation:
    """Choose one option for each listed component: the most available design within a budget, or
    the cheapest that reaches a target availability.

    Parameters
    ----------
    options
        A table, as a path or a DataFrame, with the columns ``component``, ``option``, ``cost``, and
        ``availability``, ``p0, p1, ...`` or ``copies``. Or a dict by component of dicts by option,
        each with a ``cost`` and any of ``availability``, ``unavailability``, ``probabilities`` and
        ``copies``. Copies are in parallel: the best of them counts, unless the component's
        performance is a term of a sum, where they add up.
    level, demand
        What counts as available; by default level 1.

    Returns
    -------
    Allocation
        Where the proof takes longer than about half a minute, or than the system's time limit if
        it has one, the best design so far with a guaranteed `bound`.

    Raises
    ------
    InputError
        If an option does not fit its component, or no design meets the budget or the target.
    LimitError
        If the diagram does not fit the system's limits, or they end before any design is found.

    Examples
    --------
    >>> pump, valve = ra.Component("pump", 0.5), ra.Component("valve", 0.75)
    >>> spares = {"one": {"cost": 1}, "two": {"cost": 2, "copies": 2}}
    >>> system = ra.System(ra.series(pump, valve))
    >>> found = ra.allocate(system, {"pump": spares, "valve": spares}, budget=3)
    >>> found.choices, found.availability
    ({'pump': 'two', 'valve': 'one'}, 0.5625)
    """
    checked_system(system)
    return allocation(system, read(options), budget, target, level, demand, probabilities)


def allocation(
    system: System,
    options: Sequence[Option],
    budget: float | None,
    target: float | None,
    level: int | None = None,
    demand: float | None = None,
    probabilities: Probabilities = None,
) -> Allocation:
    """The same for options that have been read."""
    if (budget is None) == (target is None):
        raise InputError("give either a budget or a target")
    catalogue = _Catalogue(system, options, probabilities)
    _warn_of_forced_purchases(system, catalogue.options, named(probabilities))
    if demand is None and catalogue.added:  # more copies make more levels
        query = ask_structure(system).meeting(level, None)
        least = (query.threshold or 0) / (query.structure.scale or 1)
        query = catalogue.query.meeting(None, float(least))._replace(subject=query.subject)
    else:
        query = catalogue.query.meeting(level, demand)
    goal = _Budget(budget, catalogue) if target is None else _Target(target)
    cascade, chosen = query.modules(AT_OR_ABOVE, two_valued=True)
    found = Combined(cascade, chosen, catalogue.offers(), goal.bar, query.limits)
    row, best = goal.pick(found.front), goal.pick(found.ceiling)
    if row is None or best is None:
        dearest = catalogue.points(found.front)[-1]
        most = f"the highest availability is {dearest.availability:.12g}, for {dearest.cost:.12g}"
        if best is None or found.is_proved:
            so_far = "" if found.is_exact else "of those that were tried, "
            raise InputError(f"no design reaches {target:.12g} at {query.subject}: {so_far}{most}")
        raise LimitError(f"no design that reaches {target:.12g} was found in time; so far {most}")

    def points(rows: Integers, with_choices: bool = True) -> list[Point]:
        choices = catalogue.choices(found.picks(rows), len(rows)) if with_choices else None
        return catalogue.points(found.front.take(rows), choices)

    (point,), count = points(np.array([row])), len(found.front.costs)
    bar = goal.bar(found.front)
    is_open = merit(found.ceiling.chances[:, 0]) > bar.at(found.ceiling.costs)
    optimal = found.is_proved or not is_open.any()
    limit = point if optimal else catalogue.points(found.ceiling)[best]
    return Allocation(
        point.choices or {},
        *point[:3],
        optimal,
        limit.availability if target is None else limit.cost,
        points(np.arange(count), count * len(catalogue.options) <= _MOST_CHOICES),
        found.is_exact,
    )


def _warn_of_forced_purchases(
    system: System, options: Mapping[str, Sequence[Option]], given: Mapping[str, Given]
) -> None:
    """A list of upgrades seldom has a row for doing nothing, and then each must be bought."""

    def is_forced(name: str) -> bool:
        has_own = name in given or _component(system, name).row is not None
        if not has_own or not all(option.cost for option in options[name]):
            return False
        as_it_is = options[name][0]._replace(probabilities=None, copies=1)
        own = _distribution(system, as_it_is, given)[0]
        downs = ((x.probabilities or [own])[0] ** x.copies for x in options[name])
        return all(down < own * (1 - _SLACK) for down in downs)

    if forced := list(filter(is_forced, options)):
        note = (
            f"every design pays to improve {listed(forced)}; to allow leaving a component as it "
            "is, give it an option with the cost 0 and no probabilities"
        )
        warnings.warn(note, InputWarning, stacklevel=1)


class _Catalogue:
    """The options by component, the cheapest first. In a search, a cost is a whole number of a
    small unit, and counts from the cost of the cheapest design.
    """

    def __init__(
        self, system: System, options: Sequence[Option], probabilities: Probabilities
    ) -> None:
        if not options:
            raise InputError("there are no options")
        self.options: dict[str, list[Option]] = {option.component: [] for option in options}
        self._rows: dict[str, list[Floats]] = {name: [] for name in self.options}
        given = named(probabilities)
        self.added = added_up(system, options)
        for option in sorted(options, key=lambda option: option.cost):
            with located(option.where):
                row = _distribution(system, option, given)
            self.options[option.component].append(option._replace(cost=_DIGITS.plus(option.cost)))
            is_added = option.component in self.added
            self._rows[option.component].append(row if is_added else _best_of(row, option.copies))
        if self.added:
            system = self._with_totals(system)
        for name in dict.fromkeys(x.component for x in options if x.copies > 1):
            if name not in self.added and _component(system, name).exact_performance:
                note = f"of the copies of {name!r} the best counts, since it is no term of a sum"
                warnings.warn(note, InputWarning, stacklevel=1)
        self.query: Query = ask(system, given | {x: rows[0] for x, rows in self._rows.items()})
        if self.query.scenarios.size is not None:
            raise InputError(_ONE_SCENARIO)
        self.least = sum((own[0].cost for own in self.options.values()), Decimal(0))
        self.span = sum(own[-1].cost for own in self.options.values()) - self.least
        self.unit = Decimal(1).scaleb(self.span.adjusted() - _WHOLE_DIGITS)

    def _with_totals(self, system: System) -> System:
        """Turn the rows of the units that add up into those of their totals, in a new system."""
        totals = {}
        for name in self.added:
            offered = zip(self._rows[name], self.options[name], strict=True)
            sums = [sum_of_copies(_component(system, name), row, x.copies) for row, x in offered]
            totals[name] = sorted(set().union(*sums))
            self._rows[name] = [np.array([each.get(x, 0.0) for x in totals[name]]) for each in sums]
        model = system.model.as_written()
        expression, parts = with_totals(model.expression, model.components, totals)
        return system.with_model(Model(system.name, expression, parts))

    def offers(self) -> list[Offers]:
        columns, row = self.query.columns, self.query.scenarios.rows()
        found = [
            Offers(np.zeros(1, np.int64), x) for x in np.split(row, columns.starts[1:], axis=1)
        ]
        for name, own in self.options.items():
            costs = [round((option.cost - own[0].cost) / self.unit) for option in own]
            found[columns.number(name)] = Offers(np.array(costs), np.array(self._rows[name]))
        return found

    def choices(self, picks: Mapping[int, Integers], count: int) -> list[dict[str, str]]:
        numbers, cheapest = self.query.columns.numbers, np.zeros(count, int)
        by_component = (
            [own[pick].name for pick in picks.get(numbers[name], cheapest).tolist()]
            for name, own in self.options.items()
        )
        return [dict(zip(self.options, x, strict=True)) for x in zip(*by_component, strict=True)]

    def points(
        self, designs: Designs, choices: Sequence[Mapping[str, str]] | None = None
    ) -> list[Point]:
        costs = (float(_DIGITS.plus(self.least + self.unit * x)) for x in designs.costs.tolist())
        downs, ups = np.minimum(designs.chances[:, 0], 1).T.tolist()
        return list(map(Point, costs, ups, downs, choices or repeat(None), strict=False))


def added_up(system: System, options: Sequence[Option]) -> list[str]:
    """The components whose copies add their performances."""
    copied = dict.fromkeys(option.component for option in options if option.copies > 1)
    terms = terms_of_sums(system.model.as_written().expression) if copied else ()
    return [name for name in copied if name in terms]


def _component(system: System, name: str) -> Component:
    return system.components[system.columns.number(name)]


def _distribution(system: System, option: Option, given: Mapping[str, Given]) -> Floats:
    """That of one copy under the option. What is `given` replaces the model's probabilities."""
    name, grouping = option.component, system.model.grouping
    if grouping and name in grouping.hidden:
        raise InputError(f"{name!r} is in a group, and cannot be changed apart from the others")
    component = _component(system, name)
    if option.probabilities is not None and len(option.probabilities) != component.state_count:
        raise InputError(
            f"{name!r} has {component.state_count} states, so the option needs as many "
            f"probabilities (p0, p1, ...), not {len(option.probabilities)}"
        )
    instead = option.probabilities or given.get(name)
    if instead is None and component.row is None:
        lack = f"{name!r} has no probabilities of its own, so the option must give them"
        timed = ", or the model a mission_time (--mission-time)"
        raise InputError(lack + timed * bool(component.law and component.law.timed))
    row = Scenarios.of(Columns([component]), None if instead is None else {name: instead}).rows()
    if len(row) > 1:
        raise InputError(_ONE_SCENARIO)
    return np.asarray(row[0])


def _best_of(row: Floats, copies: int) -> Floats:
    """The distribution of the highest of so many states, by squaring. It never subtracts."""
    found = np.eye(1, len(row))[0]
    for bit in bin(copies)[2:]:
        found = _higher(found, found)
        found = _higher(found, row) if bit == "1" else found
    return np.asarray(found / found.sum())


def _higher(first: Floats, second: Floats) -> Floats:
    return np.asarray(first * np.cumsum(second) + second * np.append(0, np.cumsum(first)[:-1]))


class _Budget:
    _most: int

    def __init__(self, budget: float | None, catalogue: _Catalogue) -> None:
        if not isinstance(budget, Real | Decimal) or math.isnan(budget):
            raise InputError(f"the budget must be a number, not {budget!r:.60}")
        spare = Decimal(float(budget) * (1 + _SLACK / 100)) - catalogue.least
        if spare < 0:
            raise InputError(
                f"the cheapest design costs {float(catalogue.least):.12g}, "
                f"which is over the budget of {float(budget):.12g}"
            )
        self._most = int(min(spare, 2 * catalogue.span) / catalogue.unit)

    def pick(self, front: Designs) -> int | None:
        return int(np.searchsorted(front.costs, self._most, side="right")) - 1

    def bar(self, front: Designs) -> Bar:
        return Bar.under(self._most + 1, int(Bar.of_front(front).at(np.array(self._most))))


class _Target:
    _least: int

    def __init__(self, target: float) -> None:
        if not isinstance(target, Real | Decimal) or not 0 <= float(target) <= 1:
            raise InputError(f"the target is an availability, from 0 to 1, not {target!r:.60}")
        down = float(1 - Decimal(repr(float(target))))
        self._least = int(merit(np.array([[down * (1 + _SLACK), float(target)]]))[0])

    def pick(self, front: Designs) -> int | None:
        row = int(np.searchsorted(merit(front.chances[:, 0]), self._least))
        return row if row < len(front.costs) else None

    def bar(self, front: Designs) -> Bar:
        row = self.pick(front)
        return Bar.under(UNBEATABLE if row is None else int(front.costs[row]), self._least - 1)
