"""The best choice of options, and what any other sum of money would buy."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ...formats.decisions.options import Option
from ...measures.decisions.allocation import Allocation, Point
from ...measures.findings.outline import Outline
from ..figures import bounds, count, downtime, figure, joined, listing
from ..plots import charts
from ..section import Cell, Chart, Section
from ..topic import Json, fields
from ..wording import described, is_event, level_name

_MOST_CHANGES = 4
_INCOMPLETE = "A limit was reached: these are the best that were found, and some may be beaten."


class Goal(NamedTuple):
    budget: float | None
    target: float | None
    level: int | None
    demand: float | None


def json(found: Allocation, question: Goal, name: str) -> Json:
    return {"name": name, **fields(question), **fields(found)}


def sentences(found: Allocation, question: Goal, outline: Outline) -> Iterator[str]:
    if not found.front[-1].availability and found.front_is_complete:
        yield "Whichever options are chosen, the system never does what is asked."
    best = "best" if question.target is None else "cheapest"
    goal = f"reaches {question.target:.12g}" if question.target is not None else ""
    goal = goal or f"fits the budget of {_money(question.budget or 0)}"
    yield (
        f"The {best} design {'' if found.optimal else 'found '}that {goal} costs "
        f"{_money(found.cost)}. {_outcome(found, question, outline)}"
    )
    yield f"Choose {joined([f'{x!r} for {name}' for name, x in found.choices.items()], 'and', 6)}."
    if found.optimal:
        yield f"No design is {'better' if question.target is None else 'cheaper'}; that is proved."
    elif question.target is None:
        most = bounds(found.availability, found.bound)[1]
        yield f"It is not proved best, but no design within the budget exceeds {most}."
    else:
        least = bounds(found.bound, found.cost)[0]
        yield f"It is not proved cheapest, but no design under {least} reaches the target."
    for point in found.front[_place(found) + 1 :][: question.target is None]:
        yield f"The next step up costs {_money(point.cost)}, for {figure(point.availability)}."


def _outcome(found: Allocation, question: Goal, outline: Outline) -> str:
    if is_event(outline):
        return f"The top event then has the probability {figure(found.unavailability)}."
    need = ""
    if question.demand is not None:
        need = f" for a demand of {question.demand:.12g}"
    elif question.level and outline.level_count != 2:
        need = f" at level {level_name(outline, question.level)}"
    text = f"Its availability{need} is {figure(found.availability)}"
    if outline.context.has_mission_time or not found.unavailability:
        return f"{text}."
    return f"{text}: it falls short for {downtime(found.unavailability)} a year."


def _money(amount: float) -> str:
    return f"{amount:,.12g}"


def _cell(amount: float) -> Cell:
    """A number, by which a page can sort, unless a table would round it."""
    if amount.is_integer():
        return int(amount)
    return amount if float(figure(amount)) == amount else _money(amount)


def _place(found: Allocation) -> int:
    return bisect_left(found.front, found.cost, key=lambda point: point.cost)


def sections(
    found: Allocation, options: Sequence[Option], outline: Outline, most_points: int
) -> Iterator[Section]:
    costs = {(option.component, option.name): float(option.cost) for option in options}
    rows: list[list[Cell]] = [[*pair, _cell(costs[pair])] for pair in found.choices.items()]
    table = Section("Choices", ("component", "option", "cost"), rows, is_ranking=False)
    yield described(table, outline)
    yield _front(found, most_points)


def _front(found: Allocation, most: int) -> Section:
    """The designs next to the chosen one, and the two ends."""
    total, place = len(found.front), _place(found)
    near = sorted(range(total), key=lambda x: (x != place, 0 < x < total - 1, abs(x - place)))
    rows: list[list[Cell]] = [
        [_cell(x.cost), x.availability, x.unavailability, _changes(x, found)]
        for x in map(found.front.__getitem__, sorted(near[:most]))
    ]
    notes = [_INCOMPLETE] * (not found.front_is_complete)
    if len(rows) < total:
        notes.append(f"These are {len(rows)} of {count(total)} designs; --json has all.")
    costs, ups, downs, _ = zip(*found.front, strict=True)
    chosen = found.cost, found.availability, found.unavailability
    chart = Chart(partial(charts.front, costs=costs, ups=ups, downs=downs, chosen=chosen), 3.5)
    header = "cost", "availability", "unavailability", "differs in" * bool(found.front[0].choices)
    return Section("What the money buys", header, rows, notes, (), [chart], is_ranking=False)


def _changes(point: Point, found: Allocation) -> str:
    if point.cost == found.cost:
        return "(chosen)"
    pairs = (point.choices or {}).items()
    return listing([f"{name}: {x}" for name, x in pairs if x != found.choices[name]], _MOST_CHANGES)
