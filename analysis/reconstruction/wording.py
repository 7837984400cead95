"""The parts that the messages of reconstruction have in common."""

from collections.abc import Sequence
from decimal import Decimal

from ..model.component import Component

_MOST_NAMED = 30


def describe(components: Sequence[Component], state: Sequence[int]) -> str:
    """A state, for a message."""
    pairs = zip(components[:_MOST_NAMED], state, strict=False)
    rest = ", ..." if len(components) > _MOST_NAMED else ""
    return "(" + ", ".join(f"{each.name}={each.states[s]}" for each, s in pairs) + rest + ")"


def approximately(count: int) -> str:
    """A count in full, unless it is too long to read."""
    return f"{count:,}" if count < 10**18 else f"about {Decimal(count):.3e}"
