"""The outside fault trees, and running ``mdd analyze`` and SCRAM on them as whole processes."""

import json
import re
import sysconfig
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .case import OURS, Case, Settings
from .expected import expected_rows
from .trial import Trial

type Solve = Callable[[Path, Trial], None]

REPEATS = 9  # most of these processes take a twentieth of a second, which varies by a third
SCRAM = ("scram", "--bdd", "--probability", "true", "--no-indent")
STEP = "whole process"
SIX_DIGITS = 6e-6
"""The relative error of a number as SCRAM prints it."""
HARD_FOR_SCRAM = ("FT26", "FT57", "FT142")
_LIMIT_REACHED = 3
_QUICK_TREES = ("chinese", "das9601")


def folder(settings: Settings, name: str) -> Path:
    return settings.shared / "fault-trees" / name


def aralia_trees(settings: Settings) -> list[tuple[Path, dict[str, str]]]:
    """Each tree with a known probability, and what is expected of it."""
    directory = folder(settings, "aralia")
    return [
        (directory / f"{row['tree']}.xml", row)
        for row in expected_rows(directory)
        if row["top_probability"] and (row["tree"] in _QUICK_TREES or not settings.quick)
    ]


def absent(workload: str, directory: Path) -> list[Case]:
    """A case that shows as skipped, if the folder's data is not there to name the real ones."""
    table = directory / "expected.csv"
    return [] if table.exists() else [Case(workload, OURS, lambda _: None, needs=(table,))]


def analyze(
    trial: Trial, path: Path, *options: str, may_reach_limit: bool = False
) -> list[dict[str, Any]]:
    """Time ``mdd analyze``, and return its systems."""
    program = Path(sysconfig.get_path("scripts"), "mdd")
    statuses = (0, _LIMIT_REACHED) if may_reach_limit else (0,)
    output = trial.command(STEP, [program, "analyze", path, "--json", *options], statuses=statuses)
    systems: list[dict[str, Any]] = json.loads(output)["systems"]
    return systems


def mdd_probabilities(path: Path, trial: Trial) -> None:
    systems = analyze(trial, path, "--only", "probabilities")
    _answer({system["name"]: system["state_probabilities"][0] for system in systems}, trial)


def scram_probabilities(path: Path, trial: Trial) -> None:
    report = trial.command(STEP, [*SCRAM, "-l", "1", path])
    results = ElementTree.fromstring(report).iter("sum-of-products")
    _answer({top.attrib["name"]: float(top.attrib["probability"]) for top in results}, trial)


def on_trees(solve: Solve, path: Path, names: Collection[str], keep: bool, trial: Trial) -> None:
    """SCRAM cannot pick tops: solve a copy with only these fault trees, or only the others."""
    document = ElementTree.parse(path)
    document.getroot()[:] = [
        element
        for element in document.getroot()
        if element.tag == "model-data"
        or (element.tag == "define-fault-tree" and (element.get("name") in names) == keep)
    ]
    document.write(copy := trial.folder / path.name, encoding="utf-8")
    solve(copy, trial)


def without_frequencies(solve: Solve, path: Path, trial: Trial) -> None:
    """Solve a copy without OpenPRA's ``<frequency>`` elements, which SCRAM refuses."""
    text = re.sub(rb"<frequency>.*?</frequency>", b"", path.read_bytes(), flags=re.DOTALL)
    (copy := trial.folder / path.name).write_bytes(text)
    solve(copy, trial)


def _answer(probabilities: dict[str, float], trial: Trial) -> None:
    for name, probability in probabilities.items():
        trial.answer(name, float(probability))
        if len(probabilities) == 1:
            trial.answer("probability", float(probability))
