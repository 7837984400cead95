"""The totals, and what drives each."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...measures.findings.drivers import CutSets, Drivers, FrequencySpread, MeanFrequency
from ...measures.findings.inquiry import Findings
from ...measures.findings.outline import Outline
from ...measures.findings.plant import Amount, Summed, sum_of
from ..figures import bounds, count, figure, joined, listing, percent
from ..plots.bars import bars
from ..section import Cell, Section
from ..wording import described, improve_first, leaders, named
from .wording import FREQUENCY, cell, how_often, ranked, share

AT_MISSION_TIME = " at the mission time"
_BARS = _MOST_EVENTS = 12
_OF_CUT_SETS = "Each is the initiator's times its events'. What must succeed is not counted in it."
_MEASURES = {
    "removable-share": (
        "removable share",
        "of the total, if the event never occurred; negative if it leads to other sequences",
    ),
    "birnbaum": ("Birnbaum", "the total when the event occurs, less that when it does not"),
    "raw": ("RAW", "the factor by which the total grows if the event is certain"),
    "rrw": ("RRW", "the factor by which the total shrinks if the event never occurs"),
}


def table(totals: Sequence[Summed]) -> Section:
    rows: list[list[Cell]] = [
        [each.name, len(each.sequences), cell(each.frequency), _leader(each)] for each in totals
    ]
    notes = []
    if any(each.frequency and each.frequency.bounds for each in totals):
        notes.append("Bounds are guaranteed. They stand where a sequence was not solved exactly.")
    if any(each.details for each in totals) and not all(each.details for each in totals):
        notes.append("--total NAME shows what drives any one of these.")
    header = "total", "sequences", FREQUENCY, "largest sequence"
    return Section("Totals", header, rows, notes, is_ranking=False)


def _leader(total: Summed) -> str:
    first = ranked(total.sequences)[0]
    part = share(first.frequency, total.frequency)
    return "" if isinstance(part, str) else f"{first.name} ({100 * float(part):.3g}%)"


def sections(total: Summed, outline: Outline) -> Iterator[Section]:
    """Nothing for a total that was not looked into."""
    if total.details is None:
        return
    whole = total.frequency
    rows: list[list[Cell]] = [
        [each.name, each.start, cell(each.frequency), share(each.frequency, whole)]
        for each in ranked(total.sequences)
    ]
    header = "sequence", "initiating event", FREQUENCY, "share"
    yield Section(f"Sequences of {total.name}", header, rows, list(caveats(total)))
    yield from _spread(total.details)
    for drivers in total.details.of(Drivers):
        yield _importance(total.name, drivers, outline)
    for (cuts,) in total.details.of(CutSets):
        yield Section(
            f"Most frequent cut sets of {total.name}",
            ("initiating event", "events", FREQUENCY),
            [[x.initiator, listing(x.events, _MOST_EVENTS) or "(none)", x.frequency] for x in cuts],
            [_OF_CUT_SETS],
        )


def brief(total: Summed, outline: Outline) -> Iterator[Section]:
    """The events that matter most, and what a flag asks for."""
    if (found := total.details) is None:
        return
    if found.request.asks_for_rows:
        yield from sections(total, outline)
        return
    yield from _spread(found)
    for (measures,) in found.of(Drivers):
        if outline.context.descriptions and not found.request.measures:
            measures = dict([*measures.items()][:1])
        yield _importance(total.name, Drivers(measures), outline)


def _spread(found: Findings) -> Iterator[Section]:
    for spread in found.of(FrequencySpread):
        yield Section(
            f"Frequency of {found.name}, in {count(spread.samples)} samples",
            ["mean", "its standard error", *(f"{share}%" for share in spread.percentiles)],
            [[spread.mean, figure(spread.standard_error, 2), *spread.percentiles.values()]],
            is_ranking=False,
        )


def caveats(total: Summed) -> Iterator[str]:
    """On what drives a total, where that leaves out sequences that have no exact diagram."""
    if not (inexact := total.inexact):
        return
    names = listing([each.name for each in inexact])
    if total.details and total.details.results:
        most = bounds(*sum_of(each.figure for each in inexact).ends)[1]
        yield (
            f"What drives {total.name} is found without {names}, which had no exact diagram, "
            f"and add at most {most} a year."
        )
    elif not total.is_mostly_exact:
        yield f"What drives {total.name} is left out: it needs the exact diagram of {names}."


def _importance(name: str, drivers: Drivers, outline: Outline) -> Section:
    legend = [_MEASURES[measure] for measure in drivers.measures]
    first, *_ = columns = list(drivers.measures.values())
    rows: list[list[Cell]] = [[event, *(each[event] for each in columns)] for event in first]
    header = ["event", *(heading for heading, _ in legend)]
    top = [(named(outline, event), x) for event, x in list(first.items())[:_BARS]]
    section = Section(f"Importance for {name}", header, rows, legend=legend)
    return described(section._replace(pictures=[partial(bars, top, header[1])]), outline)


def sentences(total: Summed, outline: Outline) -> Iterator[str]:
    if total.details is None or (whole := total.frequency) is None:
        return
    when = AT_MISSION_TIME * bool(outline.proof_tested)
    text = f"The frequency of {total.name}{when} is {how_often(whole)}."
    if len(total.sequences) > 1 and (leader := _leader(total)):
        text += f" Its largest sequence is {leader}."
    yield text
    for start, end, mean in total.details.of(MeanFrequency):
        yield f"On average from time {start:.12g} to {end:.12g}, it is {how_often(Amount(mean))}."
    for drivers in total.details.of(Drivers):
        measure, figures = next(iter(drivers.measures.items()))
        names, highest = leaders(figures.items())
        if names and measure == "removable-share":
            yield improve_first(outline, names, f"{percent(highest)} of {total.name}")
        elif names:
            who = f"{'are' if names[1:] else 'is'} {joined(names, 'and', 4)}"
            yield f"Most important for it {who}: {_MEASURES[measure][0]} {figure(highest, 3)}."
    for cut in (cut for (cuts,) in total.details.of(CutSets) for cut in cuts[:1]):
        events = [named(outline, x) for x in cut.events] if len(cut.events) < 4 else cut.events
        way = ", then ".join(filter(None, [cut.initiator, joined(events, "and", 8)]))
        yield f"The likeliest way to it, at {figure(cut.frequency, 3)} a year, is {way}."
    for spread in total.details.of(FrequencySpread):
        low, high = (figure(spread.percentiles[share], 3) for share in (5, 95))
        yield f"With the uncertain inputs, it lies between {low} and {high} in 90% of the samples."
    yield from caveats(total)
