"""The mean and the maximum over a period, which one instant of a tested system would hide."""

from collections.abc import Iterator
from functools import partial

from ...formats.assumptions import STEADY_STATE
from ...measures.findings.averages import Average, over_period
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.intervals import has_intervals
from ...measures.findings.levels import LevelBounds
from ...measures.findings.outline import Outline
from ...measures.time.averages import safety_integrity_level
from ..figures import figure, percent
from ..section import Cell, Chart, Illustration, Section
from ..topic import Topic
from ..wording import (
    described,
    improve_first,
    in_focus,
    is_down,
    is_event,
    is_ranked_by_mean,
    leaders,
    of_level,
    title,
)
lazy from ..plots import charts

_MEANINGS = {
    "mean (PFDavg)": "the unavailability, averaged over the period",
    "maximum": "its highest value",
    "at time": "when that is reached",
    "frequency (PFH)": "the expected number of failures in the period, divided by its length",
    "SIL band": "that of IEC 61508 in which the mean lies, for a function in low demand",
}


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    system, request = inquiry.system, inquiry.request
    is_known = all(each.law or each.row for each in system.components) and not has_intervals(system)
    if request.period or (is_known and not inquiry.found.of(LevelBounds)):
        for level in inquiry.levels:
            yield Task(f"average of level {level}", partial(over_period, system, request, level))


def sections(found: Findings) -> Iterator[Section]:
    return (x for each in found.of(Average) for x in _sections(each, found.outline))


def brief(found: Findings) -> Iterator[Section]:
    shown = (each for each in found.of(Average) if each.level in in_focus(found))
    return (x for each in shown for x in _sections(each, found.outline))


def _sections(average: Average, outline: Outline) -> Iterator[Section]:
    yield _table(average, outline)._replace(pictures=_saw_tooth(average))
    if average.removable_share:
        ranked = sorted(average.removable_share.items(), key=lambda pair: -round(pair[1], 9))
        heading = f"What the mean unavailability{of_level(outline, average.level)} is due to"
        meaning = "the share of the mean that would go if the component were always at its best"
        legend = [("removable share", meaning)]
        yield described(Section(heading, ("component", legend[0][0]), ranked, (), legend), outline)


def _table(average: Average, outline: Outline) -> Section:
    cells: tuple[Cell | None, ...] = (
        average.average_unavailability,
        average.maximum_unavailability,
        average.time_of_maximum,
        average.average_failure_frequency,
        average.safety_integrity_level or "none",
    )
    row = {name: cell for name, cell in zip(_MEANINGS, cells, strict=True) if cell is not None}
    notes = []
    if STEADY_STATE in (outline.assumptions or ()):
        notes.append("Here the components start from their initial states at time 0.")
    if spread := average.samples:
        mean, low, high = map(figure, (spread.mean, spread.percentiles[5], spread.percentiles[95]))
        notes.append(f"Over the samples the mean is {mean}, and in 90% of them {low} to {high}.")
    if outline.proof_tested and (rate := average.average_failure_frequency) is not None:
        verdict = _verdict(safety_integrity_level(pfh=rate))
        notes.append(f"In high demand, and if rates are per hour, the PFH is {verdict}.")
    heading = f"Unavailability{of_level(outline, average.level)} {_period(average)}"
    legend = [(name, _MEANINGS[name]) for name in row]
    return Section(heading, list(row), [list(row.values())], notes, legend, is_ranking=False)


def _verdict(band: int) -> str:
    return f"in the band of SIL {band}" if band else "too high for any SIL"


def _period(average: Average) -> str:
    return f"from time {average.start:.12g} to {average.end:.12g}"


def sentences(found: Findings) -> Iterator[str]:
    outline = found.outline
    for each in found.of(Average):
        if each.level not in in_focus(found):
            continue
        mean, band = figure(each.average_unavailability, 3), each.safety_integrity_level
        is_plain = outline.level_count == 2 and not is_event(outline)
        state = f"{title(found)} is down" if is_plain else is_down(found, each.level)
        is_function = outline.proof_tested and not outline.context.is_sequence
        ending = f": as a PFDavg, {_verdict(band)}." if is_function else "."
        yield f"On average {_period(each)}, {state} with probability {mean}{ending}"
        if each.maximum_unavailability is not None:
            highest = figure(each.maximum_unavailability, 3)
            yield f"At worst, at time {each.time_of_maximum:.6g}, that probability is {highest}."
        names, share = leaders((each.removable_share or {}).items())
        if names and is_ranked_by_mean(found):
            yield improve_first(outline, names, f"{percent(share)} of the average")


def _saw_tooth(average: Average) -> list[Illustration]:
    times, heights, mean = average.times, average.unavailability, average.average_unavailability
    if not times or not heights:
        return []
    return [Chart(lambda ax: charts.saw_tooth(ax, times, heights, mean), 3)]


def json(found: Findings) -> dict[str, object]:
    return {"averages": [x._replace(times=None, unavailability=None) for x in found.of(Average)]}


TOPIC = Topic(tasks, json, sections, sentences, brief=brief)
