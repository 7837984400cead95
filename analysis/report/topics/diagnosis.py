"""The likeliest states of a system that is seen at one level, and what to inspect."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from ...measures.decisions.diagnosis import Diagnosis
from ...measures.findings.outline import Outline
from ...model.criterion import phases_of
from ..figures import counted, figure, joined, listing, percent
from ..plots.bars import bars
from ..section import Cell, Section
from ..topic import Json
from ..wording import described, is_event, level_name, named

_MOST_BARS, _MOST_NAMES, _MOST_STATES, _MOST_DESCRIBED = 15, 12, 6, 3
_LEGEND = (
    ("bits", "what an inspection is expected to tell; a fair coin's toss tells 1"),
    ("degraded before", "the probability that it is not at its best, with no evidence"),
    ("degraded now", "the same, given the level and what is known"),
)


def json(found: Diagnosis, name: str) -> Json:
    return {"name": name, **found._asdict()}


def sentences(found: Diagnosis, outline: Outline, name: str) -> Iterator[str]:
    states, seen = outline.states, [_seen(found, outline, name)]
    seen += [f"{x} {_being(outline, states[x], state)}" for x, state in found.known.items()]
    degraded, probability = found.states[0]
    new = {x: state for x, state in degraded.items() if x not in found.known}
    alike: dict[str, list[str]] = {}
    for x, state in list(new.items())[:_MOST_STATES]:
        word = named(outline, x) if len(new) <= _MOST_DESCRIBED else x
        alike.setdefault(_being(outline, states[x], state), []).append(word)
    faults = [
        f"{joined(names, 'and', _MOST_STATES)} {_plural(being) if names[1:] else being}"
        for being, names in alike.items()
    ]
    if left := len(new) - sum(map(len, alike.values())):
        faults.append(f"so on for {left:,} more")
    what = joined(faults, "and", len(faults)) or f"nothing{' else' * bool(degraded)} is wrong"
    yield (
        f"Given that {joined(seen, 'and')}, the likeliest state, at {percent(probability)}, "
        f"is that {what}."
    )
    if first := found.inspection:
        chance = percent(_degraded(found.posteriors[first]))
        labels = states[first]
        outcome = _being(outline, labels, 0) if len(labels) == 2 else "is not at its best"
        advice = f"Check {named(outline, first)} first, which tells most"
        yield f"{advice}: the chance is {chance} that it {outcome}."
    else:
        yield "No inspection would tell more about the cause."


def _seen(found: Diagnosis, outline: Outline, name: str) -> str:
    if found.level is None:
        return f"the system falls short of a demand of {found.demand:.12g}"
    if is_event(outline):
        return f"{name} has{' not' * found.level} occurred"
    if outline.level_count == 2 and not outline.level_names and not outline.performance:
        return f"the system {'works' if found.level else 'has failed'}"
    return f"the system is at level {level_name(outline, found.level)}"


def _being(outline: Outline, labels: Sequence[str], state: int) -> str:
    if len(labels) == 2 and is_event(outline):
        return f"has{' not' * state} occurred"
    if tuple(labels) == ("0", "1"):
        return "works" if state else "has failed"
    label = labels[state]
    if phases_of(outline.level_names) and label.startswith("fails "):
        return f"has failed {label.removeprefix('fails ')}"
    return f"is in state {label}" if label.isdecimal() else f"is {label}"


def _plural(being: str) -> str:
    verb, _, rest = being.partition(" ")
    return f"{'have' if verb == 'has' else 'are'} {rest}"


def _degraded(row: Sequence[float]) -> float:
    return min(math.fsum(row[:-1]), 1.0)


def sections(found: Diagnosis, outline: Outline) -> Iterator[Section]:
    states = outline.states
    rows: list[list[Cell]] = [[_text(x, states), probability] for x, probability in found.states]
    covered = percent(min(math.fsum(x.probability for x in found.states), 1))
    note = f"Together {covered}, in {counted(len(rows), 'state')}. All else is at its best."
    first = "events that occur" if is_event(outline) else "degraded components"
    suspects = {x: _degraded(found.posteriors[x]) for x in found.information}
    likeliest = sorted(suspects.items(), key=lambda pair: -pair[1])[:_MOST_BARS]
    chart = partial(bars, likeliest, "probability of being degraded, given the evidence")
    pictures = [chart] if likeliest else []
    yield Section("Likeliest states", (first, "probability"), rows, [note])
    yield described(_components(found, outline), outline)._replace(pictures=pictures)


def _text(vector: Mapping[str, int], states: Mapping[str, Sequence[str]]) -> str:
    words = [x if len(states[x]) == 2 else f"{x} = {states[x][s]}" for x, s in vector.items()]
    return listing(words, _MOST_NAMES) or "(none)"


def _components(found: Diagnosis, outline: Outline) -> Section:
    has_more_states = any(len(row) > 2 for row in found.posteriors.values())
    rows: list[list[Cell]] = []
    for name in dict.fromkeys([*found.information, *found.posteriors]):
        prior, row = found.priors.get(name), found.posteriors[name]
        by_state = [listing([figure(p, 3) for p in row], _MOST_STATES)] * has_more_states
        before: Cell = _degraded(prior) if prior else ""
        rows.append([name, found.information.get(name, ""), before, _degraded(row), *by_state])
    header = ["component", *(column for column, _ in _LEGEND)]
    header += ["each state now, worst first"] * has_more_states
    return Section("What to inspect", header, rows, (), _LEGEND)
