"""The importance measures that the command and the report offer, and what each means."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Literal, NamedTuple


class Measure(NamedTuple):
    heading: str
    meaning: str
    function: str
    """Its name in `mdd.analysis`."""
    takes: Literal["change", "level"]
    needs_probabilities: bool = True
    options: Mapping[str, Any] = MappingProxyType({})


MEASURES = {
    "criticality": Measure(
        "criticality",
        "the share of the probability of the outcome that the component's step accounts for; "
        "what to look after first",
        "criticality",
        "change",
    ),
    "birnbaum": Measure(
        "Birnbaum",
        "the probability that the others are in states where this component's step decides",
        "birnbaum",
        "change",
    ),
    "structural": Measure(
        "structural",
        "the share of the other components' states in which the step causes the change; "
        "it ignores probabilities",
        "structural",
        "change",
        needs_probabilities=False,
    ),
    "conditional-structural": Measure(
        "conditional structural",
        "that share among the states from which the change can start",
        "structural",
        "change",
        needs_probabilities=False,
        options={"conditional": True},
    ),
    "cdri": Measure(
        "CDRI",
        "the conditional structural importance times the probability of the state reached",
        "cdri",
        "change",
    ),
    "boundary": Measure(
        "boundary probability",
        "the probability of the states in which the step can be made and causes the change",
        "boundary_probabilities",
        "change",
    ),
    "raw": Measure(
        "RAW",
        "risk achievement worth, the factor by which unavailability grows when the component is "
        "at its worst",
        "risk_achievement_worth",
        "level",
    ),
    "rrw": Measure(
        "RRW",
        "risk reduction worth, the factor by which unavailability shrinks when the component is "
        "at its best",
        "risk_reduction_worth",
        "level",
    ),
    "gradient": Measure(
        "gradient",
        "the availability that one state more of the component gains; negative where it harms",
        "gradient",
        "level",
    ),
    "joint": Measure(
        "joint",
        "how much the gradient grows with the other component's state; positive for complements, "
        "negative for substitutes",
        "joint",
        "level",
    ),
    "fussell-vesely": Measure(
        "Fussell-Vesely",
        "the share of the unavailability that comes from minimal cut vectors with the component",
        "fussell_vesely",
        "level",
    ),
}
