"""Two models of a reactor, each with many fault trees and an event tree."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..expected import expected_rows
from ..fault_trees import HARD_FOR_SCRAM, SIX_DIGITS, STEP
from ..targets import Pick, Ratio

_LLOCA, _LOOPPC = "LLOCA, all tops and sequences", "LOOPPC, all fault trees"


def _cases(settings: Settings) -> Iterator[Case]:
    folder = fault_trees.folder(settings, "pwr")
    lloca, looppc = folder / "LLOCA.xml", folder / "LOOPPC.xml"
    runs = [(_LLOCA, lloca, OURS, partial(fault_trees.mdd_probabilities, lloca, ()))]
    if not settings.quick:
        easy_trees = partial(fault_trees.scram_on_trees, looppc, HARD_FOR_SCRAM, False)
        runs += [
            (_LLOCA, lloca, "scram", partial(fault_trees.scram_probabilities, lloca)),
            (
                _LOOPPC,
                looppc,
                OURS,
                partial(fault_trees.mdd_probabilities, looppc, ("--top", "FT*")),
            ),
            (_LOOPPC, looppc, "scram", easy_trees),
        ]
    for workload, path, tool, run in runs:
        expected = {
            row["top_or_sequence"]: float(row["probability"])
            for row in expected_rows(folder)
            if row["file"] == path.name
        }
        yield Case(workload, tool, run, needs=(path,), expected=expected, relative_error=SIX_DIGITS)


SUITE = Suite(
    "Reactor models",
    f"""`mdd analyze MODEL --only probabilities --json` against `scram --bdd --probability true -l 1
    MODEL`, each as a whole process. On LOOPPC mdd solves all 38 fault trees (`--top 'FT*'`), and
    SCRAM a copy without the event tree and without {", ".join(HARD_FOR_SCRAM)}.""",
    _cases,
    (
        Ratio(
            "LLOCA: faster than SCRAM",
            Pick(STEP, "scram", _LLOCA),
            Pick(STEP, OURS, _LLOCA),
            at_least=10,
        ),
        Ratio(
            "LOOPPC: all 38 trees faster than SCRAM solves 35",
            Pick(STEP, "scram", _LOOPPC),
            Pick(STEP, OURS, _LOOPPC),
            at_least=1,
        ),
    ),
)
