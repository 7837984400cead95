"""What all topics together say of one system, in each form that a renderer takes."""

from collections.abc import Iterator

from ..measures.findings.inquiry import Findings
from . import topics
from .topic import Json
lazy from .figures import joined
lazy from .section import Section


def json(found: Findings) -> Json:
    entry: dict[str, object] = {"name": found.name, "file": found.file}
    for topic in topics.of(found):
        entry |= topic.json(found)
    entry |= {"limits": list(found.limits), "error": found.error}
    return {key: value for key, value in entry.items() if value is not None and value != []}


def sections(found: Findings) -> Iterator[Section]:
    return (section for topic in topics.of(found) for section in topic.sections(found))


def brief(found: Findings) -> Iterator[Section]:
    return (x for topic in topics.of(found) for x in (topic.brief or topic.sections)(found))


def sentences(found: Findings) -> Iterator[str]:
    for topic in topics.of(found):
        yield from topic.sentences(found)
    yield from failures(found)


def failures(found: Findings) -> Iterator[str]:
    for message in dict.fromkeys(limit.message for limit in found.limits):
        parts = [limit.part for limit in found.limits if limit.message == message]
        yield f"Not finished: {joined(parts, 'and')}, since {message}."
    if found.error:
        yield f"Not finished: {found.error}."
