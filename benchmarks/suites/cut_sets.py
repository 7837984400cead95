"""The minimal cut sets of industrial fault trees."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..fault_trees import SIX_DIGITS, STEP
from ..targets import Finishes, Pick, Ratio
from ..trial import Answer, Trial

_SCRAM_SECONDS = 60
_TOO_MANY_TO_LIST = 10**8


def _cases(settings: Settings) -> Iterator[Case]:
    yield from fault_trees.absent("Aralia", fault_trees.folder(settings, "aralia"))
    for path, row in fault_trees.aralia_trees(settings):
        count = int(row["minimal_cut_sets"])
        expected: dict[str, Answer] = {
            "probability": float(row["top_probability"]),
            "cut sets": count,
        }
        ours = partial(_count, path)
        yield Case(path.stem, OURS, ours, expected=expected, relative_error=SIX_DIGITS)
        if count < _TOO_MANY_TO_LIST:
            yield Case(path.stem, "scram", partial(_list, path), time_cap=_SCRAM_SECONDS)


def _count(path: Path, trial: Trial) -> None:
    (system,) = fault_trees.analyze(trial, path, "--only", "probabilities,cuts", "--rows", "0")
    count = system["cut_vectors"][0]["count"]
    trial.answer("probability", system["state_probabilities"][0])
    trial.answer("cut sets", count)
    trial.note("cut sets", count)


def _list(path: Path, trial: Trial) -> None:
    arguments = ["scram", "--bdd", "--probability", "true", "--no-indent", str(path)]
    trial.command(STEP, arguments, keep_output=False)


SUITE = Suite(
    "Aralia cut sets",
    f"""`mdd analyze TREE --only probabilities,cuts --rows 0 --json` against `scram --bdd
    --probability true --no-indent TREE`, each as a whole process. The work differs: mdd counts the
    minimal cut sets, while SCRAM, which cannot count without listing, writes those of up to 20
    events to `/dev/null`. SCRAM is stopped after {_SCRAM_SECONDS} s, and is not started on trees
    with {_TOO_MANY_TO_LIST:,} sets or more. mdd's counts are compared with the recorded ones.""",
    _cases,
    (
        Ratio(
            "Aralia cut sets: faster than SCRAM, summed over the trees that it finishes",
            Pick(STEP, "scram"),
            Pick(STEP),
            at_least=10,
            over="sum",
        ),
        Finishes("Aralia cut sets: counted on every tree", Pick(STEP)),
    ),
)
