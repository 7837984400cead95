"""The results about one total, apart from the work of finding them, which needs numpy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mdd.support.records import NamedTuple

lazy from ..totals.cut_sets import CutSet


class Drivers(NamedTuple):
    measures: Mapping[str, Mapping[str, float]]
    """By measure; then by event, as the first measure ranks them."""


class CutSets(NamedTuple):
    most_frequent: Sequence[CutSet]


class MeanFrequency(NamedTuple):
    start: float
    end: float
    frequency: float


class FrequencySpread(NamedTuple):
    samples: int
    seed: int
    mean: float
    standard_error: float
    percentiles: Mapping[int, float]
