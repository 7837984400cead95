"""How all topics speak of a system and its levels."""

from collections.abc import Iterable, Sequence
lazy import fractions

from ..measures.findings.inquiry import Findings
from ..measures.findings.outline import Outline
from ..model.criterion import EVENT_LEVELS
from .figures import as_float, bounds, counted, downtime, joined, listing
from .section import Section
lazy from ..measures.findings import importance

_TIE = 1e-9
_LONGEST_TEXT = 48
ONE_INSTANT = (
    "some parts are proof-tested: a figure that names no period is that of one instant, the "
    "mission time, and may be far from its mean"
)
MONOTONE = "The system is monotone: improving a component never lowers it."


def title(found: Findings) -> str:
    return found.name if found.file in (None, found.name) else f"{found.name} ({found.file})"


def heading(found: Findings) -> Section:
    outline = found.outline
    sizes = {"component": outline.component_count, "level": outline.level_count}
    size = ", ".join(counted(number, noun) for noun, number in sizes.items() if number is not None)
    notes = premises(outline)
    if outline.proof_tested and outline.context.has_mission_time:
        notes.append("figures that name no period or time are those at the mission time")
    if (lacking := outline.without_probabilities) and not is_ranked_by_mean(found):
        notes.append(f"No fixed probabilities for {listing(lacking)}: rankings are structural.")
    return Section(f"{title(found)}: {size}".removesuffix(": "), notes=notes)


def at_one_instant(section: Section, outline: Outline) -> Section:
    """With proof tests the answer is a mean, so a table that is none must say so."""
    if outline.proof_tested and outline.context.has_mission_time:
        return section._replace(title=f"{section.title}, at the mission time")
    return section


def premises(outline: Outline) -> list[str]:
    """What counts as working, and then the assumptions."""
    return list(dict.fromkeys(filter(None, [outline.criterion, *(outline.assumptions or ())])))


def level_name(outline: Outline, level: int, is_short: bool = False) -> str:
    """Its number, and its description, its name or its performance."""
    names = (not is_short and outline.context.level_descriptions) or outline.level_names
    if names and level < len(names):
        name = names[level]
    elif outline.performance and level < len(outline.performance):
        name = f"{outline.performance[level]:.12g}"
    else:
        name = str(level)
    return name if name == str(level) else f"{level} ({name})"


def description(outline: Outline, name: str) -> str:
    text = (outline.context.descriptions or {}).get(name, "")
    return "" if text == name else text


def has_descriptions(outline: Outline) -> bool:
    return any(description(outline, part.name) for part in outline.components or ())


def named(outline: Outline, name: str) -> str:
    """A component or a gate, with what it stands for."""
    return f"{name} ({_cut(text)})" if (text := description(outline, name)) else name


def described(section: Section, outline: Outline, is_short: bool = False) -> Section:
    """A table whose rows begin with names, with a last column for what those stand for."""
    texts = [description(outline, str(row[0])) for row in section.rows]
    if not any(texts):
        return section
    rows = [
        [*row, _cut(text) if is_short else text]
        for row, text in zip(section.rows, texts, strict=True)
    ]
    return section._replace(header=[*section.header, "description"], rows=rows)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3].rstrip()}..."


def leaders(figures: Iterable[tuple[str, float | fractions.Fraction]]) -> tuple[list[str], float]:
    """The names that share the highest figure above 0, and that figure."""
    positive = [(name, as_float(x)) for name, x in figures if x > 0]
    highest = max((x for _, x in positive), default=0.0)
    return [name for name, x in positive if x >= highest * (1 - _TIE)], highest


def improve_first(outline: Outline, names: Sequence[str], gain: str) -> str:
    """The advice that follows from the highest removable share."""
    who = joined([named(outline, x) for x in names] if len(names) < 3 else names, "or", 4)
    which = {1: "it", 2: "either"}.get(len(names), "any one")
    how = f"ruling {which} out" if is_event(outline) else f"making {which} perfect"
    return f"Improve {who} first: {how} would remove {gain}."


def is_tie(table: importance.Ranking) -> bool:
    """Whether the measure that ranks tells no component from another."""
    figures = {f"{as_float(x):.9e}" for x in next(iter(table.measures.values())).values()}
    return len(figures) < 2


def focus(found: Findings) -> int:
    """The level that the answer is about: the lowest at which not all components tie."""
    levels = found.outline.context.levels or (1,)
    if len(levels) == 1 or found.request.levels or "importance" not in found.request.parts:
        return levels[0]
    tied = {table.level for table in found.of(importance.Ranking) if is_tie(table)}
    return next((level for level in levels if level not in tied), levels[0])


def in_focus(found: Findings) -> Sequence[int]:
    """The levels that were asked for, or else the one that the answer is about."""
    is_asked = found.request.levels or found.request.demands
    return found.outline.context.levels if is_asked else [focus(found)]


def is_ranked_by_mean(found: Findings) -> bool:
    """Whether the answer ranks components over a period, so that one instant would mislead."""
    request = found.request
    is_tested = found.outline.proof_tested and "probabilities" in request.parts
    is_ranked = not (request.asks_for_measures or request.is_one_of_many)
    return is_ranked and bool(request.period or is_tested)


def is_event(outline: Outline) -> bool:
    """Whether it is a gate of a fault tree or a sequence, whose users have words of their own."""
    return tuple(outline.level_names or ()) == EVENT_LEVELS


def of_level(outline: Outline, level: int) -> str:
    """The end of a title that tells which level it is about, where there is a choice."""
    return "" if is_event(outline) else f" of level {level_name(outline, level, is_short=True)}"


def falling(outline: Outline, level: int) -> str:
    if is_event(outline):
        return "the top event"
    return f"dropping below level {level_name(outline, level)}"


def is_down(found: Findings, level: int) -> str:
    if is_event(found.outline):
        return f"{found.name} occurs"
    if found.outline.level_count == 2:
        return "the system is down"
    return f"the system is below level {level_name(found.outline, level)}"


def guarantee(found: Findings, level: int, unavailability: tuple[float, float]) -> str:
    low, high = bounds(*unavailability)
    outcome = is_down(found, level)
    text = f"The probability that {outcome} is guaranteed to lie between {low} and {high}"
    if found.outline.context.has_mission_time:
        return f"{text}."
    return f"{text}: about {' to '.join(dict.fromkeys(map(downtime, unavailability)))} a year."
