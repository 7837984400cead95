"""What a log says in plain words: how available, what to improve, how it fails, and the doubts."""

import math
from collections.abc import Iterator

from ...measures.findings.outline import Outline
from ...reconstruction.findings import LevelInterval, LogFindings
from ..figures import between, count, counted, downtime, figure, joined
from . import importance_bounds, vectors

_MOST_DOUBTS = 3
_DIGITS = 4
_CLEARLY = 1 + 1e-9


def sentences(found: LogFindings) -> Iterator[str]:
    """The terminal and the page both open with these."""
    outline = Outline(components=found.components, level_count=found.level_count)
    yield from _availability(found)
    yield from found.cautions
    for table in (found.importance_bounds or ())[:1]:
        about = falling(found, table.level)
        advice = list(importance_bounds.leader(table, about, outline, "the downtime"))
        yield from advice or ["The log does not yet show which component matters most."]
    yield from _likeliest_failure(found, outline)
    yield from _doubts(found)
    yield _coverage(found)


def level_name(found: LogFindings, level: int) -> str:
    return found.level_names[level] if found.level_names else str(level)


def falling(found: LogFindings, level: int | None) -> str:
    if found.level_count == 2:
        return "for the system's failure"
    return f"for dropping below level {level_name(found, level or 1)}"


def _availability(found: LogFindings) -> Iterator[str]:
    if found.level_count < 2:
        yield "The log shows the system at only one level; --levels or --labels gives the others."
    elif not found.availability or not found.unavailability:
        yield "The availability needs probabilities: give --estimate, or --components."
    else:
        lost = _downtime(found.unavailability[0])
        yield f"The system {_reaching(found, found.availability[0])}: {lost} of downtime a year."
        for likely in (x for x in (found.likely_unavailability or ())[:1] if x.high):
            yield (
                f"As the probabilities are estimates, the downtime may be {_downtime(likely)} "
                "(90% confidence)."
            )
        for highest in found.availability[1:][-1:]:
            yield f"It {_reaching(found, highest)}."


def _reaching(found: LogFindings, ends: LevelInterval) -> str:
    state = f"is at level {level_name(found, ends.level)}"
    if found.level_count == 2:
        state = "works"
    elif ends.level < found.level_count - 1:
        state += " or higher"
    seen = (x.share for x in found.observed_availability or () if x.level == ends.level)
    observed = "".join(f" (observed: {figure(share, _DIGITS)})" for share in seen)
    return f"{state} with probability {between(ends.low, ends.high, _DIGITS)}{observed}"


def _downtime(ends: LevelInterval) -> str:
    low, high = downtime(ends.low), downtime(ends.high)
    if low == high:
        return high
    if not ends.low:
        return f"at most {high}"
    amount, _, unit = low.rpartition(" ")
    return f"{amount if amount[0].isdigit() and high.endswith(unit) else low} to {high}"


def _likeliest_failure(found: LogFindings, outline: Outline) -> Iterator[str]:
    outcome = "fail" if found.level_count == 2 else f"fall below level {level_name(found, 1)}"
    for cuts in (found.cut_vectors or ())[:1]:
        sure, possible = (
            next(iter(x.most_probable or x.shortest or ()), None) if x else None
            for x in (cuts.confirmed, cuts.possible)
        )
        if sure:
            best = "shortest" if sure.probability is None else "likeliest"
            chance = f", with probability {figure(p, 3)}," if (p := sure.probability) else ""
            cause = vectors.cause(sure.states, outline)
            yield f"The {best} confirmed way to {outcome}{chance} {cause}."
        elif cuts.confirmed:
            yield f"The log confirms no way to {outcome}."
        if sure and possible and (possible.probability or 0) > (sure.probability or 0) * _CLEARLY:
            cause = vectors.cause(possible.states, outline)
            yield f"A likelier one, which no row rules out, {cause}."


def _doubts(found: LogFindings) -> Iterator[str]:
    if found.fewest_errors:
        wrong, doubtful = count(len(found.wrong_lines)), count(len(found.doubtful_lines))
        yield (
            f"The log fits a monotone system without {counted(found.fewest_errors, 'row')}; "
            f"{wrong} wrong and {doubtful} doubtful are set aside. A wrong row that contradicts no "
            "other would go unnoticed."
        )
    if steady := [x.component for x in found.estimates or () if not x.probabilities[0]]:
        who = joined(steady, "or", _MOST_DOUBTS + 1)
        yield f"The log has no failure of {who}, so none is allowed for."
    if suspects := list(dict.fromkeys(step.component for step in found.reversed_steps)):
        who = joined(suspects, "or", _MOST_DOUBTS + 1)
        yield f"The system may not be monotone: it seems to get worse when {who} gets better."
    if pairs := [f"{x.first} with {x.second}" for x in found.dependent_pairs or ()]:
        which = joined(pairs, "and", _MOST_DOUBTS + 1)
        yield f"These figures assume independence, which the log refutes for {which}."


def _coverage(found: LogFindings) -> str:
    if not found.exact:
        return "The bounds do not fit the memory limit, so all ranges are wider than they need be."
    if found.undetermined is None:
        return "The undetermined states were not counted."
    if not found.undetermined:
        return "The log determines the system in every state."
    states = math.prod(len(part.states) for part in found.components)
    return f"The log leaves {count(found.undetermined)} of {count(states)} states undetermined."
