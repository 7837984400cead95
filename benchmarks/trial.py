"""One run of a case, seen from inside its process.

``python -m benchmarks.trial FOLDER`` runs the pickled function in that folder. This module imports
little, since whatever it imports counts towards every tool's memory.
"""

import json
import os
import pickle
import re
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

type Answer = int | float | str | Sequence[float] | dict[str, float]

FUNCTION_FILE = "function.pickle"
FINDINGS_FILE = "findings.jsonl"
_RUSAGE_UNIT = 1 if sys.platform == "darwin" else 1024


class Trial:
    """Takes down what a case finds, at once, so that a cap loses only what is unfinished."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        """For the case's own files; it is removed afterwards."""

    @contextmanager
    def timed(self, step: str, *, per: float = 1) -> Iterator[None]:
        """Measure a block's time, and the process's peak memory up to its end.

        The time is divided by `per`. A step may be timed several times; its median counts. An
        import inside the block is noted beside the figures.
        """
        imported = set(sys.modules)
        started = time.perf_counter()
        yield
        self._write("steps", step, [(time.perf_counter() - started) / per, _peak_memory()])
        if late := sorted(set(sys.modules) - imported):
            self.note(
                "the time includes importing", ", ".join(late[:3]) + ", ..." * (len(late) > 3)
            )

    def command(
        self,
        step: str,
        arguments: Sequence[str | Path],
        *,
        until: str | None = None,
        statuses: Sequence[int] = (0,),
    ) -> str:
        """Measure a whole process, which must end with one of the statuses; return its output.

        Once the output holds the pattern `until`, the process has answered, and is stopped.
        """
        output, has_answered = bytearray(), False
        started = time.perf_counter()
        with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            while not has_answered and (piece := os.read(process.stdout.fileno(), 1 << 16)):
                output += piece
                has_answered = bool(until and re.search(until.encode(), output))
            if has_answered:
                os.kill(process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
        if not has_answered and process.returncode not in statuses:
            sys.exit(f"{Path(arguments[0]).name} ended with the status {process.returncode}")
        self._write("steps", step, [seconds, usage.ru_maxrss * _RUSAGE_UNIT])
        return output.decode("utf-8", "replace")

    def answer(self, question: str, value: Answer) -> None:
        """A result to compare with the other tools'. Integers and text must match exactly."""
        self._write("answers", question, value)

    def bounds(self, question: str, low: float, high: float) -> None:
        """An answer that agrees with every number between the two, and bounds that overlap it."""
        self.answer(question, {"low": low, "high": high})

    def gap(self, seconds: float, gap: float) -> None:
        """How far apart the bounds were after so long; the chart then shows these."""
        self._write("gaps", "", [seconds, gap])

    def note(self, name: str, value: float | str) -> None:
        """A fact to show beside the times, such as a count of nodes."""
        self._write("notes", name, value)

    def _write(self, kind: str, name: str, value: Any) -> None:
        line = json.dumps([kind, name, value], default=lambda array: array.tolist())
        with (self.folder / FINDINGS_FILE).open("a", encoding="utf-8") as findings:
            findings.write(line + "\n")


def _peak_memory() -> int:
    # On Linux, getrusage would report the parent's size if that was larger.
    try:
        status = Path("/proc/self/status").read_text(encoding="utf-8")
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024
    except OSError, IndexError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RUSAGE_UNIT


if __name__ == "__main__":
    _folder = Path(sys.argv[1])
    pickle.loads((_folder / FUNCTION_FILE).read_bytes())(Trial(_folder))
    os._exit(0)  # some peers take seconds to free their nodes
