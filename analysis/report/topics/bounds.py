"""Guaranteed bounds, where the probabilities are not exact. The task of `levels` finds them."""

from collections.abc import Iterator

from ...measures.findings.inquiry import Findings
from ...measures.findings.levels import LevelBounds
from ..figures import bounds
from ..section import Section
from ..topic import Topic
from ..wording import guarantee, in_focus, of_level

_SETTLED = "They agree to the tolerance, and the probabilities of the levels come from them."
_OPEN = "More time or memory may narrow them."


def sections(found: Findings) -> Iterator[Section]:
    for level, unavailability, is_settled in found.of(LevelBounds):
        about = f"on the unavailability{of_level(found.outline, level)}"
        title = f"Bounds {about}" if is_settled else f"BOUNDS ONLY {about}, not its value"
        note = "The bounds are guaranteed. " + (_SETTLED if is_settled else _OPEN)
        row = bounds(*unavailability)
        yield Section(title, ("at least", "at most"), [row], [note], is_ranking=False)


def sentences(found: Findings) -> Iterator[str]:
    shown = (each for each in found.of(LevelBounds) if each.level in in_focus(found))
    yield from (guarantee(found, each.level, each.unavailability) for each in shown)
    if not all(each.within_tolerance for each in found.of(LevelBounds)):
        yield "These are bounds only: the exact answer was not reached."


TOPIC = Topic(
    lambda inquiry: (), lambda found: {"bounds": found.of(LevelBounds)}, sections, sentences
)
