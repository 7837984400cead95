"""What the columns of a fault tree's tables hold, by their headings."""

import enum
import re
from collections.abc import Collection
from functools import lru_cache

from ..tabular.cells import folded, heading
from ..tabular.words import probability_kind


class Role(enum.Enum):
    """Each value matches a heading without its unit, spaces and punctuation."""

    NAME = (
        r"(gate|(basic)?event|be|component|node|item|element|equipment|asset|tag)"
        r"(name|id|identifier|code|(tag)?(no|nr|number)|tag|ref)?|name|id|identifier|code|output"
    )
    TYPE = r"(gate|event|node|logic)?(type|kind|logic|operator|operation|op|symbol)"
    INPUTS = (
        r"(gate)?(inputs?|child|children|operands?|arguments?|args?)(ids?|names?|list|events?|gates?)?(\d*|[a-z])"
        r"|(in|(basic)?event)\d+|causes|cause\d+"
    )
    EVENTS = r"(basic)?events|gates|components"
    """The inputs beside a column of names, and otherwise the names."""
    PARENT = r"parents?(gate|event|node)?(id|name)?|feeds(into)?|inputto|under"
    LEAST = r"[km]|min|minimum|atleast|vot(es?|ing)(number|threshold)?|threshold|kvalue"
    AMONG = r"n|(number|no|num)(of)?inputs"
    PROBABILITY = (
        r"(event|mean|point)?(p|pr|prob|probability|q|value|mean|estimate)|p[0f]|pfdavg"
        r"|(occurrence|demand)prob(ability)?|prob(ability)?of(occurrence|failureondemand)"
    )
    AVAILABILITY = r"p1"
    FAILURE_RATE = r"(failure|fail|hazard)?(rate|lambda|λ)|fr|fits?|fpmh"
    TIME_TO_FAILURE = r"mt[tb]f|meantime(to|between)failures?"
    REPAIR_RATE = r"repairrate|mu|μ"
    TIME_TO_REPAIR = (
        r"mttr|mdt|mrt|tr|(mean)?(repair|down|restoration)time|meantimeto(repair|restore)"
    )
    MISSION_TIME = (
        r"(mission|exposure|operating|run(ning)?)?(time|duration)|exposure|mission(length)?|tm?"
    )
    TEST_INTERVAL = r"(proof)?(test|inspection)(interval|period)|ti|tau|τ"
    UNIT = r"(value)?units?"
    UNIT_OF = r"(.*(rate|lambda|time|interval)|mt[tb][fr])units?"
    """That of one other column, which it names."""
    LAW = r"(failure)?(model|law|distribution)|calc(ulation)?type"
    UNSUPPORTED = (
        r"beta(factor)?|β|ccf.*|commoncause.*|quantity|qty|count|multiplicity|(diagnostic)?coverage|dc"
        r"|dorm(ancy)?|(weibull)?(shape|scale)|eta|factor|multiplier|(process)?flag"
        r"|negated?|not|inverted|complement(ed)?|enabled|active|p[2-9]|frequency|freq|condition|state"
    )
    REMARK = (
        r"(gate|event)?(description|desc|label|text|title)s?|(comment|note|remark|source|reference)s?"
        r"|ref|datasource|level|depth|no|nr|#|row|(sub)?system|page|owner|author|date"
    )


FIGURES = frozenset(
    {
        Role.PROBABILITY,
        Role.AVAILABILITY,
        Role.FAILURE_RATE,
        Role.TIME_TO_FAILURE,
        Role.REPAIR_RATE,
        Role.TIME_TO_REPAIR,
        Role.MISSION_TIME,
        Role.TEST_INTERVAL,
    }
)
_ROLES = re.compile("|".join(f"(?P<{role.name}>{role.value})" for role in Role))
_UNIT = re.compile(
    r"\s*[(\[（［].*|\s*/.*|[\s_,]+(per|in)[\s_].*|(?<=[a-z])Per[A-Z].*"
    r"|[\s_,]+(h|hrs?|hours?|days?|y|yrs?|years?|fits?|fpmh|1/.*)$",
    re.IGNORECASE,
)
_LONGEST = 80


def unit_of(name: str) -> str:
    """What follows the quantity in a heading, such as ``(1/h)`` or ``per year``."""
    if probability_kind(name):  # such as P(fail)
        return ""
    if found := _UNIT.search(name, 1):
        return found[0].strip(" _,")
    return name if folded(name) in ("fit", "fits", "fpmh") else ""


@lru_cache(maxsize=1024)
def role_of(name: str) -> Role | None:
    """None for a heading that tells nothing."""
    if len(name) > _LONGEST:
        return None
    bare = name[:1] + _UNIT.sub("", name[1:])
    if kind := probability_kind(name) or probability_kind(bare):
        return Role.AVAILABILITY if kind == "availability" else Role.PROBABILITY
    # A symbol may follow the words, as in "Failure rate λ".
    words = re.sub(r"(?<=\w\w\w)\s+[λμµqQpPkT]$", "", bare)
    found = _ROLES.fullmatch(re.sub(r"[-_.:]|(?<=.)#", "", heading(words)))
    return Role[found.lastgroup] if found and found.lastgroup else None


def is_of_gates(roles: Collection[Role | None]) -> bool:
    """Whether such columns can say what feeds what."""
    names = sum(role in (Role.NAME, Role.EVENTS, Role.PARENT, Role.INPUTS) for role in roles)
    links = Role.INPUTS in roles or Role.PARENT in roles or Role.EVENTS in roles
    return names > 1 and links


def is_of_events(roles: Collection[Role | None]) -> bool:
    """Whether such columns can give basic events their figures."""
    return (Role.NAME in roles or Role.EVENTS in roles) and not FIGURES.isdisjoint(roles)
