"""The minimal cut sets of industrial fault trees."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..fault_trees import SCRAM, SIX_DIGITS, STEP
from ..targets import Finishes, Pick, Ratio
from ..trial import Answer, Trial

_SCRAM_SECONDS = 60
_TOO_MANY_FOR_SCRAM = 10**8
_ANY_ORDER = 10_000
_SUMMARY = r"<sum-of-products [^>]*>"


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
        if count < _TOO_MANY_FOR_SCRAM:
            theirs = partial(_count_in_scram, path)
            yield Case(path.stem, "scram", theirs, time_cap=_SCRAM_SECONDS)


def _count(path: Path, trial: Trial) -> None:
    (system,) = fault_trees.analyze(trial, path, "--only", "probabilities,cuts", "--rows", "0")
    count = system["cut_vectors"][0]["count"]
    trial.answer("probability", system["state_probabilities"][0])
    trial.answer("cut sets", count)
    trial.note("cut sets", count)


def _count_in_scram(path: Path, trial: Trial) -> None:
    report = trial.command(STEP, [*SCRAM, "-l", str(_ANY_ORDER), path], until=_SUMMARY)
    summary = dict(re.findall(r'(\S+)="([^"]*)"', re.findall(_SUMMARY, report)[0]))
    trial.answer("probability", float(summary["probability"]))
    trial.answer("cut sets", int(summary["products"]))


SUITE = Suite(
    "Aralia cut sets",
    f"""The top's probability and the number of its minimal cut sets: `mdd analyze TREE --only
    probabilities,cuts --rows 0 --json` against `{" ".join(SCRAM)} -l {_ANY_ORDER} TREE`, each as a
    whole process. SCRAM would go on to list the sets, so it is stopped as soon as it has printed
    their number, or else after {_SCRAM_SECONDS} s. It counts them one by one, and is not started on
    trees with {_TOO_MANY_FOR_SCRAM:,} or more.""",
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
