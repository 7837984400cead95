"""The probabilities of industrial fault trees."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..fault_trees import SIX_DIGITS, STEP
from ..targets import Lag, Pick, Ratio

_START_UP, _PYTHON = "start-up with numpy", "python"


def _cases(settings: Settings) -> Iterator[Case]:
    yield from fault_trees.absent("Aralia", fault_trees.folder(settings, "aralia"))
    for path, row in fault_trees.aralia_trees(settings):
        expected = {"probability": float(row["top_probability"])}
        for tool, run in (
            (OURS, partial(fault_trees.mdd_probabilities, path, ())),
            ("scram", partial(fault_trees.scram_probabilities, path)),
        ):
            yield Case(path.stem, tool, run, expected=expected, relative_error=SIX_DIGITS)
    if not settings.quick:
        yield Case(_START_UP, _PYTHON, fault_trees.start_python, repeats=7)


SUITE = Suite(
    "Aralia probabilities",
    """`mdd analyze TREE --only probabilities --json` against `scram --bdd --probability true -l 1
    TREE`, each as a whole process, on the Aralia trees but nus9601. The last row is `python -c
    "import numpy"`. A process is never shown as smaller than the Python that starts it.""",
    _cases,
    (
        Ratio(
            "Aralia probabilities: faster than SCRAM, summed",
            Pick(STEP, "scram"),
            Pick(STEP),
            at_least=4,
            over="sum",
        ),
        Lag(
            "Aralia probabilities: no tree slower than SCRAM by more than Python's start-up",
            Pick(STEP),
            Pick(STEP, "scram"),
            allowance=Pick(STEP, _PYTHON),
        ),
    ),
)
