"""The minimal ways to fail and to work."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from mdd.errors import LimitError, WorkLimitError

from ...measures.findings.fallback import after_a_limit, exact_or_bounded, known_bounds
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.outline import Outline
from ...measures.findings.vectors import Listed, Omission, Vectors, minimal_vectors, would_take_long
from ...solve.query import NeedsDiagramError
from ..figures import count, counted, figure, joined, listing
from ..section import Cell, Section
from ..topic import Json, Topic, fields
from ..wording import focus, in_focus, is_event, named, of_level
lazy from ...measures.findings import bounded, structure

_MOST_NAMES = 12
_MOST_ORDERS = 5
_MOST_DESCRIBED = 4
_NO_COUNT = "the whole family is too large to count."
_CUTS, _PATHS, _BOUNDARY = "minimal cut vectors", "minimal path vectors", "boundary states"
_SIGNS = {_CUTS: "<=", _PATHS: ">=", _BOUNDARY: "="}
_MEANINGS = {
    _CUTS: "each holds the system below the level, even with all other components at their best",
    _PATHS: "each is enough for the level, even with all other components at their worst",
    _BOUNDARY: "in each the step causes the change; other components are at their best",
}

_OF_EVENTS = {
    _CUTS: "the events of each are enough for the top event, and none of them can be spared",
    _PATHS: "the top event cannot occur while no event of one of these does",
}
_COMMON = "Each also has"
_KEPT = _COMMON, "None is proved"

type StateNames = Mapping[str, Sequence[str]]


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    system, request = inquiry.system, inquiry.request
    if request.is_usual and inquiry.levels and would_take_long(system, request):
        yield Task("vectors", Omission)
        return
    for word in ("cut", "path"):
        for level in inquiry.levels if f"{word}s" in request.parts else ():
            is_listed = word == "cut" and request.vectors
            if is_listed or not (request.is_usual and known_bounds(system, level)):
                find = partial(_listed_cuts if is_listed else _family, inquiry, word, level)
                yield Task(f"{word} vectors of level {level}", find)


def _family(inquiry: Inquiry, word: str, level: int) -> Iterator[object]:
    """Where the whole family is too large, the likeliest cut vectors may still be proved."""
    system, request = inquiry.system, inquiry.request
    if known_bounds(system, level):
        raise NeedsDiagramError
    try:
        drafts = minimal_vectors(system, word == "cut", level, request)
    except LimitError as error:
        obstacle = error.with_traceback(None)
    else:
        yield from drafts
        return
    if word == "cut" and request.vectors and system.has_probabilities:
        yield from bounded.proved_cuts(system, level, request.vectors, after_a_limit(system, level))
    elif isinstance(obstacle, WorkLimitError):
        yield Omission([f"{word}_vectors"])
    if not isinstance(obstacle, WorkLimitError):
        raise obstacle


def _listed_cuts(inquiry: Inquiry, word: str, level: int) -> Iterator[object]:
    system, request = inquiry.system, inquiry.request
    return exact_or_bounded(
        system,
        request,
        level,
        partial(_family, inquiry, word, level),
        lambda query, known: bounded.proved_cuts(system, level, request.vectors, query, known),
    )


def json(found: Findings) -> Json:
    omitted = dict.fromkeys(key for each in found.of(Omission) for key in each.keys)
    return {"omitted": list(omitted)} | {
        key: [entry(each) for each in found.of(Vectors) if each.kind == kind]
        for key, kind in (("cut_vectors", _CUTS), ("path_vectors", _PATHS))
    }


def entry(family: Vectors) -> Json:
    renamed = {"size": "count"}
    return {renamed.get(key, key): value for key, value in fields(family).items() if key != "kind"}


def sections(found: Findings) -> Iterator[Section]:
    outline = found.outline
    for (keys,) in found.of(Omission):
        which = keys[0].replace("_", " ") if len(keys) == 1 else "vectors"
        note = "They would take long; --only vectors finds them."
        yield Section(f"Minimal {which}: left out", notes=[note])
    yield from (_section(family, outline) for family in found.of(Vectors))


def brief(found: Findings) -> Iterator[Section]:
    """Where there are more levels, their table takes the room."""
    if found.request.asks_for_rows or found.outline.level_count == 2:
        for family in found.of(Vectors):
            if family.kind == _CUTS and family.level in in_focus(found) and family.size != 0:
                section = _section(family, found.outline)
                yield section._replace(notes=[x for x in section.notes if x.startswith(_KEPT)])


def _section(family: Vectors, outline: Outline) -> Section:
    title = family.kind.replace("vectors", "sets") if is_event(outline) else family.kind
    section = table(
        title.capitalize() + of_level(outline, family.level or 1), family, outline.states
    )
    if is_event(outline):
        events = "events that occur" if family.kind == _CUTS else "events that do not occur"
        legend = [(title, _OF_EVENTS[family.kind])]
        return section._replace(header=[events, *section.header[1:]], legend=legend)
    return section


def table(title: str, family: Vectors, states: StateNames) -> Section:
    kind, listed = family.kind, family.most_probable or family.shortest or ()
    vectors, common = [each.states for each in listed], {}
    if len(vectors) > 1 and max(map(len, vectors)) > _MOST_NAMES:  # cut short, they look alike
        common = {n: s for n, s in vectors[0].items() if all(x.get(n) == s for x in vectors)}
        vectors = [{name: s for name, s in each.items() if name not in common} for each in vectors]
    header = ["working components" if kind == _PATHS else "degraded components"]
    header += ["probability"] * (family.most_probable is not None)
    rows: list[list[Cell]] = [
        [_text(vector, states, kind), *([] if each.probability is None else [each.probability])]
        for vector, each in zip(vectors, listed, strict=True)
    ]
    notes = [f"{_COMMON}: {_text(common, states, kind)}."] if common else []
    if family.size is None:
        proved = f"These are proved to be the {len(rows)} most probable"
        notes.append(
            f"{proved if rows else 'None is proved to be the most probable'}; " + _NO_COUNT
        )
        return Section(title, header, rows, notes, [(kind, _MEANINGS[kind])])
    if 0 < len(rows) < family.size:
        notes.append(f"These are the {len(rows)} {'most probable' if header[1:] else 'shortest'}.")
    if orders := family.counts_by_order:
        counts = [f"{count(number)} of order {order}" for order, number in orders.items()]
        if higher := sum(list(orders.values())[_MOST_ORDERS:]):
            counts[_MOST_ORDERS:] = [f"{count(higher)} of higher order"]
        notes.append(f"In all: {', '.join(counts)}.")
    return Section(f"{title}: {count(family.size)}", header, rows, notes, [(kind, _MEANINGS[kind])])


def _text(vector: Mapping[str, int], states: StateNames, kind: str) -> str:
    words = [name + _condition(states[name], state, kind) for name, state in vector.items()]
    return listing(words, _MOST_NAMES) or "(none)"


def _condition(labels: Sequence[str], state: int, kind: str) -> str:
    """What follows a component's name: with two states nothing, as in a cut set."""
    if len(labels) == 2 and kind != _BOUNDARY:
        return ""
    is_last = state == (0 if kind == _CUTS else len(labels) - 1)
    return f" {'=' if is_last else _SIGNS[kind]} {labels[state]}"


def sentences(found: Findings) -> Iterator[str]:
    outline, level = found.outline, focus(found)
    outcome = "fail" if outline.level_count == 2 else f"fall below level {level}"
    if any("cut_vectors" in each.keys for each in found.of(Omission)):
        yield "The ways to fail would take long to find; --only cuts finds them."
    for cuts in (x for x in found.of(Vectors) if x.kind == _CUTS and x.level == level):
        if first := next(iter(cuts.most_probable or cuts.shortest or ()), None):
            yield from _likeliest(found, cuts, first, outcome)
        elif cuts.size and not found.request.vectors:
            yield f"{found.name} has {counted(cuts.size, 'minimal way')} to {outcome}."
    if "cuts" not in found.request.parts:
        aim = "work" if outline.level_count == 2 else f"reach level {level}"
        for paths in (x for x in found.of(Vectors) if x.level == level):
            yield f"{found.name} has {counted(paths.size or 0, 'minimal way')} to {aim}."


def _likeliest(found: Findings, cuts: Vectors, first: Listed, outcome: str) -> Iterator[str]:
    """It waits for the check of monotonicity, without which a cut vector is no way to fail."""
    verdicts = [each.monotone for each in found.of(structure.Monotonicity)]
    if first.probability == 0 or not (verdicts or found.limits):
        return
    noun, end = ("way", f" to {outcome}") if all(verdicts) else ("minimal cut", "")
    among = noun if cuts.size is None else f"of {counted(cuts.size, noun)}"
    best = "likeliest" if cuts.most_probable else "shortest"
    which = f"only {noun}" if cuts.size == 1 else f"{best} {among}"
    when = " at the mission time" * bool(found.outline.proof_tested)
    chance = ""
    if first.probability and (first.states or all(verdicts)):
        chance = f", with probability {figure(first.probability, 3)}{when},"
    yield f"The {which}{end}{chance} {cause(first.states, found.outline)}."


def cause(vector: Mapping[str, int], outline: Outline) -> str:
    if not vector:
        return "needs no component to fail"
    states, are_few = outline.states, len(vector) <= _MOST_DESCRIBED
    conditions = {name: _condition(states[name], state, _CUTS) for name, state in vector.items()}
    words = [(named(outline, name) if are_few else name) + x for name, x in conditions.items()]
    is_loss = not (is_event(outline) or any(conditions.values()))
    if not is_event(outline) and not is_loss:
        words = [
            word + " failed" * (not x) for word, x in zip(words, conditions.values(), strict=True)
        ]
    return f"is {'the loss of ' * is_loss}{joined(words, 'and', 8)}"


TOPIC = Topic(tasks, json, sections, sentences, brief=brief)
