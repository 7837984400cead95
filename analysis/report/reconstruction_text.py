"""The results of ``mdd reconstruct`` as text, from the same dict that it prints as JSON."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from . import terminal
from .figures import bounds, count, counted, figure
from .section import Section

Results = Mapping[str, Any]


def as_text(results: Results) -> str:
    return terminal.sections(sections(results), sys.maxsize)


def sections(results: Results) -> Iterator[Section]:
    yield Section(_heading(results), notes=[_verdict(results)])
    if results.get("availability"):
        yield _availability(results)
    names = [component["name"] for component in results["components"]]
    if listed := results.get("undetermined_states"):
        some = f" (the first {len(listed):,})" if len(listed) < results["undetermined"] else ""
        rows = [_state_row(results, entry) for entry in listed]
        yield Section(f"Undetermined states{some}", [*names, "level"], rows)
    if suggestions := results.get("suggestions"):
        measure = "probability" if "availability" in results else "share of states"
        yield Section(
            f"Observe next, by the {measure} that the answer is sure to settle",
            [*names, "level", "settles"],
            [[*_state_row(results, entry), entry["settles"]] for entry in suggestions],
        )


def _heading(results: Results) -> str:
    sizes = [
        counted(len(results["components"]), "component"),
        counted(results["level_count"], "level"),
        counted(results["rows"], "row"),
    ]
    if results["skipped_lines"]:
        sizes.append(f"{count(len(results['skipped_lines']))} more skipped")
    return f"{results['name']}: {', '.join(sizes)}"


def _verdict(results: Results) -> str:
    if not results["exact"]:
        return "No rows contradict each other. The bounds do not fit the memory limit."
    if "undetermined" not in results:
        return "No rows contradict each other. The undetermined states were not counted."
    if not results["undetermined"]:
        return "The log determines the system in every state."
    states = math.prod(len(component["states"]) for component in results["components"])
    return (
        f"The log leaves {count(results['undetermined'])} of {count(states)} states undetermined."
    )


def _availability(results: Results) -> Section:
    rows = [
        [level_name(results, up["level"]), interval(up), interval(down)]
        for up, down in zip(results["availability"], results["unavailability"], strict=True)
    ]
    mark = "" if results["exact"] else " (guaranteed, but wider than the log allows)"
    return Section(f"Availability{mark}", ["level", "at least this", "below this"], rows)


def interval(ends: Results, form: str = "{} to {}") -> str:
    """One figure if the ends differ by no more than rounding, and else both."""
    low, high = ends["low"], ends["high"]
    if math.isclose(low, high, rel_tol=1e-14):
        return figure(low)
    return form.format(*bounds(low, high))


def _state_row(results: Results, entry: Results) -> Sequence[str]:
    states = (x["states"][s] for x, s in zip(results["components"], entry["state"], strict=True))
    return [*states, " to ".join(level_name(results, entry[end]) for end in ("lowest", "highest"))]


def level_name(results: Results, level: int) -> str:
    return str(results["level_names"][level] if "level_names" in results else level)
