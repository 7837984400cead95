"""The distributions inside a cascade."""

from collections.abc import Sequence

lazy import numpy as np

from mdd.flat.cascade import Cascade, Numbers, Stage
from mdd.support.limits import Limits

from .scenarios import Scenarios


def signal_probabilities(
    stages: Sequence[Stage], scenarios: Scenarios, limits: Limits
) -> list[Numbers]:
    """Those of the states of each component, and then of the values of each stage."""
    signals, starts = scenarios.rows(), scenarios.columns.starts.tolist()
    if stages:
        cascade = Cascade(scenarios.columns.counts.tolist(), list(stages), monotone=False)
        signals, starts = cascade.signals(signals, limits), cascade.signal_starts[:-1]
    return np.hsplit(signals, starts[1:])
