"""The findings in plain words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from .detail_layout import first_ranking, states_of, subject, vector_text
from .figures import bounds, count, counted, figure, listing
from .findings import Findings, title
from .layout import is_event, level_name


def overview(systems: Sequence[Findings]) -> Iterator[str]:
    solved = [found for found in systems if "state_probabilities" in found]
    if solved:
        worst = max(solved, key=lambda found: found["state_probabilities"][0])
        outcome = "occur" if is_event(worst) else "be at level 0"
        yield (
            f"Of {counted(len(solved), 'system')}, {title(worst)} is the likeliest to {outcome}, "
            f"with probability {_chance(worst['state_probabilities'][0])}."
        )
    if unfinished := sum("limits" in found or "error" in found for found in systems):
        yield f"The analysis is incomplete for {counted(unfinished, 'system')}."


def sentences(found: Findings) -> Iterator[str]:
    yield from _probabilities(found)
    yield from _variation(found)
    if "without_probabilities" in found and not found.keys() & {"intervals", "over_time"}:
        yield "The model lacks probabilities, so this report is about its structure alone."
    if "importance" in found:
        yield from _most_important(found, found["importance"][0])
    for entry in found.get("cut_vectors", ())[:1]:
        yield _cuts(found, entry)
    for limit in found.get("limits", ()):
        yield f"Not finished: {limit['part']}, since {limit['message']}."
    if "error" in found:
        yield f"Not finished: {found['error']}."


def _chance(probability: float) -> str:
    """The number, and where that helps its odds."""
    if not 1e-15 < probability < 0.1:
        return figure(probability)
    odds = float(f"{1 / float(probability):.2g}")
    return f"{figure(probability)}, or about 1 in {count(int(odds))}"


def _probabilities(found: Findings) -> Iterator[str]:
    if demand := found.get("demand"):
        yield (
            f"The system falls short of a demand of {demand['demand']:.12g} with probability "
            f"{_chance(demand['unavailability'])}."
        )
    if "expected_performance" in found:
        yield f"The expected performance is {figure(found['expected_performance'])}."
    if (each := found.get("state_probabilities")) and is_event(found):
        yield f"{found['name']} occurs with probability {_chance(each[0])}."
    elif each:
        worst, best = level_name(found, 0), level_name(found, len(each) - 1)
        state = "is failed" if worst == "0" else f"is at its lowest level, {worst},"
        yield f"The system {state} with probability {_chance(each[0])}."
        if len(each) > 1:
            state = "works" if best == "1" else f"is at its highest level, {best},"
            yield f"It {state} with probability {figure(each[-1])}."
    if "bounds" in found:
        yield "The exact answer did not fit the limits."
    for entry in (*found.get("bounds", ()), *found.get("intervals", ())):
        low, high = bounds(*entry["unavailability"])
        yield (
            f"The probability that {_is_down(found, entry)} is guaranteed to lie between "
            f"{low} and {high}."
        )


def _variation(found: Findings) -> Iterator[str]:
    for entry in found.get("over_time", ())[:1]:
        time, probability = max(zip(entry["times"], entry["unavailability"], strict=True))
        when = "In the steady state" if time == math.inf else f"At time {time:g}"
        yield f"{when}, {_is_down(found, entry)} with probability {_chance(probability)}."
    for entry in found.get("uncertainty", ())[:1]:
        low, high = (figure(entry["unavailability"]["percentiles"][x], 3) for x in (5, 95))
        yield (
            f"With the uncertain inputs, the probability that {_is_down(found, entry)} lies "
            f"between {low} and {high} in 90% of the samples."
        )


def _is_down(found: Findings, entry: Findings) -> str:
    if is_event(found):
        return f"{found['name']} occurs"
    return f"the system is below level {level_name(found, entry['level'])}"


def _most_important(found: Findings, entry: Findings) -> Iterator[str]:
    measure, rows = first_ranking(entry)
    if rows and (highest := rows[0][1]) > 0:
        ties = [name for name, x in rows if x >= highest * (1 - 1e-9)]
        who = f"is {ties[0]}" if len(ties) == 1 else f"are {listing(ties, 4)}"
        yield f"Most important {subject(found, entry)} {who} ({measure} {figure(highest, 3)})."


def _cuts(found: Findings, entry: Findings) -> str:
    outcome = (
        "occur" if is_event(found) else f"fall below level {level_name(found, entry['level'])}"
    )
    sentence = f"It has {counted(entry['count'], 'minimal way')} to {outcome}"
    for likeliest in entry.get("most_probable", ())[:1]:
        cause = vector_text(likeliest["states"], states_of(found), "minimal cut vectors")
        sentence += (
            f"; the likeliest, with probability {figure(likeliest['probability'], 3)}, is: {cause}"
        )
    return sentence + "."
