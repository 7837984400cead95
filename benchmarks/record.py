"""What was measured, in the form that the data file has."""

import json
import statistics
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from .trial import Answer

_LONGEST_SAVED_ANSWER = 20


class Status(StrEnum):
    DONE = "done"
    TIME_CAP = "over the time cap"
    MEMORY_CAP = "over the memory cap"
    FAILED = "failed"
    MISSING = "missing"
    SKIPPED = "skipped"
    NOT_RUN = "not run"

    @property
    def was_tried(self) -> bool:
        return self not in (Status.MISSING, Status.SKIPPED, Status.NOT_RUN)


@dataclass
class Samples:
    """One step's measurements, a pair for each time that it ran."""

    seconds: list[float] = field(default_factory=list)
    memory: list[int] = field(default_factory=list)

    def median(self, quantity: str) -> float:
        return float(statistics.median(getattr(self, quantity)))


@dataclass
class Record:
    """All that is known of one case."""

    workload: str
    tool: str
    seed: int | None = None
    variant: str = ""
    status: Status = Status.NOT_RUN
    reason: str = ""
    steps: dict[str, Samples] = field(default_factory=dict)
    answers: dict[str, Answer] = field(default_factory=dict)
    notes: dict[str, float | str] = field(default_factory=dict)
    gaps: list[list[float]] = field(default_factory=list)
    """Pairs of a time and the relative gap between the bounds."""
    agrees_with: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """Answers that differ, crashes and the like: whatever makes the run fail."""

    @property
    def subject(self) -> str:
        return self.workload + ("" if self.seed is None else f", seed {self.seed}")

    @property
    def contender(self) -> str:
        return self.tool + (f" ({self.variant})" if self.variant else "")


@dataclass
class Verdict:
    """How a target fared."""

    claim: str
    required: str
    outcome: str
    """``met``, ``missed``, ``stated`` if nothing is required, or ``not measured``."""
    measured: str = ""
    detail: str = ""
    headroom: float | None = None
    """The factor by which a ratio is better than required."""


@dataclass
class Run:
    """One suite, measured in one sitting."""

    suite: str
    title: str
    method: str
    command: str
    setting: dict[str, str]
    """The hardware, the versions and the caps."""
    records: list[Record] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)


def save_runs(runs: Iterable[Run], path: Path) -> None:
    """Write every sample of the runs as JSON, each case on a line."""
    lines = []
    for run in runs:
        data = asdict(run)
        records = ",\n  ".join(_json(_shortened(record)) for record in data.pop("records"))
        lines.append(f'{_json(data).removesuffix("}")}, "records": [\n  {records}\n]}}')
    draft = path.with_suffix(".part")
    draft.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")
    draft.replace(path)


def load_runs(path: Path) -> dict[str, Run]:
    """The runs in a data file, by their suites; none if there is no such file."""
    runs = {}
    for data in json.loads(path.read_text(encoding="utf-8")) if path.exists() else ():
        data["records"] = [_record(**fields) for fields in data["records"]]
        data["verdicts"] = [Verdict(**fields) for fields in data["verdicts"]]
        runs[data["suite"]] = Run(**data)
    return runs


def best(records: Iterable[Record], step: str, quantity: str = "seconds") -> Record | None:
    """Of the records that finished the step, the one that took the least."""
    finished = [record for record in records if step in record.steps]
    return min(finished, key=lambda record: record.steps[step].median(quantity), default=None)


def _record(status: str, steps: dict[str, Any], **fields: Any) -> Record:
    samples = {step: Samples(**lists) for step, lists in steps.items()}
    return Record(status=Status(status), steps=samples, **fields)


def _shortened(record: dict[str, Any]) -> dict[str, Any]:
    answers = {
        question: answer
        for question, answer in record["answers"].items()
        if not isinstance(answer, list) or len(answer) <= _LONGEST_SAVED_ANSWER
    }
    return record | {"answers": answers}


def _json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False)
