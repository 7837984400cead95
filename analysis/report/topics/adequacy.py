"""The shortfalls over a curve of demands."""

import math
from collections.abc import Iterator
from functools import partial

from ...measures.decisions.adequacy import Adequacy, drafts_of_adequacy
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ..figures import counted, figure, percent
from ..plots.bars import bars
from ..section import Cell, Section
from ..topic import Json, Topic
from ..wording import described, improve_first, leaders

_MOST_BARS = 15
_TOTALS = (
    ("LOLE", "the loss of load expectation: the expected time with a shortfall"),
    ("LOLP", "the loss of load probability: that time, as a share of all"),
    ("EENS", "the expected energy not served: the expected shortfall, times its duration"),
)
_COLUMNS = (
    ("share of EENS", "what would go if the component were always at its best"),
    ("capacity credit", "ELCC: what it lets every demand grow by, at the LOLE without it"),
)


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    if curve := inquiry.request.demand_curve:
        credit = inquiry.request.credit or None
        yield Task("demand curve", partial(drafts_of_adequacy, inquiry.system, curve, credit))


def json(found: Findings) -> Json:
    return {"demand_curve": next(iter(found.of(Adequacy)), None)}


def sections(found: Findings) -> Iterator[Section]:
    for each in found.of(Adequacy):
        row = each.loss_of_load_expectation, each.loss_of_load_probability, each.expected_shortfall
        title = f"Adequacy for {counted(each.periods, 'demand')}, up to {figure(each.peak_demand)}"
        unit = f"Times are in the unit of the durations, which sum to {figure(each.duration)}."
        notes = ["Each demand counts as one period." if _is_in_periods(each) else unit]
        yield Section(title, [x for x, _ in _TOTALS], [row], notes, _TOTALS, is_ranking=False)
        if each.shares:
            yield described(_components(each, found.request.credit), found.outline)


def _components(found: Adequacy, asked: tuple[str, ...]) -> Section:
    credits = found.capacity_credits
    rows: list[list[Cell]] = [
        [name, found.shares[name], credits.get(name, "")]
        for name in dict.fromkeys([*asked, *found.shares])
    ]
    notes = ["--credit NAME gives the capacity credit of any other."] * (len(credits) < len(rows))
    header = "component", *(name for name, _ in _COLUMNS)
    chart = partial(bars, [*found.shares.items()][:_MOST_BARS], "share of the expected shortfall")
    pictures = [chart] if any(found.shares.values()) else []
    return Section("What the shortfall is due to", header, rows, notes, _COLUMNS, pictures)


def _is_in_periods(found: Adequacy) -> bool:
    return found.duration == found.periods


def sentences(found: Findings) -> Iterator[str]:
    for each in found.of(Adequacy):
        expected = figure(each.loss_of_load_expectation)
        time = f"for a time of {expected} out of {figure(each.duration)}"
        if unit := found.request.demand_curve and found.request.demand_curve.time_unit:
            time = f"for {expected} of {each.duration:,.12g} {unit}"
        elif _is_in_periods(each):
            time = f"in {expected} of {counted(each.periods, 'period')}"
        yield (
            f"The system is expected to fall short of the demand {time} (LOLE), "
            f"and by {figure(each.expected_shortfall)} in all (EENS)."
        )
        names, share = leaders(each.shares.items())
        if names:
            yield improve_first(found.outline, names, f"{percent(share)} of the shortfall")
        for name in dict.fromkeys(found.request.credit):
            if (credit := each.capacity_credits.get(name)) is not None:
                amount = "any amount" if credit == math.inf else figure(credit)
                yield f"At the same risk, {name} lets every demand grow by {amount} (ELCC)."


TOPIC = Topic(tasks, json, sections, sentences)
