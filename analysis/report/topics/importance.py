"""Which components matter most."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial

from ...measures.findings.bounded import RankingBounds, ranking_bounds
from ...measures.findings.fallback import exact_or_bounded
from ...measures.findings.importance import MEASURES, Ranking, Subject, ranking, subjects
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import LevelProbabilities, is_beyond_limits
from ...measures.findings.outline import Outline
from ...solve.query import NeedsDiagramError
from ..figures import as_float, downtime, figure, joined, percent
from ..plots.bars import bars
from ..section import Cell, Section
from ..topic import Topic
from ..wording import (
    at_one_instant,
    described,
    falling,
    focus,
    has_descriptions,
    improve_first,
    in_focus,
    is_event,
    is_ranked_by_mean,
    is_tie,
    leaders,
    level_name,
    named,
)

_BARS = 12
_MOST_CHARTS = 5
_STEPS = {
    +1: "steps one state up",
    "both": "steps one state down or up",
    "best": "is fully repaired",
    "worst": "fails fully",
    "all": "steps to any other state",
}


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    for each in subjects(inquiry.system, inquiry.request, inquiry.levels):
        about = f"for {each.change}" if each.change else f"at level {each.level}"
        yield Task(f"importance {about}", partial(_find, inquiry, each))


def _find(inquiry: Inquiry, about: Subject) -> Iterator[object]:
    arguments = inquiry.system, inquiry.request, about
    exact, bounded = partial(ranking, *arguments), partial(ranking_bounds, *arguments)
    level = about.level or (about.change and about.change.threshold)
    if isinstance(level, int):
        return exact_or_bounded(inquiry.system, inquiry.request, level, exact, bounded)
    if is_beyond_limits(inquiry.found):
        raise NeedsDiagramError
    return exact()


def sections(found: Findings) -> Iterator[Section]:
    """That of the level which the answer is about comes first."""
    level = focus(found)
    tables = sorted(found.of(Ranking), key=lambda table: table.level not in (level, None))
    for number, table in enumerate(tables):
        section = _of_components(table, found.outline)
        top = [(named(found.outline, str(x[0])), x[1]) for x in section.rows[:_BARS]]
        if number < _MOST_CHARTS and not is_tie(table):
            section = section._replace(pictures=[partial(bars, top, section.header[1])])
        yield at_one_instant(described(section, found.outline), found.outline)
        if table.steps:
            yield _of_steps(table, found.outline)


def brief(found: Findings) -> Iterator[Section]:
    if found.request.asks_for_measures:
        yield from sections(found)
    if found.request.asks_for_measures or is_ranked_by_mean(found):
        return
    wanted = ("removable-share", "structural" * bool(found.outline.without_probabilities))
    others = () if has_descriptions(found.outline) else ("birnbaum", "raw", "rrw")
    for table in found.of(Ranking):
        if table.level in in_focus(found):
            section = _of_components(table, found.outline)
            kept = [0, *(n for n, x in enumerate(table.measures, 1) if x in (*wanted, *others))]
            header, *rows = ([row[n] for n in kept] for row in (section.header, *section.rows))
            yield described(Section(section.title, [*map(str, header)], rows), found.outline, True)


def _of_components(table: Ranking, outline: Outline) -> Section:
    legend = [(MEASURES[name].heading, MEASURES[name].meaning) for name in table.measures]
    columns = list(table.measures.values())
    rows: list[list[Cell]] = [[name, *(column[name] for column in columns)] for name in columns[0]]
    notes = [] if table.joint_with is None else [f"Joint importance is with {table.joint_with}."]
    notes += [f"DIRI out of state {s}: {figure(x)}" for s, x in (table.diri or {}).items()]
    header = ["component", *(heading for heading, _ in legend)]
    title = f"Importance {subject(table, outline)}"
    return Section(title, header, sorted(rows, key=_rank), notes, legend)


def _of_steps(table: Ranking, outline: Outline) -> Section:
    steps, states = table.steps or {}, outline.states
    columns = list(steps.values())
    rows: list[list[Cell]] = [
        [name, states[name][state], *(column.get(name, {}).get(state, "") for column in columns)]
        for name, figures in columns[0].items()
        for state in figures
    ]
    header = ["component", "out of state", *(MEASURES[name].heading for name in steps)]
    title = "The same for each step, where a component has several"
    return Section(title, header, sorted(rows, key=_rank))


def _rank(row: list[Cell]) -> list[float]:
    """The highest first figure on top, and the undefined last. Rounding does not break ties."""
    return [_descending(cell) for cell in row if not isinstance(cell, str)]


@lru_cache(maxsize=1024)  # a large system has many components alike
def _descending(cell: float | Fraction) -> float:
    number = as_float(cell)
    return math.inf if math.isnan(number) else -float(f"{number:.9e}")


def subject(table: Ranking | RankingBounds, outline: Outline) -> str:
    change, step = table.change or "", table.step
    if table.level is not None:
        rising = f"reaching level {level_name(outline, table.level)}"
        change = rising if change.startswith("reaches") else falling(outline, table.level)
    if step is None or step == -1:
        return f"for {change}"
    if isinstance(step, str) or step in _STEPS:
        return f"for {change}, when a component {_STEPS[step]}"
    direction = "up" if step > 0 else "down"
    return f"for {change}, when a component steps {abs(step)} states {direction}"


def sentences(found: Findings) -> Iterator[str]:
    if is_ranked_by_mean(found):
        return
    outline, level = found.outline, focus(found)
    for table in [x for x in found.of(Ranking) if x.level in (level, None)][:1]:
        measure, figures = next(iter(table.measures.items()))
        names, highest = leaders(figures.items())
        if names and measure == "removable-share":
            yield improve_first(outline, names, _gain(found, level, highest))
        elif names:
            who = joined([named(outline, name) for name in names], "and", 4)
            yield (
                f"Most important {subject(table, outline)} {'are' if names[1:] else 'is'} {who}: "
                f"{MEASURES[measure].heading} {figure(highest, 3)}."
            )
            if lacking := [name for name, x in figures.items() if math.isnan(as_float(x))]:
                yield f"That leaves out {joined(lacking, 'and', 4)}, for which it is undefined."


def _gain(found: Findings, level: int, share: float) -> str:
    outline = found.outline
    if is_event(outline):
        return f"{percent(share)} of the top event's probability"
    known = [
        x.unavailability[level]
        for x in found.of(LevelProbabilities)
        if level < len(x.unavailability)
    ]
    is_clear = outline.level_count == 2 or (known and len(in_focus(found)) == 1)
    where = "" if is_clear else f" below level {level}"
    if not known or outline.context.has_mission_time:
        whole = f"probability of being{where}" if where else "unavailability"
        return f"{percent(share)} of the {whole}"
    return f"{percent(share)} of the downtime{where}, or {downtime(share * known[0])} a year"


TOPIC = Topic(
    tasks, lambda found: {"importance": found.of(Ranking)}, sections, sentences, brief=brief
)
