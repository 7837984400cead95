"""The frequencies of a model's sequences and totals, from what was found about each sequence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

from mdd.support.records import NamedTuple

from ...model.criterion import EVENT_LEVELS
from ...model.model import Model
from ...model.sequence import EndState, Initiator
from ..totals.selection import start_of, weight
from .inquiry import Findings
from .levels import LevelBounds, LevelProbabilities
from .outline import Context, Outline

_ROUNDING = 1e-15  # of a product or a sum
_SAME = 1e-9
_NEGLIGIBLE = 0.01


class Amount(NamedTuple):
    """A probability or a frequency. It is exact if it has no bounds."""

    value: float | None
    bounds: tuple[float, float] | None = None

    @property
    def ends(self) -> tuple[float, float]:
        return self.bounds or (self.value or 0.0, self.value or 0.0)

    @property
    def size(self) -> float:
        """For ranking."""
        return self.ends[1] if self.value is None else self.value

    def times(self, factor: float) -> Self:
        value = None if self.value is None else factor * self.value
        return type(self)(value, self.bounds and _outward(*(factor * x for x in self.bounds)))


def sum_of(amounts: Iterable[Amount]) -> Amount:
    parts = list(amounts)
    values = [part.value for part in parts if part.value is not None]
    bounds = None
    if any(part.bounds for part in parts):
        bounds = _outward(*(math.fsum(part.ends[side] for part in parts) for side in (0, 1)))
    return Amount(math.fsum(values) if len(values) == len(parts) else None, bounds)


def _outward(low: float, high: float) -> tuple[float, float]:
    return low * (1 - _ROUNDING), high * (1 + _ROUNDING)


class Solved(NamedTuple):
    """One sequence."""

    name: str
    start: str
    probability: Amount
    frequency: Amount | None
    """None if its start has none."""
    end_state: EndState | None

    @property
    def figure(self) -> Amount:
        return self.frequency or self.probability


class Start(NamedTuple):
    """An initiating event, or an event tree without one, and the sequences that it leads to."""

    name: str
    frequency: float | None
    sequences: Sequence[Solved]
    conditions: Sequence[str]
    """The assumptions that it adds to each sequence's probability."""

    @property
    def is_whole(self) -> bool:
        """Whether all of the tree's sequences were analysed."""
        end = self.sequences[0].end_state
        return end is not None and end.tree_size == len(self.sequences)

    @property
    def sum(self) -> Amount:
        return sum_of(each.figure for each in self.sequences)

    @property
    def adds_up(self) -> bool:
        """False only if its sequences surely do not sum to its frequency; without one, to 1."""
        due, (low, high) = 1.0 if self.frequency is None else self.frequency, self.sum.ends
        return not self.is_whole or low * (1 - _SAME) <= due <= high * (1 + _SAME)


class Summed(NamedTuple):
    """One total."""

    name: str
    sequences: Sequence[Solved]
    details: Findings | None = None
    """What drives it, if that was looked into."""

    @property
    def frequency(self) -> Amount | None:
        known = [each.frequency for each in self.sequences if each.frequency]
        return sum_of(known) if len(known) == len(self.sequences) else None

    @property
    def inexact(self) -> list[Solved]:
        return [each for each in self.sequences if each.probability.bounds]

    @property
    def is_mostly_exact(self) -> bool:
        """Whether the sequences that were solved exactly tell what drives it."""
        whole, rest = (sum_of(x.figure for x in part) for part in (self.sequences, self.inexact))
        return not self.inexact or rest.ends[1] < _NEGLIGIBLE * whole.ends[0]


class PlantFindings(NamedTuple):
    sequences: Mapping[int, Solved]
    """By their places among the systems."""
    starts: Sequence[Start]
    totals: Sequence[Summed]
    is_brief: bool = False
    """Whether each system got only its probability, where the default is a full analysis."""
    outline: Outline = Outline()
    """For the words: the descriptions of the events."""

    @property
    def details(self) -> list[Findings]:
        return [total.details for total in self.totals if total.details]

    @property
    def is_worth_showing(self) -> bool:
        """Whether it says more than the one sequence's own tables do."""
        sequences = self.sequences.values()
        return len(sequences) > 1 or any(each.frequency for each in sequences)

    @property
    def leading(self) -> set[str]:
        """The sequences of the totals that were looked into."""
        return {each.name for total in self.totals if total.details for each in total.sequences}


def plant_findings(
    models: Mapping[int, Model], findings: Sequence[Findings], totals: Mapping[str, Sequence[int]]
) -> PlantFindings:
    """`totals` has the places of each one's sequences."""
    solved: dict[int, Solved] = {}
    starts: dict[tuple[str, str | None], tuple[Initiator, list[Solved]]] = {}
    for place, model in models.items():
        if not (start := start_of(model)) or any(x.packed_row is None for x in model.components):
            continue
        found, factor = findings[place], weight(model)
        probability = _occurrence(found)
        frequency = None if factor is None else probability.times(factor)
        name = f"{model.name} ({found.file})" if found.file else model.name
        solved[place] = Solved(name, start, probability, frequency, model.end_state)
        _, ends = starts.setdefault((start, found.file), (model.initiator or Initiator(start), []))
        ends.append(solved[place])
    shared = {id(x.descriptions): x.descriptions for x in models.values() if x.descriptions}
    descriptions = {name: text for each in shared.values() for name, text in each.items()}
    return PlantFindings(
        solved,
        [Start(x.name, x.point_frequency, ends, [*x.assumptions()]) for x, ends in starts.values()],
        [
            Summed(name, [solved[place] for place in places])
            for name, places in totals.items()
            if all(place in solved for place in places)
        ],
        outline=Outline(
            level_names=EVENT_LEVELS,
            proof_tested=any(findings[place].outline.proof_tested for place in solved) or None,
            context=Context(descriptions),
        ),
    )


def _occurrence(found: Findings) -> Amount:
    """Of a sequence that was not solved at all, it is still sure to lie between 0 and 1."""
    value = next(
        (float(each.state_probabilities[0]) for each in found.of(LevelProbabilities)), None
    )
    bounds = next((each.unavailability for each in found.of(LevelBounds) if each.level == 1), None)
    return Amount(value, (0.0, 1.0) if value is None and bounds is None else bounds)
