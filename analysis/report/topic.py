"""A topic of the report: which results it asks for, and how it shows them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from mdd.support.records import NamedTuple

from ..measures.findings.inquiry import Findings, Inquiry, Task
lazy from .section import Section

type Json = Mapping[str, object]


def _nothing(_: Findings) -> tuple[()]:
    return ()


class Topic(NamedTuple):
    """Only `tasks` sees the system. The others show what they take from the findings by its type,
    and must give nothing if there is none: a limit or Ctrl-C may have come first.
    """

    tasks: Callable[[Inquiry], Iterable[Task]]
    """Each is attempted before the next is asked for."""
    json: Callable[[Findings], Json]
    """Keys of the system's entry. None and [] are left out; a result is written by `fields`."""
    sections: Callable[[Findings], Iterable[Section]] = _nothing
    """Its tables, each with the chart that a page puts above it."""
    sentences: Callable[[Findings], Iterable[str]] = _nothing
    """The answer in plain words, with which the terminal and the page open."""
    appendix: Callable[[Findings], Iterable[Section]] = _nothing
    """At the end of a page."""
    brief: Callable[[Findings], Iterable[Section]] | None = None
    """What stands for the sections on the terminal's one screen, if not all of them."""


def fields(result: tuple[object, ...]) -> dict[str, object]:
    """The fields of a result by name, but for those that are None."""
    pairs = zip(vars(type(result))["_fields"], result, strict=True)
    return {name: value for name, value in pairs if value is not None}
