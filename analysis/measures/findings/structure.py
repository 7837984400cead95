"""Whether a system is monotone, and which of its components never matter."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from mdd.errors import LimitError

from ...system import System
from ..importance.risk import risk_achievement_worth
from ..logic.structure import irrelevant_components, is_monotone, monotonicity_violation
from .fallback import known_bounds

_MANY_NODES = 100_000
_PROBES = (0.9, 0.5, 0.99)
_CLEARLY_BELOW_ONE = 1 - 1e-6  # far beyond the rounding of a measure


class StateAndLevel(NamedTuple):
    state: Sequence[int]
    level: int


class Coherence(NamedTuple):
    monotone: bool
    irrelevant: Sequence[str]
    violation: Sequence[StateAndLevel] | None
    """A state, and one with a component raised in which the system is lower."""


class Monotonicity(NamedTuple):
    monotone: bool | None
    """None if the check reached a limit, or lacks the exact diagram."""


def structure(system: System) -> Coherence:
    pair = monotonicity_violation(system)
    violation = pair and tuple(StateAndLevel(state, system.evaluate(state)) for state in pair)
    return Coherence(pair is None, irrelevant_components(system), violation)


def monotonicity(system: System, level: int = 1) -> Monotonicity:
    """Nobody asked for this check, so a limit that it reaches is no failure of the analysis."""
    if system.structure.is_monotone_by_form:
        return Monotonicity(True)
    if known_bounds(system, level):
        return Monotonicity(None)
    verdict = None
    with suppress(LimitError):
        is_large = system.statistics()["nodes"] > _MANY_NODES
        is_refuted = is_large and any(_gains_by_a_failure(system, level, p) for p in _PROBES)
        verdict = not is_refuted and is_monotone(system)
    return Monotonicity(verdict)


def _gains_by_a_failure(system: System, level: int, at_best: float) -> bool:
    """Whether, with each component so often at its best, one's failure makes the level likelier.

    That disproves monotonicity in one pass over the nodes, where a proof walks pairs of them.
    """
    system = system.as_written
    rows = {
        each.name: [(1 - at_best) / worse] * worse + [at_best] if worse else [1.0]
        for each in system.components
        for worse in [each.state_count - 1]
    }
    worths = risk_achievement_worth(system, level, probabilities=rows).to_numpy()
    return bool((worths < _CLEARLY_BELOW_ONE).any())
