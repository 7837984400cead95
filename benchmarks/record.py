"""What was measured, in the form that the JSON files have."""

from __future__ import annotations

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
    """``met``, ``missed``, or ``not measured`` if any case that it rests on was not tried."""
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

    def save(self, path: Path) -> None:
        data = asdict(self)
        for record in data["records"]:
            record["answers"] = {
                question: answer
                for question, answer in record["answers"].items()
                if not isinstance(answer, list) or len(answer) <= _LONGEST_SAVED_ANSWER
            }
        draft = path.with_suffix(".part")
        draft.write_text(json.dumps(data, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
        draft.replace(path)

    @classmethod
    def load(cls, path: Path) -> Run:
        data = json.loads(path.read_text(encoding="utf-8"))
        data["records"] = [_record(**fields) for fields in data["records"]]
        data["verdicts"] = [Verdict(**fields) for fields in data["verdicts"]]
        return cls(**data)


def best(records: Iterable[Record], step: str, quantity: str = "seconds") -> Record | None:
    """Of the records that finished the step, the one that took the least."""
    finished = [record for record in records if step in record.steps]
    return min(finished, key=lambda record: record.steps[step].median(quantity), default=None)


def _record(status: str, steps: dict[str, Any], **fields: Any) -> Record:
    samples = {step: Samples(**lists) for step, lists in steps.items()}
    return Record(status=Status(status), steps=samples, **fields)
