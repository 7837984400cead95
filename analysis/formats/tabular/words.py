"""The usual words for states and for probabilities."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from .cells import folded, heading

_FAILED, _POOR, _DEGRADED, _UNKNOWN, _WORKING, _PERFECT = range(6)
_WORDS = {
    _FAILED: """failed fail fails failure failing down off offline broken fault faulty faulted dead
        defective damaged bad no false ko nok out outage lost stopped tripped unavailable inactive
        inoperable inoperative disabled outofservice outoforder malfunction unsafe unacceptable
        stop trip underrepair inrepair maintenance inmaintenance undermaintenance ✗ ✘ ❌""",
    _POOR: "poor critical alarm",
    _DEGRADED: """degraded derated partial partly reduced impaired limited marginal half fair slow
        worn weak warning deteriorated partiallyfailed partialfailure partiallyworking""",
    _WORKING: """working work works up on online ok okay good yes true running operating operational
        operable operative functioning functional available active enabled healthy alive intact
        normal nominal success successful pass passed inservice safe acceptable fine run started
        repaired restored ✓ ✔ ✅""",
    _PERFECT: """perfect excellent full new verygood fullyworking fullyoperational fullyfunctional
        perfectlyworking perfectfunctioning""",
}
_RANKS = {word: rank for rank, words in _WORDS.items() for word in words.split()}
_INITIALS = ("ny", "ft", "fw", "fs", "du", "fdw")
_AMOUNTS = (
    ("verylow", "low", "medium", "med", "mid", "moderate", "normal", "high", "veryhigh"),
    ("small", "medium", "large"),
)
_ANSWERS = {"yes", "no", "y", "n"}
_ASKS_FOR_FAILURE = re.compile(
    r"fail|fault|broken|outage|defect|damage|unavail|\b(down|lost|loss|trip(ped)?|top event)\b"
)
_NAMES_A_FAILURE = re.compile(
    r"(fail(s|ed|ure)?|\b(fault|broken|outage|damage|down|lost|top ?event))\W*$"
)

_WORKS = "up|ok|work(s|ing)?|success|survival"
_FAILS = "down|fail(s|ed|ure)?"
_CHANCE = "(p|pr|prob|probability)(of)?({0})|({0})(prob|probability)"
_AVAILABILITY = re.compile(f"availability|avail|reliability|{_CHANCE.format(_WORKS)}")
_UNAVAILABILITY = re.compile(
    f"unavailability|unavail|unreliability|forcedoutagerate|pfd|pof|{_CHANCE.format(_FAILS)}"
)
_UNUSED = re.compile(
    r"(failure|repair)rate|lambda|mt[tb][fr]|fit|quantity|qty|count|circuits|multiplicity"
    r"|inservice|enabled|status"
)


def is_state_word(label: str) -> bool:
    """Whether a label is one of the usual words for how well something works."""
    return _rank(label) != _UNKNOWN


def names_a_failure(column: str) -> bool:
    """Whether 1 may well be the worse state under this heading, as under ``system failed``."""
    return bool(_NAMES_A_FAILURE.search(column.lower().replace("_", " ")))


def meaning(label: str) -> int | str:
    """Equal for labels that say the same: that a thing has failed, that it works, or one word."""
    rank = _rank(label)
    return rank if rank in (_FAILED, _WORKING) else folded(label)


def usual_order(column: str, labels: Sequence[str]) -> tuple[tuple[str, ...], bool]:
    """The labels, worst first as far as their words tell, and whether that is still a guess.

    Words that tell nothing keep their order, between the failed and the working ones.
    """
    keys = list(map(_key, labels))
    for scale in (*map(tuple, _INITIALS), *_AMOUNTS):
        if set(keys) == set(scale) or (scale in _AMOUNTS and set(keys) < set(scale)):
            ranks = [scale.index(key) for key in keys]
            is_guess = scale in _AMOUNTS  # more may be worse, as with wear
            break
    else:
        ranks = list(map(_rank, labels))
        is_guess = _UNKNOWN in ranks or len(set(ranks)) < len(ranks)
    if set(keys) <= _ANSWERS and _ASKS_FOR_FAILURE.search(column.lower().replace("_", " ")):
        ranks, is_guess = [-rank for rank in ranks], True
    order = sorted(range(len(labels)), key=ranks.__getitem__)
    return tuple(labels[place] for place in order), is_guess and len(labels) > 1


@lru_cache(maxsize=256)
def probability_kind(name: str) -> Literal["availability", "unavailability"] | None:
    """Which of the two a column or an attribute holds, if its name says so."""
    word = _key(heading(name)).removeprefix("link").removeprefix("edge").removeprefix("node")
    if _AVAILABILITY.fullmatch(word):
        return "availability"
    return "unavailability" if _UNAVAILABILITY.fullmatch(word) else None


def seems_to_matter(name: str) -> bool:
    """Whether a user may expect a column of this name to change the result, though none does."""
    return bool(_UNUSED.fullmatch(_key(re.split(r"[(\[]", name)[0])))


def _key(text: str) -> str:
    return re.sub(r"[-_.?(){}]", "", folded(text))


def _rank(label: str) -> int:
    key = _key(label)
    if key in _RANKS:
        return _RANKS[key]
    negated = _RANKS.get(re.sub("^(not|non|no)", "", key))
    return {_FAILED: _WORKING, _WORKING: _FAILED, None: _UNKNOWN}.get(negated, _UNKNOWN)
