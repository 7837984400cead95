"""Sections for importance, vectors and structure."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .figures import as_float, count, figure, listing
from .findings import Findings
from .layout import falling, is_event, level_name, of_level
from .measures import MEASURES
from .section import Cell, Section

_MOST_NAMES = 12
_MOST_ORDERS = 5
_STEPS = {
    -1: "steps one state down",
    +1: "steps one state up",
    "both": "steps one state down or up",
    "best": "is fully repaired",
    "worst": "fails fully",
    "all": "steps to any other state",
}
_VECTORS = {
    "minimal cut vectors": (
        "<=",
        "each holds the system below the level, even with all other components at their best",
    ),
    "minimal path vectors": (
        ">=",
        "each is enough for the level, even with all other components at their worst",
    ),
    "boundary states": (
        "=",
        "in each the step causes the change; other components are at their best",
    ),
}


def sections(found: Findings) -> Iterator[Section]:
    for entry in found.get("importance", ()):
        yield from _importance(found, entry)
    for word in ("cut", "path"):
        for entry in found.get(f"{word}_vectors", ()):
            kind = f"minimal {word} vectors"
            title = f"Minimal {word} sets" if is_event(found) else kind.capitalize()
            title += of_level(found, entry["level"])
            yield vectors(title, kind, entry, states_of(found))
    if "structure" in found:
        yield _structure(found)


def _importance(found: Findings, entry: Findings) -> Iterator[Section]:
    """The components' table; and that of their steps, if any has several."""
    measures, title = entry["measures"], f"Importance {subject(found, entry)}"
    headings = [MEASURES[name].heading for name in measures]
    columns = list(measures.values())
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    notes = [f"Joint importance is with {entry['joint_with']}."] if "joint" in measures else []
    notes += [f"DIRI out of state {s}: {figure(x)}" for s, x in entry.get("diri", {}).items()]
    legend = [(MEASURES[name].heading, MEASURES[name].meaning) for name in measures]
    yield Section(title, ["component", *headings], _ranked(rows), notes, legend)
    if steps := entry.get("steps"):
        states, columns = states_of(found), list(steps.values())
        rows = [
            [
                name,
                states[name][state],
                *(column.get(name, {}).get(state, "") for column in columns),
            ]
            for name, figures in columns[0].items()
            for state in figures
        ]
        header = ["component", "out of state", *(MEASURES[name].heading for name in steps)]
        title = "The same for each step, where a component has several"
        yield Section(title, header, _ranked(rows))


def subject(found: Findings, entry: Findings) -> str:
    if "change" not in entry:
        return f"for {falling(found, entry['level'])}"
    change, step = entry["change"], entry["step"]
    if "level" in entry:
        rising = f"reaching level {level_name(found, entry['level'])}"
        change = rising if change.startswith("reaches") else falling(found, entry["level"])
    if step == -1:
        return f"for {change}"
    move = _STEPS.get(step) or f"steps {abs(step)} states {'up' if step > 0 else 'down'}"
    return f"for {change}, when a component {move}"


def first_ranking(entry: Findings) -> tuple[str, list[tuple[str, float]]]:
    """The heading of a table's first measure, and the components as that ranks them."""
    measure, figures = next(iter(entry["measures"].items()))
    rows = _ranked([[name, as_float(x)] for name, x in figures.items()])
    return MEASURES[measure].heading, [(name, x) for name, x in rows]


def _ranked(rows: list[list[Any]]) -> list[list[Any]]:
    """The highest first figure on top, and the undefined last. Rounding does not break ties."""

    def key(row: list[Any]) -> list[float]:
        figures = (as_float(cell) for cell in row if not isinstance(cell, str))
        return [math.inf if math.isnan(x) else -float(f"{x:.9e}") for x in figures]

    return sorted(rows, key=key)


def vectors(title: str, kind: str, entry: Findings, states: Mapping[str, Sequence[str]]) -> Section:
    listed = entry.get("most_probable") or entry.get("shortest") or []
    named, common = [each["states"] for each in listed], {}
    if len(named) > 1 and max(map(len, named)) > _MOST_NAMES:  # cut short, they would look alike
        common = {name: s for name, s in named[0].items() if all(x.get(name) == s for x in named)}
        named = [{name: s for name, s in each.items() if name not in common} for each in named]
    rows: list[list[Cell]] = [[vector_text(each, states, kind)] for each in named]
    header = ["working components" if "path" in kind else "degraded components"]
    if "most_probable" in entry:
        header.append("probability")
        rows = [[*row, each["probability"]] for row, each in zip(rows, listed, strict=True)]
    notes = [f"Each also has: {vector_text(common, states, kind)}."] if common else []
    if 0 < len(rows) < entry["count"]:
        notes.append(f"These are the {len(rows)} {'most probable' if header[1:] else 'shortest'}.")
    if orders := entry.get("counts_by_order"):
        counts = [f"{count(number)} of order {order}" for order, number in orders.items()]
        if higher := sum(list(orders.values())[_MOST_ORDERS:]):
            counts[_MOST_ORDERS:] = [f"{count(higher)} of higher order"]
        notes.append(f"In all: {', '.join(counts)}.")
    legend = [(kind, _VECTORS[kind][1])]
    return Section(f"{title}: {count(entry['count'])}", header, rows, notes, legend)


def vector_text(vector: Mapping[str, int], states: Mapping[str, Sequence[str]], kind: str) -> str:
    """Just the name of a component with two states, as in a cut set; else also its state."""
    sign, words = _VECTORS[kind][0], []
    for name, state in vector.items():
        labels = states[name]
        is_last = state == (0 if sign == "<=" else len(labels) - 1)
        is_plain = len(labels) == 2 and sign != "="
        words.append(name if is_plain else f"{name} {'=' if is_last else sign} {labels[state]}")
    return listing(words, _MOST_NAMES) or "(none)"


def _structure(found: Findings) -> Section:
    facts = found["structure"]
    notes = ["The system is monotone: improving a component never lowers it."]
    if not facts["monotone"]:
        low, high = facts["violation"]
        steps = zip(found["components"], low["state"], high["state"], strict=True)
        part, s, r = next(step for step in steps if step[1] != step[2])
        state = listing(list(map(str, low["state"])), 30)
        notes = [
            f"The system is not monotone: in the state ({state}), "
            f"raising {part['name']} from {part['states'][s]} to {part['states'][r]} lowers it "
            f"from level {low['level']} to {high['level']}."
        ]
    irrelevant = listing(facts["irrelevant"], 30)
    notes.append(f"Irrelevant: {irrelevant}." if irrelevant else "Every component matters.")
    return Section("Structure", notes=notes)


def states_of(found: Findings) -> dict[str, Sequence[str]]:
    return {each["name"]: each["states"] for each in found["components"]}
