"""What a monitoring log says of its system."""

import math
from collections.abc import Iterator, Sequence

from ...reconstruction import Reconstruction, Suggestion
from ...reconstruction.findings import Cuts, LevelInterval, LogFindings, OpenState
from .. import basis
from ..figures import between, bounds, count, counted, figure, listing
from ..plots import svg
from ..plots.results import plot_bounds
from ..section import Cell, Chart, Section
from ..topic import Json, fields
from ..wording import MONOTONE
from . import importance_bounds, vectors
from .reconstruction_answer import falling, level_name

_AT_ESTIMATES = (
    "These figures and ranks hold for every system that fits the log, at the estimated "
    "probabilities. They leave out the error of those estimates."
)


def json(found: LogFindings) -> Json:
    parts = [{"name": part.name, "states": part.states} for part in found.components]
    entries = {key: x for key, x in fields(found).items() if key != "cautions"}
    entries["components"] = parts
    if found.cut_vectors is not None:
        entries["cut_vectors"] = list(map(_cuts_as_json, found.cut_vectors))
    return entries


def _cuts_as_json(cuts: Cuts) -> Json:
    kinds = {"confirmed": cuts.confirmed, "possible": cuts.possible}
    return fields(cuts) | {kind: vectors.entry(family) for kind, family in kinds.items() if family}


def heading(found: LogFindings) -> Section:
    sizes = [
        counted(len(found.components), "component"),
        counted(found.level_count, "level"),
        counted(found.rows, "row"),
    ]
    if found.skipped_lines:
        sizes.append(f"{count(len(found.skipped_lines))} more skipped")
    notes = [note for note in found.assumptions if note not in found.cautions]
    return Section(f"{found.name}: {', '.join(sizes)}", notes=notes)


def sections(found: LogFindings, source: Reconstruction) -> Iterator[Section]:
    """The results, and then what they rest on."""
    if found.availability:
        chart = Chart(lambda ax: plot_bounds(source, ax=ax), min(1 + 0.3 * found.level_count, 9))
        yield _availability(found)._replace(pictures=[chart])
    for table in found.importance_bounds or ():
        ranking = importance_bounds.section(table, falling(found, table.level))
        yield ranking._replace(notes=[_AT_ESTIMATES]) if found.estimates else ranking
    for cuts in found.cut_vectors or ():
        yield from _cuts(found, cuts)
    if found.contradictions:
        yield _set_aside(found)
    if found.estimates:
        yield _estimates(found)
    if found.dependent_pairs:
        columns = "component", "and", "both degraded", "if independent"
        yield Section("Components that are not independent", columns, found.dependent_pairs)
    header = [*(part.name for part in found.components), "level"]
    if listed := found.undetermined_states:
        some = f" (the first {len(listed):,})" if len(listed) != found.undetermined else ""
        yield Section(
            f"Undetermined states{some}", header, [_row(found, x) for x in listed], is_ranking=False
        )
    if found.suggestions:
        measure = "share of states" if found.availability is None else "probability"
        yield Section(
            f"Observe next, by the {measure} that the answer is sure to settle",
            [*header, "settles"],
            [[*_row(found, each), each.settles] for each in found.suggestions],
            is_ranking=False,
        )


def _set_aside(found: LogFindings) -> Section:
    rows = [
        [str(line), "wrong" if is_wrong else "doubtful", says, str(rival), other_says]
        for line, rival, is_wrong, says, other_says in found.contradictions
    ]
    legend = [
        ("wrong", "every smallest choice of rows to drop has it"),
        ("doubtful", "only some such choices have it"),
    ]
    legend.append(("says", "the system's level, and the components that are not at their best"))
    header = "line", "verdict", "says", "contradicts line", "which says"
    return Section("Rows set aside", header, rows, [*map(str, found.reversed_steps)], legend)


def _estimates(found: LogFindings) -> Section:
    header, rows = ["component", "state", "probability"], []
    header += ["times left", f"mean stay in {found.time_unit}s"] if found.time_unit else ["rows"]
    for part, estimate in zip(found.components, found.estimates or (), strict=True):
        for state, share in enumerate(estimate.probabilities):
            total = share * estimate.observed
            left = sum(rate.events for rate in estimate.rates or () if rate.before == state)
            stay = figure(total / left, 4) if left else ""
            evidence: list[Cell] = [left, stay] if found.time_unit else [round(total)]
            rows.append([part.name, part.states[state], figure(share, 4), *evidence])
    return Section("Estimated from the log", header, rows)


def _availability(found: LogFindings) -> Section:
    header = ["level", "at least this", "below this"]
    rows = [
        [level_name(found, up.level), _interval(up), _interval(down)]
        for up, down in zip(found.availability or (), found.unavailability or (), strict=True)
    ]
    if found.observed_availability:
        header.insert(2, "observed")
        for row, observed in zip(rows, found.observed_availability, strict=True):
            row.insert(2, figure(observed.share))
    if found.likely_unavailability:
        header.append("below, at 90% confidence")
        for row, (_, low, high) in zip(rows, found.likely_unavailability, strict=True):
            row.append(between(low, high, 3))
    mark = "" if found.exact else " (guaranteed, but wider than the log allows)"
    return Section(f"Availability{mark}", header, rows, is_ranking=False)


def _cuts(found: LogFindings, cuts: Cuts) -> Iterator[Section]:
    states = {part.name: part.states for part in found.components}
    of_level = "cut vectors" + f" of level {level_name(found, cuts.level)}" * (
        found.level_count > 2
    )
    if cuts.confirmed:
        table = vectors.table(f"Confirmed {of_level}", cuts.confirmed, states)
        marks = ("yes" if is_minimal else "not known" for is_minimal in cuts.are_minimal)
        rows = [[*row, mark] for row, mark in zip(table.rows, marks, strict=True)]
        legend = [
            ("confirmed", "the system is sure to be below the level, with the rest at their best")
        ]
        yield table._replace(header=[*table.header, "minimal"], rows=rows, legend=legend)
    if cuts.possible and cuts.possible.size:
        legend = [
            (
                "possible",
                "no row shows that the system reaches the level there, or that it does not",
            )
        ]
        yield vectors.table(f"Possible {of_level}", cuts.possible, states)._replace(legend=legend)
    if not cuts.possible:
        which = "The possible" if cuts.confirmed else "The"
        yield Section(f"{which} {of_level} would take too long, and are left out")


def appendix(found: LogFindings, source: Reconstruction) -> Iterator[Section]:
    if source.determined:
        yield basis.diagram("Diagram", svg.of_system(source.system))
    elif source.exact:
        yield basis.diagram("The lowest system that fits", svg.of_system(source.lower))
        yield basis.diagram("The highest system that fits", svg.of_system(source.upper))
    yield basis.inputs(found.components, laws={})
    notes = [MONOTONE, "Every row that was used is true.", *heading(found).notes]
    if found.skipped_lines:
        lines = listing([*map(str, found.skipped_lines)], 50)
        notes.append(f"Skipped as impossible: lines {lines}.")
    yield basis.assumptions(*notes, f"Read from {heading(found).title}.")


def _interval(ends: LevelInterval) -> str:
    """One figure if the ends differ by no more than rounding, and else both."""
    if math.isclose(ends.low, ends.high, rel_tol=1e-14):
        return figure(ends.low)
    return " to ".join(bounds(ends.low, ends.high))


def _row(found: LogFindings, entry: OpenState | Suggestion) -> Sequence[str]:
    states = (part.states[s] for part, s in zip(found.components, entry.state, strict=True))
    return [*states, f"{level_name(found, entry.lowest)} to {level_name(found, entry.highest)}"]
