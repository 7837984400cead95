"""A system without fixed probabilities: the range that intervals of them give, if there are any."""

from collections.abc import Iterator
from functools import partial

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.intervals import (
    LevelRange,
    check_answerable,
    has_intervals,
    unavailability_range,
)
from ..figures import bounds
from ..section import Section
from ..topic import Topic
from ..wording import guarantee, of_level


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    system, request = inquiry.system, inquiry.request
    check_answerable(system, request)
    if "probabilities" in request.parts and has_intervals(system):
        for level in inquiry.levels:
            yield Task(f"intervals of level {level}", partial(unavailability_range, system, level))


def sections(found: Findings) -> Iterator[Section]:
    for level, unavailability in found.of(LevelRange):
        title = f"Unavailability{of_level(found.outline, level)} over the given intervals"
        yield Section(title, ("lowest", "highest"), [bounds(*unavailability)], is_ranking=False)


def sentences(found: Findings) -> Iterator[str]:
    yield from (guarantee(found, *each) for each in found.of(LevelRange))
    is_over_time = found.request.times or found.request.period or found.outline.proof_tested
    if not found.of(LevelRange) and not is_over_time:
        yield "The model lacks probabilities, so these results are about its structure alone."


TOPIC = Topic(tasks, lambda found: {"intervals": found.of(LevelRange)}, sections, sentences)
