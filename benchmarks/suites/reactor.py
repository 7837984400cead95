"""Models of two reactors, each with many fault trees and an event tree."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..expected import expected_rows
from ..fault_trees import HARD_FOR_SCRAM, SCRAM, SIX_DIGITS, STEP
from ..targets import Pick, Ratio
from ..trial import Trial

_LLOCA, _LOOPPC = "LLOCA, all tops and sequences", "LOOPPC, 35 fault trees"
_MHTGR = "MHTGR {}, all tops and sequences"
_MHTGR_MODELS = ("SGTL-S", "PCL", "CRW")
_ROUNDING_OF_ONE = 2.0**-53
"""SCRAM's S6 of SGTL-S, 4.86811e-12, is 3e-17 below the value in exact fractions."""
_SOLVERS = {OURS: fault_trees.mdd_probabilities, "scram": fault_trees.scram_probabilities}


def _cases(settings: Settings) -> Iterator[Case]:
    pwr, mhtgr = (fault_trees.folder(settings, name) for name in ("pwr", "mhtgr"))
    lloca, looppc = pwr / "LLOCA.xml", pwr / "LOOPPC.xml"
    if settings.quick:
        yield _case(_LLOCA, OURS, lloca, partial(_SOLVERS[OURS], lloca))
        return
    for tool, solve in _SOLVERS.items():
        yield _case(_LLOCA, tool, lloca, partial(solve, lloca))
        easy_trees = partial(fault_trees.on_trees, solve, looppc, HARD_FOR_SCRAM, False)
        yield _case(_LOOPPC, tool, looppc, easy_trees)
    for name in _MHTGR_MODELS:
        workload, path = _MHTGR.format(name), mhtgr / f"{name}.xml"
        on_a_copy = {
            tool: partial(fault_trees.without_frequencies, solve, path)
            for tool, solve in _SOLVERS.items()
        }
        ours = _case(workload, OURS, path, partial(_SOLVERS[OURS], path), _ROUNDING_OF_ONE)
        yield replace(ours, run_baseline=on_a_copy[OURS])
        yield _case(workload, "scram", path, on_a_copy["scram"])


def _case(
    workload: str, tool: str, path: Path, run: Callable[[Trial], None], margin: float = 0
) -> Case:
    expected = {
        row.get("sequence") or row["top_or_sequence"]: float(row["probability"])
        for row in expected_rows(path.parent)
        if row["file"] == path.name
    }
    return Case(
        workload,
        tool,
        run,
        repeats=fault_trees.REPEATS,
        needs=(path,),
        expected=expected,
        relative_error=SIX_DIGITS,
        absolute_error=margin,
    )


def _faster(name: str, workloads: str, times: float) -> Ratio:
    picks = Pick(STEP, "scram", workloads), Pick(STEP, OURS, workloads)
    return Ratio(f"{name}: faster than SCRAM", *picks, at_least=times)


SUITE = Suite(
    "Reactor models",
    f"""`mdd analyze MODEL --only probabilities --json` against `{" ".join(SCRAM)} -l 1 MODEL`, each
    as a whole process. SCRAM cannot pick tops, so both solve every top and sequence of a file. Of
    LOOPPC both get a copy without the event tree and without {", ".join(HARD_FOR_SCRAM)}, which
    SCRAM does not finish. Of the MHTGR models SCRAM and the baseline get a copy without
    `<frequency>`.""",
    _cases,
    (_faster("LLOCA", _LLOCA, 10), _faster("LOOPPC", _LOOPPC, 1)),
    headline=(_faster("MHTGR, each model", _MHTGR.format("*"), 1.5),),
)
