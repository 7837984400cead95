"""The caveat that the results of a system need if it is not monotone."""

from collections.abc import Iterator
from functools import partial

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.structure import Monotonicity, monotonicity
from ..topic import Json, Topic

_NOT_MONOTONE = "The system is not monotone: improving a component can lower it."
_UNKNOWN = "The system may not be monotone: it is too large for the check."
_CONSEQUENCES = (
    "In such a system the probabilities of the minimal cut vectors are not those of the failure.",
    "Their list can be empty, or name no component, though the system can fail.",
)


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    yield Task("monotonicity", partial(monotonicity, inquiry.system, *inquiry.levels[:1]))


def caveat(result: Monotonicity) -> tuple[str, ...]:
    if result.monotone:
        return ()
    return _UNKNOWN if result.monotone is None else _NOT_MONOTONE, *_CONSEQUENCES


def sentences(found: Findings) -> Iterator[str]:
    return (" ".join(lines) for lines in map(caveat, found.of(Monotonicity)) if lines)


def json(found: Findings) -> Json:
    return {"caveats": list(sentences(found))}


TOPIC = Topic(tasks, json, sentences=sentences)
