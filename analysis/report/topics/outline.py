"""The system's components and levels. Every renderer shows them in a heading of its own."""

from collections.abc import Iterator
from functools import partial

from ...measures.findings.inquiry import Inquiry, Task
from ...measures.findings.stand_in import outline_or_stand_in
from ..topic import Topic, fields


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    yield Task("levels", partial(outline_or_stand_in, inquiry))


TOPIC = Topic(tasks, lambda found: {**fields(found.outline), "context": None})
