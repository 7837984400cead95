"""The probabilities of the levels and of meeting demands."""

from collections.abc import Iterator
from functools import partial

from ...measures.findings.fallback import levels_or_bounds
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import Demand, LevelProbabilities, Scalar, at_demand, demands_of
from ...measures.findings.outline import Outline
from ...model.criterion import phases_of
from ..topic import Json, Topic, fields
lazy from ..figures import chance, downtime, figure
lazy from ..plots import bars, charts
lazy from ..section import Cell, Chart, Illustration, Section, spread
lazy from ..wording import at_one_instant, in_focus, is_event, level_name, named, title

_FEW_LEVELS, _MOST_BARS = 6, 16
_ACCURACY = 1e-12


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    system, request = inquiry.system, inquiry.request
    if system.has_probabilities:
        yield levels_or_bounds(inquiry)
    for demand in request.demands if inquiry.found.of(LevelProbabilities) else ():
        yield Task(f"demand of {demand:.12g}", partial(at_demand, system, demand, request.exact))


def json(found: Findings) -> Json:
    entry = {
        key: value
        for levels in found.of(LevelProbabilities)
        for key, value in fields(levels).items()
    }
    if demands := demands_of(found):
        entry |= {"demand": demands[-1], "demands": demands}
    return entry


def sections(found: Findings) -> Iterator[Section]:
    for levels in found.of(LevelProbabilities):
        table = _table(levels, found.outline)._replace(pictures=_charts(levels, found.outline))
        yield at_one_instant(table, found.outline)
    yield from _demands(found)


def brief(found: Findings) -> Iterator[Section]:
    """A table without a title goes under the heading. The answer tells all about two levels."""
    for levels in found.of(LevelProbabilities):
        size = len(levels.state_probabilities)
        if 2 < size <= _FEW_LEVELS:
            table = _table(levels, found.outline)
            rows = [row[:3] for row in table.rows]
            yield Section("", table.header[:3], rows, is_ranking=False)
        elif size > 2 and not found.of(Demand):
            shown = [1 + j for j in spread(size - 1, "levels", _FEW_LEVELS - 2)[0]]
            header = "some of the levels", "availability", "unavailability"
            rows = [[level_name(found.outline, j), *_sides(levels, j)] for j in shown]
            yield Section("", header, rows, is_ranking=False)
    yield from _demands(found)


def _demands(found: Findings) -> Iterator[Section]:
    for demand, up, down, shortfall in found.of(Demand):
        row = [x for x in (_nearly_sure(up, down), down, shortfall) if x is not None]
        header = "availability", "unavailability", "expected shortfall"
        yield Section(f"At a demand of {demand:.12g}", header, [row], is_ranking=False)


def _table(levels: LevelProbabilities, outline: Outline) -> Section:
    if is_event(outline):
        outcomes = list(zip(outline.level_names or (), levels.state_probabilities, strict=True))
        return Section("The top event", ("outcome", "probability"), outcomes, is_ranking=False)
    each = levels.state_probabilities
    shown, notes = spread(len(each), "levels")
    rows = [[level_name(outline, j), each[j], *_sides(levels, j)] for j in shown]
    legend = [
        ("availability", "the probability of this level or a higher one"),
        ("unavailability", "the probability of a lower level"),
    ]
    first = "level (performance)" if outline.performance else "level"
    header = first, "probability", "availability", "unavailability"
    return Section("Levels", header, rows, [*notes, *_expected(levels)], legend, is_ranking=False)


def _sides(levels: LevelProbabilities, level: int) -> tuple[Cell, Cell]:
    down = levels.unavailability[level]
    return _nearly_sure(levels.availability[level], down), down


def _nearly_sure(up: Scalar, down: Scalar) -> Scalar | str:
    """The availability; but by its complement where its own last digits would be rounding."""
    return f"1 - {figure(down)}" if isinstance(down, float) and 0 < down < _ACCURACY else up


def _charts(levels: LevelProbabilities, outline: Outline) -> list[Illustration]:
    each = list(map(float, levels.state_probabilities))
    if len(each) <= 2:
        return []
    if len(each) > _MOST_BARS:
        return [Chart(lambda ax: charts.levels(ax, each, (), outline.performance), 3.2)]
    figures = [(level_name(outline, level), x) for level, x in enumerate(each)]
    return [lambda: bars.bars(figures, "probability", linear=False)]


def _expected(levels: LevelProbabilities) -> Iterator[str]:
    if levels.expected_performance is not None:
        yield f"The expected performance is {figure(levels.expected_performance)}."


def sentences(found: Findings) -> Iterator[str]:
    outline = found.outline
    for demand, up, down, _ in found.of(Demand):
        yield _availability(found, f"meets a demand of {demand:.12g}", up, down)
    # Between proof tests one instant misleads, so the average speaks, unless it was not reached.
    for levels in found.of(LevelProbabilities) if found.limits or not outline.proof_tested else ():
        size = len(levels.state_probabilities)
        for level in in_focus(found) if found.request.levels or not found.request.demands else ():
            up = levels.availability[level] if level < size else 0.0
            down = levels.unavailability[level] if level < size else 1.0
            if is_event(outline):
                yield _occurrence(found, down)
            elif level <= len(phases := phases_of(outline.level_names)):
                goal = "its mission" if level == len(phases) else phases[level - 1]
                yield (
                    f"{title(found)} completes {goal} with probability {figure(up)}, and fails "
                    f"before that with {figure(down)}."
                )
            else:
                yield _availability(found, _reaching(outline, level, size), up, down)
        if (
            size > _FEW_LEVELS
            and found.request.is_by_default
            and not phases_of(outline.level_names)
        ):
            yield f"That is the middle of {size:,} levels; name yours with --demand or --level."
        yield from _expected(levels)


def _reaching(outline: Outline, level: int, size: int) -> str:
    name, is_highest = level_name(outline, level), level >= size - 1
    if outline.performance and not outline.level_names and level < size:
        return f"delivers {outline.performance[level]:.12g}{'' if is_highest else ' or more'}"
    if size <= 2 and name == "1":
        return "works"
    return f"is at level {name}{'' if is_highest else ' or higher'}"


def _availability(found: Findings, state: str, up: Scalar, down: Scalar) -> str:
    shown = _nearly_sure(up, down)
    chance_up = shown if isinstance(shown, str) else figure(shown)
    text = f"{title(found)} {state} with probability {chance_up}"
    if not down:
        return f"{text}, and has no downtime."
    rest, lost = f"the other {figure(down)}", f"{downtime(down)} of downtime a year"
    if found.outline.context.has_mission_time:
        return f"{text} at the mission time; if it stayed so, {rest} would be {lost}."
    return f"{text}; {rest} is {lost}."


def _occurrence(found: Findings, probability: Scalar) -> str:
    name = named(found.outline, found.name) + title(found).removeprefix(found.name)
    text = f"{name} occurs with probability {chance(probability)}."
    if found.outline.context.is_sequence or not probability:
        return text
    return f"{text} As an unavailability, that is {downtime(probability)} of downtime a year."


TOPIC = Topic(tasks, json, sections, sentences, brief=brief)
