"""The types of gates, as files write them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from mdd.errors import InputError

from ...model.expression import Expression
from .connectives import all_of, any_of, at_least, negated, odd_number_of

_SPELLINGS = {
    "and": "and * & && ∧ · × inhibit inh",
    "or": "or + | || ∨",
    "not": "not ~ ! ¬",
    "nand": "nand",
    "nor": "nor",
    "xor": "xor exclusiveor ⊕",
    "null": "null equ",
}
_WORDS = {
    spelling: word for word, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_VOTE = re.compile(
    r"(?P<word>vot(?:e|er|ing)?|atleast|com(?:b|bination)?|[kmn](?:oo|of|outof|/)[nm]|>=|≥|@)?"
    r"[(\[:]?(?:k=)?(?:(?P<least>\d{1,9})(?:(?:/|oo|of|outof|[,:])(?P<among>\d{1,9}|n))?)?[)\]]?"
    r"(?:vot(?:e|ing))?"
)
_DYNAMIC = re.compile(
    r"(?:pand|por|sand|priority(?:and|or))(?:inc?l?|exc?l?|i|<=?)?|[cwh]sp|(?:cold|warm|hot)?spare"
    r"|seq|mutex|[fpr]dep(?:=.*)?|\d*insp[\d.]*"
)


class GateType(NamedTuple):
    """A static gate."""

    word: str
    least: int | None = None
    """Of a vote: so many inputs must occur."""
    among: int | None = None
    """Of a vote that states its number of inputs."""

    def connect(self, events: Sequence[Expression]) -> Expression:
        """The gate's expression, from those of its inputs."""
        if self.word in ("not", "null") and len(events) > 1:
            raise InputError(f"it takes one input, not {len(events)}")
        if self.word in ("vote", "xor") and len(set(map(id, events))) < len(events):
            raise InputError("it has the same input twice, which would count twice")
        match self.word:
            case "vote":
                return at_least(self._checked_least(len(events)), *events)
            case "xor" if len(events) > 2:
                raise InputError(
                    f"xor of {len(events)} inputs may mean exactly one or an odd number; "
                    "write it with gates of two inputs"
                )
            case "xor":
                return odd_number_of(*events)
        joined = all_of(*events) if self.word in ("and", "nand") else any_of(*events)
        return negated(joined) if self.word in ("not", "nand", "nor") else joined

    def _checked_least(self, count: int) -> int:
        if self.least is None:
            raise InputError(f"a vote must say how many inputs make it occur, as in 2/{count}")
        if self.among not in (None, count):
            raise InputError(f"it is {self.least} out of {self.among}, but has {count} inputs")
        if not 1 <= self.least <= count:
            raise InputError(
                f"a vote of {count} inputs needs 1 to {count} of them, not {self.least}"
            )
        return self.least


@lru_cache(maxsize=256)
def gate_type(text: str) -> GateType | None:
    """The static gate that is written so, as ``AND``, ``+``, ``2oo3`` or ``VOTE 2``, if any."""
    key = _key(text)
    if key in _WORDS:
        return GateType(_WORDS[key])
    vote = _VOTE.fullmatch(key)
    if not vote or not (vote["word"] or vote["among"]):
        return None
    among = None if vote["among"] in (None, "n") else int(vote["among"])
    return GateType("vote", int(vote["least"]) if vote["least"] else None, among)


def is_dynamic(text: str) -> bool:
    """Whether it is the type of a gate for which the order of failures matters."""
    return bool(_DYNAMIC.fullmatch(_key(text)))


def unknown_type(text: str) -> str:
    """Why a gate of this type is refused."""
    if is_dynamic(text):
        return f"{text[:80]!r} is a dynamic gate, and those are not supported"
    return f"{text[:80]!r} is no type of gate, such as and, or, not, nand, nor, xor or 2of3"


def _key(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
    # "2 3" must not become 23.
    return re.sub(r"[-_\s]|gate", "", re.sub(r"(?<=\d)[-_\s]+(?=\d)", "?", plain))
