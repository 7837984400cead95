"""The findings as sections, in the order in which they were found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .figures import bounds, count, counted, figure, listing
from .findings import Findings, title
from .section import Cell, Section

_MOST_ROWS = 25
_VARIATIONS = {"intervals", "over_time", "uncertainty"}
_DETAILS = {"importance", "cut_vectors", "path_vectors", "structure"}
_RESULTS = {"state_probabilities", "demand", "bounds", "mean_times", *_VARIATIONS, *_DETAILS}


def sections(found: Findings) -> Iterator[Section]:
    yield from probabilities(found)
    if found.keys() & _VARIATIONS:
        from . import variation_layout

        yield from variation_layout.sections(found)
    if found.keys() & _DETAILS:
        from . import detail_layout

        yield from detail_layout.sections(found)
    if "statistics" in found:
        yield _statistics(found["statistics"])


def unseen(found: Findings, seen: dict[str, int]) -> Findings:
    """The findings without the results that an earlier call with the same `seen` has given."""
    fresh = dict(found)
    for key in found.keys() & _RESULTS:
        if seen.get(key) == len(found[key]):
            del fresh[key]
        elif key in seen:
            fresh[key] = found[key][seen[key] :]
        seen[key] = len(found[key])
    return fresh


def heading(found: Findings) -> Section:
    sizes = {"component": found.get("component_count"), "level": found.get("level_count")}
    size = ", ".join(counted(number, noun) for noun, number in sizes.items() if number is not None)
    notes = list(found.get("assumptions", ()))
    if lacking := found.get("without_probabilities"):
        notes.append(f"No fixed probabilities for {listing(lacking)}: rankings are structural.")
    return Section(f"{title(found)}: {size}".removesuffix(": "), notes=notes)


def level_name(found: Findings, level: int) -> str:
    """Its number, and its name or its performance."""
    if "level_names" in found and level < len(found["level_names"]):
        name = found["level_names"][level]
    elif "performance" in found and level < len(found["performance"]):
        name = f"{found['performance'][level]:.12g}"
    else:
        name = str(level)
    return name if name == str(level) else f"{level} ({name})"


def is_event(found: Findings) -> bool:
    """Whether it is a gate of a fault tree or a sequence, whose users have words of their own."""
    return tuple(found.get("level_names", ())) == ("occurs", "does not occur")


def of_level(found: Findings, level: int) -> str:
    """The end of a title that tells which level it is about, where there is a choice."""
    return "" if is_event(found) else f" of level {level_name(found, level)}"


def falling(found: Findings, level: int) -> str:
    return (
        "the top event" if is_event(found) else f"dropping below level {level_name(found, level)}"
    )


def probabilities(found: Findings) -> Iterator[Section]:
    if "state_probabilities" in found:
        yield _levels(found)
    if demand := found.get("demand"):
        header = "availability", "unavailability", "expected shortfall"
        row = [demand[key.replace(" ", "_")] for key in header]
        yield Section(f"At a demand of {demand['demand']:.12g}", header, [row], is_ranking=False)
    for each in found.get("bounds", ()):
        yield Section(
            f"BOUNDS ONLY on the unavailability{of_level(found, each['level'])}, not its value",
            ("at least", "at most"),
            [bounds(*each["unavailability"])],
            ["The bounds are guaranteed. A higher --memory-limit or --time-limit may narrow them."],
            is_ranking=False,
        )
    if "mean_times" in found:
        rows = [[level_name(found, x["level"]), x["mttf"], x["mttr"]] for x in found["mean_times"]]
        yield Section(
            "Mean times, from the given MTBF", ("level", "MTTF", "MTTR"), rows, is_ranking=False
        )


def spread(total: int, noun: str) -> tuple[Sequence[int], list[str]]:
    """The rows to show of so many, evenly spaced, and a note if those are not all."""
    if total <= _MOST_ROWS:
        return range(total), []
    places = [(total - 1) * n // (_MOST_ROWS - 1) for n in range(_MOST_ROWS)]
    return places, [f"These are {len(places)} of the {count(total)} {noun}; --json has all."]


def _levels(found: Findings) -> Section:
    columns = [found[key] for key in ("state_probabilities", "availability", "unavailability")]
    levels, notes = spread(len(columns[0]), "levels")
    if "expected_performance" in found:
        notes.append(f"The expected performance is {figure(found['expected_performance'])}.")
    rows = [[level_name(found, level), *(column[level] for column in columns)] for level in levels]
    legend = [
        ("availability", "the probability of this level or a higher one"),
        ("unavailability", "the probability of a lower level"),
    ]
    first = "level (performance)" if "performance" in found else "level"
    header = first, "probability", "availability", "unavailability"
    return Section("Levels", header, rows, notes, legend, is_ranking=False)


def summary(systems: Sequence[Findings]) -> Section:
    """A line for each of several systems."""
    rows = [[title(each), each.get("component_count", ""), _failure(each)] for each in systems]
    outcome = (
        "probability that it occurs" if all(map(is_event, systems)) else "probability of level 0"
    )
    header = "system", "components", outcome
    notes = dict.fromkeys(note for each in systems for note in each.get("assumptions", ()))
    common = [note for note in notes if all(note in x.get("assumptions", ()) for x in systems)]
    return Section("Summary", header, rows, common, is_ranking=False)


def _failure(found: Findings) -> Cell:
    if "state_probabilities" in found:
        probability: Cell = found["state_probabilities"][0]
        return probability
    for each in found.get("bounds", ()):
        if each["level"] == 1:
            return "BOUNDS ONLY: {} to {}".format(*bounds(*each["unavailability"]))
    return "error" if "error" in found else "limit reached" if "limits" in found else "not computed"


def _statistics(statistics: Findings) -> Section:
    rows: list[list[Cell]] = [
        [key.replace("_", " "), value]
        for key, value in statistics.items()
        if isinstance(value, int | float)
    ]
    rows += [[f"seconds for {part}", f"{x:.3f}"] for part, x in statistics["seconds"].items()]
    widths = listing(list(map(count, statistics["nodes_by_level"])), 40)
    notes = [f"Nodes by level in the largest module: {widths}."] if widths else []
    return Section("Statistics", ("quantity", "value"), rows, notes, is_ranking=False)
