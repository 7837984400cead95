"""Where a system is not monotone, and what is irrelevant to it."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.outline import ComponentOutline
from ...measures.findings.structure import Coherence, StateAndLevel, structure
from ..figures import joined, listing
from ..section import Section
from ..topic import Json, Topic
from ..wording import MONOTONE

_MOST_NAMES = 30


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    yield Task("structure", partial(structure, inquiry.system))


def sections(found: Findings) -> Iterator[Section]:
    for _, irrelevant, violation in found.of(Coherence):
        notes = [
            _violation(found.outline.components or (), *violation) if violation else MONOTONE,
            f"Irrelevant: {listing(irrelevant, _MOST_NAMES)}."
            if irrelevant
            else "Every component matters.",
        ]
        yield Section("Structure", notes=notes)


def _violation(parts: Sequence[ComponentOutline], low: StateAndLevel, high: StateAndLevel) -> str:
    steps = zip(parts, low.state, high.state, strict=False)  # the variables of groups come last
    part, before, after = next(step for step in steps if step[1] != step[2])
    state = listing(list(map(str, low.state)), _MOST_NAMES)
    return (
        f"The system is not monotone: in the state ({state}), raising {part.name} from "
        f"{part.states[before]} to {part.states[after]} lowers it "
        f"from level {low.level} to {high.level}."
    )


def sentences(found: Findings) -> Iterator[str]:
    for monotone, irrelevant, _ in (
        found.of(Coherence) if "structure" in found.request.parts else ()
    ):
        idle = (
            f"never depends on {joined(irrelevant, 'or')}"
            if irrelevant
            else "depends on every component"
        )
        yield f"{found.name} is {'' if monotone else 'not '}monotone, and {idle}."


def json(found: Findings) -> Json:
    return {"structure": next(iter(found.of(Coherence)), None)}


TOPIC = Topic(tasks, json, sections, sentences)
